"""The charts of the periods, with the limits of ordinary variation."""

import numpy as np
from matplotlib.axes import Axes

from maintlib import units
from maintlib.analysis.review import Review
from maintlib.analysis.review.changes import HEADLINES
from maintlib.present import blocks, drawing
from maintlib.present.blocks import Blocks, Ref, sentence
from maintlib.present.drawing import ACCENT, MUTED, PRIMARY
from maintlib.present.review.time_axes import date_axis, middles, panel_grid, titled, value_axis
from maintlib.stats.estimate import Floats
from maintlib.stats.variation import FEWEST_FOR_LIMITS


def period_charts(review: Review) -> Blocks:
    every = review.window.every
    titles = {"availability": "Availability (%)", "downtime": "Hours lost", "stoppages": "Stoppages"}
    titles["mttr"] = f"MTTR ({review.repair_unit})"
    keys = [key for key in titles if getattr(review.totals, key) is not None]
    if len(review.periods) < 2 or not (review.totals.stoppages or review.totals.downtime):
        return Blocks()
    for key, axes in zip(keys, panel_grid(len(keys), 1.6)):
        titled(axes, titles[key])
        _chart(axes, review, key)
    if review.limits:
        lead = sentence(
            "{figure} sets each {every} against the limits of the log’s ordinary variation. One that lies within "
            "them needs no explanation of its own.",
            figure=Ref("fig:periods"),
            every=every,
        )
    else:
        lead = sentence(
            "{figure} draws them. It has no limits, as those need {fewest} whole {every}s with stoppages on "
            "several days.",
            figure=Ref("fig:periods"),
            every=every,
            fewest=str(FEWEST_FOR_LIMITS),
        )
    caption = [
        f"The figures by {every}.",
        "The band spans the limits, and the dashed line is the usual level." if review.limits else "",
        f"A diamond marks a {every} that stands out." if review.standouts else "",
        f"A hollow point is a part {every}." if any(one.is_part for one in review.periods) else "",
    ]
    alt = f"Line charts by {every} of: {', '.join(titles[key] for key in keys)}."
    return Blocks(blocks.text(lead), drawing.finish(axes, "periods", " ".join(filter(None, caption)), alt))


def _band(review: Review, key: str) -> Floats:
    """The lower limits, the usual levels and the upper limits, as rows. Availability has those of the downtime."""
    if not (limits := review.limits.get(HEADLINES[key])):
        return np.full((3, len(review.periods)), np.nan)
    band = np.array([limits.lower, limits.usual, limits.upper])
    if key == "availability":
        needed = [(one.scheduled or 0) - (one.planned_downtime or 0) or np.nan for one in review.figures]
        return np.clip(1 - band[::-1] / needed, 0, 1)
    return band


def _chart(axes: Axes, review: Review, key: str) -> None:
    scale = {"availability": 100, "mttr": units.convert(1, "h", review.repair_unit)}.get(key, 1)
    values = scale * np.array([getattr(one, key) for one in review.figures], float)
    x, band = middles(review), scale * _band(review, key)
    part = np.array([period.is_part for period in review.periods])
    edges = np.array([(period.first, period.last + 1) for period in review.periods]).ravel()
    lower, usual, upper = np.repeat(band, 2, axis=1)
    if np.isfinite(band).any():
        axes.fill_between(edges, lower, upper, color=PRIMARY, alpha=0.13, linewidth=0)
        axes.plot(edges, usual, "--", color=MUTED, linewidth=0.7)
    size = 3.6 if len(x) < 40 else 1.8
    axes.plot(x, np.where(part, np.nan, values), "o-", color=PRIMARY, markersize=size, linewidth=1.1, clip_on=False)
    if part.any():
        axes.plot(x[part], values[part], "o", color=PRIMARY, markerfacecolor="white", markersize=4, clip_on=False)
    if out := [one.place for one in review.standouts if HEADLINES[key] in (*one.high, *one.low)]:
        axes.plot(x[out], values[out], "D", color=ACCENT, markersize=5.5, clip_on=False)
    date_axis(axes, review.window.whole)
    # The wide limits of a thin period must not flatten the line.
    reach = band.ravel() if key == "availability" else np.minimum(band.ravel(), 2 * np.nan_to_num(values).max())
    value_axis(axes, np.append(values, reach), key != "availability", 100 if key == "availability" else np.inf)
