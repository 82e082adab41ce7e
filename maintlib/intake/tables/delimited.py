"""Delimited text, or a bare list of numbers, to a grid of cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import numpy as np
import pandas as pd

from maintlib.errors import InputError, raise_together
from maintlib.intake.tables.books.sheet import Sheet
from maintlib.intake.tables.cells import looks_like_value
from maintlib.intake.tables.corrected import Corrected
from maintlib.intake.tables.decoding import plain_lines
from maintlib.intake.tables.files import check_cells, check_width
from maintlib.intake.tables.grid import Grid, column_of, holding
from maintlib.intake.tables.header import HEAD_ROWS, find_header
from maintlib.intake.tables.large_text import split_quickly
from maintlib.intake.tables.sections import first_header, later_headers
from maintlib.intake.tables.typed_text import aligned, bulleted

_UNSPLIT = "\x1f"
_PLAIN_NUMBER = re.compile(r"[<>+-]?[\d.,]*\d\.?(?:[eE][-+]?\d+)?\+?")
_SNIFFED = 1_000_000


def split_text(name: str, utf8: bytes, decimal: str | None) -> Sheet:
    """The grid has one row for each row that a spreadsheet would show."""
    declared = re.match(rb'"?sep=([ -~\t])"?[ \t]*(\r\n?|\n)', utf8, re.I)
    utf8 = utf8[declared.end() :] if declared else utf8
    beginning = plain_lines(utf8[:_SNIFFED].decode(errors="ignore"))

    def text() -> str:
        return beginning if len(utf8) <= _SNIFFED else plain_lines(utf8.decode())

    if not declared:
        if not re.search(r"[^\d\s.,;<>+eE-]", beginning) and (numbers := _bare_list(text(), decimal)):
            return Sheet(Grid([column_of(numbers)]))
        if len(utf8) <= _SNIFFED and (items := bulleted(beginning)):
            return Sheet(Grid.of_rows(items), delimiter=_UNSPLIT, corrected=(Corrected.TYPED_TEXT,))
    delimiter = declared[1].decode() if declared else _delimiter(beginning, decimal)
    head = _records(beginning, "\t" if delimiter == " " else delimiter)
    header = find_header(head)
    is_unsplit = delimiter == _UNSPLIT or (delimiter == "," and (header is None or len(head[header]) < 2))
    if is_unsplit and "  " in beginning and (rows := aligned(text())):
        check_width(name, max(map(len, rows)))
        return Sheet(Grid.of_rows(rows), delimiter="\t", corrected=(Corrected.TYPED_TEXT,))
    if delimiter == " ":
        spaced = re.sub(" +", "\t", re.sub(r"(?m)^ +| +$", "", text()))
        return split_text(name, f"sep=\t\n{spaced}".encode(), decimal)
    check_width(name, width := max(map(len, head), default=1) or 1)
    grid = split_quickly(utf8, delimiter, head) if len(utf8) > _SNIFFED else None
    grid = _read(name, text(), delimiter, width) if grid is None else grid
    if header is not None:
        header = first_header(head, header)
        _check_overflow(name, grid, header, len(head[header]), delimiter)
    if b'"' in utf8:
        _check_swallowed_rows(name, grid, delimiter)
    return Sheet(grid, delimiter=delimiter)


def _records(text: str, delimiter: str) -> list[list[str]]:
    csv.field_size_limit(2**31 - 1)
    return list(islice(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), HEAD_ROWS))


def _bare_list(text: str, decimal: str | None) -> list[str] | None:
    """Numbers typed along a line, or along lines of uneven length."""
    head = text[:_SNIFFED]
    spaced = re.search(r"\d[^\S\n]+\d|;|, ", head)
    separator = r"[\s;]+|,(?=\s|$)" if spaced or decimal == "comma" else ","
    lines = [[part for part in re.split(separator, line.strip()) if part] for line in text.splitlines()]
    lengths = [len(line) for line in lines if line]
    wrapped = len(set(lengths)) > 1 and max(lengths) > 3 and not re.search(r"[,;\t][,;\t]", head)
    numbers = [part for line in lines for part in line]
    return numbers if (len(lengths) == 1 or wrapped) and all(map(_PLAIN_NUMBER.fullmatch, numbers)) else None


def _delimiter(text: str, decimal: str | None) -> str:
    """The first delimiter that yields a header over a regular body; failing that, a regular body."""
    ranked: list[tuple[bool, str]] = []
    for delimiter in ("\t", ";", "|", ",", " ", _UNSPLIT):
        if delimiter not in text and delimiter != _UNSPLIT:
            continue
        records = _records(text, delimiter)
        if delimiter == " ":
            records = [[cell for cell in record if cell] for record in records]
        header = find_header(records)
        body = [record for record in records[0 if header is None else header + 1 :] if any(map(str.strip, record))]
        valued = [record for record in body if any(map(looks_like_value, record))] or body
        widths = Counter(map(len, valued))
        if delimiter != _UNSPLIT:
            unsplit = [record[0].strip() for record in records if len(record) == 1 and re.search(r"\d", record[0])]
            if len(unsplit) > sum(len(record) > 1 for record in records):
                # Either this is not the delimiter, or the rows leave out their empty last cells.
                whole = all(_PLAIN_NUMBER.fullmatch(cell) or not re.search("[,;|\t]", cell) for cell in unsplit)
                if header is None or len(records[header]) < 2 or not whole:
                    continue
            elif widths[1] == len(valued) and (header is None or len(records[header]) < 2):
                continue
            numeric = all(_PLAIN_NUMBER.fullmatch(cell) for record in valued for cell in record)
            even = len(widths) == 1 and not widths[1] and (header is None or widths[len(records[header])])
            if delimiter == " " and not (numeric and even):
                continue
            if delimiter == "," and header is None and numeric and (widths[1] or decimal == "comma"):
                continue
        headed = header is not None and (delimiter == _UNSPLIT or len(records[header]) > 1)
        if delimiter == _UNSPLIT and header is not None:
            # A header that holds a delimiter belongs to a table with a fault, not to one column.
            headed = not re.search(r"[\t;|]", records[header][0]) or not ranked
        ranked.append((headed, delimiter))
    return max(ranked, key=lambda entry: entry[0])[1]


def _read(name: str, text: str, delimiter: str, width: int) -> Grid:
    if not text.strip():
        return Grid([])
    check_cells(name, text.count("\n") * width)
    try:
        # The added first line fixes the width, whatever the titles above the table hold.
        frame = pd.read_csv(
            io.BytesIO((delimiter.join("x" * width) + "\n" + text).encode()),
            sep=delimiter,
            header=None,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        if wider := re.search(r"saw (\d+)", str(error)):
            check_width(name, int(wider[1]))
            return _read(name, text, delimiter, max(int(wider[1]), width + width // 2))
        row = re.search(r"row (\d+)", str(error))
        where = f", row {row[1]}" if row else ""
        raise InputError(f'{name}{where}: a quotation mark (") is never closed. Close or remove it.') from None
    return Grid([column_of(values.to_numpy()[1:]) for _, values in frame.items()])


def _check_overflow(name: str, grid: Grid, header: int, width: int, delimiter: str) -> None:
    """A row with more cells than the header has had a value cut in two, and its columns shifted."""
    if grid.shape[1] <= width:
        return
    allowed, over = np.full(len(grid), width), np.zeros(len(grid), bool)
    for row in later_headers(grid, header):
        allowed[row:] = max(width, len(np.trim_zeros(grid[row] != "", "b")))
    for column in range(width, grid.shape[1]):
        over |= grid.filled(column) & (column >= allowed)
    over[: header + 1] = False
    rows = {
        row: cells
        for row, cells in zip(np.flatnonzero(over), grid[over])
        if any(map(looks_like_value, cells)) and not cells[0].startswith(("#", "*"))
    }
    raise_together(
        f"{name} has rows with more cells than the {width} of its header, so their columns cannot be trusted. "
        f"Put quotation marks round values that hold {delimiter!r}, or name the extra column:",
        [f"row {row + 1}: {delimiter.join(cells).rstrip(delimiter)[:70]}" for row, cells in rows.items()],
        most=10,
    )


def _check_swallowed_rows(name: str, grid: Grid, delimiter: str) -> None:
    """Two stray quotation marks turn the rows between them into one cell."""
    broken = [
        (row, plain_lines(cell))
        for place, column in enumerate(grid.columns)
        for rows in [holding(column, "\n")]
        for row, cell in zip(rows, grid[rows, place])
    ]
    if grid.shape[1] == 1:
        suspects = [row for row, cell in broken if looks_like_value(cell)]
    else:
        least = int(grid[:HEAD_ROWS].counts().max(initial=0)) - 1
        suspects = [
            row
            for row, cell in broken
            if cell.count(delimiter) >= max(least, 1) * cell.count("\n")
            and all(delimiter in line or not line for line in cell.split("\n")[1:-1])
            and any(map(_PLAIN_NUMBER.fullmatch, re.split(f"[\n{re.escape(delimiter)}]", cell)))
        ]  # fmt: skip
    raise_together(
        f'In {name}, a stray quotation mark (") has joined several rows into one cell. Remove it:',
        [f"row {row + 1}" for row in sorted(suspects)],
    )
