"""The decision, and the computation behind it."""

import math

from maintlib.analysis.demonstration import Demonstration
from maintlib.analysis.demonstration.judging import ACCEPTED, INCOMPLETE, REJECTED, Outcome, fails
from maintlib.present import blocks
from maintlib.present.blocks import Block, Blocks, Cell, Column, Ref, Sentence, Strong, label_column, sentence
from maintlib.present.numbers import (
    DASH,
    capital,
    counted,
    digits_to_tell,
    exact,
    fixed,
    given,
    number,
    quantity,
    whole,
)
from maintlib.present.parameters import TONES
from maintlib.present.plan.wording import ceiling, name_of, stated, value_of
from maintlib.stats.acceptance import CountRule, NormalRule


def summary(demonstration: Demonstration) -> Blocks:
    agreement = demonstration.agreement
    columns = [label_column("Requirement"), label_column("Verdict"), Column("Estimate"), label_column("Why")]
    rows = [
        [
            Cell(name_of(one.test.criterion)),
            Cell(capital(demonstration.verdict(one)), tone=TONES[demonstration.verdict(one)]),
            Cell(DASH if one.estimate is None else value_of(one.test.criterion, one.estimate)),
            Cell(_why(one)),
        ]
        for one in demonstration.outcomes
    ]
    tiles = [
        ("Decision", capital(demonstration.decision), f"plan {agreement.code}"),
        ("Tasks done", f"{demonstration.done:,}", f"of {agreement.tasks:,} planned"),
    ]
    if (times := demonstration.times).size:
        longest = quantity(times.max(), agreement.unit)
        exact_only = times.size < len(demonstration.counted)
        detail = f"of the {counted(times.size, 'exact time')}" if exact_only else f"longest {longest}"
        tiles.append(("Average time", quantity(times.mean(), agreement.unit), detail))
    return Blocks(
        blocks.text(Strong(_headline(demonstration))),
        blocks.table(None, None, columns, rows),
        blocks.tiles(tiles),
        blocks.bullets(_findings(demonstration)),
        blocks.warnings(demonstration.warnings),
    )


def _headline(demonstration: Demonstration) -> str:
    if demonstration.decision == INCOMPLETE:
        return "The test is incomplete, so the system is not accepted."
    if demonstration.certain:
        return "The system is rejected by the agreed rule. The test is unfinished, but its result is already certain."
    return f"The system is {demonstration.decision} by the agreed rule."


def _why(outcome: Outcome) -> str:
    criterion, rule = outcome.test.criterion, outcome.test.rule
    if not outcome.done:
        return "No task has a result."
    if isinstance(rule, CountRule):
        tally = f"{outcome.over:,} of {outcome.done:,}"
        if criterion.isolation:
            return f"Failures of isolation: {tally}, with {rule.most_over:,} allowed."
        return f"Tasks over the time: {tally}, with {rule.most_over:,} allowed."
    if outcome.bound is None:
        return f"It depends on the {counted(outcome.remaining, 'task')} still to be timed."
    bound = quantity(outcome.bound, criterion.unit, digits_to_tell(outcome.bound, criterion.limit))
    if outcome.remaining:
        return f"No remaining times could bring the upper bound below {bound}."
    return f"The upper bound, {bound}, {'clears' if outcome.passes else 'is above'} the limit."


def _findings(demonstration: Demonstration) -> list[Sentence]:
    agreement, remaining = demonstration.agreement, counted(demonstration.remaining, "task")
    if demonstration.certain == ACCEPTED:
        return [f"Acceptance is already certain, whatever the rest shows. It still waits on {remaining}."]
    if demonstration.decision == INCOMPLETE:
        return [f"The result is still open, with {remaining} to be done. The estimates are provisional."]
    if demonstration.decision == ACCEPTED:
        return [
            f"A system that missed a limit would have passed with a chance of at most "
            f"{ceiling(agreement.joint_consumer_risk)}, on the plan's assumptions."
        ]
    found: list[Sentence] = [
        f"A system as good as its design would have been rejected with a chance of at most "
        f"{ceiling(agreement.joint_producer_risk)}, on the plan's assumptions."
    ]
    for outcome in demonstration.outcomes:
        criterion = outcome.test.criterion
        if (
            outcome.decision == REJECTED
            and outcome.estimate
            and criterion.requirement.holds(outcome.estimate, criterion.limit)
        ):
            found.append(
                f"For “{name_of(criterion)}” the estimate is within the limit, but by less than the rule demands. "
                "The test has not shown that the system is worse than the limit."
            )
    return found


