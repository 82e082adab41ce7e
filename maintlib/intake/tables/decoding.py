"""Bytes to text."""

import codecs
import re

from maintlib.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac_roman", "cp932", "gb18030", "cp949", "big5",
]  # fmt: skip
_BINARY = re.compile(r"[\x01-\x08]")
_PADDING = re.compile(r'(?<=[^\d.,;|\t\n\x00])\x00{1,255}(?=[,;|\t"\n])')


def decode(name: str, content: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text with plain line ends, and the code page if it had to be inferred."""
    inferred = None
    try:
        stated = encoding or _marked(content)
        try:
            text = content.decode(stated or "utf-8")
        except UnicodeDecodeError:
            if stated:
                raise
            text = content.decode("utf-8", "replace")
            damaged = text.count("\ufffd")
            # Sound UTF-8 around a few stray bytes is still UTF-8.
            if len(text) - len(text.encode("ascii", "ignore")) < 3 * damaged:
                inferred = _code_page(content)
                text = content.decode(inferred, "replace")
    except LookupError:
        raise InputError(f"There is no encoding '{encoding}'. Use a name such as utf-8 or cp1252.") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name}, line {line}, is not {error.encoding} text. Give its --encoding.") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if text.startswith("%PDF") or ("\0" in text and _BINARY.search(text)):
        raise InputError(f"{name} is neither text nor a workbook. Export the data as CSV or xlsx.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        text = _without_padding(name, text)
    return text, inferred


def _without_padding(name: str, text: str) -> str:
    """Databases pad text fields with NULs. After a digit, within a cell or in bulk, they may be lost data."""
    text = _PADDING.sub("", text)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, line {line}, holds a NUL character, so it may be damaged. Export the data again.")
    return text


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = (line for line in content[:20_000_000].splitlines() if not line.isascii())
    evidence = b"\n".join(dict.fromkeys(lines))[:100_000]
    matches = list(from_bytes(evidence, cp_isolation=_CODE_PAGES))
    # A few accents fit many code pages equally well, and the Western one is by far the commonest.
    for match in matches:
        if "cp1252" in match.could_be_from_charset and match.chaos <= matches[0].chaos + 0.05:
            return "cp1252"
    return matches[0].encoding if matches else "cp1252"
