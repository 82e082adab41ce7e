"""The four standard distributions behind the location-scale families."""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats

Terms = tuple[Floats, Floats, Floats]


class Standard(ABC):
    """A distribution of z with location 0 and scale 1. Every density here is log-concave."""

    mean = 0.0
    sd = 1.0

    @abstractmethod
    def density_terms(self, z: Floats) -> Terms:
        """The log density and its first two derivatives."""

    @abstractmethod
    def logcdf(self, z: Floats) -> Floats: ...

    @abstractmethod
    def quantile(self, p: Floats) -> Floats: ...

    def logsf(self, z: Floats) -> Floats:
        return self.logcdf(-z)

    def survival_terms(self, z: Floats) -> Terms:
        """The log survival function and its first two derivatives."""
        logpdf, slope, _ = self.density_terms(z)
        logsf = self.logsf(z)
        hazard = np.exp(logpdf - logsf)
        return logsf, -hazard, -hazard * (hazard + slope)

    def log_moment(self, s: Floats) -> Floats:
        """ln E[exp(s z)], which gives the moments of a family on log time."""
        raise NotImplementedError

    def log_mode(self, s: float) -> float:
        """The logarithm of the mode of exp(s z)."""
        raise NotImplementedError


class Normal(Standard):
    """f(z) = exp(-z^2 / 2) / sqrt(2 pi)"""

    def density_terms(self, z: Floats) -> Terms:
        return -0.5 * z * z - 0.5 * math.log(2 * math.pi), -z, -1.0

    def logcdf(self, z: Floats) -> Floats:
        return special.log_ndtr(z)

    def quantile(self, p: Floats) -> Floats:
        return special.ndtri(p)

    def log_moment(self, s: Floats) -> Floats:
        return s * s / 2

    def log_mode(self, s: float) -> float:
        return -s * s


class Logistic(Standard):
    """F(z) = 1 / (1 + exp(-z))"""

    sd = math.pi / math.sqrt(3)

    def density_terms(self, z: Floats) -> Terms:
        size = np.abs(z)
        tilt = np.tanh(z / 2)
        return -size - 2 * np.log1p(np.exp(-size)), -tilt, (tilt * tilt - 1) / 2

    def logcdf(self, z: Floats) -> Floats:
        return np.minimum(z, 0) - np.log1p(np.exp(-np.abs(z)))

    def quantile(self, p: Floats) -> Floats:
        return special.logit(p)

    def log_moment(self, s: Floats) -> Floats:
        return np.where(s < 1, -np.log(np.abs(np.sinc(s))), np.inf)

    def log_mode(self, s: float) -> float:
        return s * math.log((1 - s) / (1 + s)) if s < 1 else -math.inf


class SmallestExtreme(Standard):
    """F(z) = 1 - exp(-exp(z))"""

    mean = -np.euler_gamma
    sd = math.pi / math.sqrt(6)

    def density_terms(self, z: Floats) -> Terms:
        falling = -np.exp(z)
        return z + falling, 1 + falling, falling

    def survival_terms(self, z: Floats) -> Terms:
        falling = -np.exp(z)
        return falling, falling, falling

    def logcdf(self, z: Floats) -> Floats:
        return np.where(z < -40, z, np.log(-np.expm1(-np.exp(z))))

    def logsf(self, z: Floats) -> Floats:
        return -np.exp(z)

    def quantile(self, p: Floats) -> Floats:
        return np.log(-np.log1p(-p))

    def log_moment(self, s: Floats) -> Floats:
        return special.gammaln(1 + s)

    def log_mode(self, s: float) -> float:
        return s * math.log(1 - s) if s < 1 else -math.inf


class LargestExtreme(Standard):
    """F(z) = exp(-exp(-z))"""

    mean = np.euler_gamma
    sd = SmallestExtreme.sd

    def density_terms(self, z: Floats) -> Terms:
        logpdf, slope, curve = SMALLEST.density_terms(-z)
        return logpdf, -slope, curve

    def logcdf(self, z: Floats) -> Floats:
        return SMALLEST.logsf(-z)

    def logsf(self, z: Floats) -> Floats:
        return SMALLEST.logcdf(-z)

    def quantile(self, p: Floats) -> Floats:
        return -np.log(-np.log(p))


NORMAL, LOGISTIC, SMALLEST, LARGEST = Normal(), Logistic(), SmallestExtreme(), LargestExtreme()


def log_between(logcdf: tuple[Floats, Floats], logsf: tuple[Floats, Floats]) -> Floats:
    """ln P(lower < T <= upper) from both ends, by whichever tail keeps its digits."""
    from_below = logcdf[1] + np.log(-np.expm1(logcdf[0] - logcdf[1]))
    from_above = logsf[0] + np.log(-np.expm1(logsf[1] - logsf[0]))
    return np.where(logcdf[1] < logsf[0], from_below, from_above)
