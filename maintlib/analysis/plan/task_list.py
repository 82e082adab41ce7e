"""Which tasks are done, in what order, and which are held in reserve."""

import math
from dataclasses import dataclass
from random import Random

import numpy as np

from maintlib.prediction.system import SystemModel
from maintlib.stats.allotment import drawn_by_lot, largest_remainder, shuffled
from maintlib.stats.estimate import Floats

TASKS_PER_RESERVE = 10


@dataclass(frozen=True)
class Task:
    name: str  # 1, 2, ... in the order of the test; R1, R2, ... for reserves
    item: str = ""  # empty without a parts list
    fault: str = ""
    pooled: bool = False


@dataclass(frozen=True, kw_only=True)
class Allotment:
    """The tasks of one item or, if `pooled`, of all the items too rare for a task of their own."""

    items: tuple[str, ...]
    pooled: bool
    rate: float  # per hour
    share: float
    count: int


@dataclass(frozen=True)
class TaskList:
    tasks: tuple[Task, ...]
    reserves: tuple[Task, ...]
    allotments: tuple[Allotment, ...] = ()


def _reserves_for(count: int) -> int:
    return math.ceil(count / TASKS_PER_RESERVE)


def unnamed_tasks(count: int) -> TaskList:
    return TaskList(
        tuple(Task(str(number + 1)) for number in range(count)),
        tuple(Task(f"R{number + 1}") for number in range(_reserves_for(count))),
    )


def drawn_tasks(system: SystemModel, count: int, seed: int) -> TaskList:
    lots, names, rates = Random(seed), system.items.names, system.items.total(system.rate)
    shares = rates / rates.sum()
    # Sorted, so that the order of the rows changes nothing.
    ranked = sorted(np.flatnonzero(rates), key=lambda item: (-round(shares[item], 12), names[item]))
    is_rare = np.round(count * shares, 9) < 1
    groups = [[item] for item in ranked if not is_rare[item]]
    groups += filter(None, [[item for item in ranked if is_rare[item]]])
    counts = largest_remainder(np.array([rates[group].sum() for group in groups]), count, lots)

    def draw(numbers: Floats) -> list[tuple[str, str, bool]]:
        items = [group[i] for group, n in zip(groups, numbers) for i in drawn_by_lot(rates[group], n, lots)]
        return [
            (names[item], fault, bool(is_rare[item]))
            for item in dict.fromkeys(items)
            for fault in _faults(system, item, items.count(item), lots)
        ]

    chosen, spare = draw(counts), draw(list(map(_reserves_for, counts)))
    return TaskList(
        tuple(Task(str(number), *chosen[place]) for number, place in enumerate(shuffled(count, lots), 1)),
        tuple(Task(f"R{number}", *task) for number, task in enumerate(spare, 1)),
        tuple(
            Allotment(
                items=tuple(names[item] for item in group),
                pooled=bool(is_rare[group[0]]),
                rate=float(rates[group].sum()),
                share=float(shares[group].sum()),
                count=int(n),
            )
            for group, n in zip(groups, counts)
        ),
    )


def _faults(system: SystemModel, item: int, count: int, lots: Random) -> list[str]:
    """The indications of an item's tasks, in proportion to how often it gives each."""
    if system.outputs is None:
        return [""] * count
    rows = np.flatnonzero(system.items.codes == item).tolist()
    faults, codes = np.unique([system.outputs[row] for row in rows], return_inverse=True)
    return faults[drawn_by_lot(np.bincount(codes, system.rate[rows]), count, lots)].tolist()


def rows_of(system: SystemModel, task: Task) -> list[int]:
    """The rows of the parts list that a task could be."""
    rows = np.flatnonzero(system.items.codes == system.items.names.index(task.item)).tolist()
    return [row for row in rows if system.outputs is None or system.outputs[row] == task.fault]
