"""How a log of repairs is read, for every kind that reads one."""

from typing import Annotated, Literal, Self

from pydantic import AliasChoices, Field, model_validator

from maintlib.settings.shared import FileSettings
from maintlib.settings.topics import INPUT, QUESTIONS, READING, ROWS
from maintlib.settings.types import Duration
from maintlib.validation import Many, Text


class LogSettings(FileSettings):
    INPUTS = ("data",)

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
    status: Annotated[Text | None, INPUT.flag("COL", "The column that marks unfinished jobs.")] = None
    open: Annotated[
        Many[Text],
        Field(validation_alias=AliasChoices("open", "open_status")),
        INPUT.flag("VALUE", "A status that means unfinished; repeatable."),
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
    where: Annotated[
        Many[Text], ROWS.flag("COND", "Keep rows where COL=VALUE (also !=, <, <=, >, >=); repeatable.")
    ] = []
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

    @model_validator(mode="after")
    def _readable(self) -> Self:
        if self.time and (self.start or self.end):
            raise ValueError("give a time column, or start and end columns, but not both")
        if bool(self.start) != bool(self.end):
            raise ValueError("start and end go together. Name both columns")
        if bool(self.status) != bool(self.open):
            raise ValueError("status and open go together. Name the column and the value that means unfinished")
        if repeated := [path for path in self.data if self.data.count(path) > 1]:
            raise ValueError(f"{repeated[0]} is given twice, so its rows would count twice. Give it once")
        return self


class RepairLogSettings(LogSettings):
    """A log whose repair times are compared by group and by phase."""

    by: Annotated[Text | None, QUESTIONS.flag("COL", "Compare the groups in this column.")] = None
    active: Annotated[
        Text | None, INPUT.flag("COL", "Active repair time: a column, or two timestamp columns as FROM..TO.")
    ] = None
    logistic: Annotated[Text | None, INPUT.flag("COL", "Logistic delay: a column, or FROM..TO.")] = None
    administrative: Annotated[Text | None, INPUT.flag("COL", "Administrative delay: a column, or FROM..TO.")] = None
