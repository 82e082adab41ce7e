"""The ordinary variation of a ratio from one period to the next, such as stoppages a day."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats

FEWEST_FOR_LIMITS = 4
_FEWEST_DAYS = 6
_THREE_SIGMA = 0.0027


def _scaled(ratio: Floats, power: float) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return ratio**power if power else np.where(ratio > 0, np.log(ratio), np.nan)


@dataclass(frozen=True, eq=False)
class Variation:
    """On a scale that evens out the scatter, a period's value has the variance of one unit over its size."""

    power: float  # 0 stands for the logarithm
    values: Floats  # on that scale; NaN where a period has none
    sizes: Floats
    within: float  # the variance of one unit, as the days within the periods show it
    freedom: float

    def _unit_variance(self, without: int | None = None) -> float:
        """The larger of the variance within periods and that between neighbours.

        The second is from the mean moving range, less the ranges that lie beyond their own limit, as for a chart
        of individuals: NIST/SEMATECH e-Handbook of Statistical Methods, 6.3.2.2.
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            ranges = np.abs(np.diff(self.values)) / np.sqrt((1 / self.sizes[1:] + 1 / self.sizes[:-1]) / 2)
        ranges = ranges if without is None else np.delete(ranges, without)
        ranges = ranges[np.isfinite(ranges)]
        if not len(ranges):
            return self.within
        return max(self.within, float(ranges[ranges <= 3.267 * ranges.mean()].mean() / 1.128) ** 2)

    def limits(self, sizes: Floats, level: float) -> tuple[Floats, float, Floats] | None:
        """The lower limit, median and upper limit of the ratio, for periods of these sizes.

        They lie three standard deviations out, or further if chance would else cross one with probability `level`.
        """
        known = self.values[np.isfinite(self.values)]
        if len(known) < FEWEST_FOR_LIMITS:
            return None
        reach = -special.stdtrit(self.freedom, min(_THREE_SIGMA, level / len(known)) / 2)
        centre, width = np.median(known), reach * np.sqrt(self._unit_variance() / np.where(sizes > 0, sizes, np.nan))
        low, middle, high = (
            np.maximum(value, 0) ** (1 / self.power) if self.power else np.exp(value)
            for value in (centre - width, centre, centre + width)
        )
        return low, float(middle), high

    def step_p(self, later: int) -> float | None:
        """The two-sided p-value of the step into a period from the one before, by Student's t."""
        step = self.values[later] - self.values[later - 1]
        if not np.isfinite(step):
            return None
        variance = self._unit_variance(without=later - 1) * (1 / self.sizes[later - 1 : later + 1]).sum()
        return float(2 * special.stdtr(self.freedom, -abs(step) / np.sqrt(variance)))


def variation_of(amounts: Floats, sizes: Floats, periods: Floats, *, power: float, floor: float) -> Variation | None:
    """Of sum(amounts) / sum(sizes). The arrays have an entry for each day, and `periods` numbers them from 0.

    The variance within a period is that of a ratio from a sample of clusters, each day being one (Cochran 1977,
    Sampling Techniques, chapters 6 and 9). It is widened by (1 + r) / (1 - r) where neighbouring days have a
    correlation r > 0, carried to the scale of `power` by the delta method, and kept at `floor` or more.
    """
    size, total = np.bincount(periods, sizes), np.bincount(periods, amounts)
    days, eventful = np.bincount(periods, sizes > 0), np.bincount(periods, amounts > 0)
    usable = (days > 1) & (total > 0)
    freedom = float(np.maximum(eventful[usable] - 1, 0).sum())
    if eventful.sum() < _FEWEST_DAYS or not usable.any():
        return None
    ratios = np.divide(total, size, out=np.full(len(size), np.nan), where=size > 0)
    residuals = np.nan_to_num(amounts - ratios[periods] * sizes) * usable[periods]
    residuals[usable[periods]] *= ratios[periods][usable[periods]] ** (power - 1) * (power or 1)
    squares = np.bincount(periods, residuals**2)
    r = np.clip(residuals[1:] @ residuals[:-1] / max(squares.sum(), 1e-300), 0, 0.8)
    within = (squares[usable] * days[usable] / size[usable]).sum() / (days[usable] - 1).sum() * (1 + r) / (1 - r)
    return Variation(power, _scaled(ratios, power), size, max(within, floor, 1e-12), max(freedom, _FEWEST_DAYS - 2))
