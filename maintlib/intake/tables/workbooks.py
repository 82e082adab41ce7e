"""Workbooks and DataFrames to grids of cells."""

import io
import re
import zipfile
from typing import Any

import numpy as np
import pandas as pd

from maintlib.errors import InputError
from maintlib.intake.tables.cells import Cells, as_text
from maintlib.intake.tables.files import MOST_CELLS, MOST_UNPACKED_BYTES, check_width


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


class Workbook:
    def __init__(self, name: str, content: bytes) -> None:
        import python_calamine as calamine

        self._name = name
        try:
            if content.startswith(b"PK"):
                _check_package(name, content)
            self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        except InputError:
            raise
        except Exception:
            raise self._damaged() from None
        worksheets = [one for one in self._book.sheets_metadata if one.typ == calamine.SheetTypeEnum.WorkSheet]
        self.sheets = [one.name for one in worksheets]
        self.visible = [one.name for one in worksheets if one.visible == calamine.SheetVisibleEnum.Visible]
        self._grids: dict[str, Cells] = {}

    def _damaged(self) -> InputError:
        return InputError(
            f"{self._name} cannot be opened as a workbook: it is damaged, locked by a password or of another kind. "
            "Save it again as xlsx or CSV, without a password."
        )

    def grid(self, sheet: str) -> Cells:
        if sheet not in self._grids:
            try:
                found = self._book.get_sheet_by_name(sheet)
            except Exception:
                raise self._damaged() from None
            check_width(f"{self._name}, sheet {sheet},", found.end[1] + 1 if found.end else 0)
            rows = found.to_python(skip_empty_area=False) if found.end else []
            grid = np.array([[as_text(cell) for cell in row] for row in rows], object, ndmin=2)
            # A merged label applies to every row under it; a merged number is still one value.
            for (top, left), (bottom, _) in found.merged_cell_ranges or []:
                if top < len(rows) and left < grid.shape[1] and re.match(r"[^\W\d]", grid[top, left]):
                    grid[top : bottom + 1, left] = grid[top, left]
            self._grids[sheet] = grid
        return self._grids[sheet]


def _check_package(name: str, content: bytes) -> None:
    """The reader lays a sheet out in full, so one far-off cell can exhaust memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if sum(member.file_size for member in package.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"{name} unpacks to over the limit of {MOST_UNPACKED_BYTES // 10**6:,} MB. Save the sheet as CSV."
            )
        for member in package.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                with package.open(member) as stream:
                    _check_extent(name, stream)


def _check_extent(name: str, stream: Any) -> None:
    columns = rows = 1
    while chunk := stream.read(8_000_000):
        # Only cells that hold a value count: formatted empty ones close themselves.
        filled = re.findall(rb'<c r="([A-Z]{1,3})(\d+)"[^>/]*>', chunk)
        for letters in {letters for letters, _ in filled}:
            columns = max(columns, sum((c - 64) * 26**i for i, c in enumerate(reversed(letters))))
        rows = max(rows, int(filled[-1][1])) if filled else rows
    check_width(name, columns)
    if rows * columns > MOST_CELLS:
        raise InputError(f"A sheet of {name} spans over {MOST_CELLS:,} cells, which is the limit. Delete stray cells.")


def frame_grid(frame: pd.DataFrame) -> Cells:
    """The DataFrame under a row of its column names."""
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    check_width("The DataFrame", frame.shape[1])
    grid = np.empty((len(frame) + 1, frame.shape[1]), object)
    for place, (name, values) in enumerate(frame.items()):
        codes, distinct = pd.factorize(values)
        if values.dtype.kind == "M":
            texts = list(distinct.astype(str))
        else:
            texts = [as_text(value) for value in distinct.astype(object)]
        grid[:, place] = np.array([*texts, "", str(name)], object)[np.append(-1, np.where(codes < 0, -2, codes))]
    return grid
