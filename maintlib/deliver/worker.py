"""What runs on a worker, whether in a local pool or under Dask."""

import atexit
import multiprocessing
import os
import signal
import tempfile
import threading

from maintlib.deliver.job import Job
from maintlib.deliver.kernels import WarmKernels
from maintlib.startup import tune_process

# A Dask worker outlives its client.
_kernels = WarmKernels(idle_seconds=10)


def run_job(job: Job) -> dict[str, bytes]:
    return _kernels.render(job)


@atexit.register
def stop_kernels() -> None:
    _kernels.stop_idle()


def start_local_worker(scratch: str) -> None:
    """The parent handles Ctrl-C and clears `scratch`. A worker ends when its parent does."""

    def leave(*_: object) -> None:
        _kernels.kill()
        os._exit(1)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            leave()

    tune_process()
    tempfile.tempdir = scratch
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, leave)
    threading.Thread(target=follow_parent, daemon=True).start()
