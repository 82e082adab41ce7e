"""A header that is repeated further down with columns added, dropped or moved."""

from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from maintlib.intake.tables.cells import key, looks_like_value
from maintlib.intake.tables.grid import TEXT, Grid, column_of

_MOST_SECTIONS = 2000


def _keys(row: Sequence[str]) -> list[str]:
    return [key(cell) for cell in row if cell.strip()]


def _continues(first: Sequence[str], later: Sequence[str]) -> bool:
    """A renamed column may mean something else, and a table with only a few of the columns is a summary."""
    old, new = _keys(first), _keys(later)
    if len(old) < 2 or len(set(old)) < len(old) or len(set(new)) < len(new):
        return False
    kept_most = len(new) >= max(3, len(old) - max(1, len(old) // 4))
    return (set(old) <= set(new) or set(new) < set(old) and kept_most) and not any(map(looks_like_value, later))


def first_header(rows: Sequence[Sequence[str]], header: int) -> int:
    """The earliest header that the one found only continues."""
    for row in range(header - 1):
        between = rows[row + 1 : header]
        if _continues(rows[row], rows[header]) and any(any(map(looks_like_value, cells)) for cells in between):
            return row
    return header


def later_headers(grid: Grid, header: int) -> list[int]:
    """The rows that repeat the header, provided that one of them changes it."""
    names = grid[header]
    named = [place for place, name in enumerate(names) if name.strip()]
    if len(named) < 2:
        return []
    texts = [*names, *(name.strip() for name in names)]
    rows = np.union1d(grid.among(named[0], texts), grid.among(named[-1], texts))
    rows = rows[rows > header][:_MOST_SECTIONS]
    found = {int(row): cells for row, cells in zip(rows, grid[rows]) if _continues(names, cells)}
    return list(found) if any(_keys(cells) != _keys(names) for cells in found.values()) else []


def realigned(grid: Grid, headers: list[int]) -> Grid:
    """Each section's columns under their names. A column that a section lacks is missing there, not blank."""
    names: dict[str, str] = {}
    for row in headers:
        names = {key(cell): cell for cell in grid[row] if cell.strip()} | names
    order = list(dict.fromkeys(name for row in headers for name in _keys(grid[row])))
    above = grid[: headers[0]]
    pieces = [Grid([above.columns[i] if i < above.shape[1] else _blanks(len(above)) for i in range(len(order))])]
    for start, end in zip(headers, [*headers[1:], len(grid)]):
        section, places = grid[start + 1 : end], {key(cell): i for i, cell in enumerate(grid[start]) if cell.strip()}
        absent = pc.if_else(section.counts() > len(places) / 2, "n/a", "").cast(TEXT)
        pieces.append(Grid.of_rows([[names[name] for name in order]]))
        pieces.append(Grid([section.columns[places[name]] if name in places else absent for name in order]))
    return Grid.stacked(pieces)


def _blanks(size: int) -> object:
    return column_of([""] * size)
