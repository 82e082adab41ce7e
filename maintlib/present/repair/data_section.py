"""The data of a report on repair times: the source, the ledger and the long repairs."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.intake.jobs.ledger import FATES, LEFT_OUT
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column, sentence
from maintlib.present.numbers import counted, fixed, given, number, quantity, whole
from maintlib.present.parameters import rounding_sentence
from maintlib.stats.rounding import find_rounding
from maintlib.units import REPORT_UNITS

_COVERS = {
    "repair": "The times cover active repair only. The time to restore service, which adds waiting for parts, "
    "people and permission, is longer.",
    "restore": "The times cover all downtime, from failure to restored service, waiting included. The time of "
    "active repair is shorter.",
    None: "The source does not say whether the times cover active repair only or all downtime. Both are called "
    "MTTR, so a requirement must be compared on the same clock.",
}


def source(analysis: RepairAnalysis) -> Blocks:
    data, observed, unit = analysis.data, analysis.observed, analysis.unit
    ranged = round(data.sample.range_counts.sum())
    on_ranges = {
        0: "",
        1: "1 time is known only as a range, and counted at its middle in plain averages.",
    }.get(ranged, f"{ranged:,} times are known only as a range, and counted at its middle in plain averages.")
    return Blocks(
        blocks.paragraph(
            f"The repair times come from {', '.join(data.places.labels)} ({data.timed_by}), and are given here in "
            f"{REPORT_UNITS[unit]}.",
            f"Finished repairs took from {given(observed.shortest, unit, 3)} to {given(observed.longest, unit, 3)}.",
            on_ranges,
            _COVERS[data.covers],
        )
    )


def _rounding(analysis: RepairAnalysis) -> str:
    if analysis.settings.method and analysis.data.calendar.is_continuous:
        ignored = find_rounding(analysis.data.sample, analysis.data.repairs("zero"))
        return rounding_sentence(ignored, analysis.unit, fitted=False) if ignored and ignored.matters else ""
    rounding = analysis.rounding
    return (
        rounding_sentence(rounding, analysis.unit, bool(analysis.fit.rounding)) if rounding and rounding.coarse else ""
    )


def ledger(analysis: RepairAnalysis) -> Blocks:
    data = analysis.data
    grouped = any(line.repairs != len(line.places) for line in data.ledger)
    lines = sorted(data.ledger, key=lambda line: list(FATES).index(line.fate))
    rows = [
        [
            Cell(FATES[line.fate] + (f": {line.reason}" if line.reason else "")),
            whole(len(line.places)),
            *[whole(line.repairs)] * grouped,
            Cell(line.places.listed(12) if line.fate != "completed" or len(lines) == 1 else "all others"),
        ]
        for line in lines
    ]
    total = whole(data.repairs("completed", "open", *LEFT_OUT), "strong")
    rows.append([Cell("Read in all", tone="strong"), whole(data.rows, "strong"), *[total] * grouped, Cell("")])
    columns = [label_column("Fate"), Column("Rows"), *[Column("Repairs")] * grouped, label_column("Source rows")]
    notes = [*analysis.notes, _rounding(analysis)]
    if (with_zeros := analysis.observed.mean_with_zeros) is not None:
        notes.append(
            f"The mean is {quantity(analysis.observed.mean, data.unit)} without the zeros and "
            f"{quantity(with_zeros, data.unit)} with them. If they are real but very short repairs, they can be "
            "analysed as “under” a stated time."
        )
    return Blocks(
        blocks.paragraph(
            sentence("{table} accounts for every row that was read.", table=Ref("tbl:ledger")),
            "Rows are numbered as a spreadsheet shows them.",
        ),
        blocks.table("ledger", "From rows read to repairs used", columns, rows),
        blocks.bullets(notes),
    )


def long_repairs(analysis: RepairAnalysis) -> Blocks:
    long, unit = analysis.long_repairs, analysis.unit
    if long.fence is None:
        return Blocks()
    rule = (
        f"A repair counts as unusually long beyond {quantity(long.fence, unit)}, "
        "Tukey’s upper fence on the logarithms of the times."
    )
    if not long.count:
        return Blocks(blocks.text(f"{rule} None is that long."))

    def change(without: float | None) -> Cell:
        return fixed(100 * (without / long.mttr - 1) if without and long.mttr else None, 1)

    rows = [
        [
            Cell(
                one.row + (f" ({one.count:,} repairs)" if one.count > 1 else "") + (", still open" if one.open else "")
            ),
            number(one.time),
            number(one.mttr_without),
            change(one.mttr_without),
        ]
        for one in long.listed
    ]
    if long.count > long.listed[0].count:
        rows.append(
            [
                Cell(f"All {long.count:,} together", tone="strong"),
                Cell(""),
                number(long.mttr_without_all),
                change(long.mttr_without_all),
            ]
        )
    columns = [
        label_column("Source row"),
        Column(f"Time ({unit})"),
        Column(f"MTTR without it ({unit})"),
        Column("Change (%)"),
    ]
    mean = quantity(long.mttr, unit)
    note = f"With every repair, the observed mean is {mean}."
    if long.from_model:
        note = f"With every repair, the model’s mean is {mean}."
    marks = sentence(
        "That marks {count}; see {table}.", count=counted(long.count, "repair"), table=Ref("tbl:long-repairs")
    )
    return Blocks(
        blocks.paragraph(rule, marks, "None was removed."),
        blocks.table("long-repairs", "The longest repairs and their effect on the MTTR", columns, rows, note),
    )


def bound_columns(group: str) -> list[Column]:
    return [Column(title, group=group) for title in ("Estimate", "Lower", "Upper")]
