"""The one file inside a zip or gz, and the parts of a workbook, within stated limits."""

import copy
import gzip
import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath

from maintlib.errors import InputError
from maintlib.intake.tables.files import MOST_BYTES, MOST_PACKING, MOST_UNPACKED_BYTES

ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
# Below this size, tight packing does no harm.
_HARMLESS = 50_000_000
_WORKBOOK_PARTS = re.compile(r"\[Content_Types]\.xml|xl/workbook\.(xml|bin)|content\.xml", re.I)
_INCIDENTAL = re.compile(r"(.*/)?(\.[^/]*|~\$[^/]*|thumbs\.db|desktop\.ini|(readme|licen[cs]e)[^/]*)|__macosx/.*", re.I)
_OTHER_ARCHIVES = (b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")


def unpacked(name: str, content: bytes) -> bytes:
    """The table in a zip or gz. Anything else, a workbook too, is returned as it is."""
    try:
        inner = _inner(name, content, None)
    except InputError:
        raise
    except FAULTS:
        raise InputError(
            f"{name} cannot be unpacked: it is damaged, cut short or locked by a password. "
            "Copy or save it again, without a password."
        ) from None
    is_other = inner.startswith(_OTHER_ARCHIVES) or re.match(rb"BZh\d1AY&SY", inner) or inner[257:263] == b"ustar\0"
    if is_other or inner is not content and (inner.startswith(GZIP) or _holds_files(inner)):
        raise InputError(f"{name} is an archive, but not a zip or gz of one table. Unpack it, and name the table.")
    return inner


def beginning(content: bytes, size: int) -> bytes:
    """The first bytes of what `unpacked` would give, or of the content itself if that would fail."""
    try:
        return _inner("", content, size)[:size]
    except FAULTS:
        return content[:size]


def check_package(name: str, package: zipfile.ZipFile) -> None:
    """A workbook is itself a zip."""
    members = package.infolist()
    size, packed = sum(one.file_size for one in members), sum(one.compress_size for one in members)
    _check_growth(name, size, packed, MOST_UNPACKED_BYTES)
    # Python stops at a part's stated size, but other readers go on. Deflate packs at most 1,032 to 1.
    for member in map(copy.copy, members) if 1032 * packed > _HARMLESS else ():
        member.file_size += 1
        with package.open(member) as stream:
            if sum(map(len, iter(lambda: stream.read(1_000_000), b""))) >= member.file_size:
                raise zipfile.BadZipFile(member.filename)


def _inner(name: str, content: bytes, size: int | None) -> bytes:
    if content.startswith(GZIP):
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            if size:
                return stream.read(size)
            # The size that a gz states of itself cannot be trusted, so it is checked as it grows.
            pieces, total = [], 0
            while piece := stream.read(8_000_000):
                pieces.append(piece)
                _check_growth(name, total := total + len(piece), len(content), MOST_BYTES)
            return b"".join(pieces)
    if content.startswith(b"PK\x05\x06"):
        raise InputError(f"{name} is a zip with nothing in it. Check that the export finished.")
    if not content.startswith(ZIP):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if _is_workbook(package):
            return content
        member = _only_member(name, package)
        _check_growth(name, member.file_size, len(content), MOST_BYTES)
        with package.open(member) as entry:
            return entry.read(size or member.file_size + 1)


def _is_workbook(package: zipfile.ZipFile) -> bool:
    return any(map(_WORKBOOK_PARTS.fullmatch, package.namelist()))


def _holds_files(content: bytes) -> bool:
    if not content.startswith(ZIP) or not zipfile.is_zipfile(io.BytesIO(content)):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return not _is_workbook(package)


def _only_member(name: str, package: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [one for one in package.infolist() if not one.is_dir() and not _INCIDENTAL.fullmatch(one.filename)]
    if not members:
        raise InputError(f"{name} is a zip with no table in it. Check that the export finished.")
    if len(members) > 1:
        shown = ", ".join(PurePosixPath(one.filename).name for one in members[:5])
        raise InputError(
            f"{name} holds {len(members):,} files, among them {shown}. Unpack it, and name those that hold the data."
        )
    return members[0]


def _check_growth(name: str, size: int, packed: int, most: int) -> None:
    if size > most:
        raise InputError(f"{name} unpacks to over the limit of {most // 10**6:,} MB. Export fewer rows or columns.")
    if size > max(_HARMLESS, MOST_PACKING * packed):
        raise InputError(
            f"{name} unpacks to over {MOST_PACKING} times its size, which is the limit. "
            "If you trust it, unpack it or save it as CSV, and name that file."
        )
