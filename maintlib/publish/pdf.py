"""The document as a tagged PDF/A-3, by Typst."""

import base64
import json
import re
import tempfile
import unicodedata
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, assert_never

import typst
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
from maintlib.errors import InputError, MaintlibError, nearest
from maintlib.publish.templating import View, render

_SCRIPTS = {
    "CJK": ("Chinese or Japanese", "Noto Sans CJK"),
    "HIRAGANA": ("Japanese", "Noto Sans CJK"),
    "KATAKANA": ("Japanese", "Noto Sans CJK"),
    "HANGUL": ("Korean", "Noto Sans CJK"),
}


def literal(value: Any) -> Markup:
    """Whatever a template prints becomes a Typst value, so that text cannot become code."""
    if isinstance(value, Markup):
        return value
    if value is None or isinstance(value, int | float):
        return Markup(str(value).lower())
    escaped = re.sub(r'[\\"\x00-\x1f\x85\u2028\u2029]', lambda found: f"\\u{{{ord(found[0]):x}}}", str(value))
    return Markup(f'"{escaped}"')


@cache
def _own_folder(font_files: tuple[str, ...]) -> tempfile.TemporaryDirectory[str]:
    # Typst loads fonts from folders only.
    folder = tempfile.TemporaryDirectory(prefix="maintlib-fonts-", ignore_cleanup_errors=True)
    contents = [*map(base64.b64decode, font_files), *(file.read_bytes() for file in fonts.fallback_faces())]
    for place, content in enumerate(contents):
        (Path(folder.name) / f"{place}.ttf").write_bytes(content)
    return folder


@cache
def font_book(with_system: bool, font_files: tuple[str, ...]) -> typst.Fonts:
    return typst.Fonts(with_system, True, [_own_folder(font_files).name, *map(str, fonts.folders())])


def _compile(files: dict[str, bytes], book: typst.Fonts, **options: Any) -> Any:
    # Typst takes only text from memory. It can read nothing outside this folder.
    with tempfile.TemporaryDirectory(prefix="maintlib-") as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        typesetter = partial(typst.Compiler, str(Path(folder, "main.typ")), root=folder, font_paths=book)
        return _without_stub_page(typesetter).compile(**options)


def _without_stub_page(typesetter: Callable[..., typst.Compiler]) -> typst.Compiler:
    """Set the body a little smaller if that saves a last page with only a few lines on it."""
    plain = typesetter()
    end = _ending(plain)
    if end and end["page"] > 3 and end["depth"] < 0.3:
        for scale in ("0.97", "0.94"):
            smaller = typesetter(sys_inputs={"body-scale": scale})
            if _ending(smaller)["page"] < end["page"]:
                return smaller
    return plain


def _ending(compiler: typst.Compiler) -> dict[str, float]:
    """The last page and the share of its height that is used; empty if the source does not mark its end."""
    return next(iter(json.loads(compiler.query("<report-end>", field="value"))), {})


def compile_typst(files: dict[str, bytes], theme: dict[str, Any], **options: Any) -> Any:
    """Use the machine's own fonts only if the bundled ones will not do: they differ between machines."""
    wanted, own = {theme["body_font"], theme["heading_font"]}, tuple(theme["font_files"])
    for with_system in (False, True):
        book = font_book(with_system, own)
        absent = sorted(name for name in wanted if name.lower() not in map(str.lower, book.families()))
        if absent and with_system:
            raise InputError(
                f"The theme's font '{absent[0]}' is not installed.{nearest(absent[0], book.families())} "
                "Install it, or list its files under fonts.files."
            )
        try:
            if not absent:
                return _compile(files, book, **options)
        except typst.TypstError as error:
            unprintable = re.search(r'the text `"(.+?)"` could not be displayed', error.message)
            if unprintable and with_system:
                raise InputError(_font_advice(unprintable[1])) from None
            if unprintable:
                continue
            if theme["templates"].get("pdf") or re.search("image|SVG", error.message):
                raise InputError(
                    f"The PDF could not be typeset: {error.message}. Check the theme and the images."
                ) from None
            raise MaintlibError(f"The PDF could not be typeset: {error.message}") from None
    raise AssertionError("the second round returns or raises")


def _font_advice(text: str) -> str:
    character = re.sub(r"\\u\{(\w+)\}", lambda found: chr(int(found[1], 16)), text)[0]
    name = unicodedata.name(character, "unassigned or private-use character")
    script = re.split(r" (?:LETTER|CHARACTER|SYLLABLE|VOWEL|SIGN|DIGIT|HIEROGLYPH)\b", name)[0].title()
    fallback = (
        (script, f"Noto Sans {script}") if unicodedata.category(character)[0] in "LM" else ("symbol", "Noto Emoji")
    )
    script, font = _SCRIPTS.get(name.split()[0].split("-")[0], fallback)
    return (
        f"No installed font has the {script} character '{character}' (U+{ord(character):04X}, {name.lower()}), and an "
        f"archival PDF must hold every character. Install a font such as {font}, list it under fonts.files "
        "in the theme, or use --format html."
    )


def _view(item: Item) -> View:
    """Each case has its branch in the template."""
    match item:
        case Heading():
            return View(item, markup=Markup(item.words.typst.strip()))
        case Prose():
            return View(item, markup=Markup(item.typst))
        case Text() | Bullets() | Warnings() | Tiles() | Table() | Figure() | Printed():
            return View(item)
        case _:
            assert_never(item)


def to_pdf(document: Document) -> bytes:
    files: dict[str, bytes] = {}

    def file(content: bytes | str, mime: str) -> str:
        name = f"{len(files)}.{mime.split('/')[1].removesuffix('+xml')}"
        files[name] = content.encode() if isinstance(content, str) else content
        return name

    filters: dict[str, Any] = {"file": file, "decoded": base64.b64decode}
    # Typst's own code is full of "{#".
    options: dict[str, Any] = {"finalize": literal, "comment_start_string": "{##", "comment_end_string": "##}"}
    source = render(
        "pdf",
        "report.typ.j2",
        document,
        view=_view,
        filters=filters,
        values={"fallback_font": fonts.FALLBACK},
        **options,
    )
    files["main.typ"] = source.encode()
    return compile_typst(files, document.theme, pdf_standards=["a-3a", "ua-1"], timestamp=document.date)


def to_png(images: list[bytes], theme: dict[str, Any]) -> list[bytes]:
    """SVG images as PNG, for Word."""
    pages = "\n#pagebreak()\n".join(f'#image("{place}.svg", width: 16.5cm)' for place in range(len(images)))
    files = {f"{place}.svg": image for place, image in enumerate(images)}
    files["main.typ"] = f"#set page(width: auto, height: auto, margin: 0pt)\n{pages}".encode()
    drawn = compile_typst(files, theme, format="png", ppi=220) if images else []
    return [drawn] if isinstance(drawn, bytes) else drawn
