"""The three ways in which simulators take a lognormal."""

import math
from dataclasses import dataclass

from maintlib.errors import InputError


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
