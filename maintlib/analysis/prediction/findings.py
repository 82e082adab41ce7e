"""A maintainability prediction. Each result is worked out when first asked for."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from maintlib import units
from maintlib.analysis.round_times import round_times
from maintlib.errors import InputError, nearest, raise_together
from maintlib.intake.parts.reading import PartsList
from maintlib.prediction import breakdown
from maintlib.prediction.cost import BottomLine, Prices, Year, priced_year
from maintlib.prediction.measures import MEASURES, ItemTimes, Usage, measures, services
from maintlib.prediction.system import SystemModel, with_ambiguity
from maintlib.requirements import Requirement, parse_requirement
from maintlib.settings import PredictionSettings
from maintlib.stats.families import FAMILIES
from maintlib.stats.model import Model
from maintlib.stats.roots import solve_increasing
from maintlib.stats.verdicts import MET, NOT_MET

_ALIASES = {"mct": "mttr", "mmax": "mmax_weighted", "mdt": "mmd"}
AVAILABILITIES = ("operational_availability", "achieved_availability", "inherent_availability")


@dataclass(frozen=True)
class Check:
    """A requirement against a prediction. The margin is positive when there is room to spare."""

    requirement: Requirement
    label: str
    unit: str
    value: float
    limit: float
    margin: float
    verdict: str


@dataclass(frozen=True, eq=False, repr=False)
class PredictionFindings:
    """All times are in hours."""

    parts: PartsList
    settings: PredictionSettings

    @cached_property
    def system(self) -> SystemModel:
        return with_ambiguity(self.parts.system, self.settings.ambiguity)

    @cached_property
    def usage(self) -> Usage:
        given = self.settings
        return Usage(
            given.calendar_hours,
            given.operating_hours or given.calendar_hours,
            given.isolation_group,
            given.percentile[0] if given.percentile else 95,
            given.flight_percent,
            given.actual_hours,
            given.index_hours,
            *given.delays(),
        )

    @cached_property
    def measures(self) -> dict[str, float]:
        return measures(self.system, self.usage)

    @property
    def omitted(self) -> dict[str, str]:
        """What each absent measure needs."""
        return {key: measure.needs for key, measure in MEASURES.items() if key not in self.measures}

    def label(self, key: str) -> str:
        label = MEASURES[key].label.format(n=self.usage.isolation_group)
        partial = key in ("mmd", "mmh_per_operating_hour", "mmh_per_flight_hour", "maintainability_index")
        if (partial or key == "operational_availability") and not self.system.preventive:
            return f"{label}, corrective work only"
        return label.replace("Mmax", f"Mmax at {self.usage.percentile:g}%")

    @cached_property
    def item_times(self) -> ItemTimes:
        return ItemTimes.of(self.system)

    @cached_property
    def mmax(self) -> dict[float, dict[str, float]]:
        required = [parse_requirement(text).percent for text in self.settings.require]
        percents = sorted({50, 90, 95, 99, *self.settings.percentile, *filter(None, required)})
        return {percent: self.item_times.mmax(percent) for percent in percents}

    @cached_property
    def models(self) -> dict[str, Model]:
        """M(t) under each model that the list supports."""
        mttr, items, sigma = self.measures["mttr"], self.item_times, self.settings.sigma
        found = {"exponential": (math.log(mttr), 1.0)}
        if sigma or items.varied:
            found["lognormal"] = (math.log(mttr) - sigma**2 / 2, sigma) if sigma else items.log_moments(True)
            sd = mttr * math.sqrt(math.expm1(sigma**2)) if sigma else items.moments(items.time)[1]
            found["normal"], found["weibull"] = (mttr, sd), _weibull_with(mttr, sd)
        return {name: Model(FAMILIES[name], *parameters) for name, parameters in found.items()}

    @property
    def model(self) -> Model:
        name = self.settings.model or ("lognormal" if "lognormal" in self.models else "exponential")
        if name not in self.models:
            raise InputError(f"All items take the same time, so the {name} model has no spread. Give --sigma.")
        return self.models[name]

    @cached_property
    def times(self) -> list[float]:
        """Where M(t) is tabulated."""
        unit = self.settings.report_unit or "h"
        spread = (units.convert(float(self.model.quantile(p)), "h", unit) for p in (0.3, 0.99))
        low, high = (max(time, units.convert(self.measures["mttr"] / 20, "h", unit)) for time in spread)
        return sorted(units.convert(time, unit, "h") for time in self.settings.times_at(unit) or round_times(low, high))

    @cached_property
    def items(self) -> list[breakdown.Part]:
        return breakdown.ranked(self.system, self.system.items)

    @cached_property
    def elements(self) -> list[breakdown.Part]:
        return breakdown.ranked_elements(self.system)

    @cached_property
    def assemblies(self) -> list[breakdown.Part]:
        return breakdown.roll_up(self.system)

    @cached_property
    def levels(self) -> list[breakdown.Part]:
        return breakdown.ranked(self.system, self.system.levels) if self.system.levels else []

    @cached_property
    def allocation(self) -> list[breakdown.Allocation]:
        goal = self.settings.goal_hours()
        return breakdown.allocate(self.system, goal) if goal else []

    @property
    def availability_key(self) -> str:
        """The availability that takes in the most of what was given."""
        return next(key for key in AVAILABILITIES if key in self.measures)

    @cached_property
    def bottom_line(self) -> BottomLine:
        goal, system = self.settings.goal_hours(), self.system
        faster = replace(system, time=system.time * goal / self.measures["mttr"]) if goal else None
        return BottomLine(
            self._year(system, self.measures),
            at_goal=self._year(faster, measures(faster, self.usage)) if faster else None,
        )

    def _year(self, system: SystemModel, found: dict[str, float]) -> Year:
        years = self.usage.calendar_hours / units.HOURS_PER_YEAR
        operating = self.usage.operating_hours / years
        repairs = operating / found["mtbf"]
        actions = repairs + services(system, self.usage).sum() / years
        lost = float(actions * found.get("mmd", found.get("mamt", found["mttr"])))
        manhours = found["mmh_per_operating_hour"] * operating if "mmh_per_operating_hour" in found else None
        prices = Prices(self.settings.downtime_cost, self.settings.labour_cost)
        return priced_year(found["mttr"], repairs, lost, manhours, found[self.availability_key], prices)

    @cached_property
    def checks(self) -> list[Check]:
        checks, faults = [], []
        for text in self.settings.require:
            try:
                checks.append(self._check(parse_requirement(text)))
            except InputError as error:
                faults.append(f"'{text}' {error}")
        raise_together("A requirement cannot be checked:", faults)
        return checks

    def _check(self, requirement: Requirement) -> Check:
        label, unit, value = self._measured(requirement)
        limit, given = requirement.limit, requirement.unit
        if unit == "h" and given not in units.SECONDS:
            raise InputError("needs a unit of time on its limit, as in mttr<=2h.")
        if unit in ("h", "man-h") and given in units.SECONDS:
            limit = units.convert(limit, given, "h")
        elif unit == "share" and (given == "%" or (not given and limit <= 1)):
            limit /= 100 if given else 1
        elif unit == "%" and not given and limit <= 1:
            raise InputError("could mean a fraction or a percentage. Write its limit with %.")
        elif unit == "share" or given not in ("", "%" if unit == "%" else "h"):
            raise InputError(f"needs {'a percentage' if unit in ('share', '%') else 'a plain number'} as its limit.")
        margin = limit - value if requirement.is_ceiling else value - limit
        return Check(
            requirement, label, unit, value, limit, margin, MET if requirement.holds(value, limit) else NOT_MET
        )

    def _measured(self, requirement: Requirement) -> tuple[str, str, float]:
        if requirement.within:
            time, unit = requirement.within
            return f"M({time:g} {unit})", "share", float(self.model.cdf(units.convert(time, unit, "h")))
        if requirement.percent:
            found = self.mmax[requirement.percent]
            return (f"Mmax at {requirement.percent:g}%", "h", found.get("mmax_weighted", found["mmax_empirical"]))
        if requirement.measure == "median":
            return "Median repair time", "h", float(self.model.quantile(0.5))
        key = {**_ALIASES, "availability": self.availability_key}.get(requirement.measure, requirement.measure)
        if key not in MEASURES:
            raise InputError(
                f"names no known measure.{nearest(key, MEASURES)} Use {', '.join(MEASURES)}, mmax95 or M(2h)."
            )
        if key not in self.measures:
            raise InputError(f"needs {MEASURES[key].needs}.")
        return "MTTR" if key == "mttr" else self.label(key), MEASURES[key].unit, self.measures[key]

    @cached_property
    def warnings(self) -> list[str]:
        found = list(self.parts.warnings)
        if self.settings.labour_cost is not None and self.bottom_line.expected.manhours is None:
            found.append("The cost of labour is left out: it needs a crew column in every table.")
        if (below := float(self.model.cdf(0.0))) > 0.01:
            found.append(f"The normal model of M(t) puts {below:.0%} of repairs below zero time, which cannot happen.")
        return found

    def __repr__(self) -> str:
        return "\n".join(f"{key}: {value:.6g}" for key, value in self.measures.items())


def _weibull_with(mean: float, sd: float) -> tuple[float, float]:
    """The location and scale of the Weibull that has this mean and standard deviation."""

    def miss(log_scale: Any) -> Any:
        scale = np.exp(log_scale)
        return np.log((special.gammaln(1 + 2 * scale) - 2 * special.gammaln(1 + scale)) / np.log1p((sd / mean) ** 2))

    scale = float(np.exp(solve_increasing(miss, -1.0, 1.0))) if sd > 1e-5 * mean else sd / mean / 1.28255
    return math.log(mean) - math.lgamma(1 + scale), scale
