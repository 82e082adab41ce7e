"""What a plan tells the test engineer: the tasks, how they are timed, and how the result is worked out."""

import csv
import io
import math

from maintlib.analysis.plan import Plan
from maintlib.analysis.plan.criteria import AgreedTest
from maintlib.analysis.plan.task_list import Allotment, Task
from maintlib.present import blocks
from maintlib.present.blocks import Block, Blocks, Cell, Column, Ref, Sentence, Strong, inert, label_column, sentence
from maintlib.present.numbers import counted, decimals_for, fixed, given, trimmed, whole
from maintlib.present.plan.wording import name_of, places, side_by_side
from maintlib.stats.acceptance import CountRule, NormalRule, PercentileRule
from maintlib.units import REPORT_UNITS

MOST_ROWS = 70


def clock(plan: Plan) -> Blocks:
    if plan.settings.clock or not plan.agreement.is_timed:
        return blocks.markdown(plan.settings.clock)
    return Blocks(
        blocks.text(
            "The clock covers the elapsed time of active repair: preparation, fault isolation, disassembly, "
            "interchange, reassembly, alignment, checkout and start-up. It stops for any wait for parts, people or "
            "authorisation."
        )
    )


def recording(plan: Plan) -> Blocks:
    return Blocks(
        blocks.text(
            "Each task is recorded on the data sheet that comes with this plan. The maintainers are not told the fault "
            "beforehand. These rules settle which results count."
        ),
        blocks.bullets(
            [
                "The first attempt at a task counts. A further attempt, or a task outside the plan, is reported but "
                "not counted.",
                "A task may be excluded only with a written reason. It is then repeated, or a reserve takes its place.",
                "If another item or fault has to be used, the task counts, and the report names the change."
                * plan.agreement.names_items,
                "The system is not accepted until every task has a result. The test may stop as soon as rejection is "
                "certain.",
            ]
        ),
    )


def allotment(plan: Plan) -> Blocks:
    reserves = counted(len(plan.agreement.reserves), "reserve")
    if not plan.allotments:
        return Blocks(
            blocks.text(
                f"The data sheet numbers {counted(plan.tasks, 'task')} and {reserves}, but names no items, because "
                "the plan was made without a parts list. Before the test, the two sides choose the faults at random, "
                "in proportion to how often each occurs in service, and enter them there. The risks hold only for "
                "tasks so chosen."
            )
        )
    decimals = decimals_for((1e6 * one.rate for one in plan.allotments), 3)

    def row(name: str, parts: tuple[Allotment, ...]) -> list[Cell]:
        share = sum(one.share for one in parts)
        rate, count = fixed(1e6 * sum(one.rate for one in parts), decimals), whole(sum(one.count for one in parts))
        return [Cell(name), rate, fixed(100 * share, 1), fixed(share * plan.tasks, 2), count]

    columns = [label_column("Item"), *map(Column, ("Failure rate", "Share (%)", "Exact share of tasks", "Tasks"))]
    pool = next((one for one in plan.allotments if one.pooled and len(one.items) > 1), None)
    untested = [one for one in plan.allotments if not one.count]
    return Blocks(
        blocks.paragraph(
            sentence(
                "The tasks go to the items in proportion to quantity times failure rate ({table}). Each item gets the "
                "whole part of its exact share, and the tasks left over go to the largest remainders.",
                table=Ref("tbl:allotment"),
            ),
            "Items too rare for a task of their own are pooled, and the pool's tasks are drawn by lot." * bool(pool),
            f"Items with {100 * untested[0].share:.2g}% of the failures get no task, so the test says nothing of them."
            if untested
            else None,
        ),
        blocks.table(
            "allotment",
            "Tasks by item",
            columns,
            [
                row(f"{len(one.items):,} rarer items, pooled" if one is pool else one.items[0], (one,))
                for one in plan.allotments
            ],
            "Failure rates are per million operating hours, for all of an item that are fitted.",
            most=MOST_ROWS,
            rest=row("Other items", plan.allotments[MOST_ROWS:]),
            total=row("Total", plan.allotments),
        ),
        blocks.text(
            sentence(
                "The faults and their order were drawn with the seed {seed}, which gives the same list whenever the "
                "plan is made again. {tasks} lists them, and {reserves} the reserves.",
                seed=str(plan.agreement.seed),
                tasks=Ref("tbl:tasks"),
                reserves=Ref("tbl:reserves"),
            )
        ),
    )


