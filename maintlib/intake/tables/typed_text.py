"""Text laid out for the eye: lists with bullets, and columns aligned with spaces."""

import re
from collections import Counter

import numpy as np

from maintlib.intake.tables.cells import looks_like_value
from maintlib.intake.tables.header import find_header

_BULLET = re.compile(r"\s*(?:[-*+–—] +|[•·◦▪‣●■][ \t]*|[-*]\t|(\d+)[.)][ \t]+)(?=\S)")
_RULE = re.compile(r"\s*[-=_]{2,}(\s+[-=_]+)*\s*")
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
    """The cells of a table whose columns are set apart by two or more spaces. Titles stay whole."""
    lines = text.rstrip("\n").split("\n")
    split = [re.split(r" {2,}", line.strip()) for line in lines]
    rows = [n for n, cells in enumerate(split) if len(cells) > 1 and not _RULE.fullmatch(lines[n])]
    valued = [n for n in rows if any(map(looks_like_value, split[n]))] if len(rows) < 1000 else rows
    if len(valued) < 2 or len(rows) < 0.5 * sum(bool(line.strip()) for line in lines):
        return None
    header = find_header(split[:200])
    if header is None or header > valued[0] or max(map(len, lines)) > _WIDEST:
        return None
    rows = [header, *(n for n in rows if n > header)]
    if len(Counter(len(split[n]) for n in rows)) > 1:
        cuts = _cuts([lines[n] for n in rows])
        for n in range(header, len(lines)):
            # A line of prose under the table runs across the gaps.
            if not any(lines[n][cut : cut + 1].strip() for cut in cuts):
                split[n] = [lines[n][start:end].strip() for start, end in zip([0, *cuts], [*cuts, None])]
            elif n in rows:
                return None
    return (
        [[""] if _RULE.fullmatch(line) else cells for line, cells in zip(lines, split)] if split[header][1:] else None
    )


def _cuts(lines: list[str]) -> list[int]:
    """A place in each gap that runs down the whole table, with a name on either side."""
    width = max(map(len, lines))
    blank = np.array([line.ljust(width) for line in lines[:20_000]]).view(np.uint32).reshape(-1, width) == ord(" ")
    gaps = "".join(" " if empty else "x" for empty in blank.all(0))
    cuts = [0]
    for gap in re.finditer(r"(?<=x) +(?=x)", gaps):
        start, end = gap.span()
        # A single space in every row may lie inside a cell, as it does between a date and its time.
        is_wide = end - start > 1 or (blank[:, start - 1] | blank[:, end]).any()
        parts_names = (
            blank[0, start - 1] or blank[0, end] or end - start > 1 or not (blank[1:, start - 1] | blank[1:, end]).all()
        )
        if is_wide and parts_names and lines[0][cuts[-1] : start].strip() and lines[0][end:].strip():
            following = re.match(r"x+", gaps[end:])
            if following and (end - start > 1 or lines[0][end : end + following.end()].strip()):
                cuts.append(start)
    return cuts[1:]
