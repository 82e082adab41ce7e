"""Bytes to text."""

import codecs
import re
from dataclasses import dataclass

from maintlib.choices import Choice, question
from maintlib.errors import InputError
from maintlib.intake.tables.code_pages import Guess, evidence_in, guess_code_page
from maintlib.intake.tables.corrected import Corrected

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PIECE = 500_000
_BINARY = re.compile(r"[\x01-\x08]")
_PADDING = re.compile(r'(?<=[^\d.,;|\t\n\x00])\x00{1,255}(?=[,;|\t"\n])')


@dataclass(frozen=True)
class Decoded:
    """UTF-8 rather than a string, since most large files are that already and need no copy."""

    utf8: bytes
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    corrected: tuple[str, ...] = ()

    def text(self) -> str:
        return plain_lines(self.utf8.decode())


def plain_lines(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def decode(name: str, content: bytes, encoding: str | None, hint: str | None = None) -> Decoded:
    """`hint` is an encoding that the file claims, which is believed only if the file is not UTF-8."""
    if not encoding and (plain := _plain_utf8(content)) is not None:
        return Decoded(plain)
    guess = None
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
                guess = None if _is_code_page(hint) else guess_code_page(content)
                text = content.decode(guess.code_page if guess else str(hint), "replace")
    except LookupError:
        raise InputError(f"There is no encoding '{encoding}'. Use a name such as utf-8 or cp1252.") from None
    except UnicodeDecodeError as error:
        raise _encoding_question(name, content, error) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if text.startswith("%PDF") or ("\0" in text and _BINARY.search(text)):
        raise InputError(f"{name} is neither text nor a workbook. Export the data as CSV or xlsx.")
    text = plain_lines(text)
    utf8 = (_without_padding(name, text) if "\0" in text else text).encode(errors="replace")
    return _inferred(name, content, utf8, guess) if guess else Decoded(utf8)


def _plain_utf8(content: bytes) -> bytes | None:
    """The content, if it is UTF-8 that needs no mending."""
    if b"\0" in content or content.startswith(b"%PDF") or content.endswith(b"\x1a") or b"\r\r" in content[:100_000]:
        return None
    while content.startswith(codecs.BOM_UTF8):
        content = content[3:]
    if not content.isascii():
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            for start in range(0, len(content) + 1, _PIECE):
                decoder.decode(content[start : start + _PIECE], final=start + _PIECE > len(content))
        except UnicodeDecodeError:
            return None
    return content


def _is_code_page(name: str | None) -> bool:
    try:
        return bool(name) and "utf" not in str(name).lower() and b"a".decode(str(name)) == "a"
    except (LookupError, UnicodeError):
        return False


def _example(content: bytes, encoding: str, unlike: str = "ascii") -> str:
    """A word that shows how this encoding reads the file."""
    pieces = re.split(rb'[,;\t\n" ]', evidence_in(content))
    differing = (one for one in pieces if one.decode(encoding, "replace") != one.decode(unlike, "replace"))
    return next(differing, b"").decode(encoding, "replace")[:30]


def _inferred(name: str, content: bytes, utf8: bytes, guess: Guess) -> Decoded:
    page, rival = guess.code_page, guess.rival
    note = f"{name} does not state its encoding; it was read as code page {page.removeprefix('cp')}."
    cautions = []
    if guess.is_doubtful and rival:
        cautions.append(
            f"The letters of {name} may be misread. If ‘{_example(content, page, rival)}’ should be "
            f"‘{_example(content, rival, page)}’, give --encoding {rival}."
        )
    elif guess.is_doubtful:
        cautions.append(
            f"The letters of {name} may be misread, as in ‘{_example(content, page)}’. Give its --encoding."
        )
    return Decoded(utf8, (note,), tuple(cautions), (Corrected.CODE_PAGE,) * (page != guess.former))


def _encoding_question(name: str, content: bytes, error: UnicodeDecodeError) -> InputError:
    line = content.count(b"\n", 0, error.start) + 1
    marked = _marked(content)
    guess = None if marked in ("utf-16", "utf-32") else guess_code_page(content.removeprefix(codecs.BOM_UTF8))
    likely = [marked, "utf-8", *((guess.code_page, guess.rival, "cp1252") if guess and not marked else ())]
    choices = []
    for encoding in dict.fromkeys(filter(None, likely)):
        try:
            words = re.findall(r"\w*[^\0-\x7f]\w*", content.decode(encoding)[:1_000_000])
        except UnicodeDecodeError:
            continue
        choices.append(Choice({"encoding": encoding}, f"As {encoding}, it holds ‘{words[0][:30]}’." if words else ""))
    if not choices:
        return InputError(
            f"{name}, line {line}, is not {error.encoding} text. Export it again, or give its --encoding."
        )
    return question(f"{name}, line {line}, is not {error.encoding} text. Give its --encoding:", choices)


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
