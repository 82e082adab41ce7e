"""The figures of a period or an asset, and the daily sums from which any period's follow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintlib.analysis.review.periods import Period
from maintlib.analysis.review.stoppages import Stoppages
from maintlib.stats.estimate import Floats

KEYS = ("stoppages", "downtime", "planned_downtime", "scheduled", "availability", "total_availability", "mttr", "mtbf")


def tidy(hours: float) -> float:
    """A sum without the dust of its arithmetic, which could decide a requirement that is met exactly."""
    return max(float(f"{round(float(hours), 8):.10g}"), 0.0)


@dataclass(frozen=True, kw_only=True)
class Figures:
    """Times are in hours. None marks what the log cannot give."""

    stoppages: int
    finished: int
    downtime: float | None
    planned_downtime: float | None
    scheduled: float | None
    mttr: float | None

    @property
    def uptime(self) -> float | None:
        if not self.scheduled or self.downtime is None or self.planned_downtime is None:
            return None
        left = self.scheduled - self.downtime - self.planned_downtime
        # Jobs that could not be merged may add up to more hours than there are.
        return max(left, 0.0) if left > -1e-5 - 1e-9 * self.scheduled else None

    @property
    def availability(self) -> float | None:
        if self.uptime is None or self.downtime is None or self.uptime + self.downtime < 1e-6:
            return None
        return self.uptime / (self.uptime + self.downtime)

    @property
    def total_availability(self) -> float | None:
        return self.uptime / self.scheduled if self.uptime is not None and self.scheduled else None

    @property
    def mtbf(self) -> float | None:
        return self.uptime / self.stoppages if self.uptime is not None and self.stoppages else None

    def keyed(self) -> dict[str, float | None]:
        return {key: getattr(self, key) for key in KEYS}


@dataclass(frozen=True, eq=False, kw_only=True)
class Daybook:
    """Sums for each day, from `first` to the end of the review."""

    first: int
    edges: Floats  # the midnights, on the review's clock
    stoppages: Stoppages
    with_planned: Stoppages  # all work, merged
    fleet: int | None
    at_risk: Floats  # the share of the fleet that could stop
    has_durations: bool

    @property
    def hours(self) -> Floats:
        return np.diff(self.edges)

    def by_day(self, amounts: Floats) -> Floats:
        """Each stoppage's amount, summed on the day on which it began."""
        days, size = self.stoppages.day - self.first, len(self.edges) - 1
        return np.bincount(np.clip(days + 1, 0, size + 1), amounts, size + 2)[1:-1]

    @cached_property
    def counts(self) -> Floats:
        return self.by_day(None)

    @cached_property
    def finished(self) -> Floats:
        return self.by_day(~self.stoppages.is_open)

    @cached_property
    def lengths(self) -> Floats:
        return self.by_day(self.stoppages.hours * ~self.stoppages.is_open)

    @cached_property
    def downtime(self) -> Floats:
        return self.stoppages.hours_between(self.edges)

    @cached_property
    def planned(self) -> Floats:
        return np.round(np.maximum(self.with_planned.hours_between(self.edges) - self.downtime, 0), 9)

    def days_of(self, period: Period) -> slice:
        return slice(period.first - self.first, period.last + 1 - self.first)

    def clock_of(self, period: Period) -> tuple[float, float]:
        return self.edges[period.first - self.first], self.edges[period.last + 1 - self.first]

    def figures(self, period: Period) -> Figures:
        days, timed = self.days_of(period), self.has_durations
        finished = int(self.finished[days].sum())
        return Figures(
            stoppages=int(self.counts[days].sum()),
            finished=finished,
            downtime=tidy(self.downtime[days].sum()) if timed else None,
            planned_downtime=tidy(self.planned[days].sum()) if timed else None,
            scheduled=self.fleet and self.fleet * tidy(self.hours[days].sum()),
            mttr=tidy(self.lengths[days].sum()) / finished if timed and finished else None,
        )

    def hours_by_start(self, periods: list[Period]) -> tuple[Floats, Floats]:
        """For each day of a run of periods, the hours that the stoppages which began on it cost in its own period.

        Also, for each period, the hours that were carried into it.
        """
        lasts = np.array([one.last for one in periods])
        own = np.minimum(lasts.searchsorted(self.stoppages.day), len(periods) - 1)
        days = self.by_day(self.stoppages.hours_within(-np.inf, self.edges[lasts + 1 - self.first][own]))
        carried = [(self.downtime - days)[self.days_of(one)].sum() for one in periods]
        return days[self.days_of(Period(periods[0].first, lasts[-1]))], np.maximum(np.round(carried, 6), 0)
