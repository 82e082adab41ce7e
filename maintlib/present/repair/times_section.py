"""The times that a report on repair times used: as a table, and as a file for the PDF to carry."""

import numpy as np

from maintlib.analysis.repair import RepairAnalysis
from maintlib.intake.jobs.repair_times import RepairTimes
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column, sentence
from maintlib.present.numbers import decimals_for, fixed, share, trimmed, whole

MOST_TABULATED_TIMES = 200
MOST_ATTACHED = 100_000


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
        blocks.text(sentence("{table} lists every time that the results rest on.", table=Ref("tbl:times"))),
        blocks.table(
            "times",
            "The times used, with the number of repairs at each",
            [Column(f"Time ({unit})"), Column("Count")] * across,
            rows,
            note,
        ),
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
        blocks.text(
            sentence("The times are too many to print singly, so {table} counts them.", table=Ref("tbl:times"))
        ),
        blocks.table("times", "The times used, by range", columns, rows),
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
