"""Many jobs through one executor interface: a local process pool, or Dask distributed."""

import multiprocessing
import os
import tempfile
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from maintlib.deliver import worker
from maintlib.deliver.job import Job
from maintlib.deliver.report import Written, explained, store
from maintlib.errors import InputError, MaintlibError, NotebookError

_TRIES = 3


@dataclass
class Task:
    job: Job
    folder: Path
    tries: int = 0


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # Each worker and its kernel take some 700 MB.
    return min(cores, 8)


@contextmanager
def _local(jobs: int) -> Iterator[tuple[Executor, int]]:
    earlier = set(multiprocessing.active_children())
    with tempfile.TemporaryDirectory(prefix="maintlib-", ignore_cleanup_errors=True) as scratch:
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), worker.start_local_worker, (scratch,))
        try:
            yield pool, jobs
        except BaseException:
            for process in set(multiprocessing.active_children()) - earlier:
                process.terminate()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


@contextmanager
def _dask(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install maintlib with its dask extra, here and on each worker."
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {address}. Start one, or correct --scheduler.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise MaintlibError(f"The scheduler at {address} has no workers. Start at least one.") from None
        try:
            yield client.get_executor(pure=False), sum(client.nthreads().values())
        finally:
            with suppress(Exception):
                client.run(worker.stop_kernels, on_error="ignore")


def run_tasks(
    tasks: Iterable[Task], jobs: int | None, scheduler: str | None
) -> Generator[tuple[Task, Written | Exception], None, None]:
    """Render and store each task as it finishes. Few are held at a time, so memory stays flat."""
    fresh, again = iter(tasks), deque[Task]()
    again.extend(filter(None, [next(fresh, None)]))
    while again:
        opened: AbstractContextManager[tuple[Executor, int]] = (
            _dask(scheduler) if scheduler else _local(jobs or default_jobs())
        )
        with opened as (executor, slots):
            running: dict[Future[dict[str, bytes]], Task] = {}
            broken = False
            while True:
                # A task that has already been lost twice runs alone, so that it takes no other with it.
                while (
                    not broken and len(running) <= slots and all(task.tries < _TRIES - 1 for task in running.values())
                ):
                    if again and again[0].tries == _TRIES - 1 and running:
                        break
                    if not (task := again.popleft() if again else next(fresh, None)):
                        break
                    try:
                        running[executor.submit(worker.run_job, task.job)] = task
                    except BrokenExecutor:
                        broken = True
                        again.append(task)
                if not running:
                    break
                for future in wait(running, 1, FIRST_COMPLETED).done:
                    task = running.pop(future)
                    task.tries += 1
                    error = future.exception()
                    broken |= isinstance(error, BrokenExecutor)
                    lost = isinstance(error, BrokenExecutor) or (
                        isinstance(error, NotebookError) and "kernel died" in str(error)
                    )
                    if lost and task.tries < _TRIES:
                        again.append(task)
                    else:
                        yield task, _outcome(task, future)
        again.extend(filter(None, [next(fresh, None)]))


def _outcome(task: Task, future: Future[dict[str, bytes]]) -> Written | Exception:
    try:
        return store(task.folder, future.result())
    except NotebookError as error:
        return explained(error, task.folder)
    except (InputError, MaintlibError) as error:
        return error
    except Exception as error:
        return MaintlibError(f"Its worker failed ({type(error).__name__}: {error}). Run again to finish it.")
