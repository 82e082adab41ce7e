"""The analysis of repair times. Each result is worked out when first asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintlib import units
from maintlib.analysis.repair.breakdowns import (
    Groups,
    LongRepairs,
    Phases,
    compare_groups,
    compare_phases,
    long_repairs,
)
from maintlib.analysis.round_times import round_times
from maintlib.errors import NoFitError
from maintlib.intake.jobs.repair_times import RepairTimes
from maintlib.prediction.cost import BottomLine, Prices, Year, priced_year
from maintlib.requirements import parse_requirement
from maintlib.settings import RepairSettings
from maintlib.stats.empirical import Empirical, observed_quantile
from maintlib.stats.estimate import Estimate, finite
from maintlib.stats.families import is_normal
from maintlib.stats.fitting import Fit, fit_sample
from maintlib.stats.likelihood import mean_and_sd
from maintlib.stats.selection import Candidate, compare_families, simplest_of_the_best
from maintlib.stats.verdicts import Verdict, judge

STANDARD_PERCENTILES = (50, 80, 85, 90, 95, 99)


@dataclass(frozen=True)
class Observed:
    """The finished, positive times. A range counts at its middle."""

    mean: float
    median: float
    sd: float | None
    shortest: float
    longest: float
    mean_with_zeros: float | None


@dataclass(frozen=True)
class AtTime:
    time: float
    modelled: Estimate
    observed: Estimate
    density: float | None
    repair_rate: float | None


@dataclass(frozen=True, eq=False, repr=False)
class RepairFindings:
    data: RepairTimes
    settings: RepairSettings

    @property
    def unit(self) -> str:
        return self.data.unit

    @property
    def confidence(self) -> float:
        return self.settings.confidence

    @cached_property
    def candidates(self) -> list[Candidate]:
        return compare_families(self.data.sample)

    @cached_property
    def fit(self) -> Fit:
        name: str = self.settings.dist or "lognormal"
        if name == "best":
            allowed = [c for c in self.candidates if self.settings.method != "moments" or is_normal(c.family)]
            name = simplest_of_the_best(allowed).name
        return fit_sample(self.data.sample, name, self.settings.method)

    @cached_property
    def estimators(self) -> list[Fit]:
        """The chosen family by every estimator that applies."""
        fits = []
        for method in ("moments", "mle", "rrx", "rry"):
            try:
                same = method == self.fit.method
                fits.append(self.fit if same else fit_sample(self.data.sample, self.fit.distribution, method))
            except NoFitError:
                continue
        return fits

    @cached_property
    def empirical(self) -> Empirical:
        return Empirical(self.data.sample)

    @property
    def model_was_named(self) -> bool:
        return self.settings.dist not in (None, "best")

    @property
    def on_model(self) -> bool:
        return self.model_was_named or not self.fit.rejected

    @property
    def basis(self) -> Fit | Empirical:
        """What the summary and the verdicts rest on."""
        return self.fit if self.on_model else self.empirical

    @cached_property
    def observed(self) -> Observed:
        sample = self.data.sample.with_ranges_at(0.5)
        times, counts = sample.exact, sample.exact_counts
        with np.errstate(all="ignore"):
            mean, sd = mean_and_sd(times, counts, lost=1)
        zeros = self.data.repairs("zero")
        with_zeros = float(mean * counts.sum() / (counts.sum() + zeros)) if zeros else None
        median = observed_quantile(times, counts, 0.5)
        lower, upper, _ = self.data.sample.cells()
        shortest, longest = (float(end) for end in (lower[upper < np.inf].min(), upper[upper < np.inf].max()))
        return Observed(float(mean), median, finite(sd), shortest, longest, with_zeros)

    @cached_property
    def mttr(self) -> Estimate:
        return self.basis.mttr(self.confidence)

    @cached_property
    def percents(self) -> list[float]:
        required = [parse_requirement(text).percent for text in self.settings.require]
        return sorted({*STANDARD_PERCENTILES, *self.settings.percentile, *filter(None, required)})

    @cached_property
    def model_percentiles(self) -> dict[float, Estimate]:
        return {percent: self.fit.percentile(percent, self.confidence) for percent in self.percents}

    @cached_property
    def observed_percentiles(self) -> dict[float, Estimate]:
        return {percent: self.empirical.percentile(percent, self.confidence) for percent in self.percents}

    @property
    def percentiles(self) -> dict[float, Estimate]:
        return self.model_percentiles if self.on_model else self.observed_percentiles

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return [
            judge(parse_requirement(text), self.basis, self.unit, self.confidence) for text in self.settings.require
        ]

    @cached_property
    def at_times(self) -> list[AtTime]:
        """At the times asked for, or else at round times across the data."""
        times = self.settings.times_at(self.unit) or round_times(*self._spread())
        times = sorted({*times, *(one.time for one in self.verdicts if one.requirement.within)})
        return [
            AtTime(
                time,
                self.fit.maintainability(time, self.confidence),
                self.empirical.maintainability(time, self.confidence),
                finite(self.fit.density(time)),
                finite(self.fit.repair_rate(time)),
            )
            for time in times
        ]

    def _spread(self) -> tuple[float, float]:
        sample = self.data.sample.with_ranges_at(0.5)
        low, high = (observed_quantile(sample.exact, sample.exact_counts, p) for p in (0.1, 0.99))
        return low, high

    @cached_property
    def long_repairs(self) -> LongRepairs:
        return long_repairs(self.data, self.basis)

    @cached_property
    def groups(self) -> Groups | None:
        return compare_groups(self.data, self.fit, self.on_model, self.confidence)

    @cached_property
    def phases(self) -> Phases | None:
        return compare_phases(self.data, self.confidence)

    @cached_property
    def bottom_line(self) -> BottomLine | None:
        settings = self.settings
        if not (settings.event_rate or settings.mtbf or settings.period) or self.mttr.value is None:
            return None
        mttr, lower, upper = (
            units.convert(value, self.unit, "h") if value and value > 0 else None
            for value in (self.mttr.value, self.mttr.lower, self.mttr.upper)
        )
        expected, *others = (
            self._year(value) if value else None for value in (mttr, lower, upper, settings.goal_hours())
        )
        return BottomLine(expected, *others) if expected else None

    @property
    def delay_hours(self) -> float:
        """The mean wait that the analysed times leave out, where the phases show it."""
        if not self.phases or self.data.covers != "repair":
            return 0.0
        return units.convert(sum(self.phases.means.values()) - self.phases.means["active"], self.unit, "h")

    def _year(self, mttr: float) -> Year:
        settings = self.settings
        needed = settings.scheduled_hours * (settings.assets or 1)
        down = mttr + self.delay_hours
        if settings.mtbf:
            repairs = needed / (units.hours(settings.mtbf) + down)
        elif settings.period:
            # A job with no usable time was still a job; one booked at zero is not in the mean.
            logged = self.data.repairs("completed", "open", "missing", "unreadable", "negative")
            repairs = logged * units.HOURS_PER_YEAR / units.hours(settings.period)
        else:
            repairs = units.per_year(settings.event_rate or "")
        lost = repairs * down
        prices = Prices(settings.downtime_cost, settings.labour_cost)
        return priced_year(
            mttr, repairs, lost, repairs * mttr * settings.crew, 1 - lost / needed if lost < needed else None, prices
        )

    @cached_property
    def warnings(self) -> list[str]:
        return [*self._model_warnings(), *self.data.warnings, *self._cost_warnings()]

    def _model_warnings(self) -> list[str]:
        fit, sample, label, found = self.fit, self.data.sample, self.fit.model.family.label, []
        if fit.rejected and self.on_model:
            found.append(
                f"The fit test rejects the {label} model. It was kept because it was asked for, so the figures "
                "and verdicts may be wrong by more than their bounds."
            )
        elif fit.rejected:
            found.append(
                f"The fit test rejects the {label} model, so the summary and verdicts rest on the "
                "distribution-free results."
            )
        if fit.degenerate:
            found.append(
                f"The threshold is degenerate: {fit.degenerate}. It is held at zero, as in the two-parameter model."
            )
        if self.on_model and sample.finished < 10:
            found.append(
                f"With {sample.finished} finished {'repairs' if sample.finished > 1 else 'repair'}, the fit test can "
                f"hardly tell one model from another. The bounds hold only if the times are {label}."
            )
        if self.on_model and sample.finished < sample.size / 2:
            found.append("Most jobs are still open, so the mean and the upper percentiles are extrapolated.")
        if self.on_model and (below := float(fit.model.cdf(0.0))) > 0.01:
            found.append(f"The {label} model puts {below:.0%} of repairs below zero time, which cannot happen.")
        if self.on_model and fit.mean is None:
            found.append(f"The tail of the fitted {label} model is so long that it has no mean.")
        if not self.on_model and self.empirical.mean_is_a_minimum:
            found.append("The longest job is still open, so the mean is a minimum and has no upper bound.")
        return found

    def _cost_warnings(self) -> list[str]:
        settings, line = self.settings, self.bottom_line
        if line and line.expected.availability is None:
            return ["More hours are lost than are scheduled, so no availability is given. State the number of assets."]
        if not line and (settings.downtime_cost is not None or settings.labour_cost is not None):
            return ["No cost is shown: it needs an MTTR and an event rate, an MTBF or the period of the log."]
        return []

    def __repr__(self) -> str:
        basis = "the model" if self.on_model else "the data alone, as the model is rejected"
        return f"{self.data!r} {self.fit!r} Results rest on {basis}."
