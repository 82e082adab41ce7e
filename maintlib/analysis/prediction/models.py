"""The families that can stand for a predicted M(t)."""

import math
from typing import Any

import numpy as np
from scipy import special

from maintlib.prediction.measures import ItemTimes
from maintlib.stats.families import FAMILIES
from maintlib.stats.model import Model
from maintlib.stats.roots import solve_increasing


def models_of(items: ItemTimes, mttr: float, sigma: float | None) -> dict[str, Model]:
    """By matching moments. Each has the MTTR as its mean, but for the lognormal of the list's own log moments."""
    found = {"exponential": (math.log(mttr), 1.0)}
    if sigma or items.varied:
        found["lognormal"] = (math.log(mttr) - sigma**2 / 2, sigma) if sigma else items.log_moments(True)
        sd = mttr * math.sqrt(math.expm1(sigma**2)) if sigma else items.moments(items.time)[1]
        found["normal"], found["weibull"] = (mttr, sd), _weibull_with(mttr, sd)
    return {name: Model(FAMILIES[name], *parameters) for name, parameters in found.items()}


def _weibull_with(mean: float, sd: float) -> tuple[float, float]:
    """The location and scale of the Weibull that has this mean and standard deviation."""

    def miss(log_scale: Any) -> Any:
        scale = np.exp(log_scale)
        return np.log((special.gammaln(1 + 2 * scale) - 2 * special.gammaln(1 + scale)) / np.log1p((sd / mean) ** 2))

    scale = float(np.exp(solve_increasing(miss, -1.0, 1.0))) if sd > 1e-5 * mean else sd / mean / 1.28255
    return math.log(mean) - math.lgamma(1 + scale), scale
