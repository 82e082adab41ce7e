"""Sharing out tasks in proportion to failure rates.

Lots are drawn with `random.Random.random` alone, whose sequence for a seed is the same in every Python.
"""

from random import Random

import numpy as np

from maintlib.stats.estimate import Floats


def shuffled(count: int, lots: Random) -> Floats:
    return np.argsort([lots.random() for _ in range(count)], kind="stable")


def largest_remainder(weights: Floats, total: int, lots: Random) -> Floats:
    """Hamilton's apportionment: the whole part of each quota, and the rest by the size of the fractions.

    Equal fractions are settled by lot.
    """
    # Rounding keeps the last digits of a rate from deciding.
    quotas = np.round(total * weights / weights.sum(), 9)
    counts = np.floor(quotas).astype(int)
    order = np.lexsort((shuffled(weights.size, lots), -np.round(quotas - counts, 9)))
    counts[order[: total - counts.sum()]] += 1
    return counts


def drawn_by_lot(weights: Floats, total: int, lots: Random) -> Floats:
    """Indices, each drawn in proportion to its weight: systematic sampling, in a random order.

    The method is Madow's (Annals of Mathematical Statistics 20, 1949).
    """
    order = shuffled(weights.size, lots)
    ends = np.cumsum(weights[order])
    places = (ends / ends[-1]).searchsorted((lots.random() + np.arange(total)) / max(total, 1), "right")
    return order[np.minimum(places, weights.size - 1)]
