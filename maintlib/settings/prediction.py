"""The settings of a prediction."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from maintlib import units
from maintlib.settings.field import FieldSettings, Pairs
from maintlib.settings.shared import CostSettings, FileSettings, PercentileSettings
from maintlib.settings.topics import INPUT, MODEL, QUESTIONS, READING, Topic
from maintlib.settings.types import Delay, Hours, Number, Percentage, delay_hours
from maintlib.validation import Text

USAGE = Topic(20, "How the system is used")
MOST_SCATTER = 3
SomeHours = Annotated[Hours, Field(gt=0)]


class PredictionSettings(CostSettings, PercentileSettings, FieldSettings, FileSettings):
    """A maintainability prediction."""

    INPUTS = ("corrective", "preventive", "tasks", "field")

    kind: Literal["prediction"] = "prediction"
    corrective: Annotated[
        Text, INPUT.argument("The parts list: a table, or a workbook with Corrective and Preventive sheets.")
    ]
    preventive: Annotated[Text | None, INPUT.flag("FILE", "The table of preventive tasks.")] = None
    tasks: Annotated[
        Text | None,
        INPUT.flag("FILE", "Your standard times, so that a time can read 4 x captive screw + 2 x connector."),
    ] = None
    column: Annotated[
        Pairs, READING.flag("NAME=HEADER", "Which column holds what, such as 'item=Unit ID'; repeatable.")
    ] = []
    rate_unit: Annotated[
        Literal["per-hour", "fpmh", "fit"] | None,
        READING.flag("UNIT", "per-hour, fpmh or fit: the unit of failure rates, where the header does not say."),
    ] = None
    calendar_hours: Annotated[SomeHours, USAGE.flag("H", "Calendar hours in the period. Default: 8760.")] = (
        units.HOURS_PER_YEAR
    )
    operating_hours: Annotated[
        SomeHours | None, USAGE.flag("H", "Operating hours in the period. Default: the calendar hours.")
    ] = None
    actual_hours: Annotated[
        Hours | None, USAGE.flag("H", "Hours actually operated, for the observed availability.")
    ] = None
    index_hours: Annotated[
        SomeHours | None,
        USAGE.flag("H", "The operating time of the maintainability index. Default: the operating hours."),
    ] = None
    flight_percent: Annotated[
        Annotated[Percentage, Field(gt=0, le=100)] | None,
        USAGE.flag("P", "Flight hours as a percentage of operating hours."),
    ] = None
    isolation_group: Annotated[
        int, Field(gt=0), QUESTIONS.flag("N", "Report isolation to this many items or fewer. Default: 3.")
    ] = 3
    ambiguity: Annotated[
        Literal["entered", "together", "sequential"],
        MODEL.flag("HOW", "entered (default), together or sequential: how an ambiguity group is repaired."),
    ] = "entered"
    logistic_delay: Annotated[Delay | None, USAGE.flag("T", "The mean wait for parts and people, such as 20min.")] = (
        None
    )
    administrative_delay: Annotated[
        Delay | None, USAGE.flag("T", "The mean wait for authorisation, such as 12min.")
    ] = None
    model: Annotated[
        Literal["lognormal", "exponential", "normal", "weibull"] | None,
        MODEL.flag("NAME", "lognormal, exponential, normal or weibull: the model of M(t)."),
    ] = None
    sigma: Annotated[
        Annotated[Number, Field(gt=0, le=5)] | None,
        MODEL.flag("S", "The standard deviation of ln t for M(t). Default: that of the parts list."),
    ] = None
    scatter: Annotated[
        Annotated[Number, Field(ge=0, le=MOST_SCATTER)] | None,
        MODEL.flag("S", "The standard deviation of ln t within a task, such as 0.5, for rows that give none."),
    ] = None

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
        return delay_hours(logistic) if logistic else None, delay_hours(administrative) if administrative else None
