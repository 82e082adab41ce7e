"""The names by which a notebook's sections are referred to and left out."""

import re
from collections.abc import Iterable
from typing import Any

# Parts of every document that are not headings of the notebook.
FIXED_PARTS = ("contents",)


def slug(heading: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", heading.lower()))


def section_name(heading: str, tags: Iterable[str]) -> str:
    """A cell's tag `section:NAME` names its heading; otherwise the heading's own words do."""
    return next((tag.removeprefix("section:") for tag in tags if tag.startswith("section:")), slug(heading))


def headings(cell: Any) -> list[str]:
    if cell["cell_type"] != "markdown" or "notebook-only" in cell["metadata"].get("tags", []):
        return []
    return re.findall(r"(?m)^#{1,6} +(.+?)[ #]*$", re.sub(r"(?s)```.*?```", "", "".join(cell["source"])))


def section_names(notebook: Any) -> list[str]:
    return [
        *FIXED_PARTS,
        *(
            section_name(heading, [] if place else cell["metadata"].get("tags", []))
            for cell in notebook["cells"]
            for place, heading in enumerate(headings(cell))
        ),
    ]
