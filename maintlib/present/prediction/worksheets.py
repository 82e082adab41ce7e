"""The worksheets of a prediction, for a reviewer to check by hand."""

import csv
import io

import numpy as np

from maintlib.analysis.prediction import Prediction
from maintlib.prediction.measures import row_work, services
from maintlib.prediction.system import ELEMENTS, Array, SystemModel
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, label_column
from maintlib.present.numbers import decimals_for, exact, fixed, number, quantity, trimmed
from maintlib.present.prediction.breakdown_tables import introduced

MOST_ROWS = 60


def _shown_rows(system: SystemModel) -> Array:
    """All rows or, in a long list, those with the most downtime."""
    return np.sort(np.argsort(-system.rate * system.time, kind="stable")[:MOST_ROWS])


def _sheet(
    system: SystemModel, label: str, caption: str, values: dict[str, Array], summed: set[str], note: str
) -> Blocks:
    shown = _shown_rows(system)
    places = {title: decimals_for(column[shown]) for title, column in values.items()}
    rows = [
        [
            Cell(str(system.rows[i]), float(system.rows[i])),
            Cell(system.items[i]),
            *(fixed(column[i], places[title]) for title, column in values.items()),
        ]
        for i in shown
    ]

    def total(name: str, among: Array, tone: str) -> list[Cell]:
        sums = [
            fixed(column[among].sum(), places[title], tone) if title in summed else Cell("")
            for title, column in values.items()
        ]
        return [Cell(""), Cell(name, tone=tone), *sums]

    others = np.setdiff1d(np.arange(len(system.rows)), shown)
    rows += [total(f"{others.size:,} other rows", others, "")] if others.size and summed else []
    rows += [total("Sum", slice(None), "strong")] if summed else []
    note += f" The {MOST_ROWS} rows with the most downtime are shown." if others.size else ""
    return Blocks(blocks.table(label, caption, [Column("Row"), label_column("Item"), *map(Column, values)], rows, note))


def corrective(prediction: Prediction) -> Blocks:
    system, found = prediction.system, prediction.measures
    rate = 1e6 * system.rate
    values = {
        "Quantity": system.quantity,
        "Unit rate": 1e6 * system.unit_rate,
        "Share": system.share,
        "L": rate,
        "T (h)": system.time,
        "L × T": rate * system.time,
    }
    note = (
        f"Rates are per million operating hours. MTTR = {trimmed(rate @ system.time, 5)} / {trimmed(rate.sum(), 5)} = "
        f"{quantity(found['mttr'], 'h', 4)}."
    )
    return Blocks(
        introduced(
            "{table} repeats the sum behind the MTTR, row by row. L is the quantity times the unit rate times the "
            "share, and T the elapsed time.",
            "corrective",
        ),
        _sheet(system, "corrective", "Corrective maintenance", values, {"L", "L × T"}, note),
    )


def task_times(prediction: Prediction) -> Blocks:
    system = prediction.system
    if system.elements is None:
        return Blocks()
    short = ("Prep.", "Isol.", "Disass.", "Interch.", "Reass.", "Align.", "Check", "Start")
    values = dict(zip(short, 60 * system.elements.T)) | {"Total": 60 * system.time}
    note = f"The elements are {', '.join(ELEMENTS)}."
    note += "" if prediction.settings.ambiguity == "entered" else " The time added for ambiguity groups is included."
    return Blocks(
        introduced("{table} divides each row’s time into its task elements.", "task-times"),
        _sheet(system, "task-times", "Task elements, in minutes", values, set(), note),
    )


def labour(prediction: Prediction) -> Blocks:
    system, found = prediction.system, prediction.measures
    if system.crew is None:
        return Blocks()
    rate, manhours = 1e6 * system.rate, system.time * system.crew
    values = {"Crew": system.crew, "H (man-h)": manhours, "L × H": rate * manhours}
    note = (
        f"Man-hours per repair = {trimmed(rate @ manhours, 5)} / {trimmed(rate.sum(), 5)} = "
        f"{trimmed(found['mmh_per_repair'], 4)}."
    )
    if system.type1.any() or system.type2.any():
        actions = rate * (1 + system.type1 + system.type2)
        work = 1e6 * row_work(system)
        values |= {
            "F1": system.type1,
            "D (man-h)": system.type1_manhours,
            "F2": system.type2,
            "Actions": actions,
            "Work": work,
        }
        note += (
            " Actions are L (1 + F1 + F2) and work is L ((1 + F2) H + F1 D), per million hours. Man-hours per action = "
            f"{trimmed(work.sum(), 5)} / {trimmed(actions.sum(), 5)} = "
            f"{trimmed(found['mmh_per_action'], 4)}."
        )
    return Blocks(
        introduced("{table} works out the labour. H is the elapsed time times the crew.", "labour"),
        _sheet(system, "labour", "Corrective labour", values, {"L × H", "Actions", "Work"}, note),
    )


