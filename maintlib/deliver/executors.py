"""Many jobs through one executor interface: a local process pool, or Dask distributed."""

import multiprocessing
import os
import tempfile
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from maintlib.deliver import worker
from maintlib.deliver.cluster import dask_cluster
from maintlib.deliver.job import Job
from maintlib.deliver.report import Written, explained, store
from maintlib.errors import ClusterLost, InputError, MaintlibError, NotebookError

_TRIES = 3
_Opened = tuple[Executor, int, Callable[[], None]]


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
def _local(jobs: int) -> Iterator[_Opened]:
    earlier = set(multiprocessing.active_children())
    with tempfile.TemporaryDirectory(prefix="maintlib-", ignore_cleanup_errors=True) as scratch:
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), worker.start_local_worker, (scratch,))
        try:
            yield pool, jobs, lambda: None
        except BaseException:
            for process in set(multiprocessing.active_children()) - earlier:
                process.terminate()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


def run_tasks(
    tasks: Iterable[Task], jobs: int | None, scheduler: str | None
) -> Generator[tuple[Task, Written | Exception], None, None]:
    """Render and store each task as it finishes. Few are held at a time, so memory stays flat."""
    fresh, again = iter(tasks), deque[Task]()
    again.extend(filter(None, [next(fresh, None)]))
    while again:
        running: dict[Future[dict[str, bytes]], Task] = {}
        try:
            with dask_cluster(scheduler) if scheduler else _local(jobs or default_jobs()) as opened:
                yield from _until_broken(opened, running, again, fresh)
        except ClusterLost as error:
            yield from ((task, error) for task in chain(running.values(), again, fresh))
            return
        again.extend(filter(None, [next(fresh, None)]))


def _until_broken(
    opened: _Opened, running: dict[Future[dict[str, bytes]], Task], again: deque[Task], fresh: Iterator[Task]
) -> Iterator[tuple[Task, Written | Exception]]:
    (executor, slots, check), broken = opened, False
    while True:
        # A task that has already been lost twice runs alone, so that it takes no other with it.
        while not broken and len(running) <= slots and all(task.tries < _TRIES - 1 for task in running.values()):
            if again and again[0].tries == _TRIES - 1 and running:
                break
            again.extend(() if again else filter(None, [next(fresh, None)]))
            if not again:
                break
            try:
                running[executor.submit(worker.run_job, again[0].job)] = again[0]
                again.popleft()
            except BrokenExecutor:
                broken = True
            except Exception:
                check()
                raise
        if not running:
            return
        finished = wait(running, 1, FIRST_COMPLETED).done
        errors = {future: CancelledError() if future.cancelled() else future.exception() for future in finished}
        if not finished or any(errors.values()):
            check()
        for future, error in errors.items():
            task = running.pop(future)
            task.tries += 1
            broken |= isinstance(error, BrokenExecutor)
            lost = isinstance(error, BrokenExecutor | CancelledError) or (
                isinstance(error, NotebookError) and "kernel died" in str(error)
            )
            if lost and task.tries < _TRIES:
                again.append(task)
            else:
                yield task, _outcome(task, future)


def _outcome(task: Task, future: Future[dict[str, bytes]]) -> Written | Exception:
    try:
        return store(task.folder, future.result())
    except NotebookError as error:
        return explained(error, task.folder)
    except (InputError, MaintlibError) as error:
        return error
    except Exception as error:
        return MaintlibError(f"Its worker failed ({type(error).__name__}: {error}). Run again to finish it.")
