"""Build reports again whenever one of their files is saved."""

import time
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from pathlib import Path

from maintlib.deliver.job import prepare
from maintlib.deliver.kernels import WarmKernels
from maintlib.deliver.project import files_named_in
from maintlib.deliver.report import Written, explained, store
from maintlib.errors import MaintlibError, NotebookError
from maintlib.settings import Settings

_PAUSE = 0.15  # seconds

Stamps = dict[Path, tuple[int, int] | None]


def _stamps(paths: Sequence[Path]) -> Stamps:
    found: Stamps = dict.fromkeys(paths)
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            found[path] = status.st_mtime_ns, status.st_size
    return found


def rebuilds(files: Sequence[Path], load: Callable[[Path], Settings]) -> Generator[Written | MaintlibError, None, None]:
    """Each report at once, and again after each save, for ever. A fault costs one build."""
    seen: dict[Path, Stamps] = {}
    with WarmKernels() as kernels:
        while True:
            for file in files:
                if file not in seen or _stamps(list(seen[file])) != seen[file]:
                    seen[file] = _once_settled(files_named_in(file))
                    yield _build(file, load, kernels)
            time.sleep(_PAUSE)


def _once_settled(paths: Sequence[Path]) -> Stamps:
    """An editor or an export may take several steps to write a file."""
    before, now = None, _stamps(paths)
    while now != before:
        time.sleep(_PAUSE / 2)
        before, now = now, _stamps(paths)
    return now


def _build(file: Path, load: Callable[[Path], Settings], kernels: WarmKernels) -> Written | MaintlibError:
    try:
        settings = load(file)
    except MaintlibError as error:
        return error
    folder = Path(settings.out or "report")
    try:
        return store(folder, kernels.render(prepare(settings)))
    except NotebookError as error:
        return explained(error, folder)
    except MaintlibError as error:
        return error
    finally:
        kernels.warm(settings.kind)
