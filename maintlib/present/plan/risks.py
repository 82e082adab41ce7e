"""What a plan says of its risks: their size, their price in tasks, and how far they rest on the model."""

import numpy as np

from maintlib.analysis.plan import Plan
from maintlib.analysis.plan.criteria import AgreedTest
from maintlib.analysis.plan.sizing import CUSTOMARY_TASKS, MOST_TASKS
from maintlib.present import blocks, drawing
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column, sentence
from maintlib.present.drawing import ACCENT, PRIMARY
from maintlib.present.numbers import figures, trimmed, whole
from maintlib.present.plan.wording import ceiling, chance, chance_cell, measure_of, name_of, stated, value_of
from maintlib.stats.other_shapes import LONG_FACTOR, LONG_SHARE


def requirements(plan: Plan) -> Blocks:
    settings, several = plan.settings, len(plan.tests) > 1
    columns = [label_column("Requirement"), Column("Design value"), label_column("Its source"), label_column("Model")]
    shows_need, rows = several or bool(settings.tasks), []
    columns += [Column("Tasks needed")] * shows_need
    for test, (_, design) in zip(plan.tests, settings.pairs()):
        criterion, alone = test.criterion, plan.tasks_alone(test)
        model = {"count": "None", "normal": "Normal mean"}.get(criterion.method, "Lognormal")
        source = "Given" if design else "Predicted"
        row = [Cell(name_of(criterion)), Cell(value_of(criterion, criterion.design)), Cell(source), Cell(model)]
        rows.append(row + [_tasks_cell(alone)] * shows_need)
    consumer, producer = stated(settings.consumer_risk), stated(settings.producer_risk)
    if settings.tasks:
        size = f"The number of tasks was fixed at {plan.tasks:,}, and the consumer's risk asked for is {consumer}."
    elif settings.rule == "normal":
        size = (
            f"The consumer's risk asked for is {consumer}, and the producer's {producer}. The customary rule takes at "
            f"least {CUSTOMARY_TASKS} tasks, and as many more as its normal approximation calls for."
        )
    else:
        size = (
            f"The plan is the smallest in which no requirement has a consumer's risk above {consumer}, or a "
            f"producer's risk above {producer}."
        )
    note = f"The last column is what that requirement alone needs for risks of {consumer} and {producer}."
    return Blocks(
        blocks.paragraph(size, sentence("{table} gives what the plan rests on.", table=Ref("tbl:basis")), _sigma(plan)),
        blocks.table("basis", "Requirements and design values", columns, rows, note * shows_need),
        _joint(plan) if several else None,
        blocks.bullets(plan.notes),
    )


def _tasks_cell(tasks: int | None, tone: str = "") -> Cell:
    return whole(tasks, tone) if tasks else Cell(f"over {MOST_TASKS:,}", tone="muted")


def _sigma(plan: Plan) -> str:
    if not plan.sigma:
        return ""
    if plan.settings.sigma:
        return f"The standard deviation of ln t, σ, is expected to be {trimmed(plan.sigma, 3)}."
    return f"The standard deviation of ln t, σ, is predicted from the parts list as {figures(plan.sigma)}."


def _joint(plan: Plan) -> blocks.Block:
    agreement = plan.agreement
    least, most = chance(max(test.producer_risk for test in plan.tests)), chance(agreement.joint_producer_risk)
    return blocks.text(
        "The requirements share one test, and the system must pass them all. If it misses any limit, it is accepted "
        f"with a chance of at most {ceiling(agreement.joint_consumer_risk)}. ",
        f"If it achieves every design value, the joint chance of rejecting it is about {most}."
        if least == most
        else f"If it achieves every design value, the joint chance of rejecting it lies between {least}, the largest "
        f"of the single risks, and {most}, their sum.",
    )