def computation(demonstration: Demonstration) -> Blocks:
    shown = Blocks()
    for place, outcome in enumerate(demonstration.outcomes, 1):
        label, name = f"computation-{place}", name_of(outcome.test.criterion)
        if not outcome.done:
            shown.append(blocks.text(f"For “{name}”, no task has a result yet."))
            continue
        steps = _counted(outcome) if outcome.over is not None else _bounded(outcome)
        result = {ACCEPTED: ("Passes", "good"), REJECTED: ("Fails", "bad"), INCOMPLETE: ("Open", "open")}
        words, tone = ("Certain to pass", "open") if outcome.remaining and outcome.passes else result[outcome.decision]
        rows = [[Cell(step), value] for step, value in steps] + [
            [Cell("Result", tone="strong"), Cell(words, tone=tone)]
        ]
        shown += [
            blocks.text(sentence("{table} applies the rule for “{name}”.", table=Ref(f"tbl:{label}"), name=name)),
            _table(label, name, rows, _failed_tasks(demonstration, outcome)),
        ]
    return shown


def _table(label: str, name: str, rows: list[list[Cell]], note: str) -> Block:
    return blocks.table(label, f"Computation: {name}", [label_column("Step"), Column("Value")], rows, note)


def _progress(outcome: Outcome) -> list[tuple[str, Cell]]:
    if not outcome.remaining:
        return [("Tasks, n", whole(outcome.done))]
    return [("Tasks so far", whole(outcome.done)), ("Tasks remaining", whole(outcome.remaining))]


def _counted(outcome: Outcome) -> list[tuple[str, Cell]]:
    criterion, rule = outcome.test.criterion, outcome.test.rule
    assert isinstance(rule, CountRule) and outcome.over is not None
    what = f"Tasks over {given(criterion.time, criterion.unit)}" if criterion.time else "Failures of isolation"
    return [*_progress(outcome), (what, whole(outcome.over)), ("Most allowed, c", whole(rule.most_over))]


def _failed_tasks(demonstration: Demonstration, outcome: Outcome) -> str:
    if not outcome.over or outcome.over > 40:
        return ""
    slots = (slot for slot in demonstration.slots if slot.entry and fails(outcome.test.criterion, slot.entry))
    return f"Their numbers in the plan: {', '.join((slot.done or slot.planned).name for slot in slots)}."


def _bounded(outcome: Outcome) -> list[tuple[str, Cell]]:
    criterion, rule, unit = outcome.test.criterion, outcome.test.rule, outcome.test.criterion.unit
    digits = max(digits_to_tell(outcome.bound, criterion.limit), 4)
    bound, steps = number(outcome.bound, digits), _progress(outcome)
    if isinstance(rule, NormalRule):
        steps += [
            (f"Mean time ({unit})", number(outcome.mean, 6)),
            (f"Standard deviation, sd ({unit})", number(outcome.sd, 6)),
        ]
    else:
        steps += [(f"Mean of ln t, m, with t in {unit}", fixed(outcome.mean, 6))]
        steps += [("Standard deviation of ln t, s", fixed(outcome.sd, 6))]
    if outcome.remaining:
        steps += [(f"Lowest upper bound that the remaining tasks could give ({unit})", bound)] * bool(outcome.bound)
    elif isinstance(rule, NormalRule):
        steps += [("Normal quantile, z", fixed(rule.z, 6)), (f"Upper bound, mean + z × sd / √n ({unit})", bound)]
    else:
        assert outcome.bound
        steps += [
            ("Factor for that s, k" if criterion.method == "mean" else "Factor, k", fixed(outcome.factor, 6)),
            ("m + k × s", fixed(math.log(outcome.bound), 6)),
            ("Most allowed, ln of the limit", fixed(math.log(criterion.limit), 6)),
            (f"Upper {stated(1 - outcome.test.stated_risk)} bound, exp(m + k × s) ({unit})", bound),
        ]
    return [*steps, (f"Limit ({unit})", exact(criterion.limit))]
