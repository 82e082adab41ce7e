"""Input files as bytes, within stated limits."""

import hashlib
import sys
from dataclasses import dataclass
from pathlib import Path

from maintlib.errors import InputError, nearest

MOST_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 1_000_000_000
MOST_PACKING = 200  # unpacked size to packed; real tables stay far below
MOST_COLUMNS = 2000
MOST_CELLS = 100_000_000
MOST_MARKUP_BYTES = 200_000_000  # JSON, XML and web pages, which take ten times that to read
MOST_DEPTH = 20
STANDARD_INPUT = "standard-input.txt"


@dataclass(frozen=True)
class Origin:
    """What a report may say of a file: its name, never its path."""

    name: str
    sha256: str
    size: int


def read_bytes(path: str) -> bytes:
    if path == "-":
        content = sys.stdin.buffer.read(MOST_BYTES + 1)
        _check_size("Standard input", len(content))
        return content
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(f"{path} is a folder. Name the file in it that holds the data.")
        _check_size(path, file.stat().st_size)
        with file.open("rb") as stream:
            # A pipe has no size to check beforehand.
            content = stream.read() if file.is_file() else stream.read(MOST_BYTES + 1)
        _check_size(path, len(content))
        return content
    except FileNotFoundError:
        beside = [other.name for other in file.parent.iterdir()] if file.parent.is_dir() else []
        raise InputError(f"There is no file {path}.{nearest(file.name, beside) or ' Check the name.'}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Close it elsewhere, or check its rights.") from None


def _check_size(name: str, size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"{name} is over the limit of {MOST_BYTES // 10**6} MB. Export fewer rows or columns.")


def check_width(name: str, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(f"{name} has {columns:,} columns; the limit is {MOST_COLUMNS:,}. Export only those needed.")


def check_cells(name: str, cells: int) -> None:
    if cells > MOST_CELLS:
        raise InputError(f"{name} has over {MOST_CELLS:,} cells, which is the limit. Export fewer columns.")


def plain_names(paths: list[str]) -> dict[str, str]:
    """A distinct file name for each path."""
    names: dict[str, str] = {}
    for path in dict.fromkeys(paths):
        file = Path(STANDARD_INPUT if path == "-" else path)
        name, copy = file.name, 1
        while name.casefold() in map(str.casefold, names.values()):
            copy += 1
            name = f"{file.stem}-{copy}{file.suffix}"
        names[path] = name
    return names


def origin_of(name: str, content: bytes) -> Origin:
    return Origin(name, hashlib.sha256(content).hexdigest(), len(content))
