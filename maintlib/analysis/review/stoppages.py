"""Stoppages on the review's own clock, which counts working hours from its start."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from maintlib.analysis.review.periods import Period
from maintlib.analysis.review.window import Window
from maintlib.errors import InputError
from maintlib.intake.jobs.jobs import BLANK, Jobs
from maintlib.intake.values.instants import DAY
from maintlib.stats.estimate import Floats

MOST_COUNTED = 5_000_000
_NEGLIGIBLE_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Stoppages:
    start: Floats  # seconds since 1970 UTC
    end: Floats
    day: Floats  # on which it began
    begins: Floats  # on the review's clock
    hours: Floats  # its whole length; 0 in a log with no durations
    is_open: Floats
    asset: Floats
    job: Floats  # its longest job, which gives it its row and its labels

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, chosen: Floats) -> "Stoppages":
        if chosen.dtype == bool and chosen.all():
            return self
        return replace(self, **{field.name: getattr(self, field.name)[chosen] for field in fields(self)})

    def begun_in(self, period: Period) -> "Stoppages":
        return self[(self.day >= period.first) & (self.day <= period.last)]

    def named(self, names: Sequence[str]) -> "Stoppages":
        """Those whose asset is known."""
        return self[self.asset != names.index(BLANK)] if BLANK in names else self

    @cached_property
    def ends(self) -> Floats:
        return np.round(self.begins + self.hours, 9)

    def hours_within(self, low: Floats, high: Floats) -> Floats:
        return np.round(np.maximum(np.minimum(self.ends, high) - np.maximum(self.begins, low), 0), 9)

    def hours_between(self, edges: Floats) -> Floats:
        """The hours of all together from each edge to the next."""
        size, inside = len(edges) - 1, (self.ends > edges[0]) & (self.begins < edges[-1])
        begins, ends = np.maximum(self.begins[inside], edges[0]), np.minimum(self.ends[inside], edges[-1])
        first = edges.searchsorted(begins, "right") - 1
        last = np.maximum(edges.searchsorted(ends, "left") - 1, first)
        heads, longer = np.minimum(ends, edges[first + 1]) - begins, last > first
        tails = np.bincount(last[longer], (ends - edges[last])[longer], size)
        passing = np.cumsum(np.bincount(first[longer] + 1, None, size) - np.bincount(last[longer], None, size))
        return np.bincount(first, heads, size) + tails + passing * np.diff(edges)


def by_asset_and_start(assets: Floats, starts: Floats) -> Floats:
    """The order of `np.lexsort((starts, assets))`, but for ties, in a third of its time."""
    ranks = np.empty(len(starts), np.int64)
    ranks[np.argsort(starts)] = np.arange(len(starts))
    return np.argsort(assets.astype(np.int64) * len(starts) + ranks)


def are_merged(jobs: Jobs) -> bool:
    return jobs.asset is not None and jobs.has_clock_times and jobs.has_durations


def stoppages_of(jobs: Jobs, chosen: Floats, window: Window) -> Stoppages:
    found = jobs.stoppages(chosen)
    members = np.flatnonzero(chosen)
    owner, hours = found.of_job[members], np.nan_to_num(jobs.hours[members])
    longest, job = np.zeros(len(found.start)), np.zeros(len(found.start), np.int64)
    np.maximum.at(longest, owner, hours)
    # Backwards, so that the first row wins a tie.
    leading = np.flatnonzero(hours == longest[owner])[::-1]
    job[owner[leading]] = members[leading]
    stoppages = Stoppages(
        start=found.start,
        end=found.end,
        day=jobs.day[found.first_job].astype(np.int64),
        begins=np.round(jobs.calendar.hours(window.start, found.start), 9),
        hours=np.nan_to_num(found.hours),
        is_open=found.is_open,
        asset=np.zeros(len(job), np.int64) if jobs.asset is None else jobs.asset[job].astype(np.int64),
        job=job,
    )
    counts = jobs.counts[job].astype(np.int64)
    if counts.sum() > MOST_COUNTED:
        raise InputError(f"The counts add up to more than {MOST_COUNTED:,} stoppages. Check the --count column.")
    return stoppages if (counts == 1).all() else stoppages[np.repeat(np.arange(len(job)), counts)]


def share_at_risk(jobs: Jobs, stoppages: Stoppages, days: Period, fleet: int | None) -> Floats:
    """For each day, the share of the fleet that could stop. One that is down all day cannot, which is no gain."""
    if not (are_merged(jobs) and fleet):
        return np.ones(days.days)
    long = stoppages[stoppages.end - stoppages.start > DAY].named(jobs.asset_names)
    end_days = jobs.local(long.end).to_numpy().astype("datetime64[D]").astype(np.int64)
    begin, end = (np.clip(day - days.first, 0, days.days) for day in (long.day + 1, end_days))
    down = np.cumsum(np.bincount(begin, None, days.days + 1) - np.bincount(end, None, days.days + 1))[:-1] / fleet
    return 1 - down if down.max() > _NEGLIGIBLE_SHARE else np.ones(days.days)
