"""The threshold of a three-parameter family, found by profiling."""

from collections.abc import Callable

import numpy as np

from maintlib.stats.estimate import Floats
from maintlib.stats.families import Family
from maintlib.stats.likelihood import maximum_likelihood
from maintlib.stats.model import Model, column
from maintlib.stats.ranks import plotting_positions
from maintlib.stats.regression import r_squared
from maintlib.stats.sample import Sample

PROFILED_TIMES = 4000
AT_ZERO = "the data suggest no threshold above zero"
AT_SHORTEST = "the fit keeps improving as the threshold nears the shortest time"


def shortest(sample: Sample) -> float:
    return float(np.concatenate([sample.exact, sample.upper]).min())


def candidate_thresholds(sample: Sample, count: int = 36) -> Floats:
    """From zero up, ever closer to the shortest time."""
    ceiling = shortest(sample)
    spread = np.ptp(np.concatenate([sample.exact, sample.open, sample.upper]))
    return ceiling - np.geomspace(ceiling, 1e-6 * min(ceiling, spread or ceiling), count)


def profile(family: Family, sample: Sample, thresholds: Floats) -> tuple[Model, Floats]:
    """The best model at each threshold, and its log-likelihood."""
    location, scale = maximum_likelihood(family, sample.shifted(column(thresholds)))
    models = Model(family, column(location), column(scale), column(thresholds))
    return models, np.nan_to_num(models.log_likelihood(sample), nan=-np.inf)


def best_local_peak(heights: Floats) -> Floats:
    """Its index on the last axis, or 0. The last point is no peak: the likelihood is unbounded there."""
    rising = np.diff(heights, axis=-1, prepend=-np.inf) > 1e-9
    peak = rising[..., :-1] & ~rising[..., 1:]
    return np.where(peak, heights[..., :-1], -np.inf).argmax(-1)


def find_threshold(family: Family, sample: Sample, method: str) -> tuple[float, str | None]:
    """The threshold, or zero and the reason why it is degenerate.

    The likelihood is unbounded at the shortest time, so this takes the best local peak of its profile
    (Meeker and Escobar 1998, Statistical Methods for Reliability Data, chapter 11).
    Rank regression takes that of r squared.
    """
    sample = sample.pooled(PROFILED_TIMES)
    height = _objective(family, sample, method)
    grid = candidate_thresholds(sample)
    heights = height(grid)
    peak = int(best_local_peak(heights))
    if heights[peak + 1] > heights[peak] + 1e-9:
        return 0.0, AT_SHORTEST
    for _ in range(4):
        grid = np.linspace(grid[max(peak - 1, 0)], grid[min(peak + 1, grid.size - 1)], 13)
        heights = height(grid)
        peak = int(heights.argmax())
    if grid[peak] == 0:
        return 0.0, AT_ZERO
    if 0 < peak < grid.size - 1:
        before, top, after = heights[peak - 1 : peak + 2]
        if before + after < 2 * top:
            return grid[peak] + (grid[1] - grid[0]) * (before - after) / (2 * (before - 2 * top + after)), None
    return grid[peak], None


def _objective(family: Family, sample: Sample, method: str) -> Callable[[Floats], Floats]:
    if method == "mle":
        return lambda thresholds: profile(family, sample, thresholds)[1]
    points = plotting_positions(sample)
    return lambda thresholds: -np.log(1 + 1e-12 - r_squared(family, points, 1.0, column(thresholds)))
