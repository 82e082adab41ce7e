"""Whether groups of repairs differ."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maintlib.stats.empirical import Empirical
from maintlib.stats.estimate import Floats
from maintlib.stats.kaplan_meier import Curve, from_the_end
from maintlib.stats.pivots import generator
from maintlib.stats.ranks import at_risk
from maintlib.stats.sample import Sample

_MOST_CORRELATED = 500
_MOST_CELLS = 2_000_000


@dataclass(frozen=True)
class Difference:
    test: str
    statistic: float
    freedom: int
    p: float
    permuted: bool


def rank_test(lower: Floats, upper: Floats, counts: Floats, group: Floats) -> Difference | None:
    """Kruskal and Wallis's test (1952); with open jobs or ranges, Peto and Peto's form of it (1972).

    With open jobs the variance is taken over the jobs still running at each finish, as in R's
    `survdiff(rho = 1)`, so the groups need not have been followed for equally long. That form raises false
    alarms among small groups, so there the shuffled form must agree: the larger p-value is given.
    """
    group = np.unique(group, return_inverse=True)[1]
    shuffled = _as_if_shuffled(lower, upper, counts, group)
    is_open = np.isinf(upper)
    if shuffled is None or not is_open.any():
        return shuffled
    running = _among_the_running(np.where(is_open, lower, (lower + upper) / 2), is_open, counts, group)
    sizes = np.bincount(group, counts)
    small = sizes.min() < 5 or (1 / sizes).sum() > np.sqrt(sizes.size / 8)
    has_ranges = (lower != upper)[~is_open].any()
    return shuffled if running and (small or has_ranges) and shuffled.p > running.p else running


def _as_if_shuffled(lower: Floats, upper: Floats, counts: Floats, group: Floats) -> Difference | None:
    """The rank scores of each group, against their variance if the labels were dealt out at random."""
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
    return Difference(test=name, statistic=float(statistic), freedom=groups - 1, p=float(p), permuted=permuted)


def _among_the_running(times: Floats, is_open: Floats, counts: Floats, group: Floats) -> Difference | None:
    """The log-rank test weighted by survival just before each finish (Harrington and Fleming, 1982, rho = 1)."""
    sample, groups = Sample.of(times, np.where(is_open, np.inf, times), counts), int(group.max()) + 1
    finishes, finished, running = sample.exact, sample.exact_counts, at_risk(sample, sample.exact)
    weight = np.append(1.0, 1 - Curve(sample).cdf[:-1])
    spread = weight**2 * finished * (running - finished) / np.maximum(running - 1, 1)
    passed = finishes.searchsorted(times, "right")

    def accrued(rate: Floats) -> Floats:
        return np.bincount(group, counts * np.append(0.0, np.cumsum(rate))[passed], groups)

    excess = np.bincount(group, counts * ~is_open * weight[passed - 1], groups) - accrued(weight * finished / running)
    if groups > _MOST_CORRELATED:
        # Among so many, any two groups are all but independent.
        variance = accrued(spread / running)
        statistic, freedom = (excess[variance > 0] ** 2 / variance[variance > 0]).sum(), (variance > 0).sum() - 1
    else:
        # In a large log, neighbouring finishes share one count of the jobs running.
        stride = -(-finishes.size * groups // _MOST_CELLS)
        starts = np.arange(0, finishes.size, stride)
        cell = group * (starts.size + 1) + starts.searchsorted(passed)
        shares = from_the_end(np.bincount(cell, counts, groups * (starts.size + 1)).reshape(groups, -1))[:, 1:]
        shares, spread = shares / shares.sum(0), np.add.reduceat(spread, starts)
        values, vectors = np.linalg.eigh(np.diag(shares @ spread) - (shares * spread) @ shares.T)
        kept = values > 1e-10 * max(values.max(), 1e-3)
        statistic, freedom = ((excess @ vectors[:, kept]) ** 2 / values[kept]).sum(), kept.sum()
    if freedom < 1:
        return None
    p = float(special.chdtrc(freedom, statistic))
    return Difference(test="Peto-Wilcoxon", statistic=float(statistic), freedom=int(freedom), p=p, permuted=False)
