"""What was done: the plan that was followed, the departures from it, and every result."""

import csv
import io
import math
from collections import Counter

from maintlib.analysis.demonstration import Demonstration
from maintlib.analysis.demonstration.matching import Departure, Slot
from maintlib.intake.data_sheet import Entry
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, inert, label_column, sentence
from maintlib.present.numbers import DASH, NBSP, counted, decimals_for, exact, fixed, trimmed, whole
from maintlib.present.plan.wording import side_by_side, terms_table

MOST_ROWS = 70


def agreed_plan(demonstration: Demonstration) -> Blocks:
    agreement = demonstration.agreement
    number = agreement.words.get("number")
    return Blocks(
        blocks.paragraph(
            sentence(
                "The plan calls for {tasks}, judged by the rules of {table}."
                if len(agreement.tests) > 1
                else "The plan calls for {tasks}, judged by the rule of {table}.",
                tasks=counted(agreement.tasks, "task"),
                table=Ref("tbl:terms"),
            ),
            "The consumer's risk is the chance of accepting a system that is just at the limit, and the producer's "
            "risk that of rejecting one that is as good as its design value.",
        ),
        terms_table(agreement, "terms", "The agreed terms"),
        blocks.paragraph(
            number and f"The plan is document {number}.",
            "Its terms were checked against its SHA-256 hash, which should be the one in the signed plan.",
            "The data sheet carries the same plan's code." * demonstration.sheet.has_code,
        ),
        blocks.table(None, None, [label_column("Hash of the plan")], [[Cell(agreement.hash, tone="code")]]),
    )


def ledger(demonstration: Demonstration) -> Blocks:
    departures, entries, tasks = demonstration.departures, demonstration.sheet.entries, demonstration.agreement.tasks
    notes = blocks.bullets(demonstration.notes)
    if not departures and not demonstration.remaining:
        words = "Every task was done as planned. None is missing, excluded, substituted, repeated or extra."
        return Blocks(blocks.text(words), notes)
    left_out = Counter(one.kind for one in departures if one.entry and not one.counted)
    lines = {
        "Less those excluded, with a reason": left_out["excluded"],
        "Less further attempts at a task": left_out["repeated"],
        "Less extra tasks": left_out["extra"],
        "Less those with only part of a result": len(demonstration.partial),
    }
    rows = [[Cell("Rows filled in"), whole(len(entries))]]
    rows += [[Cell(name, indent=1), whole(count)] for name, count in lines.items() if count]
    rows.append([Cell("Tasks done", tone="strong"), whole(demonstration.done, "strong")])
    rows += [[Cell("Still to be done"), whole(demonstration.remaining)]] * bool(demonstration.remaining)
    rows.append([Cell("Tasks in the plan"), whole(tasks)])
    return Blocks(
        blocks.text(sentence("{table} accounts for every row that was filled in.", table=Ref("tbl:ledger"))),
        blocks.table("ledger", "From the data sheet to the plan", [label_column("Step"), Column("Tasks")], rows),
        notes,
    )


def departures(demonstration: Demonstration) -> Blocks:
    missing = [one.task for one in demonstration.departures if one.kind == "missing"]
    unreplaced = [slot.planned.name for slot in demonstration.slots if slot.awaits_reserve]
    partial = [(slot.done or slot.planned).name for slot in demonstration.partial]
    open_tasks = {
        "Missing, with no result": missing,
        "Excluded, with no reserve or repeat yet": unreplaced,
        "Without an exact time or an answer that a rule needs": partial,
    }
    listed = blocks.bullets(
        f"{name}: task {tasks[0]}." if len(tasks) == 1 else f"{name}: tasks {_runs(tasks)}."
        for name, tasks in open_tasks.items()
        if tasks
    )
    others = [(one, one.entry) for one in demonstration.departures if one.entry]
    if not others:
        return Blocks(listed)
    timed, unit = demonstration.agreement.is_timed, demonstration.agreement.unit
    columns = [label_column("Task"), label_column("Item"), *[Column(f"Time ({unit})")] * timed]
    columns += [label_column("Departure"), label_column("Counted"), label_column("Reason given")]
    rows = [
        [
            Cell(one.task or f"Row {entry.row}"),
            Cell(one.item or DASH),
            *[time_cell(entry)] * timed,
            Cell(_what(one)),
            Cell("Yes" if one.counted else "No"),
            Cell(entry.reason or DASH),
        ]
        for one, entry in others
    ]
    return Blocks(
        listed,
        blocks.text(sentence("{table} lists the rows that depart from the plan.", table=Ref("tbl:departures"))),
        blocks.table("departures", "Departures from the plan", columns, rows, most=MOST_ROWS),
    )


