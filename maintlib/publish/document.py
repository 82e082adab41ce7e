"""An executed notebook as one numbered document, from which every format is laid out."""

import base64
import datetime as dt
import mimetypes
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from maintlib.document.model import Cover, Document, Figure, Heading, Markdown, Printed, Prose, ScreenCaption, Shown
from maintlib.document.stored import from_data
from maintlib.errors import InputError
from maintlib.publish.numbering import Part, document_of
from maintlib.publish.outputs import IMAGE_TYPES, Found, items_of
from maintlib.publish.pandoc import convert_markdown
from maintlib.publish.sections import section_name
from maintlib.theme import load_theme

_HIDDEN = {"notebook-only", "parameters", "injected-parameters", "remove-cell", "remove_cell"}


def build_document(
    notebook: Any, name: str = "Notebook", folder: Path | None = None, with_ast: bool = False
) -> Document:
    """`folder` is where the notebook's own image files are."""
    parts = _gather(notebook, folder, with_ast)
    return document_of(parts if any(isinstance(part, Cover) for part in parts) else _titled(notebook, parts, name))


def document_of_blocks(shown: Iterable[Shown | dict[str, Any]]) -> Document:
    """From the items of blocks that were made outside a notebook, and hold no Markdown."""
    parts = [from_data(part) if isinstance(part, dict) else part for part in shown]
    return document_of([part for part in parts if not isinstance(part, Markdown | ScreenCaption)])


def _gather(notebook: Any, folder: Path | None, with_ast: bool) -> list[Part]:
    found: list[tuple[Any, Found]] = []
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown" and not _HIDDEN.intersection(tags):
            found.append((cell, Markdown(cell.source)))
        elif cell.cell_type == "code" and not _HIDDEN.intersection(tags):
            found += [(cell, Printed(cell.source))] * ("show-code" in tags)
            found += [(cell, item) for item in items_of(cell)]
    chunks = [(item.source, cell.cell_type == "markdown") for cell, item in found if isinstance(item, Markdown)]
    converted = iter(convert_markdown(chunks, with_ast))
    parts: list[Part] = []
    for cell, item in found:
        if not isinstance(item, Markdown):
            parts.append(item)
            continue
        tags, computed = cell.metadata.get("tags", []), cell.cell_type == "code"
        for piece in next(converted):
            if piece["kind"] == "image":
                parts.append(replace(_image(piece, cell, folder), computed=computed))
                continue
            prose = Prose(piece["typst"], piece["html"], piece["ast"], computed=computed)
            if piece["kind"] == "heading":
                # A cell's tags speak of its first heading.
                label = f"sec:{section_name(piece['text'], tags)}"
                parts.append(Heading(int(piece["level"]), piece["text"], prose, tags, label=label, computed=computed))
                tags = []
            else:
                parts.append(prose)
    return parts


def _image(item: dict[str, str], cell: Any, folder: Path | None) -> Figure:
    source, mime, content = unquote(item["source"]), None, b""
    if bundle := cell.get("attachments", {}).get(source.removeprefix("attachment:")):
        mime, data = next(iter(bundle.items()))
        content = data.encode() if data.lstrip().startswith("<") else base64.b64decode(data)
    elif inline := re.fullmatch(r"data:([\w/+]+);base64,(.*)", source, re.S):
        mime, content = inline[1], base64.b64decode(inline[2])
    elif folder and (folder / source).is_file():
        mime, content = mimetypes.guess_type(source)[0], (folder / source).read_bytes()
    if mime not in IMAGE_TYPES:
        raise InputError(
            f"The image '{source[:80]}' in the notebook is not there, or is not PNG, JPEG, GIF or SVG. "
            "Paste it into its cell, or correct its name."
        )
    return Figure(content, str(mime), alt=item["alt"] or "Figure")


def _titled(notebook: Any, parts: list[Part], name: str) -> list[Part]:
    """For an ordinary notebook: a title at the head of the first page."""
    title = notebook.metadata.get("title")
    top = [part for part in parts if isinstance(part, Heading) and part.level == 1]
    if not title and len(top) == 1 and parts[0] is top[0]:
        title, parts = top[0].text, parts[1:]
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "")
    date = dt.datetime.fromtimestamp(int(epoch), dt.UTC).date() if epoch.isdecimal() else dt.date.today()
    return [Cover(str(title or name), date.isoformat(), load_theme()), *parts]
