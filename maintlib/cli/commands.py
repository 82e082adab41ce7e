"""The list of commands. Only the one that is run loads its settings, so that --help is instant."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

import typer

from maintlib import __version__
from maintlib.cli import folders, page, several, single
from maintlib.cli.options import Command, GroupedHelp
from maintlib.deliver.kinds import KINDS


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"maintlib {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Formal maintainability reports from repair times or a parts list."""


def _not_run() -> None:
    """Stands in the list of commands for one whose flags were not needed."""


def app_for(arguments: list[str]) -> typer.Typer:
    commands: dict[str, tuple[str, Callable[[], Command]]] = {
        "app": ("Open a page in the browser: drop in a file, get the report.", lambda: page.app),
        **{kind.command: (kind.purpose, partial(single.command_for, kind)) for kind in KINDS.values()},
        "fit": ("Print the analysis of repair times, with no report.", single.fit_command),
        "build": ("Write the reports that report.yaml files describe.", several.build_command),
        "batch": ("Write a report for each asset, site or customer.", partial(several.batch_command, arguments)),
        "examples": ("Write the examples, one folder each.", lambda: several.examples),
        "new": ("Write starter files, with made-up data and a theme.", lambda: folders.new),
        "verify": ("Check a report's files, and recompute its results.", lambda: folders.verify),
    }
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False, no_args_is_help=True)
    app.callback()(_root)
    wanted = next((word for word in arguments if not word.startswith("-")), None)
    for name, (purpose, declare) in commands.items():
        app.command(name, cls=GroupedHelp, help=purpose)(declare() if name == wanted else _not_run)
    return app
