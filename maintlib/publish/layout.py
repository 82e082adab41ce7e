"""Sizes of tables and figures."""

import io
import math
import re
from dataclasses import replace
from itertools import groupby

from maintlib.document.model import Figure, Table

# How many characters fit across the page at the usual size of a table, and at the smallest.
ROOMY, CRAMMED = 104, 128
_POINTS = {"pt": 1, "mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72}


def _needs(table: Table) -> list[tuple[float, float]]:
    """For each column, the least width in characters and the width at which nothing wraps."""
    # Every size of a table starts from these, so they are kept on it, as a cached property would be.
    if "_needs" not in vars(table):
        vars(table)["_needs"] = _measured(table)
    return vars(table)["_needs"]


def _measured(table: Table) -> list[tuple[float, float]]:
    needs = []
    for place, column in enumerate(table.columns):
        cells = [row[place] for row in table.rows]
        texts = [(c.text, 2 * c.indent + 10 * (c.tone == "code")) for c in cells]
        longest = max((len(text) + indent for text, indent in texts), default=1)
        word = min(max((len(word) for text, _ in texts for word in text.split(" ")), default=1), 20)
        title = min(max(map(len, column.title.split(" "))), 20)
        least = max(
            min(longest, 24) if column.numeric else max(word, min(longest, 14)),
            title + 0.5,
            len(column.title) / 3,
        )
        if table.write_in and any(not cell.text for cell in cells):
            # The spare width goes to where people write: most of it to words, some to numbers.
            least, longest = max(least, 7), max(longest, 11 if column.numeric else 34)
        least += 2 * (place > 0 and not column.numeric and table.columns[place - 1].numeric)
        needs.append(
            (
                least + 2.5,
                max(least, min(longest, 80) + 2 * (not column.numeric), min(len(column.title), 16)) + 2.5,
            )
        )
    return needs


def column_widths(table: Table) -> list[float]:
    """Shares of the page width. Numbers never wrap; text gives way first."""
    needs = _needs(table)
    least, ideal = (sum(sizes) for sizes in zip(*needs))
    slack = min(max((ROOMY - least) / (ideal - least or 1), 0), 1)
    widths = [low + slack * (high - low) for low, high in needs]
    return [round(width / sum(widths), 4) for width in widths]


def type_scale(table: Table) -> float:
    return round(max(min(ROOMY / sum(least for least, _ in _needs(table)), 1), 0.8), 2)


def page_wide_parts(table: Table) -> list[Table]:
    """A table too wide for the page, in parts that each repeat its first column."""
    needs, parts = [least for least, _ in _needs(table)], [[0]]
    for place in range(1, len(needs)):
        if len(parts[-1]) > 1 and sum(needs[i] for i in parts[-1]) + needs[place] > CRAMMED:
            parts.append([0])
        parts[-1].append(place)
    if len(parts) == 1:
        return [table]
    return [
        replace(table, columns=[table.columns[i] for i in part], rows=[[row[i] for i in part] for row in table.rows])
        for part in parts
    ]


def column_groups(table: Table) -> list[tuple[str, int]]:
    """Each spanning title with its number of columns; nothing if the table has none."""
    groups = [(title, len(list(run))) for title, run in groupby(column.group for column in table.columns)]
    return groups if any(title for title, _ in groups) else []


def figure_size(figure: Figure) -> tuple[float, float]:
    """Width and height in points."""
    content = figure.content
    if "svg" in figure.mime:
        return _svg_size(content[content.find(b"<svg") :].partition(b">")[0].decode(errors="replace"))
    from PIL import Image

    width, height = Image.open(io.BytesIO(content)).size
    return 0.72 * width, 0.72 * height


def _svg_size(tag: str) -> tuple[float, float]:
    sides = dict(re.findall(r"""\s(width|height)=["'](\d+\.?\d*(?:px|pt|mm|cm|in)?)["']""", tag))
    box = re.search(r"""viewBox=["'][-\d.]+[ ,]+[-\d.]+[ ,]+(\d+\.?\d*)[ ,]+(\d+\.?\d*)""", tag)
    if len(sides) == 2:
        width, height = (
            _POINTS.get(sides[name][-2:], 0.75) * float(sides[name].rstrip("pxtmcin")) for name in ("width", "height")
        )
    else:
        width, height = map(float, box.groups()) if box else (0, 0)
    return (width, height) if width and height else (360, 240)


def figure_width(figure: Figure) -> float:
    """As a share of the page width, and never taller than most of a page."""
    width, height = figure_size(figure)
    return round(min(width / 468, 1, 540 / 468 * width / height), 3)


def figure_height(figure: Figure) -> float:
    """In points, at its width on the page."""
    width, height = figure_size(figure)
    return 468 * figure_width(figure) * height / width


def row_lines(table: Table) -> list[int]:
    """About how many lines each row takes."""
    across = ROOMY / type_scale(table)
    room = [max(share * across - 2.5, 4) for share in column_widths(table)]
    return [
        max((math.ceil(len(cell.text) / one) for cell, one in zip(row, room)), default=1) or 1 for row in table.rows
    ]


def stays_whole(table: Table) -> bool:
    """Whether it is short enough to move to the next page rather than break."""
    return len(table.rows) <= 11 and sum(sum(row_lines(part)) + 1 for part in page_wide_parts(table)) <= 22
