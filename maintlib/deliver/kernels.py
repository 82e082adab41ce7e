"""Kernels kept warm between reports, for a batch's worker, the browser page and `build --watch`."""

import threading
from contextlib import suppress
from pathlib import Path
from typing import Self

from maintlib.deliver.job import Job
from maintlib.deliver.kinds import KINDS
from maintlib.deliver.report import Progress, render, silent
from maintlib.errors import InputError, MaintlibError
from maintlib.publish.kernel import Kernel

_RUNS_PER_KERNEL = 60


class WarmKernels:
    """With `idle_seconds`, a kernel that nobody comes back for ends by itself.

    `scratch` is a folder that the kernels remove if this process is killed outright.
    """

    def __init__(self, idle_seconds: float | None = None, scratch: Path | None = None) -> None:
        self._idle_seconds, self._scratch = idle_seconds, scratch
        self._lock = threading.RLock()
        self._idle: list[Kernel] = []
        self._busy: list[Kernel] = []
        self._closed = False

    def warm(self, kind: str) -> None:
        """Have a kernel loading before it is needed."""
        with self._lock:
            if not (self._closed or self._idle):
                self._idle.append(Kernel(KINDS[kind].preload, self._scratch))

    def render(self, job: Job, progress: Progress = silent) -> dict[str, bytes]:
        # A user's notebook could leave anything behind in its kernel, or find what another left.
        shared, sound = not job.settings.notebook, False
        kernel = self._take(job.settings.kind, unused=not shared)
        try:
            files = render(job, kernel, progress, keep_warm=shared)
            sound = True
            return files
        except InputError:
            sound = True
            raise
        finally:
            self._give_back(kernel, sound and shared and kernel.runs < _RUNS_PER_KERNEL)

    def _take(self, kind: str, unused: bool) -> Kernel:
        with self._lock:
            if self._closed:
                raise MaintlibError("maintlib is stopping.")
            for dead in [one for one in self._idle if not one.is_alive]:
                self._retire(dead, dead.runs)
            kernel = next((one for one in self._idle if not (unused and one.runs)), None)
            if kernel:
                self._idle.remove(kernel)
            self._busy.append(kernel or Kernel(KINDS[kind].preload, self._scratch))
            return self._busy[-1]

    def _give_back(self, kernel: Kernel, usable: bool) -> None:
        with self._lock:
            self._busy.remove(kernel)
            if self._closed or not usable:
                kernel.close()
                return
            self._idle.append(kernel)
            if self._idle_seconds:
                timer = threading.Timer(self._idle_seconds, self._retire, (kernel, kernel.runs))
                timer.daemon = True
                timer.start()

    def _retire(self, kernel: Kernel, runs: int) -> None:
        with self._lock:
            if kernel in self._idle and kernel.runs == runs:
                self._idle.remove(kernel)
                kernel.close()

    def interrupt(self) -> None:
        """Cut off the reports that are running. Takes no lock, so a signal handler may call it."""
        for kernel in list(self._busy):
            kernel.kill()

    def kill(self) -> None:
        for kernel in self._busy + self._idle:
            with suppress(Exception):
                kernel.kill()

    def stop_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
        self.interrupt()
        self.stop_idle()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
