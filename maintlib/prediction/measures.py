"""The measures of a maintainability prediction."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from maintlib.prediction.distribution import RowMixture
from maintlib.prediction.system import Array, SystemModel


@dataclass(frozen=True)
class Usage:
    calendar_hours: float
    operating_hours: float
    isolation_group: int = 3
    percentile: float = 95
    flight_percent: float | None = None
    actual_hours: float | None = None
    index_hours: float | None = None
    logistic_delay: float | None = None
    administrative_delay: float | None = None

    @property
    def delay(self) -> float | None:
        given = [delay for delay in (self.logistic_delay, self.administrative_delay) if delay is not None]
        return sum(given) if given else None


@dataclass(frozen=True)
class Measure:
    label: str
    unit: str  # "h", "man-h", "%" (stored as a percentage), "share" (stored as a fraction) or a ratio's name
    needs: str = ""


_CREW, _TASKS = "a crew column", "a table of preventive tasks"
_BOTH, _DELAY = "preventive tasks, and a crew column in both tables", "a logistic or administrative delay"
_OUTPUT = "an output column that names each fault indication"
MEASURES = {
    "mttr": Measure("Mean time to repair (MTTR), the mean corrective time", "h"),
    "mmax_weighted": Measure("Mmax, lognormal, weighted by failure rate", "h", "items with different times"),
    "mmax_unweighted": Measure("Mmax, lognormal, each item counted once", "h", "items with different times"),
    "mmax_empirical": Measure("Mmax, from the list itself", "h"),
    "mmax_mixture": Measure("Mmax, with the scatter within tasks", "h", "the scatter of repair times within a task"),
    "mpmt": Measure("Mean preventive time", "h", _TASKS),
    "mamt": Measure("Mean active maintenance time", "h", _TASKS),
    "mmd": Measure("Mean maintenance downtime", "h", _DELAY),
    "mtbf": Measure("Mean time between failures", "h"),
    "mtbm": Measure("Mean time between maintenance", "h", _TASKS),
    "mmh_per_repair": Measure("Man-hours per repair", "man-h", _CREW),
    "mmh_per_action": Measure("Man-hours per corrective action, with false alarms", "man-h", _CREW),
    "mpmt_manhours": Measure("Man-hours per preventive task", "man-h", "preventive tasks with a crew column"),
    "mamt_manhours": Measure("Man-hours per active maintenance task", "man-h", _BOTH),
    "mmh_per_operating_hour": Measure("Man-hours per operating hour", "man-h/h", _CREW),
    "mmh_per_flight_hour": Measure("Man-hours per flight hour", "man-h/h", "the flight percentage, with crews"),
    "maintainability_index": Measure("Maintainability index", "man-h/h", _CREW),
    "isolation_single_percent": Measure("Faults isolated to one item", "%", _OUTPUT),
    "isolation_group_percent": Measure("Faults isolated to {n} items or fewer", "%", _OUTPUT),
    "inherent_availability": Measure("Inherent availability", "share"),
    "achieved_availability": Measure("Achieved availability", "share", _TASKS),
    "operational_availability": Measure("Operational availability", "share", _DELAY),
    "observed_availability": Measure("Observed availability", "share", "the hours actually operated"),
}


@dataclass(frozen=True, eq=False)
class ItemTimes:
    """Each item's mean repair time, with the moments that Mmax and M(t) rest on."""

    rate: Array
    time: Array

    @classmethod
    def of(cls, system: SystemModel) -> "ItemTimes":
        rate = system.items.total(system.rate)
        return cls(rate[rate > 0], system.items.total(system.rate * system.time)[rate > 0] / rate[rate > 0])

    @property
    def varied(self) -> bool:
        return bool(np.ptp(self.time) > 1e-9 * self.time.max())

    def moments(self, values: Array) -> tuple[float, float]:
        mean = np.average(values, weights=self.rate)
        return float(mean), float(np.sqrt(np.average((values - mean) ** 2, weights=self.rate)))

    def log_moments(self, weighted: bool) -> tuple[float, float]:
        logs = np.log(self.time)
        return self.moments(logs) if weighted else (float(logs.mean()), float(logs.std(ddof=1)))

    def mmax(self, percent: float) -> dict[str, float]:
        order = np.argsort(self.time)
        shares = np.cumsum(self.rate[order]) / self.rate.sum()
        found = {"mmax_empirical": float(self.time[order][shares.searchsorted(percent / 100 - 1e-12)])}
        for name, weighted in (("mmax_weighted", True), ("mmax_unweighted", False)) if self.varied else ():
            mean, sd = self.log_moments(weighted)
            found[name] = float(np.exp(mean + NormalDist().inv_cdf(percent / 100) * sd))
        return found


