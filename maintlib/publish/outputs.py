"""A cell's outputs as the items of a document."""

import base64
import re
from dataclasses import replace
from html.parser import HTMLParser
from typing import Any

from maintlib.document.model import (
    Attachment,
    Cell,
    Column,
    Cover,
    Figure,
    Item,
    Markdown,
    Printed,
    ScreenCaption,
    Table,
    Text,
)
from maintlib.document.stored import from_data
from maintlib.shipped import BLOCK_MIME

Found = Item | Markdown | Cover | Attachment
IMAGE_TYPES = ("image/svg+xml", "image/png", "image/jpeg", "image/gif")
_ESCAPES = re.compile(r"\x1b\[[0-9;]*[A-Za-z]|[^\n]*\r(?!\n)|[\x00-\x08\x0b-\x1f\x7f]")
_NUMBER = re.compile(r"[-+−]?[\d,]*\.?\d+(?:[eE][-+]?\d+)?")
# What a plotting call or any other object prints when it has nothing to say.
_OBJECT = re.compile(r"[\[(]*<[\w.]+[ :>].*|Text\(.*\)|array\(\[+<.*", re.S)


def items_of(cell: Any) -> list[Found]:
    items: list[Found] = []
    for item in (item for output in cell.get("outputs", []) for item in _items(output)):
        if isinstance(item, Printed) and items and isinstance(items[-1], Printed):
            items[-1] = Printed(items[-1].text + item.text)
        else:
            items.append(item)
    # An ordinary table or figure takes its caption and label from the cell's metadata.
    caption, label = cell.metadata.get("caption"), cell.metadata.get("label")
    for place, item in enumerate(items):
        if caption and isinstance(item, Table | Figure) and not item.caption:
            prefix = "tbl:" if isinstance(item, Table) else "fig:"
            item = replace(item, caption=str(caption), label=label and prefix + str(label).removeprefix(prefix))
            items[place] = replace(item, alt=str(caption)) if isinstance(item, Figure) else item
            break
    return items


def _printed(text: str) -> list[Found]:
    text = _ESCAPES.sub("", text).expandtabs()
    return [Printed(text)] if text else []


def _items(output: Any) -> list[Found]:
    if output.output_type == "stream":
        return _printed(output.text) if output.name == "stdout" else []
    if output.output_type == "error":
        return _printed(f"{output.ename}: {output.evalue}\n")
    data = output.get("data", {})
    if BLOCK_MIME in data:
        item = from_data(data[BLOCK_MIME], data.get("image/svg+xml", ""))
        return [] if isinstance(item, ScreenCaption) else [item]
    for mime in IMAGE_TYPES:
        if mime in data:
            if "svg" not in mime:
                return [Figure(base64.b64decode(data[mime]), mime)]
            # Matplotlib stamps the time of drawing into its metadata.
            svg = re.sub(r"<metadata>.*?</metadata>", "", data[mime], flags=re.S)
            return [Figure(svg[max(svg.find("<svg"), 0) :].encode(), mime)]
    if "text/markdown" in data:
        return [Markdown(data["text/markdown"])]
    if "text/html" in data and (found := _HtmlReader.read(data["text/html"])):
        return found
    if "text/latex" in data:
        return [Markdown(data["text/latex"])]
    text = data.get("text/plain", "")
    return [] if not text or _OBJECT.fullmatch(text) else _printed(text + "\n")


class _HtmlReader(HTMLParser):
    """The tables and the words of some HTML, without its markup or scripts."""

    @classmethod
    def read(cls, html: str) -> list[Found]:
        reader = cls()
        reader.feed(html)
        reader.close()
        reader._end_paragraph()
        return reader.items

    def __init__(self) -> None:
        super().__init__()
        self.items: list[Found] = []
        self._words: list[str] = []
        self._hidden = False
        self._start_table()

    def _start_table(self) -> None:
        self._cells: dict[tuple[int, int], str] = {}
        self._row, self._header_rows, self._span = -1, 0, (1, 1)
        self._caption: str | None = None
        self._all_headings = True

    def _take_words(self) -> str:
        words, self._words = " ".join("".join(self._words).split()), []
        return words

    def _end_paragraph(self) -> None:
        if words := self._take_words():
            self.items.append(Text([words]))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._hidden = tag in ("style", "script")
        if tag == "table":
            self._end_paragraph()
            self._start_table()
        elif tag == "tr":
            self._row += 1
        elif tag in ("td", "th"):
            self._all_headings &= tag == "th"
            rows, columns = (dict(attrs).get(name) or "1" for name in ("rowspan", "colspan"))
            self._span = (int(rows) if rows.isdecimal() else 1, int(columns) if columns.isdecimal() else 1)
        elif tag == "br":
            self._words.append(" ")

    def handle_data(self, data: str) -> None:
        if not self._hidden:
            self._words.append(data)

    def handle_endtag(self, tag: str) -> None:
        self._hidden = False
        if tag in ("td", "th"):
            words, column = self._take_words(), 0
            while (self._row, column) in self._cells:
                column += 1
            for down in range(self._span[0]):
                for across in range(self._span[1]):
                    self._cells[self._row + down, column + across] = "" if down else words
        elif tag == "tr" and self._all_headings:
            self._header_rows += 1
        elif tag == "caption":
            self._caption = self._take_words()
        elif tag == "table" and self._cells:
            self.items.append(self._table())
            self._start_table()
        elif tag == "p" and self._row < 0:
            self._end_paragraph()

    def _table(self) -> Table:
        width = 1 + max(column for _, column in self._cells)
        grid = [[self._cells.get((row, column), "") for column in range(width)] for row in range(self._row + 1)]
        head, body = grid[: self._header_rows], grid[self._header_rows :]
        body = [["–" if cell in ("NaN", "nan", "NaT", "<NA>", "None") else cell for cell in row] for row in body]
        columns = [
            Column(
                " ".join(dict.fromkeys(row[i] for row in head if row[i])),
                all(_NUMBER.fullmatch(row[i]) or row[i] in ("", "–", "...") for row in body),
            )
            for i in range(width)
        ]
        rows = [
            [
                Cell(cell, float(cell.replace(",", "").replace("−", "-")) if _NUMBER.fullmatch(cell) else None)
                for cell in row
            ]
            for row in body
        ]
        return Table(columns, rows, self._caption)
