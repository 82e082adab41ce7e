"""The commands that start a folder and check one: `new` and `verify`."""

from pathlib import Path
from typing import Annotated

import typer

from maintlib import __version__
from maintlib.cli.outcome import NOT_CONFIRMED
from maintlib.cli.terminal import tell

_MOST_LISTED = 40
_MEANING = (
    "This shows that the files agree with one another. It does not prove who issued them, that the inputs are true, "
    "or that no wording was changed along with the manifest, which is not signed. To prove that this is the folder "
    "that was issued, compare the hash of manifest.json with one that was kept elsewhere."
)


def new(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder to start in.")]) -> None:
    from maintlib.deliver.starter import write_starter

    print(*write_starter(folder), sep="\n")
    tell(f'Next: maintlib build "{folder / "report.yaml"}"')


def _print_list(lines: list[str]) -> None:
    for line in lines:
        print(f"  - {''.join(c if c.isprintable() else ' ' for c in line)}")


def _interest(change: str) -> int:
    """Verdicts first, then the figures of the summary."""
    place = change.partition(" ")[0].rpartition("/")[2]
    return (
        0
        if place.endswith(".verdict")
        else 1
        if place.startswith(("requirements", "mttr", "percentiles", "measures"))
        else 2
    )


def verify(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a report or batch.")],
    strict: Annotated[bool, typer.Option("--strict", help="Exit with status 3 if a result would now differ.")] = False,
) -> None:
    from maintlib.deliver.verify import verify as check

    found = check(folder)
    for remark in found.remarks:
        tell(remark)
    if found.differences:
        print(f"{folder} differs from what was issued:")
        _print_list(found.differences[:_MOST_LISTED])
        if len(found.differences) > _MOST_LISTED:
            print(f"  - and {len(found.differences) - _MOST_LISTED:,} more")
        raise typer.Exit(NOT_CONFIRMED)
    if found.corrected:
        print(f"Intact: {found.files} files match the manifest and one another, as an earlier release wrote them.")
        print(f"maintlib {__version__} corrects some of the results. Build the report again to issue them.")
    else:
        print(f"Verified: {found.files} files match the manifest, and the results recompute from the inputs.")
    for reason, changes in sorted(found.corrected.items(), key=lambda entry: min(map(_interest, entry[1]))):
        print(f"\n{reason}")
        _print_list(sorted(changes, key=_interest))
    print(f"\n{_MEANING}")
    raise typer.Exit(NOT_CONFIRMED if strict and found.corrected else 0)
