"""The data of a report on repair times: source, ledger, long repairs, groups and phases."""

import numpy as np

from maintlib.analysis.repair import RepairAnalysis
from maintlib.intake.jobs.repair_times import LEFT_OUT, RepairTimes
from maintlib.present import blocks
from maintlib.present.blocks import Block, Blocks, Cell, Column, Ref, label_column
from maintlib.present.numbers import (
    bounded,
    counted,
    decimals_for,
    fixed,
    given,
    number,
    p_phrase,
    quantity,
    share,
    trimmed,
    whole,
)
from maintlib.units import REPORT_UNITS

_FATES = {
    "completed": "Used: finished",
    "open": "Used: still open",
    "zero": "Left out: zero",
    "negative": "Left out: negative",
    "missing": "Left out: missing",
    "unreadable": "Left out: unreadable",
    "user": "Excluded by the author",
    "filtered": "Outside the filter",
}
_COVERS = {
    "repair": "The times cover active repair only. The time to restore service, which adds waiting for parts, "
    "people and permission, is longer.",
    "restore": "The times cover all downtime, from failure to restored service, waiting included. The time of "
    "active repair is shorter.",
    None: "The source does not say whether the times cover active repair only or all downtime. Both are called "
    "MTTR, so a requirement must be compared on the same clock.",
}
_PHASES = {
    "active": "Active repair",
    "logistic": "Logistic delay",
    "administrative": "Administrative delay",
    "unassigned": "Not assigned to a phase",
}
MOST_TABULATED_GROUPS = 30
MOST_TABULATED_TIMES = 200
MOST_ATTACHED = 100_000


def source(analysis: RepairAnalysis) -> Blocks:
    data, observed, unit = analysis.data, analysis.observed, analysis.unit
    ranged = round(data.sample.range_counts.sum())
    return Blocks(
        blocks.text(
            f"The repair times come from {', '.join(data.places.labels)} ({data.timed_by}), and are given here in "
            f"{REPORT_UNITS[unit]}. Finished repairs took from {given(observed.shortest, unit, 3)} to "
            f"{given(observed.longest, unit, 3)}. ",
            f"{counted(ranged, 'time')} {'is' if ranged == 1 else 'are'} known only as a range, and counted at its "
            "middle in plain averages. " if ranged else "",
            _COVERS[data.covers],
        )
    )  # fmt: skip


