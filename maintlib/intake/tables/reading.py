"""Files, sheets and DataFrames to tables."""

import csv
import io
import threading
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from maintlib.errors import InputError
from maintlib.intake.tables.archives import beginning, unpacked
from maintlib.intake.tables.books.sheet import Sheet
from maintlib.intake.tables.decoding import decode
from maintlib.intake.tables.delimited import split_text
from maintlib.intake.tables.files import Origin, origin_of, plain_names, read_bytes
from maintlib.intake.tables.grid import Grid
from maintlib.intake.tables.layout import header_found, table_of
from maintlib.intake.tables.sheet_choice import Describe, by_columns, sheet_named, sheet_question, sheets_of_data
from maintlib.intake.tables.table import EXTRACT_COLUMNS, Places, Table, pooled
from maintlib.intake.tables.workbooks import Workbook, frame_grid, is_workbook
from maintlib.settings.shared import FileSettings

_T = TypeVar("_T")
_EXTRACT = ",".join(EXTRACT_COLUMNS).encode()
_MOST_REMEMBERED = 3
# For each file lately read, what has been made of it. None while nothing is to be remembered.
_memory: dict[Hashable, dict[Hashable, Any]] | None = None
_memory_lock = threading.Lock()


def remember_tables(remember: bool = True) -> None:
    """From now on, keep the last few files parsed, for a process that reads the same ones again and again."""
    global _memory
    _memory = (_memory or {}) if remember else None


def read_tables(
    paths: list[str], settings: FileSettings, wanted: Sequence[str] = (), describe: Describe = by_columns
) -> Table:
    """All the files as one table. `wanted` are column names that help to find the header and the sheet."""
    tables: list[Table] = []
    seen: dict[str, str] = {}
    names = plain_names(paths)
    for place, path in enumerate(paths):
        content = read_bytes(path)
        origin = origin_of(names[path], content)
        if path in paths[:place]:
            raise InputError(f"{path} is given twice, so its rows would count twice. Give it once.")
        found = _file_tables(content, origin, settings, wanted, describe)
        if origin.sha256 in seen:
            note = f"{origin.name} has the same content as {seen[origin.sha256]}; both were read."
            found[0] = replace(found[0], notes=(*found[0].notes, note))
        seen[origin.sha256] = origin.name
        tables += found
    return pooled(tables)


def text_table(content: bytes, origin: Origin, settings: FileSettings, wanted: Sequence[str]) -> Table:
    content = unpacked(origin.name, content)
    if content.startswith(_EXTRACT):
        return _extract_table(content, origin)
    return _laid_out(_text_sheet(content, origin, settings), origin.name, origin, wanted)


def _text_sheet(content: bytes, origin: Origin, settings: FileSettings) -> Sheet:
    decoded = decode(origin.name, content, settings.encoding)
    sheet = split_text(origin.name, decoded.utf8, settings.decimal)
    return replace(sheet, notes=decoded.notes, cautions=decoded.cautions, corrected=decoded.corrected + sheet.corrected)


def _laid_out(sheet: Sheet, label: str, origin: Origin, wanted: Sequence[str]) -> Table:
    return replace(table_of(sheet, label, wanted), origins=(origin,))


def sheet_table(book: Workbook, sheet: str, origin: Origin, wanted: Sequence[str]) -> Table:
    return _laid_out(book.sheet(sheet), book.label(sheet), origin, wanted)


def frame_table(frame: pd.DataFrame) -> Table:
    """Rows are numbered as a spreadsheet would show them, under a header in row 1."""
    return table_of(Sheet(frame_grid(frame)), "the DataFrame", header=0)


def _known_of(file: Hashable) -> dict[Hashable, Any]:
    if _memory is None:
        return {}
    with _memory_lock:
        _memory[file] = _memory.pop(file, {})
        if len(_memory) > _MOST_REMEMBERED:
            del _memory[next(iter(_memory))]
        return _memory[file]


def _file_tables(
    content: bytes, origin: Origin, settings: FileSettings, wanted: Sequence[str], describe: Describe
) -> list[Table]:
    known = _known_of((origin, settings.encoding, settings.decimal))

    def once(what: Hashable, make: Callable[[], _T]) -> _T:
        if what not in known:
            known[what] = make()
        return known[what]

    def laid_out(sheet: Sheet, label: str) -> Table:
        header = None if _memory is None else header_found(sheet, wanted)
        return once((label, header), lambda: _laid_out(sheet, label, origin, wanted))

    def read(sheet: str) -> Table:
        return laid_out(book.sheet(sheet), book.label(sheet))

    if beginning(content, len(_EXTRACT)) == _EXTRACT:
        return [text_table(content, origin, settings, wanted)]
    if not is_workbook(content):
        text = once("text", lambda: _text_sheet(unpacked(origin.name, content), origin, settings))
        return [laid_out(text, origin.name)]
    book = once("book", lambda: Workbook(origin.name, content, settings.encoding))
    if settings.sheet and settings.sheet != ["*"]:
        sheets = list(dict.fromkeys(sheet_named(book, name) for name in settings.sheet))
    elif len(sheets := sheets_of_data(book, wanted)) > 1 and not settings.sheet:
        raise sheet_question(book.name, sheets, read, describe)
    return [read(sheet) for sheet in sheets]


def _extract_table(content: bytes, origin: Origin) -> Table:
    csv.field_size_limit(2**31 - 1)
    try:
        names, units, *rows = csv.reader(io.StringIO(content.decode()))
        grid = np.array(rows, object)
        parts, labels = pd.factorize(grid[:, 0])
        places = Places(tuple(labels), parts, grid[:, 1].astype(int))
    except (ValueError, IndexError, csv.Error):
        raise InputError(f"{origin.name} is an extract that has been damaged. Run its batch again.") from None
    note = f"The rows were extracted from {', '.join(labels)}, and keep their numbers from there."
    no_totals = np.zeros(len(grid), bool)
    return Table(names[2:], units[2:], Grid.of(grid[:, 2:]), places, no_totals, (origin,), "", (note,), is_extract=True)
