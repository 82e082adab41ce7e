"""Cells held by column as Arrow text, so that a million rows need no Python string each."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from maintlib.intake.tables.cells import MISSING, Cells, tidy
from maintlib.stats.estimate import Floats

# An Arrow array of text, with no nulls.
Column = Any
TEXT = pa.large_string()
_FEW = 2000
_FIRST_BYTES = np.array([256**count - 1 for count in range(9)], np.uint64)


def column_of(cells: Any) -> Column:
    """From strings, or from Arrow text in any number of pieces."""
    if isinstance(cells, pa.ChunkedArray | pa.Array):
        cells = cells.cast(TEXT)
        cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
        return cells.fill_null("") if cells.null_count else cells
    try:
        return pa.array(cells, TEXT)
    except UnicodeEncodeError:
        return pa.array([cell.encode(errors="replace") for cell in cells], TEXT)


def as_array(values: Any) -> Floats:
    return values.to_numpy(zero_copy_only=False)


def raw_bytes(column: Column) -> tuple[Floats, Floats]:
    """The UTF-8 of the cells, and where each starts, with the end of the last."""
    _, offsets, data = column.buffers()
    if not len(column):
        return np.zeros(0, np.uint8), np.zeros(1, np.int64)
    starts = np.frombuffer(offsets, np.int64)[column.offset : column.offset + len(column) + 1]
    return np.frombuffer(data or b"", np.uint8), starts


def initials(column: Column) -> Floats:
    """The first byte of each cell, or 0 if it is empty."""
    data, starts = raw_bytes(column)
    if not data.size:
        return np.zeros(len(column), np.uint8)
    return data.take(starts[:-1], mode="clip") * (starts[1:] > starts[:-1])


def holding(column: Column, character: str) -> Floats:
    """The numbers of the rows whose cell holds this ASCII character."""
    data, starts = raw_bytes(column)
    places = starts[0] + np.flatnonzero(data[starts[0] : starts[-1]] == ord(character))
    return np.unique(starts.searchsorted(places, "right") - 1)


def matches(column: Column, pattern: re.Pattern[str], among: Floats) -> Floats:
    """Which of the cells in the mask `among` start with the pattern."""
    found, rows = np.zeros(len(column), bool), np.flatnonzero(among)
    cells = column.take(rows)
    if len(rows) > _FEW:
        # Arrow's engine is far quicker, but its classes of characters know only ASCII.
        likely = pc.match_substring_regex(cells, f"^(?:{pattern.pattern})", ignore_case=True)
        likely = pc.or_(likely, pc.invert(pc.string_is_ascii(cells)))
        rows, cells = rows[as_array(likely)], cells.filter(likely)
    coded = cells.dictionary_encode()
    fits = np.array([pattern.match(cell) is not None for cell in coded.dictionary.to_pylist()], bool)
    found[rows] = fits[as_array(coded.indices)]
    return found


class Grid:
    """Indexed like a two-dimensional NumPy array. A choice of rows is a Grid; anything else is built as strings."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = list(columns)
        self._filled: dict[int, Floats] = {}
        self._initials: dict[int, Floats] = {}
        self._distinct: dict[int, tuple[Floats, Cells]] = {}

    @classmethod
    def of(cls, cells: Cells) -> "Grid":
        return cls([column_of(column) for column in cells.T])

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[str]]) -> "Grid":
        """Short rows are filled out with blanks."""
        width = max(map(len, rows), default=0)
        return cls([column_of([row[i] if i < len(row) else "" for row in rows]) for i in range(width)])

    @classmethod
    def stacked(cls, grids: Sequence["Grid"]) -> "Grid":
        return cls([pa.concat_arrays(pieces) for pieces in zip(*(grid.columns for grid in grids))])

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    @property
    def shape(self) -> tuple[int, int]:
        return len(self), len(self.columns)

    def __getitem__(self, chosen: Any) -> Any:
        rows, columns = chosen if isinstance(chosen, tuple) else (chosen, slice(None))
        if isinstance(columns, int | np.integer):
            column = self.columns[columns]
            return column[rows].as_py() if isinstance(rows, int | np.integer) else as_array(_taken(column, rows))
        some = self.columns[columns] if isinstance(columns, slice) else [self.columns[i] for i in columns]
        if isinstance(rows, int | np.integer):
            return np.array([column[rows].as_py() for column in some], object)
        if not isinstance(rows, slice) and (rows := np.asarray(rows)).dtype == bool:
            rows = as_run(rows)
        return Grid([_taken(column, rows) for column in some])

    def __iter__(self) -> Iterator[Cells]:
        for start in range(0, len(self), 10_000):
            yield from self[start : start + 10_000].strings()

    def strings(self) -> Cells:
        cells = np.empty(self.shape, object)
        for place, column in enumerate(self.columns):
            cells[:, place] = as_array(column)
        return cells

    def initials(self, column: int) -> Floats:
        if column not in self._initials:
            self._initials[column] = initials(self.columns[column])
        return self._initials[column]

    def filled(self, column: int) -> Floats:
        """Which cells hold more than white space."""
        if column not in self._filled:
            first = self.initials(column)
            filled = first > 0
            doubtful = np.flatnonzero(filled & ((first <= 32) | (first >= 0xC2)))
            filled[doubtful] = ~as_array(pc.utf8_is_space(self.columns[column].take(doubtful)))
            self._filled[column] = filled
        return self._filled[column]

    def counts(self) -> Floats:
        """How many cells of each row are filled."""
        counts = np.zeros(len(self), np.int16)
        for column in range(len(self.columns)):
            counts += self.filled(column)
        return counts

    def among(self, column: int, texts: Sequence[str]) -> Floats:
        """The numbers of the rows whose cell is one of these texts."""
        wanted = column_of([text for text in texts if text])
        possible = np.zeros(256, bool)
        possible[initials(wanted)] = True
        first = self.initials(column)
        rows = np.flatnonzero(first == possible.argmax() if possible.sum() == 1 else possible.take(first))
        cells = self.columns[column] if len(rows) == len(self) else self.columns[column].take(rows)
        return rows[as_array(pc.is_in(cells, wanted))]

    def distinct(self, column: int) -> tuple[Floats, Cells]:
        if column not in self._distinct:
            coded = self.columns[column].dictionary_encode()
            self._distinct[column] = as_array(coded.indices).astype(np.int64), as_array(coded.dictionary)
        return self._distinct[column]


