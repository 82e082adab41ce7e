"""Web pages, web archives and Excel 2003 XML, which many systems export under the name of .xls."""

import codecs
import email
import io
import re
from typing import Any

from lxml import etree

from maintlib.errors import InputError
from maintlib.intake.tables.books.book import Book
from maintlib.intake.tables.books.ods import open_ods
from maintlib.intake.tables.books.sheet import Draft, Sheet, check_no_entities
from maintlib.intake.tables.cells import UNCALCULATED
from maintlib.intake.tables.decoding import decode
from maintlib.intake.tables.files import check_width

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_DECLARED = re.compile(rb"""(?:<\?xml[^>]*encoding|<meta[^>]*charset)\s*=\s*["']?([\w-]+)""", re.I)


def open_markup(name: str, content: bytes, encoding: str | None) -> Book:
    pages = _archived_pages(content) if b"<" not in content[:200].lstrip()[:8] else []
    decoded = [decode(name, page, encoding, hint=hint or _declared(page)) for page, hint in pages or [(content, None)]]
    texts = [re.sub(rb"^\s*<\?xml[^>]*>", b"", one.utf8) for one in decoded]
    for text in texts:
        check_no_entities(name, text)
    root = re.search(rb"<(?:\w+:)?([\w-]+)[\s>]", texts[0][:100_000])
    try:
        if root and root[1] == b"Workbook":
            return _spreadsheet_ml(texts[0])
        if root and root[1] == b"document":
            return open_ods(name, io.BytesIO(texts[0]))
    except etree.XMLSyntaxError as error:
        raise InputError(f"{name}, line {error.lineno}, is not sound XML. Export the data again.") from None
    tables = [table for text in texts for table in _html_tables(name, text)]
    if not tables:
        raise InputError(f"{name} is a web page or XML with no table in it. Export the data as xlsx or CSV.")
    names = [f"Table {number}" for number in range(1, len(tables) + 1)]
    cautions = [caution for one in decoded for caution in one.cautions]
    if any(len(re.findall(rb"(?i)<table", text)) > len(re.findall(rb"(?i)</table", text)) for text in texts):
        cautions.append(f"{name} ends in the middle of a table, so the export may have been cut short.")
    return Book(
        names, names, lambda sheet, label: _html_sheet(tables[names.index(sheet)], Draft(label, cautions=cautions[:]))
    )


def _declared(page: bytes) -> str | None:
    found = _DECLARED.search(page[:4000])
    return found[1].decode() if found else None


def _archived_pages(content: bytes) -> list[tuple[Any, str | None]]:
    parts = email.message_from_bytes(content.removeprefix(codecs.BOM_UTF8).lstrip()).walk()
    pages = [part for part in parts if part.get_content_type() == "text/html"]
    return [(part.get_payload(decode=True), part.get_content_charset()) for part in pages]


def _html_tables(name: str, text: bytes) -> list[Any]:
    """Those that hold rows of data, as opposed to those that lay out the page."""
    parser = etree.HTMLParser(encoding="utf-8", huge_tree=True, remove_comments=True)
    root = etree.fromstring(text, parser) if text.strip() else None
    if fatal := parser.error_log.filter_from_fatals():
        raise InputError(f"{name}, line {fatal[0].line}, cannot be read as a web page. Export the data as CSV.")
    if root is None:
        return []
    etree.strip_elements(root, "script", "style", with_tail=False)
    for gap in root.iter("br", "p", "div"):
        gap.tail = " " + (gap.tail or "")
    tables = []
    for table in root.iter("table"):
        # A small table inside a cell is that cell's text.
        rows, inner = _rows(table), max((len(_rows(one)) for one in table.iterdescendants("table")), default=0)
        if len(rows) > max(inner, 1):
            tables.append(table)
    return [table for table in tables if not any(outer in tables for outer in table.iterancestors("table"))]


def _rows(table: Any) -> list[Any]:
    return [row for row in table.iter("tr") if next(row.iterancestors("table")) is table]


def _html_sheet(table: Any, draft: Draft) -> Sheet:
    # The foot may be written before the body.
    elements = sorted(_rows(table), key=lambda one: one.getparent().tag == "tfoot")
    widths = [sum(_whole(cell.get("colspan"), 1) for cell in one.iterchildren("td", "th")) for one in elements]
    check_width(draft.label, widest := max(widths))
    busy_until: dict[int, int] = {}
    for row, element in enumerate(elements):
        column = 0
        for cell in element.iterchildren("td", "th"):
            while busy_until.get(column, 0) > row:
                column += 1
            width, height = _whole(cell.get("colspan"), 1), _whole(cell.get("rowspan"), 1)
            draft.put(row, column, " ".join("".join(cell.itertext()).split()))
            # An export that leaves out hidden rows may still count them, so a span ends at the next full row.
            below = range(row + 1, min(row + height, len(widths)))
            if (end := next((one for one in below if widths[one] == widest), below.stop)) > row + 1:
                check_width(draft.label, column + width)
                draft.merges.append((row, column, end - 1))
                busy_until |= dict.fromkeys(range(column, column + width), end)
            column += width
        if re.search(r"display:\s*none", element.get("style", "")):
            draft.hidden.append(row)
    return draft.finished()


def _whole(text: str | None, default: int) -> int:
    return max(int(text), default) if text and re.fullmatch(r"\s*\d{1,8}\s*", text) else default


def _spreadsheet_ml(text: bytes) -> Book:
    root = etree.fromstring(text, etree.XMLParser(encoding="utf-8", resolve_entities=False))
    sheets = {_setting(one, "Name") or f"Sheet{n}": one for n, one in enumerate(root.iter("{*}Worksheet"), 1)}
    visible = [
        name for name, one in sheets.items() if "Hidden" not in one.findtext("{*}WorksheetOptions/{*}Visible", "")
    ]
    return Book(list(sheets), visible, lambda sheet, label: _xml_sheet(sheets[sheet], Draft(label)))


def _setting(element: Any, name: str) -> str | None:
    return element.get(_SS + name) or element.get(name)


def _xml_sheet(sheet: Any, draft: Draft) -> Sheet:
    row = 0
    for element in sheet.iterfind("{*}Table/{*}Row"):
        row, column = _whole(_setting(element, "Index"), row + 1) - 1, 0
        for cell in element.iterchildren("{*}Cell"):
            column, data = _whole(_setting(cell, "Index"), column + 1) - 1, cell.find("{*}Data")
            kind, text = (None, "") if data is None else (_setting(data, "Type"), "".join(data.itertext()))
            if kind == "Error" or (_setting(cell, "Formula") and not text and kind != "String"):
                draft.faults.append((row, column, text := text or UNCALCULATED))
            draft.put(row, column, _typed(kind, text))
            draft.merges += [(row, column, row + down)] if (down := _whole(_setting(cell, "MergeDown"), 0)) else []
            column += 1 + _whole(_setting(cell, "MergeAcross"), 0)
        draft.hidden += [row] * (_setting(element, "Hidden") == "1")
        row += 1 + _whole(_setting(element, "Span"), 0)
    return draft.finished()


def _typed(kind: str | None, text: str) -> Any:
    if kind == "DateTime":
        # A time of day is written as a time on Excel's zero date.
        return re.sub(r"^1899-12-3[01]T|T00:00:00(\.0+)?$|\.0+$", "", text.strip()).replace("T", " ")
    if kind == "Number" and re.fullmatch(r"\s*-?\d+(\.\d*)?([eE][-+]?\d+)?\s*", text):
        return float(text)
    return text
