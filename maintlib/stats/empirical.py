"""Results that assume no distribution: the observed mean, order statistics and Kaplan-Meier."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from maintlib.stats.estimate import Estimate, Floats, as_probability, check_confidence
from maintlib.stats.model import quiet
from maintlib.stats.pivots import generator
from maintlib.stats.ranks import at_risk
from maintlib.stats.sample import Sample

FEWEST_BOOTSTRAPPED = 8
_RESAMPLES = 1999


def observed_quantile(times: Floats, counts: Floats, p: float) -> float:
    """Linear between order statistics, as spreadsheets and NumPy have it."""
    totals = np.cumsum(counts)
    place = p * (totals[-1] - 1)
    below, above = times[totals.searchsorted([np.floor(place), np.ceil(place)], "right")]
    return float(below + (place - np.floor(place)) * (above - below))


class _Curve:
    """The Kaplan-Meier curve, with beta-product bounds. Without open jobs these are binomial."""

    def __init__(self, sample: Sample) -> None:
        self.sample, self.times = sample, sample.exact
        running, finished = at_risk(sample, self.times), sample.exact_counts
        self.cdf = 1 - np.cumprod(1 - finished / running)
        # Survival is a product of Beta(running - finished + 1, finished) factors. Keep its
        # mean and its squared coefficient of variation.
        left = running - finished + 1
        self._mean = np.append(1.0, np.cumprod(left / (running + 1)))
        self._spread = np.append(0.0, np.cumsum(np.log1p(finished / (left * (running + 2)))))

    def cdf_at(self, t: Floats) -> Floats:
        return np.append(0.0, self.cdf)[self.times.searchsorted(t, "right")]

    def lower_cdf(self, t: float, confidence: float) -> float:
        steps = self.times.searchsorted(t, "right")
        return 1 - _beta_quantile(self._mean[steps], self._spread[steps], confidence) if steps else 0.0

    def upper_cdf(self, t: float, confidence: float) -> float:
        steps = self.times.searchsorted(t, "right")
        # As if one more job were about to finish.
        running = self._running_after(t)
        if not running:
            return 1.0
        mean, spread = self._mean[steps] * running / (running + 1), np.log1p(1 / (running * (running + 2)))
        return 1 - _beta_quantile(mean, self._spread[steps] + spread, 1 - confidence)

    @cached_property
    def _remaining(self) -> tuple[Floats, Floats]:
        moments = np.union1d(self.times, self.sample.open)
        return moments, np.append(self.sample.size, at_risk(self.sample, moments, "right"))

    def _running_after(self, t: float) -> float:
        moments, remaining = self._remaining
        return float(remaining[moments.searchsorted(t, "right")])

    def quantile(self, p: float) -> float:
        if self.sample.complete:
            return observed_quantile(self.times, self.sample.exact_counts, p)
        return np.append(self.times, np.nan)[self.cdf.searchsorted(p - 1e-12)]

    def lower_quantile(self, p: float, confidence: float) -> float:
        if self.upper_cdf(-1.0, confidence) > p:
            return np.nan
        moments = self._remaining[0]
        return moments[bisect_left(moments, True, key=lambda t: self.upper_cdf(t, confidence) > p)]

    def upper_quantile(self, p: float, confidence: float) -> float:
        place = bisect_left(self.times, True, key=lambda t: self.lower_cdf(t, confidence) >= p)
        return self.times[place] if place < self.times.size else np.nan

    @property
    def ends_open(self) -> bool:
        return bool(self.sample.open.size and (not self.times.size or self.sample.open[-1] >= self.times[-1]))

    @cached_property
    def area(self) -> tuple[float, float]:
        """The mean, up to the longest time seen, and its standard error."""
        mean, error = _area(*_timeline(self.sample))
        return float(mean), float(error)

    @cached_property
    def _studentized(self) -> Floats:
        times, finished, unfinished = _timeline(self.sample.pooled(400))
        counts = np.concatenate([finished, unfinished])
        drawn = np.zeros((_RESAMPLES, counts.size))
        drawn[:, counts > 0] = generator(3).multinomial(self.sample.size, counts[counts > 0] / counts.sum(), _RESAMPLES)
        means, errors = _area(times, drawn[:, : times.size], drawn[:, times.size :])
        with np.errstate(all="ignore"):
            return np.sort(np.nan_to_num((means - _area(times, finished, unfinished)[0]) / errors, posinf=np.inf))

    def mean_bounds(self, confidence: float) -> tuple[float, float]:
        tail = int((1 - confidence) * (_RESAMPLES + 1) + 1e-9) - 1
        mean, error = self.area
        if self.sample.finished < FEWEST_BOOTSTRAPPED or tail < 0 or not error > 1e-12 * mean:
            return np.nan, np.nan
        low, high = self._studentized[[tail, -1 - tail]]
        lower, upper = mean - high * error, mean - low * error
        return lower if lower > 0 else np.nan, np.nan if self.ends_open or low < -1e6 else upper


def _beta_quantile(mean: float, spread: float, p: float) -> float:
    total = (1 - mean) / (mean * np.expm1(spread)) - 1
    return float(special.betaincinv(mean * total, (1 - mean) * total, p))


def _timeline(sample: Sample) -> tuple[Floats, Floats, Floats]:
    times = np.union1d(sample.exact, sample.open)
    finished = np.bincount(times.searchsorted(sample.exact), sample.exact_counts, times.size)
    return times, finished, np.bincount(times.searchsorted(sample.open), sample.open_counts, times.size)


@quiet
def _area(times: Floats, finished: Floats, unfinished: Floats) -> tuple[Floats, Floats]:
    def from_the_end(values: Floats) -> Floats:
        return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]

    running = np.maximum(from_the_end(finished + unfinished), 1)
    survival = np.cumprod(1 - finished / running, axis=-1)
    beyond = from_the_end(survival * np.diff(times, append=times[-1]))
    variance = (beyond * beyond * finished / (running * np.maximum(running - finished, 1))).sum(-1)
    return times[0] + beyond[..., 0], np.sqrt(variance)


@dataclass(frozen=True, eq=False)
class Empirical:
    """The questions that a `Fit` answers, answered from the sample alone.

    A time known only as a range counts at its middle for a value, and at its less
    favourable end for each bound.
    """

    sample: Sample

    @cached_property
    def _curves(self) -> tuple[_Curve, ...]:
        if not self.sample.lower.size:
            return (_Curve(self.sample),) * 3
        return tuple(_Curve(self.sample.with_ranges_at(fraction)) for fraction in (0, 0.5, 1))

    @property
    def method(self) -> str:
        return "Kaplan-Meier with beta-product bounds" if self.sample.open.size else "order statistics"

    @property
    def mean_is_a_minimum(self) -> bool:
        """Whether the longest job is still open, so that the mean can only grow."""
        return self._curves[1].ends_open

    @property
    def mean(self) -> float:
        return self._curves[1].area[0]

    def cdf(self, t: Floats) -> Floats:
        return self._curves[1].cdf_at(t)

    def mttr(self, confidence: float = 0.9) -> Estimate:
        check_confidence(confidence)
        short, _, long = self._curves
        bounds = short.mean_bounds(confidence)[0], long.mean_bounds(confidence)[1]
        return Estimate.of(self.mean, *bounds, confidence, "studentized bootstrap")

    def percentile(self, percent: float, confidence: float = 0.9) -> Estimate:
        check_confidence(confidence)
        p, (short, middle, long) = as_probability(percent), self._curves
        bounds = short.lower_quantile(p, confidence), long.upper_quantile(p, confidence)
        return Estimate.of(middle.quantile(p), *bounds, confidence, self.method)

    def maintainability(self, time: float, confidence: float = 0.9) -> Estimate:
        check_confidence(confidence)
        short, _, long = self._curves
        # A time that equals the limit must count as within it, whatever a change of unit did to it.
        time *= 1 + 1e-12
        bounds = long.lower_cdf(time, confidence), short.upper_cdf(time, confidence)
        return Estimate.of(self.cdf(time), *bounds, confidence, self.method if self.sample.open.size else "binomial")
