"""The document as a tagged PDF/A-3, by Typst."""

import base64
import re
from collections.abc import Callable
from functools import partial
from typing import Any, assert_never

from markupsafe import Markup

from maintlib import fonts
from maintlib.document.model import (
    Bullets,
    Document,
    Figure,
    Heading,
    Item,
    Printed,
    Prose,
    Table,
    Text,
    Tiles,
    Warnings,
)
from maintlib.publish.layout import figure_size, stays_whole
from maintlib.publish.pagination import paginated
from maintlib.publish.pictures import with_pictures
from maintlib.publish.templating import View, render
from maintlib.publish.typesetting import Compiler, typeset

# pandoc writes names that Typst has since changed, and one that the template uses for a colour.
_NEW_NAMES = {"sect": "inter", "accent": "std.math.accent"} | {
    f"{sign}.circle": f"{sign}.o" for sign in ("dot", "times", "dash", "minus", "plus")
}
_OLD_NAMES = re.compile(r'"(?:\\.|[^"])*"|(?<![A-Za-z.])(?:sect|accent|[a-z]+\.circle)(?![A-Za-z])')
_PAGE_HEIGHTS = {"a4": 841.9, "letter": 792}


def literal(value: Any) -> Markup:
    """Whatever a template prints becomes a Typst value, so that text cannot become code."""
    if isinstance(value, Markup):
        return value
    if value is None or isinstance(value, int | float):
        return Markup(str(value).lower())
    escaped = re.sub(r'[\\"\x00-\x1f\x85\u2028\u2029]', lambda found: f"\\u{{{ord(found[0]):x}}}", str(value))
    return Markup(f'"{escaped}"')


def _typst(prose: Prose) -> str:
    def renamed(formula: re.Match[str]) -> str:
        return _OLD_NAMES.sub(lambda name: _NEW_NAMES.get(name[0], name[0]), formula[0])

    return re.sub(r'(?s)(?<="\)\[)\$.*?\$(?=\];)', renamed, prose.typst)


def _view(item: Item, image: Callable[[Figure], str]) -> View:
    """Each case has its branch in the template."""
    match item:
        case Heading():
            return View(item, markup=Markup(_typst(item.words).strip()))
        case Prose():
            return View(item, markup=Markup(with_pictures(_typst(item), item, image)))
        case Table():
            return View(item, whole=stays_whole(item))
        case Text() | Bullets() | Warnings() | Tiles() | Figure() | Printed():
            return View(item)
        case _:
            assert_never(item)


def to_pdf(document: Document) -> bytes:
    files: dict[str, bytes] = {}

    def file(content: bytes | str, mime: str) -> str:
        name = f"{len(files)}.{mime.split('/')[1].removesuffix('+xml')}"
        files[name] = content.encode() if isinstance(content, str) else content
        return name

    def image(figure: Figure) -> str:
        name, width = literal(file(figure.content, figure.mime)), min(figure_size(figure)[0], 200)
        return f"#box(image({name}, width: {width:.1f}pt, alt: {literal(figure.alt)}));"

    filters: dict[str, Any] = {"file": file, "decoded": base64.b64decode}
    # Typst's own code is full of "{#".
    options: dict[str, Any] = {"finalize": literal, "comment_start_string": "{##", "comment_end_string": "##}"}
    values = {"fallback_font": fonts.FALLBACK}
    source = render(
        "pdf",
        "report.typ.j2",
        document,
        view=partial(_view, image=image),
        filters=filters,
        values=values,
        **options,
    )
    files["main.typ"] = source.encode()

    def finish(compiler: Compiler) -> Any:
        laid_out = paginated(document.body, compiler, _PAGE_HEIGHTS[document.theme["paper"]])
        return laid_out.compile(pdf_standards=["a-3a", "ua-1"], timestamp=document.date)

    return typeset(files, document.theme, finish, document.warnings)
