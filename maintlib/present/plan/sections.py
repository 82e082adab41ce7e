"""Everything that the plan's notebook shows, under one name."""

from maintlib.analysis.plan import Plan
from maintlib.document.model import Attachment
from maintlib.present import blocks, front
from maintlib.present.blocks import Block, Blocks, Ref, Sentence, Strong, markdown, sentence
from maintlib.present.numbers import counted, given
from maintlib.present.plan import methods
from maintlib.present.plan.procedure import allotment, approvals, clock, recording, rule, task_csv, task_list
from maintlib.present.plan.risks import alternatives, operating_curves, requirements, sensitivity
from maintlib.present.plan.wording import chance, terms_table
from maintlib.versions import versions

__all__ = [
    "allotment", "alternatives", "approvals", "clock", "cover", "markdown", "method", "operating_curves",
    "provenance", "recording", "requirements", "rule", "sensitivity", "summary", "task_list",
]  # fmt: skip


def cover(plan: Plan) -> Block:
    subtitle = f"A test of {counted(plan.tasks, 'task')}; plan code {plan.agreement.code}"
    return front.cover(plan.settings, "Maintainability demonstration plan", subtitle)


def summary(plan: Plan) -> Blocks:
    agreement, several = plan.agreement, len(plan.tests) > 1
    tasks = counted(plan.tasks, "maintenance task")
    if several:
        lead = f"The system is accepted if it passes every rule below, in one test of {tasks}."
    else:
        lead = f"The system is accepted if it passes the rule below, in a test of {tasks}."
    tiles = [
        ("Tasks", f"{plan.tasks:,}", f"and {counted(len(agreement.reserves), 'reserve')}"),
        ("Consumer's risk", chance(agreement.joint_consumer_risk), "jointly, at most" if several else "at the limit"),
        (
            "Producer's risk",
            chance(agreement.joint_producer_risk),
            "jointly, at most" if several else "at the design value",
        ),
    ]
    return Blocks(
        blocks.text(Strong(lead)),
        terms_table(agreement, None, None, risks=several),
        blocks.tiles(tiles),
        blocks.bullets(_findings(plan)),
        blocks.warnings(plan.warnings),
    )


def _findings(plan: Plan) -> list[Sentence]:
    found: list[Sentence] = [
        "The consumer's risk is the chance of accepting a system that is just at a limit. The producer's risk is the "
        "chance of rejecting one that is as good as its design value."
    ]
    if others := [one for risks in plan.sensitivity for one in risks]:
        found.append(
            sentence(
                "These risks rest on lognormal times with the expected scatter. In the other cases of {table}, the "
                "consumer's risk for a requirement reaches {consumer} and the producer's {producer}.",
                table=Ref("tbl:sensitivity"),
                consumer=chance(max(one.consumer_risk for one in others), places=0),
                producer=chance(max(one.producer_risk for one in others), places=0),
            )
        )
    else:
        found.append("These risks hold however the times are distributed." * plan.agreement.is_timed)
    if items := {task.item for task in plan.agreement.task_list if task.item}:
        found.append(f"The tasks are allotted by failure rate, and cover {counted(len(items), 'item')}.")
    else:
        found.append("The faults are still to be chosen, at random and in proportion to how often they occur.")
    if plan.agreement.is_timed and plan.prediction:
        hours = given(plan.tasks * plan.prediction.measures["mttr"], "h", 2)
        found.append(f"At the predicted times, the repairs take about {hours} in all.")
    return found


def method(plan: Plan) -> Blocks:
    words = (
        "The chance of passing a lognormal rule is found by integrating over the distribution of s."
        * any(test.criterion.method in ("percentile", "mean") for test in plan.tests),
        "The risks are worked out for tasks drawn independently. Allotting them by failure rate takes most of the luck "
        "out of the mix of items, so that the result varies less than they allow for." * plan.agreement.names_items,
        "No conformity to a standard is claimed.",
    )
    return Blocks(methods.rules(plan.agreement), blocks.paragraph(*words))


def provenance(plan: Plan) -> Blocks:
    shown = front.provenance(plan.prediction.parts.origins if plan.prediction else (), plan.results(), task_csv(plan))
    if plan.prediction:
        return shown
    software = ", ".join(f"{name} {version}" for name, version in versions().items())
    words = f"The plan reads no file. It was made with {software}. Its PDF carries its results as an attachment."
    return Blocks(blocks.text(words), *(block for block in shown if isinstance(block.item, Attachment)))
