"""The figures of a prediction. Each comes with the sentence that refers to it."""

import numpy as np
from matplotlib.axes import Axes

from maintlib.analysis.prediction import Prediction
from maintlib.prediction.measures import isolation_curve
from maintlib.present import blocks, drawing
from maintlib.present.blocks import Block, Blocks, Ref
from maintlib.present.drawing import ACCENT, PRIMARY
from maintlib.present.numbers import capital
from maintlib.present.parameters import requirement_name
from maintlib.present.prediction.breakdown_tables import LEADERS
from maintlib.present.prediction.results_section import curves
from maintlib.present.prediction.wording import time, unit_of
from maintlib.stats.estimate import Estimate, Floats
from maintlib.units import convert


def _introduced(pattern: str, drawn: Axes, label: str, caption: str) -> Blocks:
    sentence = blocks.sentence(pattern, figure=Ref(f"fig:{label}"))
    return Blocks(blocks.paragraph(sentence), drawing.finish(drawn, label, caption))


def _item_bars(prediction: Prediction, most: int, cumulative: bool) -> Axes:
    top = prediction.items[: most if len(prediction.items) > most + 1 else most + 1]
    names, shares = [part.name for part in top], [part.share for part in top]
    if rest := len(prediction.items) - len(top):
        names, shares = [*names, f"{rest:,} other items"], [*shares, 1 - sum(shares)]
    return drawing.ranked_bars(names, shares, "Share of corrective downtime (%)", cumulative)


def summary_chart(prediction: Prediction) -> Blocks:
    if (
        len(prediction.checks) + 2 * len(prediction.warnings) + 4 * bool(prediction.field) > 6
        or len(prediction.items) < 2
    ):
        return Blocks()
    return Blocks(
        drawing.finish(_item_bars(prediction, 4, False), None, None, "The items with the most corrective downtime.")
    )


def pareto(prediction: Prediction) -> Blocks:
    bars, caption = _item_bars(prediction, LEADERS, True), "Corrective downtime by item, largest first."
    return _introduced("{figure} shows how far the downtime is concentrated in those items.", bars, "pareto", caption)


def time_breakdown(prediction: Prediction) -> Blocks:
    parts = prediction.elements
    if not parts:
        return Blocks()
    names = [f"{capital(part.name)}, {time(prediction, part.mttr)}" for part in parts]
    chart = drawing.ranked_bars(names, [part.share for part in parts], "Share of the MTTR (%)")
    return _introduced(
        "{figure} divides the MTTR among the task elements.",
        chart,
        "elements",
        "Where the time of an average repair goes.",
    )


def isolation_chart(prediction: Prediction) -> Blocks:
    if prediction.system.outputs is None:
        return Blocks()
    curve = isolation_curve(prediction.system)
    curve = np.append(curve, [100] * max(3 - curve.size, 0))
    sizes = np.arange(1, curve.size + 1)
    (axes,) = drawing.panels(2.1)
    few = curve.size <= 12
    axes.plot(sizes, curve, "o-" if few else "-", color=PRIMARY, markersize=4.5)
    for size, value in enumerate(curve, 1) if few else ():
        axes.text(size, value + 6, f"{value:.1f}%", ha="center", size=8)
    title = "Items in the ambiguity group, at most"
    if few:
        drawing.mark(axes, "x", title, (0.6, curve.size + 0.4), sizes, [str(size) for size in sizes])
    else:
        drawing.linear_axis(axes, "x", title, 0, curve.size + 1)
    drawing.linear_axis(axes, "y", "Failures isolated (%)", 0, 116, 6)
    caption = "Fault isolation: the share of failures narrowed to a given number of items or fewer."
    return _introduced("{figure} shows how closely the fault indications locate a failure.", axes, "isolation", caption)


