"""Exact times that stand in for ranges and open jobs, so that a test for exact times can be used."""

import numpy as np

from maintlib.stats.estimate import Floats
from maintlib.stats.model import Model
from maintlib.stats.sample import Sample

MOST_TESTED = 100_000
_GOLDEN = (np.sqrt(5) - 1) / 2


def spread_out(model: Model, sample: Sample) -> Floats:
    """Sorted exact times: each range or open job placed evenly by the model's probability.

    These are the quantile residuals of Dunn and Smyth (1996), Journal of Computational and Graphical
    Statistics 5, 236-244, with even spacing in place of random draws.
    """
    size = min(sample.size, MOST_TESTED)
    ranks = (np.arange(size) + 0.5) * sample.size / size
    if sample.complete:
        return sample.exact[np.cumsum(sample.exact_counts).searchsorted(ranks)]
    lower, upper, counts = sample.cells()
    order = np.lexsort((upper, lower, np.isinf(upper)))
    lower, upper, counts = lower[order], upper[order], counts[order]
    cell = np.cumsum(counts).searchsorted(ranks)
    taken = np.bincount(cell, minlength=counts.size)
    # Were every lone open job put at its median, the tail would come out too short.
    offset = np.where(np.isinf(upper), (np.cumsum(np.isinf(upper) & (taken > 0)) * _GOLDEN) % 1, 0.5)
    fraction = (np.arange(size) - (np.cumsum(taken) - taken)[cell] + offset[cell]) / taken[cell]
    times, vague = lower[cell], (lower != upper)[cell]
    if vague.any():
        start, end = (model.cdf(np.where(lower > 0, lower, -np.inf))[cell[vague]], model.cdf(upper)[cell[vague]])
        inside = model.quantile(np.clip(start + fraction[vague] * (end - start), 1e-15, 1 - 1e-15))
        times[vague] = np.clip(inside, np.where(times[vague] > 0, times[vague], -np.inf), upper[cell[vague]])
    return np.sort(times)
