"""A mixture of lognormals, and what its components suggest."""

from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats
from maintlib.stats.families import LOGNORMAL_MIX
from maintlib.stats.model import Model, quiet
from maintlib.stats.standard import NORMAL

QUICK, ORDINARY, LONG, SCATTERED, ALIKE = "quick", "ordinary", "long", "scattered", "alike"


@dataclass(frozen=True, eq=False)
class Mixture(Model):
    """M(t) = sum of w Phi((ln t - mu) / sigma) (McLachlan and Peel 2000, Finite Mixture Models).

    The first axis of `weights`, `mus` and `sigmas` runs over the components. `location` and
    `scale` are the mean and the standard deviation of ln t over them all.
    """

    weights: Floats = field(kw_only=True)
    mus: Floats = field(kw_only=True)
    sigmas: Floats = field(kw_only=True)
    least_sigma: float = 0.0  # the floor under which the fit let no sigma go

    @classmethod
    def of(cls, weights: Floats, mus: Floats, sigmas: Floats, least_sigma: float = 0.0) -> "Mixture":
        location = (weights * mus).sum(0)
        scale = np.sqrt((weights * (sigmas**2 + (mus - location) ** 2)).sum(0))
        return cls(LOGNORMAL_MIX, location, scale, weights=weights, mus=mus, sigmas=sigmas, least_sigma=least_sigma)

    @property
    def parameters(self) -> dict[str, float]:
        return {
            f"{name}{number}": float(value)
            for number, values in enumerate(self._parts(), 1)
            for name, value in zip(("weight", "mu", "sigma"), values)
        }

    @property
    def parameter_count(self) -> int:
        return 3 * len(self.weights) - 1

    def nudged(self) -> list[Model]:
        steps = 1e-6 * np.eye(len(self.weights))
        return [
            *(replace(self, weights=self.weights + step - steps[0]) for step in steps[1:]),
            *(replace(self, mus=self.mus + step) for step in steps),
            *(replace(self, sigmas=self.sigmas + step) for step in steps),
        ]

    def _parts(self) -> list[tuple[Floats, Floats, Floats]]:
        return list(zip(self.weights, self.mus, self.sigmas))

    def _log_sum(self, t: Floats, sign: float) -> Floats:
        y = np.log(self._elapsed(t))
        terms = (np.log(w) + special.log_ndtr(sign * (y - mu) / sigma) for w, mu, sigma in self._parts())
        return np.minimum(reduce(np.logaddexp, terms), 0)

    @quiet
    def logpdf(self, t: Floats) -> Floats:
        y = np.log(self._elapsed(t))
        terms = (np.log(w / sigma) + NORMAL.density_terms((y - mu) / sigma)[0] for w, mu, sigma in self._parts())
        return np.where(np.isfinite(y), reduce(np.logaddexp, terms) - y, -np.inf)

    @quiet
    def logcdf(self, t: Floats) -> Floats:
        return self._log_sum(t, 1)

    @quiet
    def logsf(self, t: Floats) -> Floats:
        return self._log_sum(t, -1)

    @quiet
    def quantile(self, p: Floats) -> Floats:
        """By Newton's method on normal scores, kept between the components' own quantiles."""
        target = special.ndtri(p)
        own = np.array([mu + sigma * target for _, mu, sigma in self._parts()])
        low, high, y = own.min(0), own.max(0), sum(w * one for w, one in zip(self.weights, own))
        # Work in the nearer tail, which keeps its digits.
        sign = np.where(target > 0, -1.0, 1.0)
        for turn in range(100):
            scores = [(w, sigma, (y - mu) / sigma) for w, mu, sigma in self._parts()]
            score = sign * special.ndtri(sum(w * special.ndtr(sign * z) for w, _, z in scores))
            miss = score - target
            moving = np.abs(miss) > 1e-9
            if not moving.any():
                break
            low, high = np.where(miss < 0, y, low), np.where(miss < 0, high, y)
            step = y - miss / sum(w / sigma * np.exp((score * score - z * z) / 2) for w, sigma, z in scores)
            # A halving now and then breaks any cycle between two modes.
            trusted = (low < step) & (step < high) & (turn % 6 < 5)
            y = np.where(moving, np.where(trusted, step, (low + high) / 2), y)
        return np.exp(y)

    @quiet
    def mean(self) -> Floats:
        return (self.weights * np.exp(self.mus + self.sigmas**2 / 2)).sum(0)

    @quiet
    def sd(self) -> float:
        return float(np.sqrt(self.weights @ np.exp(2 * (self.mus + self.sigmas**2)) - self.mean() ** 2))

    def mode(self) -> float:
        """The highest peak of g(t), which lies between the components' own modes."""
        modes = self.mus - self.sigmas**2
        grid = np.union1d(np.linspace(modes.min(), modes.max(), 400), modes)
        for _ in range(4):
            peak = int(self.logpdf(np.exp(grid)).argmax())
            grid = np.linspace(grid[max(peak - 1, 0)], grid[min(peak + 1, grid.size - 1)], 41)
        return float(np.exp(grid[20]))


@dataclass(frozen=True)
class Component:
    share: float  # of the repairs
    median: float
    sigma: float
    mean: float
    downtime_share: float
    suggests: str  # QUICK, ORDINARY, LONG, SCATTERED or ALIKE

    def time_at(self, p: float) -> float:
        return float(self.median * np.exp(self.sigma * special.ndtri(p)))


def components(model: Model) -> list[Component]:
    """The components of a mixture, shortest first, each with what it suggests. No other model has any.

    This is a rule of thumb. The component that holds most of the middle half of the repairs is ordinary.
    Another is quick or long if its median is under a third or over three times the ordinary one. If
    not, it is scattered if it is much wider, alike if it is much narrower, and else ordinary too.
    """
    if not isinstance(model, Mixture):
        return []
    quartiles = np.log(model.quantile(np.array([[0.25], [0.75]])))
    main = int((model.weights * np.ptp(special.ndtr((quartiles - model.mus) / model.sigmas), axis=0)).argmax())
    means = np.exp(model.mus + model.sigmas**2 / 2)

    def suggestion(place: int) -> str:
        apart = model.mus[place] - model.mus[main]
        if abs(apart) > np.log(3):
            return LONG if apart > 0 else QUICK
        if place == main or 2 / 3 < model.sigmas[place] / model.sigmas[main] < 1.5:
            return ORDINARY
        return SCATTERED if model.sigmas[place] > model.sigmas[main] else ALIKE

    return [
        Component(
            share=float(weight),
            median=float(np.exp(model.mus[place])),
            sigma=float(model.sigmas[place]),
            mean=float(means[place]),
            downtime_share=float(weight * means[place] / model.mean()),
            suggests=suggestion(place),
        )
        for place, weight in enumerate(model.weights)
    ]
