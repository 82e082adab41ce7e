"""Markdown made ready for pandoc, so that it reads as in Jupyter and no character of a value is taken for markup.

Formulas, and signs that must stay as typed, become Unicode noncharacters, which `markdown.lua` turns back.
"""

import base64
import re
from dataclasses import dataclass
from typing import Literal

from maintlib.publish import tex

# Elements that run, fetch or play, and so cannot be in a document.
ACTIVE = ("script", "iframe", "object", "embed", "video", "audio", "canvas")
_KNOWN_TAGS = (
    "a|abbr|b|big|blockquote|br|caption|center|cite|code|col|colgroup|dd|del|details|div|dl|dt|em|figcaption|figure|"
    "font|h[1-6]|hr|i|img|ins|kbd|li|mark|ol|p|pre|s|section|small|span|strike|strong|sub|summary|sup|table|tbody|td|"
    "tfoot|th|thead|tr|tt|u|ul"
)
_AS_TYPED = str.maketrans({"*": "\ufdd2", "-": "\ufdd3", "<": "\ufdd4", "\\": "\ufdd5", '"': "\ufdd6"})
_INSIDE = r"(?:(?!\n\s*\n)(?:\\.|[^\\$`]))"
_KEPT = r"""
    (?P<kept>^[ \t>]*(?P<fence>`{3,}(?=[^`\n]*$)|~{3,}).*?(?:\n[ \t>]*(?P=fence)[`~]*[ \t]*$|\Z)
    | (?<!`)(?P<ticks>`+)(?!`)(?:(?!\n\s*\n).)+?(?<!`)(?P=ticks)(?!`)
    | <https?://[^\s>]+> | https?://[^\s<$|]+ | \]\([^\s()]+\) | ^[-|:+ \t>]+$)
"""
_HTML = rf"""
    | (?P<unseen><!--.*?--> | <style\b.*?</style>)
    | (?P<active><(?P<element>{"|".join(ACTIVE)})\b(?:.*?</(?P=element)>|[^>]*>))
    | (?P<svg><svg\b.*?</svg>)
    | (?P<tag></?(?i:{_KNOWN_TAGS})
        (?:\s+(?:[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s>]+)|hidden|open|nowrap|border))*\s*/?>)
"""
_REST = rf"""
    | \$\$(?P<display>.+?)\$\$
    | \\\\?\[(?P<brackets>{_INSIDE}+?)\\\\?\] | \\\\?\((?P<parentheses>{_INSIDE}+?)\\\\?\)
    | (?P<environment>\\begin\{{(?P<name>[a-zA-Z]+\*?)\}}.*?\\end\{{(?P=name)\}})
    | \$(?P<inline>{_INSIDE}+)\$(?!\d)
    | (?P<reference>\\(?:eq)?ref\s*\{{[^{{}}]*\}})
    | (?P<inches>(?<=\d)["])
    | (?P<typed>(?<=\d)\*+(?=[\d(]) | --+ | < | \\\\(?=\w))
    | \\.
"""
_OF_AUTHOR, _OF_NOTEBOOK = (re.compile(_KEPT + html + _REST, re.S | re.M | re.X) for html in ("", _HTML))
_OPEN_QUOTE = re.compile(r'(?<![\w.,)])"[^"]*\Z')
_TEX_SIGN = re.compile(r"[\\^_=]")
# Attributes of a heading or an image, in pandoc's own dialect.
_ATTRIBUTES = re.compile(r"(?m)^(#{1,6} .*?) *\{[#.][\w .#:-]+\} *$|(!\[[^\]]*\]\([^)]*\))\{[^{}]*=[^{}]*\}")


@dataclass(frozen=True)
class Formula:
    source: str  # as typed
    tex: str
    spoken: str
    display: bool


@dataclass(frozen=True)
class Chunk:
    """A piece of text for pandoc. In an author's text, HTML stays as typed and no image is loaded."""

    text: str
    origin: Literal["author", "notebook", "html"]
    formulas: tuple[Formula, ...] = ()
    warnings: tuple[str, ...] = ()


def printable(text: str) -> str:
    """Without the characters that no format can hold, and those that we use as marks."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]", " ", text)


def not_shown(element: str) -> str:
    return f"Its HTML holds the element <{element}>, which cannot be shown in a document."


def svg_url(svg: str) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"


def prepared(source: str, origin: Literal["author", "notebook"], shared: tex.Tex) -> Chunk:
    source = printable(source.replace("\r\n", "\n"))
    pattern = _OF_AUTHOR if origin == "author" else _OF_NOTEBOOK
    pieces, formulas, warnings, place = [], [], [], 0
    while found := pattern.search(source, place):
        pieces.append(source[place : found.start()])
        kind, words, place = found.lastgroup or "", found[0], found.end()
        if kind in ("display", "brackets", "parentheses", "environment", "inline"):
            if _is_formula(kind, found):
                display = kind not in ("inline", "parentheses") or bool(
                    re.match(r"\s*\\begin\{(eq|al|ga)", found[kind])
                )
                formula = shared.formula(found[kind])
                formulas.append(Formula(words, formula, tex.spoken(formula), display))
                words = f"\ufdd0{len(formulas)}\ufdd1"
            else:
                words = words[: 1 if kind == "inline" else 2]
                place = found.start() + len(words)
        elif kind == "reference" and (reference := tex.REFERENCE.match(words)):
            if not (number := shared.reference(reference)):
                warnings.append(f"No equation has the label of {words}.")
            words = number or words
        elif kind == "inches" and not _OPEN_QUOTE.search(source, max(found.start() - 400, 0), found.start()):
            kind = "typed"
        elif kind == "active":
            warnings.append(not_shown(found["element"]))
        words = {"typed": words.translate(_AS_TYPED), "unseen": "", "active": ""}.get(kind, words)
        pieces.append(f'<img src="{svg_url(words)}">' if kind == "svg" else words)
    text = _ATTRIBUTES.sub(lambda found: found[1] or found[2], "".join(pieces) + source[place:])
    return Chunk(text + "\n", origin, tuple(formulas), tuple(warnings))


def _is_formula(kind: str, found: re.Match[str]) -> bool:
    """Dollars may be money, and `\\[` may be an escaped bracket."""
    inner = found[kind]
    if kind in ("brackets", "parentheses"):
        return bool(_TEX_SIGN.search(inner) or re.fullmatch(r"\s*[a-zA-Z]\s*", inner) or found[0].startswith("\\\\"))
    if kind != "inline":
        return True
    after_amount = re.search(r"\d ?$", found.string[max(found.start() - 2, 0) : found.start()])
    if inner != inner.strip():
        return bool(_TEX_SIGN.search(inner)) and not after_amount and not re.match(r" ?\d[\d,.]* +[^\W\d]{2}", inner)
    amount = after_amount or inner[0].isdigit()
    return not (amount and not _TEX_SIGN.search(inner) and re.search(r"\s[^\W\d]{2,}\s|[-–/]$", inner))