def services(system: SystemModel, usage: Usage) -> Array:
    """How often each preventive task falls due in the period."""
    tasks = system.preventive
    if tasks is None:
        return np.empty(0)
    return tasks.frequency * np.where(tasks.on_operating_time, usage.operating_hours, usage.calendar_hours)


def row_work(system: SystemModel) -> Array:
    """Each row's man-hours per operating hour, with false alarms."""
    return system.rate * ((1 + system.type2) * system.time * system.crew + system.type1 * system.type1_manhours)


def isolation_curve(system: SystemModel) -> Array:
    """The percentage of failures isolated to 1, 2, ... items or fewer."""
    by_size = np.bincount(system.group_sizes(), system.rate)[1:]
    return 100 * np.cumsum(by_size) / by_size.sum()


def measures(system: SystemModel, usage: Usage) -> dict[str, float]:
    """Every measure whose inputs are present, in the order of MEASURES."""
    rate, due = system.rate, services(system, usage)
    repairs, total = usage.operating_hours * rate.sum(), rate.sum()
    mttr = active = rate @ system.time / total
    between = usage.operating_hours / (repairs + due.sum())
    found = {"mttr": mttr, "mtbf": 1 / total, "inherent_availability": 1 / (1 + total * mttr)}
    found |= ItemTimes.of(system).mmax(usage.percentile)
    if system.scatter is not None:
        found["mmax_mixture"] = RowMixture.of(system, system.scatter).quantile(usage.percentile / 100)
    if system.preventive:
        active = (repairs * mttr + due @ system.preventive.time) / (repairs + due.sum())
        found |= {"mpmt": due @ system.preventive.time / due.sum(), "mamt": active, "mtbm": between}
        found["achieved_availability"] = between / (between + active)
    if usage.delay is not None:
        found |= {"mmd": active + usage.delay, "operational_availability": between / (between + active + usage.delay)}
    if usage.actual_hours is not None:
        found["observed_availability"] = usage.actual_hours / usage.operating_hours
    if system.outputs:
        curve = isolation_curve(system)
        found["isolation_single_percent"] = curve[0]
        found["isolation_group_percent"] = curve[min(usage.isolation_group, curve.size) - 1]
    found |= _manhours(system, usage, due)
    return {key: float(found[key]) for key in MEASURES if key in found}


def _manhours(system: SystemModel, usage: Usage, due: Array) -> dict[str, float]:
    found, tasks, rate = {}, system.preventive, system.rate
    preventive = due @ (tasks.time * tasks.crew) if tasks and tasks.crew is not None else 0.0
    if tasks and tasks.crew is not None:
        found["mpmt_manhours"] = preventive / due.sum()
    if system.crew is None:
        return found
    work, per_hour = row_work(system).sum(), rate @ (system.time * system.crew)
    found["mmh_per_repair"] = per_hour / rate.sum()
    found["mmh_per_action"] = work / (rate @ (1 + system.type1 + system.type2))
    if tasks and tasks.crew is None:
        return found
    in_period = usage.operating_hours * per_hour + preventive
    found["mmh_per_operating_hour"] = work + preventive / usage.operating_hours
    found["maintainability_index"] = in_period / (usage.index_hours or usage.operating_hours)
    if tasks:
        found["mamt_manhours"] = in_period / (usage.operating_hours * rate.sum() + due.sum())
    if usage.flight_percent:
        found["mmh_per_flight_hour"] = found["mmh_per_operating_hour"] / (usage.flight_percent / 100)
    return found
