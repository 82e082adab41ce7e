"""The share of repairs finished by each time, and its bounds, from the sample alone."""

from bisect import bisect_left
from functools import cached_property

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats
from maintlib.stats.model import quiet
from maintlib.stats.ranks import at_risk
from maintlib.stats.sample import Sample


def observed_quantile(times: Floats, counts: Floats, p: float) -> float:
    """Linear between order statistics, as spreadsheets and NumPy have it (Hyndman and Fan, 1996, definition 7)."""
    totals = np.cumsum(counts)
    place = p * (totals[-1] - 1)
    below, above = times[totals.searchsorted([np.floor(place), np.ceil(place)], "right")]
    return float(below + (place - np.floor(place)) * (above - below))


class Curve:
    """The Kaplan-Meier curve (1958) of exact times and open jobs, with beta-product bounds.

    The bounds are those of Fay, Brittain and Proschan (Biostatistics, 2013), by matching two moments.
    Without open jobs they are Clopper and Pearson's binomial bounds. In them, each repair counts as
    `weight` of an independent one.
    """

    def __init__(self, sample: Sample, weight: float = 1.0) -> None:
        self.sample, self.times, self.weight = sample, sample.exact, weight
        running, finished = at_risk(sample, self.times), sample.exact_counts
        self.cdf = 1 - np.cumprod(1 - finished / running)
        # Survival is a product of Beta(running - finished + 1, finished) factors. Keep its
        # mean and its squared coefficient of variation.
        running, finished = weight * running, weight * finished
        left = running - finished + 1
        self._mean = np.append(1.0, np.cumprod(left / (running + 1)))
        self._spread = np.append(0.0, np.cumsum(np.log1p(finished / (left * (running + 2)))))

    def cdf_at(self, t: Floats) -> Floats:
        return self._from_zero[self.times.searchsorted(t, "right")]

    @cached_property
    def _from_zero(self) -> Floats:
        return np.append(0.0, self.cdf)

    def lower_cdf(self, t: float, confidence: float) -> float:
        steps = self.times.searchsorted(t, "right")
        return 1 - _beta_quantile(self._mean[steps], self._spread[steps], confidence) if steps else 0.0

    def upper_cdf(self, t: float, confidence: float) -> float:
        moments, remaining = self._remaining
        last = moments.searchsorted(t, "right")
        steps, running = self.times.searchsorted(t, "right"), self.weight * float(remaining[last])
        if not running:
            return 1.0
        # As if one more job were about to finish.
        mean, spread = self._mean[steps] * running / (running + 1), np.log1p(1 / (running * (running + 2)))
        return 1 - _beta_quantile(mean, self._spread[steps] + spread, 1 - confidence)

    @cached_property
    def _remaining(self) -> tuple[Floats, Floats]:
        moments = np.union1d(self.times, self.sample.open) if self.sample.open.size else self.times
        return moments, np.append(self.sample.size, at_risk(self.sample, moments, "right"))

    def quantile(self, p: float) -> float:
        if self.sample.complete:
            return observed_quantile(self.times, self.sample.exact_counts, p)
        place = self.cdf.searchsorted(p - 1e-12)
        return self.times[place] if place < self.times.size else np.nan

    def lower_quantile(self, p: float, confidence: float) -> float:
        """The inverse of `upper_cdf`, so that a verdict on a percentile and one on M(t) agree."""
        if self.upper_cdf(-1.0, confidence) > p:
            return np.nan
        moments = self._remaining[0]
        return moments[bisect_left(moments, True, key=lambda t: self.upper_cdf(t, confidence) > p)]

    def upper_quantile(self, p: float, confidence: float) -> float:
        """The inverse of `lower_cdf`."""
        place = bisect_left(self.times, True, key=lambda t: self.lower_cdf(t, confidence) >= p)
        return self.times[place] if place < self.times.size else np.nan

    @property
    def longest(self) -> float:
        """The longest that any job has run, finished or not."""
        return float(max([*self.times[-1:], *self.sample.open[-1:]]))

    @property
    def ends_open(self) -> bool:
        return bool(self.sample.open.size and (not self.times.size or self.sample.open[-1] >= self.times[-1]))

    @property
    def beyond(self) -> float:
        """The share of repairs that outlast the last finish. Nothing shows how long they take."""
        return 1 - float(self._from_zero[-1])

    @cached_property
    def mean(self) -> float:
        """The area above the curve, up to the longest time seen."""
        return float(np.diff(self._from_zero) @ self.times + self.beyond * self.longest)


def _beta_quantile(mean: float, spread: float, p: float) -> float:
    total = (1 - mean) / (mean * np.expm1(spread)) - 1
    return float(special.betaincinv(mean * total, (1 - mean) * total, p))


def timeline(sample: Sample) -> tuple[Floats, Floats, Floats]:
    """Every distinct time, with how many jobs finished at it and how many are open at it."""
    times = np.union1d(sample.exact, sample.open)
    finished = np.bincount(times.searchsorted(sample.exact), sample.exact_counts, times.size)
    return times, finished, np.bincount(times.searchsorted(sample.open), sample.open_counts, times.size)


def from_the_end(values: Floats) -> Floats:
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


@quiet
def restricted_mean(times: Floats, finished: Floats, unfinished: Floats) -> tuple[Floats, Floats]:
    """The area above the curve of each row of counts, and its standard error (Kaplan and Meier, 1958)."""
    running = np.maximum(from_the_end(finished + unfinished), 1)
    survival = np.cumprod(1 - finished / running, axis=-1)
    beyond = from_the_end(survival * np.diff(times, append=times[-1]))
    variance = (beyond * beyond * finished / (running * np.maximum(running - finished, 1))).sum(-1)
    return times[0] + beyond[..., 0], np.sqrt(variance)
