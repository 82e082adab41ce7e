"""The one model behind the flags, report.yaml and the notebook parameters."""

import datetime as dt
import os
import re
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AliasChoices, BeforeValidator, Field, ValidationError, field_validator, model_validator

from maintlib import units
from maintlib.errors import InputError, raise_together
from maintlib.requirements import parse_requirement
from maintlib.validation import Many, Strict, Text, faults, parsed_by

FORMAT_VERSION = 1


def _unit(value: Any) -> Any:
    return units.UNIT_WORDS.get(value.lower(), value) if isinstance(value, str) else value


def _formats(value: Any) -> Any:
    return [part.strip().lower() for part in value.split(",")] if isinstance(value, str) else value


def _delay(text: str) -> float:
    return 0.0 if re.fullmatch(r"0\s*[a-z]*", text) else units.hours(text)


def _repair_requirement(text: str) -> None:
    requirement = parse_requirement(text)
    if requirement.measure not in ("mttr", "median", "mmax", "m") or (
        requirement.measure == "mmax" and not requirement.percent
    ):
        raise ValueError(f"'{text}' names no known measure. Use mttr, median, mmax95 (any percentile) or M(8h)")
    if requirement.measure != "m" and requirement.unit in ("", "%"):
        raise ValueError(f"the limit in '{text}' needs a unit of time, as in mttr<=4h")


Unit = Annotated[Literal["s", "min", "h", "d"], BeforeValidator(_unit)]
Duration = Annotated[Text, parsed_by(units.hours)]
Delay = Annotated[Text, parsed_by(_delay)]
Positive = Annotated[float, Field(gt=0)]
Cost = Annotated[float, Field(ge=0)]
Distribution = Literal[
    "lognormal", "weibull", "exponential", "normal", "gamma", "loglogistic",
    "gumbel-lower", "gumbel-upper", "lognormal3", "weibull3", "best",
]  # fmt: skip


class Revision(Strict):
    revision: Text
    date: Text | None = None
    description: Text | None = None
    by: Text | None = None


