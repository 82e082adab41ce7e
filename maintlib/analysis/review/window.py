"""The time under review, and how much of it the log covers."""

from dataclasses import dataclass, replace

import numpy as np

from maintlib.analysis.review.periods import Period, day_name, divided, suitable_step
from maintlib.choices import Choice, question
from maintlib.errors import InputError
from maintlib.intake.jobs.jobs import Jobs
from maintlib.intake.values.instants import date_of, day_of
from maintlib.settings.review import ReviewSettings
from maintlib.stats.drift import covered_days

MOST_PERIODS = 600
_LONGEST_HISTORY = 20 * 366  # days
# The log is taken to stop where this many jobs, and this many days, pass without one.
_TOO_MANY_JOBS, _TOO_MANY_DAYS = 10, 3


@dataclass(frozen=True)
class Window:
    whole: Period
    every: str
    start: float  # seconds since 1970 UTC
    end: float
    ends_early: bool  # within its last day, at the as-of time
    covered: Period  # the days for which the log can be trusted, from before the review if it reaches back
    cautions: tuple[str, ...]

    @property
    def periods(self) -> list[Period]:
        return [replace(one, is_part=one.is_part or not self.covers(one)) for one in divided(self.whole, self.every)]

    def covers(self, period: Period) -> bool:
        return self.covered.first <= period.first and period.last <= self.covered.last - self.cuts_last_day

    @property
    def cuts_last_day(self) -> bool:
        return self.ends_early and self.covered.last == self.whole.last


def window_of(jobs: Jobs, settings: ReviewSettings) -> Window:
    """An extract holds one group of a larger log, so its silences are real, and its last day was settled for it."""
    is_extract = jobs.source.table.is_extract
    stops_at_as_of = bool(settings.as_of) and not (is_extract and settings.to)
    days, source = jobs.day.astype(np.int64), ", ".join(jobs.places.labels)
    if not len(days) and not is_extract:
        raise InputError(f"{source} has no job with a usable date. Check the columns and the filters.")
    logged = Period(*covered_days(days)) if len(days) else Period(0, 0)
    as_of_day = int(day_at(jobs, jobs.as_of - 1e-3)) if stops_at_as_of else None
    first = day_of(settings.from_) if settings.from_ else logged.first
    last = day_of(settings.to) if settings.to else logged.last if as_of_day is None else as_of_day
    if as_of_day is not None and as_of_day < first:
        raise InputError(
            f"The review would begin on {day_name(first)}, after the as-of time {settings.as_of}. Correct one of them."
        )
    if not is_extract:
        _check_overlap(jobs, source, Period(first, last), as_of_day)
    cautions = []
    if as_of_day is not None and as_of_day < last:
        last = as_of_day
        cautions.append(f"The review ends at the as-of time, {settings.as_of}, as nothing later is known.")
    whole = Period(first, last)
    every = settings.every or suitable_step(whole)
    if len(divided(whole, every)) > MOST_PERIODS:
        raise InputError(
            f"{whole.dates} makes more than {MOST_PERIODS} {every}s. Give a longer --every, or --from and --to."
        )
    start, midnight = (jobs.instant(date_of(day)) for day in (first, last + 1))
    end = min(midnight, jobs.as_of) if stops_at_as_of else midnight
    if is_extract:
        covered = Period(int(days.min(initial=first)), last)
    else:
        covered = _covered(whole, logged, len(days))
        cautions += _end_cautions(jobs, settings, whole, covered)
        begins_late, stops_early = _cut_days(jobs, logged)
        covered = Period(
            logged.first + 1 if begins_late and not settings.from_ else covered.first,
            logged.last - 1 if stops_early and not (settings.to or settings.as_of) else covered.last,
        )
    covered = replace(covered, first=max(covered.first, first - _LONGEST_HISTORY))
    return Window(whole, every, start, end, end < midnight, covered, tuple(cautions))


def day_at(jobs: Jobs, instant: float) -> int:
    return day_of(jobs.local(np.array([instant]))[0].date())


def _check_overlap(jobs: Jobs, source: str, whole: Period, as_of_day: int | None) -> None:
    logged = Period(int(jobs.day.min()), int(jobs.day.max()))
    known_until = max(day_at(jobs, jobs.end.max()), as_of_day or logged.last)
    if whole.last < logged.first or whole.first > known_until or whole.last < whole.first:
        raise question(
            f"The dates asked for lie outside the log: the jobs of {source} begin from {day_name(logged.first)} to "
            f"{day_name(logged.last)}. "
            "Correct --from and --to. If the log is complete up to a later time, give that as --as-of.",
            [Choice({"from": str(date_of(logged.first)), "to": str(date_of(logged.last))}, "Review the whole log:")],
        )


def _covered(whole: Period, logged: Period, count: int) -> Period:
    gap = logged.days / count
    slack = max(_TOO_MANY_JOBS * gap, _TOO_MANY_DAYS)
    # Days before the review serve only for comparison, so they get less benefit of the doubt.
    first = logged.first - int(min(3 * gap, 7))
    first = min(first, whole.first) if logged.first - whole.first < slack else logged.first
    return Period(first, whole.last if whole.last - logged.last < slack else logged.last)


def _cut_days(jobs: Jobs, logged: Period) -> tuple[bool, bool]:
    """Whether a busy log begins, and whether it stops, at a time of day that leaves out much of a usual day's work."""
    local = jobs.local(jobs.start)
    clock = (local - local.normalize()).to_numpy()
    before, after = clock < clock[jobs.day == logged.first].min(), clock > clock[jobs.day == logged.last].max()
    many = _TOO_MANY_JOBS * logged.days
    return bool(jobs.has_clock_times and before.sum() >= many), bool(jobs.has_clock_times and after.sum() >= many)


def _end_cautions(jobs: Jobs, settings: ReviewSettings, whole: Period, covered: Period) -> list[str]:
    early = (jobs.day < whole.first) & (not settings.from_)
    stray = early | ((jobs.day > whole.last) & (not (settings.to or settings.as_of)))
    found = [
        f"The log is taken to cover {whole.dates}, as it holds only stray jobs outside that "
        f"({jobs.places[stray].described(4)}). State the dates of the review to include them."
    ] * bool(stray.any())
    silent = [Period(whole.first, min(covered.first - 1, whole.last))] if covered.first > whole.first else []
    silent += [Period(max(covered.last + 1, whole.first), whole.last)] if covered.last < whole.last else []
    return found + [
        f"The log holds few jobs or none for {one.dates}, and may not cover that time. It counts as running time, "
        "which flatters the totals, and is left out of the trends and limits."
        for one in silent
    ]
