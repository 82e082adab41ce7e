"""The results of a prediction, as tables and sentences."""

import math
from collections.abc import Sequence

from maintlib.analysis.prediction import Prediction
from maintlib.analysis.prediction.findings import Check
from maintlib.prediction.breakdown import IMPROVEMENT, Part
from maintlib.prediction.measures import MEASURES
from maintlib.present import blocks, front
from maintlib.present.blocks import Blocks, Cell, Column, Ref, Sentence, Strong, label_column
from maintlib.present.numbers import (
    NBSP,
    capital,
    counted,
    digits_to_tell,
    exact,
    figures,
    given,
    number,
    percent,
    quantity,
    share,
    trimmed,
)  # fmt: skip
from maintlib.present.parameters import TONES, parameter_phrases, requirement_name
from maintlib.units import convert, parse_duration

LEADERS = 10
MOST_ROWS = 40
_AMBIGUITY = {
    "entered": "Times are taken as entered; nothing is added for faults that are not isolated to one item.",
    "together": "All members of an ambiguity group are replaced together, which adds the others’ interchange times.",
    "sequential": "Members of an ambiguity group are tried one by one, likeliest first, which adds the interchange "
    "and checkout of those tried before the failed one.",
}


def unit_of(prediction: Prediction) -> str:
    return prediction.settings.report_unit or "h"


def in_unit(prediction: Prediction, hours: float | None) -> float | None:
    return None if hours is None else convert(hours, "h", unit_of(prediction))


def time(prediction: Prediction, hours: float | None) -> str:
    return quantity(in_unit(prediction, hours), unit_of(prediction))


def _shown(prediction: Prediction, value: float, unit: str, digits: int = 3) -> tuple[Cell, str]:
    if unit == "share":
        return Cell(percent(value, max(digits, 4), ""), 100 * value), "%"
    if unit == "h":
        return number(in_unit(prediction, value), digits), unit_of(prediction)
    return number(value, digits), unit


def _joined(cell: Cell, unit: str) -> Cell:
    return Cell(f"{cell.text}{'' if unit == '%' else NBSP}{unit}", cell.value)


def _check_row(prediction: Prediction, check: Check) -> list[Cell]:
    value, unit = _shown(prediction, check.value, check.unit, digits_to_tell(check.value, check.limit))
    size = abs(check.margin) * (100 if check.unit == "share" else 1)
    margin = f"{figures(size, 2)} points" if unit == "%" else _joined(*_shown(prediction, size, check.unit)).text
    return [
        Cell(requirement_name(check.requirement, check.label)),
        Cell(capital(check.verdict), tone=TONES[check.verdict]),
        _joined(value, unit),
        Cell(f"{margin} {'to spare' if check.margin >= 0 else 'over' if check.requirement.is_ceiling else 'short'}"),
    ]


def summary(prediction: Prediction) -> Blocks:
    found, checks, system = prediction.measures, prediction.checks, prediction.system
    page = Blocks()
    if checks:
        met = sum(check.verdict == "met" for check in checks)
        lead = f"{met} of {len(checks)} requirements" if met < len(checks) else "every requirement"
        lead = (
            f"meets {lead}" if len(checks) > 1 else "meets the requirement" if met else "does not meet the requirement"
        )
        columns = [label_column("Requirement"), label_column("Verdict"), Column("Predicted"), label_column("Margin")]
        page += [
            blocks.text(Strong(f"As predicted, the design {lead}.")),
            blocks.table(None, None, columns, [_check_row(prediction, one) for one in checks]),
        ]
    mmax, level = found.get("mmax_weighted", found["mmax_empirical"]), trimmed(prediction.usage.percentile)
    key = prediction.availability_key
    last = (
        ("Labour per repair", quantity(found["mmh_per_repair"], "man-h"), "time × crew")
        if "mmh_per_repair" in found
        else ("MTBF", quantity(found["mtbf"], "h"), "operating time")
    )
    tiles = [
        ("MTTR", time(prediction, found["mttr"]), f"over {counted(len(system.items.names), 'item')}"),
        (f"Mmax at {level}%", time(prediction, mmax), "weighted by failure rate"),
        ("Availability", percent(found[key], 4), key.split("_")[0]),
        last,
    ]
    return Blocks(
        page, blocks.tiles(tiles), blocks.bullets(_findings(prediction)), blocks.warnings(prediction.warnings)
    )


