"""Field types for the settings models, and pydantic's faults in plain words."""

from collections.abc import Callable, Iterator
from os import PathLike
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
)

from maintlib.errors import nearest

T = TypeVar("T")
Location = tuple[int | str, ...]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _in_any_case(cls, value: Any, info: ValidationInfo) -> Any:
        choices = {one.lower(): one for one in choices_of(cls.model_fields[info.field_name or ""].annotation)}
        if isinstance(value, list):
            return [choices.get(one.strip().lower(), one) if isinstance(one, str) else one for one in value]
        return choices.get(value.strip().lower(), value) if isinstance(value, str) else value


def is_list(annotation: Any) -> bool:
    return get_origin(annotation) is list


def choices_of(annotation: Any) -> list[str]:
    """The words that a type admits, if it lists them."""
    if get_origin(annotation) is Literal:
        return [one for one in get_args(annotation) if isinstance(one, str)]
    return [one for inner in get_args(annotation) for one in choices_of(inner)]


def _as_text(value: Any) -> Any:
    # papermill and YAML turn `-p number 7` and dates into other types.
    return str(value) if isinstance(value, int | float | PathLike) or hasattr(value, "isoformat") else value


def as_list(value: Any) -> Any:
    return [] if value is None else list(value) if isinstance(value, list | tuple) else [value]


Text = Annotated[str, BeforeValidator(_as_text), WithJsonSchema({"type": ["string", "number"]})]
Many = Annotated[list[T], BeforeValidator(as_list)]


def parsed_by(parse: Callable[[str], object]) -> AfterValidator:
    """Keep the text as typed, once `parse` has accepted it."""

    def check(text: str) -> str:
        parse(text)
        return text

    return AfterValidator(check)


def faults(error: ValidationError, model: type[BaseModel]) -> Iterator[tuple[Location, str]]:
    for fault in error.errors():
        location, kind = fault["loc"], fault["type"]
        if kind == "extra_forbidden":
            yield location, f"is not a known setting.{nearest(str(location[-1]), _names_at(model, location))}"
        elif kind == "missing":
            yield location, "is needed. Add it."
        elif kind == "value_error":
            yield location, f"is wrong: {fault['ctx']['error']}."
        else:
            remedy = fault["msg"].replace("Input should", "It should").split(", unable")[0]
            choices = str(fault.get("ctx", {}).get("expected", "")).split("'")[1::2]
            yield location, f"cannot be '{fault['input']}'. {remedy}.{nearest(str(fault['input']), choices)}"


def _names_at(model: type[BaseModel], location: Location) -> list[str]:
    for key in location[:-1]:
        if isinstance(key, str) and key in model.model_fields:
            model = next(_models_in(model.model_fields[key].annotation), model)
    return [name.removesuffix("_") for name in model.model_fields]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _models_in(inner)
