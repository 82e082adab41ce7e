"""One table of text cells, from any mix of files and sheets, that remembers its source rows."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from maintlib.errors import InputError, nearest
from maintlib.intake.tables.cells import UNCALCULATED, Cells, bare_key, key, tidy, unit_in
from maintlib.intake.tables.files import Origin
from maintlib.intake.tables.grid import Column, Grid, exact_codes, identities
from maintlib.stats.estimate import Floats
from maintlib.units import UNIT_WORDS

# The first columns of an extract, which say where each of its rows came from.
EXTRACT_COLUMNS = ["maintlib source", "maintlib row"]


@dataclass(frozen=True, eq=False)
class Places:
    """The file or sheet, and the row as a spreadsheet numbers it, of each record."""

    labels: tuple[str, ...]
    parts: Floats
    rows: Floats

    def __getitem__(self, chosen: Any) -> "Places":
        return Places(self.labels, self.parts[chosen], self.rows[chosen])

    def __len__(self) -> int:
        return len(self.rows)

    def name(self, index: int | np.integer) -> str:
        row = str(self.rows[index])
        return f"{self.labels[self.parts[index]]}: {row}" if len(self.labels) > 1 else row

    def listed(self, most: int = 10) -> str:
        """Such as `3, 7–9, 12 and 40 more`."""
        starts = np.flatnonzero((np.diff(self.rows, prepend=-9) != 1) | (np.diff(self.parts, prepend=-1) != 0))
        ends = np.append(starts[1:], len(self))[:most]
        pieces = []
        for start, end in zip(starts, ends):
            first = self.name(start) if not start or self.parts[start] != self.parts[start - 1] else self.rows[start]
            pieces.append(f"{first}–{self.rows[end - 1]}" if end - start > 1 else str(first))
        rest = len(self) - ends[-1] if len(self) else 0
        return ", ".join(pieces) + (f" and {rest:,} more" if rest else "")

    def described(self, most: int = 10) -> str:
        return f"{'row' if len(self) == 1 else 'rows'} {self.listed(most)}"


@dataclass(frozen=True, eq=False)
class Table:
    names: list[str]
    units: list[str]  # the units row, or blanks
    cells: Grid
    places: Places
    possible_totals: Floats
    origins: tuple[Origin, ...]
    delimiter: str  # empty unless the source was delimited text
    notes: tuple[str, ...] = ()
    is_extract: bool = False
    cautions: tuple[str, ...] = ()
    corrected: tuple[str, ...] = ()  # why release 0.1.0 would have read it otherwise

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def label(self) -> str:
        return ", ".join(self.places.labels)

    def subset(self, chosen: Any) -> "Table":
        return replace(
            self, cells=self.cells[chosen], places=self.places[chosen], possible_totals=self.possible_totals[chosen]
        )

    def matching(self, name: str) -> list[int]:
        """The columns that a name fits: exactly, else loosely, else without their unit or their parent field."""
        for same in (
            lambda known: known == name,
            lambda known: key(known) == key(name),
            lambda known: bare_key(known) == key(name),
            lambda known: bool(re.fullmatch(r"\w+(\.\w+)+", known)) and key(known.rpartition(".")[2]) == key(name),
        ):
            if found := [place for place, known in enumerate(self.names) if same(known)]:
                return found
        return []

    def find(self, name: str, option: str) -> int:
        found = self.matching(name)
        if len(found) > 1:
            both = " and ".join(f"'{self.names[place]}' (column {place + 1})" for place in found)
            raise InputError(f"In {self.label}, {option} '{name}' fits {both}. Rename one, or give its exact name.")
        if not found:
            shown = ", ".join(f"'{known}'" for known in self.names[:60])
            raise InputError(
                f"{self.label} has no column '{name}' for {option}.{nearest(name, self.names)} Its columns are {shown}."
            )
        self.check_calculated(found[0])
        return found[0]

    def check_calculated(self, column: int) -> None:
        rows = self.cells.among(column, [UNCALCULATED])
        if len(rows) > self.filled(column).sum() / 2:
            raise InputError(
                f"In {self.label}, the formulas of column '{self.names[column]}' were never calculated, so "
                f"{self.places[rows].described(3)} hold no values. Open the workbook in Excel or LibreOffice, "
                "let it recalculate, and save it again."
            )

    def column(self, column: int) -> Column:
        return self.cells.columns[column]

    def filled(self, column: int) -> Floats:
        """Which cells are not blank."""
        return self.cells.filled(column).copy()

    def distinct(self, column: int) -> tuple[Floats, Cells]:
        """A code for each row, and the distinct cells as they stand."""
        return self.cells.distinct(column)

    def identities(self, column: int) -> Floats:
        """A code for each row, shared by cells that differ at most in case or padding; -1 where there is none."""
        return identities(self.column(column))

    def labels(self, column: int, any_case: bool = True) -> tuple[Floats, list[str]]:
        """A code for each row and the distinct labels, each in its commonest spelling."""
        codes, distinct = self.distinct(column)
        tidied = [tidy(cell) for cell in distinct]
        merged, _ = pd.factorize(np.array([label.casefold() if any_case else label for label in tidied], object))
        spellings: dict[int, str] = {}
        for _, label, code in sorted(zip(-np.bincount(codes, minlength=len(tidied)), tidied, merged)):
            spellings.setdefault(code, label)
        return merged[codes], [spellings[code] for code in range(len(spellings))]

    def stated_unit(self, column: int) -> str | None:
        name, below = self.names[column], self.units[column]
        in_header, in_row = unit_in(name), UNIT_WORDS.get(below.lower().strip("()[] .")) or unit_in(below)
        if in_header and in_row and in_header != in_row:
            raise InputError(
                f"In {self.label}, the header '{name}' says {in_header} but the units row says '{below}'. "
                "Correct one of them."
            )
        return in_header or in_row

    def duplicates(self) -> Floats:
        """The rows that repeat an earlier row in every column."""
        suspects, identity = np.arange(len(self)), np.zeros(len(self), np.int64)
        # The most varied column rules out the most rows.
        for column in sorted(self.cells.columns, key=lambda column: -len(column[:1000].unique())):
            codes = exact_codes(column if len(suspects) == len(self) else column.take(suspects))
            identity = pd.factorize(identity * len(self) + codes)[0] if identity.any() else codes
            shared = np.bincount(identity)[identity] > 1
            suspects, identity = suspects[shared], identity[shared]
        return suspects[pd.Index(identity).duplicated()]

    def extract(self) -> bytes:
        """These rows as a CSV file that reads back with the same source rows."""
        out = io.StringIO()
        writer = csv.writer(out, lineterminator="\n")
        writer.writerows([[*EXTRACT_COLUMNS, *self.names], ["", "", *self.units]])
        for part, row, cells in zip(self.places.parts, self.places.rows, self.cells):
            writer.writerow([self.places.labels[part], row, *cells])
        return out.getvalue().encode()


def pooled(tables: Sequence[Table]) -> Table:
    first = tables[0]
    if len(tables) == 1:
        return first
    keys, blocks = [key(name) for name in first.names], []
    for table in tables:
        own = [key(name) for name in table.names]
        if sorted(own) != sorted(keys):
            odd = [name for name in table.names + first.names if (key(name) in own) != (key(name) in keys)]
            raise InputError(
                f"{table.label} cannot be pooled with {first.label}: only one of them has "
                f"{', '.join(map(repr, odd))}. Give them the same columns."
            )
        order = list(range(len(keys))) if own == keys else [own.index(name) for name in keys]
        if [table.stated_unit(i) for i in order] != [first.stated_unit(i) for i in range(len(keys))]:
            raise InputError(f"{table.label} and {first.label} have different units rows. Convert one of them.")
        blocks.append(table.cells[:, order])
    offsets = np.cumsum([0, *(len(table.places.labels) for table in tables)])
    places = Places(
        tuple(label for table in tables for label in table.places.labels),
        np.concatenate([table.places.parts + offset for table, offset in zip(tables, offsets)]),
        np.concatenate([table.places.rows for table in tables]),
    )
    return replace(
        first,
        cells=Grid.stacked(blocks),
        places=places,
        possible_totals=np.concatenate([table.possible_totals for table in tables]),
        origins=tuple(dict.fromkeys(origin for table in tables for origin in table.origins)),
        delimiter=max(table.delimiter for table in tables),
        notes=tuple(note for table in tables for note in table.notes),
        cautions=tuple(caution for table in tables for caution in table.cautions),
        corrected=tuple(dict.fromkeys(reason for table in tables for reason in table.corrected)),
    )
