"""The repair that a sample has not seen yet: how long it may be, and what it does to a bound.

Of n repairs, the next is the longest so far with a chance of 1 in n + 1. Bounds that forget this fail on
long-tailed logs. The constants here are our own, set by simulation: see docs/coverage.md.
"""

from functools import cached_property

import numpy as np

from maintlib.stats.estimate import Floats
from maintlib.stats.kaplan_meier import Curve, from_the_end, timeline
from maintlib.stats.model import column, quiet
from maintlib.stats.pivots import generator, lattice
from maintlib.stats.sample import Sample

FEWEST_BOUNDED = 5
# With more than this share of repairs beyond the last finish, only a model could say how long they take.
MOST_BEYOND = 1 / 3
HEAVIEST_TAIL = 0.7
# A percentile is bounded until the share left beyond it is this many times smaller than the data can show.
_REACH = 10
_MARGIN = 2
_POOLED = 60


class TailedCurve(Curve):
    """Beyond the longest time seen, the bound on the share still running falls as a power of the time."""

    @cached_property
    def seen_tail(self) -> float:
        """Hill's estimator (1975): the mean excess of ln t in the longest sqrt(n) repairs. Open jobs add their age."""
        positive = self.times > 0
        times, counts = self.times[positive], self.sample.exact_counts[positive]
        if counts.sum() < 2:
            return 0.0
        top = round(np.sqrt(counts.sum()))
        start = times[np.cumsum(counts).searchsorted(counts.sum() - top)]
        parts = (times, counts), (self.sample.open, self.sample.open_counts)
        return float(sum(np.log(t[t > start] / start) @ n[t > start] for t, n in parts) / top)

    @property
    def tail(self) -> float:
        """The index h. A small sample that shows no tail may have missed it, so h has a floor that falls with n."""
        return max(min(self.seen_tail, HEAVIEST_TAIL), min(11 / self._followed, 0.9))

    @cached_property
    def _followed(self) -> float:
        """The size of a complete sample that would show the tail as well. Young open jobs make it smaller."""
        sample = self.sample
        if not (sample.open.size and self.times.size > 1):
            return max(sample.finished, 1)
        young = sample.open < self.times[-1]
        cdf = Curve(Sample(self.times, sample.exact_counts, sample.open[young], sample.open_counts[young])).cdf
        return min(sample.finished, float(sample.exact_counts[-1] / (cdf[-1] - cdf[-2])))

    @cached_property
    def extends(self) -> bool:
        """Whether enough has finished to say anything of longer repairs."""
        return self.sample.finished >= FEWEST_BOUNDED and self.beyond <= MOST_BEYOND + 1e-9 and self.longest > 0

    def lower_cdf(self, t: float, confidence: float) -> float:
        seen = super().lower_cdf(t, confidence)
        if not self.extends or t <= self.longest:
            return seen
        left = np.clip(_MARGIN * (self.longest / t) ** (1 / self.tail), 1 / _REACH, 1)
        return float(1 - (1 - seen) * left)

    def upper_quantile(self, p: float, confidence: float) -> float:
        shortfall = (1 - super().lower_cdf(np.inf, confidence)) / (1 - p)
        if shortfall <= 1:
            return super().upper_quantile(p, confidence)
        if not self.extends or shortfall > _REACH:
            return np.nan
        return self.longest * (_MARGIN * shortfall) ** self.tail


@quiet
def mean_draws(curve: TailedCurve) -> tuple[Floats, Floats]:
    """Sorted draws of the mean, for its lower bound and for its upper bound.

    This is Rubin's Bayesian bootstrap (1981), in Lo's form for open jobs (1993), with one more repair.
    For the lower bound that repair takes no time. For the upper it takes the longest time seen, times
    exp(h E) with E standard exponential, and so does the share that outlasts the last finish.
    """
    sample = curve.sample.pooled(_POOLED)
    times, *counts = timeline(sample)
    unseen, excess = -np.log(lattice())
    finished, unseen_time = _weights(curve.weight * counts[0], stream=0), curve.longest * np.exp(curve.tail * excess)
    if sample.complete:
        total, summed = finished.sum(1) + unseen, finished @ times
        return np.sort(summed / total), np.sort((summed + unseen * unseen_time) / total)

    unfinished = _weights(curve.weight * counts[1], stream=1)
    running, gaps = from_the_end(finished + unfinished) + 1e-300, np.diff(times, append=times[-1])
    # Pooling moves the mean a little.
    start = times[0] + curve.mean - Curve(sample).mean

    survival = np.cumprod(1 - finished / running, axis=1)
    low = (start + survival @ gaps) * running[:, 0] / (running[:, 0] + unseen)
    survival = np.cumprod(1 - finished / (running + column(unseen)), axis=1)
    high = start + survival @ gaps + survival[:, -1] * (unseen_time - curve.longest)
    return np.sort(low), np.sort(high)


def _weights(counts: Floats, stream: int) -> Floats:
    """Drawn time by time, so that a further job at the end leaves the weights of the others as they were."""
    draws, present = lattice().shape[1], counts[counts > 0]
    weights = np.zeros((counts.size, draws))
    weights[counts > 0] = generator(5, stream).standard_gamma(column(present), (present.size, draws))
    return weights.T


def share_of_the_longest(sample: Sample) -> tuple[int, float]:
    """How many finished repairs make the longest hundredth (one at least), and their share of the time."""
    count = max(round(sample.exact_counts.sum() / 100), 1)
    longer = from_the_end(sample.exact_counts) - sample.exact_counts
    taken = np.clip(count - longer, 0, sample.exact_counts)
    return count, float(taken @ sample.exact / (sample.exact_counts @ sample.exact))
