"""Which of many assets differ from the others by more than chance, when all of them are looked at."""

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats

FEWEST_EVENTS = 3


def burstiness(assets: Floats, blocks: Floats) -> float:
    """The variance of an asset's count over its mean, from how its events bunch in the same blocks of time.

    With n events spread at random over blocks that hold shares w of the fleet's events, n (n - 1) sum w^2 ordered
    pairs share a block. The excess, pooled over the assets, estimates Fisher's index of dispersion less one.
    """
    if not len(assets):
        return 1.0
    counts = np.bincount(assets).astype(float)
    together = np.unique(assets * (blocks.max() + 1) + blocks, return_counts=True)[1].astype(float)
    by_block = np.bincount(blocks).astype(float)
    # Only pairs from different assets say what the fleet's blocks are like.
    apart = len(assets) ** 2 - counts @ counts
    chance = (by_block @ by_block - together @ together) / apart if apart else 1.0
    if chance > 0.99:
        return 1.0
    excess = together @ (together - 1) - counts @ (counts - 1) * chance
    return max(1.0, 1 + float(excess / (len(assets) * (1 - chance))))


def frequency_p(counts: Floats, fleet: int, dispersion: float) -> Floats:
    """For each asset, the chance of as many events or more if all `fleet` assets were alike, times `fleet`.

    Given the total, a count is binomial; counts are first divided by their dispersion, as in quasi-likelihood
    (Wedderburn 1974, Biometrika 61, 439-447). The factor is Bonferroni's.
    """
    own, total = counts / dispersion, counts.sum() / dispersion
    # With bursts the tail is longer than a scaled binomial's; the negative binomial has such a tail.
    scaled = special.betainc(np.maximum(own, 1e-9), total - own + 1, 1 / fleet)
    if dispersion > 1.01:
        shape = counts.sum() / fleet / (dispersion - 1)
        scaled = np.maximum(scaled, special.betainc(np.maximum(counts, 1e-9), shape, 1 - 1 / dispersion))
    return np.where(counts >= FEWEST_EVENTS, np.minimum(fleet * scaled, 1), 1.0)


def duration_p(assets: Floats, days: Floats, scores: Floats, size: int) -> Floats:
    """For each of `size` assets, the chance of rank scores as high or higher, times the number of assets tested.

    A rank-sum test (Wilcoxon's) in which the jobs of one asset on one day count as one. The factor is Bonferroni's.
    """
    if not len(assets):
        return np.ones(size)
    width = days.max() + 1
    keys, cluster = np.unique(assets * width + days, return_inverse=True)
    means = np.bincount(cluster, scores) / np.bincount(cluster)
    counts = np.bincount(keys // width, minlength=size)
    sums = np.bincount(keys // width, means - means.mean(), size)
    variances = means.var() * counts * (len(means) - counts) / max(len(means) - 1, 1)
    tested = (counts >= FEWEST_EVENTS) & (variances > 1e-12)
    z = sums / np.sqrt(np.where(tested, variances, 1))
    return np.where(tested, np.minimum(tested.sum() * special.ndtr(-z), 1), 1.0)
