"""Excel's zipped workbooks. Calamine reads the values; what it leaves out is found in the sheet's XML."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from functools import cache
from typing import Any

import numpy as np
import python_calamine as calamine
from lxml import etree

from maintlib.intake.tables.books.book import Book
from maintlib.intake.tables.books.sheet import Draft, Sheet, check_no_entities, is_sprawling
from maintlib.intake.tables.cells import UNCALCULATED

_PREFIX = rb"(?:\w+:)?"
_PLACE = rb'<%sc (?:[^<>]*? )??r="([A-Z]{1,3})(\d{1,7})"' % _PREFIX
# Formatted empty cells close at once, and do not count.
_FILLED = re.compile(_PLACE + rb"[^<>/]*>(?!</)")
_VALUE = rb"(?:<%sv>([^<]*))?" % _PREFIX
_FORMULA = rb"<%sf\b[^<>]*(?:/>|(?<!/)>[^<]*</%sf>)\s*" % (_PREFIX, _PREFIX)
_ERROR = re.compile(rb'(?=<[^<>]* t="e")%s[^<>/]*>\s*(?:%s)?%s' % (_PLACE, _FORMULA, _VALUE))
_CALCULATED = re.compile(rb'(?!<[^<>]* t="(?:str|e|s|inlineStr)")%s[^<>/]*>\s*%s%s' % (_PLACE, _FORMULA, _VALUE))
_HIDDEN = re.compile(rb'<%srow (?=[^<>]*hidden="(?:1|true)")(?:[^<>]*? )??r="(\d{1,7})"' % _PREFIX)


def open_xlsx(name: str, content: bytes) -> Book:
    package = zipfile.ZipFile(io.BytesIO(content))
    for part in package.namelist():
        if part.endswith((".xml", ".rels")):
            with package.open(part) as stream:
                check_no_entities(name, stream.read(100_000))
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    parts, stale = _sheet_parts(package)

    def read(sheet: str, label: str) -> Sheet:
        draft, source = Draft(label), book
        if part := parts.get(sheet):
            xml = package.read(part)
            if trimmed := _without_strays(xml, draft):
                xml, source = trimmed, _with_part(package, part, trimmed)
            _survey(xml, draft, stale)
            del xml
        return calamine_sheet(source, sheet, draft)

    return Book(*worksheets(book), read)


def worksheets(book: Any) -> tuple[list[str], list[str]]:
    found = [one for one in book.sheets_metadata if one.typ == calamine.SheetTypeEnum.WorkSheet]
    return [one.name for one in found], [one.name for one in found if one.visible == calamine.SheetVisibleEnum.Visible]


def calamine_sheet(book: Any, sheet: str, draft: Draft) -> Sheet:
    found = book.get_sheet_by_name(sheet)
    rows = found.to_python(skip_empty_area=False) if found.end else []
    texts = [[cell if type(cell) is str else draft.text(cell) for cell in row] for row in rows]
    cells = np.array(texts, object, ndmin=2)
    # A last column of formulas with no results is beyond the values.
    width = max((column + 1 for _, column, _ in draft.faults), default=0)
    if width > cells.shape[1]:
        cells = np.hstack([cells, np.full((len(cells), width - cells.shape[1]), "", object)])
    draft.merges += [(top, left, bottom) for (top, left), (bottom, _) in found.merged_cell_ranges or []]
    return draft.finished(cells)


def _sheet_parts(package: zipfile.ZipFile) -> tuple[dict[str, str], bool]:
    """Each sheet's file, and whether the program that wrote the workbook left its formulas to be calculated."""
    known = {part.lower(): part for part in package.namelist()}
    if "xl/workbook.xml" not in known:
        return {}, False
    parser = etree.XMLParser(resolve_entities=False)
    book, links = (
        etree.fromstring(package.read(known[part]), parser)
        for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    parts = {}
    for sheet in book.iter("{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        parts[sheet.get("name")] = known.get(posixpath.normpath(targets.get(link, ""))[1:].lower(), "")
    return parts, any(one.get("fullCalcOnLoad") in ("1", "true") for one in book.iter("{*}calcPr"))


@cache
def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _without_strays(xml: bytes, draft: Draft) -> bytes | None:
    """The reader lays a sheet out in full, so one far-off cell can exhaust memory."""
    last_row = last_column = count = 0
    for start in range(0, len(xml), 8_000_000):
        if filled := _FILLED.findall(xml, start, start + 8_001_000):
            letters, numbers = zip(*filled)
            last_row = max(last_row, *map(int, set(numbers)))
            last_column, count = max(last_column, *map(_column, set(letters))), count + len(filled)
    if not is_sprawling(last_row - 1, last_column, count):
        return None
    places = ((int(found[2]) - 1, _column(found[1]), found.start()) for found in _FILLED.finditer(xml))
    rows, columns, starts = np.fromiter(places, np.dtype((int, 3))).T
    pieces, end = [], 0
    for start in starts[draft.strays(rows, columns)].tolist():
        pieces.append(xml[end:start])
        closing = re.compile(rb"</%sc>" % _PREFIX).search(xml, start)
        end = closing.end() if closing else len(xml)
    return b"".join([*pieces, xml[end:]]) if pieces else None


def _with_part(package: zipfile.ZipFile, part: str, xml: bytes) -> Any:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as out:
        for other in dict.fromkeys(package.namelist()):
            if other.endswith((".xml", ".rels")):
                out.writestr(other, xml if other == part else package.read(other))
    copy.seek(0)
    return calamine.CalamineWorkbook.from_filelike(copy)


def _survey(xml: bytes, draft: Draft, stale: bool) -> None:
    if b'hidden="1"' in xml or b'hidden="true"' in xml:
        draft.hidden += [int(row) - 1 for row in _HIDDEN.findall(xml)]
    if b' t="e"' in xml:
        for letters, row, text in _ERROR.findall(xml):
            draft.faults.append((int(row) - 1, _column(letters), text.decode(errors="replace")))
    if b"<f" in xml or b":f>" in xml:
        results = defaultdict(list)
        for letters, row, text in _CALCULATED.findall(xml):
            results[_column(letters)].append((int(row) - 1, text))
        for column, cells in results.items():
            # Some writers put 0 for every result, and leave the rest to whoever opens the file.
            zeros = stale and all(text in (b"", b"0") for _, text in cells)
            draft.faults += [(row, column, UNCALCULATED) for row, text in cells if zeros or not text]
