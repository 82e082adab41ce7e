"""The document as one HTML file that makes no request."""

import base64
import io
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, assert_never

from markupsafe import Markup, escape

from maintlib import fonts
from maintlib.document.model import (
    Bullets,
    Cover,
    Document,
    Figure,
    Heading,
    Item,
    Printed,
    Prose,
    Ref,
    Run,
    Runs,
    Shown,
    Table,
    Text,
    Tiles,
    Warnings,
)
from maintlib.document.screen import spoken
from maintlib.publish.numbering import REFERENCE
from maintlib.publish.pictures import with_pictures
from maintlib.publish.sections import slug
from maintlib.publish.templating import View, on_item, render
from maintlib.theme import load_theme


def data_url(content: bytes | str, mime: str) -> str:
    """Text is taken to be in base 64 already."""
    return f"data:{mime};base64,{content if isinstance(content, str) else base64.b64encode(content).decode()}"


@lru_cache(maxsize=16)
def _face(content: bytes) -> dict[str, Any]:
    from fontTools.ttLib import TTFont

    def opened() -> Any:
        return TTFont(io.BytesIO(content), lazy=True, recalcBBoxes=False, recalcTimestamp=False)

    # Tables that are never parsed are copied as they are, which is quick.
    font, packed, out = opened(), opened(), io.BytesIO()
    packed.flavor = "woff"
    packed.save(out, reorderTables=None)
    return {
        "family": re.sub(r"[^\w .+-]", "", font["name"].getBestFamilyName()),
        "weight": font["OS/2"].usWeightClass,
        "style": "italic" if font["OS/2"].fsSelection & 1 else "normal",
        "url": data_url(out.getvalue(), "font/woff"),
    }


def faces(theme: dict[str, Any]) -> list[dict[str, Any]]:
    bundled = [
        file for family in dict.fromkeys([theme["body_font"], theme["heading_font"]]) for file in fonts.faces(family)
    ]
    return [
        *(_face(file.read_bytes()) for file in bundled),
        *(_face(base64.b64decode(data)) for data in theme["font_files"]),
    ]


def _inline_svg(figure: Figure) -> Markup:
    """In the page itself, a figure can use the page's fonts. Its ids must then be its own."""

    def rename(tag: re.Match[str]) -> str:
        bare = re.sub(r'^<g id="[^"]*"', "<g", tag[0])
        return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{figure.anchor}-", bare)

    svg = re.sub(r"<style.*?</style>", "", figure.content.decode(), flags=re.S)
    view = re.search(r'viewBox="[^"]*"', svg)
    opening = f'<svg role="img" aria-label="{escape(figure.alt)}" {view[0] if view else ""}>'
    return Markup(opening + re.sub(r'<[^>]*(?: id="|href="#|url\(#)[^>]*>', rename, svg[svg.index(">") + 1 :]))


def _image(figure: Figure) -> str:
    return f'<img src="{data_url(figure.content, figure.mime)}" alt="{escape(figure.alt)}">'


def to_html(document: Document) -> bytes:
    return _page(document, faces(document.theme)).encode()


def fragment(shown: Iterable[Shown], theme: dict[str, Any] | None = None) -> Markup:
    """The items of some blocks as the report's <main> would hold them, with no numbers and no Markdown."""

    def plain(runs: Runs) -> Runs:
        worded: list[Run] = []
        for run in runs:
            opens = re.search(r"(^|[.!?] )$", spoken(worded, {}))
            worded.append(run if not isinstance(run, Ref) else "The full report" if opens else "the full report")
        return worded

    items: list[Item] = []
    for part in shown:
        if isinstance(part, Table | Figure):
            items.append(replace(part, anchor=f"live-{slug(part.label or '')}-{len(items)}"))
        elif isinstance(part, Text):
            items.append(Text(plain(part.runs)))
        elif isinstance(part, Bullets | Warnings):
            items.append(replace(part, entries=list(map(plain, part.entries))))
        elif isinstance(part, Tiles):
            items.append(part)
    cover = Cover("", "2000-01-01", (theme or _default_theme()) | {"templates": {}})
    page = _page(Document(cover, [], items, [], {}), [])
    return Markup(page[page.index("<main>") + len("<main>") : page.rindex("</main>")])


_default_theme = cache(load_theme)


def _page(document: Document, font_faces: list[dict[str, Any]]) -> str:
    def reference(label: str) -> Markup:
        target = document.targets[label]
        return (
            Markup('<a href="#{}">{}</a>').format(target.anchor, target.text) if target.anchor else escape(target.text)
        )

    def prose(item: Prose) -> Markup:
        html = REFERENCE.sub(lambda found: reference(found[1]), with_pictures(item.html, item, _image))
        html = html.replace("<table", '<div class="scroll"><table').replace("</table>", "</table></div>")
        return Markup(html.replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "").strip())

    def view(item: Item) -> View:
        """Each case has its branch in the template."""
        match item:
            case Heading():
                return View(item, markup=prose(item.words))
            case Prose():
                return View(item, markup=prose(item))
            case Text() | Bullets() | Warnings() | Tiles() | Table() | Figure() | Printed():
                return View(item)
            case _:
                assert_never(item)

    filters: dict[str, Any] = {
        "reference": reference,
        "prose": lambda item: item["markup"],
        "inline_svg": on_item(_inline_svg),
        "data_url": data_url,
    }
    return render("html", "report.html.j2", document, view=view, filters=filters, values={"faces": font_faces})
