"""A requirement with its design value, and the test of it on a given number of tasks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from maintlib import units
from maintlib.requirements import Requirement
from maintlib.settings.plan import GROUP, SINGLE, is_share, required_share
from maintlib.stats.acceptance import BoundRule, CountRule, MeanRule, NormalRule, PercentileRule
from maintlib.stats.estimate import Floats

Method = Literal["count", "percentile", "mean", "normal"]


def method_for(requirement: Requirement, customary: bool) -> Method:
    if is_share(requirement):
        return "count"
    return "percentile" if requirement.measure != "mttr" else "normal" if customary else "mean"


@dataclass(frozen=True, kw_only=True)
class Criterion:
    """`limit` and `design` are shares for a count, and otherwise times in `unit`."""

    requirement: Requirement
    method: Method
    unit: str
    design: float
    sigma: float | None  # a count needs none
    isolation_group: int

    @property
    def limit(self) -> float:
        if self.method == "count":
            return required_share(self.requirement)
        return units.convert(self.requirement.limit, self.requirement.unit, self.unit)

    @property
    def time(self) -> float | None:
        """The time that the requirement names. One on isolation names none."""
        if self.requirement.within:
            return units.convert(*self.requirement.within, self.unit)
        return None if self.method == "count" else self.limit

    @property
    def probability(self) -> float | None:
        """The share of repairs that should be finished by `time`. A mean has none."""
        if self.method == "percentile":
            return (self.requirement.percent or 50) / 100
        return self.limit if self.requirement.within else None

    @property
    def isolation(self) -> str | None:
        """What the data sheet asks of each task, for a requirement on isolation."""
        if self.time is not None:
            return None
        size = {SINGLE: 1, GROUP: self.isolation_group}.get(self.requirement.measure)
        return {None: "Isolated", 1: "Isolated to one item"}.get(size, f"Isolated to {size} items or fewer")

    @property
    def has_margin(self) -> bool:
        better, worse = (self.design, self.limit) if self.method == "count" else (self.limit, self.design)
        return better > worse * (1 + 1e-9)

    @property
    def fewest_tasks(self) -> int:
        """Below this the rule cannot be worked out."""
        return {"count": 1, "mean": 3}.get(self.method, 2)


@dataclass(frozen=True)
class AgreedTest:
    criterion: Criterion
    tasks: int
    stated_risk: float  # the consumer's

    @cached_property
    def rule(self) -> CountRule | BoundRule:
        criterion = self.criterion
        if criterion.method == "count":
            return CountRule(self.tasks, self.stated_risk, criterion.limit)
        if criterion.probability:
            return PercentileRule(self.tasks, self.stated_risk, criterion.probability)
        return (MeanRule if criterion.method == "mean" else NormalRule)(self.tasks, self.stated_risk)

    def acceptance(self, truth: Floats, sigma: float | None = None) -> Floats:
        """The operating characteristic: the chance of passing, for each true value of the measure."""
        if isinstance(self.rule, CountRule):
            return self.rule.acceptance(truth)
        assert self.criterion.sigma
        return self.rule.acceptance(truth / self.criterion.limit, sigma or self.criterion.sigma)

    @property
    def consumer_risk(self) -> float:
        exact = self.criterion.method in ("percentile", "mean")
        return self.stated_risk if exact else float(self.acceptance(self.criterion.limit))

    @property
    def producer_risk(self) -> float:
        return 1 - float(self.acceptance(self.criterion.design))
