"""What runs on a worker, whether in a local pool or under Dask. Kernels are kept warm between jobs."""

import atexit
import multiprocessing
import os
import signal
import tempfile
import threading

from maintlib.deliver.job import Job
from maintlib.deliver.kinds import KINDS
from maintlib.deliver.report import render
from maintlib.errors import InputError
from maintlib.publish.kernel import Kernel

_RUNS_PER_KERNEL = 60
_IDLE_SECONDS = 10
_lock = threading.RLock()
_idle: list[Kernel] = []
_busy: list[Kernel] = []


def run_job(job: Job) -> dict[str, bytes]:
    # A user's notebook could leave anything behind in its kernel, so it gets one of its own.
    shared = not job.settings.notebook
    with _lock:
        kernel = _idle.pop() if shared and _idle else Kernel(KINDS[job.settings.kind].preload)
        _busy.append(kernel)
    sound = False
    try:
        files = render(job, kernel, keep_warm=shared)
        sound = True
        return files
    except InputError:
        sound = True
        raise
    finally:
        with _lock:
            _busy.remove(kernel)
            if sound and shared and kernel.runs < _RUNS_PER_KERNEL:
                _idle.append(kernel)
                timer = threading.Timer(_IDLE_SECONDS, _retire, (kernel, kernel.runs))
                timer.daemon = True
                timer.start()
            else:
                kernel.close()


def _retire(kernel: Kernel, runs: int) -> None:
    """A Dask worker outlives its client, so a kernel that nobody came back for must end by itself."""
    with _lock:
        if kernel in _idle and kernel.runs == runs:
            _idle.remove(kernel)
            kernel.close()


@atexit.register
def stop_kernels() -> None:
    with _lock:
        while _idle:
            _idle.pop().close()


def start_local_worker(scratch: str) -> None:
    """The parent handles Ctrl-C and clears `scratch`. A worker ends when its parent does."""

    def leave(*_: object) -> None:
        for kernel in _busy + _idle:
            kernel.kill()
        os._exit(1)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            leave()

    tempfile.tempdir = scratch
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, leave)
    threading.Thread(target=follow_parent, daemon=True).start()
