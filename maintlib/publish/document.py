"""An executed notebook as one numbered document, from which every format is laid out."""

import base64
import datetime as dt
import mimetypes
import os
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from maintlib.errors import InputError, nearest
from maintlib.publish.outputs import IMAGE_TYPES, Item, image_item, items_of
from maintlib.publish.pandoc import convert_markdown
from maintlib.publish.sections import section_name, slug
from maintlib.theme import load_theme

_HIDDEN = {"notebook-only", "parameters", "injected-parameters", "remove-cell", "remove_cell"}
_NOUNS = {"figure": "Figure", "table": "Table"}


@dataclass(frozen=True)
class Document:
    cover: Item
    theme: dict[str, Any]
    summary: list[Item]
    body: list[Item]
    attachments: list[Item]
    # For each label, the words that refer to it and its anchor; no anchor if it was left out.
    targets: dict[str, dict[str, str]]

    @property
    def items(self) -> list[Item]:
        return self.summary + self.body

    @property
    def contents(self) -> list[Item]:
        found = [item for item in self.items if item["kind"] == "heading" and item["level"] <= 2]
        return found if len(found) > 3 and "contents" not in self.cover["omit"] else []

    @property
    def date(self) -> dt.datetime:
        return dt.datetime.fromisoformat(self.cover["date"]).replace(tzinfo=dt.UTC)


def build_document(
    notebook: Any, name: str = "Notebook", folder: Path | None = None, with_ast: bool = False
) -> Document:
    """`folder` is where the notebook's own image files are."""
    items = _gather(notebook, folder, with_ast)
    if not any(item["kind"] == "cover" for item in items):
        items.append(_plain_cover(notebook, items, name))
    return document_of(items)


def document_of_blocks(contents: Iterable[Item]) -> Document:
    """From blocks that were made outside a notebook."""
    return document_of([content | {"computed": True} for content in contents])


def document_of(items: list[Item]) -> Document:
    cover = next(item for item in items if item["kind"] == "cover")
    attachments = list({item["name"]: item for item in items if item["kind"] == "attachment"}.values())
    items = [item for item in items if item["kind"] not in ("cover", "attachment")]
    _set_levels(items)
    targets = {
        item["label"]: {"text": "a part left out of this report", "anchor": ""} for item in items if item.get("label")
    }
    items = _without_unwanted(items, cover["omit"])
    _number(items, targets)
    _check_references(items, targets)
    split = 0
    if items and "summary" in items[0].get("tags", []):
        split = next((i for i, item in enumerate(items) if i and item.get("level") == 1), len(items))
    return Document(cover, cover["theme"], items[:split], items[split:], attachments, targets)


def _gather(notebook: Any, folder: Path | None, with_ast: bool) -> list[Item]:
    found: list[tuple[Any, Item]] = []
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown" and not _HIDDEN.intersection(tags):
            found.append((cell, {"kind": "markdown", "source": cell.source}))
        elif cell.cell_type == "code" and not _HIDDEN.intersection(tags):
            shown = [{"kind": "printed", "text": cell.source}] * ("show-code" in tags)
            found += [(cell, item) for item in shown + items_of(cell)]
    chunks = [(item["source"], cell.cell_type == "markdown") for cell, item in found if item["kind"] == "markdown"]
    converted = iter(convert_markdown(chunks, with_ast))
    items = []
    for cell, item in found:
        tags = cell.metadata.get("tags", [])
        for part in next(converted) if item["kind"] == "markdown" else [item]:
            part = _image(part, cell, folder) if part["kind"] == "image" else part
            if part["kind"] == "heading":
                # A cell's tags speak of its first heading.
                part |= {"tags": tags, "label": f"sec:{section_name(part['text'], tags)}", "level": int(part["level"])}
                tags = []
            items.append(part | {"computed": cell.cell_type == "code"})
    return items


def _image(item: Item, cell: Any, folder: Path | None) -> Item:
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
    return image_item(mime, content, item["alt"])


