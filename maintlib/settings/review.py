"""The settings of a period review."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from maintlib.requirements import parse_requirement
from maintlib.settings.log import LogSettings
from maintlib.settings.shared import PriceSettings
from maintlib.settings.topics import COSTS, INPUT, QUESTIONS, READING, Topic
from maintlib.settings.types import Day, Duration, Positive, Unit
from maintlib.validation import Many, Text, parsed_by

PERIOD = Topic(20, "The period and the fleet")
SHARES = ("availability", "total_availability")
TIMES = ("mttr", "mtbf", "downtime", "planned_downtime")
Every = Literal["week", "month", "quarter", "year"]


def _review_requirement(text: str) -> None:
    requirement = parse_requirement(text)
    measure, unit = requirement.measure, requirement.unit
    if measure not in (*SHARES, *TIMES, "stoppages"):
        raise ValueError(f"'{text}' names no measure of a review. Use {', '.join((*SHARES, *TIMES))} or stoppages")
    if measure in SHARES and (unit not in ("", "%") or requirement.limit > 100):
        raise ValueError(f"the limit in '{text}' must be a share, as in availability>=99%")
    if measure in TIMES and unit in ("", "%"):
        raise ValueError(f"the limit in '{text}' needs a unit of time, as in mttr<=4h")
    if measure == "stoppages" and unit:
        raise ValueError(f"the limit in '{text}' must be a plain number, as in stoppages<=40")


class ReviewSettings(PriceSettings, LogSettings):
    """A review of availability, trends and bad actors."""

    NEEDS_DATES = True

    kind: Literal["review"] = "review"
    data: Annotated[Many[Text], Field(min_length=1), INPUT.argument("Files of dated jobs, or - for standard input.")]
    from_: Annotated[Day | None, PERIOD.flag("DATE", "The first day to review. Default: where the log begins.")] = None
    to: Annotated[Day | None, PERIOD.flag("DATE", "The last day, which is included. Default: where the log ends.")] = (
        None
    )
    every: Annotated[
        Every | None, PERIOD.flag("STEP", "week, month, quarter or year. Default: to suit the time reviewed.")
    ] = None
    assets: Annotated[
        Annotated[int, Field(gt=0, le=10**9)] | None,
        PERIOD.flag("N", "How many assets there are, with any that never stopped. Default: those in the log."),
    ] = None
    planned: Annotated[
        Many[Text], PERIOD.flag("COND", "Jobs that are planned work, such as Type=Service; repeatable.")
    ] = []
    report_unit: Annotated[
        Unit | None, READING.flag("UNIT", "s, min, h or d: the unit in which repair times are printed.")
    ] = None
    by: Annotated[Many[Text], QUESTIONS.flag("COL", "Show where the hours go by this column too; repeatable.")] = []
    repeat_within: Annotated[
        Duration, QUESTIONS.flag("T", "A stoppage this soon after a repair is a repeat failure. Default: 7d.")
    ] = "7d"
    require: Annotated[
        Many[Annotated[Text, parsed_by(_review_requirement)]],
        QUESTIONS.flag("TEXT", "A requirement, such as 'availability>=99%', 'mttr<=4h' or 'mtbf>=500h'; repeatable."),
    ] = []
    crew: Annotated[Positive, COSTS.flag("N", "People per stoppage, for the cost of labour. Default: 1.")] = 1.0

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.from_ and self.to and self.to < self.from_:
            raise ValueError(f"of dates ends on {self.to}, before it begins on {self.from_}. Swap or correct them")
        if any(day and not 1900 <= day.year <= 2200 for day in (self.from_, self.to)):
            raise ValueError("of dates reaches outside the years 1900 to 2200. Correct the year")
        return self
