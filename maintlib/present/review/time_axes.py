"""Axes that run over the dates or the periods of a review."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maintlib.analysis.review.periods import Period, day_name, divided
from maintlib.present import drawing
from maintlib.stats.estimate import Floats

_STRIDES = {"week": (1, 2, 3, 4), "month": (1, 2, 3, 4, 6), "year": (1, 2, 5, 10, 20, 50)}


def panel_grid(count: int, height: float) -> list[Axes]:
    """Two to a row, or three in one, each with room for a title. `height` is that of a row, in inches."""
    across = 3 if count == 3 else min(count, 2)
    rows, width = -(-count // across), drawing.WIDTH / across
    figure, (left, right, bottom, top) = Figure(figsize=(drawing.WIDTH, rows * height)), (0.5, 0.26, 0.3, 0.26)
    boxes = (
        (
            place % across * width + left,
            (rows - 1 - place // across) * height + bottom,
            width - left - right,
            height - bottom - top,
        )
        for place in range(count)
    )
    scale = np.tile([drawing.WIDTH, rows * height], 2)
    return [figure.add_axes(tuple(box / scale)) for box in boxes]


def titled(axes: Axes, title: str) -> None:
    axes.text(0, 1.05, title, transform=axes.transAxes, weight="bold", fontsize=9)


def date_axis(axes: Axes, whole: Period, most: int = 4) -> Floats:
    """For values that are plotted as days since 1970."""
    days, labels = _date_ticks(whole, most)
    drawing.mark(axes, "x", "", (whole.first, whole.last + 1), days, labels)
    return days


def _date_ticks(whole: Period, most: int) -> tuple[Floats, list[str]]:
    if whole.days <= 3 * most:
        days = np.arange(whole.first, whole.last + 1, -(-whole.days // most))
        return days, [day_name(day, False) for day in days]
    for every, strides in _STRIDES.items():
        # Reaching past the end keeps the last period whole, and so keeps its first day.
        firsts = [one.first for one in divided(Period(whole.first, whole.last + 400), every) if not one.is_part]
        firsts = [day for day in firsts if day <= whole.last]
        stride = next((stride for stride in strides if len(firsts) <= stride * most), None)
        if stride and (every != "week" or whole.days < 100):
            words = {"week": slice(2), "month": slice(1, 3), "year": slice(2, 3)}[every]
            return np.array(firsts[::stride]), [" ".join(day_name(day).split()[words]) for day in firsts[::stride]]
    return np.array([whole.first]), [day_name(whole.first)]


def middles(periods: list[Period]) -> Floats:
    return np.array([(period.first + period.last + 1) / 2 for period in periods])


def value_axis(axes: Axes, values: Floats, from_zero: bool = True, ceiling: float = np.inf) -> None:
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0, 1)
    room = 0.08 * ((high - (0 if from_zero else low)) or 1)
    drawing.linear_axis(axes, "y", "", 0 if from_zero else max(low - room, 0), min(high + room, ceiling), 5)
