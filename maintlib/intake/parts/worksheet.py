"""A table with known columns, read so that every fault is gathered before any is reported."""

import re

import numpy as np

from maintlib.errors import InputError
from maintlib.intake.tables.cells import key, words
from maintlib.intake.tables.table import Table
from maintlib.intake.values.durations import read_durations
from maintlib.intake.values.numbers import read_numbers
from maintlib.prediction.system import Labels
from maintlib.settings.shared import FileSettings
from maintlib.stats.estimate import Floats
from maintlib.units import UNIT_WORDS


class Worksheet:
    def __init__(self, table: Table, fields: dict[str, str], settings: FileSettings) -> None:
        """`fields` gives a pattern for each field's header, less its unit."""
        self.table, self.settings = table, settings
        self.faults: list[str] = []
        self.columns: dict[str, int] = {}
        self.unused: list[str] = []
        self._faulty: dict[str, Floats] = {}
        for column, name in enumerate(table.names):
            bare = re.sub(r"[(\[].*?[)\]]", "", name)
            stems = [key(bare), key(bare).removesuffix((words(bare) or [""])[-1])]
            stems = stems[: 2 if (words(bare) or [""])[-1] in UNIT_WORDS else 1]
            field = next((f for stem in stems for f, form in fields.items() if re.fullmatch(form, stem)), None)
            if field in self.columns:
                self.column_fault(field, f"and '{name}' are the same thing. Keep one")
            elif field is None:
                self.unused.append(name)
            elif any(map(str.strip, table.cells[:, column])):
                self.columns[field] = column

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def __len__(self) -> int:
        return len(self.table)

    def heading(self, field: str) -> str:
        column = self.columns[field]
        return f"{self.table.names[column]} {self.table.units[column]}".lower()

    def lacks(self, what: str) -> None:
        found = ", ".join(f"'{name}'" for name in self.table.names[:30])
        self.faults.append(f"{self.table.label} needs {what}, with values. Its columns are {found}.")

    def column_fault(self, field: str, message: str) -> None:
        self.faults.append(f"{self.table.label}, column '{self.table.names[self.columns[field]]}' {message}.")
        self._faulty[field] = np.ones(len(self), bool)

    def fault(self, field: str, rows: Floats, message: str) -> None:
        """Record a fault, unless the cell already has one."""
        rows = rows & ~self._faulty.get(field, np.zeros(len(self), bool))
        if rows.any():
            where = f"{self.table.label}, {self.table.places[rows].described(20)}"
            self.faults.append(f"{where}, column '{self.table.names[self.columns[field]]}': {message}.")
            self._faulty[field] = rows | self._faulty.get(field, False)

    def faulty(self, *fields: str) -> Floats:
        return np.any([np.zeros(len(self), bool)] + [self._faulty[f] for f in fields if f in self._faulty], axis=0)

    def labels(self, field: str) -> Labels | None:
        if field not in self:
            return None
        codes, names = self.table.labels(self.columns[field])
        return Labels(codes, tuple(names))

    def numbers(self, field: str) -> Floats:
        """NaN where the cell is blank or at fault."""
        if field not in self:
            return np.full(len(self), np.nan)
        values, unreadable = read_numbers(self.table, self.columns[field], self.settings.decimal)
        self.fault(field, unreadable, "this is not a number. Correct it")
        self.fault(field, values < 0, "the value is negative. Correct it")
        return np.where(values >= 0, values, np.nan)

    def hours(self, field: str) -> Floats:
        """NaN where the cell is blank or at fault."""
        if field not in self:
            return np.full(len(self), np.nan)
        try:
            times = read_durations(self.table, self.columns[field], self.settings, own_unit_wins=True, months=True).to(
                "h"
            )
        except InputError as error:
            if "has no unit" not in str(error):
                raise
            self.column_fault(field, "has no unit. Add (min) or (h) to its header, or give --unit")
            return np.full(len(self), np.nan)
        self.fault(field, times.unreadable | (times.lower < times.upper), "this is not a single time. Correct it")
        self.fault(field, times.lower < 0, "the time is negative. Correct it")
        return np.where(self.faulty(field), np.nan, times.lower)
