"""A fitted model with its bounds and tests, each worked out when first asked for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintlib.errors import NoFitError
from maintlib.stats.bounds import MOST_CONDITIONED, Bounds, Draws, Extremes, MostlyOpen, Pair, bounds_for
from maintlib.stats.empirical import Empirical
from maintlib.stats.estimate import Estimate, Floats, as_probability, check_confidence, finite
from maintlib.stats.estimators import METHODS, default_method, estimate
from maintlib.stats.families import LOGNORMAL_MIX, Family, family_named
from maintlib.stats.goodness import Goodness, goodness_of_fit
from maintlib.stats.mixture import Mixture
from maintlib.stats.mixture_fit import posterior_draws
from maintlib.stats.model import Model
from maintlib.stats.ranks import Positions, plotting_positions
from maintlib.stats.regression import correlation_squared, r_squared
from maintlib.stats.rounding import NEAREST, Rounding, find_rounding
from maintlib.stats.sample import Sample

# How far a model that describes the times may be from their mean, and from their M(t).
NEAR_MEAN, NEAR_SHARE = 0.1, 0.025


class _Either(Bounds):
    """The outer of two sets of bounds, which hold if either does."""

    def __init__(self, first: Bounds, second: Bounds) -> None:
        self.name, self.mean_name, self._both = first.name, first.mean_name, (first, second)

    def _outer(self, ask: Callable[[Bounds], Pair]) -> Pair:
        lowers, uppers = zip(*map(ask, self._both))
        return np.minimum(*lowers), np.maximum(*uppers)

    def quantile(self, p: Floats, confidence: float) -> Pair:
        return self._outer(lambda bounds: bounds.quantile(p, confidence))

    def cdf(self, t: Floats, confidence: float) -> Pair:
        return self._outer(lambda bounds: bounds.cdf(t, confidence))

    def mean(self, confidence: float) -> Pair:
        return self._outer(lambda bounds: bounds.mean(confidence))


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """Times are in the unit of the data. A moment that does not exist is None."""

    sample: Sample  # what was fitted: for rounded times that matter, their ranges
    model: Model
    method: str
    degenerate: str | None = None
    rounding: Rounding | None = None  # if rounded times were fitted as ranges

    @property
    def distribution(self) -> str:
        return self.model.family.name

    @property
    def parameters(self) -> dict[str, float]:
        return self.model.parameters

    @property
    def mean(self) -> float | None:
        return finite(self.model.mean())

    @property
    def median(self) -> float:
        return float(self.model.quantile(0.5))

    @property
    def mode(self) -> float:
        return float(self.model.mode())

    @property
    def sd(self) -> float | None:
        return finite(self.model.sd())

    @cached_property
    def log_likelihood(self) -> float:
        return float(self.model.log_likelihood(self.sample))

    @cached_property
    def likeliest(self) -> "Fit":
        """The same family by maximum likelihood, on which tests and comparisons rest."""
        return self if self.method == "mle" else fit_sample(self.sample, self.distribution, "mle")

    @property
    def aicc(self) -> float | None:
        """Akaike's criterion, corrected for a small sample (Hurvich and Tsai 1989, Biometrika 76, 297-307)."""
        k, size = self.model.parameter_count, self.sample.size
        if size <= k + 1:
            return None
        return finite(2 * k - 2 * self.likeliest.log_likelihood + 2 * k * (k + 1) / (size - k - 1))

    @cached_property
    def positions(self) -> Positions:
        return plotting_positions(self.sample)

    @property
    def r_squared(self) -> float | None:
        if self.positions.times.size < 3:
            return None
        if isinstance(self.model, Mixture):
            points, scores = self.positions, self.model.paper_scores
            modelled = self.model.cdf(points.times).clip(1e-12, 1 - 1e-12)
            return finite(correlation_squared(scores(modelled), scores(points.probabilities), points.counts))
        return finite(r_squared(self.model.family, self.positions, self.model.scale, self.model.threshold))

    @cached_property
    def goodness(self) -> Goodness | None:
        if self.method != "mle":
            return self.likeliest.goodness
        return goodness_of_fit(self.model, self.sample, self.rounding or find_rounding(self.sample))

    @property
    def pve(self) -> float | None:
        return self.goodness.pve if self.goodness else None

    @property
    def rejected(self) -> bool:
        return self.goodness is not None and self.goodness.rejected

    @cached_property
    def mixture(self) -> "Fit | None":
        """A lognormal mixture on the same times, if there are enough of them and it describes them."""
        if isinstance(self.model, Mixture):
            return self if self.describes else None
        try:
            found = likeliest_fit(self.sample, LOGNORMAL_MIX, self.rounding or find_rounding(self.sample))
        except NoFitError:
            return None
        # It would match a handful of bins whatever they held.
        return found if self.sample.distinct >= 2 * found.model.parameter_count and found.describes else None

    @property
    def describes(self) -> bool:
        """Whether the model is near enough to stand in for the data, in its mean and in M(t)."""
        observed, tests = Empirical(self.sample).mean, self.goodness
        if not (tests and observed and self.mean) or abs(self.mean / observed - 1) > NEAR_MEAN:
            return False
        return not tests.rejected or tests.kolmogorov_smirnov <= NEAR_SHARE

    @cached_property
    def bounds(self) -> Bounds:
        if self.rounding and self.rounding.otherwise:
            with suppress(NoFitError):
                nearest = replace(self.rounding, ranges=self.rounding.otherwise, direction=NEAREST, otherwise=None)
                other = likeliest_fit(self.sample, self.model.family, nearest)
                return _Either(self._own_bounds(), other.bounds)
        return self._own_bounds()

    def _own_bounds(self) -> Bounds:
        if isinstance(self.model, Mixture):
            return Draws("Bayesian, by simulation", posterior_draws(self.model, self.sample))
        bounds = bounds_for(self.model, self.sample, self.method)
        few = self.sample.finished <= MOST_CONDITIONED and not self.model.family.has_threshold
        # A few rounded times hide their spread as open jobs do, and need the same care on the long side.
        if self.rounding and few and isinstance(bounds, Extremes):
            return MostlyOpen(bounds, self.model, self.sample)
        return bounds

    def percentile(self, percent: float, confidence: float = 0.9) -> Estimate:
        """The time within which `percent` of repairs finish."""
        check_confidence(confidence)
        p = np.array([as_probability(percent)])
        lower, upper = self.bounds.quantile(p, confidence)
        return _around(self.model.quantile(p)[0], lower[0], upper[0], confidence, self.bounds.name)

    def mttr(self, confidence: float = 0.9) -> Estimate:
        """The mean time to repair."""
        check_confidence(confidence)
        return _around(self.model.mean(), *self.bounds.mean(confidence), confidence, self.bounds.mean_name)

    def maintainability(self, time: float, confidence: float = 0.9) -> Estimate:
        """M(t): the probability that a repair is finished within `time`."""
        check_confidence(confidence)
        lower, upper = self.bounds.cdf(np.array([time], float), confidence)
        return _around(self.model.cdf(time), lower[0], upper[0], confidence, self.bounds.name)

    def density(self, time: Floats) -> Floats:
        return self.model.density(time)

    def repair_rate(self, time: Floats) -> Floats:
        return self.model.repair_rate(time)

    def __repr__(self) -> str:
        parameters = ", ".join(f"{name} {value:.6g}" for name, value in self.parameters.items())
        caveat = f" Degenerate: {self.degenerate}." if self.degenerate else ""
        return f"Fit of the {self.model.family.label} by {METHODS[self.method]}: {parameters}.{caveat}"

    def _repr_markdown_(self) -> str:
        rows = {"MTTR": self.mttr(), "Median": self.percentile(50), "95% time": self.percentile(95)}
        lines = [repr(self) + (" **The fit test rejects it.**" if self.rejected else ""), ""]
        lines += ["| | Estimate | Lower 90% bound | Upper 90% bound |", "|---|--:|--:|--:|"]
        for name, row in rows.items():
            cells = ("unavailable" if x is None else f"{x:.4g}" for x in (row.value, row.lower, row.upper))
            lines.append(f"| {name} | {' | '.join(cells)} |")
        return "\n".join(lines)


