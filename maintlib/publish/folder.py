"""Write a set of files into a folder: all of them or none, and never over a stranger's."""

import hashlib
import json
import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any

from filelock import FileLock, Timeout

from maintlib.errors import InputError, MaintlibError
from maintlib.publish import resaved

MANIFEST = "manifest.json"
MANIFEST_FORMAT = 1
BATCH = "batch"  # in the manifest of a batch, in place of a kind
NOTEBOOK, FAILED_NOTEBOOK = "report.ipynb", "report.failed.ipynb"
_LOCK, _STAGE = ".maintlib.lock", ".maintlib-staging"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_digest(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def inside(folder: Path, name: str) -> Path | None:
    """The path of a name from a manifest, unless it could lead out of the folder."""
    parts = PurePosixPath(name).parts
    if not parts or parts[0] == "/" or ".." in parts or "\0" in name or (os.name == "nt" and {"\\", ":"} & set(name)):
        return None
    paths = [folder.joinpath(*parts[:depth]) for depth in range(1, len(parts) + 1)]
    return None if any(path.is_symlink() for path in paths) else paths[-1]


def with_manifest(files: dict[str, bytes], facts: dict[str, Any]) -> dict[str, bytes]:
    hashes = {name: digest(content) for name, content in sorted(files.items())}
    inputs = {name: hashes.pop(name) for name in list(hashes) if name.startswith("inputs/")}
    manifest = {"maintlib_manifest": MANIFEST_FORMAT, **facts, "inputs": inputs, "outputs": hashes}
    if NOTEBOOK in files:
        manifest["notebook_content"] = resaved.content_digest(files[NOTEBOOK])
    return files | {MANIFEST: (json.dumps(manifest, indent=2, ensure_ascii=False) + "\n").encode()}


def read_manifest(folder: Path) -> dict[str, Any] | None:
    path = inside(folder, MANIFEST)
    try:
        manifest = json.loads(path.read_bytes()) if path and path.is_file() else None
    except (OSError, ValueError):
        return None
    sound = isinstance(manifest, dict) and all(isinstance(manifest.get(key), dict) for key in ("inputs", "outputs"))
    return manifest if manifest and sound and "maintlib_manifest" in manifest else None


def listed_files(manifest: dict[str, Any] | None) -> dict[str, str]:
    return manifest["inputs"] | manifest["outputs"] if manifest else {}


def is_intact(folder: Path, name: str, manifest: dict[str, Any]) -> bool:
    """Whether a listed file is as it was written. The notebook is judged by its content."""
    path = inside(folder, name)
    found = path and file_digest(path)
    return bool(found) and (found == listed_files(manifest).get(name) or _was_only_resaved(folder, name, manifest))


def _was_only_resaved(folder: Path, name: str, manifest: dict[str, Any]) -> bool:
    if name != NOTEBOOK:
        return False
    stored = (folder / name).read_bytes()
    if content := manifest.get("notebook_content"):
        return resaved.content_digest(stored) == content
    versions = manifest.get("versions")
    python = versions.get("Python", "") if isinstance(versions, dict) else ""
    return listed_files(manifest).get(name, "") in map(digest, resaved.possible_originals(stored, python))


def is_whole(folder: Path, manifest: dict[str, Any]) -> bool:
    return all(is_intact(folder, name, manifest) for name in listed_files(manifest))


@contextmanager
def locked(folder: Path, wait: float) -> Iterator[None]:
    """Hold a folder against other runs. The system frees the lock if this process dies."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder with --out.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / _LOCK)
        lock.acquire(timeout=wait)
    except Timeout:
        raise MaintlibError(
            f"Another run is writing to {folder}. Wait for it to end, or choose another --out."
        ) from None
    except OSError as error:
        raise _cannot_write(folder, error) from None
    try:
        yield
    finally:
        lock.release()


def _cannot_write(folder: Path, error: OSError) -> MaintlibError:
    return MaintlibError(
        f"{folder} cannot be written: {error.strerror or error}. Any earlier report there is unchanged. "
        "Free some space, close its files elsewhere, or choose another --out."
    )


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and termination until the block is done."""
    received: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    previous = {number: signal.signal(number, lambda number, _: received.append(number)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])


def write_folder(folder: Path, files: dict[str, bytes]) -> list[Path]:
    """Replace the earlier run's files. Returns where those that were edited since have been kept."""
    with locked(folder, wait=60):
        return write_locked_folder(folder, files)


def write_locked_folder(folder: Path, files: dict[str, bytes]) -> list[Path]:
    stage = folder / _STAGE
    try:
        _roll_back(folder)
        moves, kept = _plan(folder, files)
        try:
            for name, content in files.items():
                _write(stage / "new" / name, content)
            _write(stage / "plan", json.dumps(moves).encode())
            with _uninterrupted():
                # From here until the journal is gone, the next run can undo whatever was done.
                (stage / "plan").replace(stage / "journal")
                for source, target in moves:
                    (folder / target).parent.mkdir(parents=True, exist_ok=True)
                    (folder / source).replace(folder / target)
                (stage / "journal").unlink()
        finally:
            _roll_back(folder)
    except OSError as error:
        raise _cannot_write(folder, error) from None
    return kept


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def _plan(folder: Path, files: dict[str, bytes]) -> tuple[list[tuple[str, str]], list[Path]]:
    """The renames that put the new files in place, and the new names of edited ones."""
    manifest = read_manifest(folder)
    owned = {name: known for name, known in listed_files(manifest).items() if inside(folder, name)}
    for name in [MANIFEST] * bool(manifest) + [FAILED_NOTEBOOK] * _is_our_failure(folder):
        owned[name] = file_digest(folder / name) or ""
    strangers = [name for name in files if not inside(folder, name) or (name not in owned and (folder / name).exists())]
    if strangers:
        raise InputError(
            f"{folder} already holds {', '.join(strangers)}, which maintlib did not write. "
            "Move it away, or choose another --out."
        )
    moves, kept = [], []
    for name, known in owned.items():
        if found := file_digest(folder / name):
            target = f"{_STAGE}/old/{name}"
            edited = found != known and not (manifest and _was_only_resaved(folder, name, manifest))
            if edited and not (name in files and found == digest(files[name])):
                path = PurePosixPath(name)
                spares = (str(path.with_stem(f"{path.stem}.edited-{n}")) for n in range(1, 10**6))
                target = next(spare for spare in spares if not os.path.lexists(folder / spare))
                kept.append(folder / target)
            moves.append((name, target))
    return moves + [(f"{_STAGE}/new/{name}", name) for name in files], kept


def _roll_back(folder: Path) -> None:
    journal = inside(folder, f"{_STAGE}/journal")
    if journal and journal.is_file():
        for names in reversed(json.loads(journal.read_bytes())):
            source, target = (inside(folder, name) for name in names)
            if source and target and target.exists() and not source.exists():
                target.replace(source)
        journal.unlink()
    shutil.rmtree(folder / _STAGE, ignore_errors=True)


def _is_our_failure(folder: Path) -> bool:
    path = inside(folder, FAILED_NOTEBOOK)
    with suppress(OSError, ValueError, KeyError, TypeError):
        return bool(path and json.loads(path.read_bytes())["metadata"]["maintlib_failed"])
    return False


def keep_failed_notebook(folder: Path, notebook: str) -> Path | None:
    """Put a notebook that stopped beside the earlier report. None if there is no room for it."""
    marked = json.loads(notebook)
    marked["metadata"]["maintlib_failed"] = True
    path = folder / FAILED_NOTEBOOK
    if os.path.lexists(path) and not _is_our_failure(folder):
        return None
    try:
        _write(path, json.dumps(marked, indent=1).encode())
    except OSError:
        with suppress(OSError):
            path.unlink()
        return None
    return path
