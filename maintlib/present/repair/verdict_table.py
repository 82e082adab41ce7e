"""The verdicts of a report on repair times, each with its reason."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Strong, label_column
from maintlib.present.numbers import capital, counted, digits_for, percent, quantity, trimmed
from maintlib.present.parameters import TONES, requirement_name
from maintlib.stats.verdicts import MET, NOT_MET, Verdict

_OBSTACLES = {
    "near": "The estimate is too near the limit for more data to settle it.",
    "coarse": "The times are booked too coarsely for any number of repairs to settle it.",
    "open": "It cannot be settled until the longest open jobs finish.",
}


def verdicts(analysis: RepairAnalysis) -> Blocks:
    if not analysis.verdicts:
        return Blocks()
    columns = [label_column("Requirement"), label_column("Verdict"), Column("Estimate"), label_column("Why")]
    rows = [_row(one, analysis.unit) for one in analysis.verdicts]
    return Blocks(blocks.text(Strong(_lead(analysis))), blocks.table(None, None, columns, rows))


def _lead(analysis: RepairAnalysis) -> str:
    level, found = trimmed(100 * analysis.confidence), [one.verdict for one in analysis.verdicts]
    if len(found) == 1:
        return f"The requirement is {found[0]} at {level}% confidence."
    if set(found) == {MET}:
        return f"Every requirement is met at {level}% confidence."
    tally = [f"1 is {name}" if n == 1 else f"{n} are {name}" for name in TONES if (n := found.count(name))]
    listed = " and ".join(filter(None, [", ".join(tally[:-1]), tally[-1]]))
    return f"Of {len(found)} requirements, {listed} at {level}% confidence."


def _row(verdict: Verdict, unit: str) -> list[Cell]:
    requirement, value = verdict.requirement, verdict.estimate.value
    why = " ".join(filter(None, [_on_the_bounds(verdict, unit), _outlook(verdict), *verdict.caveats]))
    return [
        Cell(requirement_name(requirement)),
        Cell(capital(verdict.verdict), tone=TONES[verdict.verdict]),
        Cell(_shown(verdict, value, unit), value and value * (100 if requirement.within else 1)),
        Cell(why),
    ]


def _shown(verdict: Verdict, value: float | None, unit: str) -> str:
    digits = digits_for(verdict.estimate, verdict.limit)
    return percent(value, digits) if verdict.requirement.within else quantity(value, unit, digits)


def _on_the_bounds(verdict: Verdict, unit: str) -> str:
    estimate = verdict.estimate
    bounds = {"lower": estimate.lower, "upper": estimate.upper}
    shown = {side: _shown(verdict, value, unit) for side, value in bounds.items()}
    better, worse = ("lower", "upper") if verdict.requirement.is_ceiling else ("upper", "lower")
    if verdict.verdict == MET:
        return f"The {worse} bound, {shown[worse]}, clears the limit."
    if verdict.verdict == NOT_MET:
        return f"Even the {better} bound, {shown[better]}, fails the limit."
    if bounds[worse] is None:
        return f"The sample cannot support the {worse} bound."
    if bounds[better] is None:
        return f"The {worse} bound is {shown[worse]}."
    if verdict.obstacle == "zeros":
        return f"The bounds are {shown['lower']} and {shown['upper']}."
    return f"The limit lies between the bounds, {shown['lower']} and {shown['upper']}."


def _outlook(verdict: Verdict) -> str:
    if not verdict.more_repairs:
        return _OBSTACLES.get(verdict.obstacle or "", "")
    more = counted(float(f"{verdict.more_repairs:.2g}"), "more repair")
    if verdict.leans_met is None:
        return f"With {more} there would be bounds."
    return f"About {more} like these would settle it as {MET if verdict.leans_met else NOT_MET}."
