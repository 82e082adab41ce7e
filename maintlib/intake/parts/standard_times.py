"""Reading the library of standard times, and keeping the account of how the lists used it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from maintlib.intake.parts.corrective import Corrective
from maintlib.intake.parts.library import Library, Working, spelling
from maintlib.intake.parts.worksheet import MOST_QUOTED, Worksheet, each
from maintlib.stats.estimate import Floats


@dataclass(frozen=True)
class StepUse:
    step: str
    time: float
    per_repair: float  # how often an average repair takes this step


@dataclass(frozen=True, eq=False)
class StandardTimes:
    """By field: its distinct sums, and for each row the index of its own, or -1 where it gives a plain time."""

    label: str
    steps: list[StepUse]  # those used, by the time that they take in an average repair
    corrective: dict[str, tuple[list[Working], Floats]]
    preventive: dict[str, tuple[list[Working], Floats]]


def read_library(sheet: Worksheet) -> Library | None:
    """None if the sheet has faults."""
    for field, what in (("step", "a 'step' column"), ("time", "a 'time (min)' column")):
        if field not in sheet:
            sheet.lacks(what, field)
    names, time = sheet.labels("step"), sheet.hours("time")
    if not names or "time" not in sheet:
        return None
    sheet.fault("step", each(names, [not name for name in names.names]), "the step has no name. Add it")
    sheet.fault("time", np.isnan(time), "the time is missing. Add it")
    first: dict[str, int] = {}
    for row in np.flatnonzero(~sheet.faulty("step", "time")).tolist():
        earlier = first.setdefault(spelling(names[row]), row)
        if time[row] != time[earlier] and len(sheet.faults) < MOST_QUOTED:
            both = np.isin(np.arange(len(sheet)), [earlier, row])
            sheet.fault("step", both, f"'{names[row]}' has two times. Keep one, or give them different names")
    return None if sheet.faults else Library(sheet.table.label, {names[i]: float(time[i]) for i in first.values()})


def standard_times(library: Library, read: Corrective, sheets: list[Worksheet]) -> StandardTimes | None:
    """`sheets` are the corrective one and any preventive one. None if neither uses the library."""
    corrective = {field: (sums, codes[read.used]) for field, (sums, codes) in sheets[0].workings.items()}
    preventive = sheets[1].workings if sheets[1:] else {}
    if not (corrective or preventive):
        return None
    weight, counts = read.system.rate / read.system.rate.sum(), defaultdict[str, float](float)
    elements = read.system.elements
    # Where a row has elements, its whole time only repeats them.
    whole = weight if elements is None else weight * (elements.sum(1) == 0)
    weighted = [
        (sums, np.bincount(codes + 1, whole if field == "time" else weight, len(sums) + 1)[1:].tolist())
        for field, (sums, codes) in corrective.items()
    ]
    for sums, shares in [*weighted, *((sums, [0.0] * len(sums)) for sums, _ in preventive.values())]:
        for working, share in zip(sums, shares):
            for term in working.terms:
                if term.step:
                    counts[term.step] += share * term.count
    steps = [StepUse(step, library.hours[step], count) for step, count in counts.items()]
    steps.sort(key=lambda use: (-round(use.time * use.per_repair, 12), use.step))
    return StandardTimes(library.label, steps, corrective, preventive)
