"""A prediction against a field log."""

import math

from maintlib.analysis.prediction import Prediction
from maintlib.analysis.prediction.field import Comparison, ItemInField
from maintlib.intake.jobs.ledger import FATES
from maintlib.prediction.experience import FEWEST_TESTED
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, Sentence, Strong, label_column
from maintlib.present.numbers import DASH, capital, counted, decimals_for, fixed, percent, trimmed, whole
from maintlib.present.prediction.breakdown_tables import introduced
from maintlib.present.prediction.wording import in_unit, named, time, time_cell, unit_of

MOST_SHOWN, MOST_ROWS = 20, 1000
_FINDINGS = {
    "longer": "Takes longer",
    "shorter": "Takes less",
    "more": "Fails more",
    "less": "Fails less",
}


def field_findings(prediction: Prediction) -> list[Sentence]:
    """For the summary."""
    field = prediction.field
    if not field:
        return []
    mttr, gap = field.mttr, field.gap
    lead = Strong(f"In the field, {counted(field.repairs, 'repair')} averaged {time(prediction, mttr.value)}.")
    if mttr.lower is None or mttr.upper is None:
        verdict = "The log cannot bound that on both sides."
    elif mttr.lower <= prediction.measures["mttr"] <= mttr.upper:
        verdict = "The predicted MTTR lies within the bounds of that mean."
    else:
        verdict = (
            f"The gap to the prediction is {_signed(prediction, gap.total)}: "
            f"{_signed(prediction, gap.different_things_fail)} because different things fail, and "
            f"{_signed(prediction, gap.repairs_take_longer)} from how long repairs take."
        )
    return [[lead, f" {verdict}"], _to_revise(field)]


def _signed(prediction: Prediction, hours: float) -> str:
    return f"{'+' * (hours > 0)}{time(prediction, hours)}"


def _to_revise(field: Comparison) -> Sentence:
    patterns = {
        "longer": "Repairs take longer than predicted for {}.",
        "shorter": "Repairs take less time than predicted for {}.",
        "more": "Failures are more frequent than predicted for {}.",
        "less": "Failures are less frequent than predicted for {}.",
    }
    found = {way: [one.name for one in field.items if way in (one.takes, one.fails)] for way in patterns}
    sentences = [patterns[way].format(named(names, 3)) for way, names in found.items() if names]
    if not sentences:
        return "The log gives no clear reason to revise any item’s estimates."
    return [
        Strong(f"The estimates of {counted(len(field.to_revise), 'item')} should be revised."),
        " ",
        " ".join(sentences),
    ]


def field_log(prediction: Prediction) -> Blocks:
    field = prediction.field
    if not field:
        return Blocks()
    times, unlisted = field.log.times, sum(one.repairs for one in field.unmatched)
    lines = sorted(times.ledger, key=lambda line: list(FATES).index(line.fate))
    rows = [
        [Cell(": ".join(filter(None, [FATES[line.fate], line.reason]))), whole(len(line.places)), whole(line.repairs)]
        for line in lines
    ]
    total = [Cell("Read"), whole(times.rows), whole(sum(line.repairs for line in lines))]
    columns = [label_column("Rows of the log"), Column("Rows"), Column("Repairs")]
    return Blocks(
        blocks.paragraph(
            f"The log is {', '.join(times.places.labels)}. Items are named in column ‘{times.group_column}’, and "
            f"repairs are timed by {times.timed_by}.",
            "These are active repair times, as the prediction’s are." if field.clock == "repair" else "",
            blocks.sentence("{table} accounts for every row.", table=Ref("tbl:field-ledger")),
            f"Of the {field.repairs + unlisted:,} usable repairs, those that name a listed item are compared: "
            f"{field.repairs:,}."
            if unlisted
            else "Every usable repair names a listed item.",
        ),
        blocks.table("field-ledger", "From rows of the log to repairs", columns, rows, total=total),
        blocks.bullets(field.log.notes),
        _unmatched(prediction, field),
    )


def _unmatched(prediction: Prediction, field: Comparison) -> Blocks:
    if not field.unmatched:
        return Blocks()
    rows = [
        [Cell(one.name), whole(one.repairs), time_cell(prediction, one.time), Cell(one.nearest or DASH)]
        for one in field.unmatched[:MOST_ROWS]
    ]
    size = len(field.unmatched)
    note = f"Of the {size:,} names, only the commonest {MOST_ROWS:,} are listed." * (size > MOST_ROWS)
    mean = Column(f"Mean time ({unit_of(prediction)})")
    columns = [label_column("Name in the log"), Column("Repairs"), mean, label_column("Nearest listed item")]
    return Blocks(
        introduced(
            "The names in {table} match no item. Each is either missing from the prediction or another name for a "
            "listed item. With their repairs, the log’s mean time is {mean}.",
            "unmatched",
            mean=time(prediction, field.mean_of_all),
        ),
        blocks.table(
            "unmatched", "Names in the log that are not in the parts list", columns, rows, note, most=MOST_SHOWN
        ),
    )


