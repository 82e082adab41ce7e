"""What a prediction rests on, and what it did not use."""

from itertools import groupby

from maintlib.analysis.prediction import Prediction
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column
from maintlib.present.numbers import capital, counted, given, trimmed
from maintlib.present.prediction.wording import named
from maintlib.units import parse_duration

MOST_LEFT_OUT = 20
_AMBIGUITY = {
    "entered": "Times are taken as entered; nothing is added for faults that are not isolated to one item.",
    "together": "All members of an ambiguity group are replaced together, which adds the others’ interchange times.",
    "sequential": "Members of an ambiguity group are tried one by one, likeliest first, which adds the interchange "
    "and checkout of those tried before the failed one.",
}


def assumptions(prediction: Prediction) -> Blocks:
    system = prediction.system
    items, rows = counted(len(system.items.names), "replaceable item"), counted(len(system.rows), "row")
    if system.preventive:
        tasks = counted(len(system.preventive.tasks), "preventive task")
        scope = f"The prediction covers {items} in {rows}, and {tasks}."
    else:
        scope = f"The prediction covers {items} in {rows}."
    has_false_alarms = system.type1.any() or system.type2.any()
    sentences = [
        "Failure rates are constant, and each failure stops the system until its one repair is done. "
        "Repair times are active times.",
        _scatter(prediction),
        _usage(prediction),
        "The system is down during preventive tasks."
        if system.preventive
        else "No preventive tasks were given, so none is counted.",
        _AMBIGUITY[prediction.settings.ambiguity] if system.outputs else "",
        _delays(prediction),
        "False alarms add labour but no downtime; one of type 2 costs a whole repair."
        if has_false_alarms
        else "No false alarms are counted.",
        *prediction.notes,
        *_unused_columns(prediction),
    ]
    return Blocks(
        blocks.paragraph(scope, "It rests on these assumptions."), blocks.bullets(sentences), _left_out(prediction)
    )


def _scatter(prediction: Prediction) -> str:
    if not prediction.mixture:
        return ""
    least, most = trimmed(prediction.mixture.scatter.min()), trimmed(prediction.mixture.scatter.max())
    if least == most:
        return f"Each task’s time is lognormal about its listed mean, with a scatter (σ of ln t) of {most}."
    return f"Each task’s time is lognormal about its listed mean, with a scatter (σ of ln t) from {least} to {most}."


def _usage(prediction: Prediction) -> str:
    usage = prediction.usage
    operating, calendar = given(usage.operating_hours, "h"), given(usage.calendar_hours, "calendar hours")
    if usage.flight_percent:
        return f"The system operates {operating} in {calendar}, and flies for {trimmed(usage.flight_percent)}% of that."
    return f"The system operates {operating} in {calendar}."


def _delays(prediction: Prediction) -> str:
    usage, settings = prediction.usage, prediction.settings
    logistic, administrative = (
        given(*parse_duration(text or "")) if hours else ""
        for text, hours in (
            (settings.logistic_delay, usage.logistic_delay),
            (settings.administrative_delay, usage.administrative_delay),
        )
    )
    if logistic and administrative:
        return f"Every action has a logistic delay of {logistic} and an administrative one of {administrative}."
    if logistic:
        return f"Every maintenance action has a logistic delay of {logistic}, and no administrative delay."
    if administrative:
        return f"Every maintenance action has an administrative delay of {administrative}, and no logistic delay."
    return "" if usage.delay is None else "No maintenance action has a logistic or administrative delay."


def _unused_columns(prediction: Prediction) -> list[str]:
    tables = groupby(prediction.parts.unused_columns, lambda unused: unused.table)
    return [
        f"Columns of {table} that were not used: {named([one.column for one in ones], 40)}." for table, ones in tables
    ]


def _left_out(prediction: Prediction) -> Blocks:
    items = prediction.parts.left_out
    if not items:
        return Blocks()
    rows = [[Cell(str(one.row), one.row), Cell(one.item), Cell(capital(one.reason))] for one in items[:1000]]
    columns = [Column("Row"), label_column("Item"), label_column("Why")]
    return Blocks(
        blocks.paragraph(
            blocks.sentence(
                "{table} lists the {items} left out for having no failures.",
                table=Ref("tbl:left-out"),
                items=counted(len(items), "item"),
            )
        ),
        blocks.table("left-out", "Items left out", columns, rows, most=MOST_LEFT_OUT),
    )
