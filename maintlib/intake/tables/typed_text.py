"""Text laid out for the eye: lists with bullets, and columns aligned with spaces."""

import re
import unicodedata

import numpy as np

from maintlib.intake.tables.cells import looks_like_value
from maintlib.intake.tables.header import HEAD_ROWS, find_header
from maintlib.units import UNIT_WORDS

_BULLET = re.compile(r"\s*(?:[-*+–—] +|[•·◦▪‣●■][ \t]*|[-*]\t|(\d+)[.)][ \t]+)(?=\S)")
_RULE = re.compile(r"\s*[-=_]{2,}(\s+[-=_]+)*\s*")
_INSIDE_MOMENT = re.compile(r"(?<=[-/.]\d\d) (?=\d\d?:)|(?<=[/.]\d{4}) (?=\d\d?:)|(?<=:\d\d) (?=[AP]M\b)")
_WIDEST = 2000


def bulleted(text: str) -> list[list[str]] | None:
    """The items of a list, and the lines around it, as one column."""
    lines = text.rstrip("\n").split("\n")
    bullets = [_BULLET.match(line) for line in lines]
    items = [line[found.end() :] for line, found in zip(lines, bullets) if found]
    others = [line for line, found in zip(lines, bullets) if not found and line.strip()]
    numbers = [int(found[1]) for found in bullets if found and found[1]]
    if len(items) < max(3, 2 * len(others)) or any(map(looks_like_value, others)):
        return None
    if numbers and numbers != list(range(1, len(items) + 1)) or any(re.search(r"[;|\t]", item) for item in items):
        return None
    if sum(map(looks_like_value, items)) <= len(items) / 2:
        return None
    return [[line[found.end() :] if found else line] for line, found in zip(lines, bullets)]


def aligned(text: str) -> list[list[str]] | None:
    """The cells of a table whose columns are lined up with spaces. Titles and notes stay whole."""
    lines = unicodedata.normalize("NFC", text).replace("\xa0", " ").rstrip().split("\n")
    lines = ["" if _RULE.fullmatch(line) else line.rstrip() for line in lines]
    filled = [n for n, line in enumerate(lines) if line]
    if not filled or max(map(len, lines)) > _WIDEST or not any(re.search(r"\S  +\S", line) for line in lines[:1000]):
        return None
    split = [re.split(r" {2,}", line.strip()) for line in lines]
    header = find_header(split[:HEAD_ROWS])
    if header is not None and len(split[header]) > 1:
        widths = [len(split[n]) for n in filled if n > header]
        # Gaps of two spaces are enough, even where the columns are not quite straight, if no cell is empty.
        prose = [n for n in filled[-3:] if len(split[n]) == 1 and not re.fullmatch(r"\S+", lines[n].strip())]
        if widths.count(len(split[header])) == len(widths) - len(prose) > 0:
            return split
    best: tuple[int, list[int]] = (0, [])
    for place, top in enumerate(filled[:30]):
        if not any(map(looks_like_value, lines[top].split()[-1:] + split[top])):
            body = filled[place + 1 :]
            for notes in range(min(4, len(body) - 1)):
                sample = body[: len(body) - notes][:: len(body) // 2000 + 1]
                if len(cuts := _cuts([lines[n] for n in (top, *sample)])) > len(best[1]):
                    best = top, cuts
                if len(split[body[-1 - notes]]) > 1:
                    break
    top, cuts = best
    for n in range(top, len(lines)) if cuts else ():
        if not any(lines[n][cut : cut + 1].strip() for cut in cuts):
            split[n] = [lines[n][start:end].strip() for start, end in zip([0, *cuts], [*cuts, None])]
        else:
            split[n] = [lines[n].strip()]
    return split if cuts and any(any(map(looks_like_value, row)) for row in split[top : top + HEAD_ROWS]) else None


def _cuts(lines: list[str]) -> list[int]:
    """A place in each gap that runs down between two columns. The first line is the header."""
    width = max(map(len, lines))
    inked = np.array([_INSIDE_MOMENT.sub("_", line).ljust(width) for line in lines]).view(np.uint32).reshape(
        -1, width
    ) != ord(" ")
    outline = "".join(np.where(inked.any(0), "x", " "))
    pieces = [list(found.span()) for found in re.finditer("x+", outline)]

    def is_tight(left: list[int], right: list[int]) -> bool:
        """Whether one space parts two pieces in each line that has both, as it parts the words of a cell."""
        both = inked[:, slice(*left)].any(1) & inked[:, slice(*right)].any(1)
        touching = inked[both, left[1] - 1] & inked[both, right[0]]
        return bool(right[0] - left[1] == 1 and both.any() and touching.all())

    def is_whole(piece: list[int]) -> bool:
        cells = {line[slice(*piece)].strip().lower() for line in lines[1:]} - {""}
        return bool(lines[0][slice(*piece)].strip()) and not cells <= UNIT_WORDS.keys()

    place = 0
    while place < len(pieces) - 1:
        left, right = pieces[place : place + 2]
        # A piece with no name or no values belongs to its neighbour; so does a bracketed unit.
        is_part = not (is_whole(left) and is_whole(right)) or lines[0][slice(*right)].lstrip().startswith(("(", "["))
        if is_tight(left, right) and (is_part or inked[:, [left[1] - 1, right[0]]].all()):
            pieces[place : place + 2] = [[left[0], right[1]]]
        else:
            place += 1
    return [end for _, end in pieces[:-1]]
