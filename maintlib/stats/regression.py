"""Rank regression: the least-squares line on probability paper."""

import numpy as np

from maintlib.stats.estimate import Floats
from maintlib.stats.families import Family, Gamma
from maintlib.stats.model import column, quiet
from maintlib.stats.ranks import Positions
from maintlib.stats.roots import solve_increasing


def _products(x: Floats, y: Floats, counts: Floats) -> tuple[Floats, ...]:
    total = counts.sum(-1)
    mean_x, mean_y = np.vecdot(x, counts) / total, np.vecdot(y, counts) / total
    dx, dy = x - column(mean_x), y - column(mean_y)
    return mean_x, mean_y, np.vecdot(dx * counts, dx), np.vecdot(dx, dy * counts), np.vecdot(dy * counts, dy)


@quiet
def correlation_squared(x: Floats, y: Floats, counts: Floats) -> Floats:
    """The square of Pearson's correlation, with each point weighted by its count."""
    _, _, xx, xy, yy = _products(x, y, counts)
    return xy * xy / (xx * yy)


@quiet
def r_squared(family: Family, points: Positions, scale: float, threshold: Floats = 0.0) -> Floats:
    """How straight the points lie on the family's paper."""
    x = family.paper_x(points.times - threshold)
    return correlation_squared(x, family.paper_y(points.probabilities, scale), points.counts)


@quiet
def rank_regression(family: Family, points: Positions, method: str) -> tuple[Floats, Floats]:
    """The location and scale. `rrx` minimises the misses in time, `rry` those in probability.

    This is median rank regression, as in Abernethy, The New Weibull Handbook.
    """
    x, counts = family.paper_x(points.times), points.counts

    def line(scale: Floats) -> tuple[Floats, Floats]:
        mean_x, mean_y, xx, xy, yy = _products(x, family.paper_y(points.probabilities, scale), counts)
        slope = xy / yy if method == "rrx" else xx / xy
        return mean_x - slope * mean_y, slope

    if family.fixed_scale:
        y = family.paper_y(points.probabilities, 1.0)
        xy = np.vecdot(x * counts, y)
        mean = xy / np.vecdot(y * counts, y) if method == "rrx" else np.vecdot(x * counts, x) / xy
        return np.log(mean), np.ones_like(mean)
    if isinstance(family, Gamma):
        # Gamma paper depends on the shape: take the shape whose own paper gives a slope of one.
        scale = np.exp(solve_increasing(lambda log: -np.log(line(np.exp(log))[1]), -1.0, 0.5))
        return line(scale)[0], scale
    return line(1.0)