def _around(value: Floats, lower: Floats, upper: Floats, confidence: float, method: str) -> Estimate:
    # Bounds made by another estimator than the value's are widened to take the value in.
    return Estimate.of(value, np.minimum(lower, value), np.maximum(upper, value), confidence, method)


def _heeded(rounding: Rounding | None, family: Family) -> Rounding | None:
    """The rounding, if it matters. To a mixture any coarse step does, as it would take each tie for a component."""
    if rounding and rounding.coarse and family is LOGNORMAL_MIX:
        return replace(rounding, matters=True)
    return rounding if rounding and rounding.matters else None


def likeliest_fit(sample: Sample, family: Family, rounding: Rounding | None) -> Fit:
    """By maximum likelihood, on the ranges of any rounding that matters."""
    rounding = _heeded(rounding, family)
    if rounding and not family.log_time:
        # To these families a range from 0 means "under", and the fit would hide the short repairs below zero.
        starts = np.maximum(rounding.ranges.lower, 1e-9 * rounding.step)
        rounding = replace(rounding, ranges=replace(rounding.ranges, lower=starts))
    sample = rounding.ranges if rounding else sample
    model, degenerate = estimate(family, sample, "mle")
    return Fit(sample, model, "mle", degenerate, rounding)


def fit_sample(
    sample: Sample, distribution: str = "lognormal", method: str | None = None, *, rounding: Rounding | None = None
) -> Fit:
    """Times are taken at face value, unless `rounding` matters and no method is named."""
    family = family_named(distribution)
    if _heeded(rounding, family) and not method:
        # Ranges can be too few for a family that the times themselves allow.
        with suppress(NoFitError):
            return likeliest_fit(sample, family, rounding)
    method = method or default_method(family, sample)
    model, degenerate = estimate(family, sample, method)
    return Fit(sample, model, method, degenerate)
