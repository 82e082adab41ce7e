"""What a rounded or unfinished time could stand for."""

import numpy as np

from maintlib.stats.estimate import Floats
from maintlib.stats.model import Model
from maintlib.stats.sample import Sample

MOST_TESTED = 100_000
_GOLDEN = (np.sqrt(5) - 1) / 2


def rounding_step(sample: Sample) -> float | None:
    """The step that nearly all times are a multiple of, if ties show that it matters."""
    if sample.exact.size < 2 or sample.exact_counts.max() < 2:
        return None
    # Ties add about n p^2 to the Anderson-Darling statistic, where p is the largest tied share.
    if sample.exact.size > 2000 and sample.exact_counts.max() ** 2 < 0.05 * sample.size:
        return None
    common = np.sort(sample.exact[np.argsort(-sample.exact_counts, kind="stable")[:200]])
    gaps = np.diff(common, prepend=0)
    for step in np.sort(np.outer(np.unique(gaps[gaps > 1e-9 * common])[:40], 1 / np.arange(1, 7)).ravel())[::-1]:
        # The tolerance admits minutes that were stored as hours to a few decimals.
        if _on_grid(common, step).mean() > 0.8:
            on_grid = _on_grid(sample.exact, step)
            if sample.exact_counts[on_grid].sum() >= 0.9 * sample.exact_counts.sum():
                return float(step)
    return None


def _on_grid(times: Floats, step: float) -> Floats:
    steps = times / step
    return (np.abs(steps - np.rint(steps)) < 0.02) & (steps > 0.5)


def unrounded(sample: Sample, step: float) -> tuple[Sample, Sample]:
    """The sample as ranges: if rounded to the nearest step, and if rounded up."""
    lower, upper, counts = sample.cells()
    rounded = (lower == upper) & _on_grid(lower, step)
    # Nobody books zero for a short job, so the first step reaches down to it.
    first = lower < 1.5 * step

    def ranges(below: float) -> Sample:
        start = np.where(rounded, np.where(first, 0, lower - below * step), lower)
        return Sample.of(start, np.where(rounded, upper + (1 - below) * step, upper), counts)

    return ranges(0.5), ranges(1.0)


def spread_out(model: Model, sample: Sample) -> Floats:
    """Sorted exact times: each range or open job placed evenly by the model's probability."""
    lower, upper, counts = sample.cells()
    order = np.lexsort((upper, lower, np.isinf(upper)))
    lower, upper, counts = lower[order], upper[order], counts[order]
    size = min(sample.size, MOST_TESTED)
    cell = np.cumsum(counts).searchsorted((np.arange(size) + 0.5) * sample.size / size)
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
