"""Errors whose message is written for the user. They hold only text, so they pickle."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

# Starts a line that the command line completes with the user's own command.
RERUN = "  ... "


class MaintlibError(Exception):
    """The job could not be done, through no fault of the input."""


class InputError(MaintlibError, ValueError):
    """The input is at fault. The message names the place and the remedy."""


class NoFitError(InputError):
    """The data hold no estimate of the model that was asked for."""


class NotebookError(MaintlibError):
    """A notebook stopped. The arguments are the message and the notebook as far as it ran."""

    def __str__(self) -> str:
        return str(self.args[0])


class ClusterLost(MaintlibError):
    """The Dask scheduler went away, so none of the remaining reports could be made."""


def raise_together(heading: str, faults: Sequence[str], most: int = 40) -> None:
    """Raise one error that lists every fault, if there are any."""
    if not faults:
        return
    lines = [f"  - {fault}" for fault in faults[:most]]
    if len(faults) > most:
        lines.append(f"  - and {len(faults) - most:,} more")
    raise InputError("\n".join([heading, *lines]))


def nearest(name: str, names: Iterable[str]) -> str:
    """A sentence that offers the closest of `names`, or nothing."""
    by_lower = {known.lower(): known for known in names}
    close = get_close_matches(name.lower(), by_lower, n=1, cutoff=0.5)
    return f" Did you mean '{by_lower[close[0]]}'?" if close else ""
