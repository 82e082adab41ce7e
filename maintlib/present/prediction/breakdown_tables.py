"""Where the predicted downtime and labour go, and how a goal could be shared out."""

from collections.abc import Sequence

from maintlib.analysis.prediction import Prediction
from maintlib.prediction.breakdown import IMPROVEMENT, Part
from maintlib.prediction.labour import Workload
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column
from maintlib.present.numbers import capital, decimals_for, digits_to_tell, fixed, number, percent, share
from maintlib.present.prediction.wording import time, time_cell, unit_of

LEADERS = 10
MOST_ROWS = 40


def introduced(pattern: str, table: str, **blanks: str) -> blocks.Block | None:
    """A sentence that refers to a table. It goes with the table, so any notebook that shows one has the other."""
    return blocks.paragraph(blocks.sentence(pattern, table=Ref(f"tbl:{table}"), **blanks))


def _part_columns(prediction: Prediction, noun: str) -> list[Column]:
    titles = ("Failures per million h", f"MTTR ({unit_of(prediction)})", "Share of downtime (%)")
    return [label_column(noun), *map(Column, titles)]


def _part_row(prediction: Prediction, part: Part) -> list[Cell]:
    name = Cell(part.name, indent=min(len(part.path) - 1, 8))
    return [name, number(1e6 * part.rate), time_cell(prediction, part.mttr), share(part.share)]


def _gain_columns(prediction: Prediction) -> list[Column]:
    titles = (f"System MTTR ({unit_of(prediction)})", "Gain (%)")
    return [Column(title, group="If its time were halved") for title in titles]


def _gains(prediction: Prediction, parts: Sequence[Part]) -> list[list[Cell]]:
    digits = digits_to_tell(prediction.measures["mttr"], parts[0].improved_mttr)
    return [[time_cell(prediction, part.improved_mttr, digits), share(IMPROVEMENT * part.share)] for part in parts]


def _cut_note(size: int) -> str:
    return f"The {MOST_ROWS} with the most downtime are shown, of {size:,}." if size > MOST_ROWS else ""


def assemblies(prediction: Prediction) -> Blocks:
    parts = prediction.assemblies
    if not parts:
        return Blocks()
    # A parent's share is never below its child's, so the largest shares form a whole tree.
    largest = sorted(range(len(parts)), key=lambda i: (-round(parts[i].share, 12), i))[:MOST_ROWS]
    rows = [_part_row(prediction, parts[i]) for i in sorted(largest)]
    columns = _part_columns(prediction, "Assembly")
    return Blocks(
        introduced("In {table}, each assembly includes all that lies under it.", "assemblies"),
        blocks.table("assemblies", "Roll-up by assembly", columns, rows, _cut_note(len(parts))),
    )


def levels(prediction: Prediction) -> Blocks:
    parts = prediction.levels
    if not parts:
        return Blocks()
    rows = [_part_row(prediction, part) for part in parts[:MOST_ROWS]]
    columns = _part_columns(prediction, "Level")
    return Blocks(
        introduced("{table} groups the repairs by where they are done.", "levels"),
        blocks.table("levels", "Results by repair level", columns, rows, _cut_note(len(parts))),
    )


def leaders(prediction: Prediction) -> Blocks:
    parts = prediction.items[:LEADERS]
    rows = [_part_row(prediction, part) + gains for part, gains in zip(parts, _gains(prediction, parts))]
    columns = _part_columns(prediction, "Item") + _gain_columns(prediction)
    return Blocks(
        introduced(
            "An item’s share of downtime is its failure rate times its repair time. "
            "{table} ranks the leaders, and shows what halving the time of each would gain.",
            "items",
        ),
        blocks.table("items", "The items that cause the most downtime", columns, rows),
    )


def elements(prediction: Prediction) -> Blocks:
    parts = prediction.elements
    if not parts:
        return Blocks()
    rows = [
        [Cell(capital(part.name)), time_cell(prediction, part.mttr), share(part.share), *gains]
        for part, gains in zip(parts, _gains(prediction, parts))
    ]
    columns = [label_column("Element"), Column(f"Mean time ({unit_of(prediction)})"), Column("Share of downtime (%)")]
    caption = "Task elements by their share of repair time"
    return Blocks(
        introduced("{table} shows what halving each element would gain.", "elements"),
        blocks.table("elements", caption, columns + _gain_columns(prediction), rows),
    )


def allocation(prediction: Prediction) -> Blocks:
    shares, unit = prediction.allocation, unit_of(prediction)
    if not shares:
        return Blocks()
    rows = [
        [
            Cell(one.name),
            number(1e6 * one.rate),
            *(time_cell(prediction, hours) for hours in (one.predicted, one.proportional, one.by_rate)),
        ]
        for one in shares[:MOST_ROWS]
    ]
    columns = [
        label_column("Assembly" if prediction.assemblies else "Item"),
        Column("Failures per million h"),
        Column(f"Predicted MTTR ({unit})"),
        *(Column(title, group=f"Allocated MTTR ({unit})") for title in ("In proportion", "By failure rate")),
    ]
    return Blocks(
        introduced(
            "{table} shares out the goal of {goal} in two ways, each of which meets it exactly. One scales every "
            "predicted time alike. The other allows each the same downtime, so what fails most often must be "
            "repaired fastest.",
            "allocation",
            goal=time(prediction, prediction.settings.goal_hours()),
        ),
        blocks.table("allocation", "Allocation of the MTTR goal", columns, rows, _cut_note(len(shares))),
    )


def workload(prediction: Prediction) -> Blocks:
    by_skill = "{table} divides a year’s man-hours by skill. The largest share, {share}, falls to ‘{name}’."
    by_level = "{table} divides a year’s man-hours by repair level. The largest share, {share}, is at ‘{name}’."
    return Blocks(
        _workload(prediction, prediction.labour_by_skill, "skill", by_skill),
        _workload(prediction, prediction.labour_by_level, "level", by_level),
    )


def _workload(prediction: Prediction, loads: list[Workload], noun: str, pattern: str) -> Blocks:
    if not loads:
        return Blocks()
    kinds = ["corrective"] if loads[0].preventive is None else ["corrective", "preventive", "total"]
    whole = sum(load.total for load in loads)
    places = decimals_for([whole])

    def row(name: str, among: Sequence[Workload]) -> list[Cell]:
        sums = [sum(getattr(load, kind) for load in among) for kind in kinds]
        return [Cell(name), *(fixed(value, places) for value in sums), share(sums[-1] / whole)]

    columns = [label_column(capital(noun)), *(Column(capital(kind), group="Man-hours a year") for kind in kinds)]
    system = prediction.system
    notes = ["Corrective work includes false alarms."] * bool(system.type1.any() or system.type2.any())
    notes += ["Preventive tasks are left out, as they have no crews."] * bool(system.preventive and len(kinds) == 1)
    label = f"manhours-by-{noun}"
    return Blocks(
        introduced(pattern, label, share=percent(loads[0].total / whole), name=loads[0].name),
        blocks.table(
            label,
            f"Man-hours a year by {noun}",
            [*columns, Column("Share (%)")],
            [row(load.name, [load]) for load in loads[:1000]],
            " ".join(notes),
            most=MOST_ROWS,
            rest=row(f"{len(loads) - MOST_ROWS:,} others", loads[MOST_ROWS:]),
            total=row("All", loads),
        ),
    )
