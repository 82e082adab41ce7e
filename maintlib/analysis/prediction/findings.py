"""A maintainability prediction. Each result is worked out when first asked for."""

from dataclasses import dataclass, replace
from functools import cached_property

from maintlib import units
from maintlib.analysis.prediction.checks import Check, checked
from maintlib.analysis.prediction.field import Comparison
from maintlib.analysis.prediction.models import models_of
from maintlib.analysis.round_times import round_times
from maintlib.errors import InputError, nearest, raise_together
from maintlib.intake.field_log import read_field_log
from maintlib.intake.parts.reading import PartsList
from maintlib.intake.tables.files import Origin
from maintlib.prediction import breakdown
from maintlib.prediction.cost import BottomLine, Prices, Year, priced_year
from maintlib.prediction.distribution import Distribution, HeldToList, RowMixture
from maintlib.prediction.labour import Workload, workloads
from maintlib.prediction.measures import MEASURES, ItemTimes, Usage, measures, services
from maintlib.prediction.system import SystemModel, with_ambiguity
from maintlib.requirements import Requirement, parse_requirement
from maintlib.settings import PredictionSettings
from maintlib.stats.model import Model

_ALIASES = {"mct": "mttr", "mdt": "mmd"}
AVAILABILITIES = ("operational_availability", "achieved_availability", "inherent_availability")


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
        found = {percent: self.item_times.mmax(percent) for percent in percents}
        if self.mixture:
            return {p: row | {"mmax_mixture": self.mixture.quantile(p / 100)} for p, row in found.items()}
        return found

    @cached_property
    def percentiles(self) -> dict[float, float]:
        """As the summary and the verdicts take them."""
        return {
            percent: row.get("mmax_mixture") or self.distribution.quantile(percent / 100)
            for percent, row in self.mmax.items()
        }

    @cached_property
    def models(self) -> dict[str, Model]:
        """M(t) under each model that the list supports."""
        return models_of(self.item_times, self.measures["mttr"], self.settings.sigma)

    @property
    def model(self) -> Model:
        name = self.settings.model or ("lognormal" if "lognormal" in self.models else "exponential")
        if name not in self.models:
            raise InputError(f"All items take the same time, so the {name} model has no spread. Give --sigma.")
        return self.models[name]

    @property
    def model_was_named(self) -> bool:
        return bool(self.settings.model or self.settings.sigma)

    @cached_property
    def listed(self) -> RowMixture:
        """The list itself, where each row always takes its mean time."""
        return RowMixture.of(self.system)

    @cached_property
    def mixture(self) -> RowMixture | None:
        return None if self.system.scatter is None else RowMixture.of(self.system, self.system.scatter)

    @cached_property
    def distribution(self) -> Distribution:
        """What every percentile and M(t) of a verdict is taken from.

        A model that was named speaks of real repairs, which may outlast the longest row. The default one only
        smooths the list, so it ends where the list does.
        """
        end = float("inf") if self.model_was_named else float(self.listed.time.max())
        return self.mixture or HeldToList(self.model, self.listed, end)

    @property
    def log_sd(self) -> float:
        """The standard deviation of ln t over all repairs."""
        return self.mixture.log_sd() if self.mixture else self.settings.sigma or self.listed.log_sd()

    @cached_property
    def times(self) -> list[float]:
        """Where M(t) is tabulated."""
        unit = self.settings.report_unit or "h"
        spread = (units.convert(float((self.mixture or self.model).quantile(p)), "h", unit) for p in (0.3, 0.99))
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
    def labour_by_skill(self) -> list[Workload]:
        return workloads(self.system, self.usage, "skills")

    @cached_property
    def labour_by_level(self) -> list[Workload]:
        return workloads(self.system, self.usage, "levels")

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
        faster = replace(system, time=system.time * goal / self.measures["mttr"], scatter=None) if goal else None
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
        return checked(requirement, label=label, unit=unit, value=value)

    def percent_of(self, requirement: Requirement) -> float | None:
        """The percentile that a requirement limits, if it limits one."""
        return requirement.percent or {"median": 50, "mmax": self.usage.percentile}.get(requirement.measure)

    def figure_under(self, distribution: Distribution, requirement: Requirement) -> float | None:
        """The M(t) or percentile that a requirement limits, if it limits either."""
        if requirement.within:
            return float(distribution.cdf(units.convert(*requirement.within, "h")))
        percent = self.percent_of(requirement)
        return float(distribution.quantile(percent / 100)) if percent else None

    def _measured(self, requirement: Requirement) -> tuple[str, str, float]:
        if (value := self.figure_under(self.distribution, requirement)) is not None:
            if requirement.within:
                return f"M({requirement.within[0]:g} {requirement.within[1]})", "share", value
            if requirement.measure == "median":
                return "Median repair time", "h", value
            return f"Mmax at {self.percent_of(requirement):g}%", "h", value
        key = {**_ALIASES, "availability": self.availability_key}.get(requirement.measure, requirement.measure)
        if key not in MEASURES:
            raise InputError(
                f"names no known measure.{nearest(key, MEASURES)} Use {', '.join(MEASURES)}, mmax95 or M(2h)."
            )
        if key not in self.measures:
            raise InputError(f"needs {MEASURES[key].needs}.")
        return "MTTR" if key == "mttr" else self.label(key), MEASURES[key].unit, self.measures[key]

    @cached_property
    def field(self) -> Comparison | None:
        if not self.settings.field:
            return None
        return Comparison(read_field_log(self.settings, self.parts), self.system, self.settings.field_confidence)

    @property
    def origins(self) -> tuple[Origin, ...]:
        return tuple(dict.fromkeys(self.parts.origins + (self.field.log.times.origins if self.field else ())))

    @property
    def notes(self) -> list[str]:
        return [*self.settings.readings(), *self.parts.notes]

    def __repr__(self) -> str:
        return "\n".join(f"{key}: {value:.6g}" for key, value in self.measures.items())
