"""The rules by which a demonstration accepts or rejects, and the chance that each accepts.

`risk` is the consumer's. A rule on times accepts if its upper bound is at or under the limit. Such a
bound scales with the times, so only the ratio of the true value to the limit matters.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats
from maintlib.stats.model import column, quiet
from maintlib.stats.roots import solve_increasing


@dataclass(frozen=True)
class CountRule:
    """Accept if few enough tasks fail: single sampling by attributes, on the binomial distribution."""

    tasks: int
    risk: float
    required: float  # the share of tasks that should succeed

    @cached_property
    def most_over(self) -> int:
        """The most failures that keep the risk, or -1 if even none would not."""
        return (
            bisect_right(
                range(self.tasks),
                self.risk * (1 + 1e-12),
                key=lambda failures: special.bdtr(failures, self.tasks, 1 - self.required),
            )
            - 1
        )

    def acceptance(self, share: Floats) -> Floats:
        return special.bdtr(self.most_over, self.tasks, 1 - share) if self.most_over >= 0 else 0 * share


@dataclass(frozen=True)
class BoundRule(ABC):
    tasks: int
    risk: float

    @property
    def probability(self) -> float | None:
        """Of the percentile that is bounded; None for the mean."""
        return None

    def offset(self, sigma: float) -> float:
        """How far the logarithm of the measure lies above the mean of ln t, for lognormal times."""
        return sigma**2 / 2 if self.probability is None else sigma * float(special.ndtri(self.probability))

    @abstractmethod
    def log_bound(self, logs: Floats) -> Floats:
        """The logarithm of the bound, for each row of ln t."""

    @abstractmethod
    def _reaches(self, sigma: float) -> tuple[Floats, Floats]:
        """The distribution, as values and weights, of the log bound less the mean of ln t."""

    def acceptance(self, ratio: Floats, sigma: float) -> Floats:
        """For lognormal times. The mean of ln t is normal and independent of the rest, so it is integrated out."""
        reaches, weights = _cached_reaches(self, sigma)
        room = column(self.offset(sigma) - np.log(ratio)) - reaches
        return np.minimum(special.ndtr(math.sqrt(self.tasks) / sigma * room) @ weights, 1.0).reshape(np.shape(ratio))

    def least_bound(self, logs: Floats) -> float:
        """The lowest log bound that any times for the remaining tasks could give. Equal times give it."""
        remaining, gaps = self.tasks - logs.size, np.append(0, np.geomspace(1e-4, 600, 40))
        for _ in range(4):
            filled = np.hstack([np.tile(logs, (gaps.size, 1)), np.tile(column(logs.mean() - gaps), remaining)])
            bounds = self.log_bound(filled)
            best = int(np.nanargmin(bounds))
            gaps = np.linspace(gaps[max(best - 1, 0)], gaps[min(best + 1, gaps.size - 1)], 21)
        return float(bounds[best])


@lru_cache(maxsize=128)
def _cached_reaches(rule: BoundRule, sigma: float) -> tuple[Floats, Floats]:
    return rule._reaches(sigma)


@dataclass(frozen=True)
class LognormalRule(BoundRule):
    """Accept if mean(ln t) + k sd(ln t) is at or under ln limit."""

    @abstractmethod
    def factor(self, sd: Floats) -> Floats:
        """k, for each standard deviation of ln t."""

    def log_bound(self, logs: Floats) -> Floats:
        sd = logs.std(-1, ddof=1)
        if np.size(sd) <= 100:
            return logs.mean(-1) + sd * self.factor(sd)
        grid = np.geomspace(sd.min(), sd.max(), 60)
        return logs.mean(-1) + sd * np.interp(sd, grid, self.factor(grid))

    def _reaches(self, sigma: float) -> tuple[Floats, Floats]:
        ratios, weights = _sd_ratios(self.tasks - 1)
        return sigma * ratios * self.factor(sigma * ratios), weights


@dataclass(frozen=True)
class PercentileRule(LognormalRule):
    """The one-sided tolerance bound, with k from the noncentral t (Johnson and Welch, Biometrika 31, 1940)."""

    percentile: float  # as a fraction

    @property
    def probability(self) -> float:
        return self.percentile

    @cached_property
    def k(self) -> float:
        root = math.sqrt(self.tasks)
        return float(special.nctdtrit(self.tasks - 1, root * special.ndtri(self.percentile), 1 - self.risk) / root)

    def factor(self, sd: Floats) -> Floats:
        return self.k + 0 * sd


@dataclass(frozen=True)
class MeanRule(LognormalRule):
    """Land's exact upper bound on a lognormal mean (Annals of Mathematical Statistics 42, 1971).

    With x = ln t less the log of the true mean, and R the length of x, the angle b between x and (-1, ..., -1)
    has a density proportional to sin(b)^(n-2) exp(sqrt(n) R cos(b) / 2), whatever sigma is.
    """

    @quiet
    def factor(self, sd: Floats) -> Floats:
        size, target = self.tasks, special.logit(1 - self.risk)
        near = sd / 2 + special.ndtri(1 - self.risk) * np.sqrt(1 / size + sd**2 / (2 * size - 2))
        return solve_increasing(lambda k: self._log_odds(k, sd) - target, near, near * (1 + 2 / size))

    def _log_odds(self, k: Floats, sd: Floats) -> Floats:
        size, power = self.tasks, self.tasks - 2
        pull = math.sqrt(size) * sd * np.sqrt(size * k**2 + size - 1) / 2
        # With many tasks the density is a narrow peak, so only its neighbourhood is integrated.
        peak = np.arccos(2 * pull / (power + np.hypot(power, 2 * pull)))
        reach = 10 / np.sqrt(power / np.sin(peak) ** 2 + pull * np.cos(peak))
        start, end = np.maximum(peak - reach, 0), np.minimum(peak + reach, np.pi)
        angle = np.clip(np.arctan2(math.sqrt(size - 1), math.sqrt(size) * k), start, end)
        nodes, weights = _legendre()

        def mass(low: Floats, high: Floats) -> Floats:
            angles, top = column(low) + column(high - low) * nodes, column(peak)
            logs = power * np.log(np.sin(angles) / np.sin(top)) + column(pull) * (np.cos(angles) - np.cos(top))
            return (high - low) * (np.exp(logs) @ weights).reshape(np.shape(low))

        return np.log(mass(angle, end) / mass(start, angle))


@dataclass(frozen=True)
class NormalRule(BoundRule):
    """Accept if mean + z sd / sqrt(n) is at or under the limit. Its true risks are simulated."""

    @property
    def z(self) -> float:
        return float(special.ndtri(1 - self.risk))

    def log_bound(self, logs: Floats) -> Floats:
        times = np.exp(logs)
        return np.log(times.mean(-1) + self.z * times.std(-1, ddof=1) / math.sqrt(self.tasks))

    def _reaches(self, sigma: float) -> tuple[Floats, Floats]:
        logs = simulator(self.tasks).standard_normal(trials(self.tasks))
        # The sd of a normal sample is independent of its pattern, so it can be spread evenly instead of drawn.
        ratios = np.sqrt(special.chdtri(self.tasks - 1, (np.arange(len(logs)) + 0.5) / len(logs)) / (self.tasks - 1))
        logs = (logs - column(logs.mean(-1))) * column(sigma * ratios / logs.std(-1, ddof=1))
        return self.log_bound(logs), np.full(len(logs), 1 / len(logs))


def simulator(tasks: int) -> np.random.Generator:
    return np.random.default_rng([471, tasks])


def trials(tasks: int) -> tuple[int, int]:
    """The shape of a simulation: one whole test in each row."""
    return int(np.clip(1_000_000 // tasks, 2000, 20_000)), tasks


@cache
def _legendre() -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(40)
    return (nodes + 1) / 2, weights


@cache
def _sd_ratios(freedom: int) -> tuple[Floats, Floats]:
    """Values of s / sigma, evenly spaced in normal score, and their weights."""
    scores = np.linspace(-6.5, 6.5, 66 if freedom > 9 else 521)
    weights = np.exp(-(scores**2) / 2)
    return np.sqrt(special.chdtri(freedom, special.ndtr(scores)) / freedom), weights / weights.sum()
