"""Parameters and requirements by their printed names."""

from maintlib.present.numbers import NBSP, given, quantity, trimmed
from maintlib.requirements import Requirement
from maintlib.stats.model import Model
from maintlib.stats.rounding import UP, Rounding
from maintlib.units import convert

_SYMBOLS = {"mu": "μ", "sigma": "σ", "beta": "β", "eta": "η", "weight": "w"}
_UNITLESS = ("mu", "sigma", "beta", "shape", "weight")
_SUBSCRIPTS = str.maketrans("123", "₁₂₃")
SIGNS = {"<=": "≤", "<": "<", ">=": "≥", ">": ">"}
TONES = {"met": "good", "not met": "bad", "not shown": "open"}


def parameter_name(name: str) -> str:
    """A mixture numbers its parameters, as in `mu2`."""
    stem = name.rstrip("123")
    return _SYMBOLS.get(stem, stem) + name.removeprefix(stem).translate(_SUBSCRIPTS)


def parameter_unit(name: str, unit: str) -> str:
    return "" if name.rstrip("123") in _UNITLESS else unit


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


def rounding_sentence(rounding: Rounding, unit: str, fitted: bool) -> str:
    """What step was found and, if it is coarse enough to matter, whether the times were `fitted` as ranges."""
    *finer, coarsest = (_step(step, unit) for step in rounding.steps)
    if not rounding.matters:
        return f"The times are booked in steps of {_step(rounding.step, unit)}, too fine to change the fit."
    found = (
        f"The times are booked in mixed steps, of {', '.join(finer)} and {coarsest}."
        if finer
        else f"The times are booked in steps of {coarsest}."
    )
    if not fitted:
        return f"{found} The fit takes them at face value, which at such a step distorts their spread."
    if rounding.zeros:
        return (
            f"{found} Each was fitted as the range that rounds to it. The times booked as zero are as many as that "
            f"rounding would give, so the model counts them as repairs under {_step(rounding.step / 2, unit)}."
        )
    if rounding.otherwise:
        return (
            f"{found} They fit better as rounded up, so each was fitted as the step that ends at it. "
            "The model’s bounds also allow for rounding to the nearest step."
        )
    if rounding.direction == UP:
        return f"{found} They fit much better as rounded up, so each was fitted as the step that ends at it."
    return (
        f"{found} Each was fitted as the range that rounds to it, and {_step(rounding.step, unit)} "
        f"as anything up to {_step(1.5 * rounding.step, unit)}."
    )


def _step(step: float, unit: str) -> str:
    """In the report's unit if it is a plain number there, and otherwise in a smaller one: 5 min, not 0.0833 h."""
    for name in (unit, *(smaller for smaller in ("h", "min", "s") if convert(1, smaller, unit) < 1)):
        value = convert(step, unit, name)
        if abs(value - round(value, 3)) < 1e-4 * value or (
            name != unit and abs(value / max(round(value), 1) - 1) < 0.02
        ):
            return given(round(value, 3) if name == unit or value < 1 else float(f"{value:.2g}"), name)
    return quantity(step, unit)
