"""What the executed notebook gains once the document is known, so that a reviewer can read it beside the report."""

import base64
from collections import defaultdict, deque
from contextlib import suppress
from typing import Any

from maintlib.document import screen
from maintlib.document.model import Document, Figure, Heading, ScreenCaption, Shown, Table, Target
from maintlib.document.stored import from_data
from maintlib.errors import MaintlibError
from maintlib.publish.document import shows_outputs
from maintlib.publish.outputs import joined_streams
from maintlib.publish.pictures import picture
from maintlib.shipped import BLOCK_MIME

_SCREEN_PPI = 96


def add_numbers(notebook: Any, document: Document) -> None:
    """Give captions and references on screen the report's numbers. What the exporters read stays as it is."""
    targets = {label: target for label, target in document.targets.items() if target.anchor}
    numbered = defaultdict[tuple[str, str | None, str | None], deque[Table | Figure]](deque)
    for item in document.items:
        if isinstance(item, Table | Figure):
            numbered["table" if isinstance(item, Table) else "figure", item.label, item.caption].append(item)
        elif isinstance(item, Heading) and item.number and targets[item.label or ""].anchor == item.anchor:
            # The notebook's headings have no numbers.
            targets[item.label or ""] = Target(f"{targets[item.label or ''].text} ({item.text})")
    for cell in (cell for cell in notebook.cells if cell.get("outputs")):
        # JupyterLab would join them, and so change the file.
        cell.outputs = joined_streams(cell.outputs)
        caption = ""
        for data in (output["data"] for output in cell.outputs if BLOCK_MIME in output.get("data", {})):
            block = data[BLOCK_MIME]
            waiting = numbered[block["kind"], block.get("label"), block.get("caption")] if shows_outputs(cell) else None
            part: Shown = waiting.popleft() if waiting else from_data(block)
            if isinstance(part, ScreenCaption):
                part = ScreenCaption(caption or part.caption)
            data.update(screen.readable(part, targets))
            caption = data["text/plain"] if isinstance(part, Figure) else ""


def add_pngs(notebook: Any, theme: dict[str, Any]) -> None:
    """JupyterLab hides SVG until a notebook is trusted, and some viewers never show it."""
    from maintlib.publish.typesetting import to_png

    bundles = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    lacking = [
        (data, figure)
        for data in bundles
        if "image/png" not in data and (figure := picture(data.get("image/svg+xml", "").encode(), "image/svg+xml"))
    ]
    # A drawing that cannot be read is for the documents to report, if they hold it.
    with suppress(MaintlibError):
        for (data, _), png in zip(lacking, to_png([figure for _, figure in lacking], theme, _SCREEN_PPI)):
            data["image/png"] = base64.b64encode(png).decode()
