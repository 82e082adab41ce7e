"""Where stored results differ from recomputed ones."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

# The keys by which an entry of a list is known, whatever its place.
_NAMING_KEYS = ("text", "percent", "name", "item", "distribution", "fate", "from")


@dataclass(frozen=True)
class Difference:
    place: str  # such as `percentiles[4].upper`
    stored: Any
    again: Any
    entry: str = ""  # the name of the entry of a list that it lies in

    def __str__(self) -> str:
        return f"{self.label} is {_shown(self.stored)}, but recomputes as {_shown(self.again)}."

    @property
    def label(self) -> str:
        return f"{self.place} ({self.entry})" if self.entry else self.place

    @property
    def change(self) -> str:
        return f"{self.label} was {_shown(self.stored, 6)}, and would now be {_shown(self.again, 6)}."


def _shown(value: Any, digits: int = 12) -> str:
    if value is None:
        return "not given"
    text = f"{value:.{digits}g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 80 else f"{text[:79]}…"


def differences(stored: Any, again: Any, place: str = "", entry: str = "") -> Iterator[Difference]:
    if isinstance(stored, dict) and isinstance(again, dict):
        # A later release may add keys, so only those that were stored are compared.
        for key, value in stored.items():
            yield from differences(value, again.get(key), f"{place}.{key}".lstrip("."), entry)
    elif isinstance(stored, list) and isinstance(again, list):
        for index, (then, now) in enumerate(_paired(stored, again)):
            yield from differences(then, now, f"{place}[{index}]", _name(then) or _name(now) or entry)
    elif stored != again:
        numbers = isinstance(stored, int | float) and isinstance(again, int | float)
        if not (numbers and math.isclose(stored, again, rel_tol=1e-7, abs_tol=1e-12)):
            yield Difference(place, stored, again, entry)


def _name(entry: Any) -> str:
    key = next((key for key in _NAMING_KEYS if isinstance(entry, dict) and key in entry), None)
    return "" if key is None else f"{entry[key]}{'%' * (key == 'percent')}"


def _paired(stored: list[Any], again: list[Any]) -> list[tuple[Any, Any]]:
    """By name if one list has entries that the other lacks, so that they do not shift all the rest."""
    then, now = ({_name(entry): entry for entry in entries} for entries in (stored, again))
    if len(stored) != len(again) and (len(then), len(now)) == (len(stored), len(again)) and "" not in then | now:
        return [(then.get(name), now.get(name)) for name in then | now]
    return list(zip_longest(stored, again))