def _finding(way: str | None, otherwise: str = "") -> Cell:
    if way is None:
        return Cell(otherwise, tone="muted")
    return Cell(_FINDINGS[way], tone="bad" if way in ("longer", "more") else "open")


def field_items(prediction: Prediction) -> Blocks:
    field = prediction.field
    if not field:
        return Blocks()
    cut = f"Of the {len(field.items):,} items, only the leading {MOST_ROWS:,} are listed, in every format."
    confidence = prediction.settings.field_confidence
    return Blocks(
        blocks.paragraph(
            blocks.sentence(
                "{times} compares the times, and {shares} the shares of failures.",
                times=Ref("tbl:field-times"),
                shares=Ref("tbl:field-shares"),
            ),
            cut * (len(field.items) > MOST_ROWS),
            f"Each bound is one-sided, at {trimmed(100 * confidence)}% confidence, so some predictions will lie "
            "outside theirs by chance. An estimate is marked for revision only by a stricter test, which allows for "
            f"the number of items. It is set so that, were every estimate right, at most {percent(1 - confidence, 2)} "
            "of such reports would mark any.",
        ),
        _times(prediction, field),
        _shares(field),
    )


def _columns(group: str) -> list[Column]:
    figures = (Column(title, group=group) for title in ("Predicted", "Observed", "Lower", "Upper"))
    return [label_column("Item"), Column("Repairs"), *figures, label_column("To revise")]


def _times(prediction: Prediction, field: Comparison) -> blocks.Block:
    def cells(*hours: float | None) -> list[Cell]:
        return [time_cell(prediction, value) for value in hours]

    rows = [
        [
            Cell(one.name),
            whole(one.repairs),
            *cells(one.predicted_time, one.time.value, one.time.lower, one.time.upper),
            _finding(one.takes, "Too few" * (one.repairs < FEWEST_TESTED)),
        ]
        for one in field.items[:MOST_ROWS]
        if one.repairs
    ]
    mttr = field.mttr
    total = [
        Cell("All"),
        whole(field.repairs),
        *cells(field.predicted_mttr, mttr.value, mttr.lower, mttr.upper),
        Cell(""),
    ]
    few = any(0 < one.repairs < FEWEST_TESTED for one in field.items)
    note = f"Bounds and a test need {FEWEST_TESTED} repairs." * few
    columns = _columns(f"Mean time ({unit_of(prediction)})")
    caption = "Repair times, predicted and observed"
    return blocks.table("field-times", caption, columns, rows, note, most=MOST_SHOWN, total=total)


def _shares(field: Comparison) -> blocks.Block:
    places = max(decimals_for([100 * one.predicted_share for one in field.items[:MOST_SHOWN]], 2), 1)

    def row(one: ItemInField) -> list[Cell]:
        shares = (one.predicted_share, one.share.value, one.share.lower, one.share.upper)
        cells = (fixed(100 * (value or 0), min(places, 4)) for value in shares)
        return [Cell(one.name), whole(one.repairs), *cells, _finding(one.fails)]

    note = "An item that fails too often lowers the share of every other. The test allows for that; the bounds do not."
    rows, caption = list(map(row, field.items[:MOST_ROWS])), "Shares of failures, predicted and observed"
    return blocks.table("field-shares", caption, _columns("Share of failures (%)"), rows, note, most=MOST_SHOWN)


def field_gap(prediction: Prediction) -> Blocks:
    field = prediction.field
    if not field:
        return Blocks()
    items = sorted(field.items, key=lambda one: -abs(one.gap.different_things_fail) - abs(one.gap.repairs_take_longer))
    places = max(2 - math.floor(math.log10(in_unit(prediction, field.predicted_mttr) or 1)), 1)

    def row(name: str, among: list[ItemInField]) -> list[Cell]:
        parts = ("different_things_fail", "repairs_take_longer", "total")
        sums = (sum(getattr(one.gap, part) for one in among) for part in parts)
        return [Cell(name), *(fixed(in_unit(prediction, hours), places) for hours in sums)]

    titles = ("different things fail", "repairs take longer", "both")
    group = f"Adds to the MTTR ({unit_of(prediction)})"
    return Blocks(
        introduced(
            "The observed MTTR is {observed} and the predicted one {predicted}. {table} divides the gap in two. "
            "The first part is what the predicted times would give with the failures that occurred. The second is "
            "what the observed times add to that. A negative part shortens the MTTR, and either may be partly chance.",
            "field-gap",
            observed=time(prediction, field.mttr.value),
            predicted=time(prediction, field.predicted_mttr),
        ),
        blocks.table(
            "field-gap",
            "Why the observed MTTR differs from the predicted one",
            [label_column("Item"), *(Column(capital(title), group=group) for title in titles)],
            [row(one.name, [one]) for one in items[:MOST_ROWS]],
            most=10,
            rest=row(counted(len(items) - 10, "other item"), items[10:]),
            total=row("The gap", items),
        ),
    )
