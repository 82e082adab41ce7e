"""A table with known columns, read so that every fault is gathered before any is reported."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from maintlib.choices import Choice, choices_in
from maintlib.errors import InputError
from maintlib.intake.parts.columns import Fields, Named, choices_for, match_columns
from maintlib.intake.parts.library import Library, Working
from maintlib.intake.tables.cells import looks_like_value, tidy
from maintlib.intake.tables.table import Table
from maintlib.intake.values.durations import read_durations
from maintlib.intake.values.numbers import read_numbers
from maintlib.prediction.system import NOT_STATED, Labels
from maintlib.settings.shared import FileSettings
from maintlib.stats.estimate import Floats

MOST_QUOTED = 20
_FORMULA_ERROR = re.compile(r"#(?!n/a).+", re.I)
_UNKNOWN = re.compile(r"\?+|#n/a|nan|tb[cd]|unk(nown)?|missing|not (recorded|available)", re.I)


class Worksheet:
    def __init__(
        self, table: Table, fields: Fields, settings: FileSettings, named: list[Named], library: Library | None = None
    ) -> None:
        self.matches = match_columns(table, fields, named)
        self.columns = self.matches.columns
        given = {self.columns[name]: one.unit for name, one in self.matches.named.items() if name in self.columns}
        self.table = replace(table, units=[given.get(i) or unit for i, unit in enumerate(table.units)])
        self.fields, self.settings, self.library = fields, settings, library
        self.wants_library = False
        self.faults: list[str] = []
        self.choices: list[Choice] = []  # those that would mend the first fault that has any
        self.notes, self.warnings = list(table.notes), list(table.cautions)
        # For each field whose times were added up from steps: the distinct sums, and each row's index or -1.
        self.workings: dict[str, tuple[list[Working], Floats]] = {}
        self._faulty: dict[str, Floats] = {}
        for field, column in self.matches.twins:
            self.column_fault(field, f"and '{table.names[column]}' are the same thing. Keep one")
            self.choices = self.choices or choices_for(table, field, [self.columns[field], column])

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def __len__(self) -> int:
        return len(self.table)

    def header(self, field: str) -> str:
        return self.table.names[self.columns[field]]

    def heading(self, field: str) -> str:
        """The header with its unit, in lower case."""
        return f"{self.header(field)} {self.table.units[self.columns[field]]}".lower()

    def lacks(self, what: str, field: str | None = None) -> None:
        """With `field`, the unused columns of the right sort are offered for it."""
        found = ", ".join(f"'{name}'" for name in self.table.names[:30])
        self.faults.append(f"{self.table.label} needs {what}, with values. Its columns are {found}.")
        if field and not self.choices:
            self.choices = self._offered(field)

    def _offered(self, field: str) -> list[Choice]:
        table = self.table
        heads = {i: [cell for cell in table.cells[:200, i] if cell.strip()] for i in self.matches.unused}
        numeric = [i for i, head in heads.items() if sum(map(looks_like_value, head)) > len(head) / 2]
        if field in ("item", "task", "step"):
            return choices_for(table, field, sorted(heads, key=lambda i: (i in numeric, -len(set(heads[i])))))
        timed = [i for i in numeric if table.stated_unit(i)]
        untimed = [i for i in numeric if i not in timed]
        if field == "rate":
            return choices_for(table, "rate", untimed) + choices_for(table, "mtbf", timed)
        return choices_for(table, field, timed + untimed)

    def column_fault(self, field: str, message: str) -> None:
        self.faults.append(f"{self.table.label}, column '{self.header(field)}' {message}.")
        self._faulty[field] = np.ones(len(self), bool)

    def fault(self, field: str, rows: Floats, message: str) -> None:
        """Record a fault, unless the cell already has one."""
        rows = rows & ~self._faulty.get(field, np.zeros(len(self), bool))
        if rows.any():
            where = f"{self.table.label}, {self.table.places[rows].described(20)}"
            self.faults.append(f"{where}, column '{self.header(field)}': {message}.")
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
        self._check_blanks(field, np.isnan(values))
        self.fault(field, values < 0, "the value is negative. Correct it")
        return np.where(values >= 0, values, np.nan)

    def _check_blanks(self, field: str, valueless: Floats) -> None:
        """A blank has a meaning, such as a quantity of one. A cell that says its value is unknown has none."""
        if not (worded := valueless & self.table.filled(self.columns[field])).any():
            return
        codes, cells = self.table.distinct(self.columns[field])
        broken, unknown = (
            worded & np.array([bool(form.fullmatch(cell.strip())) for cell in cells])[codes]
            for form in (_FORMULA_ERROR, _UNKNOWN)
        )
        self.fault(field, broken, "the cell holds a formula's error. Correct it")
        if unknown.any():
            self.warnings.append(
                f"In {self.table.label}, column ‘{self.header(field)}’ says that the value is not known in "
                f"{self.table.places[unknown].described(6)}. It was read as a blank, so enter an estimate."
            )

    def crew(self, rows: Floats) -> Floats | None:
        if "crew" not in self:
            return None
        crew = self.numbers("crew")
        self.fault("crew", rows & ~(crew > 0), "the crew is missing or zero. Give the number of people")
        return crew

    def hours(self, field: str, from_steps: bool = False) -> Floats:
        """NaN where the cell is blank or at fault. With `from_steps`, a cell may add up steps of the library."""
        if field not in self:
            return np.full(len(self), np.nan)
        column = self.columns[field]
        try:
            times = read_durations(self.table, column, self.settings, own_unit_wins=True, months=True).to("h")
        except InputError as error:
            if "has no unit" not in str(error):
                raise
            self.column_fault(field, "has no unit. Add (min) or (h) to its header, or give --unit")
            self.choices = self.choices or choices_in(str(error))[1]
            return np.full(len(self), np.nan)
        hours, unread = times.lower, times.unreadable | (times.lower < times.upper)
        if from_steps and times.unreadable.any():
            summed = self._from_steps(field, times.unreadable)
            hours, unread = np.where(np.isnan(summed), hours, summed), unread & np.isnan(summed)
        self.fault(field, unread, "this is not a single time. Correct it")
        self._check_blanks(field, np.isnan(hours))
        self.fault(field, hours < 0, "the time is negative. Correct it")
        return np.where(self.faulty(field), np.nan, hours)

    def _from_steps(self, field: str, rows: Floats) -> Floats:
        column, codes = self.columns[field], np.full(len(self), -1)
        codes[rows], cells = pd.factorize(self.table.cells[:, column][rows])
        if self.library is None:
            self.wants_library = True
            sums = np.array([bool(re.search(r"\d ?[x×*] ?[^\W\d]|[^\W\d] ?\+", cell)) for cell in cells] + [False])
            self.fault(field, sums[codes], "this reads as a sum of steps. Give their times with --tasks FILE")
            return np.full(len(self), np.nan)
        unit, workings, quoted = self.table.stated_unit(column) or self.settings.unit, [], 0
        for code, cell in enumerate(cells):
            try:
                workings.append(self.library.working(tidy(cell), unit))
            except ValueError as error:
                self.fault(field, codes == code, str(error))
                workings.append(Working(()))
                if (quoted := quoted + 1) == MOST_QUOTED:
                    self.fault(field, codes > code, "these were not checked. Mend the others first")
                    return np.full(len(self), np.nan)
        self.workings[field] = workings, codes
        return np.array([*(working.hours for working in workings), np.nan])[codes]


def each(labels: Labels, flags: list[bool]) -> Floats:
    """A flag for each row, from one for each name."""
    return np.array(flags, bool)[labels.codes]


def kept(labels: Labels | None, rows: Floats) -> Labels | None:
    if labels is None:
        return None
    used, codes = np.unique(labels.codes[rows], return_inverse=True)
    return Labels(codes, tuple(labels.names[i] or NOT_STATED for i in used))
