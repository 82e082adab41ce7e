"""The commands that make one report from flags: one for each kind, and `fit`."""

from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Annotated, Any

import typer

from maintlib.cli.options import Command, given, parameters_of, with_parameters
from maintlib.cli.outcome import advise, announce, results_status
from maintlib.cli.terminal import print_blocks, print_json, progress_bar
from maintlib.deliver.kinds import DEFAULT, Kind
from maintlib.errors import InputError

if TYPE_CHECKING:
    from maintlib.settings import Settings

Json = Annotated[bool, typer.Option("--json", help="Print what results.json holds.")]
JsonAlone = Annotated[bool, typer.Option("--json", help="Print the results; write a report only with --out.")]
Template = Annotated[Path | None, typer.Option(metavar="FILE.xlsx", help="Write a workbook to fill in.")]


def default_folder(kind: Kind, values: dict[str, Any]) -> str:
    """Named after the first input, as in `repairs-report`."""
    sources = [values[name] for name in _arguments(kind) if values.get(name)]
    if not sources:
        return kind.folder_ending
    first = sources[0][0] if isinstance(sources[0], list) else sources[0]
    return f"{Path(first).stem.strip('-') or 'repairs'}-{kind.folder_ending}"


def _arguments(kind: Kind) -> list[str]:
    return [name for name, declared in kind.model.declared().items() if declared.form == "argument"]


def _print_results(settings: "Settings", results: dict[str, Any]) -> None:
    from maintlib.analysis.results import as_json

    advise(settings, results)
    print_json(as_json(results))
    raise typer.Exit(results_status(settings, results))


def _write_report(kind: Kind, values: dict[str, Any], as_json: bool) -> None:
    from maintlib.deliver.report import make_report

    settings = kind.model.checked({"out": default_folder(kind, values)} | values, as_flags=True)
    with progress_bar() as progress:
        written = make_report(settings, progress)
    announce(written, paths=not as_json)
    advise(settings, written.results)
    if as_json:
        print_json((written.folder / "results.json").read_text("utf-8"))
    raise typer.Exit(results_status(settings, written.results))


def command_for(kind: Kind) -> Command:
    def command(json: JsonAlone = False, template: Template = None, **flags: Any) -> None:
        values = given(flags)
        if template:
            resolve_name(kind.blank or "")(template)
            print(template)
        elif kind.blank and not all(name in values for name in _arguments(kind)):
            raise InputError("Name the file to read, or get one to fill in with --template parts.xlsx.")
        elif json and not kind.json_writes_report and "out" not in values:
            settings = kind.model.checked(values, as_flags=True)
            _print_results(settings, kind.analyse(settings).results())
        else:
            _write_report(kind, values, json)

    command.__annotations__["json"] = Json if kind.json_writes_report else JsonAlone
    return with_parameters(command, parameters_of(kind.model, bool(kind.blank)), () if kind.blank else ["template"])


def _fit(json: Json = False, **flags: Any) -> None:
    settings = DEFAULT.model.checked(given(flags), as_flags=True)
    analysis = DEFAULT.analyse(settings)
    if json:
        _print_results(settings, analysis.results())

    from maintlib.present.repair.screen import details, headline

    print_blocks(headline(analysis), prose=True)
    print_blocks(details(analysis))
    results = analysis.results()
    advise(settings, results)
    raise typer.Exit(results_status(settings, results))


def fit_command() -> Command:
    from maintlib.settings.topics import DOCUMENT, OUTPUT

    unused = [name for name, declared in DEFAULT.model.declared().items() if declared.topic in (DOCUMENT, OUTPUT)]
    return with_parameters(_fit, parameters_of(DEFAULT.model), unused)
