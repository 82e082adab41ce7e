"""Any file that is not plain text, opened as a workbook of one or more sheets; and DataFrames."""

import io
import re
import zipfile

import numpy as np
import pandas as pd

from maintlib.errors import InputError
from maintlib.intake.tables.archives import ZIP, beginning, check_package, unpacked
from maintlib.intake.tables.books.book import Book
from maintlib.intake.tables.books.sheet import Sheet, check_no_entities, damaged
from maintlib.intake.tables.cells import Cells, as_text
from maintlib.intake.tables.files import MOST_MARKUP_BYTES, check_width
from maintlib.intake.tables.grid import Grid, column_of

# Tried on the first bytes, less any byte-order mark and the NULs of UTF-16.
_KINDS = {
    "zipped": re.compile(re.escape(ZIP)),
    "xls": re.compile(rb"\xd0\xcf\x11\xe0"),
    "parquet": re.compile(rb"PAR1[\x01-\x08\x15-\x19]"),
    "json": re.compile(rb'\s*(?:(?:```|//).*\s+)*([\[{]\s*[\[{"]|\[\s*(-?\d[\d.e+-]*\s*,|]\s*$)|{\s*}\s*$)'),
    "markup": re.compile(rb"\s*(<([?!]|(html|head|meta|body|table|style|div|(\w+:)?workbook)\b)|mime-version:)", re.I),
}
_WEB_ARCHIVE = re.compile(rb"(?:[\w-]+:.*\n(?:[ \t].*\n)*){1,8}mime-version:", re.I)


def _kind(content: bytes) -> str | None:
    head = re.sub(rb"^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)", b"", beginning(content, 2000).replace(b"\0", b""))
    kind = next((kind for kind, pattern in _KINDS.items() if pattern.match(head)), None)
    return kind or ("markup" if _WEB_ARCHIVE.match(head) or re.match(rb"(?is)\s*<[a-z].*<table\b", head) else None)


def is_workbook(content: bytes) -> bool:
    """Whether the file, or the one file packed in it, is for `Workbook` to open."""
    return _kind(content) is not None


class Workbook:
    def __init__(self, name: str, content: bytes, encoding: str | None = None) -> None:
        self.name = name
        try:
            self._book = _open(name, unpacked(name, content), encoding)
        except (InputError, ImportError, MemoryError):
            raise
        except Exception:
            raise damaged(name) from None
        self.sheets, self.visible = self._book.sheets, self._book.visible
        if not self.sheets:
            raise damaged(name)
        self._read: dict[str, Sheet] = {}

    def label(self, sheet: str) -> str:
        return f"{self.name}, sheet {sheet}" if len(self.sheets) > 1 else self.name

    def sheet(self, name: str) -> Sheet:
        if name not in self._read:
            try:
                self._read[name] = self._book.read(name, self.label(name))
            except (InputError, MemoryError):
                raise
            except Exception:
                raise damaged(self.name) from None
            check_width(self.label(name), self._read[name].grid.shape[1])
        return self._read[name]

    def grid(self, sheet: str) -> Cells:
        return self.sheet(sheet).grid.strings()


def _open(name: str, content: bytes, encoding: str | None) -> Book:
    """Each reader is imported only for its own files."""
    kind = _kind(content)
    if kind in ("json", "markup") and len(content) > MOST_MARKUP_BYTES:
        raise InputError(
            f"{name} is over the limit of {MOST_MARKUP_BYTES // 10**6} MB for JSON, XML and web pages. "
            "Export the data as CSV or Parquet."
        )
    if kind == "json":
        from maintlib.intake.tables.books.records import open_json

        return open_json(name, content, encoding)
    if kind == "markup":
        from maintlib.intake.tables.books.markup import open_markup

        return open_markup(name, content, encoding)
    if kind == "parquet":
        from maintlib.intake.tables.books.parquet import open_parquet

        return open_parquet(name, content)
    if kind == "xls":
        from maintlib.intake.tables.books.xls import open_xls

        return open_xls(content)
    package = zipfile.ZipFile(io.BytesIO(content))
    check_package(name, package)
    if "content.xml" in package.namelist():
        from maintlib.intake.tables.books.ods import open_ods

        with package.open("content.xml") as stream:
            check_no_entities(name, stream.read(100_000))
            stream.seek(0)
            return open_ods(name, stream)
    from maintlib.intake.tables.books.xlsx import open_xlsx

    return open_xlsx(name, content)


def frame_grid(frame: pd.DataFrame) -> Grid:
    """The DataFrame under a row of its column names."""
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    check_width("The DataFrame", frame.shape[1])
    columns = []
    for name, values in frame.items():
        codes, distinct = pd.factorize(values)
        if values.dtype.kind == "M":
            texts = list(distinct.astype(str))
        else:
            texts = [as_text(value) for value in distinct.astype(object)]
        columns.append(column_of([str(name), "", *texts]).take(np.append(0, codes + 2)))
    return Grid(columns)
