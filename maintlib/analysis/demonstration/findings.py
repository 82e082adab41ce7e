"""A demonstration, judged by its plan."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maintlib.analysis.demonstration.judging import (
    ACCEPTED,
    INCOMPLETE,
    REJECTED,
    Outcome,
    decision_of,
    outcome_of,
    serves,
)
from maintlib.analysis.demonstration.matching import KINDS, Departure, Slot, matched
from maintlib.analysis.plan.agreement import Agreement, terms_of
from maintlib.analysis.results import SCHEMA, plain
from maintlib.intake.data_sheet import Entry, FilledSheet
from maintlib.intake.tables.files import Origin
from maintlib.settings.demonstration import DemonstrationSettings
from maintlib.stats.acceptance import BoundRule, LognormalRule
from maintlib.stats.empirical import Empirical
from maintlib.stats.estimate import Estimate
from maintlib.stats.fitting import Fit, fit_sample
from maintlib.stats.rounding import find_rounding
from maintlib.stats.sample import Sample
from maintlib.stats.verdicts import MET, NOT_MET, NOT_SHOWN
from maintlib.units import REPORT_UNITS

VERDICTS = {ACCEPTED: MET, REJECTED: NOT_MET, INCOMPLETE: NOT_SHOWN}
FEWEST_FITTED = 3
_SUSPECT_RATIO = 15


@dataclass(frozen=True)
class Percentile:
    percent: float
    modelled: Estimate
    observed: Estimate


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Demonstration:
    settings: DemonstrationSettings
    agreement: Agreement
    plan_origin: Origin
    sheet: FilledSheet

    @cached_property
    def _matched(self) -> tuple[list[Slot], list[Departure]]:
        return matched(self.agreement, self.sheet.entries)

    @property
    def slots(self) -> list[Slot]:
        return self._matched[0]

    @property
    def departures(self) -> list[Departure]:
        return self._matched[1]

    @cached_property
    def counted(self) -> list[Entry]:
        return [slot.entry for slot in self.slots if slot.entry]

    @cached_property
    def times(self) -> np.ndarray:
        """The exact times that count, in the plan's order and unit."""
        return np.array([entry.lower for entry in self.counted if entry.lower == entry.upper])

    @cached_property
    def outcomes(self) -> list[Outcome]:
        return [outcome_of(test, self.counted) for test in self.agreement.tests]

    @property
    def decision(self) -> str:
        return decision_of(self.outcomes)

    @cached_property
    def partial(self) -> list[Slot]:
        """The tasks whose entry leaves some rule without a result."""
        criteria = self.agreement.criteria
        return [slot for slot in self.slots if slot.entry and not all(serves(one, slot.entry) for one in criteria)]

    @property
    def done(self) -> int:
        return len(self.counted) - len(self.partial)

    @property
    def remaining(self) -> int:
        return self.agreement.tasks - self.done

    @property
    def certain(self) -> str | None:
        """What an unfinished test is bound to end in, whatever its remaining tasks show."""
        if not self.remaining:
            return None
        return REJECTED if self.decision == REJECTED else ACCEPTED if all(one.passes for one in self.outcomes) else None

    def verdict(self, outcome: Outcome) -> str:
        """Nothing is met until the whole test is finished."""
        return NOT_SHOWN if self.remaining and outcome.decision == ACCEPTED else VERDICTS[outcome.decision]

    @cached_property
    def fit(self) -> Fit | None:
        if self.times.size < FEWEST_FITTED or np.ptp(self.times) < 1e-6 * self.times.max():
            return None
        return fit_sample(Sample.of(self.times))

    @property
    def confidence(self) -> float:
        return 1 - self.agreement.consumer_risk

    @property
    def rests_on_model(self) -> bool:
        return any(isinstance(test.rule, LognormalRule) for test in self.agreement.tests)

    @property
    def model_in_doubt(self) -> bool:
        return bool(self.rests_on_model and self.fit and self.fit.rejected)

    @cached_property
    def percentiles(self) -> list[Percentile]:
        if not self.fit:
            return []
        required = (round(100 * one.probability, 9) for one in self.agreement.criteria if one.probability)
        bases = (self.fit, Empirical(self.fit.sample))
        return [
            Percentile(percent, *(basis.percentile(percent, self.confidence) for basis in bases))
            for percent in sorted({10, 50, 75, 90, 95, *required})
        ]

    @cached_property
    def turns_on_rows_set_aside(self) -> bool:
        """Whether an acceptance would be lost if each task counted at its worst recorded attempt."""
        if self.decision != ACCEPTED:
            return False
        attempts = [[slot.entry, *slot.set_aside] for slot in self.slots if slot.entry]
        for test in self.agreement.tests:
            asked = test.criterion.isolation
            worst = [
                max(
                    (entry for entry in entries if serves(test.criterion, entry)),
                    key=lambda entry: not entry.answers[asked] if asked else entry.lower,
                )
                for entries in attempts
            ]
            if not outcome_of(test, worst).passes:
                return True
        return False

    @property
    def notes(self) -> list[str]:
        unnumbered = any(entry.task is None for entry in self.sheet.entries)
        order = "The sheet numbers no tasks, so its rows were matched to them in the order of the plan."
        return [*self.sheet.notes, *[order] * unnumbered]

    @cached_property
    def warnings(self) -> list[str]:
        found = [*self._doubts(), *self.sheet.cautions, *self._sheet_warnings()]
        found += [
            f"The agreed rule for ‘{test.criterion.requirement.text}’ claims a consumer's risk of "
            f"{100 * test.stated_risk:g}%. On lognormal times with the planned scatter it is {test.consumer_risk:.1%}."
            for test in self.agreement.tests
            if test.criterion.method == "normal"
        ]
        return found

    def _doubts(self) -> list[str]:
        found = []
        if self.model_in_doubt:
            found.append(
                "The fit test rejects the lognormal model on which the agreed rule rests. The rule applies as "
                "agreed, but its risks may not be those that the plan states."
            )
        if self.times.size >= FEWEST_FITTED and not self.fit:
            found.append("Every task took the same time. Check that the times were measured, and finely enough.")
        if self.rests_on_model and self.fit and (rounding := find_rounding(self.fit.sample)) and rounding.matters:
            found.append(
                f"The times seem to be rounded to {rounding.step:.3g} {self.agreement.unit}. The rule takes them as "
                "written, and such coarse times can move its bound either way."
            )
        if self.turns_on_rows_set_aside:
            found.append(
                "The decision turns on results that were set aside: if the excluded and repeated attempts counted "
                "wherever they are worse, the system would be rejected."
            )
        if self.times.size and not 1 / _SUSPECT_RATIO < np.median(self.times) / self._usual_time() < _SUSPECT_RATIO:
            median = np.format_float_positional(np.median(self.times), 3, fractional=False, trim="-")
            found.append(
                f"The median time, {median} {self.agreement.unit}, is far from what the plan "
                f"expects. Check the unit: the plan's sheet takes plain numbers as {REPORT_UNITS[self.agreement.unit]}."
            )
        return found

    def _usual_time(self) -> float:
        for test in self.agreement.tests:
            if isinstance(test.rule, BoundRule) and test.criterion.sigma:
                return test.criterion.design / math.exp(test.rule.offset(test.criterion.sigma))
        return next(one.time for one in self.agreement.criteria if one.time) / 3

    def _sheet_warnings(self) -> list[str]:
        found, tally = [], Counter(one.kind for one in self.departures)
        if not self.sheet.entries:
            found.append(
                "The sheet holds no results. If it was filled in before the plan was changed and built again, "
                "the filled copy is in the plan's folder, with “edited” in its name."
            )
        if not self.sheet.has_code:
            found.append("The sheet carries no plan code, so nothing shows that it belongs to this plan.")
        if listed := [f"{tally[kind]:,} {kind}" for kind in KINDS[1:] if tally[kind]]:
            found.append(f"The tasks depart from the plan: {', '.join(listed)}.")
        return found

    def results(self) -> dict[str, Any]:
        """What results.json holds."""
        goodness = self.fit.goodness if self.fit else None
        found = {
            "schema": SCHEMA,
            "kind": "demonstration",
            "decision": self.decision,
            "certain": self.certain,
            "plan_hash": self.agreement.hash,
            "unit": self.agreement.unit,
            "tasks": self.agreement.tasks,
            "done": self.done,
            "tests": [terms_of(one.test) | _outcome_results(one) for one in self.outcomes],
            "departures": [_departure_results(one) for one in self.departures],
            "model": self.fit
            and {"distribution": "lognormal", "parameters": self.fit.parameters, "in_doubt": self.model_in_doubt}
            | {"anderson_darling_p": goodness and goodness.anderson_darling_p},
            "percentiles": self.percentiles,
            "requirements": [
                {"text": one.test.criterion.requirement.text, "verdict": self.verdict(one)} for one in self.outcomes
            ],
            "notes": self.notes,
            "warnings": self.warnings,
        }
        return plain(found)

    def __repr__(self) -> str:
        lines = [f"{one.test.criterion.requirement.text}: {self.verdict(one)}" for one in self.outcomes]
        cautions = [f"Caution: {warning}" for warning in self.warnings]
        return "\n".join(
            [f"Decision: {self.decision}. Tasks: {self.done} of {self.agreement.tasks}.", *lines, *cautions]
        )


def _outcome_results(outcome: Outcome) -> dict[str, Any]:
    found = {"decision": outcome.decision, "done": outcome.done, "estimate": outcome.estimate}
    if outcome.over is not None:
        return found | {"over": outcome.over}
    found |= {"k": outcome.factor} if outcome.factor is not None else {}
    return found | {
        "mean": outcome.mean,
        "sd": outcome.sd,
        "least_bound" if outcome.remaining else "bound": outcome.bound,
    }


def _departure_results(departure: Departure) -> dict[str, Any]:
    found = {name: getattr(departure, name) for name in ("kind", "task", "item", "counted", "instead_of")}
    entry = departure.entry
    return found | ({"row": entry.row, "time": entry.lower, "reason": entry.reason} if entry else {})
