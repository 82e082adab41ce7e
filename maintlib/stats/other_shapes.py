"""What becomes of a rule's risks when the times are not lognormal. Each is found by simulating whole tests."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from maintlib.stats.acceptance import BoundRule, simulator, trials
from maintlib.stats.estimate import Floats
from maintlib.stats.roots import solve_increasing

LONG_SHARE, LONG_FACTOR = 0.05, 5.0


@dataclass(frozen=True)
class GammaTimes:
    """Gamma times whose logarithms have the standard deviation sigma."""

    sigma: float

    @property
    def shape(self) -> float:
        def excess(log_shape: Floats) -> Floats:
            return np.log(self.sigma**2 / special.polygamma(1, np.exp(log_shape)))

        return float(np.exp(solve_increasing(excess, -2.0, 2.0)))

    def logs(self, tasks: int) -> Floats:
        return np.log(simulator(tasks).standard_gamma(self.shape, trials(tasks)))

    def log_measure(self, probability: float | None) -> float:
        return math.log(self.shape if probability is None else special.gammaincinv(self.shape, probability))


@dataclass(frozen=True)
class LongTailedTimes:
    """Lognormal times, of which the share LONG_SHARE take LONG_FACTOR times as long."""

    sigma: float

    def logs(self, tasks: int) -> Floats:
        random, shape = simulator(tasks), trials(tasks)
        return self.sigma * random.standard_normal(shape) + math.log(LONG_FACTOR) * (random.random(shape) < LONG_SHARE)

    def log_measure(self, probability: float | None) -> float:
        if probability is None:
            return self.sigma**2 / 2 + math.log1p(LONG_SHARE * (LONG_FACTOR - 1))

        def excess(log_time: Floats) -> Floats:
            usual, long = (special.ndtr((log_time - shift) / self.sigma) for shift in (0, math.log(LONG_FACTOR)))
            return (1 - LONG_SHARE) * usual + LONG_SHARE * long - probability

        return float(solve_increasing(excess, -self.sigma, self.sigma))


@dataclass(frozen=True, eq=False)
class ListedTimes:
    """Each task is one of its own rows of a parts list, drawn by rate, and scatters about that row's mean time."""

    rows_of_tasks: Sequence[Floats]
    rates: Floats
    means: Floats
    scatters: Floats
    quantile: Callable[[float], Floats]  # of the whole list

    def logs(self, tasks: int) -> Floats:
        random, shape = simulator(tasks), trials(tasks)
        drawn = np.column_stack(
            [random.choice(rows, shape[0], p=self.rates[rows] / self.rates[rows].sum()) for rows in self.rows_of_tasks]
        )
        return (np.log(self.means) - self.scatters**2 / 2)[drawn] + self.scatters[drawn] * random.standard_normal(shape)

    def log_measure(self, probability: float | None) -> float:
        mean = np.average(self.means, weights=self.rates)
        return math.log(mean if probability is None else self.quantile(probability))


Times = GammaTimes | LongTailedTimes | ListedTimes


@lru_cache(maxsize=3)
def _logs(times: Times, tasks: int) -> Floats:
    return times.logs(tasks)


def risks_under(times: Times, rule: BoundRule, design_ratio: float) -> tuple[float, float]:
    """The consumer's and the producer's risk, with the true measure at the limit and at the design value."""
    over = rule.log_bound(_logs(times, rule.tasks)) - times.log_measure(rule.probability)
    return float(np.mean(over <= 0)), float(np.mean(over + math.log(design_ratio) > 0))
