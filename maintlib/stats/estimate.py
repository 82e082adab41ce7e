"""A value with its bounds."""

import math
from dataclasses import dataclass
from typing import Any

from maintlib.errors import InputError

# A float or an array of floats; the numerical code broadcasts over either.
Floats = Any


@dataclass(frozen=True)
class Estimate:
    """Each bound is one-sided at `confidence`. None marks what the sample cannot support."""

    value: float | None
    lower: float | None = None
    upper: float | None = None
    confidence: float | None = None
    method: str = ""

    @classmethod
    def of(cls, value: Floats, lower: Floats, upper: Floats, confidence: float, method: str) -> "Estimate":
        return cls(finite(value), finite(lower), finite(upper), confidence, method)

    def _repr_markdown_(self) -> str:
        value, lower, upper = ("unavailable" if x is None else f"{x:.4g}" for x in (self.value, self.lower, self.upper))
        if self.confidence is None:
            return f"**{value}**"
        return f"**{value}** (one-sided {self.confidence:.4g} bounds: {lower} and {upper}; {self.method})"


def finite(value: Floats) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def check_confidence(confidence: float) -> None:
    if not 0.5 <= confidence < 1:
        raise InputError(f"The confidence is {confidence:g}. Give a fraction from 0.5 to under 1, as in 0.9.")


def as_probability(percent: float) -> float:
    if not 0 < percent < 100:
        raise InputError(f"The percentile is {percent:g}. Give a percentage between 0 and 100, as in 95.")
    return percent / 100
