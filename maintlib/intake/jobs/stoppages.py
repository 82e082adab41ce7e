"""One asset's jobs that overlap or touch, merged."""

from dataclasses import dataclass

import numpy as np

from maintlib.stats.estimate import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Stoppages:
    """In the order of their first jobs in the file."""

    start: Floats
    end: Floats
    hours: Floats  # working time, if there is a calendar
    is_open: Floats
    asset: Floats | None
    first_job: Floats  # the job that began it
    of_job: Floats  # for each job, its stoppage; -1 if it was not chosen

    def __len__(self) -> int:
        return len(self.start)


def first_overlapping(assets: Floats, start: Floats, end: Floats) -> Floats:
    """For each job, the one that began its stoppage. A job with no start, or an asset below 0, stays alone."""
    firsts = np.arange(len(start))
    jobs = np.flatnonzero((assets >= 0) & np.isfinite(start + end))
    if jobs.size < 2:
        return firsts
    origin = start[jobs].min()
    # Beyond the last start, an end can touch nothing more.
    reach = start[jobs].max() - origin + 1
    ticks = min(1000, 2**62 / (reach + 2) / (assets.max() + 1))
    # Each asset gets a stretch of one time line, so that one sort and one running maximum serve them all.
    lane = assets[jobs].astype(np.int64) * int(ticks * (reach + 2))
    begins = lane + np.rint((start[jobs] - origin) * ticks).astype(np.int64)
    ends = lane + np.rint(np.minimum(end[jobs] - origin, reach) * ticks).astype(np.int64)
    order = np.argsort(begins)
    fresh = np.append(True, begins[order[1:]] > np.maximum.accumulate(ends[order])[:-1])
    places, stoppage = np.flatnonzero(fresh), np.cumsum(fresh) - 1
    # Of jobs that begin together, the first in the file leads.
    leading = np.where(begins[order] == begins[order[places]][stoppage], order, jobs.size)
    firsts[jobs[order]] = jobs[np.minimum.reduceat(leading, places)][stoppage]
    return firsts
