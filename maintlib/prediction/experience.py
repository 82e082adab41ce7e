"""A prediction against experience: which differences are more than chance. Arrays have one entry for each item."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maintlib.prediction.system import Array

FEWEST_TESTED = 5
# A smaller ratio is within what a prediction can claim, however many repairs show it.
RATIO_THAT_MATTERS = 1.2
# A few equal times must not pass for a task with no scatter.
LEAST_SCATTER = 0.2


@dataclass(frozen=True)
class Gap:
    """Observed less predicted MTTR, and its two parts."""

    total: float
    different_things_fail: float
    repairs_take_longer: float


def gap_parts(*, share: Array, time: Array, observed_share: Array, observed_time: Array) -> tuple[Array, Array]:
    """Each item's part in the gap in MTTR, through its share of failures and through its time.

    With predicted shares p and times T, and observed q and O, this is the identity
    sum(q O) - sum(p T) = sum((q - p)(T - MTTR)) + sum(q (O - T)), as in direct standardisation of a rate.
    Taking the predicted MTTR from T changes no sum, and gives each item's part its right sign.
    """
    by_time = np.where(observed_share > 0, observed_share * (observed_time - time), 0.0)
    return (observed_share - share) * (time - share @ time), by_time


def share_bounds(repairs: Array, confidence: float) -> tuple[Array, Array]:
    """One-sided exact binomial bounds (Clopper and Pearson, 1934)."""
    counts, back = np.unique(repairs, return_inverse=True)
    others = repairs.sum() - counts
    lower = np.where(counts > 0, special.betaincinv(np.maximum(counts, 1), others + 1, 1 - confidence), 0.0)
    upper = np.where(others > 0, special.betaincinv(counts + 1, np.maximum(others, 1), confidence), 1.0)
    return lower[back], upper[back]


def shares_that_differ(repairs: Array, share: Array, risk: float) -> Array:
    """+1 or -1 for an item that fails more or less often than predicted, against the others; else 0.

    Exact binomial tests, at a level that is divided among the items (Bonferroni). One item that fails too often
    lowers every other share, so the clearest is named and set aside, and the others are tested again without it.
    """
    found, left = np.zeros(len(share), int), share > 0
    found[(share == 0) & (repairs > 0)] = 1
    level = risk / 2 / left.sum()
    # An item that was hardly expected, and did not fail, can never be named.
    tested = (repairs > 0) | (share * repairs.sum() > 1)
    while left.sum() > 1 and (total := repairs[left].sum()):
        places = np.flatnonzero(left & tested)
        seen, chance = repairs[places], share[places] / share[left].sum()
        ratio = seen / (total * chance)
        more = special.betainc(np.maximum(seen, 1), total - seen + 1, chance)
        fewer = special.betainc(np.maximum(total - seen, 1), seen + 1, 1 - chance)
        clear = np.where(ratio > 1, more, fewer) < level
        clear &= (ratio >= RATIO_THAT_MATTERS) | (ratio <= 1 / RATIO_THAT_MATTERS)
        if not clear.any():
            break
        # The deviance ranks them where the p-values are too small to compute.
        rest = (total - seen) / np.maximum(total * (1 - chance), 1e-300)
        deviance = np.where(clear, special.xlogy(seen, ratio) + special.xlogy(total - seen, rest), -1)
        # In a long list, many are set aside at a time, so that the rounds stay few.
        named = np.argsort(-deviance, kind="stable")[: max(clear.sum() // 10, 1)]
        found[places[named]], left[places[named]] = np.where(ratio[named] > 1, 1, -1), False
    return found


@dataclass(frozen=True, eq=False)
class Repairs:
    """One entry for each row of a log. It took from `lower` to `upper`, which is infinite if the job is open."""

    item: Array
    lower: Array
    upper: Array
    counts: Array
    items: int

    @property
    def sizes(self) -> Array:
        return np.bincount(self.item, self.counts, self.items)

    def moments(self, values: Array) -> tuple[Array, Array]:
        """Each item's mean and variance."""
        mean = np.bincount(self.item, self.counts * values, self.items) / self.sizes
        squares = np.bincount(self.item, self.counts * (values - mean[self.item]) ** 2, self.items)
        return mean, squares / (self.sizes - 1)


@np.errstate(all="ignore")
def times_that_differ(repairs: Repairs, time: Array, step: float, risk: float) -> Array:
    """+1 or -1 for an item whose mean time is longer or shorter than predicted; else 0.

    Repair times are skewed to the right, so the two sides need different tests. Longer: Student's test on the
    times, or on their logarithms, whose mean cannot exceed the logarithm of their mean; both err towards silence.
    Shorter: Student's test on the times, and also Cox's on a lognormal mean, which allows for long repairs that
    have not been seen yet: it takes the item to scatter at least as the items do on average.
    The level is divided among the items tested (Bonferroni). A range or an open job counts at whichever end
    speaks against the finding, and times may be rounded up, or to the nearest `step`.
    """
    size = repairs.sizes
    tested = size >= FEWEST_TESTED
    needed = -special.stdtrit(size - 1, risk / 2 / max(tested.sum(), 1))

    def scores(times: Array, against: Array) -> tuple[Array, Array, Array, Array]:
        (mean, variance), (log_mean, log_variance) = repairs.moments(times), repairs.moments(np.log(times))
        variance = np.maximum(variance, (LEAST_SCATTER * mean) ** 2)
        log_variance, above = np.maximum(log_variance, LEAST_SCATTER**2), log_mean - np.log(against)
        known = np.isfinite(log_variance) & (size > 1)
        wide = np.fmax(log_variance, (size - 1)[known] @ log_variance[known] / (size - 1)[known].sum())
        cox = (above + wide / 2) / np.sqrt(wide / size + wide**2 / (2 * size - 2))
        return mean / against, (mean - against) / np.sqrt(variance / size), above / np.sqrt(log_variance / size), cox

    ratio, student, on_logs, _ = scores(repairs.lower, time + step)
    longer = (np.fmax(student, on_logs) > needed) & (ratio * (time + step) / time >= RATIO_THAT_MATTERS)
    ratio, student, _, cox = scores(repairs.upper, time - step / 2)
    shorter = (np.maximum(student, cox) < -needed) & (ratio * (time - step / 2) / time <= 1 / RATIO_THAT_MATTERS)
    return tested * (longer.astype(int) - shorter)