def as_run(mask: Floats) -> Any:
    """A slice if the chosen rows are adjacent, since a slice copies nothing; else their numbers."""
    count = int(np.count_nonzero(mask))
    first = int(mask.argmax()) if count else 0
    return slice(first, first + count) if mask[first : first + count].all() else np.flatnonzero(mask)


def _taken(column: Column, rows: Any) -> Column:
    if isinstance(rows, slice):
        return column[rows]
    rows = np.asarray(rows)
    if rows.dtype == bool:
        return column.filter(rows)
    return column.take(np.where(rows < 0, rows + len(column), rows).astype(np.int64))


def exact_codes(column: Column) -> Floats:
    """From 0 in order of first appearance; equal for equal cells."""
    rows = _possible_repeats(column) if len(column) > _FEW else None
    if rows is None:
        return _hashed(column)
    codes, is_new = _hashed(column.take(rows)), np.ones(len(column), bool)
    firsts = rows[np.unique(codes, return_index=True)[1]]
    is_new[rows] = rows == firsts[codes]
    numbers = np.cumsum(is_new) - 1
    numbers[rows] = numbers[firsts[codes]]
    return numbers


def _hashed(column: Column) -> Floats:
    return as_array(column.dictionary_encode().indices).astype(np.int64)


def _possible_repeats(column: Column) -> Floats | None:
    """The rows whose first and last eight bytes recur, or None if they are many.

    Order numbers and timestamps seldom repeat, and sorting these prints is far quicker than hashing the cells.
    """
    if len(column[:_FEW].unique()) < 0.98 * _FEW:
        return None
    data, starts = raw_bytes(column)
    padded = np.append(data[: starts[-1]], np.zeros(8, np.uint8))
    words, lengths = np.ndarray(len(padded) - 7, "<u8", padded, strides=1), np.diff(starts)
    prints = words[starts[:-1]] & _FIRST_BYTES[np.minimum(lengths, 8)]
    if lengths.max() > 8:
        prints = prints * np.uint64(0x9E3779B97F4A7C15) + words[np.maximum(starts[1:] - 8, 0)] * (lengths > 8)
    ordered = np.sort(prints)
    recurring = ordered[1:][ordered[1:] == ordered[:-1]]
    if len(recurring) > len(column) / 10:
        return None
    return np.flatnonzero(pd.Series(prints).isin(recurring)) if recurring.size else np.zeros(0, int)


def identities(column: Column) -> Floats:
    """Like `exact_codes`, but whatever the case or padding, and -1 for a blank or missing cell."""
    data, starts = raw_bytes(column)
    data = data[starts[0] : starts[-1]]
    if ((data <= ord("'")) | (data > 126)).any():
        untidy = pc.match_substring_regex(column, r"""[^ -~]|^[ '=]| $|  """)
        tidied = column_of([tidy(cell).casefold() for cell in column.filter(untidy).to_pylist()])
        column = pc.replace_with_mask(column, untidy, tidied)
    column = pc.ascii_lower(column)
    absent = as_array(pc.is_in(column, column_of(sorted(MISSING))))
    if not absent.any():
        return exact_codes(column)
    codes = np.full(len(column), -1)
    codes[~absent] = exact_codes(column.filter(~absent))
    return codes
