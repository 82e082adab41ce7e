"""A Dask cluster as an executor, once it is known to have this maintlib everywhere."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from typing import Any

from maintlib import __version__
from maintlib.deliver import worker
from maintlib.errors import ClusterLost, InputError, MaintlibError

_VERSION = "maintlib:__version__"


@contextmanager
def dask_cluster(address: str) -> Iterator[tuple[Executor, int, Callable[[], None]]]:
    """The executor, its number of slots, and a check that raises ClusterLost once the scheduler has gone."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install maintlib with its dask extra: here, on the scheduler and on each worker."
        ) from None
    # Each logs a traceback for every connection that breaks. One message of ours says it all.
    for name in ("distributed", "tornado", "asyncio"):
        logging.getLogger(name).addHandler(logging.NullHandler())
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL + 1)
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {address}. Start one, or correct --scheduler.") from None
    connection = client.scheduler_comm

    def check() -> None:
        # A client that has connected anew has lost its tasks all the same.
        if client.status != "running" or client.scheduler_comm is not connection or connection.closed():
            raise ClusterLost(
                f"The Dask scheduler at {address} stopped answering. The reports that were finished are kept. "
                "Start it again, or leave out --scheduler, and run the same command to make the rest."
            )

    try:
        _require_maintlib(client, address)
        yield client.get_executor(pure=False), sum(client.nthreads().values()), check
    finally:
        with suppress(Exception):
            check()
            client.run(worker.stop_kernels, on_error="ignore")
        with suppress(Exception):
            client.close(timeout=3)


def _require_maintlib(client: Any, address: str) -> None:
    """The scheduler unpacks each task, so it must import maintlib as the workers do."""
    try:
        found = {f"The scheduler at {address}": client.run_on_scheduler(resolve_name, _VERSION)}
    except (ImportError, AttributeError) as error:
        found = {f"The scheduler at {address}": error}
    if __version__ in found.values():
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise MaintlibError(f"The scheduler at {address} has no workers. Start at least one.") from None
        answers = client.run(resolve_name, _VERSION, on_error="return")
        found |= {f"The worker at {place}": answer for place, answer in answers.items()}
    for where, version in found.items():
        if version != __version__:
            fault = f"has maintlib {version}" if isinstance(version, str) else "cannot import maintlib"
            raise InputError(
                f"{where} {fault}. Install maintlib {__version__} with its dask extra on the scheduler and on "
                "each worker, and start them again."
            )
