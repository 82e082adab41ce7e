"""The ways in which simulators take repair times: three forms of the lognormal, and a table."""

import math
from dataclasses import dataclass

import numpy as np

from maintlib.errors import InputError
from maintlib.stats.empirical import Empirical
from maintlib.stats.estimate import Floats
from maintlib.stats.sample import Sample

_CUTS = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.998])


@dataclass(frozen=True)
class Lognormal:
    """ln t is normal with mean `mu` and standard deviation `sigma`."""

    mu: float
    sigma: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.mu) and 0 < self.sigma < math.inf):
            raise InputError("A lognormal needs a finite mu and a sigma above zero.")

    @classmethod
    def from_median_sigf(cls, median: float, sigf: float) -> "Lognormal":
        if not (median > 0 and sigf > 1):
            raise InputError("The median must be above zero, and SigF, which is exp(sigma), above one.")
        return cls(math.log(median), math.log(sigf))

    @classmethod
    def from_mean_sd(cls, mean: float, sd: float) -> "Lognormal":
        if not (mean > 0 and sd > 0):
            raise InputError("The mean and the standard deviation of the times must both be above zero.")
        variance = math.log1p((sd / mean) ** 2)
        return cls(math.log(mean) - variance / 2, math.sqrt(variance))

    @property
    def median(self) -> float:
        """Also called MuAL."""
        return math.exp(self.mu)

    @property
    def sigf(self) -> float:
        """A ratio, with no unit."""
        return math.exp(self.sigma)

    @property
    def mean(self) -> float:
        return math.exp(self.mu + self.sigma**2 / 2)

    @property
    def sd(self) -> float:
        return self.mean * math.sqrt(math.expm1(self.sigma**2))

    @property
    def mode(self) -> float:
        return math.exp(self.mu - self.sigma**2)

    def time_at(self, z: float) -> float:
        """The time whose logarithm lies z standard deviations above mu."""
        return math.exp(self.mu + z * self.sigma)


@dataclass(frozen=True, eq=False)
class DiscreteTable:
    """Each row stands for a share of the repairs, by their mean time."""

    times: Floats
    shares: Floats
    longest: Floats
    ends_open: bool

    @property
    def mean(self) -> float:
        return float(self.times @ self.shares)


def discrete_table(sample: Sample) -> DiscreteTable:
    """The Kaplan-Meier estimate in a few rows, finer in the tail, with its mean kept.

    This is the bracket-mean method, on the estimate of Kaplan and Meier (1958), JASA 53, 457-481.
    Whatever is still open after the last finish stands at the greatest age.
    """
    observed, times = Empirical(sample), sample.with_ranges_at(0.5).exact
    below = observed.cdf(times)
    if observed.mean_is_a_minimum:
        times, below = np.append(times, sample.open.max()), np.append(below, 1.0)
    lasts = np.union1d(below.searchsorted(_CUTS - 1e-9), [times.size - 1])
    mass, firsts = np.diff(below, prepend=0), np.append(0, lasts[:-1] + 1)
    shares = np.add.reduceat(mass, firsts)
    return DiscreteTable(
        np.add.reduceat(mass * times, firsts) / shares, shares, times[lasts], observed.mean_is_a_minimum
    )
