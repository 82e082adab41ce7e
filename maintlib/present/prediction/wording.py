"""Times as a prediction prints them."""

from maintlib.analysis.prediction import Prediction
from maintlib.present.blocks import Cell
from maintlib.present.numbers import number, percent, quantity
from maintlib.units import convert


def unit_of(prediction: Prediction) -> str:
    return prediction.settings.report_unit or "h"


def in_unit(prediction: Prediction, hours: float | None) -> float | None:
    return None if hours is None else convert(hours, "h", unit_of(prediction))


def time(prediction: Prediction, hours: float | None) -> str:
    return quantity(in_unit(prediction, hours), unit_of(prediction))


def time_cell(prediction: Prediction, hours: float | None, digits: int = 3, tone: str = "") -> Cell:
    return number(in_unit(prediction, hours), digits, tone)


def measure_cell(prediction: Prediction, value: float, unit: str, digits: int = 3) -> tuple[Cell, str]:
    """A measure in the unit of MEASURES, as a cell and its printed unit."""
    if unit == "share":
        return Cell(percent(value, max(digits, 4), ""), 100 * value), "%"
    if unit == "h":
        return time_cell(prediction, value, digits), unit_of(prediction)
    return number(value, digits), unit


def named(names: list[str], most: int) -> str:
    """Such as `‘A’, ‘B’ and 3 more`."""
    shown = [f"‘{name}’" for name in names[:most]] + [f"{len(names) - most:,} more"] * (len(names) > most)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
