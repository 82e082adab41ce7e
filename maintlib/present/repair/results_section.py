"""The results of a report on repair times: the percentiles, M(t) and the probability plot."""

import numpy as np

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import blocks
from maintlib.present.blocks import Block, Blocks, Cell, Column, Ref, label_column, sentence
from maintlib.present.numbers import NBSP, bounded, capital, exact, number, share, trimmed
from maintlib.present.repair.data_section import bound_columns
from maintlib.stats.estimate import Estimate, Floats, finite
from maintlib.stats.fitting import Fit


def model_title(analysis: RepairAnalysis) -> str:
    label = capital(analysis.fit.model.family.label)
    if analysis.fit.rejected:
        return f"{label}, rejected"
    return f"{label} model" if analysis.on_model else f"{label}, set aside"


def percentiles(analysis: RepairAnalysis) -> Blocks:
    confidence, level = analysis.confidence, trimmed(100 * analysis.confidence)
    names = ["Mean (MTTR)", *("50% (median)" if p == 50 else f"{trimmed(p)}%" for p in analysis.percents)]
    headline = [analysis.mttr, *analysis.percentiles.values()]
    modelled = [analysis.fit.mttr(confidence), *analysis.model_percentiles.values()]
    observed = [analysis.empirical.mttr(confidence), *analysis.observed_percentiles.values()]
    columns, beside = _beside_the_headline(analysis, modelled, observed)
    rows = [[Cell(name), *bounded(one), *cells] for name, one, cells in zip(names, headline, beside)]

    notes = [f"Distribution-free bounds: {analysis.empirical.method}; for the mean, {observed[0].method}."]
    if analysis.on_model:
        name, for_mean = analysis.fit.bounds.name, modelled[0].method
        notes.insert(
            0, f"Model bounds: {name}." if name == for_mean else f"Model bounds: {name}; for the mean, {for_mean}."
        )
    if any(one.data_alone not in (None, one.verdict) for one in analysis.verdicts):
        notes.append("A verdict on the data alone uses wider bounds, which allow for a longer repair than any seen.")
    if analysis.data.sample.lower.size:
        notes.append("Without a model, a range counts at its middle for an estimate and at its ends for the bounds.")
    if any(cell.text == "unavailable" for row in rows for cell in row):
        notes.append("“Unavailable” marks what the sample cannot support.")
    sided = f"Each bound is one-sided at {level}% confidence."
    if confidence > 0.5:
        both = trimmed(200 * confidence - 100)
        sided = f"Each bound is one-sided at {level}% confidence, so together they make a two-sided {both}% interval."
    rests = "The summary rests on the first three columns."
    if analysis.model_was_named:
        rests = "The summary rests on the model columns."
    elif analysis.on_model:
        rests = (
            "The summary rests on the first three columns: the model’s estimates, with bounds from the data. "
            "The model’s own bounds hold only if its family is right."
        )
    return Blocks(
        blocks.paragraph(
            sentence(
                "{table} gives the time within which each share of repairs is finished.", table=Ref("tbl:percentiles")
            ),
            sided,
            rests,
        ),
        blocks.table(
            "percentiles",
            "Mean and percentiles of repair time",
            [label_column("Percentile"), *columns],
            rows,
            " ".join(notes),
        ),
    )


def _beside_the_headline(
    analysis: RepairAnalysis, modelled: list[Estimate], observed: list[Estimate]
) -> tuple[list[Column], list[list[Cell]]]:
    """The columns, from the headline's own three on, and the cells that follow those three."""
    unit, title = analysis.unit, f"{model_title(analysis)} ({analysis.unit})"
    if analysis.model_was_named:
        columns = [*bound_columns(title), *bound_columns(f"Distribution-free ({unit})")]
        return columns, [bounded(one) for one in observed]
    if not analysis.on_model:
        return [*bound_columns(f"From the data ({unit})"), Column(title)], [bounded(one)[:1] for one in modelled]
    own = bound_columns(f"Model’s bounds ({unit})")[1:]
    columns = [*bound_columns(f"As reported ({unit})"), Column(f"Observed ({unit})"), *own]
    return columns, [bounded(seen)[:1] + bounded(fitted)[1:] for seen, fitted in zip(observed, modelled)]


def describing(analysis: RepairAnalysis) -> Fit | None:
    """The model whose density and repair rate can be believed."""
    return analysis.fit if analysis.on_model else analysis.mixture


def at_times(analysis: RepairAnalysis) -> Blocks:
    unit, fit = analysis.unit, describing(analysis)
    shares = ("M(t) (%)", "Lower (%)", "Upper (%)")
    rates = (f"Density (per{NBSP}{unit})", f"Repair rate (per{NBSP}{unit})")
    if analysis.on_model:
        title = model_title(analysis)
        first = title if analysis.model_was_named else "As reported"
        groups = {first: shares} | {title: shares * (first == title) + rates, "Observed": shares[:1]}
    else:
        groups = {"From the data": shares, "Lognormal mixture": (*rates, shares[0]) if fit else ()}
    columns = [
        Column(f"Time ({unit})"),
        *(Column(name, group=group) for group, names in groups.items() for name in names),
    ]

    def modelled(time: float, observed: Estimate) -> list[Cell]:
        if fit is None:
            return []
        compared = observed.value if analysis.on_model else float(fit.model.cdf(time))
        return [number(finite(fit.density(time))), number(finite(fit.repair_rate(time))), share(compared)]

    rows = [
        [exact(one.time, 4), *bounded(one.headline, True), *modelled(one.time, one.observed)]
        for one in analysis.at_times
    ]
    pattern = (
        "{curve} draws it, and {table} reads it at chosen times, "
        "with the density ({density}) and the repair rate ({rate})."
    )
    caption = "M(t), density and repair rate at chosen times"
    if fit is None:
        pattern = (
            "{curve} draws it, and {table} reads it at chosen times. "
            "{density} shows the density and {rate} the repair rate."
        )
        caption = "M(t) at chosen times"
    ahead = "A booked time can stand for a longer one, so at whole steps the observed M(t) runs ahead of the model."
    figures = {"curve": Ref("fig:maintainability"), "density": Ref("fig:density"), "rate": Ref("fig:repair-rate")}
    return Blocks(
        blocks.paragraph(
            "M(t) is the probability that a repair is finished within the time t.",
            sentence(pattern, table=Ref("tbl:at-times"), **figures),
        ),
        blocks.table("at-times", caption, columns, rows, ahead if fit and fit.rounding else ""),
    )


def plain_probability_plot(analysis: RepairAnalysis, mixture: Fit | None = None) -> Block:
    """Its band is that of the headline figures."""
    from maintlib.present import paper

    def band(p: Floats) -> tuple[Floats, Floats]:
        found = [analysis.basis.percentile(100 * one, analysis.confidence) for one in p]
        lower, upper = np.array([(one.lower, one.upper) for one in found], float).T
        return lower, upper

    return paper.probability_plot(
        analysis.fit,
        analysis.unit,
        analysis.confidence,
        analysis.verdicts,
        band=None if analysis.model_was_named else band,
        mixture=mixture,
    )
