"""A family with its parameters."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats
from maintlib.stats.families import Family, LocationScale
from maintlib.stats.sample import Sample
from maintlib.stats.standard import log_between

# Zero and infinity are proper limits here; results are checked for finiteness where they leave.
quiet = np.errstate(all="ignore")


@dataclass(frozen=True, eq=False)
class Model:
    """One distribution of repair time, or many when the parameters are columns."""

    family: Family
    location: Floats
    scale: Floats
    threshold: Floats = 0.0

    @property
    def parameters(self) -> dict[str, float]:
        named = self.family.named(float(self.location), float(self.scale))
        return named | {"threshold": float(self.threshold)} if self.family.has_threshold else named

    @property
    def parameter_count(self) -> int:
        return self.family.parameter_count

    def nudged(self) -> list["Model"]:
        """One model for each parameter, with that parameter moved a little: for derivatives by differences."""
        step = 1e-6
        moved = [replace(self, location=self.location + step * self.scale)]
        if not self.family.fixed_scale:
            moved.append(replace(self, scale=self.scale * (1 + step)))
        if self.family.has_threshold:
            moved.append(replace(self, threshold=self.threshold - step * np.exp(self.location)))
        return moved

    def paper_scores(self, p: Floats) -> Floats:
        """Probabilities as the family's paper spaces them."""
        if isinstance(self.family, LocationScale) or p.size < 2000:
            return self.family.paper_y(p, self.scale)
        # Gamma quantiles are slow, and smooth enough to interpolate.
        odds = np.linspace(-25, 25, 2001)
        return np.interp(special.logit(p), odds, self.family.paper_y(special.expit(odds), self.scale))

    def _elapsed(self, t: Floats) -> Floats:
        elapsed = np.asarray(t, float) - self.threshold
        return np.maximum(elapsed, 0) if self.family.log_time else elapsed

    @quiet
    def logpdf(self, t: Floats) -> Floats:
        elapsed = self._elapsed(t)
        value = self.family.logpdf(elapsed, self.location, self.scale)
        return np.where(elapsed > 0, value, -np.inf) if self.family.log_time else value

    @quiet
    def logcdf(self, t: Floats) -> Floats:
        return self.family.logcdf(self._elapsed(t), self.location, self.scale)

    @quiet
    def logsf(self, t: Floats) -> Floats:
        return self.family.logsf(self._elapsed(t), self.location, self.scale)

    def density(self, t: Floats) -> Floats:
        """g(t)"""
        return np.exp(self.logpdf(t))

    def cdf(self, t: Floats) -> Floats:
        """M(t), the probability that a repair is finished by t."""
        return np.exp(self.logcdf(t))

    @quiet
    def repair_rate(self, t: Floats) -> Floats:
        """g(t) / (1 - M(t))"""
        return np.exp(self.logpdf(t) - self.logsf(t))

    @quiet
    def quantile(self, p: Floats) -> Floats:
        return self.threshold + self.family.quantile(p, self.location, self.scale)

    @quiet
    def mean(self) -> Floats:
        return self.threshold + self.family.mean(self.location, self.scale)

    @quiet
    def sd(self) -> float:
        return self.family.sd(self.location, self.scale)

    def mode(self) -> float:
        return self.threshold + self.family.mode(self.location, self.scale)

    @quiet
    def log_likelihood(self, sample: Sample) -> Floats:
        """The sum of ln g(t), ln(1 - M(t)) for open jobs and ln(M(b) - M(a)) for ranges (Meeker and Escobar 1998)."""
        total = _weighted_sum(self.logpdf(sample.exact), sample.exact_counts)
        if sample.open.size:
            total = total + _weighted_sum(self.logsf(sample.open), sample.open_counts)
        if sample.lower.size:
            ends = np.where(sample.lower > 0, sample.lower, -np.inf), sample.upper
            inside = log_between(
                (self.logcdf(ends[0]), self.logcdf(ends[1])), (self.logsf(ends[0]), self.logsf(ends[1]))
            )
            total = total + _weighted_sum(inside, sample.range_counts)
        return total


def _weighted_sum(values: Floats, counts: Floats) -> Floats:
    return np.vecdot(np.where(counts > 0, values, 0.0), counts)


def column(values: Floats) -> Floats:
    """Values arranged to broadcast against a last axis of times."""
    return np.asarray(values)[..., None]