def _what(departure: Departure) -> str:
    if departure.kind == "substituted":
        return f"{'Reserve' if departure.is_reserve else 'Substituted'} for {departure.instead_of}"
    if departure.kind == "extra":
        return "Extra: a reserve with no excluded task to replace" if departure.is_reserve else "Extra: not in the plan"
    return "Repeated after its exclusion" if departure.counted else departure.kind.capitalize()


def _runs(names: list[str]) -> str:
    """Such as `3, 7–9, R1`."""
    runs: list[list[str]] = []
    for name in names:
        if runs and name.isdigit() and runs[-1][-1] == str(int(name) - 1):
            runs[-1].append(name)
        else:
            runs.append([name])
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs)


def time_cell(entry: Entry, decimals: int | None = None) -> Cell:
    if math.isnan(entry.lower):
        return Cell(DASH)
    if entry.lower == entry.upper:
        return exact(entry.lower) if decimals is None else fixed(entry.lower, decimals)
    if math.isinf(entry.upper):
        return Cell(f">{NBSP}{trimmed(entry.lower)}")
    return Cell(f"{trimmed(entry.lower)}–{trimmed(entry.upper)}")


def results(demonstration: Demonstration) -> Blocks:
    agreement, done = demonstration.agreement, [(slot, slot.entry) for slot in demonstration.slots if slot.entry]
    if not done:
        return Blocks()
    decimals, named = decimals_for(demonstration.times), any(slot.item for slot, _ in done)
    columns = [label_column("Task"), *[label_column("Item")] * named]
    columns += [Column(f"Time ({agreement.unit})")] * agreement.is_timed + [
        Column("ln t")
    ] * demonstration.rests_on_model
    columns += map(label_column, agreement.questions)

    def row(slot: Slot, entry: Entry) -> list[Cell]:
        log = fixed(math.log(entry.lower) if entry.lower == entry.upper else None, 4)
        cells = [Cell((slot.done or slot.planned).name), *[Cell(slot.item)] * named]
        cells += [time_cell(entry, decimals)] * agreement.is_timed + [log] * demonstration.rests_on_model
        answers = (entry.answers.get(asked) for asked in agreement.questions)
        return cells + [Cell(DASH if answer is None else "Yes" if answer else "No") for answer in answers]

    rows = [row(*one) for one in done]
    if not named and len(columns) <= 3 and 12 < len(rows) <= 3 * MOST_ROWS:
        columns, rows = side_by_side(columns, rows, 3)
    return Blocks(
        blocks.text(sentence("{table} gives the result of each task that counts.", table=Ref("tbl:results"))),
        blocks.table("results", "The results, in the order of the plan", columns, rows, most=MOST_ROWS),
    )


def values_csv(demonstration: Demonstration) -> str:
    out, agreement = io.StringIO(), demonstration.agreement
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["task", "item", f"time ({agreement.unit})", *agreement.questions])
    for slot in demonstration.slots:
        if entry := slot.entry:
            time = f"{entry.lower:.12g}" if entry.lower == entry.upper else time_cell(entry).text
            answers = ({True: "yes", False: "no", None: ""}[entry.answers.get(asked)] for asked in agreement.questions)
            writer.writerow([(slot.done or slot.planned).name, inert(slot.item), time, *answers])
    return out.getvalue()
