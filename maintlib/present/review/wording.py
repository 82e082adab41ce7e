"""A review's measures by their printed names, and in their printed forms."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from maintlib import units
from maintlib.analysis.review import Review
from maintlib.analysis.review.figures import Figures
from maintlib.analysis.review.periods import Period, day_name
from maintlib.analysis.review.window import day_at
from maintlib.intake.values.instants import date_of
from maintlib.present.blocks import Cell, Column
from maintlib.present.numbers import DASH, NBSP, figures, fixed, percent, quantity, whole
from maintlib.settings.review import SHARES

NAMES = {
    "availability": "Availability",
    "total_availability": "Total availability",
    "mttr": "MTTR",
    "mtbf": "MTBF",
    "stoppages": "Stoppages",
    "downtime": "Hours lost",
    "planned_downtime": "Planned downtime",
}
IN_PROSE = {"stoppages": "the number of stoppages", "downtime": "the hours lost", "mttr": "the MTTR"}
IN_PROSE |= {"availability": "availability", "mtbf": "the MTBF"}
_TITLES = {"downtime": "Hours lost", "planned_downtime": "Planned hours", "availability": "Availability (%)"}
_TITLES |= {"mtbf": "MTBF (h)", "stoppages": "Stoppages"}


def listed(names: Sequence[str], most: int = 5) -> str:
    names = [*names[: most - 1], f"{len(names) - most + 1:,} more"] if len(names) > most else names
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def quoted(name: str, most: int = 60) -> str:
    return f"‘{name if len(name) <= most else f'{name[: most // 2].rstrip()}…{name[-most // 2 :].lstrip()}'}’"


def hours(value: float) -> str:
    """A total is a fact, so its whole hours are all kept."""
    return f"{value:,.0f}{NBSP}h" if value >= 100 else quantity(value, "h")


def repair_time(review: Review, value: float | None, digits: int = 3) -> str:
    return quantity(value and units.convert(value, "h", review.repair_unit), review.repair_unit, digits)


def median_time(review: Review, value: float | None) -> str:
    """A median may be far below the mean, which chose the unit."""
    if value and value < 0.25 and not review.settings.report_unit:
        return quantity(60 * value, "min")
    return repair_time(review, value)


def shown(review: Review, key: str, value: float | None, digits: int = 3) -> str:
    if value is None:
        return DASH
    if key in SHARES:
        return percent(value, max(digits, 4))
    if key == "stoppages":
        return f"{value:,.0f}"
    if key == "mttr":
        return repair_time(review, value, digits)
    return hours(value) if digits <= 3 else quantity(value, "h", max(digits, len(f"{value:.0f}")))


def period_name(review: Review, period: Period) -> str:
    """For a table, in which weeks need no year unless the review crosses one."""
    name, whole = period.name, review.window.whole
    if review.window.every == "week" and date_of(whole.first).year == date_of(whole.last).year:
        name = name.rpartition(" ")[0]
    return f"{name} (part)" if period.is_part else name


def date_at(review: Review, instant: float) -> str:
    return day_name(day_at(review.jobs, instant))


def share_of(part: float, total: float) -> str:
    share = part / total if total else 0
    if 0.999 < share < 1 - 1e-9:
        return "over 99.9%"
    if 0 < share < 0.01:
        return percent(share, 2)
    return f"{share:.1%}" if share < 0.1 or 0.99 < share <= 0.999 else f"{share:.0%}"


def places_for(values: Iterable[float | None]) -> int:
    """The decimals that give a column's typical value three figures, and at most two."""
    sizes = [abs(value) for value in values if value]
    return min(max(2 - math.floor(math.log10(np.median(sizes))), 0), 2) if sizes else 0


class FigureColumns:
    """The columns of a table of `Figures`. Those that the log cannot fill are left out."""

    def __init__(self, review: Review, rows: Sequence[Figures], keys: Sequence[str]) -> None:
        self._unit = review.repair_unit
        self._scales = {"availability": 100, "mttr": units.convert(1, "h", self._unit)}
        wanted = [key for key in keys if key != "planned_downtime" or review.totals.planned_downtime]
        self.keys = [key for key in wanted if any(getattr(row, key) is not None for row in rows)]
        self.places = {key: places_for(self._value(row, key) for row in rows) for key in self.keys}
        lacking = [1 - row.availability for row in rows if row.availability and row.availability < 1]
        self.places["availability"] = min(max(-1 - math.floor(math.log10(np.median(lacking or [1]))), 2), 5)

    def _value(self, row: Figures, key: str) -> float | None:
        value = getattr(row, key)
        return value and value * self._scales.get(key, 1)

    @property
    def columns(self) -> list[Column]:
        return [Column(_TITLES.get(key, f"MTTR ({self._unit})")) for key in self.keys]

    def cells(self, row: Figures) -> list[Cell]:
        return [
            whole(row.stoppages) if key == "stoppages" else fixed(self._value(row, key), self.places[key])
            for key in self.keys
        ]


def signed(value: float | None, places: int) -> Cell:
    cell = fixed(value, places)
    return Cell(f"+{cell.text}", cell.value) if value and round(value, places) > 0 else cell


def times_as(value: float, other: float) -> str:
    return figures(value / other, 3 if 0.9 < value / other < 1.1 else 2)
