"""The types of value that several settings share. Each takes the forms that people type."""

import datetime as dt
import re
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema

from maintlib import units
from maintlib.validation import Text, parsed_by

_NUMBER_OR_TEXT = WithJsonSchema({"type": ["number", "string"]})
_NAMED_MONTHS = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")


class Percentile(float):
    """Remembers that it was written as a fraction, so that a report can say how it was read."""

    as_fraction = False


def _unit(value: Any) -> Any:
    return units.UNIT_WORDS.get(value.lower(), value) if isinstance(value, str) else value


def delay_hours(text: str) -> float:
    return 0.0 if re.fullmatch(r"0\s*[a-z]*", text) else units.hours(text)


def _number(value: Any) -> Any:
    return units.parse_number(value) if isinstance(value, str) else value


def _hours(value: Any) -> Any:
    with_unit = isinstance(value, str) and re.search(r"[^\W\d]\s*$|:", value)
    return delay_hours(value) if with_unit else _number(value)


def _percentage(value: Any) -> Any:
    return _number(value.strip().removesuffix("%").replace(",", ".")) if isinstance(value, str) else value


def _share(value: Any) -> Any:
    number = _percentage(value)
    in_percent = isinstance(number, int | float) and (1 < number < 100 or "%" in str(value))
    return round(number / 100, 14) if in_percent else number


def _percentile(value: Any) -> float:
    if isinstance(value, Percentile):
        return value
    number, as_fraction = units.parse_percentile(str(value).replace(",", "."))
    if not 0 < number < 100:
        raise ValueError(f"'{value}' is not a percentile. Give one between 0 and 100, such as 97.5")
    found = Percentile(number)
    found.as_fraction = as_fraction
    return found


def _percentile_as_typed(value: float) -> float | str:
    if getattr(value, "as_fraction", False):
        return round(value / 100, 14)
    return f"{float(value)}%" if 0.5 <= value < 1 else float(value)


def _day(value: Any) -> Any:
    if isinstance(value, dt.date):
        return value
    words = " ".join(re.split(r"[\s,./-]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", str(value)).strip()))
    days = set()
    for form in ("%Y %m %d", "%d %m %Y", "%m %d %Y", *_NAMED_MONTHS):
        with suppress(ValueError):
            days.add(dt.datetime.strptime(words, form).date())
    if len(days) > 1:
        raise ValueError(f"'{value}' could mean {' or '.join(map(str, sorted(days)))}. Write one of those")
    if not days:
        raise ValueError(f"'{value}' is not a date. Write it like 2026-12-20 or 20 Dec 2026")
    return days.pop()


def _as_bullets(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return value
    # YAML reads an entry with a colon in it as a pair.
    entries = ["; ".join(f"{k}: {v}" for k, v in one.items()) if isinstance(one, dict) else str(one) for one in value]
    return "\n".join("- " + "\n  ".join(entry.strip().splitlines()) for entry in entries) or None


Unit = Annotated[Literal["s", "min", "h", "d"], BeforeValidator(_unit)]
Duration = Annotated[Text, parsed_by(units.hours)]
Delay = Annotated[Text, parsed_by(delay_hours)]
Number = Annotated[float, BeforeValidator(_number), _NUMBER_OR_TEXT]
Positive = Annotated[float, Field(gt=0), BeforeValidator(_number), _NUMBER_OR_TEXT]
Cost = Annotated[float, Field(ge=0), BeforeValidator(_number), _NUMBER_OR_TEXT]
Hours = Annotated[float, Field(ge=0), BeforeValidator(_hours), _NUMBER_OR_TEXT]  # 6000, 6000h or 250d
Share = Annotated[float, BeforeValidator(_share), _NUMBER_OR_TEXT]  # 0.9, 0,9, 90 or 90%, as a fraction
Percentage = Annotated[float, BeforeValidator(_percentage), _NUMBER_OR_TEXT]  # 80 or 80%, as 80
Percent = Annotated[float, PlainValidator(_percentile), PlainSerializer(_percentile_as_typed), _NUMBER_OR_TEXT]
Day = Annotated[dt.date, BeforeValidator(_day), WithJsonSchema({"type": "string"})]
Prose = Annotated[
    Text | None, BeforeValidator(_as_bullets), WithJsonSchema({"type": ["string", "number", "array", "null"]})
]
