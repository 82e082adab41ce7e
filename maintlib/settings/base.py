"""The settings that every kind of report has."""

import datetime as dt
import os
import re
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AliasGenerator, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from maintlib.choices import Choice, question
from maintlib.errors import InputError, raise_together
from maintlib.requirements import Requirement, parse_requirement
from maintlib.settings.released import FIRST_PARAMETERS, LATER_PARAMETERS
from maintlib.settings.topics import (
    DOCUMENT,
    OUTPUT,
    QUESTIONS,
    VERSION,
    WORDS,
    Declaration,
)
from maintlib.settings.types import Day, Prose
from maintlib.units import AmbiguousNumber
from maintlib.validation import Many, Strict, Text, as_list, faults, parsed_by

FORMAT_VERSION = 1
BUILT_IN_THEMES = ("modern", "formal")
# Settings that usually run to months, which `m` does not mean.
_LONG_SPANS = ("period", "mtbf", "event_rate", "repeat_within")


def _formats(value: Any) -> Any:
    return [part.strip().lower() for part in value.split(",")] if isinstance(value, str) else value


class Revision(Strict):
    revision: Text
    date: Text | None = None
    description: Text | None = None
    by: Text | None = None


def key_of(name: str) -> str:
    """A setting that is a word of Python's own, such as `from`, has a field and a parameter that end in _."""
    return name.removesuffix("_")


def flag_of(name: str) -> str:
    return f"--{key_of(name).replace('_', '-')}"


