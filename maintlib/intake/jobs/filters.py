"""The rows that the user keeps or excludes."""

import operator
import re
from collections import defaultdict

import numpy as np

from maintlib.errors import InputError, nearest
from maintlib.intake.tables.cells import key, tidy
from maintlib.intake.tables.table import Table
from maintlib.intake.values.numbers import read_numbers
from maintlib.intake.values.stamps import parse_stamps
from maintlib.settings.log import RepairLogSettings
from maintlib.stats.estimate import Floats
from maintlib.units import NUMBER

_CONDITION = re.compile(r"(.+?)\s*(!=|<=|>=|==?|<|>)\s*(.*)", re.S)
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def equal_to(table: Table, column: int, values: list[str]) -> Floats:
    codes, labels = table.labels(column)
    wanted = {_comparable(tidy(value)) for value in values}
    return np.array([_comparable(label) in wanted for label in labels], bool)[codes]


def _comparable(label: str) -> str:
    return re.sub(r"^(\d+)\.0$|^(\d+\.\d{3})0$", r"\1\2", label.casefold())


def _values_hint(table: Table, column: int, value: str) -> str:
    labels = table.labels(column)[1]
    shown = ", ".join(f"'{label}'" for label in sorted(labels)[:15])
    return f"{nearest(value, labels[:2000])} It holds {shown}{' and more' if len(labels) > 15 else ''}."


def condition_column(table: Table, condition: str) -> int | None:
    found = _CONDITION.fullmatch(condition)
    return table.find(found[1], "--where") if found else None


def kept_rows(table: Table, settings: RepairLogSettings, date_order: str | None) -> Floats:
    """All conditions must hold, except that several values for one column are alternatives."""
    kept = np.ones(len(table), bool)
    alternatives: dict[int, Floats] = defaultdict(bool)
    for condition in settings.where:
        found = _CONDITION.fullmatch(condition)
        if not found:
            raise InputError(f"--where '{condition}' is not a condition. Write it like Site=North or Year>=2023.")
        column, comparison, value = table.find(found[1], "--where"), found[2], found[3]
        if comparison in _ORDERINGS:
            kept &= _ORDERINGS[comparison](*_ordered(table, column, value, settings, date_order))
            continue
        equal = equal_to(table, column, [value])
        if comparison == "!=":
            kept &= ~equal
        elif equal.any() or table.is_extract:
            alternatives[column] |= equal
        else:
            raise InputError(
                f"No row of {table.label} has '{value}' in column '{table.names[column]}'."
                + _values_hint(table, column, value)
            )
    kept = np.all([kept, *alternatives.values()], axis=0)
    if not kept.any():
        raise InputError(f"No row of {table.label} meets every --where condition. Loosen them.")
    return kept


def _ordered(
    table: Table, column: int, value: str, settings: RepairLogSettings, order: str | None
) -> tuple[Floats, float]:
    name = table.names[column]
    if re.fullmatch(f"-?{NUMBER}", value):
        values, unreadable = read_numbers(table, column, settings.decimal)
        limit = float(value)
    else:
        given, stamps = parse_stamps(np.array([value], object)), parse_stamps(table.cells[:, column])
        if np.isnan(given.month[0]):
            raise InputError(f"--where compares '{name}' with '{value}'. Give a number, or a date as YYYY-MM-DD.")
        if not order and not np.isnan(stamps.first).all():
            raise InputError(f"To compare the dates in '{name}', give --date-order dmy or mdy.")
        # A limit with no time of day compares whole days.
        timed = not np.isnan(given.clock[0])
        values, limits = (
            one.days(order or "dmy") + timed * np.nan_to_num(one.clock) / 86_400 for one in (stamps, given)
        )
        limit, unreadable = limits[0], np.isnan(values) & ~stamps.blank & ~stamps.missing
    if unreadable.any():
        raise InputError(
            f"In {table.label}, column '{name}' cannot be compared with {value} in "
            f"{table.places[unreadable].described()}. Correct those cells, or use = or !=."
        )
    return values, limit


def excluded_rows(table: Table, settings: RepairLogSettings) -> list[tuple[Floats, str]]:
    """A mask and a reason for each `[FILE:]ROWS=REASON`."""
    exclusions, places = [], table.places
    for text in settings.exclude:
        found = re.fullmatch(r"(?:([^=]+):)?\s*(\d+(?:-\d+)?(?:\s*,\s*\d+(?:-\d+)?)*)\s*=\s*(\S.*)", text, re.S)
        if not found:
            raise InputError(f"--exclude '{text}' needs rows and a reason. Write it like '12,15-17=training job'.")
        given = key(found[1] or "")
        parts = [
            part
            for part, label in enumerate(places.labels)
            if not given or given in (key(label), *map(key, label.split(", sheet ")))
        ]
        if len(parts) != 1:
            raise InputError(
                f"--exclude '{text}' must name one source, as in '{places.labels[0]}:{found[2]}={found[3]}'."
            )
        mask = np.zeros(len(table), bool)
        for run in found[2].split(","):
            first, _, last = run.partition("-")
            inside = (places.parts == parts[0]) & (places.rows >= int(first)) & (places.rows <= int(last or first))
            if not inside.any():
                raise InputError(
                    f"--exclude names row {run.strip()}, which holds no record in {places.labels[parts[0]]}. "
                    "Number the rows as a spreadsheet does, counting the header."
                )
            mask |= inside
        exclusions.append((mask, found[3]))
    return exclusions
