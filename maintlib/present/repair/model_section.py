"""The model of a report on repair times: its parameters, its tests and its rivals."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, Sentence, label_column, sentence
from maintlib.present.numbers import DASH, capital, fixed, number, p_phrase, p_value, trimmed
from maintlib.present.parameters import parameter_name, parameter_phrases, parameter_unit
from maintlib.present.repair.components import closeness, components
from maintlib.present.repair.summary_page import disagreement_sentence
from maintlib.stats.conversions import Lognormal
from maintlib.stats.estimators import METHODS
from maintlib.stats.fitting import Fit
from maintlib.stats.goodness import LEVEL, PVE_PASS, Goodness
from maintlib.stats.selection import Candidate


def model(analysis: RepairAnalysis) -> Blocks:
    return Blocks(blocks.paragraph(*(_kept(analysis) if analysis.on_model else _set_aside(analysis))))


def _kept(analysis: RepairAnalysis) -> list[Sentence]:
    fit, label, unit = analysis.fit, analysis.fit.model.family.label, analysis.unit
    why = {None: "the usual model of repair times", "best": "the simplest of the families that fit best"}
    reason = why.get(analysis.settings.dist, "the family that was asked for")
    parameters = " and ".join(parameter_phrases(fit.model, unit, 4))
    gives = f"This gives {parameters}, with times in {unit}." if "mu" in fit.parameters else f"This gives {parameters}."
    return [
        f"The {label}, {reason}, was fitted by {METHODS[fit.method]}.",
        closeness(fit) if analysis.mixture else gives,
        sentence("{figure} shows the fit.", figure=Ref("fig:probability")),
    ]


def _set_aside(analysis: RepairAnalysis) -> list[Sentence]:
    label, mixed = analysis.fit.model.family.label, analysis.mixture
    return [
        sentence("{figure} shows the times on {label} paper.", figure=Ref("fig:probability"), label=label),
        "They bend away from the straight line that the model would give." * analysis.fit.rejected,
        disagreement_sentence(analysis),
        "A mixture of lognormals describes them better, though the summary does not rest on it." * bool(mixed),
        closeness(mixed) if mixed else "",
    ]


def mixture(analysis: RepairAnalysis) -> Blocks:
    return components(analysis.mixture, analysis.unit) if analysis.mixture else Blocks()


def estimators(analysis: RepairAnalysis) -> Blocks:
    fits, unit, observed = analysis.estimators, analysis.unit, analysis.observed
    rows = []

    def row(title: str, values: list[float | None], seen: float | None = None, digits: int = 3) -> None:
        cells = [number(value, digits, "strong" if fit is analysis.fit else "") for fit, value in zip(fits, values)]
        rows.append([Cell(title), *cells, Cell("") if seen is None else number(seen)])

    for name in analysis.fit.parameters:
        own = parameter_unit(name, unit)
        if name not in ("mean", "sd") and analysis.fit is not analysis.mixture:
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
    note = "The estimator in bold is the one used. " * (len(fits) > 1) + "Observed values cover the finished repairs."
    label = analysis.fit.model.family.label
    caption = (
        f"The {label} model by each estimator, beside the data"
        if len(fits) > 1
        else f"The {label} model beside the data"
    )
    return Blocks(
        blocks.text(
            sentence("{table} sets the {label} model beside the data.", table=Ref("tbl:estimators"), label=label)
        ),
        blocks.table("estimators", caption, columns, rows, note),
    )


def fit_tests(analysis: RepairAnalysis) -> Blocks:
    fit, tests = analysis.fit, analysis.fit.goodness
    if tests is None:
        return Blocks(blocks.text("There are too few finished repairs, or too few different times, to test the fit."))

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
    columns = [
        label_column("Test"),
        Column("Statistic"),
        Column("Result"),
        label_column("To pass"),
        label_column("Outcome"),
    ]
    decision = "It does not reject the model; that does not prove the model right."
    return Blocks(
        blocks.paragraph(
            sentence(
                "Of the tests in {table}, Anderson-Darling decides, because it weighs the tails most.",
                table=Ref("tbl:fit-tests"),
            ),
            "It rejects the model." if fit.rejected else decision,
        ),
        blocks.table(
            "fit-tests", f"Tests of the {fit.model.family.label} model", columns, rows, _tested(analysis, tests)
        ),
    )


def _tested(analysis: RepairAnalysis, tests: Goodness) -> str:
    """What was tested, if not the times as they stand."""
    if tests.grouped:
        return "The tests compare the repairs counted in each range of time with those that the model expects there."
    if not tests.spread:
        return ""
    vague = ["open or ranged times"] * (not analysis.fit.sample.complete)
    vague += [f"times rounded to {trimmed(tests.rounding_step, 3)} {analysis.unit}"] if tests.rounding_step else []
    return (
        f"For the tests, {' and '.join(vague)} were spread over what they could stand for, "
        "so r² may differ from that of the plot."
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
    return Blocks(
        blocks.paragraph(
            sentence("{table} compares every family, each fitted by maximum likelihood.", table=Ref("tbl:candidates")),
            "" if best is None else f"The {found[0].family.label} has the lowest AICc.",
            "None passes the fit test." if best is not None and not passing and analysis.fit.goodness else "",
        ),
        blocks.table("candidates", "The families compared, best first", columns, map(row, found), " ".join(notes)),
    )


def _standing(fit: Fit) -> Cell:
    if fit.degenerate or not fit.goodness:
        return Cell("Degenerate" if fit.degenerate else "Not tested", tone="muted")
    return Cell("Rejected", tone="bad") if fit.rejected else Cell("Passes", tone="good")
