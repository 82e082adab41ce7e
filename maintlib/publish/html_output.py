"""The HTML that a cell shows, as tables, pictures, printed text and the words between them."""

import re
from collections.abc import Iterator
from typing import Any

import lxml.etree
import lxml.html

from maintlib.document.model import Cell, Column, Printed, Table
from maintlib.publish.markdown_source import ACTIVE, Chunk, not_shown, printable, svg_url

_MARK = "\ufdd7"
_SCRIPTS = {
    "sup": ("^", dict(zip("0123456789+-−=()n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿ"))),
    "sub": ("_", dict(zip("0123456789+-−=()", "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎"))),
}
_APART = {"br", "p", "div", "li", "tr", "td", "th", "h1", "h2", "h3", "h4", "h5", "h6"}
_MISSING, _CUT = ("NaN", "NaT", "<NA>"), "..."
# Only what can mean one number: no leading zero, no lone comma, and an exponent as Python prints one.
_NUMBER = re.compile(r"[-−]?(?:(?:0|[1-9]\d*)(?:\.\d+)?|\d(?:\.\d+)?e[-+]\d\d+)", re.ASCII)
_GROUPED = re.compile(r"[-−]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?", re.ASCII)
_EXCEL_DIGITS = 15


def _parsed(html: str) -> Any:
    parser = lxml.html.HTMLParser(encoding="utf-8", huge_tree=True, remove_comments=True)
    return lxml.html.document_fromstring(f"<body>{html}".encode(errors="replace"), parser=parser).body


def read_html(html: str, warnings: list[str]) -> Iterator[Table | Printed | Chunk]:
    # The parser would put the names in a drawing into lower case.
    html = re.sub(
        r"(?s)<svg\b.*?</svg>", lambda found: f'<img src="{svg_url(found[0])}">', printable(html.replace("\r\n", "\n"))
    )
    body = _parsed(html)
    for element in list(body.iterdescendants(lxml.etree.Element)):
        if element.tag in ACTIVE:
            warnings.append(not_shown(element.tag))
        hidden = "hidden" in element.attrib or re.search(r"display:\s*none", element.get("style", ""))
        if hidden or element.tag in (*ACTIVE, "style", "title", "button"):
            element.drop_tree()
    taken: list[list[Table | Printed | Chunk]] = []
    for element in body.xpath(".//*[self::table or self::pre][not(ancestor::table or ancestor::pre)]"):
        if element.tag == "pre":
            taken.append([Printed(printable(element.text_content()))])
        else:
            pictures = [Chunk(_markup(image), "html") for image in element.iter("img")]
            taken.append([*_table(element, warnings), *pictures])
        element.tail = _MARK + (element.tail or "")
        element.drop_tree()
    for between, found in zip(_markup(body).split(_MARK), [*taken, []]):
        if "<img" in between or re.sub(r"<[^>]*>", "", between).strip():
            yield Chunk(between, "html")
        yield from found


def tables_in(html: str) -> list[Table]:
    found = _parsed(html).xpath(".//table[not(ancestor::table)]") if "<table" in html else []
    return [table for element in found for table in _table(element, [])]


def _markup(element: Any) -> str:
    return lxml.html.tostring(element, encoding="unicode", with_tail=False)


def _words(element: Any) -> str:
    if element.tag == "math":
        return "".join(element.xpath(".//annotation/text()")) or element.text_content()
    if element.tag == "img":
        return f"[{element.get('alt') or 'Image'}]"
    words = (element.text or "") + "".join(_words(inner) + (inner.tail or "") for inner in element)
    if element.tag in _SCRIPTS:
        sign, small = _SCRIPTS[element.tag]
        return "".join(map(small.__getitem__, words)) if set(words) <= set(small) else f"{sign}({words})"
    return f" {words} " if element.tag in _APART else words


def _span(cell: Any, name: str, most: int) -> int:
    return min(max(int(span), 1), most) if (span := cell.get(name, "")).isdecimal() else 1


def _table(element: Any, warnings: list[str]) -> list[Table]:
    lines = element.xpath("./tr | ./thead/tr | ./tbody/tr") + element.xpath("./tfoot/tr")
    header_rows = len(element.xpath("./thead/tr")) or next(
        (place for place, line in enumerate(lines) if line.xpath("./td")), min(len(lines), 1)
    )
    cells: dict[tuple[int, int], str] = {}
    for row, line in enumerate(lines):
        column = 0
        for cell in line.xpath("./td | ./th"):
            while (row, column) in cells:
                column += 1
            words = " ".join(printable(_words(cell)).split())
            for down in range(_span(cell, "rowspan", len(lines) - row)):
                for across in range(_span(cell, "colspan", 1000)):
                    # A title belongs to each column that it spans; a value would be counted twice.
                    cells[row + down, column + across] = "" if down or (across and row >= header_rows) else words
    if not any(cells.values()):
        return []
    columns, texts = [], []
    for place in range(1 + max(column for _, column in cells)):
        whole = [cells.get((row, place), "") for row in range(len(lines))]
        texts.append(_cells(whole[header_rows:]))
        numeric = all(cell.value is not None or re.fullmatch(r"[-−+–]?[\d,.]*%?", cell.text) for cell in texts[-1])
        columns.append(Column(" ".join(dict.fromkeys(filter(None, whole[:header_rows]))), numeric))
    if "dataframe" in element.get("class", "") and any(
        t == _CUT or (len(t) > 45 and t.endswith(_CUT)) for t in cells.values()
    ):
        warnings.append("pandas shortened its table with “...”. To show all of it, use maintlib.table(frame, caption).")
    caption = " ".join(word for one in element.xpath("./caption") for word in _words(one).split())
    return [Table(columns, list(zip(*texts)), caption or None)]


def _cells(texts: list[str]) -> list[Cell]:
    """A column has numbers only if all of it reads as numbers: one 00123 shows that 456 is a name too."""
    given = [text for text in texts if text not in ("", "–", "nan", "None", _CUT, *_MISSING)]
    # 1,500 may be one and a half, unless the column shows its commas to be thousands.
    thousands = any(_GROUPED.fullmatch(text) and ("." in text or text.count(",") > 1) for text in given)

    def is_number(text: str) -> bool:
        digits = re.sub(r"e.*|\D", "", text).lstrip("0")
        return (
            bool(_NUMBER.fullmatch(text) or (thousands and _GROUPED.fullmatch(text))) and len(digits) <= _EXCEL_DIGITS
        )

    values = (
        {text: float(text.replace(",", "").replace("−", "-")) for text in given} if all(map(is_number, given)) else {}
    )
    return [
        Cell("–") if text in _MISSING or (values and text == "nan") else Cell(text, values.get(text)) for text in texts
    ]
