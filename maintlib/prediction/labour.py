"""Who does the work, and where: man-hours a year by skill or by repair level."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from maintlib.prediction.measures import Usage, row_work, services
from maintlib.prediction.system import NOT_STATED, Array, Labels, SystemModel
from maintlib.units import HOURS_PER_YEAR


@dataclass(frozen=True)
class Workload:
    """Man-hours a year. `preventive` is None without preventive tasks and their crews."""

    name: str
    corrective: float  # with false alarms
    preventive: float | None
    total: float


def workloads(system: SystemModel, usage: Usage, by: Literal["skills", "levels"]) -> list[Workload]:
    """The largest first. They sum to the man-hours of a year."""
    tasks = system.preventive if system.preventive and system.preventive.crew is not None else None
    if system.crew is None or not (getattr(system, by) or getattr(tasks, by, None)):
        return []
    years = usage.calendar_hours / HOURS_PER_YEAR
    names: dict[str, str] = {}

    def summed(labels: Labels | None, manhours: Array) -> dict[str, float]:
        labels = labels or Labels(np.zeros(len(manhours), int), (NOT_STATED,))
        # The two tables may spell one name in different cases.
        spelt = [names.setdefault(name.casefold(), name) for name in labels.names]
        return dict(zip(spelt, (labels.total(manhours) / years).tolist()))

    repairs = summed(getattr(system, by), row_work(system) * usage.operating_hours)
    planned = summed(getattr(tasks, by), services(system, usage) * tasks.time * tasks.crew) if tasks else {}
    parts = [(name, repairs.get(name, 0.0), planned.get(name, 0.0)) for name in names.values()]
    found = [Workload(name, first, second if tasks else None, first + second) for name, first, second in parts]
    return sorted(found, key=lambda load: (-round(load.total, 9), load.name))
