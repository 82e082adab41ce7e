"""OpenDocument spreadsheets, zipped or flat."""

import datetime as dt
import re
from typing import IO, Any

from lxml import etree

from maintlib.errors import InputError
from maintlib.intake.tables.books.book import Book
from maintlib.intake.tables.books.sheet import Draft, Sheet, cell_name
from maintlib.intake.tables.cells import ERRORS, UNCALCULATED
from maintlib.intake.tables.corrected import Corrected

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "table", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPAN = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
# A few bytes can say that a cell repeats a million times.
_MOST_REPEATS = 5_000_000


def open_ods(name: str, stream: IO[bytes]) -> Book:
    drafts: dict[str, Draft] = {}
    hidden_styles, visible, draft, row, repeats = set(), [], Draft(name), 0, 0
    tags = (f"{_TABLE}table", f"{_TABLE}table-row", f"{_STYLE}table-properties")
    for _, element in etree.iterparse(stream, tag=tags, resolve_entities=False):
        if element.tag == tags[1]:
            height = _count(element, "number-rows-repeated")
            repeats += _read_row(element, draft, range(row, row + height), _MOST_REPEATS - repeats)
            row += height
            element.clear()
        elif element.tag == tags[0]:
            sheet = element.get(f"{_TABLE}name") or f"Sheet{len(drafts) + 1}"
            drafts[sheet], draft, row = draft, Draft(name), 0
            visible += [sheet] * (element.get(f"{_TABLE}style-name") not in hidden_styles)
            element.clear()
        elif element.get(f"{_TABLE}display") == "false":
            hidden_styles.add(element.getparent().get(f"{_STYLE}name"))

    def read(sheet: str, label: str) -> Sheet:
        drafts[sheet].label = label
        return drafts[sheet].finished()

    return Book(list(drafts), visible, read)


def _count(element: Any, attribute: str) -> int:
    return min(max(int(element.get(_TABLE + attribute, 1)), 1), 10**8)


def _read_row(element: Any, draft: Draft, rows: range, allowed: int) -> int:
    """How many cells were added by repetition."""
    column, repeats, in_use = 0, 0, False
    for cell in element:
        width, value = _count(cell, "number-columns-repeated"), _value(cell)
        if value != "":
            in_use, repeats = True, repeats + width * len(rows) - 1
            if repeats > allowed:
                raise InputError(
                    f"{draft.label} repeats cell {cell_name(rows[0], column)} and others over {_MOST_REPEATS:,} "
                    "times, which is the limit. Delete the surplus cells, or save the table as CSV."
                )
            is_fault = isinstance(value, str) and value[0] == "#" and cell.get(f"{_TABLE}formula") is not None
            for row in rows:
                for place in range(column, column + width):
                    draft.put(row, place, value)
                    if is_fault and (value == UNCALCULATED or value.lower() in ERRORS):
                        draft.faults.append((row, place, value))
            if (height := _count(cell, "number-rows-spanned")) > 1:
                draft.merges.append((rows[0], column, rows[0] + height - 1))
                draft.corrected[Corrected.MERGED_CELLS] = None
        column += width
    if in_use and element.get(f"{_TABLE}visibility") in ("collapse", "filter"):
        draft.hidden += rows
    return repeats


def _value(cell: Any) -> Any:
    kind = cell.get(f"{_OFFICE}value-type")
    if cell.get(_CALC_TYPE) == "error":
        return text if (text := _text(cell)).lower() in ERRORS else "#VALUE!"
    if kind in ("float", "percentage", "currency") and (number := cell.get(f"{_OFFICE}value")):
        return float(number)
    if kind == "date" and (date := cell.get(f"{_OFFICE}date-value")):
        try:
            return (dt.datetime if "T" in date else dt.date).fromisoformat(date)
        except ValueError:
            return date
    if kind == "time" and (found := _SPAN.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        span = dt.timedelta(days, seconds, minutes=minutes, hours=hours)
        return -span if found[1] else span if span.days else (dt.datetime.min + span).time()
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", "").lower() == "true"
    if kind is None and not len(cell):
        return UNCALCULATED if cell.get(f"{_TABLE}formula") else ""
    return cell.get(f"{_OFFICE}string-value") or _text(cell)


def _text(cell: Any) -> str:
    paragraphs = cell.findall(f"{_TEXT}p")
    for paragraph in paragraphs:
        for gap in paragraph.iter(f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break") if len(paragraph) else ():
            gap.text = " "
    return "\n".join("".join(paragraph.itertext()) for paragraph in paragraphs)
