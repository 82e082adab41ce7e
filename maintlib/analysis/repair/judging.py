"""Verdicts, with whatever else each turns on: rows that were left out, or a model that was named."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from maintlib.intake.jobs.repair_times import RepairTimes
from maintlib.requirements import Requirement
from maintlib.stats.empirical import SAME_TIME, Empirical
from maintlib.stats.estimate import Estimate
from maintlib.stats.sample import Sample
from maintlib.stats.verdicts import MET, NOT_SHOWN, Basis, Verdict, judge, outcome, wants_short

# Jobs that were done, but whose time is not known.
UNTIMED = ("missing", "unreadable", "negative", "misdated")


@dataclass(frozen=True)
class Judge:
    data: RepairTimes
    confidence: float
    basis: Basis
    zeros: int  # repairs booked at zero that `basis` leaves out
    with_excluded: Basis | None  # the same analysis, had the author excluded nothing
    data_alone: Basis | None  # if a model was named

    def verdict(self, requirement: Requirement) -> Verdict:
        found = self._on(requirement, self.basis, self.zeros)
        caveats = [*found.caveats, self._on_excluded(found), self._on_untimed(found)]
        if self.data_alone:
            alone = self._on(requirement, self.data_alone, self.data.repairs("zero")).verdict
            found = replace(found, data_alone=alone)
            if alone != found.verdict:
                caveats.append(f"This rests on the assumed model: on the data alone, the requirement is {alone}.")
        return replace(found, caveats=tuple(filter(None, caveats)))

    def _on(self, requirement: Requirement, basis: Basis, zeros: int) -> Verdict:
        """Zeros may be very short repairs or no repairs at all, so a verdict must hold both ways."""
        found = judge(requirement, basis, self.data.unit, self.confidence)
        if not zeros:
            return found
        diluted = self._with_zeros(found, basis, zeros / (zeros + self.data.sample.size))
        other = outcome(requirement, diluted, found.limit)
        if other != found.verdict:
            caveat = (
                "This turns on the jobs booked at zero, which were left out. "
                f"Without them the requirement is {found.verdict}, and with them it is {other}."
            )
            found = replace(found, verdict=NOT_SHOWN, caveats=(caveat,))
            if found.more_repairs is None:
                return replace(found, obstacle="zeros")
        leans_otherwise = diluted.value is not None and requirement.holds(diluted.value, found.limit) != found.leans_met
        if found.leans_met is not None and leans_otherwise:
            caveat = "This turns on the jobs booked at zero, which were left out. With them it leans the other way."
            return replace(
                found, more_repairs=None, leans_met=None, obstacle="zeros", caveats=found.caveats or (caveat,)
            )
        return found

    def _with_zeros(self, found: Verdict, basis: Basis, share: float) -> Estimate:
        if found.requirement.within:
            return _mapped(found.estimate, lambda finished: share + (1 - share) * finished)
        if found.probability is None:
            return _mapped(found.estimate, lambda mean: (1 - share) * mean)
        if found.probability <= share:
            return Estimate(0.0, 0.0, 0.0)
        return basis.percentile(100 * (found.probability - share) / (1 - share), self.confidence)

    def _on_excluded(self, found: Verdict) -> str:
        if self.with_excluded is None:
            return ""
        other = self._on(found.requirement, self.with_excluded, self.zeros).verdict
        if other == found.verdict:
            return ""
        return f"This turns on the rows that the author excluded: with them, the requirement is {other}."

    def _on_untimed(self, found: Verdict) -> str:
        """Would the plain figure cross the limit, if those jobs were as long or as short as any seen?"""
        sample, untimed = self.data.sample, self.data.repairs(*UNTIMED)
        if not untimed or found.verdict == NOT_SHOWN:
            return ""
        share, seen = untimed / (untimed + sample.size), Empirical(sample).curves[1]
        seems_short = (found.verdict == MET) == wants_short(found.requirement)
        time = seen.longest if seems_short else float(seen.times[0])
        if found.probability is None:
            is_short = (1 - share) * seen.mean + share * time <= found.time
        else:
            finished = (1 - share) * seen.cdf_at(found.time * SAME_TIME) + share * (time <= found.time)
            is_short = bool(finished >= found.probability)
        if is_short == seems_short:
            return ""
        if seems_short:
            return "This could turn on the jobs left out for want of a usable time, if they were long."
        return "This could turn on the jobs left out for want of a usable time, if they were short."


def _mapped(estimate: Estimate, change: Callable[[float], float]) -> Estimate:
    value, lower, upper = (None if x is None else change(x) for x in (estimate.value, estimate.lower, estimate.upper))
    return Estimate(value, lower, upper)


def joined(first: Sample, second: Sample) -> Sample:
    return Sample.of(*map(np.concatenate, zip(first.cells(), second.cells())))
