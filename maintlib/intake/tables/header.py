"""Where a table starts."""

import re
from collections.abc import Sequence
from itertools import accumulate

from maintlib.intake.tables.cells import MISSING, bare_key, key, looks_like_value, tidy, unit_in, words
from maintlib.units import UNIT_WORDS

HEAD_ROWS = 200
_HEADER_WORDS = frozenset(
    ["time", "times", "duration", "downtime", "hours", "minutes", "start", "end", "date", "id", "item", "task", "count",
     "status", "rate", "repair", "ttr", "mttr", "asset", "machine", "equipment", "order"]
)  # fmt: skip
_UNITS_ROW_WORDS = frozenset(
    ["units", "unit", "hh", "mm", "ss", "yyyy", "dd", "fpmh", "fit", "usd", "eur", "gbp", "text", "per", "in"]
)


def is_units_row(row: Sequence[str]) -> bool:
    filled = [words(cell) for cell in row if tidy(cell).lower() not in MISSING]
    if not filled or any(map(looks_like_value, row)):
        return False
    if filled[0] in (["units"], ["unit"]) and any(part in UNIT_WORDS for parts in filled for part in parts):
        return True
    known = [all(part in UNIT_WORDS or part in _UNITS_ROW_WORDS for part in parts) for parts in filled]
    return any(filled) and sum(known) >= len(known) / 2


def find_header(rows: Sequence[Sequence[str]], wanted: Sequence[str] = ()) -> int | None:
    """The row, among the first few, that names the columns which hold values further down."""
    rows = [[tidy(cell) for cell in row] for row in rows]
    values = [{place for place, cell in enumerate(row) if looks_like_value(cell)} for row in rows]
    body = [found for found in values if found][-50:]
    columns = {place for place in set().union(*body) if sum(place in found for found in body) > len(body) / 2}
    keys = set(map(key, wanted))
    best, records = None, 0
    best_score: tuple[int, ...] = ()
    for number, row in enumerate(rows):
        names = [cell for place, cell in enumerate(row) if place not in values[number] and cell.lower() not in MISSING]
        if columns and columns <= values[number]:
            records += 1
        named = sum(place < len(row) and row[place] in names for place in columns)
        # An index column often has no name.
        needed = max(0.8 * len(columns - {0}), 1 if columns else 0)
        if not names or named < needed or len(values[number]) > len(names) / 2:
            continue
        matches = sum(key(name) in keys for name in names)
        familiar = sum(any(word in _HEADER_WORDS for word in words(name)) for name in names)
        if records >= (1 if best is not None and best_score[2] else 6) and not matches:
            continue
        if records and best is None and not (matches or familiar):
            continue
        if best is not None and (row == rows[best] or (number == best + 1 and _units_of(rows[best], row))):
            continue
        is_comment = bool(re.match(r"(#|//)\s*\S", row[0])) and len(row[0].split()) > 2
        score = (not is_comment, len(names) + matches, familiar > 0, matches, number if columns else -number)
        if score > best_score:
            best, best_score = number, score
    return best


def _units_of(above: Sequence[str], row: Sequence[str]) -> bool:
    """Whether a row gives the units of the one above, and is not itself a header under a title."""
    return (
        is_units_row(row)
        and sum(map(bool, above)) >= sum(map(bool, row)) - 1
        and (sum(map(bool, above)) > 1 or sum(map(bool, row)) == 1)
    )


def two_row_names(rows: Sequence[Sequence[str]], header: int, wanted: Sequence[str]) -> tuple[int, list[str]] | None:
    """The upper row and the names of a header that takes two rows, where one row alone will not do."""
    keys = set(map(key, wanted))

    def is_wanted(name: str) -> bool:
        return bool(name) and bool({key(name), bare_key(name)} & keys)

    for top in (header - 1, header):
        if top < 0 or top + 2 >= len(rows):
            continue
        upper, lower = ([tidy(cell) for cell in row] for row in rows[top : top + 2])
        if any(map(looks_like_value, upper + lower)) or sum(map(bool, upper)) < 2 or upper == lower:
            continue
        if top == header and not _names_values(lower, rows[top + 2]):
            continue
        # A name that is centred over several columns stands in the first of them.
        spread = list(accumulate(upper, lambda left, own: own or left, initial=""))[1:]
        repeated = [bool(name) and lower.count(name) > 1 for name in lower]
        joined = [
            own if own == above else f"{over if twice else above} {own}".strip()
            for above, over, own, twice in zip(upper, spread, lower, repeated)
        ]
        tells_apart = any(repeated) and len(set(filter(None, joined))) == sum(map(bool, joined))
        asked = [
            is_wanted(both) and not any(map(is_wanted, (above, own))) for both, above, own in zip(joined, upper, lower)
        ]
        if top == header or tells_apart or any(asked):
            # A name that one row gives clearly, and that the user gave, stays as it is.
            single = upper if top == header else lower
            clear = [
                is_wanted(name) and single.count(name) == 1 and unit_in(both) == unit_in(name)
                for name, both in zip(single, joined)
            ]
            return top, [name if keep else both for name, both, keep in zip(single, joined, clear)]
    return None


def _names_values(row: Sequence[str], below: Sequence[str]) -> bool:
    """Whether a row that is no row of units has words of a header over most of the values in the next."""
    over = [cell for cell, value in zip(row, below) if looks_like_value(value) and cell.lower() not in MISSING]
    named = [cell for cell in over if unit_in(cell) or set(words(cell)) & _HEADER_WORDS]
    return len(named) >= max(2, len(over) / 2) and not is_units_row(row)
