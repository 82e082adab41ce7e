"""The program's edge: exit statuses, signals, and errors without tracebacks."""

import gc
import io
import os
import signal
import sys

from maintlib.choices import choices_in
from maintlib.cli.commands import app_for
from maintlib.cli.outcome import BAD_INPUT, FAILED, Interrupted
from maintlib.cli.questions import ask, can_ask, with_commands
from maintlib.cli.shell import command_line
from maintlib.cli.terminal import tell
from maintlib.errors import InputError, MaintlibError
from maintlib.startup import tune_process


def _interrupt(*_: object) -> None:
    # A second Ctrl-C must not cut the clean-up short.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise Interrupted


def _run(typed: list[str]) -> None:
    """Run the command, and again with each answer to a question that it raises."""
    arguments = typed
    while True:
        try:
            app_for(arguments)(arguments, prog_name="maintlib", windows_expand_args=False)
        except InputError as error:
            text, choices = choices_in(str(error))
            if not (choices and can_ask(arguments) and (answer := ask(text, choices))):
                tell(f"Error: {with_commands(text, choices, arguments)}")
                sys.exit(BAD_INPUT)
            arguments = [*arguments, *answer.arguments]
        except SystemExit as done:
            if arguments != typed and not isinstance(done, Interrupted):
                tell(f"To do this again with no questions:\n    {command_line(arguments)}")
            raise


def main() -> None:
    # The arrays are small: threads only cost time, and make the last digits vary with the machine.
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    tune_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or pipe in a code page that lacks ≤, μ and most names.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    for number in (one for one in signal.Signals if one.name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")):
        # nohup asks for a signal to be ignored.
        if signal.getsignal(number) == signal.SIG_IGN and number != signal.SIGINT:
            continue
        signal.signal(number, _interrupt)
    try:
        _run(sys.argv[1:])
    except (Interrupted, KeyboardInterrupt):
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
