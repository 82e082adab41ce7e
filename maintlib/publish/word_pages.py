"""The page on which each bookmark of a Word file will fall, so that the contents has numbers as soon as it opens.

Only a word processor knows for certain. This follows its rules with the styles' sizes and the font's widths; the
numbers are fields, which Word corrects when they are updated.
"""

import math
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from docx.oxml.ns import qn

from maintlib import fonts

LINE = 1.3  # the height of a line in sizes of its type, as the styles set it
_CELL_MARGINS, _RULE, _EMU = 8.5, 0.25, 12_700
# The foot of a page that may stay empty, and what a shrunken figure leaves spare, in points.
_ALLOWED, _SAFETY, _LEAST_SCALE = 170, 14, 0.68


@dataclass
class _Piece:
    """A paragraph or a table's row. Sizes are in points."""

    height: float
    before: float = 0
    after: float = 0
    lines: int = 1
    keeps_next: bool = False
    new_page: bool = False
    repeated: float = 0  # the height of the header rows that come again if this row starts a page
    figure: Any = None  # the paragraph, if it is a figure
    bookmarks: list[str] = field(default_factory=list)


@cache
def _widths(family: str) -> dict[int, float]:
    from fontTools.ttLib import TTFont

    font = TTFont((fonts.faces(family) or fonts.faces("Source Serif Pro"))[0], lazy=True)
    return {code: font["hmtx"][name][0] / font["head"].unitsPerEm for code, name in (font.getBestCmap() or {}).items()}


def _value(element: Any, path: str, otherwise: float = 0) -> float:
    found = element.xpath(path) if element is not None else []
    return max(map(float, found)) if found else otherwise