def operating_curves(plan: Plan) -> Blocks:
    count = len(plan.tests)
    labels = ["operating", *(f"operating-{number}" for number in range(2, (count + 1) // 2 + 1))]
    drawn = []
    for label, start in zip(labels, range(0, count, 2)):
        pair = plan.tests[start : start + 2]
        for axes, test in zip(drawing.panels(2.7, len(pair), top=0.45), pair):
            _draw_curve(axes, plan, test)
        names = "; ".join(name_of(test.criterion) for test in pair)
        drawn.append(drawing.finish(axes, label, f"The operating characteristic: {names}."))
    shown = [run for label in labels for run in (", ", Ref(f"fig:{label}"))][1:]
    return Blocks(
        blocks.text(
            sentence(
                "The operating characteristic ({figures}) is the chance of passing, for each value that the system may "
                "truly have. Between the design value and the limit, the test may go either way.",
                figures=shown,
            )
        ),
        *drawn,
    )


def _draw_curve(axes: drawing.Axes, plan: Plan, test: AgreedTest) -> None:
    criterion = test.criterion
    scale, unit = (100, "%") if criterion.method == "count" else (1, criterion.unit)
    truth, passing = plan.curve(test, 61)
    axes.plot(scale * truth, 100 * passing, color=PRIMARY)
    for name, value, marker in (("Design", criterion.design, "o"), ("Limit", criterion.limit, "D")):
        at = float(test.acceptance(value))
        label = f"{name}, {value_of(criterion, value)}: {chance(at)}"
        axes.plot(scale * value, 100 * at, marker, color=ACCENT, markersize=5, label=label, clip_on=False)
    low, high = scale * np.sort(truth)[[0, -1]]
    drawing.linear_axis(axes, "x", f"{measure_of(criterion)}, true value ({unit})", low, high, 6)
    drawing.linear_axis(axes, "y", "Chance of passing (%)", 0, 102, 6)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False, handletextpad=0.2, borderaxespad=0.1)


def alternatives(plan: Plan) -> Blocks:
    consumers = sorted({one.consumer_risk for one in plan.alternatives})
    producers = sorted({one.producer_risk for one in plan.alternatives})
    chosen = (plan.agreement.consumer_risk, plan.agreement.producer_risk)
    rows = [
        [Cell(stated(consumer))]
        + [
            _tasks_cell(one.tasks, "strong" if (consumer, one.producer_risk) == chosen else "")
            for one in plan.alternatives
            if one.consumer_risk == consumer
        ]
        for consumer in consumers
    ]
    columns = [label_column("Consumer's risk"), *(Column(stated(risk), group="Producer's risk") for risk in producers)]
    notes = ["This plan is in bold."] * (not plan.settings.tasks)
    notes += ["The risks are those of each requirement."] * (len(plan.tests) > 1)
    notes += ["For the customary rule they are the risks that it claims."] * (plan.settings.rule == "normal")
    return Blocks(
        blocks.text(sentence("Smaller risks take more tasks, as {table} shows.", table=Ref("tbl:other-risks"))),
        blocks.table("other-risks", "Tasks needed for other risks", columns, rows, " ".join(notes)),
    )


def sensitivity(plan: Plan) -> Blocks:
    if not plan.sigma:
        return Blocks()
    cases = {
        "planned": f"Lognormal with σ = {trimmed(plan.sigma, 3)}, as planned",
        "sigma lower": f"σ a third smaller, {trimmed(plan.sigma * 2 / 3, 3)}",
        "sigma higher": f"σ a third larger, {trimmed(plan.sigma * 4 / 3, 3)}",
        "gamma": "Gamma, with the planned σ",
        "long tail": "A long tail",
        "parts list": "Spread as in the parts list",
    }
    tested = [(test, risks) for test, risks in zip(plan.tests, plan.sensitivity) if risks]
    columns = [label_column("True times")]
    columns += [
        Column(f"{side}'s risk (%)", group=name_of(test.criterion))
        for test, _ in tested
        for side in ("Consumer", "Producer")
    ]
    rows = [
        [Cell(cases[case[0].case])]
        + [chance_cell(risk, 0) for one in case for risk in (one.consumer_risk, one.producer_risk)]
        for case in zip(*(risks for _, risks in tested))
    ]
    note = (
        f"In the long tail, {trimmed(100 * LONG_SHARE)}% of the lognormal repairs take {trimmed(LONG_FACTOR)} times as "
        "long. Risks for times that are not lognormal are simulated, and good to a point or two."
    )
    return Blocks(
        blocks.paragraph(
            sentence(
                "{table} gives the risks of the same tasks and rule if the times are not as assumed. In every row the "
                "system is still just at the limit, or just at its design value.",
                table=Ref("tbl:sensitivity"),
            ),
            "A count of tasks assumes nothing of the times, so its risks do not change."
            * (len(tested) < len(plan.tests)),
        ),
        blocks.table("sensitivity", "The risks under other assumptions", columns, rows, note),
    )
