"""Filters as lists of values to tick. They are stored as the conditions of --where."""

import re
from dataclasses import dataclass

import numpy as np

from maintlib.intake.tables.cells import key, unit_in, words
from maintlib.intake.tables.table import Table

_MOST_VALUES, _MOST_COLUMNS, _SAMPLE = 300, 12, 2000


@dataclass(frozen=True)
class Ticks:
    column: str
    values: list[tuple[str, int]]  # with their counts, the commonest first

    def ticked(self, conditions: list[str]) -> set[str]:
        own = [found for found in map(self._own, conditions) if found]
        kept, dropped = ({value for sign, value in own if sign == wanted} for wanted in ("=", "!="))
        return {
            value
            for value, _ in self.values
            if value.casefold() not in dropped and (not kept or value.casefold() in kept)
        }

    def with_ticked(self, conditions: list[str], ticked: set[str]) -> list[str]:
        """Whichever is shorter: naming the values to keep, or those to leave out."""
        kept, dropped = ([value for value, _ in self.values if (value in ticked) == wanted] for wanted in (True, False))
        sign, named = ("=", kept) if 0 < len(kept) < len(dropped) else ("!=", dropped)
        return [*(one for one in conditions if not self._own(one)), *(f"{self.column}{sign}{value}" for value in named)]

    def _own(self, condition: str) -> tuple[str, str] | None:
        found = re.fullmatch(r"([^<>~]+?)(!=|=)(.*)", condition, re.S)
        return (found[2], found[3].strip().casefold()) if found and key(found[1]) == key(self.column) else None


def ticks_of(table: Table) -> list[Ticks]:
    """For the columns that sort rows into a few named classes."""
    found, sample = list[Ticks](), table.subset(np.arange(min(len(table), _SAMPLE)))
    for column, name in enumerate(table.names):
        if len(found) == _MOST_COLUMNS or re.search("[=<>~!]", name) or unit_in(name):
            continue
        seen = sample.labels(column)[1]
        is_measure = 2 * sum(bool(re.fullmatch(r"[-+\d\s.,:/TZ]+", label)) for label in seen) > len(seen) > 12
        is_code = words(name)[-1:] in (["id"], ["code"], ["type"], ["class"]) and "date" not in key(name)
        if (is_measure and not is_code) or len(seen) > _MOST_VALUES:
            continue
        codes, labels = table.labels(column)
        if 1 < len(labels) <= min(_MOST_VALUES, 0.7 * len(table)):
            counts = np.bincount(codes).tolist()
            found.append(Ticks(name, sorted(zip(labels, counts), key=lambda pair: (-pair[1], pair[0]))))
    return found
