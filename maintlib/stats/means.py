"""Bounds on the mean of a family on log time.

That mean, exp(location + g(scale)), has no pivot. The generalized pivot is close for large
samples, but with five repairs its 90% lower bound holds only 86% of the time.
"""

from functools import cache

import numpy as np

from maintlib.stats.estimate import Floats
from maintlib.stats.model import column, quiet
from maintlib.stats.roots import solve_increasing
from maintlib.stats.standard import Standard


@cache
def _legendre() -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(96)
    return (nodes + 1) / 2, weights


@quiet
def land_bounds(centre: float, sd: float, size: int, confidence: float) -> Floats:
    """Land's exact bounds (Annals of Mathematical Statistics, 1971) on the logarithm of a lognormal mean.

    With x = ln t less the trial value and R the length of x, the angle a between x and
    (1, ..., 1) has a density proportional to sin(a)^(n-2) exp(-sqrt(n) R cos(a) / 2), free of sigma.
    """
    nodes, weights = _legendre()

    def log_mass(start: Floats, end: Floats, pull: Floats) -> Floats:
        angles = column(start) + column(end - start) * nodes
        logs = (size - 2) * np.log(np.sin(angles)) - column(pull) * np.cos(angles)
        top = logs.max(-1)
        return top + np.log((end - start) * (np.exp(logs - column(top)) @ weights))

    def log_odds(k: Floats) -> Floats:
        along, across = -np.sqrt(size) * k * sd, np.sqrt(size - 1) * sd
        angle, pull = np.arctan2(across, along), np.sqrt(size) * np.hypot(along, across) / 2
        return log_mass(0 * angle, angle, pull) - log_mass(angle, np.pi + 0 * angle, pull)

    target = np.log(confidence / (1 - confidence)) * np.array([-1, 1])
    return centre + sd * solve_increasing(lambda k: log_odds(k) - target, [-1, 0], [sd, 1 + sd])


@quiet
def calibrated_tails(standard: Standard, pivots: tuple[Floats, Floats], scale: float, confidence: float) -> Floats:
    """The quantiles of the generalized pivot whose bounds hold as often as stated, at this scale.

    Each simulated sample is treated as data in turn, and its bounds are checked against the truth. This is
    calibration, as in Efron and Tibshirani, An Introduction to the Bootstrap, ch. 18.
    """
    locations, scales = pivots
    truth, nominal = standard.log_moment(scale), np.array([1 - confidence, confidence])
    if not truth < 20:
        return nominal
    fitted = np.geomspace(scale * scales.min(), scale * scales.max(), 32)
    offsets = np.minimum(standard.log_moment(column(fitted) / scales) - column(fitted) * locations / scales, 1e3)
    levels = 1 / (1 + np.exp(-np.linspace(-8, 8, 41)))
    bounds = np.sort(offsets, axis=1)[:, (levels * scales.size).astype(int)]
    order = np.argsort(scales)
    needed, refitted = truth - scale * locations[order], scale * scales[order]
    above = [np.mean(np.interp(refitted, fitted, bound) >= needed) for bound in bounds.T]
    return np.interp(nominal, above, levels)
