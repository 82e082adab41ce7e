"""Everything that the demonstration's notebook shows, under one name."""

from maintlib.analysis.demonstration import Demonstration
from maintlib.present import blocks, drawing, front, paper
from maintlib.present.blocks import Block, Blocks, Cell, Column, Ref, label_column, markdown, sentence
from maintlib.present.demonstration.decision import computation, summary
from maintlib.present.demonstration.record import agreed_plan, departures, ledger, results, values_csv
from maintlib.present.numbers import bounded, counted, figures, p_phrase, trimmed
from maintlib.present.plan import methods
from maintlib.present.plan.wording import name_of, stated
from maintlib.stats.estimate import Estimate
from maintlib.stats.fitting import Fit
from maintlib.stats.verdicts import Verdict

__all__ = [
    "agreed_plan", "computation", "cover", "departures", "distribution", "ledger", "markdown", "method",
    "percentiles", "provenance", "results", "run_chart", "summary",
]  # fmt: skip


def cover(demonstration: Demonstration) -> Block:
    agreement, settings = demonstration.agreement, demonstration.settings
    return front.cover(
        settings.changed(system=settings.system or agreement.words.get("system")),
        "Maintainability demonstration report",
        f"A test of {counted(agreement.tasks, 'task')}; plan code {agreement.code}",
    )


def run_chart(demonstration: Demonstration) -> Blocks:
    """For the summary, if it has room."""
    agreement, slots = demonstration.agreement, enumerate(demonstration.slots, 1)
    timed = [(place, slot.entry) for place, slot in slots if slot.entry and slot.entry.lower > 0]
    if len(timed) < 2 or len(agreement.tests) + len(demonstration.warnings) > 6:
        return Blocks()
    limits = [one for one in agreement.criteria if one.time]
    (axes,) = drawing.panels(2.2, top=0.15 + 0.18 * -(-(len(limits) + 1) // 3))
    for marker, label, exact in (("o", "Time", True), ("^", "Time, at least", False)):
        if points := [(place, entry.lower) for place, entry in timed if (entry.lower == entry.upper) == exact]:
            axes.plot(*zip(*points), marker, color=drawing.PRIMARY, markersize=3.5, label=label)
    for place, one in enumerate(limits):
        dashes = drawing.DASHES[1 + place % 5]
        axes.axhline(one.time or 0, color=drawing.ACCENT, linestyle=dashes, linewidth=1.1, label=name_of(one))
    top = max(*(entry.lower for _, entry in timed), *(one.time or 0 for one in limits))
    drawing.linear_axis(axes, "x", "Task, in the order of the plan", 0, max(agreement.tasks, 9) + 1, 9)
    drawing.linear_axis(axes, "y", f"Time ({agreement.unit})", 0, 1.08 * top, 5)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1.01), ncols=3, frameon=False, borderaxespad=0)
    return Blocks(drawing.finish(axes, None, None, "The time of each task, beside the times that are required."))


def distribution(demonstration: Demonstration) -> Blocks:
    fit, unit = demonstration.fit, demonstration.agreement.unit
    if not fit:
        words = "There are too few different times to draw them, or to test the lognormal model."
        return Blocks(blocks.text(words) if demonstration.rests_on_model else None)
    limits = [
        Verdict(
            one.requirement,
            demonstration.verdict(outcome),
            Estimate(outcome.estimate),
            one.limit,
            one.time,
            one.probability,
        )
        for outcome in demonstration.outcomes
        if (one := outcome.test.criterion).time
    ]
    planned = next((one.sigma for one in demonstration.agreement.criteria if one.sigma), None)
    vague = sum(entry.lower < entry.upper for entry in demonstration.counted)
    return Blocks(
        blocks.paragraph(
            sentence("{figure} shows the times on lognormal paper.", figure=Ref("fig:probability")),
            f"It leaves out {counted(vague, 'task')} with no exact time, so it may flatter the system." * bool(vague),
            _fit_test(demonstration, fit),
            f"The standard deviation of ln t is {figures(fit.parameters['sigma'])}, where the plan expected "
            f"{figures(planned)}."
            if planned
            else None,
        ),
        paper.probability_plot(fit, unit, demonstration.confidence, limits),
    )


def _fit_test(demonstration: Demonstration, fit: Fit) -> str:
    if not fit.goodness:
        return "They are too few, or too coarse, to test the model."
    p = p_phrase(fit.goodness.anderson_darling_p)
    test = f"The Anderson-Darling test {'rejects' if fit.rejected else 'does not reject'} the model ({p})."
    return test if demonstration.rests_on_model else f"{test} The agreed rule does not rest on it."


def percentiles(demonstration: Demonstration) -> Blocks:
    if not demonstration.fit:
        return Blocks()
    unit, model = (
        demonstration.agreement.unit,
        "Lognormal, rejected" if demonstration.fit.rejected else "Lognormal model",
    )
    columns = [label_column("Percentile")]
    columns += [
        Column(title, group=f"{group} ({unit})")
        for group in (model, "Distribution-free")
        for title in ("Estimate", "Lower", "Upper")
    ]
    rows = [
        [Cell("50% (median)" if one.percent == 50 else f"{trimmed(one.percent)}%")]
        + bounded(one.modelled)
        + bounded(one.observed)
        for one in demonstration.percentiles
    ]
    lacking = any(cell.text == "unavailable" for row in rows for cell in row)
    return Blocks(
        blocks.text(
            sentence(
                "{table} gives the time within which each share of repairs is finished, with one-sided bounds at "
                "{level} confidence. It describes the times; only the agreed rule decides.",
                table=Ref("tbl:percentiles"),
                level=stated(demonstration.confidence),
            )
        ),
        blocks.table(
            "percentiles",
            "Percentiles of repair time",
            columns,
            rows,
            "“Unavailable” marks what so few tasks cannot support." * lacking,
        ),
    )


def method(demonstration: Demonstration) -> Blocks:
    bounded_early = any(one.remaining and one.over is None and one.done for one in demonstration.outcomes)
    return Blocks(
        methods.rules(demonstration.agreement),
        blocks.paragraph(
            "Before the last task, a bound is certain to fail only if it would fail whatever the remaining times. "
            "It is never certain to pass, since one more time could be of any length." * bounded_early,
            "The fit test is at the 5% level, with a simulated p-value that allows for the estimated parameters. The "
            "distribution-free bounds are order statistics, chosen by the binomial distribution."
            * bool(demonstration.fit),
            "No conformity to a standard is claimed.",
        ),
    )


def provenance(demonstration: Demonstration) -> Blocks:
    origins = (demonstration.plan_origin, *demonstration.sheet.origins)
    return front.provenance(origins, demonstration.results(), values_csv(demonstration))
