"""The tables of a prediction, from its files and their sheets."""

import re
from dataclasses import dataclass

from maintlib.choices import Choice, question
from maintlib.intake.parts.columns import Named
from maintlib.intake.tables.cells import key
from maintlib.intake.tables.files import origin_of, plain_names, read_bytes
from maintlib.intake.tables.reading import sheet_table, text_table
from maintlib.intake.tables.sheet_choice import sheet_named
from maintlib.intake.tables.table import Table
from maintlib.intake.tables.workbooks import Workbook, is_workbook
from maintlib.settings import PredictionSettings

_LIBRARY_SHEET = re.compile("standardtimes?|(task)?library")


@dataclass(frozen=True, eq=False)
class Sources:
    corrective: Table
    preventive: Table | None
    library: Table | None  # of --tasks
    library_sheet: "_Sheet | None"  # of the parts list's own workbook; read only if a cell needs it


@dataclass(frozen=True, eq=False)
class _Sheet:
    file: "_File"
    name: str

    def table(self) -> Table:
        return self.file.table(self.name, "step")


class _File:
    def __init__(self, path: str, settings: PredictionSettings, named: list[Named]) -> None:
        self.content, self.settings, self.named = read_bytes(path), settings, named
        self.origin = origin_of(plain_names(settings.input_paths())[path], self.content)
        self.book = Workbook(self.origin.name, self.content, settings.encoding) if is_workbook(self.content) else None
        self.sheets = self.book.visible if self.book else []

    def _headers(self, field: str) -> list[str]:
        return [field, *(one.header for one in self.named if one.field == field and one.header)]

    def table(self, sheet: str | None, field: str) -> Table:
        """`field` is the column that marks the header."""
        if self.book is None:
            return text_table(self.content, self.origin, self.settings, self._headers(field))
        return sheet_table(self.book, sheet or self.sheets[0], self.origin, self._headers(field))

    def chosen(self, place: int) -> list[str]:
        names = self.settings.sheet[place : place + 1]
        return [sheet_named(self.book, name) for name in names] if self.book else []

    def library_sheets(self) -> list[str]:
        return [sheet for sheet in self.sheets if _LIBRARY_SHEET.fullmatch(key(sheet))]

    def sheets_for(self, role: str, field: str) -> list[str]:
        """Those named for the role, or else those with its first column."""
        book, headers = self.book, set(map(key, self._headers(field)))
        return [sheet for sheet in self.sheets if role[:7] in key(sheet)] or [
            sheet
            for sheet in self.sheets
            if book and (field == "step" or sheet not in self.library_sheets())
            if any(headers & set(map(key, row[:3])) for row in book.sheet(sheet).grid[:20].strings())
        ]

    def has_rows(self, sheet: str) -> bool:
        return bool(self.book and (self.book.grid(sheet) != "").any(1).sum() > 1)

    def one_sheet(self, found: list[str], role: str, before: list[str]) -> str | None:
        if len(found) > 1:
            text = f"Several sheets of {self.origin.name} could be the {role} table. Choose:"
            raise question(text, [Choice({"sheet": [*before, sheet]}) for sheet in found])
        return found[0] if found else None


def read_sources(settings: PredictionSettings, named: list[Named]) -> Sources:
    parts = _File(settings.corrective, settings, named)
    sheet = parts.one_sheet(parts.chosen(0) or parts.sheets_for("corrective", "item"), "corrective", [])
    corrective, preventive, library = parts.table(sheet, "item"), None, None
    if settings.preventive:
        file = _File(settings.preventive, settings, named)
        # The second --sheet is the preventive table's, so the first must be given too.
        before = [] if settings.sheet else [sheet or "1"]
        found = file.chosen(1) or file.sheets_for("preventive", "task")
        preventive = file.table(file.one_sheet(found, "preventive", before), "task")
    elif parts.book:
        others = [name for name in parts.sheets_for("preventive", "task") if name != (sheet or parts.sheets[0])]
        if (found := parts.chosen(1) or others) and parts.has_rows(found[0]):
            preventive = parts.table(found[0], "task")
    if settings.tasks:
        file = _File(settings.tasks, settings, named)
        found = file.library_sheets() or file.sheets_for("task", "step")
        library = file.table(found[0] if found else None, "step")
    own = [_Sheet(parts, name) for name in parts.library_sheets()]
    return Sources(corrective, preventive, library, own[0] if own else None)