class Settings(Strict):
    model_config = ConfigDict(alias_generator=AliasGenerator(validation_alias=key_of), populate_by_name=True)

    # Settings that name input files, and those that steer the run and never reach the notebook.
    INPUTS: ClassVar[tuple[str, ...]] = ()
    RUN_ONLY: ClassVar[set[str]] = {
        "format_version", "kind", "notebook", "files", "format", "out", "strict", "cell_timeout",
    }  # fmt: skip

    format_version: Annotated[int, Field(ge=1), VERSION.key("The version of this file's format.")] = FORMAT_VERSION
    kind: Annotated[str, VERSION.key("The kind of report.")] = ""

    title: Annotated[Text | None, DOCUMENT.flag("TEXT", "The title on the cover.")] = None
    customer: Annotated[Text | None, DOCUMENT.flag("TEXT", "Whom the report is for.")] = None
    date: Annotated[
        Day | None,
        DOCUMENT.flag("DATE", "The date on the cover, such as 2026-12-20. Default: SOURCE_DATE_EPOCH, or today."),
    ] = None
    system: Annotated[Text | None, DOCUMENT.key("The system or site that the report covers.")] = None
    contract: Annotated[Text | None, DOCUMENT.key("The contract or order number.")] = None
    number: Annotated[Text | None, DOCUMENT.key("The document number.")] = None
    revision: Annotated[Text | None, DOCUMENT.key("The revision. Default: the last one in the history.")] = None
    revisions: Annotated[Many[Revision], DOCUMENT.key("The revision history, oldest first.")] = []
    prepared_by: Annotated[Text | None, DOCUMENT.key("Who prepared the report.")] = None
    reviewed_by: Annotated[Text | None, DOCUMENT.key("Who reviewed it.")] = None
    approved_by: Annotated[Text | None, DOCUMENT.key("Who approved it.")] = None
    marking: Annotated[Text | None, DOCUMENT.key("A marking for every page, such as Commercial in confidence.")] = None
    draft: Annotated[bool, DOCUMENT.key("Print a draft watermark.")] = False
    scope: Annotated[Prose, WORDS.key("Markdown for a section on scope. Refer to a table as @tbl:percentiles.")] = None
    assumptions: Annotated[Prose, WORDS.key("Markdown for the author's assumptions.")] = None
    conclusions: Annotated[Prose, WORDS.key("Markdown for a section of conclusions.")] = None
    recommendations: Annotated[Prose, WORDS.key("Markdown for a section of recommendations.")] = None

    omit: Annotated[Many[Text], OUTPUT.key("Sections to leave out.")] = []
    theme: Annotated[Text, OUTPUT.flag("NAME", "modern, formal, or a theme file.")] = "modern"
    paper: Annotated[Literal["a4", "letter"] | None, OUTPUT.flag("SIZE", "a4 or letter. Default: the theme's.")] = None
    notebook: Annotated[
        Text | None, OUTPUT.key("Your own notebook, to run in place of the built-in one. Its code is executed.")
    ] = None
    files: Annotated[Many[Text], OUTPUT.key("Further files that your notebook reads; they are copied to inputs/.")] = []
    format: Annotated[
        list[Literal["pdf", "html", "docx", "xlsx"]],
        BeforeValidator(_formats),
        Field(min_length=1),
        OUTPUT.flag("LIST", "Any of pdf, html, docx, xlsx. Default: pdf,html.", repeats=False),
    ] = ["pdf", "html"]
    out: Annotated[Text | None, OUTPUT.flag("DIR", "The folder to write.")] = None
    cell_timeout: Annotated[
        int, Field(gt=0), OUTPUT.flag("S", "Seconds that one notebook cell may run. Default: 600.")
    ] = 600

    require: Annotated[
        Many[Annotated[Text, parsed_by(parse_requirement)]],
        QUESTIONS.flag("TEXT", "A requirement, such as 'mttr<=4h', 'mmax95<=12h' or 'M(8h)>=90%'; repeatable."),
    ] = []
    strict: Annotated[bool, QUESTIONS.switch("Exit with status 3 unless every requirement is met.")] = False

    @field_validator("format_version")
    @classmethod
    def _known_version(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            raise ValueError(f"this maintlib reads versions up to {FORMAT_VERSION}. Upgrade it")
        return version

    @field_validator("theme")
    @classmethod
    def _built_in_theme(cls, name: str) -> str:
        return name.lower() if name.lower() in BUILT_IN_THEMES and not Path(name).is_file() else name

    @classmethod
    def declared(cls) -> dict[str, Declaration]:
        """Each setting, by topic. A kind that only narrows a setting's type keeps its declaration."""
        found = {
            name: mark
            for model in reversed(cls.__mro__)
            if issubclass(model, Settings)
            for name, field in model.model_fields.items()
            for mark in field.metadata
            if isinstance(mark, Declaration)
        }
        return dict(sorted(found.items(), key=lambda entry: entry[1].topic))

    @classmethod
    def checked(cls, values: Mapping[str, Any], as_flags: bool = False) -> Self:
        """Validate, and report every fault at once. None means not set."""
        try:
            return cls.model_validate({name: value for name, value in values.items() if value is not None})
        except ValidationError as error:
            lines = [line for _, line in cls.faults_of(error, as_flags)]
            doubt = error.errors()[0].get("ctx", {}).get("error")
            if len(lines) == 1 and isinstance(doubt, AmbiguousNumber) and doubt.args[1:]:
                raise question(
                    lines[0], (Choice({str(error.errors()[0]["loc"][0]): meant}) for meant in doubt.args[1:])
                ) from None
        raise_together("The settings cannot be used:", lines)
        raise AssertionError

    @classmethod
    def faults_of(cls, error: ValidationError, as_flags: bool) -> list[tuple[str, str]]:
        """Each fault's key, or "" for one of the combination, and its message."""
        found = [(str(location[0]) if location else "", message) for location, message in faults(error, cls)]
        label = flag_of if as_flags else "'{}'".format
        return [(key, f"{label(key) if key else 'The combination'} {message}") for key, message in found]

    @classmethod
    def from_parameters(cls, namespace: Mapping[str, Any]) -> Self:
        """For notebooks of 0.1.0, whose own variables may bear the name of a setting that came later."""
        meant = FIRST_PARAMETERS.union(namespace.get(LATER_PARAMETERS, ()))
        return cls.from_namespace({name: namespace[name] for name in meant if name in namespace})

    @classmethod
    def from_namespace(cls, namespace: Mapping[str, Any]) -> Self:
        """Gather a notebook's parameters from its `globals()`."""
        found = {name: namespace.get(name) for name in cls.parameter_names()}
        # `import calendar` sets no parameter.
        return cls.checked({name: value for name, value in found.items() if not isinstance(value, ModuleType)})

    @classmethod
    def parameter_names(cls) -> list[str]:
        return [_parameter(name) for name in cls.declared() if name not in cls.RUN_ONLY]

    def parameters(self) -> dict[str, Any]:
        """The settings that differ from their defaults, as notebook parameters."""
        values = self.model_dump(mode="json", exclude_defaults=True, exclude=self.RUN_ONLY)
        return {_parameter(name): value for name, value in values.items()}

    def readings(self) -> list[str]:
        """How settings that could be taken in two ways were taken."""
        found = [one.reading for one in self._requirements() if one.reading]
        return found + [
            f"The percentile {percent / 100:g} was read as a fraction, that is, as {percent:g}%."
            for percent in self._fractions()
        ]

    def cautions(self) -> list[str]:
        """Settings that are valid, yet unlikely to be what was meant."""
        spans = {name: str(getattr(self, name, "")) for name in _LONG_SPANS}
        return [
            f"In ‘{typed}’, given for the {name.replace('_', ' ').replace('mtbf', 'MTBF')}, “m” was read as minutes. "
            "If it means months, write “mo”."
            for name, typed in spans.items()
            if re.fullmatch(r"[^a-z]+(per)?\s*m\s*", typed.lower())
        ]

    @property
    def has_percentile_as_fraction(self) -> bool:
        return bool(self._fractions()) or any(one.as_fraction for one in self._requirements())

    def _requirements(self) -> list[Requirement]:
        return [parse_requirement(text) for text in self.require]

    def _fractions(self) -> list[float]:
        return [percent for percent in getattr(self, "percentile", ()) if getattr(percent, "as_fraction", False)]

    def changed(self, **values: Any) -> Self:
        return self.model_copy(update=values)

    def column_names(self) -> list[str]:
        """Those that stand alone, and not as a span FROM..TO."""
        given = (getattr(self, name) for name, one in self.declared().items() if one.placeholder == "COL")
        names = [name for value in given if value for name in as_list(value)]
        return [name for name in names if ".." not in name]

    def input_paths(self) -> list[str]:
        values = (getattr(self, name) for name in self.INPUTS)
        return [path for value in values if value for path in as_list(value)]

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


def _parameter(name: str) -> str:
    # As a variable, `open` would hide the built-in from the notebook's other cells.
    return "open_status" if name == "open" else name
