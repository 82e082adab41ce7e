"""The summary of a prediction."""

from maintlib.analysis.prediction import Prediction
from maintlib.analysis.prediction.checks import Check
from maintlib.present import blocks, front
from maintlib.present.blocks import Blocks, Cell, Column, Sentence, Strong, label_column
from maintlib.present.numbers import NBSP, capital, counted, digits_to_tell, figures, percent, quantity, trimmed
from maintlib.present.parameters import TONES, requirement_name
from maintlib.present.prediction.field_section import field_findings
from maintlib.present.prediction.wording import measure_cell, time


def summary(prediction: Prediction) -> Blocks:
    return Blocks(
        _verdicts(prediction),
        blocks.tiles(_key_figures(prediction)),
        blocks.bullets(_findings(prediction)),
        blocks.warnings(prediction.warnings),
    )


def _verdicts(prediction: Prediction) -> Blocks:
    checks = prediction.checks
    if not checks:
        return Blocks()
    met = sum(check.verdict == "met" for check in checks)
    if met == len(checks):
        lead = f"As predicted, the design meets {'every' if met > 1 else 'the'} requirement."
    elif len(checks) == 1:
        lead = "As predicted, the design does not meet the requirement."
    else:
        lead = f"As predicted, the design meets {met or 'none'} of the {len(checks)} requirements."
    columns = [label_column("Requirement"), label_column("Verdict"), Column("Predicted"), label_column("Margin")]
    return Blocks(
        blocks.text(Strong(lead)), blocks.table(None, None, columns, [_check_row(prediction, one) for one in checks])
    )


def _with_unit(cell: Cell, unit: str) -> Cell:
    return Cell(f"{cell.text}{'' if unit == '%' else NBSP}{unit}", cell.value)


def _check_row(prediction: Prediction, check: Check) -> list[Cell]:
    value, unit = measure_cell(prediction, check.value, check.unit, digits_to_tell(check.value, check.limit))
    size = abs(check.margin) * (100 if check.unit == "share" else 1)
    margin = (
        f"{figures(size, 2)} points" if unit == "%" else _with_unit(*measure_cell(prediction, size, check.unit)).text
    )
    side = "to spare" if check.margin >= 0 else "over" if check.requirement.is_ceiling else "short"
    return [
        Cell(requirement_name(check.requirement, check.label)),
        Cell(capital(check.verdict), tone=TONES[check.verdict]),
        _with_unit(value, unit),
        Cell("At the limit" if size <= 1e-10 * check.limit else f"{margin} {side}"),
    ]


def _mmax_basis(prediction: Prediction, mmax: float) -> str:
    if prediction.mixture:
        return "with scatter in tasks"
    if mmax != float(prediction.model.quantile(prediction.usage.percentile / 100)):
        return "longest listed time" if mmax == prediction.listed.time.max() else "from the list itself"
    return f"{prediction.model.family.label} model" if prediction.model_was_named else "weighted by failure rate"


def _key_figures(prediction: Prediction) -> list[tuple[str, str, str]]:
    found, level, key = prediction.measures, prediction.usage.percentile, prediction.availability_key
    mmax = prediction.distribution.quantile(level / 100)
    return [
        ("MTTR", time(prediction, found["mttr"]), f"over {counted(len(prediction.system.items.names), 'item')}"),
        (f"Mmax at {trimmed(level)}%", time(prediction, mmax), _mmax_basis(prediction, mmax)),
        ("Availability", percent(found[key], 4), key.split("_")[0]),
        ("Labour per repair", quantity(found["mmh_per_repair"], "man-h"), "time × crew")
        if "mmh_per_repair" in found
        else ("MTBF", quantity(found["mtbf"], "h"), "operating time"),
    ]


def _findings(prediction: Prediction) -> list[Sentence]:
    found, top = prediction.measures, prediction.items[0]
    sentences: list[Sentence] = [
        [
            Strong(f"The predicted mean time to repair (MTTR) is {time(prediction, found['mttr'])}."),
            f" A failure is expected every {quantity(found['mtbf'], 'operating hours')}.",
        ],
    ]
    if len(prediction.items) > 1:
        sentences.append([
            Strong(f"‘{top.name}’ is predicted to cause the most corrective downtime, {percent(top.share)}."),
            f" Halving its repair time would bring the MTTR to {time(prediction, top.improved_mttr)}.",
        ])  # fmt: skip
    if len(prediction.elements) > 1 and (largest := prediction.elements[0]).name != "not broken down":
        sentences.append(
            f"The largest task element is {largest.name}, with {percent(largest.share)} of the repair time."
        )
    if "isolation_single_percent" in found:
        single, group = (percent(found[f"isolation_{which}_percent"] / 100) for which in ("single", "group"))
        sentences.append(
            f"Fault indications isolate {single} of failures to one item, "
            f"and {group} to {prediction.usage.isolation_group} or fewer."
        )
    if "mmd" in found:
        sentences.append(f"With delays, the mean maintenance downtime is {time(prediction, found['mmd'])}.")
    return [
        *sentences,
        front.cost_sentence(prediction.bottom_line, prediction.settings),
        "The predictions come from estimated rates and times. They have no sampling bounds, "
        "and are as good as those estimates.",
        *field_findings(prediction),
    ]
