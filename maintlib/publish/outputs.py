"""A cell's outputs as the parts of a document."""

import json
import re
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from maintlib.document.model import Attachment, Cover, Figure, Item, Markdown, Printed, ScreenCaption, Table, Text
from maintlib.document.stored import from_data
from maintlib.publish.markdown_source import Chunk
from maintlib.publish.pictures import IMAGE_TYPES, decoded, picture
from maintlib.publish.printed import last_frame
from maintlib.shipped import BLOCK_MIME

# What a plotting call or any other object prints when it has nothing to say.
_OBJECT = re.compile(
    r"(?:array\()?[\[({]*(?:'\w+': \[)?<(?:Axes|Figure size|\w+Container |IPython\.|.* at 0x\w+>).*|Text\(.*\)", re.S
)
_INTERACTIVE = {"plotly": "Plotly figure", "bokeh": "Bokeh figure", "vega": "Altair chart", "widget": "widget"}


@dataclass(frozen=True)
class Source:
    """The notebook's own Markdown, as against an author's text, which is `Markdown`."""

    text: str


Found = Item | Markdown | Source | Chunk | Cover | Attachment


def joined_streams(outputs: list[Any]) -> list[Any]:
    """Where a stream is cut into outputs is a matter of timing."""
    joined = []
    for name, run in groupby(outputs, lambda output: output.get("name")):
        group = list(run)
        if name:
            group = [type(group[0])(group[0], text=last_frame("".join(output.text for output in group)))]
        joined += group
    return joined


def items_of(cell: Any, warnings: list[str]) -> list[Found]:
    """Whatever cannot be shown is added to `warnings`."""
    outputs = [output for output in cell.get("outputs", []) if output.get("name") != "stderr"]
    if len(outputs) < len(cell.get("outputs", [])):
        warnings.append("What it printed to stderr is left out.")
    items: list[Found] = []
    for item in (item for output in joined_streams(outputs) for item in _items(output, warnings)):
        if isinstance(item, Printed) and items and isinstance(items[-1], Printed):
            items[-1] = Printed(items[-1].text.removesuffix("\n") + "\n" + item.text)
        else:
            items.append(item)
    # An ordinary table or figure takes its caption and label from the cell's metadata.
    caption, label = cell.metadata.get("caption"), cell.metadata.get("label")
    for place, item in enumerate(items):
        if caption and isinstance(item, Table | Figure) and not item.caption:
            prefix = "tbl:" if isinstance(item, Table) else "fig:"
            item = replace(item, caption=str(caption), label=label and prefix + str(label).removeprefix(prefix))
            items[place] = replace(item, alt=str(caption)) if isinstance(item, Figure) else item
            break
    return items


def _printed(text: str) -> list[Found]:
    text = last_frame(text).expandtabs()
    return [Printed(text)] if text.strip() else []


def _items(output: Any, warnings: list[str]) -> list[Found]:
    if output.output_type == "stream":
        return _printed(output.text)
    if output.output_type == "error":
        warnings.append(f"It stopped with {output.ename}, and the document shows that error.")
        return _printed(f"{output.ename}: {output.evalue}\n")
    data = output.get("data", {})
    if BLOCK_MIME in data:
        item = from_data(data[BLOCK_MIME], data.get("image/svg+xml", ""))
        return [] if isinstance(item, ScreenCaption) else [item]
    for mime in IMAGE_TYPES:
        if mime in data and (figure := picture(decoded(data[mime]), mime)):
            return [figure]
    if "text/markdown" in data:
        return [Source(data["text/markdown"])]
    if "text/html" in data:
        from maintlib.publish.html_output import read_html

        inert: list[str] = []
        if found := list(read_html(data["text/html"], inert)):
            warnings += inert
            return list(found)
        if not inert and len(data) <= 2:
            return []
    if "text/latex" in data:
        return [Source(data["text/latex"])]
    if "application/json" in data:
        return _printed(json.dumps(data["application/json"], indent=2, ensure_ascii=False))
    text = data.get("text/plain", "")
    items = [] if _OBJECT.fullmatch(text) else _printed(text + "\n")
    if others := sorted(set(data) - {"text/plain"}, key=lambda mime: not mime.startswith("application/vnd")):
        known = next((name for word, name in _INTERACTIVE.items() if word in f"{others} {text[:80]}".lower()), None)
        what = f"an interactive {known}" if known else f"an output of type {others[0]}"
        warnings.append(f"It holds {what}, which cannot be shown in a document. Show it as a PNG or SVG picture.")
        return [Text([f"[Not shown: {what}.]"]), *(items if known == "widget" or not known else [])]
    return items
