"""The document as a Word file. pandoc writes its content; `word_styles` gives it its look."""

import base64
import json
from collections.abc import Sequence
from typing import Any, assert_never

from maintlib.document.model import (
    Bullets,
    Cell,
    Column,
    Document,
    Figure,
    Heading,
    Item,
    Printed,
    Prose,
    Ref,
    Runs,
    Strong,
    Table,
    Text,
    Tile,
    Tiles,
    Warnings,
)
from maintlib.publish import pandoc
from maintlib.publish.html import data_url
from maintlib.publish.layout import column_groups, column_widths, figure_size, figure_width, page_wide_parts
from maintlib.publish.trend import trend_svg
from maintlib.publish.typesetting import to_png
from maintlib.publish.word_styles import TEXT_WIDTH_CM, styled

Node = dict[str, Any]
_NO_ATTRIBUTES: list[Any] = ["", [], []]
_PAGE_BREAK = '<w:p><w:r><w:br w:type="page"/></w:r></w:p>'


def _node(kind: str, *content: Any) -> Node:
    return {"t": kind, "c": content[0] if len(content) == 1 else list(content)} if content else {"t": kind}


def _words(text: str) -> list[Node]:
    return [_node("Str", " ".join(text.splitlines()))]


def _style(name: str) -> list[Any]:
    return ["", [], [["custom-style", name]]]


def _paragraph(style: str, inlines: list[Node]) -> Node:
    return _node("Div", _style(style), [_node("Para", inlines)])


_GAP = _paragraph("Table Gap", _words("\u00a0"))


def _field(part: str, code: str = "") -> Node:
    xml = f'<w:r><w:fldChar w:fldCharType="{part}"/></w:r>'
    if code:
        xml += f'<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>'
        xml += '<w:r><w:fldChar w:fldCharType="separate"/></w:r>'
    return _node("RawInline", "openxml", xml)