def _findings(prediction: Prediction) -> list[Sentence]:
    found, top = prediction.measures, prediction.items[0]
    sentences: list[Sentence] = [
        [
            Strong(f"The predicted mean time to repair (MTTR) is {time(prediction, found['mttr'])}."),
            f" A failure is expected every {quantity(found['mtbf'], 'operating hours')}.",
        ]
    ]
    if len(prediction.items) > 1:
        sentences.append([
            Strong(f"‘{top.name}’ causes the most corrective downtime, {percent(top.share)}."),
            f" Halving its repair time would bring the MTTR to {time(prediction, top.improved_mttr)}.",
        ])  # fmt: skip
    if prediction.elements:
        sentences.append(
            f"The largest task element is {prediction.elements[0].name}, "
            f"with {percent(prediction.elements[0].share)} of the repair time."
        )
    if "isolation_single_percent" in found:
        single, group = (percent(found[f"isolation_{which}_percent"] / 100) for which in ("single", "group"))
        sentences.append(
            f"Fault indications isolate {single} of failures to one item, "
            f"and {group} to {prediction.usage.isolation_group} or fewer."
        )
    if "mmd" in found:
        sentences.append(f"With delays, the mean maintenance downtime is {time(prediction, found['mmd'])}.")
    sentences.append(front.cost_sentence(prediction.bottom_line, prediction.settings))
    return [
        *sentences,
        "These are predictions from estimated rates and times. They have no sampling bounds, "
        "and are as good as those estimates.",
    ]


def assumptions(prediction: Prediction) -> Blocks:
    usage, system, settings = prediction.usage, prediction.system, prediction.settings
    tasks = system.preventive
    delays = [
        f"{article} {name} delay of {given(*parse_duration(getattr(settings, f'{name}_delay')))}"
        if delay
        else f"no {name} delay"
        for article, name, delay in (
            ("a", "logistic", usage.logistic_delay),
            ("an", "administrative", usage.administrative_delay),
        )
    ]
    files = " and ".join(origin.name for origin in prediction.parts.origins)
    return Blocks(
        blocks.text(
            f"The prediction covers {counted(len(system.items.names), 'replaceable item')} in "
            f"{counted(len(system.rows), 'row')}"
            + (f", and {counted(len(tasks.tasks), 'preventive task')}" if tasks else "")
            + f", read from {files}. It rests on these assumptions."
        ),
        blocks.bullets([
            "Failure rates are constant, and each failure stops the system until its one repair is done. "
            "Repair times are active times.",
            f"The system operates {given(usage.operating_hours, 'h')} in "
            f"{given(usage.calendar_hours, 'calendar hours')}"
            + (f", and flies for {trimmed(usage.flight_percent)}% of its "
            "operating time." if usage.flight_percent else "."),
            "The system is down during preventive tasks." if tasks else "No preventive tasks were given, so "
            "none is counted.",
            _AMBIGUITY[settings.ambiguity] if system.outputs else "",
            f"Every maintenance action has {' and '.join(delays)}." if usage.delay is not None else "",
            "False alarms add labour but no downtime; one of type 2 costs a "
            "whole repair." if system.type1.any() or system.type2.any() else "No false alarms are counted.",
            *prediction.parts.notes,
        ]),
    )  # fmt: skip