def maintainability(prediction: Prediction) -> Block:
    """The text of `at_times` refers to it."""
    (axes,) = drawing.panels(2.7)
    scale, (leading, *others, listed) = convert(1.0, "h", unit_of(prediction)), curves(prediction)
    required = [(convert(*one.requirement.within, "h"), one) for one in prediction.checks if one.requirement.within]
    end = 1.08 * max([prediction.distribution.quantile(0.98), *prediction.times, *(t for t, _ in required)])
    times = end * np.linspace(0, 1, 120) ** 1.5
    axes.plot(scale * times, 100 * leading.distribution.cdf(times), color=PRIMARY, linewidth=1.8, label=leading.name)
    for curve, dashes in zip(others, drawing.DASHES[1:]):
        shares = 100 * curve.distribution.cdf(times)
        axes.plot(scale * times, shares, color=drawing.MUTED, linewidth=0.9, linestyle=dashes, label=curve.name)
    steps = np.unique(prediction.listed.time[prediction.listed.time < end])
    steps = np.union1d(times, steps[:: steps.size // 200 + 1])
    shares = 100 * listed.distribution.cdf(steps)
    axes.step(scale * steps, shares, where="post", color=ACCENT, linewidth=0.9, label=listed.name)
    for place, (within, check) in enumerate(required):
        label = f"Required: {requirement_name(check.requirement)}"
        axes.plot(scale * within, 100 * check.limit, "DsP^"[place % 4], color=ACCENT, label=label)
    drawing.linear_axis(axes, "x", f"Time ({unit_of(prediction)})", 0, scale * end, 9)
    drawing.linear_axis(axes, "y", "M(t), repairs finished (%)", 0, 102, 6)
    axes.legend(loc="lower right")
    return drawing.finish(axes, "maintainability", "Predicted maintainability M(t) under each model.")


def field_chart(prediction: Prediction) -> Blocks:
    if not prediction.field:
        return Blocks()
    items = prediction.field.items[:LEADERS]
    names = [drawing.literal(one.name, 28) for one in items]
    left, right = drawing.panels(1.0 + 0.24 * len(items), 2, top=0.35)
    margin, box = (0.2 + 0.062 * max(map(len, names))) / drawing.WIDTH, left.get_position()
    width = (0.94 - margin) / 2
    left.set_position((margin, box.y0, width, box.height))
    right.set_position((margin + width + 0.04, box.y0, width, box.height))
    unit = unit_of(prediction)
    times = np.log(convert(1.0, "h", unit) * _figures([(one.predicted_time, one.time) for one in items]))
    _against(left, times, names)
    drawing.log_axis(left, f"Mean repair time ({unit})", np.nanmin(times) - 0.2, np.nanmax(times) + 0.2, 7)
    shares = 100 * _figures([(one.predicted_share, one.share) for one in items])
    _against(right, shares, [""] * len(items))
    drawing.linear_axis(right, "x", "Share of failures (%)", 0, 1.08 * np.nanmax(shares), 5)
    left.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, borderaxespad=0.1)
    pattern = "{figure} sets the two comparisons side by side. Its times are on a logarithmic scale."
    return _introduced(pattern, left, "field", "Predicted and observed times and shares of failures, by item.")


def _figures(pairs: list[tuple[float, Estimate]]) -> Floats:
    """Rows of predicted values, observed ones, lower bounds and upper bounds; NaN where there is none."""
    return np.array([(predicted, seen.value, seen.lower or None, seen.upper) for predicted, seen in pairs], float).T


def _against(axes: Axes, figures: Floats, names: list[str]) -> None:
    (predicted, value, lower, upper), places = figures, np.arange(len(names))
    axes.hlines(places, np.fmin(lower, value), np.fmax(upper, value), color=PRIMARY)
    axes.plot(predicted, places, "D", color=ACCENT, markerfacecolor="white", markersize=5.5, label="Predicted")
    axes.plot(value, places, "o", color=PRIMARY, markersize=4, label="Observed, with its bounds", clip_on=False)
    drawing.mark(axes, "y", "", (len(names) - 0.4, -0.6), places, names)
    axes.tick_params(axis="y", length=0)
