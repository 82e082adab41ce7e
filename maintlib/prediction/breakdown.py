"""Where the predicted downtime comes from, and how a goal could be shared out."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from maintlib.prediction.system import ELEMENTS, Labels, SystemModel

IMPROVEMENT = 0.5


@dataclass(frozen=True)
class Part:
    """An item, assembly, repair level or task element."""

    name: str
    rate: float
    mttr: float | None
    share: float  # of corrective downtime
    improved_mttr: float  # of the system, if this part's time fell by IMPROVEMENT
    path: tuple[str, ...] = ()


@dataclass(frozen=True)
class Allocation:
    name: str
    rate: float
    predicted: float
    proportional: float
    by_rate: float


def _parts(system: SystemModel, totals: dict[tuple[str, ...], tuple[float, float]]) -> list[Part]:
    whole, all_rate = float(system.rate @ system.time), float(system.rate.sum())
    return [
        Part(path[-1], rate, down / rate if rate else None, down / whole, (whole - IMPROVEMENT * down) / all_rate, path)
        for path, (rate, down) in totals.items()
    ]


def _by_share(parts: list[Part]) -> list[Part]:
    return sorted(parts, key=lambda part: (-round(part.share, 12), part.name))


def ranked(system: SystemModel, labels: Labels) -> list[Part]:
    sums = zip(labels.total(system.rate).tolist(), labels.total(system.rate * system.time).tolist())
    return _by_share(_parts(system, {(name,): pair for name, pair in zip(labels.names, sums)}))


def ranked_elements(system: SystemModel) -> list[Part]:
    if system.elements is None:
        return []
    down = dict(zip(ELEMENTS, system.rate @ system.elements))
    down["not broken down"] = system.rate @ (system.time - system.elements.sum(1))
    least, rate = 1e-9 * sum(down.values()), float(system.rate.sum())
    return _by_share(_parts(system, {(name,): (rate, float(value)) for name, value in down.items() if value > least}))


def roll_up(system: SystemModel) -> list[Part]:
    """Every assembly with all that lies under it; parents first, and the largest share first."""
    if system.assemblies is None:
        return []
    totals: dict[tuple[str, ...], tuple[float, float]] = defaultdict(lambda: (0.0, 0.0))
    sums = (system.assemblies.total(system.rate).tolist(), system.assemblies.total(system.rate * system.time).tolist())
    for path, rate, down in zip(system.paths, *sums):
        for depth in range(1, len(path) + 1):
            above = totals[path[:depth]]
            totals[path[:depth]] = above[0] + rate, above[1] + down
    children = defaultdict(list)
    for part in reversed(_by_share(_parts(system, totals))):
        children[part.path[:-1]].append(part)
    ordered, waiting = [], children[()]
    while waiting:
        ordered.append(waiting.pop())
        waiting += children[ordered[-1].path]
    return ordered


def allocate(system: SystemModel, goal: float) -> list[Allocation]:
    """Two shares of an MTTR goal over the top assemblies. Each averages to the goal by failure rate."""
    labels = system.items
    if system.assemblies is not None:
        # A lone top assembly is the system itself: go down to where the tree branches.
        depth, deepest = 1, max(map(len, system.paths))
        while depth < deepest and len({path[:depth] for path in system.paths}) == 1:
            depth += 1
        names, codes = np.unique([path[:depth][-1] for path in system.paths], return_inverse=True)
        labels = Labels(codes[system.assemblies.codes], tuple(names.tolist()))
    parts = [(part, part.mttr) for part in ranked(system, labels) if part.mttr]
    total = float(system.rate.sum())
    factor = goal * total / float(system.rate @ system.time)
    return [
        Allocation(part.name, part.rate, mttr, mttr * factor, goal * total / (len(parts) * part.rate))
        for part, mttr in parts
    ]
