"""Whether groups of repairs differ."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maintlib.stats.empirical import Empirical
from maintlib.stats.estimate import Floats
from maintlib.stats.pivots import generator
from maintlib.stats.sample import Sample


@dataclass(frozen=True)
class Difference:
    test: str
    statistic: float
    freedom: int
    p: float
    permuted: bool


def rank_test(lower: Floats, upper: Floats, counts: Floats, group: Floats) -> Difference | None:
    """Kruskal-Wallis; with open jobs or ranges, its extension by Peto's scores."""
    group = np.unique(group, return_inverse=True)[1]
    sample = Sample.of(lower, upper, counts)
    curve, size, groups = Empirical(sample), sample.size, int(group.max()) + 1
    below = curve.cdf(np.where(lower == upper, np.nextafter(lower, -1), lower))
    scores = below + np.where(np.isinf(upper), 1.0, curve.cdf(upper))
    scores = scores - scores @ counts / size
    sizes, variation = np.bincount(group, counts), scores**2 @ counts
    if groups < 2 or size <= groups or variation < 1e-12:
        return None
    statistic = (size - 1) * (np.bincount(group, scores * counts) ** 2 / sizes).sum() / variation
    p = special.chdtrc(groups - 1, statistic)
    # The chi-square approximation is poor for tiny groups.
    permuted = bool(sizes.min() < 5 and size <= 2000)
    if permuted:
        pool = np.sort(np.repeat(scores, counts.astype(int)))
        shuffled, ordered = generator(4).permuted(np.tile(pool, (1999, 1)), axis=1), np.sort(sizes)
        sums = np.add.reduceat(shuffled, (np.cumsum(ordered) - ordered).astype(int), axis=1)
        null = (size - 1) * (sums**2 / ordered).sum(1) / variation
        p = (1 + np.count_nonzero(null >= statistic - 1e-9)) / 2000
    name = "Kruskal-Wallis" if sample.complete else "Peto-Wilcoxon"
    return Difference(name, float(statistic), groups - 1, float(p), permuted)
