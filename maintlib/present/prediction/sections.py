"""Everything that the prediction notebook shows, under one name. The figures are drawn here."""

import numpy as np

from maintlib.analysis.prediction import Prediction
from maintlib.prediction.measures import isolation_curve
from maintlib.present import drawing, front
from maintlib.present.blocks import Block, Blocks, markdown
from maintlib.present.drawing import ACCENT, PRIMARY
from maintlib.present.numbers import capital, counted
from maintlib.present.parameters import requirement_name
from maintlib.present.prediction.tables import (
    LEADERS,
    allocation,
    assemblies,
    assumptions,
    at_times,
    elements,
    leaders,
    levels,
    measures,
    mmax,
    summary,
    time,
    unit_of,
)  # fmt: skip
from maintlib.present.prediction.worksheets import corrective, isolation, labour, preventive, task_times, values_csv
from maintlib.units import convert

__all__ = [
    "allocation", "assemblies", "assumptions", "at_times", "bottom_line", "corrective", "cover", "elements",
    "isolation", "isolation_chart", "labour", "leaders", "levels", "maintainability", "markdown", "measures",
    "mmax", "pareto", "preventive", "provenance", "summary", "summary_chart", "task_times", "time_breakdown",
]  # fmt: skip


def cover(prediction: Prediction) -> Block:
    items = counted(len(prediction.system.items.names), "replaceable item")
    return front.cover(prediction.settings, "Maintainability prediction", f"Predicted from a parts list of {items}")


def _item_bars(prediction: Prediction, most: int, cumulative: bool) -> object:
    top = prediction.items[: most if len(prediction.items) > most + 1 else most + 1]
    names, shares = [part.name for part in top], [part.share for part in top]
    if rest := len(prediction.items) - len(top):
        names, shares = [*names, f"{rest:,} other items"], [*shares, 1 - sum(shares)]
    return drawing.ranked_bars(names, shares, "Share of corrective downtime (%)", cumulative)


def summary_chart(prediction: Prediction) -> Blocks:
    if len(prediction.checks) + len(prediction.warnings) > 6 or len(prediction.items) < 2:
        return Blocks()
    return Blocks(
        drawing.finish(_item_bars(prediction, 4, False), None, None, "The items with the most corrective downtime.")
    )


def pareto(prediction: Prediction) -> Block:
    return drawing.finish(
        _item_bars(prediction, LEADERS, True), "pareto", "Corrective downtime by item, largest first."
    )


def time_breakdown(prediction: Prediction) -> Blocks:
    parts = prediction.elements
    if not parts:
        return Blocks()
    names = [f"{capital(part.name)}, {time(prediction, part.mttr)}" for part in parts]
    chart = drawing.ranked_bars(names, [part.share for part in parts], "Share of the MTTR (%)")
    return Blocks(drawing.finish(chart, "elements", "Where the time of an average repair goes."))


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
    return Blocks(
        drawing.finish(
            axes, "isolation", "Fault isolation: the share of failures narrowed to a given number of items or fewer."
        )
    )


def maintainability(prediction: Prediction) -> Block:
    (axes,) = drawing.panels(2.7)
    scale, chosen = convert(1.0, "h", unit_of(prediction)), prediction.model
    limits = [
        (convert(*check.requirement.within, "h"), check) for check in prediction.checks if check.requirement.within
    ]
    end = 1.08 * max([float(chosen.quantile(0.985)), *prediction.times, *(t for t, _ in limits)])
    times = end * np.linspace(0, 1, 200) ** 1.5
    for place, model in enumerate(sorted(prediction.models.values(), key=lambda model: model is not chosen)):
        name = capital(model.family.label) + (", as used" if model is chosen else "")
        colour, width = (PRIMARY, 1.8) if model is chosen else (drawing.MUTED, 0.9)
        axes.plot(
            scale * times,
            100 * model.cdf(times),
            color=colour,
            linewidth=width,
            linestyle=drawing.DASHES[place],
            label=name,
        )
    for place, (within, check) in enumerate(limits):
        axes.plot(
            scale * within,
            100 * check.limit,
            "DsP^"[place % 4],
            color=ACCENT,
            label=f"Required: {requirement_name(check.requirement)}",
        )
    drawing.linear_axis(axes, "x", f"Time ({unit_of(prediction)})", 0, scale * end, 9)
    drawing.linear_axis(axes, "y", "M(t), repairs finished (%)", 0, 102, 6)
    axes.legend(loc="lower right")
    return drawing.finish(axes, "maintainability", "Predicted maintainability M(t) under each model.")


def bottom_line(prediction: Prediction) -> Blocks:
    basis = f"The availability is the {prediction.availability_key.split('_')[0]} one."
    if prediction.system.preventive:
        basis += " Downtime and labour include preventive tasks."
    return front.bottom_line(prediction.bottom_line, prediction.settings, basis)


def provenance(prediction: Prediction) -> Blocks:
    return front.provenance(prediction.parts.origins, prediction.results(), values_csv(prediction.system))
