"""Parameters and requirements by their printed names."""

from maintlib.present.numbers import NBSP, given, quantity, trimmed
from maintlib.requirements import Requirement
from maintlib.stats.model import Model

_SYMBOLS = {"mu": "μ", "sigma": "σ", "beta": "β", "eta": "η"}
_UNITLESS = ("mu", "sigma", "beta", "shape")
SIGNS = {"<=": "≤", "<": "<", ">=": "≥", ">": ">"}
TONES = {"met": "good", "not met": "bad", "not shown": "open"}


def parameter_name(name: str) -> str:
    return _SYMBOLS.get(name, name)


def parameter_unit(name: str, unit: str) -> str:
    return "" if name in _UNITLESS else unit


def parameter_phrases(model: Model, unit: str, digits: int = 3) -> list[str]:
    return [
        f"{parameter_name(name)}{NBSP}={NBSP}{quantity(value, parameter_unit(name, unit), digits)}"
        for name, value in model.parameters.items()
    ]


def requirement_name(requirement: Requirement, measure: str | None = None) -> str:
    """Such as `MTTR ≤ 4 h`."""
    if requirement.within:
        measure = f"M({given(*requirement.within)})"
    elif not measure:
        measure = f"{trimmed(requirement.percent)}% time" if requirement.percent else requirement.measure
        measure = {"mttr": "MTTR", "median": "Median"}.get(measure, measure)
    limit = f"{trimmed(requirement.limit, 9)}{'' if requirement.unit in ('', '%') else NBSP}{requirement.unit}"
    return f"{measure} {SIGNS[requirement.comparison]}{NBSP}{limit}"
