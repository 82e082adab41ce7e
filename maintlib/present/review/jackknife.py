"""The jack-knife diagram: how often against how long, on logarithmic axes."""

import numpy as np
from matplotlib.axes import Axes

from maintlib import units
from maintlib.analysis.review.losses import Group, Losses
from maintlib.present import drawing
from maintlib.present.drawing import ACCENT, GRID, MUTED, PRIMARY
from maintlib.present.numbers import trimmed
from maintlib.present.review.labels import Labeller, distinct_parts, text_width
from maintlib.stats.estimate import Floats

MOST_LABELLED = 10
MOST_DRAWN = 600
_MOST_LETTERS = 190


def quadrant(group: Group, limits: tuple[float, float]) -> str:
    chronic, acute = group.involved > limits[0], group.loss > limits[1] * group.involved * (1 + 1e-9)
    return "Acute and chronic" if acute and chronic else "Acute" if acute else "Chronic" if chronic else ""


def jackknife(losses: Losses, unit: str) -> Axes:
    """The groups that lost time. Where they are thousands, the lesser ones are thinned evenly."""
    groups = [group for group in losses.groups if group.loss > 0]
    leading = [group for place, group in enumerate(groups) if place < MOST_LABELLED or group.is_bad_actor]
    leading = leading[: MOST_LABELLED + 6]
    codes = {group.code for group in leading}
    others = [group for group in groups if group.code not in codes]
    groups, scale = leading + others[:: -(-len(others) // MOST_DRAWN) or 1], units.convert(1, "h", unit)
    x = np.log([group.involved for group in groups])
    y = np.log([scale * group.loss for group in groups]) - x
    limit_x, limit_y = np.log(losses.quadrant_limits) + [0, np.log(scale)]

    names = distinct_parts([group.name for group in leading], 36)
    # Long names would bury the points, so those get their ranks, and a key.
    has_key = sum(map(len, names)) > _MOST_LETTERS
    key_width = 0.35 + max(map(text_width, names)) / 72 if has_key else 0
    (axes,) = drawing.panels(3.3 if len(groups) > 4 else 2.4, left=0.68, right=0.12 + min(key_width, 2.7))
    _log_axis(axes, "x", "Stoppages", np.append(x, limit_x), 0.1, most=6 if has_key else 9)
    _log_axis(axes, "y", f"MTTR ({unit})", np.append(y, limit_y), 0.14, most=9)
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    axes.fill([limit_x, right, right, limit_x], [limit_y, limit_y, top, top], color=ACCENT, alpha=0.07, linewidth=0)
    axes.plot(
        [limit_x, limit_x, np.nan, left, right], [bottom, top, np.nan, limit_y, limit_y], color=MUTED, linewidth=0.8
    )
    is_actor, is_leading = np.array([group.is_bad_actor for group in groups]), np.arange(len(groups)) < len(leading)
    axes.plot(x[~is_leading], y[~is_leading], "o", color=drawing.tint(PRIMARY, 0.4), markersize=3, markeredgewidth=0)
    axes.plot(x[is_leading & ~is_actor], y[is_leading & ~is_actor], "o", color=PRIMARY, markersize=4.5)
    axes.plot(x[is_actor], y[is_actor], "D", color=ACCENT, markersize=5)

    labeller = Labeller(axes, np.column_stack([x, y]), len(leading))
    labeller.avoid_cross(np.array([limit_x, limit_y]))
    for words, corner in (("Acute", (0, 1)), ("Acute and chronic", (1, 1)), ("Chronic", (1, 0))):
        labeller.in_corner(words, corner)
    _equal_downtime(axes, labeller, np.log(scale))
    ranks = [str(losses.groups.index(group) + 1) for group in leading]
    for place, (rank, name) in enumerate(zip(ranks, names)):
        labeller.label(place, rank if has_key else name)
        if has_key:
            labeller.in_key(place, rank, name)
    return axes


def _log_axis(axes: Axes, along: str, title: str, values: Floats, room: float, *, most: int) -> None:
    margin = max(room * np.ptp(values), 0.3)
    low, high = values.min() - margin, values.max() + margin * (1.5 if along == "x" else 1)
    ticks = drawing.log_ticks(low, high, most)[0]
    ticks = ticks[(ticks >= 1) & (ticks % 1 == 0)] if along == "x" else ticks
    drawing.mark(axes, along, title, (low, high), np.log(ticks), [trimmed(tick) for tick in ticks])


def _equal_downtime(axes: Axes, labeller: Labeller, shift: float) -> None:
    """On these axes, stoppages times MTTR is constant along a line of slope -1."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    inset = 0.14 * (right - left + top - bottom)
    for total in drawing.log_ticks(left + bottom + inset - shift, right + top - inset - shift, 5)[0]:
        level = np.log(total) + shift
        start, end = max(left, level - top), min(right, level - bottom)
        axes.plot([start, end], [level - start, level - end], "--", color=GRID, linewidth=0.7, zorder=0.6)
        labeller.on_line(f"{trimmed(total)} h", np.array([[end, level - end], [start, level - start]]))
