"""The edge of the likelihood-ratio region. A quantity's bounds are its extremes along the edge."""

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats
from maintlib.stats.model import Model, column, quiet
from maintlib.stats.roots import solve_increasing
from maintlib.stats.sample import Sample
from maintlib.stats.threshold import PROFILED_TIMES, candidate_thresholds, profile


def likelihood_edge(best: Model, sample: Sample, confidence: float) -> Model:
    """Models whose log-likelihood lies z^2 / 2 below the maximum, with z one-sided.

    These give likelihood-ratio bounds (Meeker and Escobar, Statistical Methods for Reliability Data, 1998, ch. 8).
    """
    drop = max(special.ndtri(confidence) ** 2 / 2, 1e-8)
    if not best.family.has_threshold:
        return _contour(best, sample, drop, 120)
    slices = _threshold_slices(best, sample.pooled(PROFILED_TIMES), drop)
    edges = [_contour(model, sample.pooled(500), remaining, 36) for model, remaining in slices]
    return Model(
        best.family,
        np.concatenate([edge.location for edge in edges]),
        np.concatenate([edge.scale for edge in edges]),
        np.concatenate([np.full_like(edge.scale, edge.threshold) for edge in edges]),
    )


def _threshold_slices(best: Model, sample: Sample, drop: float) -> list[tuple[Model, float]]:
    """The best model at each plausible threshold, with the likelihood it has left to lose."""
    top = best.log_likelihood(sample)
    grid = np.union1d(candidate_thresholds(sample), [best.threshold])
    heights = profile(best.family, sample, grid)[1]
    low = high = int(grid.searchsorted(best.threshold))
    while low > 0 and heights[low] > top - drop:
        low -= 1
    while high < grid.size - 1 and heights[high] > top - drop:
        high += 1
    grid = np.union1d(np.linspace(grid[low], grid[high], 17), grid[low : high + 1 : 2])
    models, heights = profile(best.family, sample, grid)
    remaining = np.minimum(heights - top + drop, drop)
    return [(best, drop)] + [
        (Model(best.family, models.location[i, 0], models.scale[i, 0], grid[i]), remaining[i])
        for i in np.flatnonzero(remaining > 1e-6)
    ]


@quiet
def _contour(best: Model, sample: Sample, drop: float, directions: int) -> Model:
    # Pooling keeps the curvature but nudges the summit; `tilt` puts it back.
    pooled = sample.pooled(PROFILED_TIMES)

    def moved(offsets: Floats) -> Model:
        location, scale = best.location + best.scale * offsets[:, :1], best.scale * np.exp(offsets[:, 1:])
        return Model(best.family, location, scale, best.threshold)

    h = 0.02 / np.sqrt(sample.finished)
    stencil = h * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1]])
    top, east, west, north, south, up, down = moved(stencil).log_likelihood(pooled)
    tilt = np.array([east - west, north - south]) / (2 * h) * (pooled is not sample)
    across, along = 2 * top - east - west, 2 * top - north - south
    mixed = (2 * top - up - down - across - along) / 2
    if best.family.fixed_scale:
        rays = np.array([[-1.0, 0.0], [1.0, 0.0]]) * h / np.sqrt(across)
    else:
        # Rays are spread evenly around the ellipse that the curvature describes.
        values, vectors = np.linalg.eigh(np.array([[across, mixed], [mixed, along]]) / h**2)
        angles = np.linspace(0, 2 * np.pi, directions, endpoint=False)
        rays = (np.column_stack([np.cos(angles), np.sin(angles)]) / np.sqrt(np.abs(values))) @ vectors.T

    def excess(log_radius: Floats) -> Floats:
        offsets = rays * column(np.exp(log_radius))
        fall = top + offsets @ tilt - moved(offsets).log_likelihood(pooled)
        miss = np.log(np.maximum(np.nan_to_num(fall, nan=np.inf, posinf=np.inf), 1e-300) / drop)
        return np.where(np.abs(miss) < 1e-6, 0.0, miss)

    start = np.full(len(rays), np.log(2 * drop) / 2)
    return moved(rays * column(np.exp(solve_increasing(excess, start - 0.3, start + 0.3))))
