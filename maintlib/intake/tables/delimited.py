"""Delimited text, or a bare list of numbers, to a grid of cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import numpy as np
import pandas as pd

from maintlib.errors import InputError, raise_together
from maintlib.intake.tables.cells import Cells, looks_like_value
from maintlib.intake.tables.files import MOST_CELLS, check_width
from maintlib.intake.tables.header import find_header

_UNSPLIT = "\x1f"
_PLAIN_NUMBER = re.compile(r"[<>+-]?[\d.,]*\d\.?(?:[eE][-+]?\d+)?\+?")
_SNIFFED = 1_000_000


def split_text(name: str, text: str, decimal: str | None) -> tuple[Cells, str]:
    """The grid, with one row for each row that a spreadsheet would show, and the delimiter."""
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|[\[{]\s*[\[{\"])", text[:200], re.I):
        raise InputError(f"{name} is a web page, XML or JSON. Open it in a spreadsheet and save it as xlsx or CSV.")
    if declared := re.match(r'"?sep=(.)"?[^\S\n]*\n', text, re.I):
        delimiter, text = declared[1], text[declared.end() :]
    elif numbers := _bare_list(text, decimal):
        return np.array(numbers, object)[:, None], ""
    else:
        delimiter = _delimiter(text[:_SNIFFED], decimal)
    if delimiter == " ":
        delimiter, text = "\t", re.sub(r"(?m)^ +| +$", "", text)
        text = re.sub(" +", "\t", text)
    head = _records(text[:_SNIFFED], delimiter)
    check_width(name, width := max(map(len, head), default=1) or 1)
    grid = _read(name, text, delimiter, width)
    header = find_header(head)
    if header is not None:
        _check_overflow(name, grid, header, len(head[header]), delimiter)
    if '"' in text and len(grid) < text.count("\n"):
        _check_swallowed_rows(name, grid, delimiter)
    return grid, delimiter


def _records(text: str, delimiter: str) -> list[list[str]]:
    csv.field_size_limit(2**31 - 1)
    return list(islice(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 200))


def _bare_list(text: str, decimal: str | None) -> list[str] | None:
    """Numbers typed along a line, or along lines of uneven length."""
    head = text[:_SNIFFED]
    if re.search(r"[^\d\s.,;<>+eE-]", head):
        return None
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
            aligned = len(widths) == 1 and not widths[1] and (header is None or widths[len(records[header])])
            if delimiter == " " and not (numeric and aligned):
                continue
            if delimiter == "," and header is None and numeric and (widths[1] or decimal == "comma"):
                continue
        headed = header is not None and (delimiter == _UNSPLIT or len(records[header]) > 1)
        if delimiter == _UNSPLIT and header is not None:
            # A header that holds a delimiter belongs to a table with a fault, not to one column.
            headed = not re.search(r"[\t;|]", records[header][0]) or not ranked
        ranked.append((headed, delimiter))
    return max(ranked, key=lambda entry: entry[0])[1]


def _read(name: str, text: str, delimiter: str, width: int) -> Cells:
    if not text.strip():
        return np.empty((0, 1), object)
    if text.count("\n") * width > MOST_CELLS:
        raise InputError(f"{name} has over {MOST_CELLS:,} cells, which is the limit. Export fewer columns.")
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
    return frame.to_numpy(object)[1:]


def _check_overflow(name: str, grid: Cells, header: int, width: int, delimiter: str) -> None:
    """A row with more cells than the header has had a value cut in two, and its columns shifted."""
    rows = [
        row
        for row in header + 1 + np.flatnonzero((grid[header + 1 :, width:] != "").any(1))
        if any(map(str.strip, grid[row, width:])) and any(map(looks_like_value, grid[row]))
        and not grid[row, 0].startswith(("#", "*"))
    ]  # fmt: skip
    raise_together(
        f"{name} has rows with more cells than the {width} of its header, so their columns cannot be trusted. "
        f"Put quotation marks round values that hold {delimiter!r}, or name the extra column:",
        [f"row {row + 1}: {delimiter.join(grid[row]).rstrip(delimiter)[:70]}" for row in rows],
        most=10,
    )


def _check_swallowed_rows(name: str, grid: Cells, delimiter: str) -> None:
    """Two stray quotation marks turn the rows between them into one cell."""
    if grid.shape[1] == 1:
        suspects = [row for row, cell in enumerate(grid[:, 0]) if "\n" in cell and looks_like_value(cell)]
    else:
        least = int((grid[:200] != "").sum(1).max()) - 1
        suspects = [
            row
            for column in grid.T
            for row, cell in enumerate(column)
            if "\n" in cell and cell.count(delimiter) >= max(least, 1) * cell.count("\n")
            and all(delimiter in line or not line for line in cell.split("\n")[1:-1])
            and any(map(_PLAIN_NUMBER.fullmatch, re.split(f"[\n{re.escape(delimiter)}]", cell)))
        ]  # fmt: skip
    raise_together(
        f'In {name}, a stray quotation mark (") has joined several rows into one cell. Remove it:',
        [f"row {row + 1}" for row in sorted(suspects)],
    )
