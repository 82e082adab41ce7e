"""The repair-time families. Each is described by a location and a scale."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from maintlib.errors import InputError, nearest
from maintlib.stats.estimate import Floats
from maintlib.stats.standard import LARGEST, LOGISTIC, NORMAL, SMALLEST, Standard


@dataclass(frozen=True, eq=False)
class Family(ABC):
    name: str
    label: str
    named: Callable[[float, float], dict[str, float]]  # location and scale to the customary names
    log_time: bool = True
    fixed_scale: bool = False
    has_threshold: bool = False

    @property
    def parameter_count(self) -> int:
        return 2 - self.fixed_scale + self.has_threshold

    @property
    def log_paper(self) -> bool:
        return self.log_time and not self.fixed_scale

    def paper_x(self, t: Floats) -> Floats:
        """Time as probability paper spaces it."""
        return np.log(t) if self.log_paper else t

    def paper_y(self, p: Floats, scale: Floats) -> Floats:
        """Probability as the paper spaces it, so that the family plots as a straight line."""
        return self.paper_x(self.quantile(p, 0.0, scale))

    @abstractmethod
    def logpdf(self, t: Floats, location: Floats, scale: Floats) -> Floats: ...

    @abstractmethod
    def logcdf(self, t: Floats, location: Floats, scale: Floats) -> Floats: ...

    @abstractmethod
    def logsf(self, t: Floats, location: Floats, scale: Floats) -> Floats: ...

    @abstractmethod
    def quantile(self, p: Floats, location: Floats, scale: Floats) -> Floats: ...

    @abstractmethod
    def mean(self, location: Floats, scale: Floats) -> Floats: ...

    @abstractmethod
    def sd(self, location: float, scale: float) -> float: ...

    @abstractmethod
    def mode(self, location: float, scale: float) -> float: ...


@dataclass(frozen=True, eq=False)
class LocationScale(Family):
    """M(t) = F((y - location) / scale), where y is t or ln t and F is `standard`."""

    standard: Standard = NORMAL

    def transform(self, t: Floats) -> Floats:
        return np.log(t) if self.log_time else t

    def paper_y(self, p: Floats, scale: Floats) -> Floats:
        return -np.log1p(-p) if self.fixed_scale else self.standard.quantile(p)

    def logpdf(self, t: Floats, location: Floats, scale: Floats) -> Floats:
        y = self.transform(t)
        in_y = self.standard.density_terms((y - location) / scale)[0] - np.log(scale)
        return in_y - y if self.log_time else in_y

    def logcdf(self, t: Floats, location: Floats, scale: Floats) -> Floats:
        return self.standard.logcdf((self.transform(t) - location) / scale)

    def logsf(self, t: Floats, location: Floats, scale: Floats) -> Floats:
        return self.standard.logsf((self.transform(t) - location) / scale)

    def quantile(self, p: Floats, location: Floats, scale: Floats) -> Floats:
        y = location + scale * self.standard.quantile(p)
        return np.exp(y) if self.log_time else y

    def mean(self, location: Floats, scale: Floats) -> Floats:
        if self.log_time:
            return np.exp(location + self.standard.log_moment(scale))
        return location + scale * self.standard.mean

    def sd(self, location: float, scale: float) -> float:
        if not self.log_time:
            return scale * self.standard.sd
        excess = self.standard.log_moment(2 * scale) - 2 * self.standard.log_moment(scale)
        return float(self.mean(location, scale) * np.sqrt(np.expm1(excess)))

    def mode(self, location: float, scale: float) -> float:
        return math.exp(location + self.standard.log_mode(scale)) if self.log_time else location


@dataclass(frozen=True, eq=False)
class Gamma(Family):
    """g(t) = t^(k-1) exp(-t/theta) / (theta^k Gamma(k)).

    The location is ln(k theta) and the scale 1/sqrt(k): they are orthogonal, and act nearly
    as a location and a scale of ln t do.
    """

    def logpdf(self, t: Floats, location: Floats, scale: Floats) -> Floats:
        shape = scale**-2.0
        log_t = np.log(t)
        y = log_t - location
        return shape * (y - np.expm1(y)) + (shape * np.log(shape) - shape - special.gammaln(shape)) - log_t

    def logcdf(self, t: Floats, location: Floats, scale: Floats) -> Floats:
        shape = scale**-2.0
        x = shape * t * np.exp(-location)
        direct = special.gammainc(shape, x)
        series = shape * np.log(x) - x - special.gammaln(shape + 1) - np.log1p(-x / (shape + 1))
        return np.where(direct > 1e-290, np.log(direct), series)

    def logsf(self, t: Floats, location: Floats, scale: Floats) -> Floats:
        shape = scale**-2.0
        x = shape * t * np.exp(-location)
        direct = special.gammaincc(shape, x)
        asymptote = shape * np.log(x) - x - special.gammaln(shape) - np.log(x - shape + 1)
        return np.where((direct > 1e-290) | np.isinf(x), np.log(direct), asymptote)

    def quantile(self, p: Floats, location: Floats, scale: Floats) -> Floats:
        shape = scale**-2.0
        return special.gammaincinv(shape, p) * np.exp(location) / shape

    def mean(self, location: Floats, scale: Floats) -> Floats:
        return np.exp(location)

    def sd(self, location: float, scale: float) -> float:
        return math.exp(location) * scale

    def mode(self, location: float, scale: float) -> float:
        return math.exp(location) * max(1 - scale * scale, 0)


def _as(first: str, second: str) -> Callable[[float, float], dict[str, float]]:
    return lambda location, scale: {first: location, second: scale}


LOGNORMAL = LocationScale("lognormal", "lognormal", _as("mu", "sigma"))
WEIBULL = LocationScale("weibull", "Weibull", lambda m, s: {"beta": 1 / s, "eta": math.exp(m)}, standard=SMALLEST)
_GUMBEL = LocationScale("gumbel-lower", "Gumbel lower", _as("location", "scale"), False, standard=SMALLEST)
FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        LOGNORMAL,
        WEIBULL,
        LocationScale(
            "exponential", "exponential", lambda m, s: {"mean": math.exp(m)}, fixed_scale=True, standard=SMALLEST
        ),
        LocationScale("normal", "normal", _as("mean", "sd"), log_time=False),
        Gamma("gamma", "gamma", lambda m, s: {"shape": s**-2, "scale": math.exp(m) * s * s}),
        LocationScale("loglogistic", "loglogistic", _as("mu", "sigma"), standard=LOGISTIC),
        _GUMBEL,
        replace(_GUMBEL, name="gumbel-upper", label="Gumbel upper", standard=LARGEST),
        replace(LOGNORMAL, name="lognormal3", label="three-parameter lognormal", has_threshold=True),
        replace(WEIBULL, name="weibull3", label="three-parameter Weibull", has_threshold=True),
    )
}
# Not among FAMILIES, the candidates for the best fit. It has the lognormal's paper, and `Mixture` for a model.
LOGNORMAL_MIX = replace(LOGNORMAL, name="lognormal-mix", label="lognormal mixture")
_NAMED = FAMILIES | {LOGNORMAL_MIX.name: LOGNORMAL_MIX}


def family_named(name: str) -> Family:
    if name.lower() not in _NAMED:
        raise InputError(f"No distribution is named '{name}'.{nearest(name, _NAMED)} Use {', '.join(_NAMED)}.")
    return _NAMED[name.lower()]


def without_threshold(family: Family) -> Family:
    return _NAMED[family.name.removesuffix("3")]


def is_normal(family: Family) -> bool:
    """Whether t or ln t is normal, so that the sample moments are sufficient."""
    return family.name in ("lognormal", "normal")
