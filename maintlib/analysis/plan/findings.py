"""A demonstration plan: the agreement, and what the two sides should know before they sign it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maintlib.analysis.plan.agreement import Agreement
from maintlib.analysis.plan.criteria import AgreedTest
from maintlib.analysis.plan.sizing import tasks_alone, tasks_together
from maintlib.analysis.plan.task_list import Allotment, rows_of
from maintlib.analysis.prediction import Prediction
from maintlib.analysis.results import SCHEMA, plain
from maintlib.settings.plan import PlanSettings
from maintlib.stats.acceptance import BoundRule, MeanRule
from maintlib.stats.other_shapes import GammaTimes, ListedTimes, LongTailedTimes, Times, risks_under

USUAL_RISKS = (0.05, 0.1, 0.2)
FEW_TASKS, MANY_TASKS = 10, 300


@dataclass(frozen=True)
class Alternative:
    consumer_risk: float
    producer_risk: float
    tasks: int | None  # None if too many


@dataclass(frozen=True)
class Risks:
    case: str  # "planned", "sigma lower", "sigma higher", "gamma", "long tail" or "parts list"
    consumer_risk: float
    producer_risk: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan:
    settings: PlanSettings
    agreement: Agreement
    prediction: Prediction | None
    allotments: tuple[Allotment, ...]

    @property
    def tasks(self) -> int:
        return self.agreement.tasks

    @property
    def tests(self) -> list[AgreedTest]:
        return self.agreement.tests

    @property
    def hash(self) -> str:
        return self.agreement.hash

    @property
    def sigma(self) -> float | None:
        return next((one.sigma for one in self.agreement.criteria if one.sigma), None)

    def tasks_alone(self, test: AgreedTest) -> int | None:
        return tasks_alone(test.criterion, self.settings.consumer_risk, self.settings.producer_risk)

    @cached_property
    def alternatives(self) -> list[Alternative]:
        return [
            Alternative(consumer, producer, tasks_together(self.agreement.criteria, consumer, producer))
            for consumer in sorted({*USUAL_RISKS, self.settings.consumer_risk})
            for producer in sorted({*USUAL_RISKS, self.settings.producer_risk})
        ]

    @cached_property
    def sensitivity(self) -> list[list[Risks]]:
        """For each test. A count assumes nothing of the times, so it has none."""
        if not self.sigma:
            return [[] for _ in self.tests]
        shapes: dict[str, Times] = {"gamma": GammaTimes(self.sigma), "long tail": LongTailedTimes(self.sigma)}
        if self.prediction and (system := self.prediction.system).scatter is not None:
            rows = [rows_of(system, task) for task in self.agreement.task_list]
            quantile = self.prediction.distribution.quantile
            shapes["parts list"] = ListedTimes(rows, system.rate, system.time, system.scatter, quantile)
        return [_sensitivity(test, shapes) for test in self.tests]

    @cached_property
    def mean_factors(self) -> list[tuple[float, float]]:
        """k against the sd of ln t, up to well beyond sigma, if a mean is judged by the exact rule."""
        rule = next((test.rule for test in self.tests if isinstance(test.rule, MeanRule)), None)
        if not (rule and self.sigma):
            return []
        step = next((step for step in (0.05, 0.1, 0.2) if self.sigma <= 12 * step), 0.5)
        sds = np.round(step * np.arange(1, 21), 2)
        return list(zip(sds.tolist(), rule.factor(sds).tolist()))

    def curve(self, test: AgreedTest, points: int = 21) -> tuple[np.ndarray, np.ndarray]:
        """True values from beyond the design to beyond the limit, and the chance of passing at each."""
        limit, design = test.criterion.limit, test.criterion.design
        if test.criterion.method == "count":
            truth = np.linspace(max(limit - 0.7 * (design - limit), 0), min(design + 0.5 * (design - limit), 1), points)
        else:
            truth = limit * (design / limit) ** np.linspace(1.5, -0.5, points)
        return truth, test.acceptance(truth)

    @property
    def notes(self) -> list[str]:
        return [*self.settings.readings(), *(self.prediction.parts.notes if self.prediction else ())]

    @cached_property
    def warnings(self) -> list[str]:
        found = [*self.settings.cautions(), *(self.prediction.parts.warnings if self.prediction else ())]
        for test, risks in zip(self.tests, self.sensitivity):
            found += self._risk_warnings(test)
            found += [
                f"The times of the parts list are not lognormal. If real times are spread like them, the consumer's "
                f"risk for ‘{test.criterion.requirement.text}’ is about {one.consumer_risk:.0%}. A requirement on "
                "M(t) would need no model."
                for one in risks
                if one.case == "parts list" and one.consumer_risk > 1.5 * test.consumer_risk + 0.01
            ]
        if self._lacks_scatter:
            found.append(
                "The spread of times comes from a parts list that gives no scatter within a task. Real times are "
                "likely to spread more widely, which would raise the producer's risk."
            )
        if self.tasks < FEW_TASKS:
            found.append(f"With under {FEW_TASKS} tasks the test covers few faults, and shows little of their scatter.")
        if self.tasks > MANY_TASKS and not self.settings.tasks:
            found.append(
                f"The plan needs {self.tasks:,} tasks, because a design value lies close to its limit. "
                "A wider margin or larger risks would shorten it."
            )
        return found

    @property
    def _lacks_scatter(self) -> bool:
        if not self.prediction or self.prediction.system.scatter is not None:
            return False
        predicted = (requirement for requirement, design in self.settings.pairs() if design is None)
        return bool(self.sigma and not self.settings.sigma) or any(one.percent or one.within for one in predicted)

    def _risk_warnings(self, test: AgreedTest) -> list[str]:
        text, found = test.criterion.requirement.text, []
        if test.criterion.method == "normal":
            found.append(
                f"The customary rule for ‘{text}’ claims a consumer's risk of {100 * test.stated_risk:g}%. "
                f"On lognormal times with the expected scatter its true risk is {test.consumer_risk:.1%}."
            )
        if test.producer_risk > self.settings.producer_risk + 1e-9:
            found.append(
                f"The producer's risk for ‘{text}’ is {test.producer_risk:.1%}, which is above "
                f"{100 * self.settings.producer_risk:g}%. More tasks would lower it."
            )
        return found

    def results(self) -> dict[str, Any]:
        """What results.json holds."""
        found = {"schema": SCHEMA, "kind": "plan", "hash": self.hash, **self.agreement.results()}
        for entry, test, risks in zip(found["tests"], self.tests, self.sensitivity):
            # Far in a tail only the size of a chance can be repeated on another machine.
            curve = [{"value": value, "acceptance": round(chance, 9)} for value, chance in zip(*self.curve(test))]
            entry |= {"tasks_alone": self.tasks_alone(test), "sensitivity": risks, "curve": curve}
        sheet = {"code": self.agreement.code, "timed": self.agreement.is_timed, "questions": self.agreement.questions}
        found |= {"mean_factors": [{"sd": sd, "k": k} for sd, k in self.mean_factors], "sheet": sheet}
        found |= {"alternatives": self.alternatives, "requirements": [], "notes": self.notes, "warnings": self.warnings}
        return plain(found)

    def __repr__(self) -> str:
        lines = [
            f"{test.criterion.requirement.text}: consumer's risk {test.consumer_risk:.1%}, "
            f"producer's risk {test.producer_risk:.1%}"
            for test in self.tests
        ]
        return "\n".join([f"Plan {self.agreement.code}. Tasks: {self.tasks}.", *lines])


def _sensitivity(test: AgreedTest, shapes: dict[str, Times]) -> list[Risks]:
    criterion, sigma = test.criterion, test.criterion.sigma
    if not (sigma and isinstance(test.rule, BoundRule)):
        return []
    found = [Risks("planned", test.consumer_risk, test.producer_risk)]
    for case, other in (("sigma lower", sigma * 2 / 3), ("sigma higher", sigma * 4 / 3)):
        at_limit, at_design = test.acceptance(np.array([criterion.limit, criterion.design]), other)
        found.append(Risks(case, float(at_limit), 1 - float(at_design)))
    ratio = criterion.design / criterion.limit
    return found + [Risks(case, *risks_under(times, test.rule, ratio)) for case, times in shapes.items()]
