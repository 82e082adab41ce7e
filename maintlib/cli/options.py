"""Arguments and flags, made from the settings' declarations, and help that groups them by topic."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer
from typer.core import TyperCommand
from typer.models import ArgumentInfo

from maintlib.cli.shell import with_files_expanded

if TYPE_CHECKING:
    from maintlib.settings import Settings

Command = Callable[..., None]
_OTHER = "Other options"


class GroupedHelp(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                topic = getattr(parameter, "rich_help_panel", None) or _OTHER
                sections.setdefault("Arguments" if parameter.param_type_name == "argument" else topic, []).append(
                    record
                )
        for title in sorted(filter(sections.get, sections), key=lambda title: title == _OTHER):
            with formatter.section(title):
                formatter.write_dl(sections[title])


def parameters_of(model: type["Settings"], optional_arguments: bool = False) -> Iterator[inspect.Parameter]:
    """Every value is taken as text. The model checks it, so a flag and a key fail in the same words."""
    from maintlib.settings.base import flag_of
    from maintlib.validation import is_list

    for name, declared in model.declared().items():
        many = declared.repeats and is_list(model.model_fields[name].annotation)
        kind: Any = bool if declared.form == "switch" else list[str] | None if many else str | None
        default: Any = False if declared.form == "switch" else None
        if declared.form == "key":
            continue
        if declared.form == "argument":
            about: Any = typer.Argument(help=declared.help, show_default=False)
            default = None if optional_arguments else inspect.Parameter.empty
        else:
            about = typer.Option(
                flag_of(name),
                help=declared.help,
                metavar=declared.placeholder,
                show_default=False,
                rich_help_panel=declared.topic.title,
            )
        yield inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, about]
        )


def with_parameters(command: Command, added: Iterable[inspect.Parameter], without: Iterable[str] = ()) -> Command:
    """A command that takes **values, with these in their place. Of two with one name, the first stays."""
    signature, left_out = inspect.signature(command), set(without)
    parameters = {name: one for name, one in signature.parameters.items() if one.kind is not one.VAR_KEYWORD}
    for one in added:
        parameters.setdefault(one.name, one)
    kept = [one for name, one in parameters.items() if name not in left_out]

    def declared(**values: Any) -> None:
        for name in (one.name for one in kept if _is_argument(one) and values[one.name]):
            if isinstance(values[name], list):
                values[name] = with_files_expanded(values[name])
            else:
                matches = with_files_expanded([values[name]])
                values[name] = matches[0] if len(matches) == 1 else values[name]
        command(**values)

    declared.__signature__ = signature.replace(parameters=kept)  # type: ignore[attr-defined]
    declared.__annotations__ = {one.name: one.annotation for one in kept}
    return declared


def _is_argument(parameter: inspect.Parameter) -> bool:
    return any(isinstance(mark, ArgumentInfo) for mark in get_args(parameter.annotation))


def given(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, False, [])}
