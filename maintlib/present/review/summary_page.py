"""The summary page of a review: the key figures and the verdicts. The findings have a module of their own."""

from maintlib.analysis.review import Review
from maintlib.analysis.review.changes import HEADLINES
from maintlib.analysis.review.figures import Figures
from maintlib.analysis.review.periods import Period
from maintlib.analysis.review.verdicts import Verdict
from maintlib.present import blocks
from maintlib.present.blocks import Block, Blocks, Cell, Column, Strong, Tile, label_column
from maintlib.present.numbers import DASH, NBSP, capital, counted, digits_to_tell, trimmed
from maintlib.present.parameters import TONES, requirement_name
from maintlib.present.review.charts import MOST_DAYS_DRAWN
from maintlib.present.review.findings import findings
from maintlib.present.review.wording import NAMES, listed, shown
from maintlib.settings.review import SHARES

_JUDGEMENTS = {True: "real", False: "ordinary", None: "untested"}


def summary(review: Review) -> Blocks:
    history = _trend(review)
    return Blocks(
        blocks.paragraph(_scope(review), _comparison(review)),
        blocks.tiles([_tile(review, key, history) for key in HEADLINES if _has_tile(review, key)]),
        _verdicts(review),
        blocks.bullets(findings(review)),
        blocks.warnings(review.warnings),
    )


def _scope(review: Review) -> str:
    dates = review.window.whole.dates
    if review.fleet:
        return f"The key figures are for {counted(review.fleet, 'asset')} over {dates}."
    return f"The key figures are for {dates}."


def _comparison(review: Review) -> str:
    if not (change := review.change):
        return ""
    if not change.span:
        return f"Beneath each are its trend and its change from {change.before.name}."
    return f"Beneath each are its trend and the latest change, from {change.before.name} to {change.after.name}."


def _trend(review: Review) -> list[Figures]:
    """The review's whole periods; or what leads up to a short review; or else its days."""
    own = [figures for period, figures in zip(review.periods, review.figures) if not period.is_part]
    change, whole = review.change, review.window.whole
    if change and len(change.history) > max(2, len(own) if change.span else 0):
        return change.history
    if len(own) > 2 or whole.days > MOST_DAYS_DRAWN:
        return own
    return [review.book.figures(Period(day, day)) for day in range(whole.first, whole.last + 1)]


def _has_tile(review: Review, key: str) -> bool:
    return key == "stoppages" or (review.jobs.has_durations and (key in ("mttr", "downtime") or bool(review.fleet)))


def _tile(review: Review, key: str, history: list[Figures]) -> Tile:
    change, value = review.change, shown(review, key, getattr(review.totals, key))
    trend = [getattr(one, key) for one in history]
    if not change:
        return Tile(NAMES[key], value, trend=trend)
    was, now = getattr(change.was, key), getattr(change.now, key)
    if was is None or now is None:
        return Tile(NAMES[key], value, "no figure to compare", trend, DASH)
    better = (now > was) == (key in ("availability", "mtbf"))
    tone = ("good" if better else "bad") if change.real[key] else ""
    step, judgement = _step(review, key, was, now), _JUDGEMENTS[change.real[key]]
    if not change.span:
        return Tile(NAMES[key], value, f"from {shown(review, key, was)}: {judgement}", trend, step, tone)
    last = f"Last {change.span} {step}"
    return Tile(NAMES[key], value, f"to {shown(review, key, now)}: {judgement}", trend, last, tone)


def _step(review: Review, key: str, was: float, now: float) -> str:
    sign, size = "+" if now > was else "−" if now < was else "±", abs(now - was)
    if key == "availability":
        return f"{sign}{trimmed(100 * size, 2)}{NBSP}pt"
    return sign + (f"{size:,.0f}" if key == "stoppages" else shown(review, key, size))


def _verdicts(review: Review) -> Blocks:
    if not (verdicts := review.verdicts):
        return Blocks()
    tally = {name: sum(one.verdict == name for one in verdicts) for name in TONES}
    if len(verdicts) == 1:
        lead = f"The requirement is {verdicts[0].verdict}."
    elif tally["met"] == len(verdicts):
        lead = "Every requirement is met."
    else:
        parts = [f"{count} {'is' if count == 1 else 'are'} {name}" for name, count in tally.items() if count]
        lead = f"Of {len(verdicts)} requirements, {listed(parts)}."
    return Blocks(blocks.text(Strong(lead)), _verdict_table(review, verdicts))


def _verdict_table(review: Review, verdicts: list[Verdict]) -> Block:
    remarks = [_remark(review, one) for one in verdicts]
    columns = [label_column("Requirement"), label_column("Verdict"), Column("Achieved")]
    rows = []
    for one, remark in zip(verdicts, remarks):
        key = one.requirement.measure
        achieved = shown(review, key, one.value, digits_to_tell(one.value, one.limit))
        rows.append(
            [
                Cell(requirement_name(one.requirement, NAMES[key])),
                Cell(capital(one.verdict), tone=TONES[one.verdict]),
                Cell(achieved, one.value and one.value * (100 if key in SHARES else 1)),
                *[Cell(remark)] * any(remarks),
            ]
        )
    return blocks.table(None, None, columns + [label_column("Remark")] * any(remarks), rows)


def _remark(review: Review, verdict: Verdict) -> str:
    if verdict.verdict == "not shown":
        return "The log gives no such figure for this period."
    if verdict.value is None:
        return "No stoppage began in this period."
    if verdict.periods_judged < 2:
        return ""
    return f"Met in {verdict.periods_met} of {verdict.periods_judged} whole {review.window.every}s."
