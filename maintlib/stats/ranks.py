"""Plotting positions: where each repair stands in its sample."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from maintlib.stats.estimate import Floats
from maintlib.stats.sample import Sample


@dataclass(frozen=True, eq=False)
class Positions:
    times: Floats
    probabilities: Floats
    counts: Floats


def benard(rank: Floats, size: Floats) -> Floats:
    """The median rank, by the formula of Benard and Bos-Levenbach (1953), Statistica Neerlandica 7, 163-173."""
    return (rank - 0.3) / (size + 0.4)


def johnson_ranks(at_risk: Floats, finished: Floats, size: int) -> Floats:
    """Ranks adjusted for open jobs, by Johnson (1964), The Statistical Treatment of Fatigue Experiments.

    Tied repairs share the mean of their ranks.
    """
    factor = (at_risk - finished + 1) / (at_risk + 1)
    room_before = (size + 1) * np.cumprod(factor, axis=-1) / factor
    return size + 1 - room_before + room_before / (at_risk + 1) * (finished + 1) / 2


def at_or_after(times: Floats, counts: Floats, t: Floats, side: str = "left") -> Floats:
    """How many of the sorted times are at or beyond t (with side "right": beyond it)."""
    remaining = np.append(np.cumsum(counts[::-1])[::-1], 0.0)
    return remaining[times.searchsorted(t, side)]


def at_risk(sample: Sample, t: Floats, side: str = "left") -> Floats:
    """Jobs still running at t. One that is open at t outlasts one that finished at t."""
    return at_or_after(sample.exact, sample.exact_counts, t, side) + at_or_after(
        sample.open, sample.open_counts, t, side
    )


def plotting_positions(sample: Sample) -> Positions:
    """Benard's median ranks, with Johnson's adjustment for open jobs and Turnbull's estimate for ranges."""
    if sample.lower.size:
        return _turnbull_positions(sample.pooled(2000))
    if sample.complete:
        ranks = np.cumsum(sample.exact_counts) - (sample.exact_counts - 1) / 2
    else:
        ranks = johnson_ranks(at_risk(sample, sample.exact), sample.exact_counts, sample.size)
    return Positions(sample.exact, benard(ranks, sample.size), sample.exact_counts)


@lru_cache(maxsize=2)
def _turnbull_positions(sample: Sample) -> Positions:
    """Each share placed at the upper end of its range, by the estimate of Turnbull (1976), JRSS B 38, 290-295."""
    lower, upper, counts = sample.cells()
    ends = np.unique(upper)
    last = ends.searchsorted(upper) + 1
    first = np.where(lower == upper, last - 1, ends.searchsorted(lower, "right"))
    mass = np.full(ends.size, 1 / ends.size)
    for _ in range(2000):
        below = np.append(0.0, np.cumsum(mass))
        pull = counts / (below[last] - below[first])
        claimed = np.bincount(first, pull, ends.size + 1) - np.bincount(last, pull, ends.size + 1)
        mass, previous = mass * np.cumsum(claimed)[:-1] / sample.size, mass
        if np.abs(mass - previous).max() < 1e-8:
            break
    repairs = mass * sample.size
    tied = np.bincount(last - 1, counts * (lower == upper), ends.size)
    ranks = np.maximum(np.cumsum(repairs) - np.maximum(tied - 1, 0) / 2, 0.5)
    # Nothing lies beyond the last range, so its end has no place on the paper.
    shown = np.isfinite(ends) & (repairs > 0.01) & ((tied > 0) | (ranks < sample.size - 1e-6))
    return Positions(ends[shown], benard(ranks, sample.size)[shown], repairs[shown])
