"""Every table of the document as a sheet, with numbers as numbers."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, assert_never

import xlsxwriter
from xlsxwriter.utility import xl_range

from maintlib.document.model import (
    Bullets,
    Cell,
    Column,
    Document,
    Figure,
    Heading,
    Printed,
    Prose,
    Table,
    Text,
    Tile,
    Tiles,
    Warnings,
)
from maintlib.document.screen import spoken
from maintlib.publish.html_output import tables_in
from maintlib.publish.numbering import REFERENCE
from maintlib.publish.pictures import with_pictures

_LONGEST_CELL = 32_767
_TILES = "Key figures"


def to_xlsx(document: Document) -> bytes:
    out = io.BytesIO()
    # Text is only ever written as a string, so a leading "=" cannot become a formula.
    book = xlsxwriter.Workbook(out, {"in_memory": True, "nan_inf_to_errors": True})
    book.set_properties({"title": document.cover.title, "created": document.date.replace(tzinfo=None)})
    title = book.add_format({"bold": True, "font_size": 13, "font_color": document.theme["colours"]["primary"]})
    index = book.add_worksheet("Contents")
    index.set_column(0, 0, 20)
    index.set_column(1, 1, 90)
    index.write_string(0, 0, document.cover.title, title)
    lines = [*document.cover.fields, *document.cover.signers]
    lines += [["Marking", document.cover.marking]] if document.cover.marking else []
    lines += [["Status", "Draft"]] * bool(document.cover.draft)
    lines += [
        ["Caution", spoken(runs, document.targets)]
        for item in document.summary
        if isinstance(item, Warnings)
        for runs in item.entries
    ]
    for row, line in enumerate(lines, 2):
        for column, text in enumerate(line):
            index.write_string(row, column, text)
    unnumbered = 0
    for row, (caption, table) in enumerate(_tables(document), len(lines) + 3):
        unnumbered += not table.number
        name = table.number.replace("\u00a0", " ") or f"Unnumbered {unnumbered}"
        _write_table(book, book.add_worksheet(name), table, title, caption, document)
        index.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        index.write_string(row, 1, caption)
    tiles = [tile for item in document.items if isinstance(item, Tiles) for tile in item.entries]
    if any(tile.trend or tile.change for tile in tiles):
        _write_tiles(book, tiles, title, document)
        index.write_url(len(lines) + len(book.worksheets()) + 1, 0, f"internal:'{_TILES}'!A1", string=_TILES)
    if len(book.worksheets()) == 1:
        document.warnings.append("The workbook holds only tables, and the notebook shows none.")
    book.close()
    return out.getvalue()


def _tables(document: Document) -> Iterator[tuple[str, Table]]:
    """Each with its caption or, failing that, its section's heading."""
    section = ""
    for item in document.items:
        match item:
            case Heading():
                section = item.text
            case Table():
                yield item.caption or section, replace(item, rows=item.all_rows or item.rows)
            case Prose():
                html = REFERENCE.sub(lambda found: document.targets[found[1]].text, item.html)
                html = with_pictures(html, item, lambda _: "<img>")
                yield from ((table.caption or section, table) for table in tables_in(html))
            case Text() | Bullets() | Warnings() | Tiles() | Figure() | Printed():
                continue
            case _:
                assert_never(item)


def _write_tiles(book: Any, tiles: list[Tile], title: Any, document: Document) -> None:
    """Each with its values period by period, which Excel draws as a small line."""
    periods = max(len(tile.trend) for tile in tiles)
    columns = [Column(name, False) for name in ("Figure", "Value", "Change", "Detail", "Trend")[: 5 if periods else 4]]
    columns += [Column(f"Period {place + 1}") for place in range(periods)]
    rows = [
        [
            *map(Cell, (tile.name, tile.value, tile.change, tile.detail, "")[: len(columns)]),
            *(Cell("", value) for value in [None] * (periods - len(tile.trend)) + list(tile.trend)),
        ]
        for tile in tiles
    ]
    sheet = book.add_worksheet(_TILES)
    _write_table(book, sheet, Table(columns, rows), title, _TILES, document)
    for row, tile in enumerate(tiles, 3):
        if tile.trend:
            sheet.add_sparkline(row, 4, {"range": xl_range(row, 5, row, 4 + periods), "last_point": True})


def _write_table(book: Any, sheet: Any, table: Table, title: Any, caption: str, document: Document) -> None:
    sheet.write_string(0, 0, caption, title)
    for place, column in enumerate(table.columns):
        heading = {
            "bold": True,
            "text_wrap": True,
            "font_color": "#ffffff",
            "bg_color": document.theme["colours"]["primary"],
        }
        words = f"{column.group}: {column.title}" if column.group else column.title
        sheet.write_string(2, place, words, book.add_format(heading | {"align": "right" if column.numeric else "left"}))
        longest = max((len(row[place].text) for row in table.rows), default=0)
        sheet.set_column(place, place, min(max(longest, len(words) / 2, 10) + 3, 70))
    for row, cells in enumerate(table.rows, 3):
        if table.write_in:
            sheet.set_row(row, 28)
        for place, cell in enumerate(cells):
            style: dict[str, Any] = {"bold": cell.tone == "strong", "indent": cell.indent}
            style |= {"align": "right"} if table.columns[place].numeric else {}
            style |= {"border": 1, "valign": "vcenter"} if table.write_in else {}
            if cell.value is not None:
                sheet.write_number(
                    row, place, cell.value, book.add_format(style | {"num_format": _number_format(cell.text)})
                )
            elif cell.text:
                sheet.write_string(row, place, cell.text, book.add_format(style))
                if len(cell.text) > _LONGEST_CELL:
                    document.warnings.append(f"Excel holds only the first 32,767 characters of a cell in {sheet.name}.")
            elif table.write_in:
                sheet.write_blank(row, place, None, book.add_format(style))
    sheet.write_string(len(table.rows) + 4, 0, table.note)
    sheet.freeze_panes(3, 0)


def _number_format(printed: str) -> str:
    """The cell holds the full value, and shows the decimals and the unit that the report prints."""
    found = re.fullmatch(r"[−-]?(\d[\d,]*)(\.\d+)?(%|\u00a0[a-z/-]+)?", printed)
    if not found:
        return "General"
    return (
        ("#,##0" if "," in found[1] else "0")
        + re.sub(r"\d", "0", found[2] or "")
        + (f'"{found[3]}"' if found[3] else "")
    )
