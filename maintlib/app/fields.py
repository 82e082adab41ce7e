"""The page's fields, made from the settings' declarations."""

import re
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal

from maintlib.app.preview import Preview
from maintlib.deliver.kinds import Kind
from maintlib.settings.base import key_of
from maintlib.settings.topics import DOCUMENT, INPUT, QUESTIONS, READING, VERSION, WORDS, Declaration
from maintlib.validation import as_list, choices_of, is_list

# Where a setting's own name would not do as its label.
_LABELS = {
    "time": "Duration",
    "by": "Compare groups by",
    "order": "Order number",
    "open": "Statuses that mean unfinished",
    "as_of": "Data taken at",
    "where": "Conditions on rows",
    "exclude": "Rows to leave out",
    "require": "Requirements",
    "design": "Design values",
    "planned": "Planned work",
    "at": "Times for M(t)",
    "dist": "Distribution",
    "mtbf": "MTBF",
    "number": "Document number",
    "clock": "What the clock covers",
    "clock_form": "Times with a colon",
    "timezone": "Time zone",
    "decimal": "Decimal mark",
    "column": "Columns",
    "omit": "Sections to leave out",
}
_UP_FRONT = (
    *("time", "start", "end", "status", "asset", "require", "design", "from", "to", "every"),
    *("title", "customer", "system", "prepared_by"),
)
_HELP = {
    "start": "When work or downtime began. Add a second column if the time of day has its own.",
    "end": "When it ended.",
    "date": "Such as 2026-12-20. Default: today.",
}


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    help: str
    widget: Literal["columns", "choice", "switch", "lines", "prose", "text"]
    entries: list[str]
    options: list[str]
    many: bool
    automatic: str  # what is used while it is left empty, if that is known
    fault: str
    up_front: bool


@dataclass(frozen=True)
class Step:
    """The usual fields and all that are filled in, and the others under their topics."""

    front: list[Field]
    more: dict[str, list[Field]]


def steps(kind: Kind, values: dict[str, Any], preview: Preview) -> tuple[Step, Step]:
    """How the file is read, and what the report says."""
    model = kind.model
    hidden = (*model.INPUTS, *model.RUN_ONLY, "theme", "revisions")
    shown = [
        (one.topic, _field(kind, name, one, values.get(name), preview))
        for name, one in model.declared().items()
        if name not in hidden and one.topic != VERSION and (one.form != "key" or one.topic >= DOCUMENT)
    ]

    def step(about_reading: bool) -> Step:
        own = [
            (topic, field)
            for topic, field in shown
            if (topic == INPUT or READING <= topic < QUESTIONS) == about_reading
        ]
        others = groupby((pair for pair in own if not pair[1].up_front), lambda pair: pair[0].title)
        more = {title: [field for _, field in pairs] for title, pairs in others}
        return Step([field for _, field in own if field.up_front], more)

    return step(True), step(False)


def _field(kind: Kind, name: str, declared: Declaration, value: Any, preview: Preview) -> Field:
    key, annotation = key_of(name), kind.model.model_fields[name].annotation
    many, options = is_list(annotation), choices_of(annotation)
    entries = _entries(value)
    widget: Any = "lines" if many else "prose" if declared.topic == WORDS else "text"
    if annotation is bool:
        widget, entries = "switch", ["on"] * (str(value).lower() in ("true", "yes", "on", "1"))
    elif options and not many:
        widget = "choice"
    elif (
        declared.placeholder == "COL"
        and preview.table
        and "FROM..TO" not in declared.help
        and declared.topic.rank <= QUESTIONS.rank
    ):
        widget, options = "columns", list(preview.table.names)
        entries = [options[found[0]] if len(found := preview.table.matching(one)) == 1 else one for one in entries]
    elif widget == "prose" and isinstance(value, list):
        entries = [f"- {entry}" for entry in entries]
    words = re.sub(r"; repeatable\.", "." if widget == "columns" else ". One on each line.", declared.help)
    return Field(
        key=key,
        label=_LABELS.get(key) or key.replace("_", " ").capitalize(),
        help=_HELP.get(key, words),
        widget=widget,
        entries=entries,
        options=list(dict.fromkeys([*options, *entries])),
        many=many,
        automatic=" + ".join(_entries(preview.settled.get(name))),
        fault=preview.faults.get(key, ""),
        up_front=key in _UP_FRONT or (key == "sigma" and "design" in kind.model.model_fields),
    )


def _entries(value: Any) -> list[str]:
    if isinstance(value, dict):
        return [f"{name}={other}" for name, other in value.items()]
    return [str(one) for one in as_list(value)]


def column_marks(steps: tuple[Step, ...], preview: Preview) -> dict[str, str]:
    """For each column in use, what it is used as. While a question is open, the likeliest answer's columns."""
    proposed = preview.choices[0].settings if preview.choices else {}
    marks = {header: name.replace("_", " ").capitalize() for header, name in preview.read_as.items()}
    for step in steps:
        for field in (*step.front, *(field for fields in step.more.values() for field in fields)):
            if field.widget == "columns":
                marks |= dict.fromkeys(_entries(proposed.get(field.key)), f"{field.label}?")
                marks |= dict.fromkeys(field.entries or _entries(preview.settled.get(field.key)), field.label)
    return marks


def with_partners(key: str, value: Any, values: dict[str, Any], preview: Preview) -> dict[str, Any]:
    """The entries to make for one change: a duration and an end exclude each other, and an end needs a start."""
    changes = {key: value}
    if key == "time" and value and values.get("end"):
        changes["end"] = None
    elif key == "end" and value:
        changes |= {"time": None} if "time" in values else {}
        changes["start"] = values.get("start") or preview.settled.get("start")
    elif key == "start" and value and not (values.get("end") or values.get("time")):
        changes |= {name: preview.settled[name] for name in ("end", "time") if preview.settled.get(name)}
    return changes
