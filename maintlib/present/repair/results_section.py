"""The model and results of a report on repair times, as tables and sentences."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column
from maintlib.present.numbers import (
    DASH,
    NBSP,
    bounded,
    capital,
    exact,
    fixed,
    number,
    p_phrase,
    p_value,
    share,
    trimmed,
)  # fmt: skip
from maintlib.present.parameters import parameter_name, parameter_phrases, parameter_unit
from maintlib.present.repair.data_section import bound_columns
from maintlib.stats.conversions import Lognormal
from maintlib.stats.estimators import METHODS
from maintlib.stats.fitting import Fit
from maintlib.stats.goodness import LEVEL, PVE_PASS
from maintlib.stats.selection import Candidate


def model(analysis: RepairAnalysis) -> Blocks:
    fit, label = analysis.fit, analysis.fit.model.family.label
    why = {None: "the usual model of repair times", "best": "the simplest of the families that fit best"}
    reason = why.get(analysis.settings.dist, "the family that was asked for")
    parameters = " and ".join(parameter_phrases(fit.model, analysis.unit, 4))
    return Blocks(
        blocks.text(
            f"The {label}, {reason}, was fitted by {METHODS[fit.method]}. This gives {parameters}",
            f", with times in {analysis.unit}. " if "mu" in fit.parameters else ". ",
            Ref("fig:probability"),
            " shows the fit.",
        )
    )


def estimators(analysis: RepairAnalysis) -> Blocks:
    fits, unit, observed = analysis.estimators, analysis.unit, analysis.observed
    rows = []

    def row(title: str, values: list[float | None], seen: float | None = None, digits: int = 3) -> None:
        cells = [number(value, digits, "strong" if fit is analysis.fit else "") for fit, value in zip(fits, values)]
        rows.append([Cell(title), *cells, Cell("") if seen is None else number(seen)])

    for name in analysis.fit.parameters:
        own = parameter_unit(name, unit)
        if name not in ("mean", "sd"):
            title = parameter_name(name) if len(parameter_name(name)) == 1 else capital(name)
            row(title + (f" ({own})" if own else ""), [fit.parameters[name] for fit in fits], digits=4)
    is_lognormal = analysis.fit.distribution == "lognormal"
    if is_lognormal:
        row("SigF, a ratio", [Lognormal(**fit.parameters).sigf for fit in fits])
    row(f"Mean ({unit})", [fit.mean for fit in fits], observed.mean)
    row(f"Median{', or MuAL' if is_lognormal else ''} ({unit})", [fit.median for fit in fits], observed.median)
    row(f"Mode ({unit})", [fit.mode for fit in fits])
    row(f"Standard deviation ({unit})", [fit.sd for fit in fits], observed.sd)
    titles = {
        "moments": "Handbook moments",
        "mle": "Maximum likelihood",
        "rrx": "Regression on time",
        "rry": "Regression on probability",
    }
    columns = [label_column("Quantity"), *(Column(titles[fit.method]) for fit in fits), Column("Observed")]
    note = "The estimator in bold is the one used. Observed values cover the finished repairs."
    caption = f"The {analysis.fit.model.family.label} model by each estimator, beside the data"
    return Blocks(blocks.table("estimators", caption, columns, rows, note))


def fit_tests(analysis: RepairAnalysis) -> Blocks:
    fit, tests = analysis.fit, analysis.fit.goodness
    if tests is None:
        return Blocks(blocks.text("There are too few finished repairs to test the fit."))

    def outcome(passed: bool) -> Cell:
        return Cell("Passes", tone="good") if passed else Cell("Fails", tone="bad")

    needed = f"p ≥ {LEVEL}"
    rows = [
        [Cell(name), number(statistic), Cell(p_phrase(p), p), Cell(needed), outcome(p >= LEVEL)]
        for name, statistic, p in (
            ("Anderson-Darling", tests.anderson_darling, tests.anderson_darling_p),
            ("Kolmogorov-Smirnov", tests.kolmogorov_smirnov, tests.kolmogorov_smirnov_p),
        )
    ]
    places = 3 if tests.critical_r_squared < 0.99 else 4 if tests.critical_r_squared < 0.999 else 6
    straight = f"pve ≥ {PVE_PASS:.0f}%, or r² ≥ {tests.critical_r_squared:.{places}f}"
    rows.append(
        [
            Cell("Straightness, r²"),
            fixed(tests.r_squared, places),
            Cell(f"pve = {tests.pve:.1f}%", tests.pve),
            Cell(straight),
            outcome(tests.pve >= PVE_PASS),
        ]
    )
    note = ""
    if tests.spread:
        vague = ["open or ranged times"] * (not fit.sample.complete)
        vague += [f"times rounded to {trimmed(tests.rounding_step, 3)} {analysis.unit}"] if tests.rounding_step else []
        note = (
            f"For the tests, {' and '.join(vague)} were spread over what they could stand for, "
            "so r² may differ from that of the plot."
        )
    columns = [
        label_column("Test"),
        Column("Statistic"),
        Column("Result"),
        label_column("To pass"),
        label_column("Outcome"),
    ]
    decision = (
        "It rejects the model" if fit.rejected else "It does not reject the model; that does not prove the model right"
    )
    return Blocks(
        blocks.text(
            "Of the tests in ",
            Ref("tbl:fit-tests"),
            f", Anderson-Darling decides, because it weighs the tails most. {decision}.",
        ),
        blocks.table("fit-tests", f"Tests of the {fit.model.family.label} model", columns, rows, note),
    )


def candidates(analysis: RepairAnalysis) -> Blocks:
    found = analysis.candidates
    best = found[0].score

    def row(candidate: Candidate) -> list[Cell]:
        fit, score = candidate.fit, candidate.score
        name = Cell(
            capital(candidate.family.label), tone="strong" if candidate.family is analysis.fit.model.family else ""
        )
        if fit is None:
            return [name, *[Cell(DASH)] * 6, Cell("No fit", tone="muted")]
        tests = fit.goodness
        cells = (
            [Cell(p_value(p), p) for p in (tests.anderson_darling_p, tests.kolmogorov_smirnov_p)]
            if tests
            else [Cell(DASH)] * 2
        )
        behind = None if score is None or best is None else score - best
        return [
            name,
            number(fit.mean),
            number(float(fit.model.quantile(0.95))),
            fixed(behind, 1),
            *cells,
            fixed(fit.pve, 1),
            _standing(fit),
        ]

    unit = analysis.unit
    columns = [label_column("Family"), Column(f"Mean ({unit})"), Column(f"95% time ({unit})"), Column("AICc over best")]
    columns += [Column("A-D p"), Column("K-S p"), Column("pve (%)"), label_column("Outcome")]
    notes = ["A-D is Anderson-Darling and K-S Kolmogorov-Smirnov. A difference in AICc under 2 means little."]
    notes += [f"For the {one.family.label}, {one.fit.degenerate}." for one in found if one.fit and one.fit.degenerate]
    notes += [one.failure.split(". ")[0].rstrip(".") + "." for one in found if one.failure]
    passing = [one for one in found if one.fit and one.fit.goodness and not one.fit.rejected and not one.fit.degenerate]
    remark = "" if best is None else f" The {found[0].family.label} has the lowest AICc."
    if best is not None and not passing and analysis.fit.goodness:
        remark += " None passes the fit test."
    return Blocks(
        blocks.text(Ref("tbl:candidates"), f" compares every family, each fitted by maximum likelihood.{remark}"),
        blocks.table("candidates", "The families compared, best first", columns, map(row, found), " ".join(notes)),
    )


def _standing(fit: Fit) -> Cell:
    if fit.degenerate or not fit.goodness:
        return Cell("Degenerate" if fit.degenerate else "Not tested", tone="muted")
    return Cell("Rejected", tone="bad") if fit.rejected else Cell("Passes", tone="good")


def _model_title(analysis: RepairAnalysis) -> str:
    return capital(analysis.fit.model.family.label) + (", rejected" if analysis.fit.rejected else " model")


def percentiles(analysis: RepairAnalysis) -> Blocks:
    unit, confidence, level = analysis.unit, analysis.confidence, 100 * analysis.confidence
    modelled, observed = analysis.fit.mttr(confidence), analysis.empirical.mttr(confidence)
    pairs = [("Mean (MTTR)", modelled, observed)] + [
        (
            "50% (median)" if p == 50 else f"{trimmed(p)}%",
            analysis.model_percentiles[p],
            analysis.observed_percentiles[p],
        )
        for p in analysis.percents
    ]
    # What the summary rests on comes first.
    step = 1 if analysis.on_model else -1
    rows = [[Cell(name), *(cell for one in both[::step] for cell in bounded(one))] for name, *both in pairs]
    groups = [f"{_model_title(analysis)} ({unit})", f"Distribution-free ({unit})"][::step]
    columns = [label_column("Percentile"), *bound_columns(groups[0]), *bound_columns(groups[1])]
    note = (
        f"Model bounds: {analysis.fit.bounds.name}; for the mean, {modelled.method}. Distribution-free bounds: "
        f"{analysis.empirical.method}; for the mean, {observed.method}."
    )
    if analysis.data.sample.lower.size:
        note += " Without a model, a range counts at its middle for an estimate and at its ends for the bounds."
    if any(cell.text == "unavailable" for row in rows for cell in row):
        note += " “Unavailable” marks what the sample cannot support."
    pair = f", so together they make a two-sided {trimmed(2 * level - 100)}% interval" if level > 50 else ""
    return Blocks(
        blocks.text(
            Ref("tbl:percentiles"),
            " gives the time within which each share of repairs is finished. "
            f"Each bound is one-sided at {trimmed(level)}% "
            f"confidence{pair}. The summary rests on the "
            f"{'model' if analysis.on_model else 'distribution-free'} columns.",
        ),
        blocks.table("percentiles", "Mean and percentiles of repair time", columns, rows, note),
    )


def at_times(analysis: RepairAnalysis) -> Blocks:
    unit, title = analysis.unit, _model_title(analysis)
    rows = [
        [exact(one.time, 4), *bounded(one.modelled, True), number(one.density), number(one.repair_rate)]
        + ([share(one.observed.value)] if analysis.on_model else bounded(one.observed, True))
        for one in analysis.at_times
    ]
    columns = [Column(f"Time ({unit})")]
    columns += [
        Column(name, group=title)
        for name in (
            "M(t) (%)",
            "Lower (%)",
            "Upper (%)",
            f"Density (per{NBSP}{unit})",
            f"Repair rate (per{NBSP}{unit})",
        )
    ]
    columns += [
        Column(name, group="Observed")
        for name in ("M(t) (%)", "Lower (%)", "Upper (%)")[: 1 if analysis.on_model else 3]
    ]
    return Blocks(
        blocks.text(
            "M(t) is the probability that a repair is finished within the time t. ", Ref("fig:maintainability"),
            " draws it, and ", Ref("tbl:at-times"), " reads it at chosen times, with the density (", Ref("fig:density"),
            ") and the repair rate (", Ref("fig:repair-rate"), ").",
        ),
        blocks.table("at-times", "M(t), density and repair rate at chosen times", columns, rows),
    )  # fmt: skip
