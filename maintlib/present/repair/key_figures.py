"""The chart of the summary page."""

import numpy as np
from matplotlib.axes import Axes

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import drawing
from maintlib.present.blocks import Block
from maintlib.present.drawing import ACCENT, PRIMARY
from maintlib.present.numbers import digits_for, quantity, trimmed
from maintlib.stats.estimate import Estimate

_NAMES = {None: "MTTR", 50: "Median", 90: "90% time", 95: "95% time"}


def key_figures(analysis: RepairAnalysis, height: float) -> Block:
    """Each key figure between its bounds, with any limit set on it. Values stand in the margin."""
    rows = [analysis.percentiles[percent] if percent else analysis.mttr for percent in _NAMES]
    labels = [
        name if one.value is None else f"{name}, {quantity(one.value, analysis.unit, digits_for(one))}"
        for name, one in zip(_NAMES.values(), rows)
    ]
    limits = [
        (one.time, place)
        for one in analysis.verdicts
        for place, percent in enumerate(_NAMES)
        if percent == (one.probability and round(100 * one.probability, 6))
    ]
    known = [x for one in rows for x in (one.lower, one.value, one.upper) if x is not None]
    cap = 4 * max(one.value or 0 for one in rows) or np.inf
    top = max([min(max(known, default=1), cap), *(time for time, _ in limits)])
    start = 0 if min(known, default=0) < top / 2 else min(known + [time for time, _ in limits]) - np.ptp(known) / 5
    top += (top - start) / 16

    (axes,) = drawing.panels(height, left=0.2 + 0.062 * max(map(len, labels)), top=0.05)
    for place, one in enumerate(rows):
        _bar(axes, one, place, top - (top - start) / 80)
    for time, place in limits:
        axes.plot(time, place, "|", color=ACCENT, markersize=14, markeredgewidth=1.6, zorder=2.5)
    # One label a row, above the bar and on the side away from the estimate.
    for place, time in {place: time for time, place in sorted(limits)}.items():
        is_left = start + (top - start) / 12 < time < (rows[place].value or 0)
        shift, side = (-3, "right") if is_left else (3, "left")
        axes.annotate("limit", (time, place), (shift, 5), textcoords="offset points", ha=side, size=7.5, color=ACCENT)
    title = f"Time ({analysis.unit}): the estimate, between its one-sided {trimmed(100 * analysis.confidence)}% bounds"
    drawing.linear_axis(axes, "x", title, start, top, 9)
    drawing.mark(axes, "y", "", (3.6, -0.6), range(4), labels)
    return drawing.finish(axes, None, None, "The MTTR, the median and the 90% and 95% times, each between its bounds.")


def _bar(axes: Axes, estimate: Estimate, place: int, edge: float) -> None:
    """A bar whose upper bound is missing, or off the chart, ends in an arrow."""
    if estimate.value is None:
        return
    pale, runs_on = drawing.tint(PRIMARY, 0.35), estimate.upper is None or estimate.upper > edge
    ends = [estimate.value if estimate.lower is None else estimate.lower, min(estimate.upper or edge, edge)]
    axes.plot(ends, [place] * 2, color=pale, linewidth=6, solid_capstyle="butt")
    if runs_on:
        axes.plot(edge, place, ">", color=pale, markersize=9)
    axes.plot(estimate.value, place, "o", color=PRIMARY, markersize=5, zorder=3)
