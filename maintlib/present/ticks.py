"""An axis that draws all its ticks with one object. matplotlib's own, one for each, take half a figure's time."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from matplotlib.ticker import FixedFormatter, FixedLocator

from maintlib.stats.estimate import Floats


def fix_ticks(axis: Any, places: Floats, labels: Sequence[str]) -> None:
    """As `axis.set_ticks(places, labels)`, for an axis whose limits and title are placed by the caller."""
    axis.set_major_locator(FixedLocator(list(places)))
    axis.set_major_formatter(FixedFormatter(list(labels)))
    axis.draw = partial(_draw, axis)


def _draw(axis: Any, renderer: Any) -> None:
    tick, formatter = axis.majorTicks[0], axis.get_major_formatter()
    fixed = isinstance(axis.get_major_locator(), FixedLocator) and isinstance(formatter, FixedFormatter)
    # Whoever styles single ticks, adds a grid or changes the scale gets matplotlib's drawing.
    further = len(axis.majorTicks) > 1 or tick.gridline.get_visible() or len(axis.get_minorticklocs())
    if further or not fixed or not axis.get_visible():
        type(axis).draw(axis, renderer)
        return
    low, high = sorted(axis.get_view_interval())
    slack = 1e-10 * (high - low)
    shown = [pair for pair in zip(axis.get_majorticklocs(), formatter.seq) if low - slack <= pair[0] <= high + slack]
    places, along = [place for place, _ in shown], axis.axis_name
    for side, (marks, label) in enumerate(((tick.tick1line, tick.label1), (tick.tick2line, tick.label2))):
        one = marks.get_data()
        marks.set_data(*(places, [side] * len(places))[:: 1 if along == "x" else -1])
        marks.draw(renderer)
        marks.set_data(*one)
        for place, words in shown if label.get_visible() else ():
            (label.set_x if along == "x" else label.set_y)(place)
            label.set_text(words)
            label.draw(renderer)
    axis.label.draw(renderer)
