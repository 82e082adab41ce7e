"""Trends: are stoppages coming faster, and are repairs getting slower?"""

import numpy as np
from matplotlib.axes import Axes

from maintlib import units
from maintlib.analysis.review import Review
from maintlib.present import blocks, drawing
from maintlib.present.blocks import Block, Blocks, Ref, Sentence, Strong, sentence
from maintlib.present.drawing import ACCENT, MUTED, PRIMARY
from maintlib.present.numbers import figures, fixed, p_phrase
from maintlib.present.review.findings import rate_verdict, repair_verdict
from maintlib.present.review.time_axes import date_axis, middles, panel_grid, titled, value_axis
from maintlib.present.review.wording import median_time
from maintlib.stats.recurrence import mean_cumulative

FEWEST_DRAWN = 3
_LAPLACE_LIMIT = 1.96
_STEPS = 500


def trends(review: Review) -> Blocks:
    if review.totals.stoppages < FEWEST_DRAWN:
        return Blocks()
    has_repairs = sum(one.mttr is not None for one in review.figures) > 1
    return Blocks(
        blocks.paragraph(*_rate(review)),
        blocks.paragraph(*_repairs(review)) if review.jobs.has_durations else None,
        _figure(review, has_repairs),
    )


def _rate(review: Review) -> list[Sentence]:
    found, drift = review.trends, review.trends.stoppages
    sentences: list[Sentence] = [[Strong(rate_verdict(review))]]
    if drift.p is not None and drift.early is not None and drift.late is not None:
        days, span = (1, "day") if max(drift.early, drift.late) >= 2 else (7, "week")
        sentences.append(
            f"With every asset able to run, there were {figures(days * drift.early)} a {span} in the first third of "
            f"the days tested and {figures(days * drift.late)} in the last (test on whole {drift.block}s, "
            f"{p_phrase(drift.p)})."
            if review.book.at_risk.min() < 1
            else f"There were {figures(days * drift.early)} a {span} in the first third of the period and "
            f"{figures(days * drift.late)} in the last (test on whole {drift.block}s, {p_phrase(drift.p)})."
        )
    sentences.append(
        sentence(
            "In {figure}, a steady rate makes a straight line, and a rising one bends it upwards.",
            figure=Ref("fig:trends"),
        )
    )
    if found.laplace is not None and found.power_law:
        sentences.append(
            f"Laplace’s statistic is {fixed(found.laplace, 2).text}, and the power law has β = "
            f"{figures(found.power_law.beta)}; a steady rate gives about 0 and 1."
        )
        if abs(found.laplace) > _LAPLACE_LIMIT and drift.direction == "none":
            sentences.append(
                "Taken alone these would suggest a trend, but they hold only for stoppages that come independently, "
                "from assets that are always running, in a log with no holes."
            )
    return sentences


def _repairs(review: Review) -> list[Sentence]:
    drift = review.trends.repair_time
    if drift.p is None:
        return [[Strong(repair_verdict(review))]]
    return [
        [Strong(repair_verdict(review))],
        f"The median was {median_time(review, drift.early)} in the first third and {median_time(review, drift.late)} "
        f"in the last (test on whole {drift.block}s, {p_phrase(drift.p)}).",
    ]


def _figure(review: Review, has_repairs: bool) -> Block:
    panels = panel_grid(1 + has_repairs, 2.35)
    _cumulative(panels[0], review)
    is_fleet = (review.fleet or 1) > 1
    caption = (
        "The mean cumulative function: stoppages so far of the average asset." if is_fleet else "Stoppages so far."
    )
    if has_repairs:
        _medians(panels[1], review)
        caption += f" Beside it, the median repair of each {review.window.every}, with a bar over the middle half."
        caption += f" A hollow point is a part {review.window.every}." * any(one.is_part for one in review.periods)
    alt = f"Cumulative stoppages against date. {rate_verdict(review)}"
    return drawing.finish(panels[0], "trends", caption, alt)


def _cumulative(axes: Axes, review: Review) -> None:
    window, found, fleet = review.window, review.trends, review.fleet or 1
    span = (window.end - window.start) / 3600
    at = np.sort(found.times) if len(found.times) < _STEPS else np.linspace(0, span, _STEPS)
    at = np.concatenate([[0], at, [span]])
    counts, first = mean_cumulative(found.times, at, fleet), window.whole.first
    axes.plot(first + at / 24, counts, drawstyle="steps-post", color=PRIMARY, linewidth=1.3, label="Observed")
    axes.plot([first, first + span / 24], [0, counts[-1]], ":", color=MUTED, linewidth=1, label="Steady rate")
    if found.power_law:
        smooth = np.linspace(0, span, 80)
        axes.plot(
            first + smooth / 24, found.power_law.expected(smooth), "--", color=ACCENT, linewidth=1, label="Power law"
        )
    axes.legend(loc="lower right" if (found.laplace or 0) < 0 else "upper left", frameon=False)
    titled(axes, "Stoppages so far, per asset" if fleet > 1 else "Stoppages so far")
    date_axis(axes, window.whole)
    value_axis(axes, counts)


def _medians(axes: Axes, review: Review) -> None:
    done = review.stoppages[~review.stoppages.is_open]
    order = np.argsort(done.day, kind="stable")
    cuts = done.day[order].searchsorted([period.first for period in review.periods[1:]])
    lengths = np.split(done.hours[order] * units.convert(1, "h", review.repair_unit), cuts)
    low, median, high = np.array(
        [np.quantile(one, [0.25, 0.5, 0.75]) if len(one) else [np.nan] * 3 for one in lengths]
    ).T
    x = middles(review.periods)
    axes.vlines(x, low, high, color=drawing.tint(PRIMARY, 0.3), linewidth=float(np.clip(100 / len(x), 0.8, 7)))
    part, size = np.array([period.is_part for period in review.periods]), 3.6 if len(x) < 40 else 1.8
    axes.plot(x, np.where(part, np.nan, median), "o-", color=PRIMARY, markersize=size, linewidth=1, clip_on=False)
    if part.any():
        axes.plot(x[part], median[part], "o", color=PRIMARY, markerfacecolor="white", markersize=4, clip_on=False)
    titled(axes, f"Repair time ({review.repair_unit})")
    date_axis(axes, review.window.whole)
    value_axis(axes, high)
