"""One sheet's cells, and what a spreadsheet shows beyond their values: merges, errors and hidden rows."""

import datetime as dt
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from maintlib.errors import InputError
from maintlib.intake.tables.cells import COPIED, ERRORS, UNCALCULATED, Cells, as_text, looks_like_value
from maintlib.intake.tables.corrected import Corrected
from maintlib.intake.tables.files import MOST_CELLS, MOST_COLUMNS
from maintlib.intake.tables.grid import Grid
from maintlib.stats.estimate import Floats

# Any sheet may span this many cells; a larger one should be fairly full.
_ROOMY = 500_000
_MOST_EMPTY_CELLS = 20_000_000
_MOST_STRAYS = 50
_MAC_EPOCH = dt.datetime(1904, 1, 1)


@dataclass(frozen=True, eq=False)
class Sheet:
    grid: Grid
    is_records: bool = False  # its first row holds the names, and every other is a record
    hidden: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    corrected: tuple[str, ...] = ()
    delimiter: str = ""  # of delimited text


@dataclass
class Draft:
    """Gathers what a reader finds. Rows and columns count from 0."""

    label: str
    merges: list[tuple[int, int, int]] = field(default_factory=list)  # top, column, bottom
    hidden: list[int] = field(default_factory=list)
    faults: list[tuple[int, int, str]] = field(default_factory=list)  # errors, and formulas with no result
    cautions: list[str] = field(default_factory=list)
    corrected: dict[str, None] = field(default_factory=dict)
    _rows: list[int] = field(default_factory=list)
    _columns: list[int] = field(default_factory=list)
    _texts: list[str] = field(default_factory=list)

    def text(self, value: Any) -> str:
        if isinstance(value, dt.date) and value.year == 1904:
            # Where dates count from 1904, a time of over a day is stored as a date in that year.
            self.corrected[Corrected.DAYS_OF_1904] = None
            moment = value if isinstance(value, dt.datetime) else dt.datetime.combine(value, dt.time())
            return as_text(moment - _MAC_EPOCH)
        return as_text(value)

    def put(self, row: int, column: int, value: Any) -> None:
        if text := self.text(value):
            self._rows.append(row)
            self._columns.append(column)
            self._texts.append(text)

    def strays(self, rows: Floats, columns: Floats) -> Floats:
        """Which filled cells lie so far out that the sheet could not be laid out with them."""
        far = np.zeros(len(rows), bool)
        if len(rows) and is_sprawling(int(rows.max()), int(columns.max()), len(rows)):
            _, row_of, widths = np.unique(rows, return_inverse=True, return_counts=True)
            is_lonely = widths[row_of] <= max(1, np.median(widths) / 2)
            far = _beyond_gap(rows, 1000) & is_lonely | _beyond_gap(columns, 100)
            far &= far.sum() <= min(_MOST_STRAYS, max(2, len(rows) / 4))
        if far.any():
            shown = ", ".join(map(cell_name, rows[far][:5], columns[far][:5]))
            self.cautions.append(f"In {self.label}, stray cells far from the table were not read: {shown}.")
            self.corrected[Corrected.STRAY_CELLS] = None
        self._check_span(rows[~far], columns[~far])
        return far

    def _check_span(self, rows: Floats, columns: Floats) -> None:
        if not len(rows):
            return
        height, width = int(rows.max()) + 1, int(columns.max()) + 1
        most = min(MOST_CELLS, _MOST_EMPTY_CELLS + 20 * len(rows))
        if width > MOST_COLUMNS or height * width > most:
            ends = dict.fromkeys(cell_name(rows[i], columns[i]) for i in (rows.argmax(), columns.argmax()))
            raise InputError(
                f"{self.label} reaches as far as cell {' and cell '.join(ends)}, which is past the limit of "
                f"{MOST_COLUMNS:,} columns or {most // 10**6} million cells. Delete stray cells, or export less."
            )

    def finished(self, cells: Cells = None) -> Sheet:
        """From `cells`, or else from those that were put."""
        if cells is None:
            rows, columns = np.array(self._rows, int), np.array(self._columns, int)
            kept = ~self.strays(rows, columns)
            cells = np.full((rows[kept].max(initial=-1) + 1, columns[kept].max(initial=-1) + 1), "", object)
            cells[rows[kept], columns[kept]] = np.array(self._texts, object)[kept]
        self._mark_faults(cells)
        self._fill_merges(cells)
        return Sheet(
            Grid.of(cells), hidden=tuple(self.hidden), cautions=tuple(self.cautions), corrected=tuple(self.corrected)
        )

    def _mark_faults(self, cells: Cells) -> None:
        faults = [fault for fault in self.faults if fault[0] < len(cells) and fault[1] < cells.shape[1]]
        for row, column, _ in faults:
            cells[row, column] = ""
        # Formulas are often filled down past the last record, and those rows stay empty.
        in_use = (cells != "").any(1) if faults else ()
        for row, column, text in faults:
            if in_use[row]:
                cells[row, column] = text if text == UNCALCULATED or text.lower() in ERRORS else "#VALUE!"

    def _fill_merges(self, cells: Cells) -> None:
        in_use = (cells != "").any(1) if self.merges else ()
        for top, column, bottom in self.merges:
            if top >= min(bottom, len(cells)) or column >= cells.shape[1] or not (text := cells[top, column]):
                continue
            below = np.arange(top + 1, min(bottom + 1, len(cells)))
            if re.match(r"[^\W\d]", text):
                cells[below, column] = text
            elif (below := below[in_use[below]]).size:
                cells[below, column] = COPIED + text if looks_like_value(text) else text
                self.corrected[Corrected.MERGED_CELLS] = None


def is_sprawling(last_row: int, last_column: int, filled: int) -> bool:
    span = (last_row + 1) * (last_column + 1)
    return last_column >= MOST_COLUMNS or span > min(max(_ROOMY, 20 * filled), MOST_CELLS)


def _beyond_gap(places: Floats, gap: int) -> Floats:
    used = np.unique(places)
    edges = used[:-1][(np.diff(used) > gap) & (used[:-1] >= np.quantile(places, 0.5, method="lower"))]
    return places > (edges[0] if edges.size else used[-1])


def cell_name(row: int, column: int) -> str:
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row + 1}"


def damaged(name: str) -> InputError:
    return InputError(
        f"{name} cannot be opened as a workbook: it is damaged, locked by a password or of another kind. "
        "Save it again as xlsx or CSV, without a password."
    )


def check_no_entities(name: str, xml: bytes) -> None:
    """Entities can swell a small file without limit, or draw in another file."""
    if b"<!ENTITY" in xml or b"<\0!\0E\0N\0T\0I\0T\0Y" in xml:
        raise InputError(f"{name} defines XML entities, which are not read. Save the table as xlsx or CSV.")
