"""The quick way through a large delimited file. It gives way to the patient one wherever they could differ."""

import csv
from collections import Counter
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from maintlib.intake.tables.files import MOST_CELLS, MOST_COLUMNS
from maintlib.intake.tables.grid import TEXT, Grid, column_of, initials

_MOST_UNEVEN = 5000


def split_quickly(utf8: bytes, delimiter: str, head: list[list[str]]) -> Grid | None:
    """Nearly all rows must have the same number of cells. Titles, notes and totals are put back among them."""
    width = Counter(map(len, head[-50:])).most_common(1)[0][0]
    quoted = b'"' in utf8
    if width < 2 or not delimiter.isascii() or (len(utf8) > MOST_CELLS and utf8.count(b"\n") * width > MOST_CELLS):
        return None
    if quoted and (f'{delimiter} "'.encode() in utf8 or b'\n "' in utf8 or b'  "' in utf8):
        return None
    uneven: dict[int, list[str]] = {}

    def set_aside(row: Any) -> str:
        uneven[row.number - 1] = next(csv.reader([row.text], delimiter=delimiter, skipinitialspace=True), [])
        return "skip" if len(uneven) <= _MOST_UNEVEN else "error"

    # An unclosed quotation mark would swallow this last row, and so give itself away.
    source = utf8 + b"\n"[: not utf8.endswith((b"\n", b"\r"))] + delimiter.encode() * (width - 1) if quoted else utf8
    names = [str(place) for place in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(source),
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=quoted, ignore_empty_lines=False, invalid_row_handler=set_aside
            ),
            arrow_csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, TEXT)),
        )
    except pa.ArrowInvalid:
        return None
    size = len(table) + len(uneven)
    widest = max([width, *map(len, uneven.values())])
    if widest > MOST_COLUMNS or size * widest > MOST_CELLS:
        return None
    if quoted and (size - 1 in uneven or any(column[-1].as_py() for column in table.columns)):
        return None
    pieces, table = table.columns, None
    columns = [_whole_column(pieces.pop(0) if pieces else None, place, uneven, size) for place in range(widest)]
    pa.default_memory_pool().release_unused()
    return Grid(columns)[: size - quoted]


def _whole_column(even: Any, place: int, uneven: dict[int, list[str]], size: int) -> Any:
    even = pa.chunked_array([pa.repeat(pa.scalar("", TEXT), size - len(uneven))]) if even is None else even
    others = column_of([cells[place] if place < len(cells) else "" for cells in uneven.values()])
    pieces, done = [], 0
    for number, row in enumerate(uneven):
        pieces += [*even[done : row - number].chunks, others[number : number + 1]]
        done = row - number
    column = column_of(pa.chunked_array([*pieces, *even[done:].chunks], TEXT))
    return pc.utf8_ltrim(column, " ") if np.any(initials(column) == ord(" ")) else column
