"""Requirements as users write them: `mttr<=4h`, `mmax95<=12h`, `M(8h)>=90%`."""

import operator
import re
from dataclasses import dataclass

from maintlib.units import CLOCK, TYPED_NUMBER, AmbiguousNumber, parse_duration, parse_number, parse_percentile

_COMPARISONS = {"<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt}
_SPELLINGS = {"≤": "<=", "≥": ">=", "=<": "<=", "=>": ">="}


@dataclass(frozen=True)
class Requirement:
    text: str
    measure: str  # "mmax" and "m" take an argument; any other name stands alone
    comparison: str
    limit: float
    unit: str  # a unit of time, "%" or ""
    percent: float | None = None
    within: tuple[float, str] | None = None
    as_fraction: bool = False  # its percentile was written like 0.95

    @property
    def reading(self) -> str | None:
        """How it was read, where a reader could take it another way."""
        if self.as_fraction:
            return f"In ‘{self.text}’ the percentile was read as a fraction, that is, as {self.percent:g}%."
        if CLOCK.search(self.text):
            return f"In ‘{self.text}’ the time with a colon was read as hours and minutes."
        return None

    @property
    def is_ceiling(self) -> bool:
        return self.comparison.startswith("<")

    def holds(self, value: float, limit: float) -> bool:
        # A change of unit must not decide a value that equals its limit.
        level = abs(value - limit) <= 1e-12 * abs(limit)
        return _COMPARISONS[self.comparison](limit if level else value, limit)


def _limit(text: str) -> tuple[float, str]:
    if bare := re.fullmatch(rf"({TYPED_NUMBER})\s*(%?)", text):
        # No share runs to thousands, so 99,995% is not ambiguous.
        return parse_number(bare[1].replace(",", ".") if bare[2] else bare[1]), bare[2]
    return (0, "") if re.fullmatch(r"0+\s*[a-z]+", text) else parse_duration(text)


def parse_requirement(text: str) -> Requirement:
    """Raises ValueError with the remedy."""
    plain = re.sub("|".join(_SPELLINGS), lambda sign: _SPELLINGS[sign[0]], text)
    found = re.fullmatch(r"\s*([^<>]+?)\s*(<=|>=|<|>)\s*(.+?)\s*", plain)
    try:
        limit, unit = _limit(found[3] if found else "")
    except ValueError as error:
        if isinstance(error, AmbiguousNumber):
            raise ValueError(f"in '{text}', {error}") from None
        raise ValueError(f"'{text}' is not a requirement. Write it like mttr<=4h, mmax95<=12h or M(8h)>=90%") from None
    assert found
    measure = re.sub(r"[\s-]+", "_", found[1].lower())
    if not 0 < limit < 1e15:
        raise ValueError(f"the limit in '{text}' must be above zero")
    if within := re.fullmatch(r"m\s*\((.+)\)", found[1].lower()):
        if unit not in ("", "%") or limit >= (100 if unit else 1):
            raise ValueError(f"'{text}' needs a share under 100% as its limit. Write it like M(8h)>=90%")
        return Requirement(text, "m", found[2], limit, unit, within=parse_duration(within[1]))
    if typed := re.fullmatch(r"m_?max_?\(?_?(\d+(?:[.,]\d+)?_?%?)_?\)?", measure):
        percent, as_fraction = parse_percentile(typed[1].replace("_", "").replace(",", "."))
        if not 0 < percent < 100:
            raise ValueError(f"the percentile in '{text}' must lie between 0 and 100")
        return Requirement(text, "mmax", found[2], limit, unit, percent=percent, as_fraction=as_fraction)
    return Requirement(text, measure, found[2], limit, unit)