def measures(prediction: Prediction) -> Blocks:
    rows = []
    for key, value in prediction.measures.items():
        cell, unit = (number(value), "h") if key in ("mtbf", "mtbm") else _shown(prediction, value, MEASURES[key].unit)
        rows.append([Cell(prediction.label(key)), cell, Cell(unit)])
    needs: dict[str, list[str]] = {}
    for key, need in prediction.omitted.items():
        label = prediction.label(key).removesuffix(", corrective work only")
        needs.setdefault(need, []).append(label if label.startswith("Mmax") else label.lower())
    absent = [[capital("; ".join(labels)), capital(need)] for need, labels in needs.items()]
    return Blocks(
        blocks.text(
            Ref("tbl:measures"),
            " gives every measure that the inputs support. Elapsed times and man-hours are separate measures.",
            *((" ", Ref("tbl:omitted"), " says what the others would need.") if absent else ()),
        ),
        blocks.table(
            "measures", "Predicted measures", [label_column("Measure"), Column("Value"), label_column("Unit")], rows
        ),
        blocks.table("omitted", "Measures not given", [label_column("Measure"), label_column("What it needs")], absent)
        if absent
        else None,
    )


def mmax(prediction: Prediction) -> Blocks:
    items, unit = prediction.item_times, unit_of(prediction)
    keys = {
        "mmax_weighted": "Lognormal, weighted",
        "mmax_unweighted": "Lognormal, unweighted",
        "mmax_empirical": "From the list",
    }
    keys = {key: title for key, title in keys.items() if key in prediction.measures}
    rows = [
        [Cell(f"{trimmed(p)}% time ({unit})"), *(number(in_unit(prediction, found[key])) for key in keys)]
        for p, found in prediction.mmax.items()
    ]
    if items.varied:
        moments = [items.log_moments(True), items.log_moments(False)]
        rows.append([Cell("Mean of ln R, with R in h"), *(number(mean) for mean, _ in moments), Cell("")])
        rows.append([Cell("σ of ln R"), *(number(sd) for _, sd in moments), Cell("")])
        rows.append([Cell("SigF, a ratio"), *(number(math.exp(sd)) for _, sd in moments), Cell("")])
    advice = (
        " The weighted value leads, because it counts each item as often as it fails. The unweighted one counts each "
        "item once, so a rare, long repair can push it past the longest item, "
        f"which takes {time(prediction, float(items.time.max()))}."
    )
    return Blocks(
        blocks.text(
            "Mmax is the time within which a given share of repairs is finished; see ",
            Ref("tbl:mmax"),
            ".",
            advice if items.varied else "",
            " No method includes the scatter within one task, so real repairs will spread more widely.",
        ),
        blocks.table(
            "mmax",
            "Mmax by each method",
            [label_column("Quantity"), *map(Column, keys.values())],
            rows,
            "R is an item’s mean repair time.",
        ),
    )


def at_times(prediction: Prediction) -> Blocks:
    chosen = prediction.model
    models = sorted(prediction.models.values(), key=lambda model: model is not chosen)
    rows = [
        [exact(in_unit(prediction, t) or 0, 4), *(share(float(model.cdf(t))) for model in models)]
        for t in prediction.times
    ]
    columns = [
        Column(f"Time ({unit_of(prediction)})"),
        *(Column(capital(model.family.label), group="M(t) (%)") for model in models),
    ]
    note = "The exponential has the MTTR as its mean."
    if prediction.settings.sigma:
        note += (
            f" The others also have the spread of a lognormal with the given σ of {trimmed(prediction.settings.sigma)}."
        )
    elif len(models) > 1:
        note += (
            " The lognormal is that of the weighted Mmax. The normal and Weibull have the MTTR and the weighted "
            "standard deviation of the item times."
        )
    return Blocks(
        blocks.text(
            "M(t) is the probability that a repair is finished within the time t. "
            f"This report takes it from the {chosen.family.label} model "
            f"({', '.join(parameter_phrases(chosen, 'h'))}{', with t in h' if 'mu' in chosen.parameters else ''}). ",
            Ref("tbl:at-times"), " and ", Ref("fig:maintainability"), " show how much that choice matters.",
        ),
        blocks.table("at-times", "M(t) under each model", columns, rows, note),
    )  # fmt: skip


