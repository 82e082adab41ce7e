"""Run a notebook with papermill, and say in plain words where it stopped."""

import logging
from collections.abc import Callable
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines

from maintlib.errors import InputError, NotebookError
from maintlib.publish.kernel import Kernel
from maintlib.publish.sections import headings

Progress = Callable[[str, float], None]
_INPUT_ERRORS = ("InputError", "NoFitError")
_QUIET = logging.getLogger("maintlib.notebook")
_QUIET.addHandler(logging.NullHandler())
_QUIET.propagate = False


class _Run:
    """What is known of a run while it goes on."""

    def __init__(self, kernel: Kernel, timeout: int, progress: Progress) -> None:
        self.kernel, self.timeout, self.progress = kernel, timeout, progress
        self.notebook: Any = None
        self.section = "the opening cells"

    def cell_started(self, cell: Any, cell_index: int) -> None:
        if found := headings(cell):
            self.section = found[-1]
        self.progress(self.section, cell_index / len(self.notebook.cells))


class _OwnKernelEngine(Engine):
    """papermill's usual engine, on a kernel that is already running."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, *, run: _Run, **_: Any) -> None:
        run.notebook = nb_man.nb
        client = PapermillNotebookClient(
            nb_man, km=run.kernel.manager, timeout=run.timeout, startup_timeout=120, record_timing=False, log=_QUIET
        )
        client.on_cell_start = run.cell_started
        if run.kernel.runs:
            client.on_notebook_start = lambda notebook: client.kc.execute("get_ipython().reset()", silent=True)
        run.kernel.runs += 1
        try:
            client.execute()
        finally:
            if client.kc:
                client.kc.stop_channels()


papermill_engines.register("maintlib", _OwnKernelEngine)
# It warns of parameters that a user's notebook does not list, which is no fault.
logging.getLogger("papermill").setLevel(logging.ERROR)


def execute(source: str, parameters: dict[str, Any], kernel: Kernel, timeout: int, progress: Progress) -> Any:
    """The executed notebook. papermill gets no path, as it would read braces in one as a template."""
    run = _Run(kernel, timeout, progress)
    try:
        notebook = nbformat.reads(source, as_version=4)
    except Exception as error:
        raise InputError(
            f"The notebook is damaged ({str(error)[:200]}). Open it in Jupyter and save it again."
        ) from None
    notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3", "language": "python"}
    try:
        options = {"engine_name": "maintlib", "progress_bar": False, "request_save_on_cell_execute": False}
        return _without_timings(papermill.execute_notebook(notebook, None, parameters, run=run, **options))
    except papermill.PapermillExecutionError as error:
        if error.ename in _INPUT_ERRORS:
            raise InputError(error.evalue) from None
        what = f"failed with {error.ename}: {error.evalue}"
    except CellTimeoutError:
        what = f"ran for over {timeout} s and was stopped. If it needs longer, raise --cell-timeout"
    except (DeadKernelError, RuntimeError) as error:
        if not isinstance(error, DeadKernelError) and "Kernel" not in str(error):
            raise
        what = "was cut off: the kernel died. It may have run out of memory"
    raise NotebookError(f"A cell in “{run.section}” {what.rstrip('.')}.", nbformat.writes(run.notebook))


def _without_timings(notebook: Any) -> Any:
    """So that the same run gives the same file."""
    for key in ("start_time", "end_time", "duration", "input_path", "output_path"):
        notebook.metadata.papermill.pop(key, None)
    for place, cell in enumerate(notebook.cells):
        cell.metadata.pop("papermill", None)
        cell.id = f"cell-{place}"
    return notebook


def notebook_bytes(notebook: Any) -> bytes:
    return nbformat.v4.writes(notebook).encode() + b"\n"
