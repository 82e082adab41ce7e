"""What a planner follows up: repeat failures, open jobs, and the few jobs that outweigh the rest."""

from dataclasses import dataclass, replace

import numpy as np

from maintlib.analysis.review.figures import Daybook, Figures
from maintlib.analysis.review.stoppages import Stoppages, by_asset_and_start, stoppages_of
from maintlib.analysis.review.window import Window
from maintlib.intake.jobs.jobs import Jobs
from maintlib.intake.values.instants import DAY
from maintlib.stats.estimate import Floats

_LONG_DAYS = (30, 7)
_LONG_OVER_MEDIAN = 30
_FEW = 0.1
_DOMINANT = 1 / 4


@dataclass(frozen=True, eq=False)
class Repeats:
    within: float  # hours
    count: int
    by_chance: float  # how many there would be if each asset's stoppages fell at random
    by_asset: Floats

    def of(self, asset: int) -> int:
        return int(self.by_asset[asset]) if asset < len(self.by_asset) else 0


@dataclass(frozen=True, eq=False)
class OpenJobs:
    jobs: Floats  # the oldest first
    days: Floats  # the age of each at the end of the review, or at the as-of time if that is earlier
    until: float


@dataclass(frozen=True, eq=False)
class LongJobs:
    jobs: Floats  # the longest first
    days: int  # each ran for more than this
    share: float  # of the downtime, that they span
    without: Figures


def repeats_in(stoppages: Stoppages, window: Window, within: float) -> Repeats:
    """Stoppages that begin within so many elapsed hours of the end of their asset's last one."""
    order = by_asset_and_start(stoppages.asset, stoppages.start)
    asset, start, end = stoppages.asset[order], stoppages.start[order], stoppages.end[order]
    begun = (start >= window.start) & (start < window.end)
    follows = np.append(False, (asset[1:] == asset[:-1]) & (start[1:] - end[:-1] <= 3600 * within))[: len(asset)]
    size = asset.max(initial=0) + 1
    counts = np.bincount(asset, begun, size)
    down = np.bincount(asset, np.maximum(np.minimum(end, window.end) - np.maximum(start, window.start), 0), size)
    # Of n points at random in a running time U, each of the n - 1 gaps is under w with probability 1 - (1 - w/U)^n.
    running = np.maximum((window.end - window.start - down) / 3600, within)
    gaps = np.maximum(counts - 1, 0) * (1 - (1 - within / running) ** counts)
    # An asset's first stoppage may follow a repair from before the review, which chance is granted in full.
    firsts = np.append(False, follows[1:] & begun[1:] & ~begun[:-1]).sum() if len(asset) else 0
    by_asset = np.bincount(asset, follows & begun, size).astype(int)
    return Repeats(within, int(by_asset.sum()), float(gaps.sum() + firsts), by_asset)


def open_jobs_at_end(jobs: Jobs, window: Window) -> OpenJobs:
    until = min(window.end, jobs.as_of) if jobs.is_open.any() else window.end
    running = np.flatnonzero((jobs.start < window.end) & (jobs.is_open | (jobs.end > until)))
    running = running[np.argsort(jobs.start[running], kind="stable")]
    return OpenJobs(running, np.maximum(until - jobs.start[running], 0) / DAY, until)


def dominant_jobs(jobs: Jobs, planned: Floats, book: Daybook, window: Window) -> LongJobs | None:
    """A few jobs of weeks or months, if they span a quarter of the downtime. Often they were simply never closed."""
    downtime, days = book.figures(window.whole).downtime, (jobs.end - jobs.start) / DAY
    involved = ~planned & (jobs.start < window.end) & (jobs.end > window.start)
    if not downtime or not involved.any():
        return None
    shortest = _LONG_OVER_MEDIAN * np.median(days[involved])
    for limit in _LONG_DAYS:
        long = involved & (days > limit)
        if limit < shortest or not 0 < long.sum() <= max(_FEW * involved.sum(), 1):
            continue
        share = stoppages_of(jobs, long, window).hours_within(*book.clock_of(window.whole)).sum() / downtime
        if share >= _DOMINANT:
            rest, work = (stoppages_of(jobs, chosen, window) for chosen in (~planned & ~long, ~long))
            without, places = replace(book, stoppages=rest, with_planned=work), np.flatnonzero(long)
            return LongJobs(
                places[np.argsort(-days[places], kind="stable")], limit, share, without.figures(window.whole)
            )
    return None
