"""The analysis of repair times. Each result is worked out when first asked for."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintlib import units
from maintlib.analysis.repair.breakdowns import (
    Groups,
    LongRepairs,
    Phases,
    bursts_in,
    compare_groups,
    compare_phases,
    long_repairs,
)
from maintlib.analysis.repair.cautions import cautions
from maintlib.analysis.repair.judging import Judge, joined
from maintlib.analysis.repair.year import Operation
from maintlib.analysis.round_times import round_times
from maintlib.errors import NoFitError
from maintlib.intake.jobs.repair_times import RepairTimes
from maintlib.prediction.cost import BottomLine
from maintlib.requirements import parse_requirement
from maintlib.settings import RepairSettings
from maintlib.stats.agreement import Disagreement, disagreement
from maintlib.stats.empirical import Empirical, observed_quantile
from maintlib.stats.estimate import Estimate, finite
from maintlib.stats.families import is_normal
from maintlib.stats.fitting import Fit, fit_sample
from maintlib.stats.guarded import Guarded, Headline
from maintlib.stats.likelihood import mean_and_sd
from maintlib.stats.rounding import Rounding, find_rounding
from maintlib.stats.sample import Sample
from maintlib.stats.selection import Candidate, compare_families, simplest_of_the_best
from maintlib.stats.verdicts import Basis, Verdict

STANDARD_PERCENTILES = (50, 80, 85, 90, 95, 99)
MIXTURE = "lognormal-mix"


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
    headline: Estimate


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
    def rounding(self) -> Rounding | None:
        """The step to which times were booked. A named method takes them at face value."""
        # Working time heaps at whole shifts, and is exact all the same.
        if self.settings.method or not self.data.calendar.is_continuous:
            return None
        return find_rounding(self.data.sample, self.data.repairs("zero"))

    @cached_property
    def candidates(self) -> list[Candidate]:
        return compare_families(self.data.sample, rounding=self.rounding)

    @cached_property
    def fit(self) -> Fit:
        name: str = self.settings.dist or "lognormal"
        if name == "best":
            allowed = [c for c in self.candidates if self.settings.method != "moments" or is_normal(c.family)]
            name = simplest_of_the_best(allowed).name
        return fit_sample(self.data.sample, name, self.settings.method, rounding=self.rounding)

    @cached_property
    def estimators(self) -> list[Fit]:
        """The chosen family by every estimator that applies. Only maximum likelihood can take ranges."""
        if self.fit.rounding or self.fit.distribution == MIXTURE:
            return [self.fit]
        fits = []
        for method in ("moments", "mle", "rrx", "rry"):
            try:
                same = method == self.fit.method
                fits.append(self.fit if same else fit_sample(self.data.sample, self.fit.distribution, method))
            except NoFitError:
                continue
        return fits

    @property
    def mixture(self) -> Fit | None:
        """The mixture that was named, or one that describes the times where the default model does not."""
        if self.model_was_named:
            return self.fit if self.fit.distribution == MIXTURE else None
        return self.fit.mixture if self.fit.rejected else None

    @cached_property
    def guarded(self) -> Guarded:
        """The data's own figures, with the bounds that a report gives unless a model is named."""
        step = self.rounding.step if self.rounding and self.rounding.coarse else 0.0
        return Guarded(self.data.sample, step=step, bursts=bursts_in(self.data, slice(None)))

    @cached_property
    def empirical(self) -> Empirical:
        """The figures that assume no model. Beside a named model, they have the textbook bounds."""
        return Empirical(self.data.sample) if self.model_was_named else self.guarded

    @property
    def model_was_named(self) -> bool:
        """Then it is an agreed assumption, and the bounds rest on it too."""
        return self.settings.dist not in (None, "best")

    @cached_property
    def _as_fitted(self) -> Guarded:
        """The repairs that the model describes. They include the zeros, if rounding explains those."""
        if not ((rounding := self.fit.rounding) and rounding.zeros):
            return self.guarded
        zeros = Sample.of(np.zeros(1), np.array([rounding.step / 2]), np.array([float(rounding.zeros)]))
        return replace(self.guarded, sample=joined(self.data.sample, zeros))

    @property
    def zeros_counted(self) -> int:
        """Jobs booked at zero that the summary counts as short repairs."""
        return self.fit.rounding.zeros if self.fit.rounding and self.on_model else 0

    @cached_property
    def disagreement(self) -> Disagreement | None:
        return disagreement(self.fit, self._as_fitted)

    @property
    def on_model(self) -> bool:
        """Whether the estimates are the model's."""
        return self.model_was_named or not (self.disagreement or self.fit.rejected)

    @property
    def basis(self) -> Basis:
        """What the summary and the verdicts rest on."""
        if self.model_was_named:
            return self.fit
        return Headline(self.fit, self._as_fitted) if self.on_model else self.guarded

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

    @cached_property
    def percentiles(self) -> dict[float, Estimate]:
        return {percent: self.basis.percentile(percent, self.confidence) for percent in self.percents}

    @cached_property
    def verdicts(self) -> list[Verdict]:
        if not self.settings.require:
            return []
        judge = Judge(
            data=self.data,
            confidence=self.confidence,
            basis=self.basis,
            zeros=self.data.repairs("zero") - self.zeros_counted,
            with_excluded=self._with_excluded(),
            data_alone=self.guarded if self.model_was_named else None,
        )
        return [judge.verdict(parse_requirement(text)) for text in self.settings.require]

    def _with_excluded(self) -> Basis | None:
        if not (self.data.excluded and self.data.excluded.size):
            return None
        whole = joined(self.data.sample, self.data.excluded)
        if self.model_was_named:
            with suppress(NoFitError):
                rounding = self.fit.rounding and find_rounding(whole, self.data.repairs("zero"))
                return fit_sample(whole, self.fit.distribution, self.settings.method, rounding=rounding)
        seen = self._as_fitted if self.on_model else self.guarded
        return replace(seen, sample=joined(seen.sample, self.data.excluded))

    @cached_property
    def at_times(self) -> list[AtTime]:
        """At the times asked for, or else at round times across the data."""
        times = self.settings.times_at(self.unit) or round_times(*self._spread())
        times = sorted({*times, *(one.time for one in self.verdicts if one.requirement.within)})
        return [
            AtTime(
                time=time,
                modelled=self.fit.maintainability(time, self.confidence),
                observed=self.empirical.maintainability(time, self.confidence),
                density=finite(self.fit.density(time)),
                repair_rate=finite(self.fit.repair_rate(time)),
                headline=self.basis.maintainability(time, self.confidence),
            )
            for time in times
        ]

    def _spread(self) -> tuple[float, float]:
        sample = self.data.sample.with_ranges_at(0.5)
        low, high = (observed_quantile(sample.exact, sample.exact_counts, p) for p in (0.1, 0.99))
        return low, high

    @property
    def _refitted(self) -> Fit | None:
        """The model, if its estimates are in use and it can be fitted to a part of the times as they stand."""
        return self.fit if self.on_model and not (self.fit.rounding or self.mixture) else None

    @cached_property
    def long_repairs(self) -> LongRepairs:
        return long_repairs(self.data, self._refitted)

    @cached_property
    def groups(self) -> Groups | None:
        return compare_groups(
            self.data, self.confidence, model=self._refitted, named=self.model_was_named, step=self.guarded.step
        )

    @cached_property
    def phases(self) -> Phases | None:
        return compare_phases(self.data, self.confidence, like=self.empirical)

    @property
    def delay_hours(self) -> float:
        """The mean wait that the analysed times leave out, where the phases show it."""
        if not self.phases or self.data.covers != "repair":
            return 0.0
        return units.convert(sum(self.phases.means.values()) - self.phases.means["active"], self.unit, "h")

    @property
    def operation(self) -> Operation:
        return Operation(self.data, self.settings, delay_hours=self.delay_hours, zeros=self.zeros_counted)

    @cached_property
    def bottom_line(self) -> BottomLine | None:
        return self.operation.bottom_line(self.mttr)

    @property
    def notes(self) -> list[str]:
        return [*self.data.notes, *self.settings.readings()]

    @cached_property
    def warnings(self) -> list[str]:
        return cautions(self)

    def __repr__(self) -> str:
        estimates, bounds = ("the model" if rests else "the data" for rests in (self.on_model, self.model_was_named))
        return f"{self.data!r} {self.fit!r} The estimates rest on {estimates}, and the bounds on {bounds}."
