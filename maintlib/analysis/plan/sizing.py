"""How many tasks keep both risks."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from maintlib.analysis.plan.criteria import AgreedTest, Criterion

MOST_TASKS = 2000
CUSTOMARY_TASKS = 30


def rough_tasks(criterion: Criterion, consumer: float, producer: float) -> float:
    """By the normal approximation. It is where the search starts, and all that the customary rule has."""
    z_consumer, z_producer = -special.ndtri([consumer, producer])
    limit, design, sigma = criterion.limit, criterion.design, criterion.sigma or 0.0
    if criterion.method == "count":
        spread = z_consumer * math.sqrt(limit * (1 - limit)) + z_producer * math.sqrt(design * (1 - design))
        return (spread / (design - limit)) ** 2 + 1 / (design - limit)
    if criterion.method == "normal":
        return ((z_consumer + z_producer) * design / (limit - design)) ** 2 * math.expm1(sigma**2)
    lever = special.ndtri(criterion.probability) if criterion.probability else sigma
    return ((z_consumer + z_producer) * sigma / math.log(limit / design)) ** 2 * (1 + lever**2 / 2)


def fewest_counted(criterion: Criterion, consumer: float) -> int:
    """With fewer tasks, even a count of no failures would not keep the consumer's risk."""
    return max(math.ceil(math.log(consumer) / math.log(criterion.limit) - 1e-9), 1)


@lru_cache(maxsize=256)
def tasks_alone(criterion: Criterion, consumer: float, producer: float) -> int | None:
    """The fewest tasks for one requirement, or None if they are more than MOST_TASKS."""
    rough = rough_tasks(criterion, consumer, producer)
    if criterion.method == "normal":
        return max(math.ceil(rough), CUSTOMARY_TASKS) if rough <= MOST_TASKS else None
    if criterion.method == "count":
        return next((int(tasks) for tasks in _counts_that_serve(criterion, consumer, producer)), None)
    too_few, enough, guess = criterion.fewest_tasks - 1, MOST_TASKS + 1, rough
    z_consumer, z_producer = -special.ndtri([consumer, producer])
    while enough - too_few > 1:
        tasks = min(max(math.ceil(guess), too_few + 1), enough - 1)
        risk = AgreedTest(criterion, tasks, consumer).producer_risk
        too_few, enough = (too_few, tasks) if risk <= producer else (tasks, enough)
        # The distance between the two risks, in normal scores, grows with the root of the number.
        distance = max(z_consumer - special.ndtri(max(risk, 1e-12)), 0.05)
        guess = tasks * ((z_consumer + z_producer) / distance) ** 2
    return enough if enough <= MOST_TASKS else None


@lru_cache(maxsize=64)
def _counts_that_serve(criterion: Criterion, consumer: float, producer: float) -> list[int]:
    """A count moves in steps, so one task more than enough can be too few."""
    allowed = np.arange(int(MOST_TASKS * (1 - criterion.limit)) + 1)
    # For each count allowed, the consumer's risk sets the fewest tasks and the producer's the most.
    fewest = _first_size(allowed, 1 - criterion.limit, consumer * (1 + 1e-12))
    beyond = _first_size(allowed, 1 - criterion.design, 1 - producer - 1e-12)
    serves = np.zeros(MOST_TASKS + 1, bool)
    for start, end in zip(fewest, beyond):
        serves[start:end] = True
    return np.flatnonzero(serves).tolist()


def _first_size(allowed: np.ndarray, failing: float, chance: float) -> np.ndarray:
    """For each count allowed, the fewest tasks at which the chance of passing has fallen to `chance`."""
    low, high = allowed, np.full(allowed.size, MOST_TASKS + 1)
    while (high - low > 1).any():
        middle = (low + high) // 2
        fallen = special.bdtr(allowed, middle, failing) <= chance
        low, high = np.where(fallen, low, middle), np.where(fallen, middle, high)
    return high


def tasks_together(criteria: Sequence[Criterion], consumer: float, producer: float) -> int | None:
    """The fewest tasks on which every requirement keeps both risks."""
    alone = [tasks_alone(criterion, consumer, producer) for criterion in criteria]
    if None in alone:
        return None
    sizes = set(range(max(filter(None, alone)), MOST_TASKS + 1))
    counts = (_counts_that_serve(one, consumer, producer) for one in criteria if one.method == "count")
    return min(sizes.intersection(*counts), default=None)
