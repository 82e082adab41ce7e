"""The columns that time a repair, its phases and its count, and what a sample of a column shows."""

import re
from dataclasses import dataclass

import numpy as np

from maintlib.errors import InputError
from maintlib.intake.tables.cells import MISSING, key, tidy, unit_in, words
from maintlib.intake.tables.table import Table
from maintlib.intake.values.durations import DurationParser
from maintlib.intake.values.numbers import NumberReader
from maintlib.settings.log import LogSettings

PHASES = {
    "active": re.compile(r"active|wrench|handson|^repair(time|duration|hours|hrs|h|min|minutes)?$|^ttr"),
    "logistic": re.compile(r"logisti|^ldt|(wait|delay).*(part|spare)|(part|spare).*(wait|delay)"),
    "administrative": re.compile(r"admin|^adt"),
}
_NEVER_WORDS = """
id no nr num number code key ref order wo ticket serial index obs year yr ano jahr month week quarter cost costs
price amount rate usd eur gbp fee kosten count qty quantity frequency freq n crew priority zip phone uptime tbf
mtbf between operating runtime odometer meter mileage age shift line asset machine plant user by
"""
_NEVER = frozenset(_NEVER_WORDS.split())
# These name a thing, and rule a column out only if it does not also name a time.
_SUBJECTS = frozenset(["order", "wo", "ticket", "crew", "shift", "line", "asset", "machine", "plant", "user", "by"])
PLANNED = re.compile(r"estimat|^est(?!ad)|plan|sched|target|due|expect|forecast|budget|modified|updated|previs")
_COUNT = re.compile(r"count|n|freq|frequency|occurrences|repairs|(number|no)of(repairs|observations|jobs)|anzahl")
_SAMPLED = 300


@dataclass(frozen=True)
class Clock:
    """Where the times are: one column of durations, or those of the start and the end."""

    time: int | None = None
    start: tuple[int, ...] = ()
    end: tuple[int, ...] = ()

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(self.start + self.end)) if self.time is None else (self.time,)

    def described(self, table: Table) -> str:
        if self.time is not None:
            return f"column ‘{table.names[self.time]}’"
        start, end = (" with ".join(f"‘{table.names[i]}’" for i in part) for part in (self.start, self.end))
        return f"{start} to {end}" if end else f"the dates in {start}"

    def settings(self, table: Table) -> dict[str, str | list[str] | bool]:
        if self.time is not None:
            return {"time": table.names[self.time]}
        return {"start": [table.names[i] for i in self.start], "end": [table.names[i] for i in self.end]}


def find_phases(table: Table, settings: LogSettings) -> dict[str, Clock]:
    """Active repair and at least one delay, as named or as the headers show them; else nothing."""
    phases: dict[str, Clock] = {}
    if not hasattr(settings, "active"):
        return phases
    for phase, pattern in PHASES.items():
        if (given := getattr(settings, phase, None)) and ".." in given and not table.matching(given):
            start, end = (
                tuple(table.find(name, f"--{phase}") for name in part.split("+")) for part in given.split("..", 1)
            )
            phases[phase] = Clock(None, start, end)
        elif given:
            phases[phase] = Clock(table.find(given, f"--{phase}"))
        else:
            named = [i for i, name in enumerate(table.names) if pattern.search(key(name)) and not is_never_a_time(name)]
            found = [i for i in named if holds_durations(sampled(table), i) and not PLANNED.search(key(table.names[i]))]
            if len(found) == 1 and (settings.unit or has_unit(table, found[0])):
                phases[phase] = Clock(found[0])
    if "active" in phases and len(phases) > 1:
        return phases
    if any(getattr(settings, phase) for phase in PHASES):
        raise InputError("Phases need --active and at least one of --logistic and --administrative. Name them.")
    return {}


def find_counts(table: Table, clock: Clock) -> int | None:
    """A column whose name says that it counts repairs."""
    found = [i for i, name in enumerate(table.names) if _COUNT.fullmatch(key(name)) and i not in clock.columns]
    if len(found) != 1 or not values_in(table, found[0]) or is_serial(values_in(table, found[0])):
        return None
    return found[0] if all(re.fullmatch(r"[\d,. ]+", cell) for cell in values_in(table, found[0])) else None


def sampled(table: Table) -> Table:
    return table.subset(np.unique(np.linspace(0, len(table) - 1, _SAMPLED).astype(int)))


def values_in(table: Table, column: int) -> list[str]:
    cells = table.cells[np.flatnonzero(table.filled(column))[:_SAMPLED], column]
    filled = (tidy(cell)[:60] for cell in cells)
    return [cell for cell in filled if cell.lower() not in MISSING]


def examples(table: Table, column: int) -> str:
    return " | ".join(list(dict.fromkeys(values_in(table, column)))[:3])


def has_unit(table: Table, column: int) -> bool:
    return bool(table.stated_unit(column)) or any(re.search(r"[:a-z]", cell, re.I) for cell in values_in(table, column))


def is_never_a_time(name: str) -> bool:
    banned = set(words(name)) & _NEVER
    timed = unit_in(name) or re.search(r"time|dur", key(name))
    return bool(banned - _SUBJECTS if timed else banned) or bool(re.search(r"[$€£#]|cost|price", name.lower()))


def is_serial(values: list[str]) -> bool:
    """Whether these look like row numbers, identifiers or years."""
    if len(values) < 3 or not all(value.isdecimal() for value in values):
        return False
    numbers = np.array(values, float)
    steps = np.diff(numbers)
    same_length = len({len(value) for value in values}) == 1 and len(values[0]) > 3
    return bool((steps == 1).all() or same_length or any(re.match(r"0\d", value) for value in values))


def holds_durations(table: Table, column: int) -> bool:
    parser, values, read = DurationParser(NumberReader(table, column, "point")), values_in(table, column), 0
    for cell in values:
        try:
            read += bool(parser(cell))
        except ValueError:
            continue
    return read > 0.5 * len(values)
