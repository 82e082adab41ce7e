"""Parameter draws that invert a pivot.

A sample simulated with estimates (m*, s*) of a true (0, 1) gives the draw
(m - s m*/s*, s/s*). A quantile of any percentile over these draws is the bound that inverts
(z_p - m*)/s*, and the same draws bound M(t) and the mean. These are Weerahandi's generalized
pivots (Generalized confidence intervals, 1993).
"""

from functools import lru_cache

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats
from maintlib.stats.families import Family, Gamma
from maintlib.stats.likelihood import log_mean_ratio, maximum_likelihood
from maintlib.stats.means import calibrated_tails
from maintlib.stats.model import Model, column, quiet
from maintlib.stats.ranks import Positions, benard, johnson_ranks
from maintlib.stats.regression import rank_regression
from maintlib.stats.sample import Sample
from maintlib.stats.standard import Standard

SEED = 472
LARGEST_SIMULATED = 300


class Pivot:
    """The estimates from simulated samples, for a true location of 0 and scale of 1."""

    def __init__(self, locations: Floats, scales: Floats, size: int) -> None:
        kept = np.isfinite(locations) & (scales > 0)
        # Beyond the size simulated, errors shrink with the root of the size.
        shrink = np.sqrt(min(1.0, LARGEST_SIMULATED / size))
        self.locations, self.scales = shrink * locations[kept], scales[kept] ** shrink
        self._tails: dict[tuple[float, float], Floats] = {}

    def draws(self, model: Model) -> Model:
        location = model.location - model.scale * self.locations / self.scales
        return Model(model.family, column(location), column(model.scale / self.scales))

    def mean_tails(self, standard: Standard, scale: float, confidence: float) -> Floats:
        # The correction changes slowly with the scale, so near scales share it.
        near = float(np.exp(round(np.log(scale), 1)))
        if (near, confidence) not in self._tails:
            self._tails[near, confidence] = calibrated_tails(standard, (self.locations, self.scales), near, confidence)
        return self._tails[near, confidence]


def generator(*purpose: int) -> np.random.Generator:
    return np.random.default_rng([SEED, *purpose])


@lru_cache(maxsize=1)
def lattice() -> Floats:
    """A Fibonacci lattice, as two rows. It covers the unit square more evenly than random draws would."""
    steps = np.arange(4181)
    return (np.array([steps, steps * 2584 % 4181]) + 0.5) / 4181


@lru_cache(maxsize=4)
def sorted_uniforms(size: int, repeats: int) -> Floats:
    return np.sort(generator(size).random((repeats, size)), axis=1)


@lru_cache(maxsize=64)
def complete_pivot(family: Family, size: int, method: str) -> Pivot:
    """The estimates of samples from the standard member, which are pivotal (Thoman, Bain and Antle 1969)."""
    simulated = min(size, LARGEST_SIMULATED)
    uniforms = sorted_uniforms(simulated, int(np.clip(900_000 // simulated, 8000, 20_000)))
    return Pivot(*_refit(family, Model(family, 0.0, 1.0).quantile(uniforms), None, method), size)


@quiet
def censored_pivot(model: Model, sample: Sample, method: str) -> Pivot:
    """A parametric bootstrap in which open jobs keep their places among the finished ones.

    On the scale of cumulative hazard, the time that all jobs together run between two finishes
    is a standard exponential. Each such spacing is drawn afresh, and shared out as it was observed.
    """
    family, size = model.family, min(sample.size, LARGEST_SIMULATED)
    times, upper, counts = sample.cells()
    order = np.lexsort((upper, times))
    picked = order[np.cumsum(counts[order]).searchsorted((np.arange(size) + 0.5) * sample.size / size)]
    is_open, running = np.isinf(upper[picked]), np.arange(size, 0, -1)
    spacing = np.cumsum(~is_open) - ~is_open
    exposure = np.diff(-model.logsf(times[picked]), prepend=0) * running + 1e-12
    share = exposure / np.bincount(spacing, exposure)[spacing]
    # The last spacing is cut short. A third of one held the stated confidence best in trials.
    share[spacing == np.count_nonzero(~is_open)] /= 3
    drawn = generator(size, 1).exponential(size=(1500 if isinstance(family, Gamma) else 3000, spacing[-1] + 1))
    simulated = model.quantile(-np.expm1(-np.cumsum(drawn[:, spacing] * share / running, axis=1)))
    location, scale = _refit(family, simulated, is_open, method)
    return Pivot((location - model.location) / model.scale, scale / model.scale, sample.size)


def _refit(family: Family, times: Floats, is_open: Floats, method: str) -> tuple[Floats, Floats]:
    if method == "mle":
        return maximum_likelihood(family, Sample.stacked(times, is_open))
    size = times.shape[1]
    finished = np.ones(size) if is_open is None else 1.0 - is_open
    ranks = johnson_ranks(np.arange(size, 0, -1.0), finished, size)
    return rank_regression(family, Positions(times, benard(ranks, size), finished), method)


@quiet
def gamma_draws(family: Family, sample: Sample) -> Model:
    """Generalized pivots for the gamma.

    ln(mean / geometric mean) depends on the shape alone, and is independent of the mean.
    Its law is taken as the gamma with the same two moments.
    """
    size, (mean, ratio) = sample.size, log_mean_ratio(sample)
    fitted = maximum_likelihood(family, sample)[1] ** -2
    shapes = fitted * np.exp(np.linspace(-20, 12, 1200) / np.sqrt(size))
    expected = special.digamma(size * shapes) - special.digamma(shapes) - np.log(size)
    variance = special.polygamma(1, shapes) / size - special.polygamma(1, size * shapes)
    below = np.maximum.accumulate(np.nan_to_num(special.gammainc(expected**2 / variance, ratio * expected / variance)))
    shape = np.exp(np.interp(lattice()[0], below, np.log(shapes)))
    total = special.gammaincinv(size * shape, lattice()[1])
    return Model(family, column(np.log(mean * size * shape / np.maximum(total, 1e-250))), column(shape**-0.5))