class _Measurer:
    def __init__(self, word: Any, family: str) -> None:
        self.widths = _widths(family)
        self.styles = {style.get(qn("w:styleId")): self._look(style) for style in word.styles.element.xpath("w:style")}

    @staticmethod
    def _look(style: Any) -> dict[str, float]:
        return {
            "size": _value(style, "w:rPr/w:sz/@w:val") / 2,
            "bold": len(style.xpath("w:rPr/w:b")),
            "before": _value(style, "w:pPr/w:spacing/@w:before") / 20,
            "after": _value(style, "w:pPr/w:spacing/@w:after") / 20,
            "indent": _value(style, "w:pPr/w:ind/@w:left") / 20,
            "keeps": len(style.xpath("w:pPr/w:keepNext")),
        }

    def paragraph(self, element: Any, width: float) -> _Piece:
        look = self.styles.get(element.style) or self.styles["Normal"]
        sizes = [self.styles.get(style.get(qn("w:val")), look)["size"] for style in element.iter(qn("w:rStyle"))]
        size = max(sizes, default=0) or look["size"] or 10
        marks = {child.tag for child in element.pPr} if element.pPr is not None else set()
        width -= look["indent"] + 36 * (qn("w:numPr") in marks)
        text = "".join(node.text or "\n" for node in element.iter(qn("w:t"), qn("m:t"), qn("w:br")))
        lines = sum(self._lines(line, width / size / (1.05 if look["bold"] else 1)) for line in text.split("\n"))
        height = lines * LINE * size
        if (extent := next(element.iter(qn("wp:extent")), None)) is not None:
            lines, height = 1, max(int(extent.get("cy")) / _EMU, LINE * size)
        elif next(element.iter(qn("m:oMathPara")), None) is not None:
            tall = any(True for _ in element.iter(qn("m:f"), qn("m:nary")))
            lines, height = 1, (28 if tall else 15) * max(len(element.xpath(".//m:mr | .//m:eqArr/m:e")), 1)
        keeps = bool(look["keeps"]) or qn("w:keepNext") in marks
        return _Piece(height, look["before"], look["after"], lines, keeps, qn("w:pageBreakBefore") in marks)

    def _lines(self, text: str, room: float) -> int:
        lines, used, space = 1, 0.0, self.widths[32]
        for word in text.split(" "):
            needed = sum(self.widths.get(ord(letter), 0.6) for letter in word)
            if used and used + needed > room:
                lines, used = lines + 1, 0
            broken, needed = divmod(needed, max(room, 1))
            lines, used = lines + int(broken), used + needed + space
        return lines

    def rows(self, table: Any, width: float) -> list[_Piece]:
        shares = [float(column) for column in table.xpath("w:tblGrid/w:gridCol/@w:w")]
        rows, header = [], 0.0
        for row in table.tr_lst:
            column, cells = 0, []
            for cell in row.tc_lst:
                room = width * sum(shares[column : column + cell.grid_span]) / (sum(shares) or 1) or width
                cells.append([self.paragraph(one, room - _CELL_MARGINS) for one in cell.p_lst])
                column += cell.grid_span
            height = _RULE + max(sum(one.before + one.height + one.after for one in cell) for cell in cells)
            whole = bool(row.xpath("w:trPr/w:cantSplit"))
            keeps = any(one.keeps_next for one in cells[0])
            rows.append(_Piece(height, lines=1 if whole else int(height // 11), keeps_next=keeps, repeated=header))
            header += height * bool(row.xpath("w:trPr/w:tblHeader"))
        return rows


def paginate(word: Any, family: str) -> dict[str, int]:
    """The page of each bookmark. A figure that would leave a large gap is made smaller on the way."""
    section, measurer = word.sections[0], _Measurer(word, family)
    width = (section.page_width - section.left_margin - section.right_margin) / _EMU
    pieces: list[_Piece] = []
    waiting: list[str] = []
    for element in word.element.body:
        if element.tag == qn("w:bookmarkStart"):
            waiting.append(element.get(qn("w:name")))
        elif element.tag == qn("w:tbl"):
            pieces += measurer.rows(element, width)
        elif element.tag == qn("w:p"):
            pieces.append(measurer.paragraph(element, width))
            pieces[-1].figure = element if element.style in ("CaptionedFigure", "Figure") else None
            pieces[-1].bookmarks, waiting = waiting + element.xpath("w:bookmarkStart/@w:name"), []
    return _pages(pieces, (section.page_height - section.top_margin - section.bottom_margin) / _EMU)


def _pages(pieces: list[_Piece], room: float) -> dict[str, int]:
    found, page, used, after = dict[str, int](), 1, 0.0, 0.0
    for place, piece in enumerate(pieces):
        gap = max(after, piece.before)
        needed = _kept_together(pieces, place, room)
        lacking = used + gap + needed - room
        if piece.figure is not None and lacking > 0 and room - used > _ALLOWED:
            needed -= _shrink(piece, lacking + _SAFETY)
        if piece.new_page or (used + gap + needed > room and needed <= room):
            page, used, gap = page + 1, piece.repeated, piece.before * piece.new_page
        found |= dict.fromkeys(piece.bookmarks, page)
        used, after = used + gap + piece.height, piece.after
        while used > room:
            line = piece.height / piece.lines
            page, used = page + 1, max(math.ceil((used - room) / line), 2) * line if piece.lines > 1 else used - room
    return found


def _shrink(piece: _Piece, by: float) -> float:
    """Make a figure that much less tall, if it stays legible. Returns the height that it lost."""
    scale = 1 - by / piece.height
    if scale < _LEAST_SCALE:
        return 0
    for extent in piece.figure.xpath(".//wp:extent | .//a:xfrm/a:ext"):
        for side in ("cx", "cy"):
            extent.set(side, str(round(scale * int(extent.get(side)))))
    piece.height -= by
    return by


def _kept_together(pieces: list[_Piece], place: int, most: float) -> float:
    """The height that must fit from here: all that keeps with the next, and two lines of a paragraph that may break."""
    needed = 0.0
    while pieces[place].keeps_next and place + 1 < len(pieces) and needed <= most:
        needed += pieces[place].height + max(pieces[place].after, pieces[place + 1].before)
        place += 1
    last = pieces[place]
    return needed + (last.height if last.lines < 4 else 2 * last.height / last.lines)
