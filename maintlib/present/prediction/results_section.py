"""The measures of a prediction, its percentiles and its M(t)."""

import math
from dataclasses import dataclass

from maintlib.analysis.prediction import Prediction
from maintlib.prediction.distribution import Distribution
from maintlib.prediction.measures import MEASURES
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column
from maintlib.present.numbers import capital, exact, number, share, trimmed
from maintlib.present.parameters import parameter_phrases
from maintlib.present.prediction.wording import in_unit, measure_cell, time, time_cell, unit_of

_METHODS = {
    "mmax_weighted": "Lognormal, weighted",
    "mmax_unweighted": "Lognormal, unweighted",
    "mmax_empirical": "From the list",
    "mmax_mixture": "With scatter",
}


def measures(prediction: Prediction) -> Blocks:
    rows = []
    for key, value in prediction.measures.items():
        in_hours = key in ("mtbf", "mtbm")
        cell, unit = (number(value), "h") if in_hours else measure_cell(prediction, value, MEASURES[key].unit)
        rows.append([Cell(prediction.label(key)), cell, Cell(unit)])
    needs: dict[str, list[str]] = {}
    for key, need in prediction.omitted.items():
        label = prediction.label(key).removesuffix(", corrective work only")
        needs.setdefault(need, []).append(label if label.startswith("Mmax") else label.lower())
    absent = [[capital("; ".join(labels)), capital(need)] for need, labels in needs.items()]
    return Blocks(
        blocks.paragraph(
            blocks.sentence("{table} gives every measure that the inputs support.", table=Ref("tbl:measures")),
            "Elapsed times and man-hours are separate measures." if prediction.system.crew is not None else "",
            blocks.sentence("{table} says what the others would need.", table=Ref("tbl:omitted")) if absent else "",
        ),
        blocks.table(
            "measures", "Predicted measures", [label_column("Measure"), Column("Value"), label_column("Unit")], rows
        ),
        blocks.table("omitted", "Measures not given", [label_column("Measure"), label_column("What it needs")], absent)
        if absent
        else None,
    )


def mmax(prediction: Prediction) -> Blocks:
    items, used = prediction.item_times, prediction.percentiles
    columns = {
        title: [found[key] for found in prediction.mmax.values()]
        for key, title in _METHODS.items()
        if key in prediction.measures
    }
    same = (title for title, times in columns.items() if all(map(math.isclose, times, used.values())))
    leading = "With scatter" if prediction.mixture else next(same, "As used")
    columns.setdefault(leading, list(used.values()))
    rows = [
        [
            Cell(f"{trimmed(percent)}% time ({unit_of(prediction)})"),
            *(time_cell(prediction, times[i], tone="strong" * (title == leading)) for title, times in columns.items()),
        ]
        for i, percent in enumerate(used)
    ]
    if items.varied:
        means, sds = zip(items.log_moments(True), items.log_moments(False))
        moments = {"Mean of ln R, with R in h": means, "σ of ln R": sds, "SigF, a ratio": [math.exp(sd) for sd in sds]}
        rows += [[Cell(name), *map(number, pair), *[Cell("")] * (len(columns) - 2)] for name, pair in moments.items()]
    note = "R is an item’s mean repair time. " * items.varied + "The summary and any verdicts use the column in bold."
    return Blocks(
        blocks.paragraph(
            blocks.sentence(
                "Mmax is the time within which a given share of repairs is finished; see {table}.",
                table=Ref("tbl:mmax"),
            ),
            *_about_mmax(prediction),
        ),
        blocks.table("mmax", "Mmax by each method", [label_column("Quantity"), *map(Column, columns)], rows, note),
    )


def _about_mmax(prediction: Prediction) -> list[str]:
    items = prediction.item_times
    weighting = items.varied * (
        "The weighted lognormal counts each item as often as it fails. The unweighted one counts each item once, so "
        f"a rare, long repair can push it past the longest item, which takes {time(prediction, items.time.max())}."
    )
    if prediction.mixture:
        return [weighting, "Only the last column includes the scatter within each task, so it is the one used."]
    if prediction.model_was_named:
        used = f"The value used is that of the {prediction.model.family.label} model, but never less than the list’s."
        return [weighting, used]
    return [
        weighting,
        "The value used is the weighted one, but never less than the list’s nor more than its longest time."
        * items.varied,
        "No method includes the scatter within one task, so real repairs will spread more widely.",
    ]


@dataclass(frozen=True)
class Curve:
    name: str
    distribution: Distribution


def curves(prediction: Prediction) -> list[Curve]:
    """Each M(t) that the report shows: the leading one first, and the list itself last."""
    models = sorted(prediction.models.values(), key=lambda model: model is not prediction.model)
    named = [Curve(capital(model.family.label), model) for model in models]
    if prediction.mixture:
        named = [Curve("With scatter", prediction.mixture), named[0]]
    return [*named, Curve("From the list", prediction.listed)]


def at_times(prediction: Prediction) -> Blocks:
    shown = curves(prediction)
    rows = [
        [exact(in_unit(prediction, t) or 0, 4), *(share(float(curve.distribution.cdf(t))) for curve in shown)]
        for t in prediction.times
    ]
    columns = [Column(f"Time ({unit_of(prediction)})"), *(Column(curve.name, group="M(t) (%)") for curve in shown)]
    return Blocks(
        blocks.paragraph(
            "M(t) is the probability that a repair is finished within the time t.",
            *_about_m(prediction),
            blocks.sentence(
                "{table} and {figure} show how much that choice matters.",
                table=Ref("tbl:at-times"),
                figure=Ref("fig:maintainability"),
            ),
        ),
        blocks.table("at-times", "M(t) under each model", columns, rows, _about_models(prediction)),
    )


def _about_m(prediction: Prediction) -> list[str]:
    if prediction.mixture:
        return ["This report takes it from all the tasks with their scatter, each counted as often as it occurs."]
    model = prediction.model
    parameters = ", ".join([*parameter_phrases(model, "h"), *["with t in h"] * ("mu" in model.parameters)])
    return [
        f"This report models it as {model.family.label} ({parameters}).",
        "A verdict takes the lesser of that and the share of repairs whose listed time is within t."
        if prediction.model_was_named
        else "A verdict takes the lesser of that and the share of repairs whose listed time is within t, "
        "and 100% from the longest listed time on.",
    ]


def _about_models(prediction: Prediction) -> str:
    sigma = prediction.settings.sigma
    if prediction.mixture:
        return f"The {prediction.model.family.label} model and the list are shown only for comparison."
    if sigma:
        return (
            "Every model has the MTTR as its mean. "
            f"All but the exponential have the spread of a lognormal with the given σ of {trimmed(sigma)}."
        )
    if len(prediction.models) == 1:
        return "The exponential has the MTTR as its mean."
    return (
        "The exponential has the MTTR as its mean. The lognormal is that of the weighted Mmax. The normal and "
        "Weibull have the MTTR and the weighted standard deviation of the item times."
    )
