"""The program's edge: exit statuses, signals, and errors without tracebacks."""

import gc
import io
import os
import shlex
import signal
import subprocess
import sys

from maintlib.cli.commands import app_for
from maintlib.cli.outcome import BAD_INPUT, FAILED
from maintlib.cli.terminal import tell
from maintlib.errors import RERUN, InputError, MaintlibError


class _Interrupted(SystemExit):
    """asyncio lets only this and KeyboardInterrupt through, and Typer would swallow the latter."""


def _interrupt(*_: object) -> None:
    # A second Ctrl-C must not cut the clean-up short.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise _Interrupted


def _with_command(message: str) -> str:
    """Complete each suggested option into the command to run."""
    if sys.argv[1:2] == ["build"]:
        return message.replace(f"{RERUN}--", "  in the report file, the setting for --")
    command = subprocess.list2cmdline(sys.argv[1:]) if os.name == "nt" else shlex.join(sys.argv[1:])
    return message.replace(RERUN, f"    maintlib {command} ")


def main() -> None:
    # The arrays are small: threads only cost time, and make the last digits vary with the machine.
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    for number in (signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        # nohup asks for a signal to be ignored.
        if signal.getsignal(number) == signal.SIG_IGN and number != signal.SIGINT:
            continue
        signal.signal(number, _interrupt)
    try:
        app_for(sys.argv[1:])(prog_name="maintlib")
    except InputError as error:
        tell(f"Error: {_with_command(str(error))}")
        sys.exit(BAD_INPUT)
    except (_Interrupted, KeyboardInterrupt):
        tell("Interrupted. No report was left half-written; run the command again to finish.")
    except MaintlibError as error:
        tell(f"Error: {error}")
    except OSError as error:
        tell(f"Error: {error.filename or 'A file'} cannot be used: {error.strerror or error}.")
    except Exception as error:
        if os.environ.get("MAINTLIB_DEBUG"):
            raise
        tell(f"Error: maintlib failed with {type(error).__name__}: {error}. Set MAINTLIB_DEBUG=1 to see where.")
    finally:
        # Collecting every imported object on the way out would take a tenth of the run.
        gc.freeze()
    sys.exit(FAILED)