def _plain_cover(notebook: Any, items: list[Item], name: str) -> Item:
    """For an ordinary notebook: a title at the head of the first page."""
    title = notebook.metadata.get("title")
    top = [item for item in items if item["kind"] == "heading" and item["level"] == 1]
    if not title and len(top) == 1 and items[0] is top[0]:
        title = items.pop(0)["text"]
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "")
    date = dt.datetime.fromtimestamp(int(epoch), dt.UTC).date() if epoch.isdecimal() else dt.date.today()
    return {
        **dict.fromkeys(("subtitle", "author", "reference", "marking", "draft")),
        **{key: [] for key in ("fields", "signers", "revisions", "omit")},
        "kind": "cover",
        "title": str(title or name),
        "date": date.isoformat(),
        "theme": load_theme(),
    }


def _set_levels(items: list[Item]) -> None:
    """Levels start at 1 and skip none. A heading that a cell prints goes under the cell's section."""
    open_levels: list[int] = []
    for item in items:
        if item["kind"] == "heading":
            level = item["level"] + 10 * item["computed"]
            open_levels = [*(above for above in open_levels if above < level), level]
            item["level"] = len(open_levels)


def _without_unwanted(items: list[Item], omit: list[str]) -> list[Item]:
    omitted, kept, place = {f"sec:{slug(name)}" for name in omit}, [], 0
    while place < len(items):
        item, end = items[place], place + 1
        if item["kind"] == "heading":
            while end < len(items) and items[end].get("level", 99) > item["level"]:
                end += 1
            empty = "if-output" in item["tags"] and not any(inner["computed"] for inner in items[place:end])
            if empty or item["label"] in omitted:
                place = end
                continue
        kept.append(item)
        place += 1
    return kept


def _number(items: list[Item], targets: dict[str, dict[str, str]]) -> None:
    path: list[int] = []
    tally, seen, numbered, in_appendix = Counter[str](), set(), True, False
    for place, item in enumerate(items):
        if item["kind"] == "heading":
            level = item["level"]
            if level == 1:
                numbered = not {"summary", "unnumbered"}.intersection(item["tags"])
                if "appendix" in item["tags"] and not in_appendix:
                    path, in_appendix = [], True
            item["number"], words = "", f"“{item['text']}”"
            if numbered and level <= 3:
                path = [*(path + [0] * level)[: level - 1], (path + [0] * level)[level - 1] + 1]
                item["number"] = ".".join([chr(64 + path[0]) if in_appendix else str(path[0]), *map(str, path[1:])])
                words = f"{'Appendix' if in_appendix else 'Section'}\u00a0{item['number']}"
            item["prefix"] = f"Appendix {item['number']}" if in_appendix and level == 1 and numbered else item["number"]
        elif item["kind"] in _NOUNS:
            item["number"] = ""
            if item["caption"]:
                tally[item["kind"]] += 1
                item["number"] = f"{_NOUNS[item['kind']]}\u00a0{tally[item['kind']]}"
            words = item["number"]
        else:
            continue
        label = item["label"]
        if label in seen and item["kind"] != "heading":
            raise InputError(f"Two outputs of the notebook have the label '{label}'. Rename one.")
        plain = label and label not in seen and re.fullmatch(r"[a-z]{3}:[\w-]+", label, re.ASCII)
        item["anchor"] = label.replace(":", "-") if plain else f"part-{place}"
        if label and label not in seen:
            targets[label] = {"text": words, "anchor": item["anchor"]}
            seen.add(label)


def _check_references(items: list[Item], targets: dict[str, dict[str, str]]) -> None:
    for item in items:
        runs = [
            *item.get("runs", []),
            *(run for entry in item.get("entries", []) if isinstance(entry, list) for run in entry),
        ]
        for label in [run["ref"] for run in runs if "ref" in run] + re.findall(
            r'<a data-ref="([^"]+)">', item.get("html", "")
        ):
            if label not in targets:
                raise InputError(
                    f"The text refers to @{label}, but nothing has that label.{nearest(label, targets)} "
                    f"The labels are {', '.join(targets)}."
                )
