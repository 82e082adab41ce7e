"""Groups of settings that several kinds of report take in."""

from typing import Annotated, Any, Literal

from pydantic import field_validator

from maintlib import units
from maintlib.requirements import parse_requirement
from maintlib.settings.base import Settings
from maintlib.settings.topics import COSTS, QUESTIONS, READING
from maintlib.settings.types import Cost, Duration, Percent, Unit
from maintlib.validation import Many, Text, parsed_by


class FileSettings(Settings):
    """For a kind that reads tables."""

    sheet: Annotated[
        Many[Text], READING.flag("NAME", "The sheet to read; repeat it to pool sheets, or give * for all.")
    ] = []
    encoding: Annotated[
        Text | None, READING.flag("NAME", "The text encoding, such as cp1252, if it is not found correctly.")
    ] = None
    decimal: Annotated[
        Literal["point", "comma"] | None, READING.flag("MARK", "point or comma: what a value such as 1,234 means.")
    ] = None
    clock_form: Annotated[
        Literal["h:mm", "m:ss"] | None, READING.flag("FORM", "h:mm or m:ss: what a value such as 1:30 means.")
    ] = None
    unit: Annotated[
        Unit | None, READING.flag("UNIT", "s, min, h or d: the unit of bare numbers, where the file does not say.")
    ] = None
    report_unit: Annotated[Unit | None, READING.flag("UNIT", "s, min, h or d: the unit of the results.")] = None

    @field_validator("decimal", mode="before")
    @classmethod
    def _mark_by_name(cls, value: Any) -> Any:
        return {".": "point", ",": "comma"}.get(value, value) if isinstance(value, str) else value


class PercentileSettings(Settings):
    """For a kind that tabulates percentiles and M(t)."""

    percentile: Annotated[Many[Percent], QUESTIONS.flag("P", "A further percentile to report; repeatable.")] = []
    at: Annotated[
        Many[Annotated[Text, parsed_by(lambda text: units.parse_duration(text, "h"))]],
        QUESTIONS.flag("T", "A time at which to report M(t), such as 8h; repeatable."),
    ] = []

    def times_at(self, unit: str) -> list[float]:
        return [units.convert(*units.parse_duration(text, unit), unit) for text in self.at]


class PriceSettings(Settings):
    """For a kind that prices downtime and labour."""

    downtime_cost: Annotated[Cost | None, COSTS.flag("N", "The cost of an hour of downtime.")] = None
    labour_cost: Annotated[Cost | None, COSTS.flag("N", "The cost of a man-hour.")] = None
    currency: Annotated[Text | None, COSTS.flag("NAME", "The name of the currency, such as EUR.")] = None


class CostSettings(PriceSettings):
    """For a kind that prices a year, as it is and at a goal."""

    goal: Annotated[
        Duration | None, COSTS.flag("T", "An MTTR goal, such as 2h. Default: the limit of an MTTR requirement.")
    ] = None

    def goal_hours(self) -> float | None:
        if self.goal:
            return units.hours(self.goal)
        limits = [
            units.convert(one.limit, one.unit, "h")
            for one in map(parse_requirement, self.require)
            if one.measure == "mttr" and one.is_ceiling and one.unit in units.SECONDS
        ]
        return min(limits, default=None)
