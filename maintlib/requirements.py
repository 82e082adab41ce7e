"""Requirements as users write them: `mttr<=4h`, `mmax95<=12h`, `M(8h)>=90%`."""

import operator
import re
from dataclasses import dataclass

from maintlib.units import NUMBER, UNIT_WORDS, parse_duration

_COMPARISONS = {"<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt}
_FORM = re.compile(rf"\s*(.+?)\s*(<=|>=|<|>)\s*({NUMBER})\s*(%|[^\W\d]*)\s*")


@dataclass(frozen=True)
class Requirement:
    text: str
    measure: str  # "mmax" and "m" take an argument; any other name stands alone
    comparison: str
    limit: float
    unit: str  # a unit of time, "%" or ""
    percent: float | None = None
    within: tuple[float, str] | None = None

    @property
    def is_ceiling(self) -> bool:
        return self.comparison.startswith("<")

    def holds(self, value: float, limit: float) -> bool:
        # A change of unit must not decide a value that equals its limit.
        level = abs(value - limit) <= 1e-12 * abs(limit)
        return _COMPARISONS[self.comparison](limit if level else value, limit)


def parse_requirement(text: str) -> Requirement:
    """Raises ValueError with the remedy."""
    found = _FORM.fullmatch(text.replace("≤", "<=").replace("≥", ">="))
    if not found or (found[4] not in ("", "%") and found[4].lower() not in UNIT_WORDS):
        raise ValueError(f"'{text}' is not a requirement. Write it like mttr<=4h, mmax95<=12h or M(8h)>=90%")
    measure, limit = re.sub(r"[\s-]+", "_", found[1].lower()), float(found[3])
    unit = UNIT_WORDS.get(found[4].lower(), found[4])
    if not 0 < limit < 1e15:
        raise ValueError(f"the limit in '{text}' must be above zero")
    if within := re.fullmatch(r"m\s*\((.+)\)", found[1].lower()):
        if unit not in ("", "%") or limit >= (100 if unit else 1):
            raise ValueError(f"'{text}' needs a share under 100% as its limit. Write it like M(8h)>=90%")
        return Requirement(text, "m", found[2], limit, unit, within=parse_duration(within[1]))
    if percent := re.fullmatch(r"mmax_?\(?(\d+(?:\.\d+)?)\)?", measure):
        if not 0 < float(percent[1]) < 100:
            raise ValueError(f"the percentile in '{text}' must lie between 0 and 100")
        return Requirement(text, "mmax", found[2], limit, unit, percent=float(percent[1]))
    return Requirement(text, measure, found[2], limit, unit)
