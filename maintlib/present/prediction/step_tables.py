"""The working behind times that were added up from standard times."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from maintlib.analysis.prediction import Prediction
from maintlib.intake.parts.library import Working
from maintlib.intake.parts.standard_times import StandardTimes
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, label_column
from maintlib.present.numbers import NBSP, capital, decimals_for, fixed, share, trimmed
from maintlib.present.prediction.breakdown_tables import introduced

MOST_SHOWN, MOST_ROWS = 40, 200


def standard_times(prediction: Prediction) -> Blocks:
    used = prediction.parts.standard_times
    if not used:
        return Blocks()
    sums = list(_sums(prediction, used))
    places = decimals_for([60 * working.hours for *_, working in sums])
    rows = [
        [Cell(name), Cell(element), Cell(_written(working)), fixed(60 * working.hours, places)]
        for name, element, working in sums
    ]
    columns = [label_column("Item or task"), label_column("Element"), label_column("Working"), Column("Each (min)")]
    note = "The time of one step, in minutes, stands in brackets."
    if len(prediction.system.rows) > MOST_ROWS:
        note += f" Of the parts list, only the {MOST_ROWS} rows with the most downtime are worked."
    return Blocks(
        _steps(prediction, used),
        introduced("{table} shows how each time was added up.", "working") if rows else None,
        blocks.table("working", "Times from steps", columns, rows, note, most=MOST_SHOWN) if rows else None,
    )


def _steps(prediction: Prediction, used: StandardTimes) -> Blocks:
    steps = used.steps[:1000]
    if not steps:
        return Blocks()
    places = decimals_for([60 * use.time for use in steps]), decimals_for([use.per_repair for use in steps], 3)
    rows = [
        [
            Cell(use.step),
            fixed(60 * use.time, places[0]),
            fixed(use.per_repair, places[1]),
            share(use.time * use.per_repair / prediction.measures["mttr"]),
        ]
        for use in steps
    ]
    columns = [label_column("Step"), *map(Column, ("Time (min)", "Uses in an average repair", "Share of the MTTR (%)"))]
    return Blocks(
        introduced("{table} lists the steps that were taken from {library}.", "steps", library=used.label),
        blocks.table("steps", "Standard times used", columns, rows, most=MOST_SHOWN),
    )


def _sums(prediction: Prediction, used: StandardTimes) -> Iterator[tuple[str, str, Working]]:
    """Each sum once for each item, with the elements that have it."""
    system, found = prediction.system, defaultdict[tuple[str, Working], dict[str, None]](dict)
    for row in np.sort(np.argsort(-system.rate * system.time, kind="stable")[:MOST_ROWS]):
        for field, (sums, codes) in used.corrective.items():
            if codes[row] >= 0:
                found[system.items[row], sums[codes[row]]]["whole repair" if field == "time" else field] = None
    yield from ((item, capital(", ".join(elements)), working) for (item, working), elements in found.items())
    for sums, codes in used.preventive.values():
        tasks = system.preventive.tasks[:MOST_ROWS] if system.preventive else []
        yield from ((task, "Preventive task", sums[code]) for task, code in zip(tasks, codes) if code >= 0)


def _written(working: Working) -> str:
    terms = []
    for term in working.terms:
        minutes = trimmed(60 * term.hours, 4)
        each = f"{term.step}{NBSP}({minutes})" if term.step else minutes
        terms.append(each if term.count == 1 else f"{trimmed(term.count)}{NBSP}×{NBSP}{each}")
    return " + ".join(terms)