def task_list(plan: Plan) -> Blocks:
    agreement = plan.agreement
    if not agreement.names_items:
        return Blocks()
    note = "An excluded task is replaced by the first reserve that is left for the same item."
    if any(task.pooled for task in agreement.reserves) and len(plan.allotments[-1].items) > 1:
        note += " The pooled items share their reserves, which come last."
    return Blocks(
        _listed("tasks", "The tasks, in the order of the test", agreement.task_list, ""),
        _listed("reserves", "The reserves", agreement.reserves, note),
    )


def _listed(label: str, caption: str, tasks: tuple[Task, ...], note: str) -> Block:
    width = 3 if any(task.fault for task in tasks) else 2
    columns = list(map(label_column, ("Task", "Item", "Fault indication")[:width]))
    rows = [list(map(Cell, (task.name, task.item, task.fault)[:width])) for task in tasks]
    if 20 < len(rows) <= 2 * MOST_ROWS and max(len(task.item + task.fault) for task in tasks) < 40:
        columns, rows = side_by_side(columns, rows, 2)
    return blocks.table(label, caption, columns, rows, note, most=MOST_ROWS)


def task_csv(plan: Plan) -> str:
    out = io.StringIO()
    tasks = (*plan.agreement.task_list, *plan.agreement.reserves)
    rows = [[task.name, inert(task.item), inert(task.fault)] for task in tasks]
    csv.writer(out, lineterminator="\n").writerows([["task", "item", "fault"], *rows])
    return out.getvalue()


def rule(plan: Plan) -> Blocks:
    agreement, methods = plan.agreement, {test.criterion.method for test in plan.tests}
    logs = (
        f"Take the natural logarithm of each of the {plan.tasks:,} times, in {REPORT_UNITS[agreement.unit]}. Work out "
        f"the mean m of these logarithms, and their standard deviation s with the divisor {plan.tasks - 1:,}. In a "
        "spreadsheet the functions are LN, AVERAGE and STDEV.S."
    )
    verdict = (
        "The system is accepted if it passes every requirement below, and is otherwise rejected."
        if len(plan.tests) > 1
        else "The system is accepted if it passes the following, and is otherwise rejected."
    )
    return Blocks(
        blocks.paragraph(logs * bool(methods & {"percentile", "mean"}), verdict),
        blocks.bullets(
            [Strong(f"{name_of(test.criterion)}. "), *sentence("{step}", step=_step(test))] for test in plan.tests
        ),
        _factors(plan),
    )


def _step(test: AgreedTest) -> Sentence:
    criterion, rule = test.criterion, test.rule
    if isinstance(rule, CountRule):
        count = (
            f"Count the tasks that take longer than {given(*criterion.requirement.within)}."
            if criterion.requirement.within
            else f"Count the faults for which the data sheet's question “{criterion.isolation}?” is answered no."
        )
        if not rule.most_over:
            return f"{count} Pass if there are none among the {test.tasks:,}."
        return f"{count} Pass if the count is {rule.most_over:,} or less, out of {test.tasks:,}."
    if isinstance(rule, NormalRule):
        return (
            f"Work out the mean of the {test.tasks:,} times, and their standard deviation sd with the divisor "
            f"{test.tasks - 1:,}. Pass if the mean + {places(rule.z)} × sd / √{test.tasks} is at most "
            f"{given(criterion.limit, criterion.unit)}."
        )
    limit = f"{places(math.log(criterion.limit))}, which is ln {trimmed(criterion.limit, 9)}"
    if isinstance(rule, PercentileRule):
        return f"With k = {places(rule.k)}, pass if m + k × s is at most {limit}."
    return sentence(
        "Read k for that s from {table}. Pass if m + k × s is at most {limit}.", table=Ref("tbl:factors"), limit=limit
    )


def _factors(plan: Plan) -> Block | None:
    if not plan.mean_factors:
        return None
    rows = [[fixed(sd, 2, "strong"), fixed(k, 4)] for sd, k in plan.mean_factors]
    return blocks.table(
        "factors",
        f"The factor k for the MTTR, with {plan.tasks:,} tasks",
        *side_by_side([Column("s"), Column("k")], rows, 4),
        "Interpolate in a straight line. The test report works k out exactly, and that settles a close case.",
    )


def approvals(plan: Plan) -> Blocks:
    signers = plan.settings.approvals or ["For the supplier", "For the customer"]
    return Blocks(
        blocks.text(
            "By signing, each side agrees to the tasks and the rule before any result is known. The data sheet and the "
            "test report quote the plan by the hash of its terms, whose first twelve characters are the plan code."
        ),
        blocks.table(
            None,
            None,
            list(map(label_column, ("Approval", "Name", "Signature", "Date"))),
            [[signer, "", "", ""] for signer in signers],
            f"Hash of the plan (SHA-256): {plan.hash}",
            write_in=True,
        ),
    )
