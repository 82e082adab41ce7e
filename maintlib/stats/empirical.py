"""Results that assume no distribution: the observed mean, order statistics and Kaplan-Meier."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintlib.stats.estimate import Estimate, Floats, as_probability, check_confidence
from maintlib.stats.kaplan_meier import Curve, observed_quantile, restricted_mean, timeline
from maintlib.stats.model import quiet
from maintlib.stats.pivots import generator
from maintlib.stats.sample import Sample

__all__ = ["FEWEST_BOOTSTRAPPED", "SAME_TIME", "Empirical", "observed_quantile"]

FEWEST_BOOTSTRAPPED = 8
# A time that equals a limit must count as within it, whatever a change of unit did to it.
SAME_TIME = 1 + 1e-12
_RESAMPLES = 1999


@dataclass(frozen=True, eq=False)
class Empirical:
    """The questions that a `Fit` answers, answered from the sample alone.

    A time known only as a range counts at its middle for a value, and at its less
    favourable end for each bound.
    """

    sample: Sample

    @cached_property
    def curves(self) -> tuple[Curve, Curve, Curve]:
        """With every time as short as it could be, as it stands, and as long as it could be."""
        middle = Curve(self.sample.with_ranges_at(0.5))
        if not self.sample.lower.size:
            return middle, middle, middle
        return Curve(self.sample.with_ranges_at(0)), middle, Curve(self.sample.with_ranges_at(1))

    @property
    def method(self) -> str:
        return "Kaplan-Meier with beta-product bounds" if self.sample.open.size else "order statistics"

    @property
    def mean_is_a_minimum(self) -> bool:
        """Whether the longest job is still open, so that the mean can only grow."""
        return self.curves[1].ends_open

    @property
    def mean(self) -> float:
        return self.curves[1].mean

    @property
    def mean_range(self) -> tuple[float, float]:
        """Where the bounds on the mean would end, were the sample ever so large."""
        return self.curves[0].mean, self.curves[2].mean

    @property
    def fewest_for_mean(self) -> int:
        return FEWEST_BOOTSTRAPPED

    def cdf(self, t: Floats) -> Floats:
        return self.curves[1].cdf_at(t)

    def mttr(self, confidence: float = 0.9) -> Estimate:
        check_confidence(confidence)
        short, _, long = self.curves
        bounds = _bootstrap_t(short, confidence)
        upper = bounds[1] if long is short else _bootstrap_t(long, confidence)[1]
        return Estimate.of(self.mean, bounds[0], upper, confidence, "studentized bootstrap")

    def percentile(self, percent: float, confidence: float = 0.9) -> Estimate:
        check_confidence(confidence)
        p, (short, middle, long) = as_probability(percent), self.curves
        lower, upper = short.lower_quantile(p, confidence), long.upper_quantile(p, confidence)
        # Near the ends of a small sample, interpolation can fall outside the order statistics that bound it.
        value = middle.quantile(p)
        value = lower if value < lower else upper if value > upper else value
        return Estimate.of(value, lower, upper, confidence, self.method)

    def maintainability(self, time: float, confidence: float = 0.9) -> Estimate:
        check_confidence(confidence)
        (short, _, long), time = self.curves, time * SAME_TIME
        lower, upper = long.lower_cdf(time, confidence), short.upper_cdf(time, confidence)
        method = self.method if self.sample.open.size else "binomial"
        return Estimate.of(np.clip(self.cdf(time), lower, upper), lower, upper, confidence, method)


@quiet
def _bootstrap_t(curve: Curve, confidence: float) -> tuple[float, float]:
    """Studentized bootstrap bounds on the mean (Efron and Tibshirani, An Introduction to the Bootstrap, ch. 12)."""
    sample, tail = curve.sample, int((1 - confidence) * (_RESAMPLES + 1) + 1e-9) - 1
    mean, error = restricted_mean(*timeline(sample))
    if sample.finished < FEWEST_BOOTSTRAPPED or tail < 0 or not error > 1e-12 * mean:
        return np.nan, np.nan
    times, finished, unfinished = timeline(sample.pooled(400))
    counts = np.concatenate([finished, unfinished])
    drawn = np.zeros((_RESAMPLES, counts.size))
    drawn[:, counts > 0] = generator(3).multinomial(sample.size, counts[counts > 0] / counts.sum(), _RESAMPLES)
    means, errors = restricted_mean(times, drawn[:, : times.size], drawn[:, times.size :])
    scores = np.sort(np.nan_to_num((means - restricted_mean(times, finished, unfinished)[0]) / errors, posinf=np.inf))
    low, high = scores[[tail, -1 - tail]]
    lower, upper = np.minimum(mean - high * error, mean), np.maximum(mean - low * error, mean)
    return lower if lower > 0 else np.nan, np.nan if curve.ends_open or low < -1e6 else upper
