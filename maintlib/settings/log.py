"""How a log of repairs is read, for every kind that reads one."""

import datetime as dt
import re
from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AliasChoices, Field, model_validator

from maintlib.settings.shared import FileSettings
from maintlib.settings.shifts import parse_shifts
from maintlib.settings.topics import INPUT, QUESTIONS, READING, ROWS, Topic
from maintlib.settings.types import Duration
from maintlib.validation import Many, Text, parsed_by

WORKING_TIME = Topic(45, "Working time")
_COLUMN_SETTINGS = ("time", "count", "status", "by", "start", "end", "order", "asset")


def is_region(text: str) -> bool:
    """Whether --holidays names a country or a part of one, such as DE or DE-BY, and not a file."""
    return bool(re.fullmatch(r"[A-Za-z]{2,3}([-_ ][^./\\]+)?", text))


def parse_dates(text: str) -> tuple[dt.date, dt.date]:
    try:
        first, last = (dt.date.fromisoformat(part.strip()) for part in text.split(".."))
    except ValueError:
        raise ValueError(f"'{text}' is not a range of dates. Write it like 2020-01-01..2025-12-31") from None
    if last < first:
        raise ValueError(f"'{text}' ends before it starts. Give the earlier date first")
    return first, last


class LogSettings(FileSettings):
    INPUTS = ("data",)
    # Whether every job must have a start. If so, it need have no duration.
    NEEDS_DATES: ClassVar[bool] = True

    data: Annotated[Many[Text], Field(min_length=1), INPUT.argument("Files of repair times, or - for standard input.")]
    time: Annotated[Text | None, INPUT.flag("COL", "The column of durations.")] = None
    start: Annotated[
        Many[Text],
        Field(max_length=2),
        INPUT.flag("COL", "The column of start times; give it twice for separate date and time columns."),
    ] = []
    end: Annotated[
        Many[Text],
        Field(max_length=2),
        INPUT.flag("COL", "The column of end times; give it twice for separate date and time columns."),
    ] = []
    count: Annotated[Text | None, INPUT.flag("COL", "The column that says how many repairs a row stands for.")] = None
    order: Annotated[Text | None, INPUT.flag("COL", "The column of order numbers. An order's rows are one job.")] = None
    asset: Annotated[
        Text | None, INPUT.flag("COL", "The column of assets. An asset's jobs that overlap or touch are one stoppage.")
    ] = None
    status: Annotated[Text | None, INPUT.flag("COL", "The column that says if a job is open, closed or cancelled.")] = (
        None
    )
    open: Annotated[
        Many[Text],
        Field(validation_alias=AliasChoices("open", "open_status")),
        INPUT.flag("VALUE", "A status that means unfinished; repeatable. Default: the usual words."),
    ] = []
    as_of: Annotated[
        Text | None, INPUT.flag("TIME", "When the data were taken, as YYYY-MM-DD HH:MM. Open jobs have run until then.")
    ] = None
    timezone: Annotated[Text | None, READING.flag("ZONE", "The zone of local timestamps, such as Europe/Berlin.")] = (
        None
    )
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None,
        READING.flag("ORDER", "dmy, mdy or ymd: what a date such as 01/02/2024 means."),
    ] = None
    credible_dates: Annotated[
        Annotated[Text, parsed_by(parse_dates)] | None,
        READING.flag("FROM..TO", "Dates outside these are mistakes. Default: those far from all the others are."),
    ] = None
    where: Annotated[
        Many[Text],
        ROWS.flag("COND", "Keep rows where COL=VALUE (also !=, <, <=, >, >=, and ~, !~ for contains); repeatable."),
    ] = []
    keep_cancelled: Annotated[bool, ROWS.switch("Count cancelled, rejected and duplicate orders too.")] = False
    exclude: Annotated[
        Many[Text],
        ROWS.flag("ROWS=WHY", "Leave rows out, with a reason for the report: '12,15=training job'; repeatable."),
    ] = []
    zeros_under: Annotated[Duration | None, ROWS.flag("T", "Treat zeros as under this time, such as 1min.")] = None
    skip_unreadable: Annotated[bool, ROWS.switch("Go on even if more than a tenth of the rows are unreadable.")] = False
    clock: Annotated[
        Literal["repair", "restore"] | None,
        INPUT.flag("KIND", "repair or restore: whether the times cover active repair or all downtime."),
    ] = None
    calendar: Annotated[
        Many[Annotated[Text, parsed_by(parse_shifts)]],
        WORKING_TIME.flag("SHIFTS", "Count only these hours, such as 'Mon-Fri 08:00-12:00,13:00-17:00'; repeatable."),
    ] = []
    holidays: Annotated[
        Many[Text],
        WORKING_TIME.flag("CODE|FILE", "Days with no work: a region such as DE-BY, or a file of dates; repeatable."),
    ] = []

    @model_validator(mode="after")
    def _readable(self) -> Self:
        if self.time and self.end:
            raise ValueError("give a time column, or start and end columns, but not both")
        if self.end and not self.start:
            raise ValueError("start and end go together. Name both columns")
        if self.start and not (self.end or self.time or self.NEEDS_DATES):
            raise ValueError("a start needs an end column or a time column. Name one")
        if self.open and not self.status:
            raise ValueError("status and open go together. Name the column and the value that means unfinished")
        if self.count and (self.order or self.asset):
            raise ValueError("a row that counts several repairs has no one order or asset. Leave count out, or those")
        if repeated := [path for path in self.data if self.data.count(path) > 1]:
            raise ValueError(f"{repeated[0]} is given twice, so its rows would count twice. Give it once")
        return self

    def named_columns(self) -> list[tuple[str, str]]:
        """Each setting that names a column, with that name."""
        values = {name: getattr(self, name, None) for name in _COLUMN_SETTINGS}
        return [
            (name, one)
            for name, value in values.items()
            for one in (value if isinstance(value, list) else [value])
            if one
        ]

    def input_paths(self) -> list[str]:
        return super().input_paths() + [name for name in self.holidays if not is_region(name)]

    def with_input_paths(self, paths: Mapping[str, str]) -> Self:
        holidays = [name if is_region(name) else paths[name] for name in self.holidays]
        return super().with_input_paths(paths).changed(holidays=holidays)


class RepairLogSettings(LogSettings):
    """A log whose repair times are compared by group and by phase."""

    NEEDS_DATES = False

    by: Annotated[Text | None, QUESTIONS.flag("COL", "Compare the groups in this column.")] = None
    active: Annotated[
        Text | None, INPUT.flag("COL", "Active repair time: a column, or two timestamp columns as FROM..TO.")
    ] = None
    logistic: Annotated[Text | None, INPUT.flag("COL", "Logistic delay: a column, or FROM..TO.")] = None
    administrative: Annotated[Text | None, INPUT.flag("COL", "Administrative delay: a column, or FROM..TO.")] = None
