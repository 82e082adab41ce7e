"""Running Typst: its fonts, its folder and its errors."""

import base64
import io
import re
import tempfile
import threading
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import typst

from maintlib import fonts
from maintlib.document.model import Figure
from maintlib.errors import InputError, MaintlibError, nearest
from maintlib.publish.layout import figure_width

# Writes further files beside main.typ, and gives a compiler for it.
Compiler = Callable[[dict[str, bytes]], typst.Compiler]
_SCRIPTS = {
    "CJK": ("Chinese or Japanese", "Noto Sans CJK"),
    "HIRAGANA": ("Japanese", "Noto Sans CJK"),
    "KATAKANA": ("Japanese", "Noto Sans CJK"),
    "HANGUL": ("Korean", "Noto Sans CJK"),
}
# Emoji that the fallback font has a plain sign for.
_PLAIN_SIGNS = {
    "✅": "✔",
    "❌": "✘",
    "❎": "✘",
    "⭐": "★",
    "❗": "!",
    "❓": "?",
    "➕": "+",
    "➖": "−",
    "⬆": "↑",
    "⬇": "↓",
}
_BEYOND_EUROPE = re.compile("[\u0530-\u1dff\u2300-\U0010ffff]")
_loading = threading.Lock()


@cache
def _own_folder(font_files: tuple[str, ...]) -> tempfile.TemporaryDirectory[str]:
    # Typst loads fonts from folders only.
    folder = tempfile.TemporaryDirectory(prefix="maintlib-fonts-", ignore_cleanup_errors=True)
    contents = [*map(base64.b64decode, font_files), *(file.read_bytes() for file in fonts.fallback_faces())]
    for place, content in enumerate(contents):
        (Path(folder.name) / f"{place}.ttf").write_bytes(content)
    return folder


@cache
def _font_book(with_system: bool, font_files: tuple[str, ...]) -> typst.Fonts:
    return typst.Fonts(with_system, True, [_own_folder(font_files).name, *map(str, fonts.folders())])


def font_book(with_system: bool, font_files: tuple[str, ...]) -> typst.Fonts:
    # Two threads would each make a folder, and the one that lost would delete its own while still in use.
    with _loading:
        return _font_book(with_system, font_files)


def _absent_fonts(theme: dict[str, Any], book: typst.Fonts) -> list[str]:
    families = set(map(str.lower, book.families()))
    return sorted({name for name in (theme["body_font"], theme["heading_font"]) if name.lower() not in families})


@contextmanager
def _compiler(files: dict[str, bytes], book: typst.Fonts) -> Iterator[Compiler]:
    # Typst takes only text from memory. It can read nothing outside this folder.
    with tempfile.TemporaryDirectory(prefix="maintlib-") as folder:

        def compiler(further: dict[str, bytes]) -> typst.Compiler:
            for name, content in further.items():
                Path(folder, name).write_bytes(content)
            return typst.Compiler(str(Path(folder, "main.typ")), root=folder, font_paths=book)

        compiler(files)
        yield compiler


def typeset(
    files: dict[str, bytes], theme: dict[str, Any], finish: Callable[[Compiler], bytes], warnings: list[str]
) -> bytes:
    """Have `finish` compile main.typ. The machine's own fonts differ between machines, so they are a last resort."""
    own = tuple(theme["font_files"])
    with_system = bool(_absent_fonts(theme, font_book(False, own)))
    if with_system and (absent := _absent_fonts(theme, book := font_book(True, own))):
        raise InputError(
            f"The theme's font '{absent[0]}' is not installed.{nearest(absent[0], book.families())} "
            "Install it, or list its files under fonts.files."
        )
    while True:
        try:
            with _compiler(files, font_book(with_system, own)) as compiler:
                return finish(compiler)
        except (typst.TypstError, RuntimeError) as error:
            message = getattr(error, "message", str(error))
        unprintable = re.search(r'the text `"(.+?)"` could not be displayed', message)
        if not unprintable:
            if theme["templates"].get("pdf") or re.search("image|SVG", message):
                raise InputError(f"The PDF could not be typeset: {message}. Check the theme and the images.")
            raise MaintlibError(f"The PDF could not be typeset: {message}")
        if with_system:
            plainer = _without_symbols(files, own, warnings)
            if plainer == files:
                raise InputError(_font_advice(unprintable[1]))
            files = plainer
        with_system = True


@cache
def _covered(font_files: tuple[str, ...]) -> frozenset[str]:
    from fontTools.ttLib import TTFont

    contents = [*map(base64.b64decode, font_files), fonts.fallback_faces()[0].read_bytes()]
    return frozenset(chr(code) for one in contents for code in TTFont(io.BytesIO(one), lazy=True).getBestCmap() or ())


def _without_symbols(files: dict[str, bytes], font_files: tuple[str, ...], warnings: list[str]) -> dict[str, bytes]:
    """Each emoji or icon that no font has as a plain sign, or as its name. Letters are never replaced."""
    replaced: dict[str, str] = {}

    def plain(found: re.Match[str]) -> str:
        sign = found[0]
        if sign in "\ufe0e\ufe0f\u20e3":
            return ""
        if sign in _covered(font_files) or unicodedata.category(sign) not in ("So", "Sk", "Co", "Cn"):
            return sign
        name = unicodedata.name(sign, f"U+{ord(sign):04X}")
        return replaced.setdefault(sign, _PLAIN_SIGNS.get(sign) or f"‹{name.lower()}›")

    plainer = {
        name: re.sub("[\u20e3-\U0010ffff]", plain, content.decode()).encode()
        if name.endswith((".typ", ".svg"))
        else content
        for name, content in files.items()
    }
    if replaced:
        listed = ", ".join(f"{sign} as {words}" for sign, words in replaced.items())
        warnings.append(f"No installed font has these signs, so the PDF prints {listed}. Noto Emoji has most of them.")
    return plainer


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


def to_png(figures: Sequence[Figure], theme: dict[str, Any], ppi: int) -> list[bytes]:
    """SVG figures at their size on the page, all in one run."""
    if not figures:
        return []
    files = {f"{place}.svg": figure.content for place, figure in enumerate(figures)}
    pages = "\n#pagebreak()\n".join(
        f'#image("{name}", width: {16.5 * figure_width(figure):.2f}cm)' for name, figure in zip(files, figures)
    )
    own = tuple(theme["font_files"])
    rare = {sign for content in files.values() for sign in _BEYOND_EUROPE.findall(content.decode(errors="ignore"))}
    with_system = bool((rare and rare - _covered(own)) or _absent_fonts(theme, font_book(False, own)))
    files["main.typ"] = f"#set page(width: auto, height: auto, margin: 0pt)\n{pages}".encode()
    try:
        with _compiler(files, font_book(with_system, own)) as compiler:
            drawn = compiler({}).compile(format="png", ppi=ppi)
    except typst.TypstError as error:
        raise InputError(f"A drawing cannot be read: {error.message}. Check the logo and the SVG images.") from None
    return [drawn] if isinstance(drawn, bytes) else drawn or []