def ledger(analysis: RepairAnalysis) -> Blocks:
    data = analysis.data
    grouped = any(line.repairs != len(line.places) for line in data.ledger)
    lines = sorted(data.ledger, key=lambda line: list(_FATES).index(line.fate))
    rows = [
        [
            Cell(_FATES[line.fate] + (f": {line.reason}" if line.reason else "")),
            whole(len(line.places)),
            *[whole(line.repairs)] * grouped,
            Cell(line.places.listed(12) if line.fate != "completed" or len(lines) == 1 else "all others"),
        ]
        for line in lines
    ]
    total = whole(data.repairs("completed", "open", *LEFT_OUT), "strong")
    rows.append([Cell("Read in all", tone="strong"), whole(data.rows, "strong"), *[total] * grouped, Cell("")])
    columns = [label_column("Fate"), Column("Rows"), *[Column("Repairs")] * grouped, label_column("Source rows")]
    notes = list(data.notes)
    if (with_zeros := analysis.observed.mean_with_zeros) is not None:
        notes.append(
            f"The mean is {quantity(analysis.observed.mean, data.unit)} without the zeros and "
            f"{quantity(with_zeros, data.unit)} with them. If they are real but very short repairs, they can be "
            "analysed as “under” a stated time."
        )
    return Blocks(
        blocks.text(
            Ref("tbl:ledger"), " accounts for every row that was read. Rows are numbered as a spreadsheet shows them."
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
    note = f"With every repair, the {'model’s' if long.from_model else 'observed'} mean is {quantity(long.mttr, unit)}."
    return Blocks(
        blocks.text(
            f"{rule} That marks {counted(long.count, 'repair')}; see ", Ref("tbl:long-repairs"), ". None was removed."
        ),
        blocks.table("long-repairs", "The longest repairs and their effect on the MTTR", columns, rows, note),
    )


def bound_columns(group: str) -> list[Column]:
    return [Column(title, group=group) for title in ("Estimate", "Lower", "Upper")]


def _group_table(analysis: RepairAnalysis, label: str, caption: str, chosen: slice) -> Block:
    groups, unit = analysis.groups, analysis.unit
    assert groups
    listed = groups.listed[chosen]
    columns = [label_column(groups.column), Column("Repairs"), Column(f"Downtime ({unit})"), Column("Share (%)")]
    columns += [*bound_columns(f"MTTR ({unit})"), Column(f"Median ({unit})")]
    rows = [
        [Cell(one.name), whole(one.repairs), number(one.downtime), share(one.share)]
        + [cell if cell.value is not None else number(None) for cell in bounded(one.mttr)]
        + [number(one.median.value)]
        for one in listed
    ]
    note = (
        f"Bounds are one-sided at {trimmed(100 * analysis.confidence)}%; "
        "a dash marks one that the group is too small to support. "
    )
    if analysis.on_model:
        note += (
            "A group with five or more finished repairs has its own fit of the report’s family; "
            "a smaller one shows its observed mean."
        )
    else:
        note += "Means and medians are observed."
    return blocks.table(label, caption, columns, rows, note)


def group_table(analysis: RepairAnalysis) -> Blocks:
    if not (groups := analysis.groups):
        return Blocks()
    sentence = "There is nothing to compare, so no test was made."
    if test := groups.difference:
        outcome = (
            "Their times differ by more than chance would explain"
            if test.p < 0.05
            else "Chance could explain the differences in their times"
        )
        sentence = f"{outcome} ({test.test} test, {p_phrase(test.p)})."
    rest = groups.count > MOST_TABULATED_GROUPS
    return Blocks(
        blocks.text(
            f"Column ‘{groups.column}’ divides the repairs into {counted(groups.count, 'group')}. {sentence} ",
            Ref("tbl:groups"),
            f" lists the {MOST_TABULATED_GROUPS} with the most downtime; an appendix continues it."
            if rest
            else " lists them by downtime.",
        ),
        _group_table(analysis, "groups", f"Repair times by ‘{groups.column}’", slice(MOST_TABULATED_GROUPS)),
    )


def further_groups(analysis: RepairAnalysis) -> Blocks:
    groups = analysis.groups
    if not groups or groups.count <= MOST_TABULATED_GROUPS:
        return Blocks()
    caption = f"Groups {MOST_TABULATED_GROUPS + 1} to {len(groups.listed)} of {groups.count:,}, by downtime"
    return Blocks(_group_table(analysis, "further-groups", caption, slice(MOST_TABULATED_GROUPS, None)))


def group_figures(analysis: RepairAnalysis) -> Blocks:
    from maintlib.present import drawing, paper

    if not (groups := analysis.groups) or groups.count < 2:
        return Blocks()
    top = groups.listed[: 12 if groups.count > 13 else 13]
    names, shares = [one.name for one in top], [one.share for one in top]
    if groups.count > len(top):
        names, shares = [*names, f"{groups.count - len(top):,} other groups"], [*shares, 1 - sum(shares)]
    chart = drawing.ranked_bars(names, shares, "Share of downtime (%)")
    return Blocks(
        drawing.finish(chart, "group-pareto", f"Downtime by ‘{groups.column}’, largest first."),
        paper.group_plot(groups, analysis.fit, analysis.unit),
    )


def phase_table(analysis: RepairAnalysis) -> Blocks:
    if not (phases := analysis.phases):
        return Blocks()
    unit = analysis.unit
    rows = [
        [Cell(title), *bounded(getattr(phases.repair, name)), *bounded(getattr(phases.restore, name))]
        for name, title in (("mean", "Mean"), ("median", "Median"), ("percentile95", "95% time"))
    ]
    columns = [
        label_column("Measure"),
        *bound_columns(f"Time to repair ({unit})"),
        *bound_columns(f"Time to restore ({unit})"),
    ]
    note = (
        f"Observed in {counted(phases.repairs, 'finished repair')} with every phase recorded, zeros included. "
        "No model is assumed."
    )
    return Blocks(
        blocks.text(
            "Time to repair is the active work, which the design decides. Time to restore adds the delays, "
            "and is what the operator loses. ",
            Ref("tbl:phases"),
            " sets them side by side.",
        ),
        blocks.table("phases", "Time to repair and time to restore", columns, rows, note),
    )


def phase_figure(analysis: RepairAnalysis) -> Blocks:
    from maintlib.present import drawing

    if not (phases := analysis.phases):
        return Blocks()
    names = [f"{_PHASES[name]}, {quantity(mean, analysis.unit)}" for name, mean in phases.means.items()]
    shares = [mean / sum(phases.means.values()) for mean in phases.means.values()]
    chart = drawing.ranked_bars(names, shares, "Share of the time to restore (%)", cumulative=False)
    return Blocks(drawing.finish(chart, "phases", "Where the downtime goes: the mean time in each phase."))


def times_used(analysis: RepairAnalysis) -> Blocks:
    """Every distinct time with its count or, if there are too many, a frequency table."""
    sample, unit = analysis.data.sample, analysis.unit
    lower, upper, counts = sample.cells()
    order = np.lexsort((upper, lower)) if lower.size <= MOST_TABULATED_TIMES else None
    if order is None:
        return _frequencies(analysis)

    places = decimals_for([*lower, *upper], 5)

    def entry(i: int) -> list[Cell]:
        low, high = (fixed(end, places).text for end in (lower[i], upper[i]))
        vague = f"over {low}" if np.isinf(upper[i]) else f"{low} to {high}" if lower[i] else f"under {high}"
        return [fixed(lower[i], places) if lower[i] == upper[i] else Cell(vague), whole(counts[i])]

    across = min(5 if sample.complete else 4, -(-lower.size // 3))

    blank = [Cell(""), Cell("")]
    rows = [
        [cell for j in range(i, i + across) for cell in (entry(order[j]) if j < lower.size else blank)]
        for i in range(0, lower.size, across)
    ]
    note = "Read across." + (" “Over” marks a job that is still open." if sample.open.size else "")
    return Blocks(
        blocks.table(
            "times",
            "The times used, with the number of repairs at each",
            [Column(f"Time ({unit})"), Column("Count")] * across,
            rows,
            note,
        )
    )


def _frequencies(analysis: RepairAnalysis) -> Blocks:
    from maintlib.present.drawing import log_ticks

    sample, unit = analysis.data.sample.with_ranges_at(0.5), analysis.unit
    times = np.concatenate([sample.exact, sample.open])
    ticks = log_ticks(np.log(times.min()), np.log(times.max()), 14)[0]
    edges = ticks[ticks < times.max()]
    finished, unfinished = (
        np.bincount(edges.searchsorted(part), counts, edges.size + 1)
        for part, counts in ((sample.exact, sample.exact_counts), (sample.open, sample.open_counts))
    )
    marks = [trimmed(edge) for edge in edges] or ["0"]
    names = (
        [f"up to {marks[0]}"] * bool(edges.size)
        + [f"over {a}, up to {b}" for a, b in zip(marks, marks[1:])]
        + [f"over {marks[-1]}"]
    )
    has_open = bool(sample.open.size)
    rows = [
        [Cell(name), whole(done), *[whole(waiting)] * has_open, share(running / sample.finished)]
        for name, done, waiting, running in zip(names, finished, unfinished, np.cumsum(finished))
    ]
    columns = [
        label_column(f"Time ({unit})"),
        Column("Finished"),
        *[Column("Still open")] * has_open,
        Column("Running share of finished (%)"),
    ]
    return Blocks(
        blocks.table("times", "The times used, by range", columns, rows, "The times are too many to print singly.")
    )


def values_csv(data: RepairTimes) -> str | None:
    """Row by row or, for a large log, each distinct time once."""
    head = f"from ({data.unit}),to ({data.unit}),repairs"
    if len(data.lower) <= MOST_ATTACHED // 5:
        columns, head = (data.lower, data.upper, data.counts), f"file,row,{head}"
        starts = [f"{part + 1},{row}," for part, row in zip(data.places.parts, data.places.rows)]
    elif data.sample.distinct <= MOST_ATTACHED:
        columns, starts = data.sample.cells(), [""] * data.sample.distinct
    else:
        return None
    lines = [
        f"{start}{low:.9g},{'open' if high == np.inf else f'{high:.9g}'},{count:.0f}"
        for start, low, high, count in zip(starts, *(column.tolist() for column in columns))
    ]
    return "\n".join([head, *lines, ""])
