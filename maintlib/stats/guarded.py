"""The default bounds. They come from the data, and guard against what real logs do to a bound."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintlib.stats.bursts import Bursts
from maintlib.stats.empirical import Empirical
from maintlib.stats.estimate import Estimate, Floats, check_confidence
from maintlib.stats.fitting import Fit
from maintlib.stats.sample import Sample
from maintlib.stats.unseen import FEWEST_BOUNDED, TailedCurve, mean_draws


@dataclass(frozen=True, eq=False)
class Guarded(Empirical):
    """Distribution-free bounds that allow for a longer repair than any seen, for rounding and for bursts.

    Percentiles and M(t) have beta-product bounds (`Curve`), the mean those of a Bayesian bootstrap
    (`mean_draws`). A time booked to a coarse `step` may have been rounded to the nearest or up, so it
    stands for anything from a step less to half a step more. Over a mean, that comes to from half a step
    less to the time as booked.
    """

    step: float = 0.0
    bursts: Bursts | None = None

    @property
    def weight(self) -> float:
        """Of one repair, where an independent one has 1."""
        return 1 / self.bursts.effect if self.bursts else 1.0

    @cached_property
    def curves(self) -> tuple[TailedCurve, TailedCurve, TailedCurve]:
        middle = TailedCurve(self.sample.with_ranges_at(0.5), self.weight)
        if not (self.step or self.sample.lower.size):
            return middle, middle, middle
        return self._moved(-self.step, 0), middle, self._moved(self.step / 2, 1)

    def _moved(self, shift: float, fraction: float) -> TailedCurve:
        lower, upper, counts = self.sample.cells()
        booked = np.where(lower > 0, np.maximum(lower + shift, 0), 0)
        moved = Sample.of(np.where(lower == upper, booked, lower), np.where(lower == upper, booked, upper), counts)
        return TailedCurve(moved.with_ranges_at(fraction), self.weight)

    @cached_property
    def _mean_curves(self) -> tuple[TailedCurve, TailedCurve]:
        short, _, long = self.curves
        return (self._moved(-self.step / 2, 0), self._moved(0, 1)) if self.step else (short, long)

    @cached_property
    def _draws(self) -> tuple[Floats, Floats]:
        short, long = self._mean_curves
        low, high = mean_draws(long)
        return low if short is long else mean_draws(short)[0], high

    @property
    def method(self) -> str:
        return f"{super().method}, with an unseen repair"

    @property
    def mean_range(self) -> tuple[float, float]:
        return self._mean_curves[0].mean, self._mean_curves[1].mean

    @property
    def fewest_for_mean(self) -> int:
        return FEWEST_BOUNDED

    def mttr(self, confidence: float = 0.9) -> Estimate:
        check_confidence(confidence)
        lower = upper = np.nan
        if self.sample.size >= FEWEST_BOUNDED and self.curves[2].longest > 0:
            low, high = self._draws
            # The draws cannot show a tail that holds less than one of them.
            if (tail := int((1 - confidence) * low.size) - 1) >= 0:
                lower = min(low[tail], self.mean)
                upper = max(high[-1 - tail], self.mean) if self._mean_curves[1].extends else np.nan
        return Estimate.of(self.mean, lower, upper, confidence, "Bayesian bootstrap, with an unseen repair")


@dataclass(frozen=True, eq=False)
class Headline:
    """A model's estimates between the data's bounds, which are widened where they would not take an estimate in."""

    fit: Fit
    data: Guarded

    @property
    def sample(self) -> Sample:
        return self.data.sample

    def mttr(self, confidence: float = 0.9) -> Estimate:
        return _around(self.fit.mean, self.data.mttr(confidence))

    def percentile(self, percent: float, confidence: float = 0.9) -> Estimate:
        bounds = self.data.percentile(percent, confidence)
        return _around(float(self.fit.model.quantile(percent / 100)), bounds)

    def maintainability(self, time: float, confidence: float = 0.9) -> Estimate:
        return _around(float(self.fit.model.cdf(time)), self.data.maintainability(time, confidence))


def _around(value: float | None, bounds: Estimate) -> Estimate:
    if value is None:
        return bounds
    lower, upper = bounds.lower, bounds.upper
    return replace(
        bounds,
        value=value,
        lower=None if lower is None else min(lower, value),
        upper=None if upper is None else max(upper, value),
    )
