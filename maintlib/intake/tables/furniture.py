"""Rows inside a table that are not records: totals, repeated headers and notes."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from maintlib.intake.tables.cells import FAULT_TEXTS, key, looks_like_value, tidy
from maintlib.intake.tables.grid import Grid, matches
from maintlib.intake.tables.header import is_units_row
from maintlib.stats.estimate import Floats

_TOTAL = r"(?:grand |sub[ -]?|overall )?(?:totals?|totale|totaal|sum|summe|suma|soma|gesamt\w*|итого|всего|合計|合计)"
_STATISTIC = r"average|avg\.?|mean|median|mttr|mittelwert|moyenne|std\.? ?dev\w*\.?|standard deviation"
_MEASURE = r"(?:\s+(?:of\s+)?(?:down ?time|time|hours|minutes|duration|repairs?|repair times?|general|geral|\(.*\)))*"
_LABEL = re.compile(rf"[\s*=-]*(?:{_TOTAL}|{_STATISTIC}){_MEASURE}[\s:*=-]*$", re.I)
_LOOSE_LABEL = re.compile(rf"[\s*=-]*(?:{_TOTAL}|{_STATISTIC})\b|.*\b(?:sub)?total[\s:]*$", re.I)
# "Total for March" and "March total" are sums; "Total loss of power" is a fault.
_SUBTOTAL = re.compile(rf"[\s*=-]*{_TOTAL}\s*(?:for\b|all\b|[:(\d-])|.*\b(?:sub)?total[\s:]*$", re.I)
_WEAK_LABEL = re.compile(r"(?:count|n|min|max|minimum|maximum|sd|rows|records|number of \w+)[\s:]*$", re.I)
_NOTE = re.compile(
    r"#\s*\D|//|[*†]|[-=_`]{3}|\(?\d+\)? (?:rows?|records?)\b|(?:notes?|source|generated|exported|printed|"
    r"page \d|end of|report|confidential|copyright|©)",
    re.I,
)
# The first bytes of the labels above, and of padding.
_INITIALS = np.isin(np.arange(256), [letter.encode()[0] for letter in "tTgGsSoOaAmM*=-иИвВ合 \t\xa0"])


@dataclass(frozen=True, eq=False)
class Furniture:
    """Masks over the rows below the header."""

    blank: Floats
    headers: Floats
    totals: Floats
    notes: Floats
    possible_totals: Floats  # to be settled by whether the value is a sum
    other_header: int | None

    @classmethod
    def none(cls, blank: Floats) -> "Furniture":
        nothing = np.zeros(len(blank), bool)
        return cls(blank, nothing, nothing, nothing, nothing, None)


def find_furniture(body: Grid, header: list[str]) -> Furniture:
    size, counts, lead = len(body), body.counts(), _leading_cells(body)
    blank = counts == 0
    usual = np.median(counts[~blank]) if not blank.all() else 0
    sparse = (counts < usual) & ~blank

    def matching(pattern: re.Pattern[str], among: Floats) -> Floats:
        return matches(lead.columns[0], pattern, among)

    def valueless(among: Floats) -> Floats:
        found = np.zeros(size, bool)
        found[among] = [not any(map(looks_like_value, row[1:])) for row in body[among]]
        return found

    names = [key(name) for name in header if name.strip()]
    headers, changed = np.zeros(size, bool), []
    if names:
        first = next(name for name in header if name.strip())
        rows = lead.among(0, [first, first.strip(), "\ufeff" + first.strip()])
        for row, cells in zip(rows, body[rows]):
            headers[row] = [key(cell) for cell in cells if cell.strip()] == names
            same = sum(key(a) == key(b) for a, b in zip(cells, header) if b.strip())
            if not headers[row] and same >= len(names) / 2 and not any(map(looks_like_value, cells)):
                changed += [int(row)] * bool(counts[row] >= max(len(names), 2))
            if headers[row] and row + 1 < size and is_units_row(body[row + 1]):
                headers[row + 1] = True

    near_end = np.zeros(size, bool)
    near_end[np.append(0, np.flatnonzero(~blank)[-12:])[-12:][0] :] = True
    initial = _INITIALS[lead.initials(0)] & ~blank & ~headers
    loose = matching(_LOOSE_LABEL, (initial | sparse | near_end) & ~headers)
    exact = matching(_LABEL, loose)
    totals = (exact & sparse) | matching(_SUBTOTAL, loose & (sparse | (usual <= 1)) & (counts <= max(2, usual / 2)))
    # A label may also stand beside the sum. In a fuller row, "Average" is likelier to be a rating.
    for row in np.flatnonzero(near_end & ~blank):
        for place, cell in enumerate(body[row]):
            if _LABEL.match(cell) and len(body.among(place, [cell])) == 1:
                is_sum = bool(re.search(_TOTAL, cell, re.I)) and (sparse[row] or blank[row + 1 :].all())
                totals[row] |= is_sum or (sparse[row] and counts[row] <= 2)
    notes = valueless(matching(_NOTE, (sparse | near_end | (usual <= 1)) & ~blank & ~totals))
    notes[lead.among(0, FAULT_TEXTS)] = False
    if usual > 2:
        notes |= (counts == 1) & matching(re.compile(r"\D\S*\s+\S+\s+\S"), counts == 1) & ~totals

    # From the foot upwards, until the first row that is plainly a record.
    labels = [tidy(cell).lower() for cell in lead[exact & ~sparse, 0]]
    for row in np.flatnonzero(near_end & ~blank)[::-1]:
        label = lead[row, 0]
        set_apart = row > 0 and (blank[row - 1] or loose[row - 1])
        only_label = exact[row] and labels.count(tidy(label).lower()) <= 1
        hinted = loose[row] and (set_apart or counts[row] <= usual / 2)
        weak = _WEAK_LABEL.match(label) and (sparse[row] or set_apart or label.endswith(":"))
        if only_label or hinted or weak:
            totals[row] = True
        elif not looks_like_value(label) and len(label.split()) > 2 and counts[row] == 1:
            notes[row] = True
        elif not (totals[row] or notes[row]):
            break

    records = np.flatnonzero(~(blank | headers | totals | notes))
    possible = loose & ~totals
    if records.size:
        possible[records[-1]] = True
        possible[records[0]] |= sparse[records[0]]
    other_header = changed[0] if changed else _other_header(body, records, blank, names)
    return Furniture(blank, headers, totals, notes & ~totals, possible, other_header)


def _leading_cells(body: Grid) -> Grid:
    """The first filled cell of each row."""
    lead, pending = body.columns[0], ~body.filled(0)
    if not pending.any():
        return body if len(body.columns) == 1 else Grid([lead])
    for place, column in enumerate(body.columns[1:], 1):
        if (own := pending & body.filled(place)).any():
            lead, pending = pc.if_else(own, column, lead), pending & ~own
    return Grid([lead])


def _other_header(body: Grid, records: Floats, blank: Floats, names: list[str]) -> int | None:
    """A second table under the first, whose columns may mean something else."""
    gaps = np.flatnonzero(blank)
    if len(names) < 2 or gaps.size > 1000:
        return None
    for place in np.unique(records.searchsorted(gaps)):
        if 0 < place < records.size - 1:
            row, below = body[records[place]], body[records[place + 1]]
            valued = [looks_like_value(cell) for cell in below]
            named = all(re.search(r"[^\W\d]{3}", cell) for cell, value in zip(row, valued) if value)
            if any(valued) and named and not any(re.search(r"\d", cell) for cell in row):
                return int(records[place])
    return None
