"""How a prediction reads the log that it is compared with: the flags of a report on repair times, under `field`."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from maintlib.settings.base import Settings
from maintlib.settings.topics import Declaration, Topic
from maintlib.settings.types import Share, Unit
from maintlib.validation import Many, Text, parsed_by

FIELD = Topic(65, "Comparison with the field")
FIELD_READING = Topic(66, "Reading the field log")
_NOT_PASSED_ON = ("field_item", "field_match")


def _pairs(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return [f"{name}={'' if other is None else other}" for name, other in value.items()]


def _pair(text: str) -> None:
    if not text.partition("=")[0].strip() or "=" not in text:
        raise ValueError(f"'{text}' needs a name on each side of an =")


Pairs = Annotated[Many[Annotated[Text, parsed_by(_pair)]], BeforeValidator(_pairs)]


def _like(flag: str, placeholder: str | None = None) -> Declaration:
    words = f"As --{flag} of `maintlib report`."
    return FIELD_READING.flag(placeholder, words) if placeholder else FIELD_READING.switch(words)


class FieldSettings(Settings):
    field: Annotated[Many[Text], FIELD.flag("LOG", "A log of repairs to compare the prediction with; repeatable.")] = []
    field_item: Annotated[
        Text | None, FIELD.flag("COL", "Its column of items. Default: the one that matches the parts list.")
    ] = None
    field_time: Annotated[Text | None, FIELD.flag("COL", "Its column of durations, if that is not plain.")] = None
    field_start: Annotated[Many[Text], FIELD.flag("COL", "Its column of start times.")] = []
    field_end: Annotated[Many[Text], FIELD.flag("COL", "Its column of end times.")] = []
    field_match: Annotated[
        Pairs, FIELD.flag("NAME=ITEM", "What the log calls an item, such as 'PSU=Power supply'; repeatable.")
    ] = []
    field_clock: Annotated[
        Literal["repair", "restore"] | None,
        FIELD.flag("KIND", "repair or restore: whether its times cover active repair or all downtime."),
    ] = None
    field_confidence: Annotated[
        Share, Field(ge=0.5, lt=1), FIELD.flag("C", "The confidence of each one-sided bound. Default: 0.90.")
    ] = 0.9

    field_where: Annotated[Many[Text], _like("where", "COND")] = []
    field_exclude: Annotated[Many[Text], _like("exclude", "ROWS=WHY")] = []
    field_unit: Annotated[Unit | None, _like("unit", "UNIT")] = None
    field_sheet: Annotated[Many[Text], _like("sheet", "NAME")] = []
    field_count: Annotated[Text | None, _like("count", "COL")] = None
    field_order: Annotated[Text | None, _like("order", "COL")] = None
    field_asset: Annotated[Text | None, _like("asset", "COL")] = None
    field_status: Annotated[Text | None, _like("status", "COL")] = None
    field_open: Annotated[Many[Text], _like("open", "VALUE")] = []
    field_as_of: Annotated[Text | None, _like("as-of", "TIME")] = None
    field_credible_dates: Annotated[Text | None, _like("credible-dates", "FROM..TO")] = None
    field_timezone: Annotated[Text | None, _like("timezone", "ZONE")] = None
    field_date_order: Annotated[Text | None, _like("date-order", "ORDER")] = None
    field_encoding: Annotated[Text | None, _like("encoding", "NAME")] = None
    field_decimal: Annotated[Text | None, _like("decimal", "MARK")] = None
    field_clock_form: Annotated[Text | None, _like("clock-form", "FORM")] = None
    field_zeros_under: Annotated[Text | None, _like("zeros-under", "T")] = None
    field_keep_cancelled: Annotated[bool, _like("keep-cancelled")] = False
    field_skip_unreadable: Annotated[bool, _like("skip-unreadable")] = False

    @model_validator(mode="after")
    def _has_a_log(self) -> Self:
        if not self.field and (given := self._given()):
            raise ValueError(f"--{next(iter(given)).replace('_', '-')} is for a field log. Name one with --field")
        return self

    def _given(self) -> dict[str, Any]:
        return self.model_dump(include=set(_field_names()), exclude_defaults=True)

    def field_options(self) -> dict[str, Any]:
        """The settings with which a report on repair times would read the log."""
        own = {
            name.removeprefix("field_"): value for name, value in self._given().items() if name not in _NOT_PASSED_ON
        }
        return own | {"data": self.field, "by": self.field_item}


def _field_names() -> list[str]:
    return [name for name in FieldSettings.model_fields if name.startswith("field_")]


def with_field_flags(message: str) -> str:
    """A message of the log's reader, with the flags that a prediction has for those that it names."""
    flags = {name.removeprefix("field_").replace("_", "-"): name.replace("_", "-") for name in _field_names()}
    flags["by"] = "field-item"
    return re.sub(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)", lambda found: f"--{flags.get(found[1], found[1])}", message)
