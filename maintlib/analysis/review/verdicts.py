"""Requirements on a period. Its figures are facts, so no confidence is involved."""

from dataclasses import dataclass

from maintlib import units
from maintlib.analysis.review.figures import Figures
from maintlib.requirements import Requirement, parse_requirement
from maintlib.settings.review import SHARES, TIMES

_COMPARABLE = (*SHARES, "mttr", "mtbf")  # between periods of any length


@dataclass(frozen=True, kw_only=True)
class Verdict:
    requirement: Requirement
    verdict: str  # "met", "not met", or "not shown" where the log gives no such figure
    value: float | None  # a share, hours or a count
    limit: float
    periods_met: int
    periods_judged: int


def _limit(requirement: Requirement) -> float:
    if requirement.measure in TIMES:
        return units.convert(requirement.limit, requirement.unit, "h")
    in_percent = requirement.measure in SHARES and (requirement.unit == "%" or requirement.limit > 1)
    return requirement.limit / 100 if in_percent else requirement.limit


def _holds(requirement: Requirement, figures: Figures) -> bool | None:
    value, limit = getattr(figures, requirement.measure), _limit(requirement)
    if value is None and requirement.measure == "mtbf" and (figures.uptime or 0) > limit:
        # With no stoppage at all, the time between them is at least the time that was run.
        return not requirement.is_ceiling
    return None if value is None else requirement.holds(value, limit)


def judged(text: str, totals: Figures, whole_periods: list[Figures]) -> Verdict:
    requirement = parse_requirement(text)
    each = [_holds(requirement, one) for one in whole_periods if requirement.measure in _COMPARABLE]
    return Verdict(
        requirement=requirement,
        verdict={True: "met", False: "not met", None: "not shown"}[_holds(requirement, totals)],
        value=getattr(totals, requirement.measure),
        limit=_limit(requirement),
        periods_met=each.count(True),
        periods_judged=len(each) - each.count(None),
    )