class _Writer:
    def __init__(self, document: Document) -> None:
        self.document, logo = document, document.theme["logo"]
        self.logo = Figure(base64.b64decode(logo["data"]), logo["mime"]) if logo else None
        pictures = [self.logo, *(item for item in document.items if isinstance(item, Figure))]
        pictures += [picture for item in document.items if isinstance(item, Prose) for picture in item.pictures]
        tiles = [tile for item in document.items if isinstance(item, Tiles) for tile in item.entries]
        pictures += [self.trend(tile) for tile in tiles if tile.trend]
        vectors = [picture for picture in pictures if picture and "svg" in picture.mime]
        self.bitmaps = {one.content: png for one, png in zip(vectors, to_png(vectors, document.theme, ppi=220))}

    def blocks(self) -> list[Node]:
        document = self.document
        page_break = [_node("RawBlock", "openxml", _PAGE_BREAK)]
        summary, body = (
            [node for item in part for node in self.item(item)] for part in (document.summary, document.body)
        )
        front = self.cover() + page_break * bool(document.cover.fields) + summary
        return front + self.contents() + body

    def cover(self) -> list[Node]:
        cover, issuer = self.document.cover, self.document.theme["organisation"] or "the issuer"
        blocks = (
            [_paragraph("Logo", [self.picture(self.logo, f"The logo of {issuer}", ("height", "1.6cm"))])]
            if self.logo
            else []
        )
        for style, text in (
            ("Author", self.document.theme["organisation"]),
            ("Title", cover.title),
            ("Subtitle", cover.subtitle),
        ):
            blocks += [_paragraph(style, _words(text))] if text else []
        for titles, rows, widths in (
            (["Document", "Particulars"], cover.fields, (0.23, 0.77)),
            (["Role", "Name", "Signature and date"], [[*signer, ""] for signer in cover.signers], (0.23, 0.43, 0.34)),
            (["Revision", "Date", "Description", "By"], cover.revisions, (0.1, 0.13, 0.43, 0.34)),
        ):
            table = Table(
                [Column(title, False) for title in titles],
                [list(map(Cell, row)) for row in rows],
                write_in="Role" in titles,
            )
            blocks += [self.grid(table, widths=widths), _GAP] if rows else []
        return blocks

    def contents(self) -> list[Node]:
        headings = self.document.contents
        lines = [
            [
                _node(
                    "Link",
                    _NO_ATTRIBUTES,
                    _words(f"{item.prefix}\u2003{item.text}".lstrip()),
                    [f"#{item.anchor}", ""],
                )
            ]
            for item in headings
        ]
        if not lines:
            return []
        lines[0].insert(0, _field("begin", r'TOC \o "1-2" \h \z'))
        lines[-1].append(_field("end"))
        return [_paragraph("TOC Heading", _words("Contents"))] + [
            _paragraph(f"toc {item.level}", line) for item, line in zip(headings, lines)
        ]

    def reference(self, label: str) -> Node:
        target = self.document.targets[label]
        words = _words(target.text)
        return _node("Link", _NO_ATTRIBUTES, words, [f"#{target.anchor}", ""]) if target.anchor else words[0]

    def prose(self, prose: Prose) -> list[Node]:
        def resolved(node: Node) -> Node:
            if node.get("t") == "Link" and node["c"][2][1] == "xref":
                return self.reference(node["c"][2][0][1:])
            if node.get("t") == "Image":
                one = prose.pictures[int(node["c"][2][0]) - 1]
                return (
                    self.picture(one, one.alt, ("width", f"{min(figure_size(one)[0], 200):.0f}pt"))
                    if one
                    else _words("")[0]
                )
            return node

        return json.loads(prose.ast, object_hook=resolved)["blocks"]

    def runs(self, runs: Runs) -> list[Node]:
        return [
            self.reference(run.label)
            if isinstance(run, Ref)
            else _node("Strong", _words(run.text))
            if isinstance(run, Strong)
            else _words(run)[0]
            for run in runs
        ]

    def caption(self, item: Table | Figure, style: str) -> list[Node]:
        if not item.number:
            return []
        noun, number = item.number.split("\u00a0")
        label = [*_words(f"{noun}\u00a0"), _field("begin", rf"SEQ {noun} \* ARABIC"), *_words(number), _field("end")]
        return [
            _paragraph(
                style,
                [
                    _node("Span", [item.anchor, [], []], [_node("Strong", label)]),
                    *_words(f"\u2002{item.caption}"),
                ],
            )
        ]

    def picture(self, item: Figure, alt: str, size: tuple[str, str]) -> Node:
        bitmap = self.bitmaps.get(item.content)
        url = data_url(bitmap, "image/png") if bitmap else data_url(item.content, item.mime)
        return _node("Image", ["", [], [size]], _words(alt), [url, ""])

    def grid(self, table: Table, pictures: Sequence[list[Node]] = (), widths: Sequence[float] = ()) -> Node:
        """`pictures` make a row beneath the first."""

        def cell(inlines: list[Node], style: str, span: int = 1, align: str = "AlignDefault") -> list[Any]:
            return [_NO_ATTRIBUTES, _node(align), 1, span, [_paragraph(style, inlines or _words("\u00a0"))]]

        style = "Form Text" if table.write_in else "Table Text"

        def body_cell(value: Cell) -> list[Any]:
            words = _words("\u2003" * value.indent + value.text)
            tone = value.tone
            return cell([_node("Span", _style(f"Tone {tone.title()}"), words)] if tone else words, style)

        head = [[cell(_words(title), "Table Heading", span, "AlignCenter") for title, span in column_groups(table)]]
        head.append([cell(_words(column.title), "Table Heading") for column in table.columns])
        columns = [
            [_node("AlignRight" if column.numeric else "AlignLeft"), _node("ColWidth", width)]
            for column, width in zip(table.columns, widths or column_widths(table))
        ]
        rows = [[_NO_ATTRIBUTES, [body_cell(value) for value in row]] for row in table.rows]
        if any(pictures):
            rows.insert(1, [_NO_ATTRIBUTES, [cell(picture, style) for picture in pictures]])
        heading = [_NO_ATTRIBUTES, [[_NO_ATTRIBUTES, row] for row in head if row]]
        return _node(
            "Table", _NO_ATTRIBUTES, [None, []], columns, heading, [[_NO_ATTRIBUTES, 0, [], rows]], [_NO_ATTRIBUTES, []]
        )

    def trend(self, tile: Tile) -> Figure:
        return Figure(trend_svg(tile.trend, self.document.theme["colours"]["primary"]))

    def tiles(self, tiles: Sequence[Tile]) -> Node:
        rows = [
            [Cell(tile.value, tone="key") for tile in tiles],
            [Cell(tile.change, tone=tile.tone) for tile in tiles],
            [Cell(tile.detail, tone="muted") for tile in tiles],
        ]
        lines = [
            [self.picture(self.trend(tile), f"{tile.name}, period by period", ("width", "2.7cm"))] if tile.trend else []
            for tile in tiles
        ]
        filled = [row for row in rows if any(cell.text for cell in row)]
        return self.grid(
            Table([Column(tile.name, False) for tile in tiles], filled), lines, [1 / len(tiles)] * len(tiles)
        )

    def item(self, item: Item) -> list[Node]:
        match item:
            case Heading():
                inlines = [node for block in self.prose(item.words) for node in block["c"]]
                prefix = _words(f"{item.prefix}\u2003") if item.prefix else []
                return [_node("Header", item.level, [item.anchor, [], []], prefix + inlines)]
            case Prose():
                return self.prose(item)
            case Text():
                return [_node("Para", self.runs(item.runs))]
            case Bullets():
                return [_node("BulletList", [[_node("Plain", self.runs(runs))] for runs in item.entries])]
            case Warnings():
                return [
                    _paragraph("Caution", [_node("Strong", _words("Caution. ")), *self.runs(runs)])
                    for runs in item.entries
                ]
            case Tiles():
                return [self.tiles(item.entries), _GAP]
            case Table():
                grids = [self.grid(part) for part in page_wide_parts(item)]
                return [
                    *self.caption(item, "Table Caption"),
                    *grids,
                    _paragraph("Table Note", _words(item.shown_note)) if item.shown_note else _GAP,
                ]
            case Figure():
                picture = self.picture(item, item.alt, ("width", f"{TEXT_WIDTH_CM * figure_width(item):.2f}cm"))
                return [
                    _paragraph("Captioned Figure" if item.number else "Figure", [picture]),
                    *self.caption(item, "Image Caption"),
                ]
            case Printed():
                return [_node("CodeBlock", _NO_ATTRIBUTES, item.text.rstrip())]
            case _:
                assert_never(item)


def to_docx(document: Document) -> bytes:
    tree = {"pandoc-api-version": [1, 23, 1], "meta": {}, "blocks": _Writer(document).blocks()}
    return styled(pandoc.run(["--from=json", "--to=docx", "--output=-"], tree), document)
