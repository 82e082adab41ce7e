"""A demonstration's filled data sheet to entries. Which of them count is for the analysis to say."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maintlib.choices import Choice, question
from maintlib.errors import InputError, raise_together
from maintlib.intake.sheet_columns import CODE, EXCLUDE, FAULT, ITEM, REASON, TASK, TIME
from maintlib.intake.tables.cells import MISSING, fold, key, tidy
from maintlib.intake.tables.files import Origin
from maintlib.intake.tables.reading import read_tables
from maintlib.intake.tables.table import Table
from maintlib.intake.values.durations import read_durations
from maintlib.settings.demonstration import DemonstrationSettings

MOST_ROWS = 20_000
_HEADERS = {
    TASK: "task(no|number|id)?|no|number|#",
    ITEM: "item(name)?|part|component|lru",
    FAULT: "fault(indication)?|indication|output",
    TIME: "(repair|task|elapsed|measured)?(time|duration)(in)?(s|min|h|d|seconds|minutes|hours|days)?|ttr",
    EXCLUDE: "exclu(ded?|sion)",
    REASON: "(exclusion)?reason(forexclusion)?",
    CODE: "plan(code|hash)?",
}
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "✓", "✔", "ja", "j", "oui", "si", "wahr"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "non", "falsch"), False),
}
_EXCLUDING = _ANSWERS | {"exclude": True, "excluded": True}


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One row. Its time lies from `lower` to `upper`, which are NaN if none was entered."""

    row: str
    task: str | None  # None if the sheet has no such column
    item: str
    fault: str
    lower: float
    upper: float
    answers: dict[str, bool]  # to the questions on isolation, where given
    excluded: bool
    reason: str

    @property
    def has_result(self) -> bool:
        return not math.isnan(self.lower) or bool(self.answers)


@dataclass(frozen=True, kw_only=True)
class FilledSheet:
    entries: tuple[Entry, ...]  # the rows with a result or an exclusion
    has_code: bool
    origins: tuple[Origin, ...]
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def read_data_sheet(
    settings: DemonstrationSettings, *, plan_code: str, unit: str | None, questions: Sequence[str]
) -> FilledSheet:
    """Times are given in `unit`, or not read if it is None."""
    table = read_tables([settings.data_sheet], settings, [settings.time] if settings.time else [TASK, CODE])
    if len(table) > MOST_ROWS:
        raise InputError(f"{table.label} has over {MOST_ROWS:,} rows, so it is no data sheet. Name the plan's sheet.")
    task, item, fault, exclude, reason, code = (
        _texts(table, _column(table, name)) for name in (TASK, ITEM, FAULT, EXCLUDE, REASON, CODE)
    )
    _check_code(table, code, plan_code)
    lower, upper, unusable = _times(table, settings, unit)
    replies = {asked: _texts(table, _question_column(table, asked, len(questions))) for asked in questions}
    has_tasks = _column(table, TASK) is not None
    entries, faults = [], []
    for row in range(len(table)):
        place, excluded = table.places.name(row), _EXCLUDING.get(fold(exclude[row]) or "no")
        found = []
        if excluded is None:
            found.append(f"has '{exclude[row]}' under {EXCLUDE} Write yes or no there, and say why under {REASON}.")
        elif excluded and not re.search(r"[^\W\d_]", reason[row]):
            found.append(f"is excluded with no reason. Say why under {REASON}, or let the task count.")
        elif not excluded:
            found += [unusable[row]] if row in unusable else []
            found += [
                f"has '{cells[row]}' under '{asked}?'. Write yes or no."
                for asked, cells in replies.items()
                if cells[row] and fold(cells[row]) not in _ANSWERS
            ]
        faults += [f"Row {place} {one}" for one in found]
        entry = Entry(
            row=place,
            task=task[row] if has_tasks else None,
            item=item[row],
            fault=fault[row],
            lower=float(lower[row]),
            upper=float(upper[row]),
            answers={
                asked: _ANSWERS[said] for asked, cells in replies.items() if (said := fold(cells[row])) in _ANSWERS
            },
            excluded=bool(excluded),
            reason=reason[row],
        )
        entries += [entry] if entry.has_result or entry.excluded else []
    raise_together(f"{table.label} cannot be judged as it is:", faults)
    return FilledSheet(
        entries=tuple(entries), has_code=any(code), origins=table.origins, notes=table.notes, cautions=table.cautions
    )


def _column(table: Table, name: str) -> int | None:
    plain = [key(re.sub(r"[(\[].*?[)\]]", "", header)) for header in table.names]
    found = [place for place, header in enumerate(plain) if re.fullmatch(_HEADERS[name], header)]
    found = [place for place in found if plain[place] == key(name)] or found
    if len(found) > 1:
        both = " and ".join(f"'{table.names[place]}'" for place in found)
        raise InputError(f"In {table.label}, {both} could each be the column {name}. Rename one.")
    return found[0] if found else None


def _texts(table: Table, column: int | None) -> list[str]:
    cells = [""] * len(table) if column is None else map(tidy, table.cells[:, column])
    return ["" if cell.lower() in MISSING else cell for cell in cells]


def _question_column(table: Table, asked: str, questions: int) -> int:
    loose = [place for place, name in enumerate(table.names) if key(name) == "isolated" and questions == 1]
    if found := table.matching(asked) or loose:
        return found[0]
    raise InputError(f"{table.label} has no column '{asked}?', which the plan needs. Use the plan's data sheet.")


def _check_code(table: Table, codes: list[str], plan_code: str) -> None:
    for row, code in enumerate(codes):
        if code and not key(code).startswith(key(plan_code)):
            raise InputError(
                f"{table.label} belongs to another plan: row {table.places.name(row)} has the plan code {code}, but "
                f"this plan's is {plan_code}. Name the plan that the sheet came with. If the plan was "
                "changed after the sheet was written, build it again with the settings that were agreed."
            )


def _time_column(table: Table, settings: DemonstrationSettings) -> int:
    if settings.time:
        return table.find(settings.time, "--time")
    if (found := _column(table, TIME)) is not None:
        return found
    with_unit = [place for place in range(len(table.names)) if table.stated_unit(place) or len(table.names) == 1]
    if len(with_unit) == 1:
        return with_unit[0]
    known = {_column(table, name) for name in _HEADERS}
    others = with_unit or [place for place in range(len(table.names)) if place not in known][:6]
    raise question(
        f"{table.label} has no column called {TIME}. Use the plan's data sheet, or name the column of times.",
        [Choice({"time": table.names[place]}) for place in others],
    )


def _times(
    table: Table, settings: DemonstrationSettings, unit: str | None
) -> tuple[np.ndarray, np.ndarray, dict[int, str]]:
    """The two ends of each time, and what is wrong with those that cannot be used."""
    if unit is None:
        return np.full(len(table), np.nan), np.full(len(table), np.nan), {}
    column = _time_column(table, settings)
    times = read_durations(table, column, settings).to(unit)
    bad = times.unreadable | (times.upper <= 0) | (times.lower < 0)
    unusable = {
        int(row): f"has '{tidy(table.cells[row, column])}' as its time. Write a time above zero, such as 42 min, "
        "or exclude the task with a reason."
        for row in np.flatnonzero(bad)
    }
    return np.where(bad, np.nan, times.lower), np.where(bad, np.nan, times.upper), unusable
