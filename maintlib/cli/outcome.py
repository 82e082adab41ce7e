"""What a command says of a finished report, and its exit status."""

from collections.abc import Iterable
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from maintlib.cli.terminal import caution, tell
from maintlib.deliver.kinds import KINDS
from maintlib.errors import InputError

if TYPE_CHECKING:
    from maintlib.deliver.report import Written
    from maintlib.settings import Settings

FAILED, BAD_INPUT, NOT_CONFIRMED = 1, 2, 3


class Interrupted(SystemExit):
    """asyncio lets only this and KeyboardInterrupt through, and Typer would swallow the latter."""


def status_of(settings: "Settings", verdicts: Iterable[str]) -> int:
    return NOT_CONFIRMED if settings.strict and any(verdict != "met" for verdict in verdicts) else 0


def results_status(settings: "Settings", results: dict[str, Any]) -> int:
    return status_of(settings, (one["verdict"] for one in results["requirements"]))


def error_status(error: Exception) -> int:
    return BAD_INPUT if isinstance(error, InputError) else FAILED


def gravest(statuses: Iterable[int]) -> int:
    return min(filter(None, statuses), default=0)


def advise(settings: "Settings", results: dict[str, Any]) -> None:
    for reading in settings.readings():
        tell(reading)
    if advice := KINDS[settings.kind].advice:
        for hint in resolve_name(advice)(settings, results):
            tell(hint)


def mention_files(written: "Written") -> None:
    for warning in written.not_shown:
        tell(f"Warning: {warning}")
    for path in written.kept:
        tell(f"A file had been edited since the last run. It is kept as {path}.")


def announce(written: "Written", paths: bool = True) -> None:
    for warning in written.results["warnings"]:
        caution(warning)
    for one in written.results["requirements"]:
        tell(f"{one['text']}: {one['verdict']}")
    mention_files(written)
    for path in written.documents:
        print(path) if paths else tell(str(path))
