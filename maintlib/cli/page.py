"""The command that starts the browser page."""

from contextlib import suppress
from typing import Annotated

import typer

from maintlib.cli.outcome import Interrupted
from maintlib.cli.terminal import tell


def _announce(address: str) -> None:
    print(address, flush=True)
    tell("maintlib is at that address, on this machine only. Press Ctrl-C here to stop it.")


def app(
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", show_default=False, help="Default: a free one.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    from maintlib.app.server import serve

    with suppress(Interrupted):
        serve(port, not no_browser, _announce)
