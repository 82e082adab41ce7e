"""Parameter draws that invert a pivot.

A sample simulated with estimates (m*, s*) of a true (0, 1) gives the draw
(m - s m*/s*, s/s*). A quantile of any percentile over these draws is the bound that inverts
(z_p - m*)/s*, and the same draws bound M(t) and the mean.
"""

from functools import lru_cache

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats
from maintlib.stats.families import Family, Gamma
from maintlib.stats.likelihood import log_mean_ratio, maximum_likelihood
from maintlib.stats.model import Model, column, quiet
from maintlib.stats.ranks import Positions, at_risk, benard, johnson_ranks
from maintlib.stats.regression import rank_regression
from maintlib.stats.sample import Sample

SEED = 472
LARGEST_SIMULATED = 500


def generator(*purpose: int) -> np.random.Generator:
    return np.random.default_rng([SEED, *purpose])


@lru_cache(maxsize=4)
def sorted_uniforms(size: int, repeats: int) -> Floats:
    return np.sort(generator(size).random((repeats, size)), axis=1)


def complete_draws(model: Model, size: int, method: str) -> Model:
    return _inverted(model, *_complete_pivot(model.family, min(size, LARGEST_SIMULATED), method), size)


@lru_cache(maxsize=64)
def _complete_pivot(family: Family, size: int, method: str) -> tuple[Floats, Floats]:
    uniforms = sorted_uniforms(size, int(np.clip(600_000 // size, 4000, 20_000)))
    return _refit(family, Model(family, 0.0, 1.0).quantile(uniforms), None, method)


@quiet
def censored_draws(model: Model, sample: Sample, method: str) -> Model:
    """A parametric bootstrap in which jobs are cut short as the sample's own were."""
    family, size = model.family, min(sample.size, LARGEST_SIMULATED)
    random, repeats = generator(size, 1), 1000 if isinstance(family, Gamma) else 3000
    if isinstance(family, Gamma):
        times = random.gamma(model.scale**-2, np.exp(model.location) * model.scale**2, (repeats, size))
    else:
        times = model.quantile(random.random((repeats, size)))
    waiting = at_risk(sample, sample.open, "right") + sample.open_counts
    cut_by = 1 - np.cumprod(1 - sample.open_counts / waiting)
    cuts = np.append(sample.open, np.inf)[cut_by.searchsorted(random.random((repeats, size)))]
    times, is_open = np.minimum(times, cuts), cuts < times
    usable = (~is_open).sum(1) >= 2
    order = np.argsort(times[usable], axis=1)
    times, is_open = (np.take_along_axis(part[usable], order, 1) for part in (times, is_open))
    location, scale = _refit(family, times, is_open, method)
    return _inverted(model, (location - model.location) / model.scale, scale / model.scale, sample.size)


def _refit(family: Family, times: Floats, is_open: Floats, method: str) -> tuple[Floats, Floats]:
    if method == "mle":
        return maximum_likelihood(family, Sample.stacked(times, is_open))
    size = times.shape[1]
    finished = np.ones(size) if is_open is None else 1.0 - is_open
    ranks = johnson_ranks(np.arange(size, 0, -1.0), finished, size)
    return rank_regression(family, Positions(times, benard(ranks, size), finished), method)


def _inverted(model: Model, location: Floats, scale: Floats, size: int) -> Model:
    kept = np.isfinite(location) & (scale > 0)
    shrink = np.sqrt(min(1.0, LARGEST_SIMULATED / size))
    location, scale = shrink * location[kept], scale[kept] ** shrink
    return Model(
        model.family, column(model.location - model.scale * location / scale), column(model.scale / scale)
    )


@quiet
def gamma_draws(family: Family, sample: Sample) -> Model:
    """ln(mean / geometric mean) depends on the shape alone, and is independent of the mean.

    Its law is taken as the gamma with the same two moments.
    """
    size, (mean, ratio) = sample.size, log_mean_ratio(sample)
    fitted = maximum_likelihood(family, sample)[1] ** -2
    shapes = fitted * np.exp(np.linspace(-20, 12, 1200) / np.sqrt(size))
    expected = special.digamma(size * shapes) - special.digamma(shapes) - np.log(size)
    variance = special.polygamma(1, shapes) / size - special.polygamma(1, size * shapes)
    below = np.maximum.accumulate(
        np.nan_to_num(special.gammainc(expected**2 / variance, ratio * expected / variance))
    )
    # A Fibonacci lattice covers the two pivots more evenly than random draws would.
    steps = np.arange(4181)
    shape = np.exp(np.interp((steps + 0.5) / 4181, below, np.log(shapes)))
    total = special.gammaincinv(size * shape, (steps * 2584 % 4181 + 0.5) / 4181)
    return Model(family, column(np.log(mean * size * shape / np.maximum(total, 1e-250))), column(shape**-0.5))
