"""The commands that start a folder and check one: `new` and `verify`."""

from pathlib import Path
from typing import Annotated

import typer

from maintlib.cli.outcome import NOT_CONFIRMED
from maintlib.cli.terminal import tell


def new(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder to start in.")]) -> None:
    from maintlib.deliver.starter import write_starter

    print(*write_starter(folder), sep="\n")
    tell(f'Next: maintlib build "{folder / "report.yaml"}"')


def verify(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a report or batch.")]) -> None:
    from maintlib.deliver.verify import verify as check

    found = check(folder)
    for remark in found.remarks:
        tell(remark)
    if not found.differences:
        print(f"Verified: {found.files} files match the manifest, and the results recompute from the inputs.")
        return
    print(f"{folder} differs from what was issued:")
    for difference in found.differences[:40]:
        print(f"  - {''.join(c if c.isprintable() else ' ' for c in difference)}")
    if len(found.differences) > 40:
        print(f"  - and {len(found.differences) - 40:,} more")
    raise typer.Exit(NOT_CONFIRMED)
