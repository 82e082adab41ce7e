"""Excel's older binary workbooks."""

import datetime as dt
import io
import re
from typing import Any

import python_calamine as calamine
import xlrd

from maintlib.intake.tables.books.book import Book
from maintlib.intake.tables.books.sheet import Draft, Sheet
from maintlib.intake.tables.books.xlsx import calamine_sheet, worksheets


def open_xls(content: bytes) -> Book:
    """xlrd tells of errors and hidden rows, and lays out no empty cells. Calamine forgives more."""
    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except Exception:
        other = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        return Book(*worksheets(other), lambda sheet, label: calamine_sheet(other, sheet, Draft(label)))
    visible = [sheet.name for sheet in book.sheets() if not sheet.visibility]
    return Book(book.sheet_names(), visible, lambda sheet, label: _read(book, book.sheet_by_name(sheet), Draft(label)))


def _read(book: Any, sheet: Any, draft: Draft) -> Sheet:
    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row))):
            if kind == xlrd.XL_CELL_ERROR:
                value = xlrd.error_text_from_code.get(value, "#VALUE!")
                draft.faults.append((row, column, value))
            elif kind == xlrd.XL_CELL_DATE:
                style = book.format_map[book.xf_list[sheet.cell_xf_index(row, column)].format_key]
                value = _moment(value, style.format_str or "", book.datemode)
            draft.put(row, column, bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)
    draft.hidden += [row for row, info in sheet.rowinfo_map.items() if info.hidden]
    draft.merges += [(top, left, end - 1) for top, end, left, _ in sheet.merged_cells]
    return draft.finished()


def _moment(days: float, style: str, date_mode: int) -> Any:
    if not abs(days) < 2_950_000:
        return "9999-12-31" if days // 1 == 2_958_465 else days
    if days < 0 or re.search(r"\[(h+|m+|s+)]", style, re.I):
        return dt.timedelta(days=days)
    moment = xlrd.xldate_as_datetime(days, date_mode)
    return moment.time() if days < 1 else moment if days % 1 else moment.date()
