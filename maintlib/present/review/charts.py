"""The charts of the periods, with the limits of ordinary variation."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from maintlib import units
from maintlib.analysis.review import Review
from maintlib.analysis.review.changes import HEADLINES, Limits, borrowed_periods, limits_of
from maintlib.analysis.review.figures import Figures
from maintlib.analysis.review.periods import Period
from maintlib.present import blocks, drawing
from maintlib.present.blocks import Blocks, Ref, sentence
from maintlib.present.drawing import ACCENT, MUTED, PRIMARY
from maintlib.present.review.time_axes import date_axis, middles, panel_grid, titled, value_axis
from maintlib.stats.estimate import Floats
from maintlib.stats.variation import FEWEST_FOR_LIMITS

MOST_DAYS_DRAWN = 190
_FEWEST_FOR_A_LINE = 3


@dataclass(frozen=True)
class _Series:
    """The periods that are drawn: any `earlier` ones that the limits borrow, then the review's own."""

    periods: list[Period]
    figures: list[Figures]
    limits: dict[str, Limits]
    earlier: int = 0


def _series(review: Review) -> _Series:
    if not (review.limits and (earlier := borrowed_periods(review.window))):
        return _Series(review.periods, review.figures, review.limits)
    periods, figures = earlier + review.periods, [*map(review.book.figures, earlier), *review.figures]
    return _Series(periods, figures, limits_of(review.book, review.window, periods), len(earlier))


def period_charts(review: Review) -> Blocks:
    if not (review.totals.stoppages or review.totals.downtime):
        return Blocks()
    series, every, days = _series(review), review.window.every, review.window.whole.days
    if sum(not one.is_part for one in series.periods) < _FEWEST_FOR_A_LINE and days <= MOST_DAYS_DRAWN:
        return _daily_charts(review) if days > 1 else Blocks()
    if len(series.periods) < 2:
        return Blocks()
    titles = {"availability": "Availability (%)", "downtime": "Hours lost", "stoppages": "Stoppages"}
    titles["mttr"] = f"MTTR ({review.repair_unit})"
    keys = [key for key in titles if getattr(review.totals, key) is not None]
    for key, axes in zip(keys, panel_grid(len(keys), 1.6 if len(keys) > 3 else 2)):
        titled(axes, titles[key])
        _chart(axes, review, series, key)
        date_axis(axes, Period(series.periods[0].first, series.periods[-1].last), 3 if len(keys) == 3 else 4)
    if review.limits:
        pattern = (
            "{figure} sets each {every} against the limits of the log’s ordinary variation. One that lies within "
            "them needs no explanation of its own."
        )
    else:
        pattern = "{figure} draws them. It has no limits, as those need {fewest} whole {every}s, and more stoppages."
    caption = [
        f"The figures by {every}.",
        "The band spans the limits, and the dashed line is the usual level." if review.limits else "",
        "The review begins at the upright line." if series.earlier else "",
        f"A diamond marks a {every} that stands out." if review.standouts else "",
        f"A hollow point is a part {every}." if any(one.is_part for one in review.periods) else "",
    ]
    alt = f"Line charts by {every} of: {', '.join(titles[key] for key in keys)}."
    return Blocks(
        blocks.text(sentence(pattern, figure=Ref("fig:periods"), every=every, fewest=str(FEWEST_FOR_LIMITS))),
        drawing.finish(axes, "periods", " ".join(filter(None, caption)), alt),
    )


def _daily_charts(review: Review) -> Blocks:
    book, whole = review.book, review.window.whole
    series = {"Stoppages": book.counts} | ({"Hours lost": book.downtime} if book.has_durations else {})
    for (title, values), axes in zip(series.items(), panel_grid(len(series), 1.9)):
        daily = values[book.days_of(whole)].astype(float)
        axes.stairs(daily, np.arange(whole.first, whole.last + 2), fill=True, color=drawing.tint(PRIMARY, 0.75))
        titled(axes, title)
        date_axis(axes, whole)
        value_axis(axes, daily)
    pattern = "There are too few whole {every}s to set limits by, so {figure} shows the period day by day."
    return Blocks(
        blocks.text(sentence(pattern, figure=Ref("fig:periods"), every=review.window.every)),
        drawing.finish(axes, "periods", "The figures by day.", f"Bar charts by day of: {', '.join(series)}."),
    )


def _band(series: _Series, key: str) -> Floats:
    """The lower limits, the usual levels and the upper limits, as rows. Availability has those of the downtime."""
    if not (limits := series.limits.get(HEADLINES[key])):
        return np.full((3, len(series.periods)), np.nan)
    band = np.array([limits.lower, limits.usual, limits.upper])
    if key == "availability":
        needed = [(one.scheduled or 0) - (one.planned_downtime or 0) or np.nan for one in series.figures]
        return np.clip(1 - band[::-1] / needed, 0, 1)
    return band


def _chart(axes: Axes, review: Review, series: _Series, key: str) -> None:
    scale = {"availability": 100, "mttr": units.convert(1, "h", review.repair_unit)}.get(key, 1)
    values = scale * np.array([getattr(one, key) for one in series.figures], float)
    x, band = middles(series.periods), scale * _band(series, key)
    part = np.array([period.is_part for period in series.periods])
    edges = np.array([(period.first, period.last + 1) for period in series.periods]).ravel()
    lower, usual, upper = np.repeat(band, 2, axis=1)
    if np.isfinite(band).any():
        axes.fill_between(edges, lower, upper, color=PRIMARY, alpha=0.13, linewidth=0)
        axes.plot(edges, usual, "--", color=MUTED, linewidth=0.7)
    if series.earlier:
        drawing.rule(axes, "x", [review.window.whole.first], MUTED)
    size = 3.6 if len(x) < 40 else 1.8
    axes.plot(x, np.where(part, np.nan, values), "o-", color=PRIMARY, markersize=size, linewidth=1.1, clip_on=False)
    if part.any():
        axes.plot(x[part], values[part], "o", color=PRIMARY, markerfacecolor="white", markersize=4, clip_on=False)
    if out := [series.earlier + one.place for one in review.standouts if HEADLINES[key] in (*one.high, *one.low)]:
        axes.plot(x[out], values[out], "D", color=ACCENT, markersize=5.5, clip_on=False)
    # The wide limits of a thin period must not flatten the line.
    reach = band.ravel() if key == "availability" else np.minimum(band.ravel(), 2 * np.nan_to_num(values).max())
    value_axis(axes, np.append(values, reach), key != "availability", 100 if key == "availability" else np.inf)