def _part_table(
    prediction: Prediction,
    label: str,
    caption: str,
    noun: str,
    parts: Sequence[Part],
    note: str = "",
    gains: bool = False,
) -> Blocks:
    unit, mttr = unit_of(prediction), prediction.measures["mttr"]
    columns = [
        label_column(noun),
        Column("Failures per million h"),
        Column(f"MTTR ({unit})"),
        Column("Share of downtime (%)"),
    ]
    rows = [
        [
            Cell(part.name, indent=min(len(part.path) - 1, 8)),
            number(1e6 * part.rate),
            number(in_unit(prediction, part.mttr)),
            share(part.share),
        ]
        + [
            number(in_unit(prediction, part.improved_mttr), digits_to_tell(mttr, parts[0].improved_mttr)),
            share(IMPROVEMENT * part.share),
        ]
        * gains
        for part in parts
    ]
    columns += [
        Column(f"System MTTR ({unit})", group="If its time were halved"),
        Column("Gain (%)", group="If its time were halved"),
    ] * gains
    if label == "elements":
        columns[2] = Column(f"Mean time ({unit})")
        columns, rows = columns[:1] + columns[2:], [[Cell(capital(row[0].text)), *row[2:]] for row in rows]
    return Blocks(blocks.table(label, caption, columns, rows, note)) if parts else Blocks()


def assemblies(prediction: Prediction) -> Blocks:
    parts, note = prediction.assemblies, "Each assembly includes all that lies under it."
    if len(parts) > MOST_ROWS:
        # A parent's share is never below its child's, so the largest shares form a whole tree.
        largest = sorted(range(len(parts)), key=lambda i: (-round(parts[i].share, 12), i))[:MOST_ROWS]
        note += f" The {MOST_ROWS} with the most downtime are shown, of {len(parts):,}."
        parts = [parts[i] for i in sorted(largest)]
    return _part_table(prediction, "assemblies", "Roll-up by assembly", "Assembly", parts, note)


def levels(prediction: Prediction) -> Blocks:
    found = prediction.levels
    note = f"The {MOST_ROWS} largest of {len(found):,} are shown." if len(found) > MOST_ROWS else ""
    return _part_table(prediction, "levels", "Results by repair level", "Level", found[:MOST_ROWS], note)


def leaders(prediction: Prediction) -> Blocks:
    items = prediction.items[:LEADERS]
    return Blocks(
        blocks.text(
            "An item’s share of downtime is its failure rate times its repair time. ",
            Ref("tbl:items"),
            " ranks the leaders, and shows what halving the time of each would gain.",
        ),
        _part_table(prediction, "items", "The items that cause the most downtime", "Item", items, gains=True),
    )


def elements(prediction: Prediction) -> Blocks:
    return _part_table(
        prediction,
        "elements",
        "Task elements by their share of repair time",
        "Element",
        prediction.elements,
        gains=True,
    )


def allocation(prediction: Prediction) -> Blocks:
    shares, unit, goal = prediction.allocation, unit_of(prediction), prediction.settings.goal_hours()
    if not shares:
        return Blocks()
    rows = [
        [
            Cell(one.name),
            number(1e6 * one.rate),
            *(number(in_unit(prediction, t)) for t in (one.predicted, one.proportional, one.by_rate)),
        ]
        for one in shares[:MOST_ROWS]
    ]
    columns = [
        label_column("Assembly" if prediction.assemblies else "Item"),
        Column("Failures per million h"),
        Column(f"Predicted MTTR ({unit})"),
    ]
    columns += [Column(title, group=f"Allocated MTTR ({unit})") for title in ("In proportion", "By failure rate")]
    note = f"The {MOST_ROWS} with the most downtime are shown, of {len(shares):,}." if len(shares) > MOST_ROWS else ""
    return Blocks(
        blocks.text(
            Ref("tbl:allocation"),
            f" shares out the goal of {time(prediction, goal)} in two ways, each of which meets it exactly. "
            "One scales every "
            "predicted time alike. The other allows each the same downtime, "
            "so what fails most often must be repaired fastest.",
        ),
        blocks.table("allocation", "Allocation of the MTTR goal", columns, rows, note),
    )
