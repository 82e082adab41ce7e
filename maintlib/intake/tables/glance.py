"""A look at a file's first bytes, with the standard library alone, so that it costs no imports."""

import codecs
import html
import io
import re
import zipfile
from collections.abc import Iterable

from maintlib.intake.tables.archives import FAULTS, ZIP, beginning
from maintlib.intake.tables.cells import bare_key, key

_HEAD = 32_000
_PARTS = re.compile(r"xl/sharedStrings\.xml|xl/worksheets/[^/]+\.xml|content\.xml")


def may_lack(content: bytes, names: Iterable[str]) -> bool:
    """False if each name stands as a cell near the top of the file. True says only that the table must be read."""
    wanted = set(map(key, names))
    if not wanted:
        return False
    head = beginning(content, _HEAD)
    if head.startswith(b"PAR1"):
        # The names are in the footer, each after a byte that gives its length.
        head = content[-8 - int.from_bytes(content[-8:-4], "little") :][:_HEAD]
    for text in _package_texts(content) if head.startswith(ZIP) else _texts(head):
        cells = re.split(r'[,;|\x00-\x1f"<>]', text) + re.split(r'[;|\t\r\n"<>]|  ', text) + text.split('"')
        for cell in set(cells):
            # Cells of digits are most of a file, and seldom a name.
            if len(cell) < 200 and re.search(r"[^\W\d]", cell):
                cell = html.unescape(cell)
                wanted -= {key(cell), bare_key(cell)}
        if not wanted:
            return False
    return True


def _texts(head: bytes) -> list[str]:
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return [head.decode("utf-16", "ignore")]
    return [head.decode(encoding, "ignore") for encoding in ("utf-8", "cp1252")]


def _package_texts(content: bytes) -> Iterable[str]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            for part in sorted(filter(_PARTS.fullmatch, package.namelist()))[:10]:
                with package.open(part) as stream:
                    yield re.sub(r"<[^>]*>", "\n", stream.read(4 * _HEAD).decode(errors="ignore"))
    except FAULTS:
        return
