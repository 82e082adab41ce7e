"""A requirement against a predicted value."""

from dataclasses import dataclass

from maintlib import units
from maintlib.errors import InputError
from maintlib.requirements import Requirement
from maintlib.stats.verdicts import MET, NOT_MET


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


def checked(requirement: Requirement, *, label: str, unit: str, value: float) -> Check:
    """`unit` is the value's, as in MEASURES. An error's text follows that of the requirement."""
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
    return Check(requirement, label, unit, value, limit, margin, MET if requirement.holds(value, limit) else NOT_MET)
