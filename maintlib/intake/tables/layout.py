"""A sheet's cells to a table: its header, its units and its rows of data."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from maintlib.errors import InputError
from maintlib.intake.tables.books.sheet import Sheet
from maintlib.intake.tables.cells import FAULT_TEXTS, UNCALCULATED, looks_like_value, tidy
from maintlib.intake.tables.corrected import Corrected
from maintlib.intake.tables.furniture import Furniture, find_furniture
from maintlib.intake.tables.grid import Grid
from maintlib.intake.tables.header import HEAD_ROWS, find_header, is_units_row, two_row_names
from maintlib.intake.tables.sections import first_header, later_headers, realigned
from maintlib.intake.tables.table import Places, Table


@dataclass
class _Remarks:
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    corrected: list[str] = field(default_factory=list)


def table_of(sheet: Sheet, label: str, wanted: Sequence[str] = (), header: int | None = None) -> Table:
    """`wanted` are column names that help to find the header, unless its row is given."""
    grid, said = sheet.grid, _Remarks(list(sheet.notes), list(sheet.cautions), list(sheet.corrected))
    if not len(grid):
        raise InputError(f"{label} is empty. Check that the export finished.")
    if sheet.is_records:
        names, units, first = list(grid[0]), [""] * grid.shape[1], 1
    else:
        grid, names, units, first = _heading(grid, label, wanted, header, said)
    body = grid[first:]
    found = Furniture.none(body.counts() == 0) if sheet.is_records else find_furniture(body, names)
    if found.other_header is not None:
        raise InputError(
            f"{label}, row {first + found.other_header + 1}, starts a second table with other columns. "
            "Move it to a sheet or file of its own."
        )
    kept = ~(found.blank | found.headers | found.totals | found.notes)
    if not kept.any():
        raise InputError(f"{label} has no rows of data. Check that the export finished, with delimited columns.")
    columns = [i for i, name in enumerate(names) if name.strip() or body.filled(i)[kept].any()]
    if len(columns) == 1:
        # With one column, an empty row between two values is a blank value.
        start, end = np.flatnonzero(kept)[[0, -1]]
        kept[start:end] |= found.blank[start:end]
    places = Places((label,), np.zeros(len(body), int), np.arange(first + 1, len(grid) + 1))
    for mask, what in ((found.totals, "totals"), (found.headers, "repeated headers"), (found.notes, "notes")):
        if mask.any():
            said.notes.append(f"Not read from {label}, as {what}: {places[mask].described()}.")
    if sheet.hidden and (hidden := kept & np.isin(places.rows - 1, sheet.hidden)).any():
        said.cautions.append(
            f"In {label}, rows that are hidden or filtered out were read with the others ({hidden.sum():,} of "
            f"{kept.sum():,}: {places[hidden].described(6)}). To leave them out, use --where or --exclude."
        )
    if not kept.all() or len(columns) < len(names):
        body, places = body[kept, columns], places[kept]
    names = [tidy(names[i]).removeprefix("# ") or f"Column {i + 1}" for i in columns]
    _note_faulty_cells(body, names, places, bool(sheet.delimiter), said)
    return Table(
        names=names,
        units=[units[i] for i in columns],
        cells=body,
        places=places,
        possible_totals=found.possible_totals[kept],
        origins=(),
        delimiter=sheet.delimiter,
        notes=tuple(said.notes),
        cautions=tuple(said.cautions),
        corrected=tuple(dict.fromkeys(said.corrected)),
    )


def header_found(sheet: Sheet, wanted: Sequence[str]) -> str:
    """All that the wanted names decide about a sheet: with the same answer, the table is the same."""
    head = sheet.grid[:HEAD_ROWS].strings()
    if sheet.is_records or (header := find_header(head, wanted)) is None:
        return ""
    return repr((header := first_header(head, header), two_row_names(head, header, wanted)))


def _heading(
    grid: Grid, label: str, wanted: Sequence[str], header: int | None, said: _Remarks
) -> tuple[Grid, list[str], list[str], int]:
    """The grid with its sections aligned, the names, the units, and the first row below them."""
    head = grid[:HEAD_ROWS].strings()
    if header is None and (header := find_header(head, wanted)) is not None:
        header = first_header(head, header)
        if later := later_headers(grid, header):
            grid = realigned(grid, [header, *later])
            head = grid[:HEAD_ROWS].strings()
            rows = Places((label,), np.zeros(len(later), int), np.array(later) + 1).described(6)
            said.cautions.append(f"In {label}, the columns change at {rows}; they were matched by their names.")
            said.corrected.append(Corrected.CHANGED_COLUMNS)
        elif joined := two_row_names(head, header, wanted):
            top, names = joined
            header = top + 1
            said.notes.append(f"In {label}, the names of the columns were read from rows {top + 1} and {top + 2}.")
            said.corrected.append(Corrected.TWO_ROW_HEADER)
            return grid, names, *_units(grid, header)
    if header is None:
        return grid, [""] * grid.shape[1], [""] * grid.shape[1], 0
    if header:
        said.notes.append(f"In {label}, the header is on row {header + 1}; the rows above it were not read.")
        width = sum(bool(cell.strip()) for cell in head[header])
        full = [row for row in head[:header] if sum(bool(cell.strip()) for cell in row) >= max(width - 1, 3)]
        if sum(any(map(looks_like_value, row)) for row in full) >= 3:
            said.cautions.append(
                f"In {label}, rows above the header on row {header + 1} look like data, but were not read. "
                "If they are repairs, give them the same columns."
            )
    return grid, list(head[header]), *_units(grid, header)


def _units(grid: Grid, header: int) -> tuple[list[str], int]:
    if header + 1 < len(grid) and is_units_row(grid[header + 1]):
        return [tidy(cell) for cell in grid[header + 1]], header + 2
    return [""] * grid.shape[1], header + 1


def _note_faulty_cells(body: Grid, names: list[str], places: Places, is_text: bool, said: _Remarks) -> None:
    uncalculated, columns = np.zeros(len(body), bool), []
    for column, name in enumerate(names):
        rows = body.among(column, FAULT_TEXTS)
        cells = body[rows, column]
        uncalculated[rows[cells == UNCALCULATED]] = True
        columns += [f"‘{name}’"] * (UNCALCULATED in cells)
        # In text, #N/A was always missing, unless it began a row.
        if set(cells) - {UNCALCULATED, "#N/A" if is_text and column else ""}:
            said.corrected.append(Corrected.ERROR_CELLS)
    if columns:
        said.cautions.append(
            f"In {places.labels[0]}, formulas under {', '.join(columns[:5])} were never calculated, and count as "
            f"missing ({places[uncalculated].described(6)}). Open the workbook in Excel or LibreOffice, let it "
            "recalculate, and save it again."
        )
        said.corrected.append(Corrected.UNCALCULATED)
