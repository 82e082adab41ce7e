"""Repairs of one day are alike: a storm, a shift or a fault that recurs. So n of them tell less than n."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats

FEWEST_DAYS = 4
_MOST_RANKED = 50_000


@dataclass(frozen=True)
class Bursts:
    days: int
    effect: float = 1.0  # how many repairs of this log tell as much as one independent repair


def bursts_of(times: Floats, counts: Floats, days: Floats) -> Bursts | None:
    """The design effect: the variance over whole days, divided by that over single repairs (Kish, 1965).

    It is the largest of those for the mean and for the shares beyond the median and the 90% time, since a
    log that has missed its worst days understates the first. Few days estimate it poorly, so it is
    enlarged by (t / z)^2, after Korn and Graubard (1998). It is never under 1.
    """
    known = np.isfinite(days) & (counts > 0)
    if not known.any():
        return None
    if not known.all():
        times, counts, days = times[known], counts[known], days[known]
    day = (days - days.min()).astype(np.intp)
    size, distinct = counts.sum(), int(np.count_nonzero(np.bincount(day)))
    if distinct < FEWEST_DAYS or distinct == size:
        return Bursts(distinct)
    few_days = (special.stdtrit(distinct - 1, 0.9) / special.ndtri(0.9)) ** 2

    def effect(values: Floats) -> float:
        errors = values - values @ counts / size
        weighted = errors * counts
        singly = errors @ weighted * size / (size - 1)
        daily = (np.bincount(day, weighted) ** 2).sum() * distinct / (distinct - 1)
        return float(np.clip(few_days * daily / singly, 1, size / 2)) if values.min() < values.max() else 1.0

    longer = [(times > cut).astype(float) for cut in np.quantile(times[:: 1 + times.size // _MOST_RANKED], [0.5, 0.9])]
    return Bursts(distinct, max(map(effect, [times, *longer])))
