"""Files, sheets and DataFrames to tables."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from maintlib.errors import RERUN, InputError, nearest
from maintlib.intake.tables.cells import Cells, key, looks_like_value, tidy
from maintlib.intake.tables.decoding import decode
from maintlib.intake.tables.delimited import split_text
from maintlib.intake.tables.files import Origin, origin_of, plain_names, read_bytes
from maintlib.intake.tables.furniture import find_furniture
from maintlib.intake.tables.grid import Grid
from maintlib.intake.tables.header import find_header, is_units_row
from maintlib.intake.tables.table import EXTRACT_COLUMNS, Places, Table, pooled
from maintlib.intake.tables.workbooks import Workbook, frame_grid, is_workbook
from maintlib.settings.shared import FileSettings


def read_tables(
    paths: list[str], settings: FileSettings, wanted: Sequence[str] = (), describe: Callable[[Table], str] | None = None
) -> Table:
    """All the files as one table. `wanted` are column names that help to find the header."""
    tables: list[Table] = []
    seen: dict[str, str] = {}
    names = plain_names(paths)
    for place, path in enumerate(paths):
        content = read_bytes(path)
        origin = origin_of(names[path], content)
        if path in paths[:place]:
            raise InputError(f"{path} is given twice, so its rows would count twice. Give it once.")
        if is_workbook(content):
            book = Workbook(origin.name, content)
            found = [sheet_table(book, sheet, origin, wanted) for sheet in _sheets(book, origin, settings, wanted)]
        else:
            found = [text_table(content, origin, settings, wanted)]
        if origin.sha256 in seen:
            note = f"{origin.name} has the same content as {seen[origin.sha256]}; both were read."
            found[0] = replace(found[0], notes=(*found[0].notes, note))
        seen[origin.sha256] = origin.name
        tables += found
    return pooled(tables)


def text_table(content: bytes, origin: Origin, settings: FileSettings, wanted: Sequence[str]) -> Table:
    if content.startswith(",".join(EXTRACT_COLUMNS).encode()):
        return _extract_table(content, origin)
    text, code_page = decode(origin.name, content, settings.encoding)
    grid, delimiter = split_text(origin.name, text, settings.decimal)
    table = replace(_table(grid, origin.name, find_header(grid[:200], wanted)), origins=(origin,), delimiter=delimiter)
    if code_page:
        note = f"{origin.name} does not state its encoding; it was read as code page {code_page.removeprefix('cp')}."
        table = replace(table, notes=(note, *table.notes))
    return table


def sheet_table(book: Workbook, sheet: str, origin: Origin, wanted: Sequence[str]) -> Table:
    grid = book.grid(sheet)
    label = f"{origin.name}, sheet {sheet}" if len(book.sheets) > 1 else origin.name
    return replace(_table(grid, label, find_header(grid[:200], wanted)), origins=(origin,))


def frame_table(frame: pd.DataFrame) -> Table:
    """Rows are numbered as a spreadsheet would show them, under a header in row 1."""
    return _table(frame_grid(frame), "the DataFrame", 0)


def named_sheet(book: Workbook, name: str, origin: Origin) -> str:
    for sheet in sorted(book.sheets, key=lambda sheet: sheet != name):
        if key(sheet) == key(name):
            return sheet
    if name.isdecimal() and 1 <= int(name) <= len(book.sheets):
        return book.sheets[int(name) - 1]
    raise InputError(
        f"{origin.name} has no sheet '{name}'.{nearest(name, book.sheets)} Its sheets are {', '.join(book.sheets)}."
    )


def _sheets(book: Workbook, origin: Origin, settings: FileSettings, wanted: Sequence[str]) -> list[str]:
    if settings.sheet and settings.sheet != ["*"]:
        return list(dict.fromkeys(named_sheet(book, name, origin) for name in settings.sheet))
    heads = {sheet: book.grid(sheet)[:200] for sheet in book.visible}
    sheets = [sheet for sheet, head in heads.items() if sum(any(map(looks_like_value, row)) for row in head) > 1]
    if wanted:
        keys = set(map(key, wanted))
        sheets = [sheet for sheet in sheets if keys <= set(map(key, heads[sheet].ravel()))] or sheets
    if len(sheets) > 1 and not settings.sheet:
        options = [f'{RERUN}--sheet "{sheet}"' for sheet in [*sheets, "*"]]
        raise InputError("\n".join([f"{origin.name} has several sheets of data. Choose one, or pool them:", *options]))
    return sheets or book.sheets[:1]


def _table(grid: Cells, label: str, header: int | None) -> Table:
    if not grid.size:
        raise InputError(f"{label} is empty. Check that the export finished.")
    names = [""] * grid.shape[1] if header is None else list(grid[header])
    first, units = 0 if header is None else header + 1, [""] * grid.shape[1]
    if header is not None and first < len(grid) and is_units_row(grid[first]):
        first, units = first + 1, [tidy(cell) for cell in grid[first]]
    body = Grid.of(grid[first:])
    found = find_furniture(body, names)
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
    notes = [f"In {label}, the header is on row {header + 1}; the rows above it were not read."] if header else []
    for mask, what in ((found.totals, "totals"), (found.headers, "repeated headers"), (found.notes, "notes")):
        if mask.any():
            notes.append(f"Not read from {label}, as {what}: {places[mask].described()}.")
    return Table(
        [tidy(names[i]).removeprefix("# ") or f"Column {i + 1}" for i in columns],
        [units[i] for i in columns],
        body[kept, columns],
        places[kept],
        found.possible_totals[kept],
        (),
        "",
        tuple(notes),
    )


def _extract_table(content: bytes, origin: Origin) -> Table:
    try:
        names, units, *rows = csv.reader(io.StringIO(content.decode()))
        grid = np.array(rows, object)
        parts, labels = pd.factorize(grid[:, 0])
        places = Places(tuple(labels), parts, grid[:, 1].astype(int))
    except (ValueError, IndexError, csv.Error):
        raise InputError(f"{origin.name} is an extract that has been damaged. Run its batch again.") from None
    note = f"The rows were extracted from {', '.join(labels)}, and keep their numbers from there."
    return Table(
        names[2:], units[2:], Grid.of(grid[:, 2:]), places, np.zeros(len(grid), bool), (origin,), "", (note,), True
    )
