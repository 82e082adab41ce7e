"""One-sided confidence bounds on a fitted model, by the best method that the data allow."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import special

from maintlib.stats import pivots
from maintlib.stats.estimate import Floats
from maintlib.stats.estimators import estimate
from maintlib.stats.families import Gamma, LocationScale, is_normal, without_threshold
from maintlib.stats.likelihood import mean_and_sd
from maintlib.stats.means import land_bounds
from maintlib.stats.model import Model, column, quiet
from maintlib.stats.mostly_open import conditional_weights
from maintlib.stats.regions import likelihood_edge
from maintlib.stats.roots import solve_increasing
from maintlib.stats.sample import Sample

Pair = tuple[Floats, Floats]
LARGEST_BOOTSTRAPPED = 150
LAND_BELOW = 30
MOST_CONDITIONED = 200


class Bounds(ABC):
    """Lower and upper bounds. Probabilities and times are one-dimensional arrays."""

    name: str
    mean_name: str

    @abstractmethod
    def quantile(self, p: Floats, confidence: float) -> Pair: ...

    @abstractmethod
    def cdf(self, t: Floats, confidence: float) -> Pair: ...

    @abstractmethod
    def mean(self, confidence: float) -> Pair: ...


class OverModels(Bounds):
    """Bounds read off a set of models."""

    @abstractmethod
    def _span(self, quantity: Callable[[Model], Floats], confidence: float) -> Pair: ...

    def quantile(self, p: Floats, confidence: float) -> Pair:
        return self._span(lambda models: models.quantile(p), confidence)

    def cdf(self, t: Floats, confidence: float) -> Pair:
        return self._span(lambda models: models.cdf(t), confidence)

    def mean(self, confidence: float) -> Pair:
        lower, upper = self._span(lambda models: models.mean(), confidence)
        return lower[0], upper[0]


class Extremes(OverModels):
    """The least and the greatest value along the edge of a confidence region."""

    def __init__(self, name: str, edge: Callable[[float], Model]) -> None:
        self.name = self.mean_name = name
        self._edge = cache(edge)

    def _span(self, quantity: Callable[[Model], Floats], confidence: float) -> Pair:
        values = quantity(self._edge(confidence))
        return values.min(0), values.max(0)


class Draws(OverModels):
    """Quantiles over parameter draws."""

    def __init__(self, name: str, draws: Model) -> None:
        self.name = self.mean_name = name
        self._draws = draws

    def _span(self, quantity: Callable[[Model], Floats], confidence: float) -> Pair:
        values = np.sort(quantity(self._draws), axis=0)
        tail = int((1 - confidence) * (len(values) + 1) + 1e-9) - 1
        if tail < 0:
            return np.full(values.shape[1], np.nan), np.full(values.shape[1], np.nan)
        return values[tail], values[-1 - tail]


class Inverted(Draws):
    """A simulated pivot, inverted."""

    def __init__(self, name: str, model: Model, pivot: pivots.Pivot) -> None:
        super().__init__(name, pivot.draws(model))
        self._model, self._pivot = model, pivot
        if isinstance(model.family, LocationScale) and model.family.log_paper:
            self.mean_name = "calibrated generalized pivot"

    def mean(self, confidence: float) -> Pair:
        family = self._model.family
        if not (isinstance(family, LocationScale) and family.log_paper):
            return super().mean(confidence)
        if (1 - confidence) * self._pivot.scales.size < 3:
            return np.nan, np.nan
        tails = self._pivot.mean_tails(family.standard, self._model.scale, confidence)
        means = np.sort(self._draws.mean(), axis=None)
        lower, upper = means[(tails * (means.size - 1)).round().astype(int)]
        return lower, upper


class MostlyOpen(Bounds):
    """With few finishes and most jobs open, the likelihood ratio is safe on the short side only.

    Its upper bound on the 95% time holds three times in four, so the long side comes from `conditional_weights`.
    """

    name = mean_name = "likelihood ratio below, conditional likelihood above"

    def __init__(self, ratio: Bounds, model: Model, sample: Sample) -> None:
        self._ratio = ratio
        self._models, self._weights = conditional_weights(model, sample)

    def _top(self, values: Floats, confidence: float) -> Floats:
        order = np.argsort(values, axis=0)
        place = np.minimum((np.cumsum(self._weights[order], axis=0) < confidence).sum(0), len(order) - 1)
        return np.take_along_axis(values, order, 0)[place, np.arange(values.shape[1])]

    def quantile(self, p: Floats, confidence: float) -> Pair:
        return self._ratio.quantile(p, confidence)[0], self._top(self._models.quantile(p), confidence)

    def cdf(self, t: Floats, confidence: float) -> Pair:
        return -self._top(-self._models.cdf(t), confidence), self._ratio.cdf(t, confidence)[1]

    def mean(self, confidence: float) -> Pair:
        return self._ratio.mean(confidence)[0], self._top(self._models.mean(), confidence)[0]


class NormalTheory(Bounds):
    """Exact bounds when t or ln t is normal (Hahn and Meeker, Statistical Intervals, 1991, ch. 4).

    The noncentral t is a normal mixed over a chi-square. Summing that mixture directly works
    at any sample size, and also gives the generalized pivot for the lognormal mean.
    """

    name = "exact, noncentral t"

    def __init__(self, family: LocationScale, sample: Sample) -> None:
        self._family, self._root = family, np.sqrt(sample.size)
        self.mean_name = "generalized pivot" if family.log_time else "exact, Student's t"
        self._size, self._by_land = sample.size, family.log_time and sample.size < LAND_BELOW
        if self._by_land:
            self.mean_name = "exact, Land's method"
        self._centre, self._sd = mean_and_sd(family.transform(sample.exact), sample.exact_counts, lost=1)
        self._weights, self._ratios = _chi_nodes(sample.size - 1)

    def _score(self, k: Floats, z: Floats) -> Floats:
        """The normal score of the confidence that mu + z sigma lies under centre + k sd."""
        return special.ndtri(special.ndtr(self._root * (column(k) * self._ratios - z)) @ self._weights)

    @quiet
    def _solve(self, z: Floats, start: Floats, confidence: float) -> Pair:
        target = special.ndtri([[1 - confidence], [confidence]])
        start, width = start + 0 * target, (2 + np.abs(start)) / self._root
        k = solve_increasing(lambda k: self._score(k, z) - target, start - width, start + width)
        y = self._centre + self._sd * k
        lower, upper = np.exp(y) if self._family.log_time else y
        return lower, upper

    def quantile(self, p: Floats, confidence: float) -> Pair:
        z = special.ndtri(p)
        return self._solve(column(z), z, confidence)

    @quiet
    def mean(self, confidence: float) -> Pair:
        if self._by_land:
            lower, upper = np.exp(land_bounds(self._centre, self._sd, self._size, confidence))
            return lower, upper
        half = self._sd / 2 if self._family.log_time else 0.0
        lower, upper = self._solve(half / self._ratios, np.array([half]), confidence)
        return lower[0], upper[0]

    @quiet
    def cdf(self, t: Floats, confidence: float) -> Pair:
        target = special.ndtri([[confidence], [1 - confidence]])
        k = np.clip((self._family.transform(t) - self._centre) / self._sd, -1e3, 1e3) + 0 * target
        width = (2 + np.abs(k)) / self._root
        lower, upper = special.ndtr(
            solve_increasing(lambda z: target - self._score(k, column(z)), k - width, k + width)
        )
        return lower, upper


@cache
def _chi_nodes(freedom: int) -> Pair:
    """Weights and values of s / sigma, evenly spaced in normal score."""
    scores = np.linspace(-8, 8, 161 if freedom > 4 else 801)
    weights = np.exp(-scores * scores / 2)
    return weights / weights.sum(), np.sqrt(special.chdtri(freedom, special.ndtr(scores)) / freedom)


def bounds_for(model: Model, sample: Sample, method: str) -> Bounds:
    """The most exact of this module's methods that the family and the data allow."""
    family, size = model.family, sample.size
    if family.has_threshold and not model.threshold:
        family = without_threshold(family)
        model = Model(family, model.location, model.scale)
    if method in ("rrx", "rry") and (family.has_threshold or isinstance(family, Gamma)):
        # These lines have no pivot; the likelihood speaks for the same family.
        return bounds_for(estimate(family, sample, "mle")[0], sample, "mle")
    regressed = method in ("rrx", "rry")
    if sample.complete and not family.has_threshold:
        if isinstance(family, Gamma):
            return Draws("generalized pivot", pivots.gamma_draws(family, sample))
        if isinstance(family, LocationScale) and is_normal(family) and not regressed:
            return NormalTheory(family, sample)
        if family.fixed_scale and not regressed:
            return Extremes("exact, chi-square", lambda confidence: _chi_square(model, size, confidence))
        if regressed or size <= pivots.LARGEST_SIMULATED:
            return Inverted("simulated pivot", model, pivots.complete_pivot(family, size, method))
    # With most jobs open the pivot is a poor approximation; with many jobs it is not needed.
    few_open = sample.open.size and size <= min(LARGEST_BOOTSTRAPPED, 2 * sample.finished)
    if regressed or (few_open and not sample.lower.size and not family.has_threshold):
        return Inverted("parametric bootstrap of the pivot", model, pivots.censored_pivot(model, sample, method))
    ratio = Extremes("likelihood ratio", lambda confidence: likelihood_edge(model, sample, confidence))
    mostly_open = sample.finished < size / 2 and sample.finished <= MOST_CONDITIONED
    return MostlyOpen(ratio, model, sample) if mostly_open and not family.has_threshold else ratio


def _chi_square(model: Model, size: int, confidence: float) -> Model:
    factors = size / special.gammaincinv(size, [confidence, 1 - confidence])
    return Model(model.family, column(model.location + np.log(factors)), 1.0)
