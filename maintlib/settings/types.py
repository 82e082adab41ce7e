"""The types of value that several settings share."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from maintlib import units
from maintlib.validation import Text, parsed_by


def _unit(value: Any) -> Any:
    return units.UNIT_WORDS.get(value.lower(), value) if isinstance(value, str) else value


def delay_hours(text: str) -> float:
    return 0.0 if re.fullmatch(r"0\s*[a-z]*", text) else units.hours(text)


Unit = Annotated[Literal["s", "min", "h", "d"], BeforeValidator(_unit)]
Duration = Annotated[Text, parsed_by(units.hours)]
Delay = Annotated[Text, parsed_by(delay_hours)]
Positive = Annotated[float, Field(gt=0)]
Cost = Annotated[float, Field(ge=0)]
