"""A fitted model with its bounds and tests, each worked out when first asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintlib.stats.bounds import Bounds, bounds_for
from maintlib.stats.estimate import Estimate, Floats, as_probability, check_confidence, finite
from maintlib.stats.estimators import METHODS, default_method, estimate
from maintlib.stats.families import family_named
from maintlib.stats.goodness import Goodness, goodness_of_fit
from maintlib.stats.model import Model
from maintlib.stats.ranks import Positions, plotting_positions
from maintlib.stats.regression import r_squared
from maintlib.stats.sample import Sample


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """Times are in the unit of the data. A moment that does not exist is None."""

    sample: Sample
    model: Model
    method: str
    degenerate: str | None = None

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
        k, size = self.model.family.parameter_count, self.sample.size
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
        return finite(r_squared(self.model.family, self.positions, self.model.scale, self.model.threshold))

    @cached_property
    def goodness(self) -> Goodness | None:
        return goodness_of_fit(self.model, self.sample) if self.method == "mle" else self.likeliest.goodness

    @property
    def pve(self) -> float | None:
        return self.goodness.pve if self.goodness else None

    @property
    def rejected(self) -> bool:
        return self.goodness is not None and self.goodness.rejected

    @cached_property
    def bounds(self) -> Bounds:
        return bounds_for(self.model, self.sample, self.method)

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


def fit_sample(sample: Sample, distribution: str = "lognormal", method: str | None = None) -> Fit:
    family = family_named(distribution)
    method = method or default_method(family, sample)
    model, degenerate = estimate(family, sample, method)
    return Fit(sample, model, method, degenerate)
