"""The summary page of a report on repair times."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import blocks, front
from maintlib.present.blocks import Block, Blocks, Cell, Column, Sentence, Strong, label_column
from maintlib.present.numbers import capital, counted, digits_for, figures, p_phrase, percent, quantity, trimmed
from maintlib.present.parameters import TONES, requirement_name
from maintlib.stats.estimate import Estimate
from maintlib.stats.verdicts import NOT_SHOWN, Verdict

MEAN_NAMES = {"repair": "Mean time to repair", "restore": "Mean time to restore", None: "Mean repair time"}


def summary(analysis: RepairAnalysis, chart: bool = True) -> Blocks:
    found = findings(analysis)
    page = Blocks(_verdicts(analysis), _tiles(analysis), blocks.bullets(found), blocks.warnings(analysis.warnings))
    lines = len(found) + len(analysis.warnings) + len(analysis.verdicts)
    if chart and lines <= 12:
        from maintlib.present.repair.curves import key_figures

        page.append(key_figures(analysis, 2.7 if lines < 6 else 1.8))
    return page


def _tiles(analysis: RepairAnalysis) -> Block:
    def tile(name: str, estimate: Estimate) -> tuple[str, str, str]:
        digits = digits_for(estimate)
        lower, upper = (figures(side, digits) for side in (estimate.lower, estimate.upper))
        if estimate.lower is None or estimate.upper is None:
            known = f"at least {lower}" if estimate.lower is not None else f"at most {upper}"
            detail = "bounds unavailable" if estimate.lower == estimate.upper else f"{known} {analysis.unit}"
        else:
            detail = f"bounds {lower} to {upper} {analysis.unit}"
        return (
            name,
            "unavailable" if estimate.value is None else quantity(estimate.value, analysis.unit, digits),
            detail,
        )

    data = analysis.data
    used, unfinished = data.repairs("completed", "open"), data.repairs("open")
    return blocks.tiles(
        [
            tile("MTTR", analysis.mttr),
            tile("Median", analysis.percentiles[50]),
            tile("95% finished within", analysis.percentiles[95]),
            (
                "Repairs analysed",
                f"{used:,}",
                f"{unfinished:,} still open" if unfinished else f"from {counted(data.rows, 'row')}",
            ),
        ]
    )


def _verdicts(analysis: RepairAnalysis) -> Blocks:
    if not analysis.verdicts:
        return Blocks()
    level = f"{trimmed(100 * analysis.confidence)}%"
    tally = {name: sum(one.verdict == name for one in analysis.verdicts) for name in TONES}
    if len(analysis.verdicts) == 1:
        lead = f"The requirement is {analysis.verdicts[0].verdict}"
    elif tally["met"] == len(analysis.verdicts):
        lead = "Every requirement is met"
    else:
        parts = [f"{n} {'is' if n == 1 else 'are'} {name}" for name, n in tally.items() if n]
        lead = (
            f"Of {len(analysis.verdicts)} requirements, "
            f"{' and '.join(filter(None, [', '.join(parts[:-1]), parts[-1]]))}"
        )
    columns = [label_column("Requirement"), label_column("Verdict"), Column("Estimate"), label_column("Why")]
    rows = [_verdict_row(one, analysis.unit) for one in analysis.verdicts]
    return Blocks(blocks.text(Strong(f"{lead} at {level} confidence.")), blocks.table(None, None, columns, rows))


def _verdict_row(verdict: Verdict, unit: str) -> list[Cell]:
    requirement, estimate = verdict.requirement, verdict.estimate
    digits = digits_for(estimate, verdict.limit)

    def shown(value: float | None) -> str:
        return percent(value, digits) if requirement.within else quantity(value, unit, digits)

    sides = [("lower", estimate.lower), ("upper", estimate.upper)]
    (better, best), (worse, worst) = sides if requirement.is_ceiling else sides[::-1]
    if verdict.verdict == "met":
        why = f"The {worse} bound, {shown(worst)}, clears the limit."
    elif verdict.verdict != NOT_SHOWN:
        why = f"Even the {better} bound, {shown(best)}, fails the limit."
    else:
        why = "The sample cannot support the bound." if worst is None else f"The {worse} bound is {shown(worst)}."
        if worst is not None and best is not None:
            why = f"The limit lies between the bounds, {shown(estimate.lower)} and {shown(estimate.upper)}."
        if verdict.more_repairs:
            outcome = "" if verdict.leans_met is None else " as met" if verdict.leans_met else " as not met"
            why += (
                f" About {counted(float(f'{verdict.more_repairs:.2g}'), 'more repair')} like these would settle "
                f"it{outcome}."
            )
        elif worst is not None:
            why += " The estimate is too near the limit for more data to settle it."
    value = estimate.value and estimate.value * (100 if requirement.within else 1)
    verdict_cell = Cell(capital(verdict.verdict), tone=TONES[verdict.verdict])
    return [Cell(requirement_name(requirement)), verdict_cell, Cell(shown(estimate.value), value), Cell(why)]


def findings(analysis: RepairAnalysis) -> list[Sentence]:
    found = [
        _mean_finding(analysis),
        _tail_finding(analysis),
        _model_finding(analysis),
        _phase_finding(analysis),
        _group_finding(analysis),
        _long_finding(analysis),
        front.cost_sentence(analysis.bottom_line, analysis.settings),
    ]
    return [sentence for sentence in found if sentence]


def _assurance(analysis: RepairAnalysis, estimate: Estimate) -> str:
    if estimate.upper is None:
        return "The sample cannot support an upper bound."
    upper = quantity(estimate.upper, analysis.unit, digits_for(estimate))
    return f"With {trimmed(100 * analysis.confidence)}% confidence it is no more than {upper}."


def _mean_finding(analysis: RepairAnalysis) -> Sentence:
    mttr, unit, observed = analysis.mttr, analysis.unit, analysis.observed
    name = f"The {MEAN_NAMES[analysis.data.covers].lower()} (MTTR)"
    if mttr.value is None:
        return f"{name} cannot be given by this model. The finished repairs averaged {quantity(observed.mean, unit)}."
    least = "at least " if not analysis.on_model and analysis.empirical.mean_is_a_minimum else ""
    rest = f" {_assurance(analysis, mttr)}"
    if analysis.on_model or analysis.data.sample.open.size:
        rest += f" The plain average of the finished repairs is {quantity(observed.mean, unit)}."
    if observed.mean_with_zeros is not None:
        zeros = counted(analysis.data.repairs("zero"), "zero")
        rest += f" With the {zeros} counted, the average would be {quantity(observed.mean_with_zeros, unit)}."
    return [Strong(f"{name} is {least}{quantity(mttr.value, unit, digits_for(mttr))}."), rest]


def _tail_finding(analysis: RepairAnalysis) -> Sentence:
    median, long = analysis.percentiles[50], analysis.percentiles[95]
    if median.value is None or long.value is None:
        return "Too many jobs are still open to say when 95% are finished."
    half, most = (quantity(one.value, analysis.unit, digits_for(one)) for one in (median, long))
    return [
        Strong(f"Half of all repairs finish within {half}, and 95% within {most}."),
        " " + _assurance(analysis, long).replace(" it ", " the 95% time "),
    ]


def _model_finding(analysis: RepairAnalysis) -> str:
    fit, label = analysis.fit, analysis.fit.model.family.label
    if fit.goodness is None:
        return f"These figures rest on a {label} model, which so few repairs cannot test."
    p = p_phrase(fit.goodness.anderson_darling_p)
    if analysis.on_model:
        return (
            f"These figures rest on the {label} model, which the fit test "
            f"{'rejects' if fit.rejected else 'does not reject'} ({p})."
        )
    modelled = f"the 95% time at {quantity(analysis.model_percentiles[95].value, analysis.unit)}"
    if fit.mean is not None:
        modelled = f"the mean at {quantity(fit.mean, analysis.unit)} and {modelled}"
    return f"These figures come from the data alone. The {label} model does not fit ({p}); it would put {modelled}."


def _phase_finding(analysis: RepairAnalysis) -> str:
    if not (phases := analysis.phases):
        return ""
    repair, restore = phases.means["active"], sum(phases.means.values())
    return (
        f"On average a repair takes {quantity(repair, analysis.unit)} of active work, but restoring service takes "
        f"{quantity(restore, analysis.unit)}: {percent(1 - repair / restore, 2)} of the downtime is not active repair."
    )


def _group_finding(analysis: RepairAnalysis) -> str:
    groups = analysis.groups
    if not groups or not groups.difference:
        return ""
    differ, top = groups.difference.p < 0.05, groups.listed[0]
    return (
        f"Repair times {'differ' if differ else 'are not shown to differ'} by ‘{groups.column}’ "
        f"({p_phrase(groups.difference.p)}). ‘{top.name}’ has the most downtime, {percent(top.share)} of the total."
    )


def _long_finding(analysis: RepairAnalysis) -> str:
    long = analysis.long_repairs
    excluded = analysis.data.repairs("user")
    left_out = f"The author excluded {counted(excluded, 'repair')}; the ledger gives the reasons." if excluded else ""
    if not long.count or long.mttr_without_all is None:
        return left_out
    return (
        f"{counted(long.count, 'unusually long repair')} {'is' if long.count == 1 else 'are'} included. Without "
        f"{'it' if long.count == 1 else 'them'} the mean would be "
        f"{quantity(long.mttr_without_all, analysis.unit)}. {left_out}"
    ).strip()