class Settings(Strict):
    """What both kinds of report share."""

    # Settings that name input files, and those that steer the run and never reach the notebook.
    INPUTS: ClassVar[tuple[str, ...]] = ()
    RUN_ONLY: ClassVar[set[str]] = {
        "format_version", "kind", "notebook", "files", "format", "out", "strict", "cell_timeout",
    }  # fmt: skip

    format_version: Annotated[int, Field(ge=1)] = FORMAT_VERSION
    kind: str = ""

    title: Text | None = None
    customer: Text | None = None
    date: dt.date | None = None
    system: Text | None = None
    contract: Text | None = None
    number: Text | None = None
    revision: Text | None = None
    revisions: Many[Revision] = []
    prepared_by: Text | None = None
    reviewed_by: Text | None = None
    approved_by: Text | None = None
    marking: Text | None = None
    draft: bool = False
    scope: Text | None = None
    assumptions: Text | None = None
    conclusions: Text | None = None
    recommendations: Text | None = None
    omit: Many[Text] = []
    theme: Text = "modern"
    paper: Literal["a4", "letter"] | None = None

    notebook: Text | None = None
    files: Many[Text] = []
    format: Annotated[list[Literal["pdf", "html", "docx", "xlsx"]], BeforeValidator(_formats), Field(min_length=1)] = [
        "pdf",
        "html",
    ]
    out: Text | None = None
    strict: bool = False
    cell_timeout: Annotated[int, Field(gt=0)] = 600

    sheet: Many[Text] = []
    encoding: Text | None = None
    decimal: Literal["point", "comma"] | None = None
    clock_form: Literal["h:mm", "m:ss"] | None = None
    unit: Unit | None = None
    report_unit: Unit | None = None

    percentile: Many[Annotated[float, Field(gt=0, lt=100)]] = []
    at: Many[Annotated[Text, parsed_by(lambda text: units.parse_duration(text, "h"))]] = []
    require: Many[Annotated[Text, parsed_by(parse_requirement)]] = []
    goal: Duration | None = None
    downtime_cost: Cost | None = None
    labour_cost: Cost | None = None
    currency: Text | None = None

    @field_validator("format_version")
    @classmethod
    def _known_version(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            raise ValueError(f"this maintlib reads versions up to {FORMAT_VERSION}. Upgrade it")
        return version

    @field_validator("date", mode="before")
    @classmethod
    def _iso_date(cls, value: Any) -> Any:
        if not (value is None or isinstance(value, dt.date) or re.fullmatch(r"\d{4}-\d\d-\d\d", str(value))):
            raise ValueError(f"'{value}' is not a date of the form YYYY-MM-DD")
        return value

    @field_validator("decimal", mode="before")
    @classmethod
    def _mark_by_name(cls, value: Any) -> Any:
        return {".": "point", ",": "comma"}.get(value, value) if isinstance(value, str) else value

    @classmethod
    def checked(cls, values: Mapping[str, Any], as_flags: bool = False) -> Self:
        """Validate, and report every fault at once. None means not set."""
        try:
            return cls.model_validate({name: value for name, value in values.items() if value is not None})
        except ValidationError as error:
            lines = []
            for location, message in faults(error, cls):
                name = str(location[0]) if location else ""
                label = f"--{name.replace('_', '-')}" if as_flags else f"'{name}'"
                lines.append(f"{label if name else 'The combination'} {message}")
        raise_together("The settings cannot be used:", lines)
        raise AssertionError

    @classmethod
    def from_parameters(cls, namespace: Mapping[str, Any]) -> Self:
        """Gather a notebook's parameters from its `globals()`."""
        names = [_parameter(name) for name in cls.model_fields if name not in cls.RUN_ONLY]
        return cls.checked({name: namespace[name] for name in names if name in namespace})

    def parameters(self) -> dict[str, Any]:
        """The settings that differ from their defaults, as notebook parameters."""
        values = self.model_dump(mode="json", exclude_defaults=True, exclude=self.RUN_ONLY)
        return {_parameter(name): value for name, value in values.items()}

    def changed(self, **values: Any) -> Self:
        return self.model_copy(update=values)

    def input_paths(self) -> list[str]:
        values = (getattr(self, name) for name in self.INPUTS)
        return [path for value in values if value for path in (value if isinstance(value, list) else [value])]

    def with_input_paths(self, paths: Mapping[str, str]) -> Self:
        def moved(value: Any) -> Any:
            return [paths[path] for path in value] if isinstance(value, list) else value and paths[value]

        return self.changed(**{name: moved(getattr(self, name)) for name in self.INPUTS})

    def report_date(self) -> dt.date:
        epoch = os.environ.get("SOURCE_DATE_EPOCH")
        if self.date or not epoch:
            return self.date or dt.date.today()
        try:
            return dt.datetime.fromtimestamp(int(epoch), dt.UTC).date()
        except (ValueError, OverflowError, OSError):
            raise InputError(f"SOURCE_DATE_EPOCH is '{epoch}'. Set it to whole seconds, or unset it.") from None

    def times_at(self, unit: str) -> list[float]:
        return [units.convert(*units.parse_duration(text, unit), unit) for text in self.at]

    def goal_hours(self) -> float | None:
        if self.goal:
            return units.hours(self.goal)
        limits = [
            units.convert(one.limit, one.unit, "h")
            for one in map(parse_requirement, self.require)
            if one.measure == "mttr" and one.is_ceiling and one.unit in units.SECONDS
        ]
        return min(limits, default=None)


def _parameter(name: str) -> str:
    # As a variable, `open` would hide the built-in from the notebook's other cells.
    return "open_status" if name == "open" else name


class RepairSettings(Settings):
    """A report on repair times."""

    INPUTS = ("data",)

    kind: Literal["repair-times"] = "repair-times"
    data: Annotated[Many[Text], Field(min_length=1)]
    time: Text | None = None
    start: Annotated[Many[Text], Field(max_length=2)] = []
    end: Annotated[Many[Text], Field(max_length=2)] = []
    count: Text | None = None
    status: Text | None = None
    open: Many[Text] = Field(default=[], validation_alias=AliasChoices("open", "open_status"))
    as_of: Text | None = None
    timezone: Text | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    where: Many[Text] = []
    by: Text | None = None
    exclude: Many[Text] = []
    zeros_under: Duration | None = None
    skip_unreadable: bool = False
    active: Text | None = None
    logistic: Text | None = None
    administrative: Text | None = None
    clock: Literal["repair", "restore"] | None = None

    dist: Distribution | None = None
    method: Literal["moments", "mle", "rrx", "rry"] | None = None
    confidence: Annotated[float, Field(ge=0.5, lt=1)] = 0.9
    require: Many[Annotated[Text, parsed_by(_repair_requirement)]] = []

    event_rate: Annotated[Text, parsed_by(units.per_year)] | None = None
    mtbf: Duration | None = None
    period: Duration | None = None
    assets: Annotated[int, Field(gt=0)] | None = None
    crew: Positive = 1.0
    scheduled_hours: Annotated[float, Field(gt=0, le=8784)] = units.HOURS_PER_YEAR

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.time and (self.start or self.end):
            raise ValueError("give a time column, or start and end columns, but not both")
        if bool(self.start) != bool(self.end):
            raise ValueError("start and end go together. Name both columns")
        if bool(self.status) != bool(self.open):
            raise ValueError("status and open go together. Name the column and the value that means unfinished")
        if sum(bool(given) for given in (self.event_rate, self.mtbf, self.period)) > 1:
            raise ValueError("give only one of the event rate, the MTBF and the period")
        return self


class PredictionSettings(Settings):
    """A maintainability prediction."""

    INPUTS = ("corrective", "preventive")

    kind: Literal["prediction"] = "prediction"
    corrective: Text
    preventive: Text | None = None
    rate_unit: Literal["per-hour", "fpmh", "fit"] | None = None
    calendar_hours: Positive = units.HOURS_PER_YEAR
    operating_hours: Positive | None = None
    actual_hours: Cost | None = None
    index_hours: Positive | None = None
    flight_percent: Annotated[float, Field(gt=0, le=100)] | None = None
    isolation_group: Annotated[int, Field(gt=0)] = 3
    ambiguity: Literal["entered", "together", "sequential"] = "entered"
    logistic_delay: Delay | None = None
    administrative_delay: Delay | None = None
    model: Literal["lognormal", "exponential", "normal", "weibull"] | None = None
    sigma: Annotated[float, Field(gt=0, le=5)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.operating_hours or 0) > self.calendar_hours:
            raise ValueError("the operating hours exceed the calendar hours. Correct one of them")
        if (self.actual_hours or 0) > (self.operating_hours or self.calendar_hours):
            raise ValueError("the actual hours exceed the scheduled operating hours. Correct one of them")
        return self

    def delays(self) -> tuple[float | None, float | None]:
        """Logistic and administrative delay in hours."""
        logistic, administrative = self.logistic_delay, self.administrative_delay
        return _delay(logistic) if logistic else None, _delay(administrative) if administrative else None


KINDS: dict[str, type[Settings]] = {"repair-times": RepairSettings, "prediction": PredictionSettings}