def isolation(prediction: Prediction) -> Blocks:
    system = prediction.system
    if system.outputs is None:
        return Blocks()
    rate, sizes = system.outputs.total(system.rate), np.zeros(len(system.outputs.names))
    sizes[system.outputs.codes] = system.group_sizes()
    rows = []
    for code in np.lexsort((-rate, -sizes))[: MOST_ROWS // 2]:
        members = [
            system.items.names[i]
            for i in np.unique(system.items.codes[(system.outputs.codes == code) & (system.rate > 0)])
        ]
        listed = ", ".join(members[:5]) + (f" and {len(members) - 5:,} more" if len(members) > 5 else "")
        rows.append(
            [
                Cell(system.outputs.names[code]),
                Cell(listed),
                exact(sizes[code]),
                number(1e6 * rate[code], 4),
                number(100 * rate[code] / rate.sum()),
            ]
        )
    columns = [
        label_column("Fault indication"),
        label_column("Items that can give it"),
        Column("Size"),
        Column("L"),
        Column("Share (%)"),
    ]
    note = f"The {len(rows)} largest of {len(rate):,} groups are shown." if len(rate) > len(rows) else ""
    return Blocks(
        introduced("{table} lists the groups, the largest first. L is in failures per million hours.", "ambiguity"),
        blocks.table("ambiguity", "Ambiguity groups", columns, rows, note),
    )


def preventive(prediction: Prediction) -> Blocks:
    tasks, due = prediction.system.preventive, services(prediction.system, prediction.usage)
    if tasks is None:
        return Blocks()
    values = {
        "Interval (h)": 1 / tasks.frequency,
        "Times due": due,
        "P (h)": tasks.time,
        "Elapsed (h)": due * tasks.time,
    }
    if tasks.crew is not None:
        values |= {"Crew": tasks.crew, "Man-hours": due * tasks.time * tasks.crew}
    shown = np.sort(np.argsort(-due * tasks.time, kind="stable")[:MOST_ROWS])
    places = {title: decimals_for(column[shown]) for title, column in values.items()}
    rows = [
        [
            Cell(tasks.tasks[i]),
            Cell("operating" if tasks.on_operating_time[i] else "calendar"),
            *(fixed(column[i], places[title]) for title, column in values.items()),
        ]
        for i in shown
    ]
    summed = ("Times due", "Elapsed (h)", "Man-hours")
    rows.append(
        [
            Cell(f"Sum of all {len(due):,}", tone="strong"),
            Cell(""),
            *(
                fixed(column.sum(), places[title], "strong") if title in summed else Cell("")
                for title, column in values.items()
            ),
        ]
    )
    note = (
        f"Mean preventive time = {trimmed(due @ tasks.time, 4)} / {trimmed(due.sum(), 4)} = "
        f"{quantity(prediction.measures['mpmt'], 'h', 4)}."
    )
    caption = f"Preventive maintenance in {trimmed(prediction.usage.calendar_hours)} calendar hours"
    return Blocks(
        introduced("{table} counts the preventive tasks that fall due. P is the elapsed time of one.", "preventive"),
        blocks.table(
            "preventive", caption, [label_column("Task"), label_column("Basis"), *map(Column, values)], rows, note
        ),
    )


def values_csv(system: SystemModel) -> str | None:
    if len(system.rows) > 100_000:
        return None
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["row", "item", "failures per million hours", "time (h)", "crew"])
    for i, row in enumerate(system.rows):
        name = blocks.inert(system.items[i])
        rate = 1e6 * system.quantity[i] * system.unit_rate[i] * system.share[i]
        writer.writerow(
            [row, name, f"{rate:.9g}", f"{system.time[i]:.9g}", "" if system.crew is None else f"{system.crew[i]:g}"]
        )
    return out.getvalue()
