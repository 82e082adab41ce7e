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
    if jobs.size < len(start):
        assets, start, end = assets[jobs], start[jobs], end[jobs]
    origin = start.min()
    # Beyond the last start, an end can touch nothing more.
    reach = start.max() - origin + 1
    ticks = min(1000, 2**62 / (reach + 2) / (assets.max() + 1))
    # Each asset gets a stretch of one time line, so that one sort and one running maximum serve them all.
    lane = assets.astype(np.int64) * int(ticks * (reach + 2))
    begins = lane + np.rint((start - origin) * ticks).astype(np.int64)
    ends = lane + np.rint(np.minimum(end - origin, reach) * ticks).astype(np.int64)
    order = np.argsort(begins)
    begins = begins[order]
    fresh = np.concatenate([[True], begins[1:] > np.maximum.accumulate(ends[order])[:-1], [True]])
    shared = np.flatnonzero(~(fresh[:-1] & fresh[1:]))
    if shared.size:
        order, begins, fresh = order[shared], begins[shared], fresh[shared]
        places, stoppage = np.flatnonzero(fresh), np.cumsum(fresh) - 1
        # Of jobs that begin together, the first in the file leads.
        leading = np.where(begins == begins[places][stoppage], order, jobs.size)
        firsts[jobs[order]] = jobs[np.minimum.reduceat(leading, places)][stoppage]
    return firsts
