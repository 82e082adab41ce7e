"""Are stoppages coming faster, and are repairs getting slower?"""

from dataclasses import dataclass

import numpy as np

from maintlib.analysis.review.figures import Daybook
from maintlib.analysis.review.periods import Period
from maintlib.analysis.review.window import Window
from maintlib.intake.jobs.jobs import Jobs
from maintlib.stats.drift import Drift, duration_drift, last_settled_day, rate_drift, silent_days
from maintlib.stats.estimate import Floats
from maintlib.stats.recurrence import PowerLaw, laplace, power_law

_SHORTEST_HOLE = 7  # days


@dataclass(frozen=True, eq=False)
class Trends:
    stoppages: Drift
    repair_time: Drift
    times: Floats  # of the review's stoppages, in elapsed hours from its start
    laplace: float | None
    power_law: PowerLaw | None
    holes: list[Period]  # silences within the log that chance does not explain


def trends_of(jobs: Jobs, book: Daybook, window: Window) -> Trends:
    whole, stoppages = window.whole, book.stoppages
    begun = stoppages.begun_in(whole)
    # A date alone stands for the middle of its day.
    span = (window.end - window.start) / 3600
    times = np.minimum((begun.start - window.start) / 3600 + (0 if jobs.has_clock_times else 12), span)

    first, last = max(whole.first, window.covered.first), min(whole.last, window.covered.last) - window.cuts_last_day
    if jobs.has_durations and len(stoppages):
        elapsed = (stoppages.end - stoppages.start) / 3600
        settled = last_settled_day(stoppages.day, elapsed, stoppages.is_open)
        last = min(last, max(settled, last - (last - first) // 3)) if settled < stoppages.day.max() else last
    rate, repair_time, holes = Drift(), Drift(), []
    if first <= last:
        tested = Period(first, last)
        silent = _silent(jobs, window.covered)[first - window.covered.first :][: tested.days]
        rate = rate_drift(book.counts[book.days_of(tested)], book.at_risk[book.days_of(tested)] * ~silent)
        turns = first + np.flatnonzero(np.diff(silent, prepend=False, append=False)).reshape(-1, 2)
        holes = [
            Period(int(begin), int(end) - 1)
            for begin, end in turns
            if end - begin >= min(_SHORTEST_HOLE, max(tested.days, 3))
        ]
        if jobs.has_durations:
            timed = begun.begun_in(tested)
            repair_time = duration_drift(timed.day, timed.hours, timed.is_open)
    return Trends(rate, repair_time, times, laplace(times, span), power_law(times, span, book.fleet or 1), holes)


def _silent(jobs: Jobs, covered: Period) -> Floats:
    """For each day from the first that is covered, judged by the whole log. An extract's silences are real."""
    days = jobs.day[jobs.day >= covered.first].astype(np.int64) - covered.first
    return silent_days(np.bincount(days, minlength=covered.days)) & (not jobs.source.table.is_extract)
