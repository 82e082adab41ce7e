"""An executed notebook as one numbered document, from which every format is laid out."""

import datetime as dt
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from maintlib.document.model import (
    Cover,
    Document,
    Figure,
    Heading,
    Markdown,
    Printed,
    Prose,
    ScreenCaption,
    Shown,
    Text,
)
from maintlib.errors import InputError
from maintlib.publish import pandoc
from maintlib.publish.markdown_source import Chunk, prepared
from maintlib.publish.numbering import Part, document_of
from maintlib.publish.outputs import Found, Source, items_of
from maintlib.publish.pictures import named_picture
from maintlib.publish.sections import section_name
from maintlib.publish.tex import Tex
from maintlib.theme import load_theme

_HIDDEN = {"notebook-only", "parameters", "injected-parameters", "remove-cell"}


def build_document(
    notebook: Any, name: str = "Notebook", folder: Path | None = None, with_ast: bool = False
) -> Document:
    """`folder` is where the notebook's own image files are."""
    cells = [_Cell(cell, folder) for cell in notebook.cells]
    _convert(cells, with_ast)
    parts = [part for cell in cells for part in cell.parts]
    document = document_of(parts if any(isinstance(part, Cover) for part in parts) else _titled(notebook, parts, name))
    for place, cell in enumerate(cells, 1):
        number = cell.cell.metadata.get("maintlib_place", place)
        document.warnings.extend(f"Cell {number} of the notebook: {words}" for words in dict.fromkeys(cell.warnings))
    return document


def document_of_blocks(shown: Iterable[Shown]) -> Document:
    """From the items of blocks that were made outside a notebook, and hold no Markdown."""
    return document_of([part for part in shown if not isinstance(part, Markdown | ScreenCaption)])


def convert_ahead(notebook: Any, with_ast: bool) -> None:
    """Have pandoc convert the Markdown cells while the notebook runs."""
    pandoc.convert(_chunks([_Cell(cell, None) for cell in notebook.cells]), with_ast)


def _tags(cell: Any) -> set[str]:
    return {tag.replace("_", "-") for tag in cell.metadata.get("tags", [])}


def shows_outputs(cell: Any) -> bool:
    return not _tags(cell) & {*_HIDDEN, "remove-output"}


class _Cell:
    """One cell, on its way to the parts of a document."""

    def __init__(self, cell: Any, folder: Path | None) -> None:
        self.cell, self.folder = cell, folder
        self.found: list[Found] = []
        self.parts: list[Part] = []
        self.warnings: list[str] = []
        tags = _tags(cell)
        # nbconvert marks the source that it was told to remove.
        removed = tags & {*_HIDDEN, "remove-input"} or cell.metadata.get("transient", {}).get("remove_source")
        if cell.source.strip() and not removed:
            if cell.cell_type == "markdown":
                self.found.append(Source(cell.source))
            elif cell.cell_type == "raw":
                self.warnings.append("It is a raw cell, and is left out. Make it a Markdown cell to show it.")
            elif "show-code" in tags:
                self.found.append(Printed(cell.source))
        if shows_outputs(cell):
            self.found += items_of(cell, self.warnings)

    def assemble(self, converted: Iterator[list[pandoc.Piece]]) -> None:
        tags, computed = self.cell.metadata.get("tags", []), self.cell.cell_type == "code"
        for item in self.found:
            if not isinstance(item, Chunk | Source | Markdown):
                self.parts.append(item)
                continue
            for piece in next(converted):
                if part := self._part(piece, tags):
                    self.parts.append(replace(part, computed=computed))
                    # A cell's tags speak of its first heading.
                    tags = [] if isinstance(part, Heading) else tags

    def _part(self, piece: pandoc.Piece, tags: list[str]) -> Part | None:
        if piece["kind"] == "unreadable":
            self.warnings.append(f"The formula {_brief(piece['source'])} cannot be typeset, and is printed as typed.")
        elif piece["kind"] == "unloaded":
            self.warnings.append(f"The image {_brief(piece['source'])} is not fetched. Paste it into a Markdown cell.")
        elif piece["kind"] == "image":
            return self._picture(piece) or Text([f"[Image not shown: {piece['alt'] or _brief(piece['source'])}]"])
        else:
            pictures = [self._picture(one) for one in piece["pictures"]]
            prose = Prose(piece["typst"], piece["html"], piece["ast"], pictures)
            if piece["kind"] == "prose":
                return prose
            label = f"sec:{section_name(piece['text'], tags)}"
            return Heading(int(piece["level"]), piece["text"], prose, tags, label=label)
        return None

    def _picture(self, piece: pandoc.Piece) -> Figure | None:
        if found := named_picture(piece["source"], piece["alt"], self.cell, self.folder):
            return found
        fault = (
            f"The image '{_brief(piece['source'])}' in the notebook is not there, or is not PNG, JPEG, GIF or SVG. "
            "Paste it into its cell, or correct its name."
        )
        if self.cell.cell_type == "markdown":
            raise InputError(fault)
        self.warnings.append(fault)
        return None


def _brief(source: str) -> str:
    words = " ".join(source.split())
    return words if len(words) <= 80 else f"{words[:79]}…"


def _chunks(cells: list[_Cell]) -> list[Chunk]:
    shared = Tex(item.text for cell in cells for item in cell.found if isinstance(item, Source))
    chunks = []
    for cell in cells:
        if cell.cell.cell_type == "markdown" and not cell.found:
            # A hidden cell may define macros for the others.
            prepared(cell.cell.source, "notebook", shared)
        for item in cell.found:
            if isinstance(item, Source):
                item = prepared(item.text, "notebook", shared)
            elif isinstance(item, Markdown):
                item = prepared(item.source, "author", shared)
            if isinstance(item, Chunk):
                chunks.append(item)
                cell.warnings += item.warnings
    return chunks


def _convert(cells: list[_Cell], with_ast: bool) -> None:
    converted = iter(pandoc.convert(_chunks(cells), with_ast))
    for cell in cells:
        cell.assemble(converted)


def _titled(notebook: Any, parts: list[Part], name: str) -> list[Part]:
    """For an ordinary notebook: a title at the head of the first page."""
    title = notebook.metadata.get("title")
    top = [part for part in parts if isinstance(part, Heading) and part.level == 1]
    if not title and len(top) == 1 and parts[0] is top[0]:
        title, parts = top[0].text, parts[1:]
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "")
    date = dt.datetime.fromtimestamp(int(epoch), dt.UTC).date() if epoch.isdecimal() else dt.date.today()
    return [Cover(str(title or name), date.isoformat(), load_theme()), *parts]
