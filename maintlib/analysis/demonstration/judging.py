"""One agreed rule applied to the entries that count."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maintlib.analysis.plan.criteria import AgreedTest, Criterion
from maintlib.intake.data_sheet import Entry
from maintlib.stats.acceptance import BoundRule, CountRule, LognormalRule, NormalRule

ACCEPTED, REJECTED, INCOMPLETE = "accepted", "rejected", "incomplete"
# A time or a bound that equals its limit must not be failed by a change of unit.
_LEVEL = 1e-12


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """Times are in the plan's unit. `mean` and `sd` are those of ln t, but of t under the normal rule."""

    test: AgreedTest
    done: int  # the tasks with a result that this rule can use
    passes: bool | None  # None until the result is certain
    over: int | None = None
    mean: float | None = None
    sd: float | None = None
    factor: float | None = None
    estimate: float | None = None
    bound: float | None = None  # of an unfinished test: the lowest that the remaining tasks could give

    @property
    def remaining(self) -> int:
        return self.test.tasks - self.done

    @property
    def decision(self) -> str:
        return REJECTED if self.passes is False else INCOMPLETE if self.remaining else ACCEPTED


def decision_of(outcomes: Sequence[Outcome]) -> str:
    found = {outcome.decision for outcome in outcomes}
    return next(decision for decision in (REJECTED, INCOMPLETE, ACCEPTED) if decision in found)


def fails(criterion: Criterion, entry: Entry) -> bool | None:
    """For a count. None if the entry does not say, as when its range of times spans the limit."""
    if criterion.time is None:
        isolated = entry.answers.get(criterion.isolation or "")
        return None if isolated is None else not isolated
    if entry.upper <= criterion.time * (1 + _LEVEL):
        return False
    return True if entry.lower >= criterion.time * (1 - _LEVEL) else None


def serves(criterion: Criterion, entry: Entry) -> bool:
    return fails(criterion, entry) is not None if criterion.method == "count" else entry.lower == entry.upper


def outcome_of(test: AgreedTest, entries: Sequence[Entry]) -> Outcome:
    usable = [entry for entry in entries if serves(test.criterion, entry)]
    if isinstance(test.rule, CountRule):
        over, remaining = sum(bool(fails(test.criterion, entry)) for entry in usable), test.tasks - len(usable)
        passes = False if over > test.rule.most_over else True if over + remaining <= test.rule.most_over else None
        estimate = 1 - over / len(usable) if usable else None
        return Outcome(test=test, done=len(usable), passes=passes, over=over, estimate=estimate)
    return _bounded(test, test.rule, np.array([entry.lower for entry in usable]))


def _bounded(test: AgreedTest, rule: BoundRule, times: np.ndarray) -> Outcome:
    if not times.size:
        return Outcome(test=test, done=0, passes=None)
    logs, log_limit, factor = np.log(times), math.log(test.criterion.limit), None
    values = times if isinstance(rule, NormalRule) else logs
    mean, sd = float(values.mean()), None if times.size < 2 else float(values.std(ddof=1)) if np.ptp(values) else 0.0
    if times.size < test.tasks:
        log_bound = rule.least_bound(logs)
        passes = False if log_bound > log_limit + 1e-6 else None
    else:
        log_bound = float(rule.log_bound(logs))
        passes = log_bound <= log_limit + _LEVEL
        factor = float(rule.factor(sd)) if isinstance(rule, LognormalRule) else None
    if isinstance(rule, NormalRule):
        estimate: float | None = mean
    else:
        estimate = None if sd is None else _exp(mean + rule.offset(sd))
    return Outcome(
        test=test,
        done=times.size,
        passes=passes,
        mean=mean,
        sd=sd,
        factor=factor,
        estimate=estimate,
        bound=None if passes is None else _exp(log_bound),
    )


def _exp(log: float) -> float:
    return math.exp(min(log, 700))
