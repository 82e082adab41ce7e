"""The summary page of a report on repair times."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.analysis.repair.cautions import change_of_basis
from maintlib.present import blocks, front
from maintlib.present.blocks import Block, Blocks, Sentence, Strong
from maintlib.present.numbers import counted, digits_for, figures, p_phrase, percent, quantity, trimmed
from maintlib.present.repair.components import suggestions
from maintlib.present.repair.verdict_table import verdicts
from maintlib.stats.estimate import Estimate
from maintlib.stats.mixture import LONG, QUICK, SCATTERED, components

MEAN_NAMES = {"repair": "mean time to repair", "restore": "mean time to restore", None: "mean repair time"}
# About the characters that leave room on the page for a tall chart, and for a short one.
_ROOM_FOR_TALL, _ROOM_FOR_SHORT = 1700, 3400


def summary(analysis: RepairAnalysis, chart: bool = True) -> Blocks:
    # The finding on the model says why it was set aside.
    warnings = [warning for warning in analysis.warnings if warning != change_of_basis(analysis)]
    found = findings(analysis)
    page = Blocks(verdicts(analysis), _tiles(analysis), blocks.bullets(found), blocks.warnings(warnings))
    filled = sum(len(block.plain) for block in page) + 60 * (len(found) + len(warnings) + 2 * len(analysis.verdicts))
    if chart and filled <= _ROOM_FOR_SHORT:
        from maintlib.present.repair.key_figures import key_figures

        page.append(key_figures(analysis, 2.4 if filled <= _ROOM_FOR_TALL else 1.7))
    return page


def _tiles(analysis: RepairAnalysis) -> Block:
    data, unit = analysis.data, analysis.unit

    def tile(name: str, estimate: Estimate) -> tuple[str, str, str]:
        digits = digits_for(estimate)
        lower, upper = (figures(side, digits) for side in (estimate.lower, estimate.upper))
        detail = {
            (True, True): f"bounds {lower} to {upper} {unit}",
            (True, False): f"lower bound {lower} {unit}",
            (False, True): f"upper bound {upper} {unit}",
            (False, False): "bounds unavailable",
        }[estimate.lower is not None, estimate.upper is not None]
        return name, "unavailable" if estimate.value is None else quantity(estimate.value, unit, digits), detail

    used, unfinished = data.repairs("completed", "open") + analysis.zeros_counted, data.repairs("open")
    origin = f"{unfinished:,} still open" if unfinished else f"from {counted(data.rows, 'row')}"
    return blocks.tiles(
        [
            tile("MTTR", analysis.mttr),
            tile("Median", analysis.percentiles[50]),
            tile("95% finished within", analysis.percentiles[95]),
            ("Repairs analysed", f"{used:,}", origin),
        ]
    )


def findings(analysis: RepairAnalysis) -> list[Sentence]:
    found = [
        _mean_finding(analysis),
        _tail_finding(analysis),
        _model_finding(analysis),
        _mixture_finding(analysis),
        _phase_finding(analysis),
        _group_finding(analysis),
        _long_finding(analysis),
        front.cost_sentence(analysis.bottom_line, analysis.settings),
    ]
    return [sentence for sentence in found if sentence]


def _upper(analysis: RepairAnalysis, estimate: Estimate) -> tuple[str, str]:
    return trimmed(100 * analysis.confidence), quantity(estimate.upper, analysis.unit, digits_for(estimate))


def _mean_finding(analysis: RepairAnalysis) -> Sentence:
    mttr, unit, observed, name = analysis.mttr, analysis.unit, analysis.observed, MEAN_NAMES[analysis.data.covers]
    average, value = quantity(observed.mean, unit), quantity(mttr.value, unit, digits_for(mttr))
    if mttr.value is None:
        return f"The {name} (MTTR) cannot be given by this model. The finished repairs averaged {average}."
    level, upper = _upper(analysis, mttr)
    growing = not analysis.on_model and analysis.empirical.mean_is_a_minimum
    lead = f"The {name} (MTTR) is {value} so far." if growing else f"The {name} (MTTR) is {value}."
    rest = ["It will rise, as the longest job is still open."] * growing
    if mttr.upper is None:
        rest.append("The sample cannot support an upper bound.")
    else:
        rest.append(f"With {level}% confidence it is no more than {upper}.")
    if analysis.on_model or analysis.data.sample.open.size:
        rest.append(f"The plain average of the finished repairs is {average}.")
    if observed.mean_with_zeros is not None:
        zeros, with_zeros = counted(analysis.data.repairs("zero"), "zero"), quantity(observed.mean_with_zeros, unit)
        rest.append(f"With the {zeros} counted, the average would be {with_zeros}.")
    return [Strong(lead), " ", " ".join(rest)]


def _tail_finding(analysis: RepairAnalysis) -> Sentence:
    median, long = analysis.percentiles[50], analysis.percentiles[95]
    if median.value is None or long.value is None:
        return "Too many jobs are still open to say when 95% are finished."
    half, most = (quantity(one.value, analysis.unit, digits_for(one)) for one in (median, long))
    level, upper = _upper(analysis, long)
    assurance = f"With {level}% confidence the 95% time is no more than {upper}."
    if long.upper is None:
        assurance = "The sample cannot support an upper bound on the 95% time."
    return [Strong(f"Half of all repairs finish within {half}, and 95% within {most}."), " ", assurance]


def _model_finding(analysis: RepairAnalysis) -> str:
    fit, label = analysis.fit, analysis.fit.model.family.label
    p = p_phrase(fit.goodness.anderson_darling_p) if fit.goodness else None
    if analysis.model_was_named:
        if p is None:
            return f"These figures rest on a {label} model, which these data are too few or too coarse to test."
        # A caution says so if it is rejected.
        return (
            ""
            if fit.rejected
            else f"These figures rest on the {label} model, which the fit test does not reject ({p})."
        )
    if analysis.on_model:
        return f"The estimates come from the {label} model, which agrees with the data. The bounds do not assume it."
    if fit.rejected:
        return f"These figures come from the data alone, as the {label} model does not fit ({p})."
    return f"These figures come from the data alone. {disagreement_sentence(analysis)}"


def disagreement_sentence(analysis: RepairAnalysis) -> str:
    gap, label = analysis.disagreement, analysis.fit.model.family.label
    if gap is None:
        return ""
    if analysis.fit.rounding and analysis.fit.rounding.zeros:
        return f"The {label} model counts the zeros as short repairs, and the observed figures leave them out."
    if gap.modelled is None:
        return f"The tail of the fitted {label} model is so long that it has no mean."
    figure = "mean" if gap.percent is None else "median" if gap.percent == 50 else f"{trimmed(gap.percent)}% time"
    modelled, observed = (quantity(value, analysis.unit) for value in (gap.modelled, gap.observed))
    return f"The {label} model would put the {figure} at {modelled}, against {observed} in the data."


def _mixture_finding(analysis: RepairAnalysis) -> str:
    found = components(analysis.mixture.model) if analysis.mixture and analysis.mixture.describes else []
    apart = [one for one in found if one.suggests in (QUICK, LONG, SCATTERED)]
    return " ".join(suggestions(apart, analysis.unit)) if apart else ""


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
    p, top = p_phrase(groups.difference.p), groups.listed[0]
    most = f"‘{top.name}’ has the most downtime, {percent(top.share)} of the total."
    if groups.difference.p < 0.05:
        return f"Repair times differ by ‘{groups.column}’ ({p}). {most}"
    return f"Repair times are not shown to differ by ‘{groups.column}’ ({p}). {most}"


def _long_finding(analysis: RepairAnalysis) -> str:
    long, found = analysis.long_repairs, []
    if long.count and long.mttr_without_all is not None:
        without = quantity(long.mttr_without_all, analysis.unit)
        if long.count == 1:
            found.append(f"1 unusually long repair is included. Without it the mean would be {without}.")
        else:
            found.append(
                f"{long.count:,} unusually long repairs are included. Without them the mean would be {without}."
            )
    if excluded := analysis.data.repairs("user"):
        found.append(f"The author excluded {counted(excluded, 'repair')}; the ledger gives the reasons.")
    return " ".join(found)
