"""Each answer to an open question is tried, so that it can say what it would give, and none is offered that fails."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from maintlib.choices import Choice, choices_in, question
from maintlib.errors import InputError
from maintlib.intake.jobs.columns import sampled
from maintlib.intake.jobs.reading import JobReader
from maintlib.intake.jobs.repairs import repair_times_from
from maintlib.intake.jobs.survey import Survey
from maintlib.intake.tables.table import Table
from maintlib.intake.values.durations import spoken
from maintlib.settings.log import LogSettings
from maintlib.units import REPORT_UNITS, SECONDS

T = TypeVar("T")
_MOST_TRIED_ROWS = 50_000
_FEWEST_REPAIRS = 3
_MOST_OFFERED = 8
# Of a further question that an answer raises, such as its unit, only the likeliest answers are followed.
_FOLLOWED = 2


@dataclass(frozen=True)
class Outcome:
    words: str
    is_enough: bool  # for a report


def outcome_of(table: Table, settings: LogSettings, scale: float = 1) -> Outcome:
    """`scale` is how many rows of the log each row of the table stands for."""
    jobs = JobReader(table, settings).read()
    about = "about " if scale > 1 else ""
    if not jobs.has_durations:
        return Outcome(f"{about}{round(jobs.counts.sum() * scale):,} jobs with no durations", len(jobs) > 0)
    data = repair_times_from(jobs)
    sample = data.sample.with_ranges_at(0.5)
    if not sample.finished:
        return Outcome("no finished repairs", False)
    middle = sample.exact[np.cumsum(sample.exact_counts).searchsorted(sample.finished / 2 + np.array([0, 0.5]))].mean()
    typical, mean = (_said(time, data.unit) for time in (middle, np.average(sample.exact, weights=sample.exact_counts)))
    count = f"{about}{round(sample.finished * scale):,} {'repair' if sample.finished == 1 else 'repairs'}"
    is_enough = settings.NEEDS_DATES or (sample.size >= _FEWEST_REPAIRS and data.sample.distinct > 1)
    return Outcome(f"{count}, whose typical time is {typical} (average {mean})", is_enough)


def _said(time: float, unit: str) -> str:
    """Minutes that a file gives are easier to know again as minutes."""
    return f"{time:.0f} min" if unit == "min" and 90 <= time < 600 else spoken(time * SECONDS[unit])


def with_outcomes(read: Callable[[], T], table: Table, settings: LogSettings) -> T:
    try:
        return read()
    except InputError as error:
        text, choices = choices_in(str(error))
        if not choices:
            raise
        asked = error
    scale = max(len(table) / _MOST_TRIED_ROWS, 1)
    if scale > 1:
        rows = np.linspace(0, len(table) - 100, _MOST_TRIED_ROWS // 100).astype(int)[:, None] + np.arange(100)
        table, settings = replace(table.subset(np.unique(rows)), is_extract=True), settings.changed(exclude=[])
    trial = _Trial(table, settings, scale)
    tried = [found for choice in choices for found in trial.answers(choice)]
    if not tried:
        raise next((error for error in trial.errors if not choices_in(str(error))[1]), asked) from None
    working = [choice for choice, is_enough in tried if is_enough] or [choice for choice, _ in tried]
    raise question(text, _by_agreement(working[:_MOST_OFFERED], table, settings)) from None


class _Trial:
    def __init__(self, table: Table, settings: LogSettings, scale: float) -> None:
        self.table, self.settings, self.scale, self.errors = table, settings, scale, list[InputError]()

    def answers(self, choice: Choice) -> list[tuple[Choice, bool]]:
        if choice.settings == {"decimal": "comma"} and self.table.names == ["Column 1", "Column 2"]:
            # This answer changes the table itself.
            return [(choice, True)]
        try:
            given = self.settings.parameters() | dict(choice.settings)
            outcome = outcome_of(self.table, type(self.settings).checked(given), self.scale)
        except InputError as error:
            self.errors.append(error)
            further = [one for one in choices_in(str(error))[1] if not one.settings.keys() & choice.settings.keys()]
            joined = (Choice(choice.settings | one.settings, f"{choice.words} {_words(one)}") for one in further)
            return [found for one in list(joined)[:_FOLLOWED] for found in self.answers(one)]
        return [(Choice(choice.settings, f"{_words(choice)} That gives {outcome.words}.".strip()), outcome.is_enough)]


def _words(choice: Choice) -> str:
    return f"In {REPORT_UNITS[str(choice.settings['unit'])]}." if list(choice.settings) == ["unit"] else choice.words


def _by_agreement(choices: list[Choice], table: Table, settings: LogSettings) -> list[Choice]:
    """A time of last update cannot time a repair, but it can say which unit is the likeliest."""
    if not all(list(choice.settings) == ["unit"] for choice in choices):
        return choices
    sample = sampled(table)
    columns = table.matching(settings.time) if settings.time else [one.time for one in Survey(sample, settings).choices]
    survey = Survey(sample, settings, with_planned=True)
    if not columns or columns[0] is None or not (found := survey.agreement(columns[0])):
        return choices
    remark = f"It then agrees with {found.span.described(table)}."
    first = [replace(one, words=f"{one.words} {remark}") for one in choices if one.settings["unit"] == found.unit]
    return first + [one for one in choices if one.settings["unit"] != found.unit]
