"""Fit tests whose null distributions are simulated, so that they allow for estimated parameters.

Coarsely grouped times, and mixtures, go to the tests of `grouped`. Otherwise any finely rounded,
open or ranged times are first spread over the times they could stand for, as the fitted model would
place them. That makes the tests slightly lenient, and lets one simulation per family and size serve.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from maintlib.errors import NoFitError
from maintlib.stats.estimate import Floats
from maintlib.stats.estimators import estimate
from maintlib.stats.families import FAMILIES, Family, Gamma, without_threshold
from maintlib.stats.grouped import grouped_test, p_value, tie_chance
from maintlib.stats.likelihood import maximum_likelihood
from maintlib.stats.mixture import Mixture
from maintlib.stats.model import Model, column, quiet
from maintlib.stats.pivots import generator, sorted_uniforms
from maintlib.stats.ranks import benard
from maintlib.stats.regression import correlation_squared
from maintlib.stats.rounding import COARSE, NEAREST, UP, Rounding, as_ranges
from maintlib.stats.sample import Sample, tail_heavy_indices
from maintlib.stats.spreading import spread_out
from maintlib.stats.steps import Layer, on_grid, rounding_step
from maintlib.stats.threshold import best_local_peak, profile

LEVEL = 0.05
PVE_PASS = 10.0
_LARGEST_SIMULATED = 200


@dataclass(frozen=True)
class Goodness:
    r_squared: float
    critical_r_squared: float
    pve: float
    anderson_darling: float
    anderson_darling_p: float
    kolmogorov_smirnov: float
    kolmogorov_smirnov_p: float
    rounding_step: float | None
    spread: bool  # whether the tested times differ from the recorded ones
    grouped: bool = False  # whether the tests were those for grouped times

    @property
    def rejected(self) -> bool:
        return self.anderson_darling_p < LEVEL


@quiet
def goodness_of_fit(best: Model, sample: Sample, rounding: Rounding | None) -> Goodness | None:
    """Test a model that was fitted to `sample` by maximum likelihood. None if there is too little to tell.

    `sample` may be the ranges of `rounding`, or the rounded times at face value.
    """
    is_mixture = isinstance(best, Mixture)
    if best.family.has_threshold and not best.threshold:
        best = Model(without_threshold(best.family), best.location, best.scale)
    if sample.finished <= max(best.parameter_count, 2):
        return None
    if rounding and (rounding.coarse or is_mixture):
        return _grouped(best, rounding.ranges, rounding, fitted=sample is rounding.ranges or not rounding.matters)
    if is_mixture or (_in_bins(sample) and tie_chance(best, sample) >= COARSE):
        return _grouped(best, sample, None, fitted=True)
    return _ungrouped(best, sample)


def _in_bins(sample: Sample) -> bool:
    """Whether most repairs are ranges, of which none overlaps another."""
    apart = (sample.upper[:-1] <= sample.lower[1:] * (1 + 1e-9)).all()
    return bool(apart and sample.range_counts.sum() >= sample.finished / 2)


def _grouped(best: Model, groups: Sample, rounding: Rounding | None, *, fitted: bool) -> Goodness | None:
    test = grouped_test(best, groups, rounding.grid if rounding else None, fitted=fitted)
    if test is None:
        return None
    return Goodness(
        r_squared=test.r_squared,
        critical_r_squared=float(np.quantile(test.null_r_squared, PVE_PASS / 100)),
        pve=float(100 * np.mean(test.null_r_squared <= test.r_squared)),
        anderson_darling=test.anderson_darling,
        anderson_darling_p=test.anderson_darling_p,
        kolmogorov_smirnov=test.kolmogorov_smirnov,
        kolmogorov_smirnov_p=test.kolmogorov_smirnov_p,
        rounding_step=rounding.step if rounding else None,
        spread=False,
        grouped=True,
    )


def _ungrouped(best: Model, sample: Sample) -> Goodness:
    """Anderson-Darling, Kolmogorov-Smirnov and r squared, each against a parametric bootstrap.

    The statistics are those of D'Agostino and Stephens (1986), Goodness-of-Fit Techniques, chapters 4 and 5.
    """
    family, step = best.family, rounding_step(sample)
    best, cells = _likeliest_reading(best, sample, step)
    times = spread_out(best, cells)
    size = times.size
    refit = _refit(best, times)
    anderson, smirnov = _distances(refit, times)
    if sample.complete:
        # Evenly thinned times trace the same curve, and the whole sample stands behind it.
        anderson *= min(sample.size / size, 100)
        size_behind = min(sample.size, 100 * size)
    else:
        size_behind = size
    scores = refit.paper_scores(benard(np.arange(1.0, size + 1), size))
    straightness = float(correlation_squared(family.paper_x(times - refit.threshold), scores, np.ones(size)))

    shape = _null_shape(refit)
    null_anderson, null_smirnov = _null_distances(*shape, min(size, _LARGEST_SIMULATED))
    null_straightness = _null_straightness(without_threshold(family), shape[1], size)
    return Goodness(
        straightness,
        float(np.quantile(null_straightness, PVE_PASS / 100)),
        float(100 * np.mean(null_straightness <= straightness)),
        float(anderson),
        p_value(null_anderson, anderson),
        float(smirnov),
        p_value(null_smirnov, _size_free(smirnov, size_behind)),
        step,
        not cells.complete,
    )


def is_negligible(step: float, sample: Sample) -> bool:
    """As a millisecond is in hours. Ranges so narrow are lost in rounding error, and a search on them never settles."""
    return bool(step < 1e-5 * np.median(sample.exact))


def _likeliest_reading(best: Model, sample: Sample, step: float | None) -> tuple[Model, Sample]:
    """Times may have been rounded to the nearest step or up to the next; take the likelier."""
    if step is None or is_negligible(step, sample):
        return best, sample
    readings = []
    for direction in NEAREST, UP:
        cells = as_ranges(sample, [Layer(step, sample.exact_counts * on_grid(sample.exact, step))], direction)
        location, scale = maximum_likelihood(best.family, cells.shifted(best.threshold))
        model = Model(best.family, float(location), float(scale), best.threshold)
        if np.isfinite(height := model.log_likelihood(cells)):
            readings.append((height, model, cells))
    return max(readings, key=lambda reading: round(float(reading[0]), 6))[1:] if readings else (best, sample)


def _refit(best: Model, times: Floats) -> Model:
    try:
        return estimate(best.family, Sample.stacked(times), "mle")[0]
    except NoFitError:
        return best


def _distances(model: Model, times: Floats) -> tuple[Floats, Floats]:
    """Anderson-Darling and Kolmogorov-Smirnov statistics of sorted times."""
    size = times.shape[-1]
    odd = 2 * np.arange(size) + 1.0
    logcdf = model.logcdf(times)
    anderson = -size - (logcdf @ odd + model.logsf(times) @ odd[::-1]) / size
    return anderson, np.abs(np.exp(logcdf) - odd / (2 * size)).max(-1) + 0.5 / size


def _size_free(smirnov: Floats, size: int) -> Floats:
    return np.sqrt(size) * smirnov + 1 / (6 * np.sqrt(size))


def _null_shape(model: Model) -> tuple[Family, float, float]:
    """The family, scale and threshold to simulate. Most nulls depend on neither of the last two."""
    family = model.family

    def rounded(value: float) -> float:
        return float(f"{value:.2g}")

    if family.has_threshold:
        return family, rounded(model.scale), rounded(model.threshold / np.exp(model.location))
    if isinstance(family, Gamma):
        return family, rounded(model.scale), 0.0
    return (FAMILIES[{"normal": "lognormal", "gumbel-lower": "weibull"}.get(family.name, family.name)], 1.0, 0.0)


@lru_cache(maxsize=256)
def _null_distances(family: Family, scale: float, threshold: float, size: int) -> tuple[Floats, Floats]:
    uniforms = sorted_uniforms(size, int(np.clip(100_000 // size, 1000, 4000)))
    if family.has_threshold:
        times = Model(family, 0.0, scale, threshold).quantile(uniforms[:400])
        grid = times[:, :1] * (1 - np.geomspace(1, 1e-3, 9))
        heights = profile(family, Sample.stacked(times[:, None, :]), grid)[1]
        thresholds = np.take_along_axis(grid, column(best_local_peak(heights)), 1)
    else:
        is_gamma, model = isinstance(family, Gamma), Model(family, 0.0, scale)
        times = np.exp(model.paper_scores(uniforms)) if is_gamma else model.quantile(uniforms)
        thresholds = np.zeros(1)
    location, scales = maximum_likelihood(family, Sample.stacked(times - thresholds))
    anderson, smirnov = _distances(Model(family, column(location), column(scales), thresholds), times)
    fitted = np.isfinite(location)
    return anderson[fitted], _size_free(smirnov[fitted], size)


@lru_cache(maxsize=64)
def _null_straightness(family: Family, scale: float, size: int) -> Floats:
    ranks, uniforms = _order_statistics(size)
    weights = np.gradient(np.concatenate([[0], ranks, [size + 1]]))[1:-1]
    expected = family.paper_y(benard(ranks, size), scale)
    return correlation_squared(Model(family, 0.0, scale).paper_scores(uniforms), expected, weights)


@lru_cache(maxsize=2)
def _order_statistics(size: int) -> tuple[Floats, Floats]:
    """Uniform order statistics. Gamma spacings give chosen ranks of a large sample directly."""
    ranks = tail_heavy_indices(size, _LARGEST_SIMULATED) + 1.0
    gaps = np.diff(ranks, prepend=0, append=size + 1)
    repeats = int(np.clip(200_000 // size, 2000, 20_000))
    sums = generator(size, 2).standard_gamma(gaps, (repeats, gaps.size)).cumsum(1)
    return ranks, sums[:, :-1] / sums[:, -1:]
