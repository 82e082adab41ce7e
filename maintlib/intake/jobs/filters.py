"""The rows that the user keeps or excludes."""

import operator
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maintlib.errors import InputError, nearest
from maintlib.intake.jobs import headers
from maintlib.intake.tables.cells import fold, key, tidy
from maintlib.intake.tables.table import Table
from maintlib.intake.values.numbers import read_numbers
from maintlib.intake.values.stamps import parse_stamps
from maintlib.settings.log import LogSettings
from maintlib.stats.estimate import Floats
from maintlib.units import NUMBER

_COMPARISON = re.compile(r"!=|!~|<=|>=|==?|<|>|~")
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@dataclass(frozen=True)
class Condition:
    column: int
    comparison: str
    value: str

    @property
    def is_negative(self) -> bool:
        return self.comparison.startswith("!")


def parse_condition(table: Table, text: str, option: str = "--where") -> Condition:
    signs = list(_COMPARISON.finditer(text, 1))
    if not signs:
        raise InputError(f"{option} '{text}' is not a condition. Write it like Site=North, Year>=2023 or Text~pump.")
    # A header may itself hold such a sign.
    exact = (sign for sign in signs if text[: sign.start()].strip() in table.names)
    sign = next(exact, signs[0])
    condition = Condition(table.find(text[: sign.start()].rstrip(), option), sign[0], text[sign.end() :].lstrip())
    if "~" in condition.comparison and not condition.value:
        raise InputError(f"{option} '{text}' names no text to look for. Write it like Text~pump.")
    return condition


def asks_for(table: Table, column: int, conditions: Sequence[str]) -> list[str]:
    """The values that conditions pick from a column."""
    parsed = (parse_condition(table, text) for text in conditions)
    return [one.value for one in parsed if one.column == column and one.comparison in ("=", "==", "~")]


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


def _holding(table: Table, condition: Condition) -> Floats:
    """The rows that equal or contain the value, whether the condition keeps or drops them."""
    if "~" not in condition.comparison:
        return equal_to(table, condition.column, [condition.value])
    (codes, cells), part = table.distinct(condition.column), fold(tidy(condition.value))
    return np.array([part in (cell.lower() if cell.isascii() else fold(cell)) for cell in map(tidy, cells)], bool)[
        codes
    ]


def matching_rows(
    table: Table, conditions: Sequence[str], option: str, *, decimal: str | None, date_order: str | None
) -> Floats:
    """All conditions must hold, except that several values for one column are alternatives."""
    kept = np.ones(len(table), bool)
    alternatives: dict[int, Floats] = defaultdict(bool)
    for condition in (parse_condition(table, text, option) for text in conditions):
        column, value = condition.column, condition.value
        if condition.comparison in _ORDERINGS:
            kept &= _ORDERINGS[condition.comparison](*_ordered(table, condition, option, decimal, date_order))
            continue
        holding = _holding(table, condition)
        if condition.is_negative:
            kept &= ~holding
        elif holding.any() or table.is_extract:
            alternatives[column] |= holding
        else:
            raise InputError(
                f"No row of {table.label} has '{value}' in column '{table.names[column]}'."
                + _values_hint(table, column, value)
            )
    return np.all([kept, *alternatives.values()], axis=0)


def kept_rows(table: Table, settings: LogSettings, date_order: str | None) -> Floats:
    kept = matching_rows(table, settings.where, "--where", decimal=settings.decimal, date_order=date_order)
    if not kept.any():
        raise InputError(f"No row of {table.label} meets every --where condition. Loosen them.")
    return kept


def _may_be_shown(table: Table, condition: Condition) -> bool:
    """What a filter leaves out may be another customer, unless it is a status or a type of work."""
    is_status = condition.column in headers.status_columns(table.names)
    is_plain = is_status or headers.is_type_header(table.names[condition.column]) or not condition.value
    return is_plain or not condition.is_negative


def filter_reason(table: Table, conditions: Sequence[str]) -> str:
    """The conditions, as the ledger states them."""
    parsed = {text: parse_condition(table, text) for text in conditions}
    shown = (
        text if _may_be_shown(table, one) else f"a condition on ‘{table.names[one.column]}’"
        for text, one in parsed.items()
    )
    return "; ".join(dict.fromkeys(shown))


def idle_conditions(table: Table, conditions: Sequence[str]) -> list[str]:
    """A caution for each condition that was meant to leave rows out, and finds none."""
    cautions = []
    for one in (parse_condition(table, text) for text in conditions):
        if table.is_extract or not (one.is_negative and one.value) or _holding(table, one).any():
            continue
        name = table.names[one.column]
        if _may_be_shown(table, one):
            hint = nearest(one.value, table.labels(one.column)[1][:2000])
            cautions.append(f"No row has ‘{one.value}’ in column ‘{name}’, so that --where leaves nothing out.{hint}")
        else:
            cautions.append(
                f"No row has the value that a --where condition names in column ‘{name}’, so it leaves nothing out. "
                "Check its spelling."
            )
    return list(dict.fromkeys(cautions))


def _ordered(
    table: Table, condition: Condition, option: str, decimal: str | None, order: str | None
) -> tuple[Floats, float]:
    column, value, name = condition.column, condition.value, table.names[condition.column]
    if re.fullmatch(f"-?{NUMBER}", value):
        values, unreadable = read_numbers(table, column, decimal)
        limit = float(value)
    else:
        given, stamps = parse_stamps(np.array([value], object)), parse_stamps(table.column(column))
        if np.isnan(given.month[0]):
            raise InputError(f"{option} compares '{name}' with '{value}'. Give a number, or a date as YYYY-MM-DD.")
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


def excluded_rows(table: Table, settings: LogSettings) -> list[tuple[Floats, str]]:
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
