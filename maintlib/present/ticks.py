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
    # Whoever styles single ticks, or changes the scale, gets matplotlib's drawing.
    fixed = isinstance(axis.get_major_locator(), FixedLocator) and isinstance(
        axis.get_major_formatter(), FixedFormatter
    )
    if len(axis.majorTicks) > 1 or not fixed or len(axis.get_minorticklocs()) or not axis.get_visible():
        type(axis).draw(axis, renderer)
        return
    low, high = sorted(axis.get_view_interval())
    slack, tick = 1e-10 * (high - low), axis.majorTicks[0]
    for place, label in zip(axis.get_majorticklocs(), axis.get_major_formatter().seq):
        if low - slack <= place <= high + slack:
            tick.update_position(place)
            tick.label1.set_text(label)
            tick.label2.set_text(label)
            tick.draw(renderer)
    axis.label.draw(renderer)
