"""The distribution of the system's repair time, from the rows of its parts list. Times are in hours."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import special

from maintlib.prediction.system import Array, SystemModel

# A sum of elements, or a change of unit, must not put a time or a share on the wrong side of its equal.
_SLACK = 1e-12


class Distribution(Protocol):
    def cdf(self, t: Array, /) -> Array: ...

    def quantile(self, p: float, /) -> Array: ...


@dataclass(frozen=True, eq=False)
class RowMixture:
    """A finite mixture: each row is lognormal about its mean time T, and is weighted by its failure rate.

    M(t) = sum of w Phi((ln(t / T) + s^2 / 2) / s), where s is the row's scatter; the term s^2 / 2 keeps the mean
    at T. A row with no scatter always takes T, so with none at all this is the list itself.
    """

    weight: Array
    time: Array
    scatter: Array

    @classmethod
    def of(cls, system: SystemModel, scatter: Array | None = None) -> "RowMixture":
        fails = system.rate > 0
        spread = np.zeros(fails.sum()) if scatter is None else scatter[fails]
        return cls(system.rate[fails] / system.rate.sum(), system.time[fails], spread)

    @cached_property
    def _steps(self) -> tuple[Array, Array]:
        """The times of the rows with no scatter, in order, and the weight reached before the first and at each."""
        fixed = self.scatter == 0
        order = np.argsort(self.time[fixed])
        return self.time[fixed][order], np.append(0, np.cumsum(self.weight[fixed][order]))

    @cached_property
    def _curves(self) -> tuple[Array, Array, Array]:
        """The weight, log median and scatter of each distinct lognormal."""
        spread = self.scatter > 0
        pairs, codes = np.unique(self.time[spread] + 1j * self.scatter[spread], return_inverse=True)
        return np.bincount(codes, self.weight[spread]), np.log(pairs.real) - pairs.imag**2 / 2, pairs.imag

    def cdf(self, t: Array) -> Array:
        (times, reached), (weight, centre, scatter) = self._steps, self._curves
        t = np.asarray(t, float)
        logs = np.log(np.maximum(t, 1e-300)).ravel()
        smooth = np.reshape([special.ndtr((log - centre) / scatter) @ weight for log in logs], t.shape)
        share = reached[times.searchsorted(t * (1 + _SLACK), "right")] + smooth
        return np.where(share > 1 - _SLACK, 1.0, share)

    def quantile(self, p: float) -> float:
        """The least time at which M(t) reaches p, by bisection between the rows' own quantiles."""
        times, reached = self._steps
        if not self.scatter.any():
            return float(times[min(reached[1:].searchsorted(p * (1 - _SLACK)), times.size - 1)])
        own = self.time * np.exp(self.scatter * special.ndtri(p) - self.scatter**2 / 2)
        low, high = own.min(), own.max()
        while high > low * (1 + _SLACK / 100):
            middle = np.sqrt(low * high)
            low, high = (low, middle) if self.cdf(middle) >= p * (1 - _SLACK / 100) else (middle, high)
        step = times[np.abs(times - high) < 2 * _SLACK * high]
        return float(step[0] if step.size else high)

    def log_sd(self) -> float:
        """The standard deviation of ln t, by the law of total variance."""
        centre = np.log(self.time) - self.scatter**2 / 2
        variance = self.weight @ ((centre - self.weight @ centre) ** 2 + self.scatter**2)
        return float(np.sqrt(variance)) if variance > 1e-18 else 0.0


@dataclass(frozen=True, eq=False)
class HeldToList:
    """A model's M(t), lowered to the list's wherever the list finishes fewer repairs, and 1 from `end` on.

    The lesser of two distribution functions is one too, and its quantile is the greater of theirs. So a
    percentile and M(t) taken from it always agree.
    """

    model: Distribution
    listed: RowMixture
    end: float = np.inf

    def cdf(self, t: Array) -> Array:
        lesser = np.minimum(self.model.cdf(t), self.listed.cdf(t))
        return np.where(np.asarray(t) * (1 + _SLACK) >= self.end, 1.0, lesser)

    def quantile(self, p: float) -> float:
        return min(max(float(self.model.quantile(p)), self.listed.quantile(p)), self.end)
