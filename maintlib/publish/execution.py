"""Run a notebook with papermill, and say in plain words where it stopped."""

import logging
from collections.abc import Callable
from copy import deepcopy
from functools import lru_cache
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine
from papermill.execute import raise_for_execution_errors, remove_error_markers
from papermill.iorw import load_notebook_node
from papermill.parameterize import parameterize_notebook

from maintlib.errors import InputError, NotebookError
from maintlib.publish.kernel import Kernel
from maintlib.publish.sections import headings
from maintlib.shipped import BLOCK_MIME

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


class _Client(PapermillNotebookClient):
    def output(self, outs: list[Any], msg: dict[str, Any], display_id: str | None, cell_index: int) -> Any:
        """Our own blocks skip the check against the notebook schema, which is slow for each of them."""
        content = msg["content"]
        is_plain = not (display_id or self.clear_before_next_output or any(self.output_hook_stack.values()))
        if not (is_plain and msg["msg_type"] == "display_data" and BLOCK_MIME in content["data"]):
            return super().output(outs, msg, display_id, cell_index)
        shown = {"output_type": "display_data", "metadata": content["metadata"], "data": content["data"]}
        outs.append(nbformat.from_dict(shown))
        return outs[-1]


class _OwnKernelEngine(Engine):
    """papermill's usual engine, on a kernel that is already running."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, *, run: _Run, **_: Any) -> None:
        run.notebook = nb_man.nb
        client = _Client(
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


# It warns of a notebook with no parameters cell, which is no fault.
logging.getLogger("papermill").setLevel(logging.ERROR)


@lru_cache(maxsize=8)
def _loaded(source: str) -> Any:
    try:
        notebook = nbformat.reads(source, as_version=4)
    except Exception as error:
        raise InputError(
            f"The notebook is damaged ({str(error)[:200]}). Open it in Jupyter and save it again."
        ) from None
    notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return remove_error_markers(load_notebook_node(notebook))


def execute(source: str, parameters: dict[str, Any], kernel: Kernel, timeout: int, progress: Progress) -> Any:
    """The executed notebook. These are the steps of `papermill.execute_notebook`, less its reading and writing."""
    run = _Run(kernel, timeout, progress)
    notebook = deepcopy(_loaded(source))
    if parameters:
        notebook = parameterize_notebook(notebook, parameters)
    try:
        notebook = _OwnKernelEngine.execute_notebook(notebook, "python3", progress_bar=False, run=run)
        raise_for_execution_errors(notebook, None)
        return _without_timings(notebook)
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
