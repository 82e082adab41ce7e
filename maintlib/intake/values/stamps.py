"""Timestamps to their fields.

Cells are grouped by shape (`00/00/0000 0:00 pm`). A pattern is matched once for each shape,
and the digits are then read from all its cells at once.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from maintlib.intake.tables.cells import MISSING, MONTHS, Cells, fold, tidy
from maintlib.stats.estimate import Floats

_LONGEST = 60
_ZONES = {
    "z": 0, "utc": 0, "gmt": 0, "bst": 1, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3,
    "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}  # fmt: skip
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?"
_DATES = (
    r"(?P<year>0000)[-/.]\s?(?P<month>00?)[-/.]\s?(?P<day>00?)\.?",
    r"(?P<year>0000)[-/.\s](?P<name>[^\W\d]{3,})[-/.\s](?P<day>00?)",
    r"(?P<first>00?)[-/.]\s?(?P<second>00?)[-/.]\s?(?P<year>0000|00)",
    r"(?P<day>00?)(?:st|nd|rd|th|\.)?[-/\s]*(?:de |of )?(?P<name>[^\W\d]{3,})\.?,?[-/\s]*(?:de )?(?P<year>0000|00)",
    r"(?P<name>[^\W\d]{3,})\.?[-/\s]+(?P<day>00?)(?:st|nd|rd|th)?,?[-/\s]+(?P<year>0000|00)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
)
_AFTER_CLOCK = (
    r"\s*(?P<half>[ap]\.?\s?m\.?)?\s*(?:h|hrs|uhr)?\s*(?P<zone>[a-z]{1,4})?"
    r"\s*(?:(?P<sign>[-+])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?"
)
_CLOCK = r"(?P<hour>00?)(?:[:h](?P<minute>00)(?::(?P<sec>00)(?:[.,](?P<fraction>0{1,9}))?)?|(?=\s*[ap]\.?m))"
_LOOSE_CLOCK = r"(?P<hour>00?)\.?(?P<minute>00)(?:\.?(?P<sec>00)(?:\.(?P<fraction>0{1,9}))?)?"
_FORMS = [
    re.compile(rf"[\s'\ufeff]*{form}\s*")
    for form in (
        *(rf"{_WEEKDAY}{date}(?:(?:t|,?\s+(?:at\s|-\s)?|[:_]){_CLOCK}{_AFTER_CLOCK})?" for date in _DATES),
        *(rf"{date}[t\s]{_LOOSE_CLOCK}{_AFTER_CLOCK}" for date in _DATES),
        rf"{_DATES[-1]}(?P<hour>00)(?P<minute>00)(?P<sec>00)?",
        _CLOCK + _AFTER_CLOCK,
        r"(?P<hour>00?)(?P<minute>00)",
    )
]
_SERIAL = re.compile(r"\s*(00000(?:[.,]0+)?|0[.,]0{3,}|0{10}(?:\.0+)?|0{13})\s*")
_FIELDS = ("year", "month", "day", "first", "second")


@dataclass(frozen=True, eq=False)
class Stamps:
    """One entry for each cell; NaN where the cell does not give that field."""

    year: Floats
    month: Floats
    day: Floats
    first: Floats  # of a date whose order is not yet known
    second: Floats
    clock: Floats  # seconds after midnight
    offset: Floats  # seconds east of UTC
    blank: Floats
    missing: Floats
    unreadable: Floats

    @property
    def dated(self) -> Floats:
        return ~np.isnan(self.year)

    def days(self, order: str) -> Floats:
        """Days since 1970, or NaN where the date does not exist in this order."""
        year, month, day = self.year, self.month, self.day
        if (open_order := ~np.isnan(self.first)).any():
            first, second = self.first, self.second
            chosen = {
                "dmy": (year, second, first),
                "mdy": (year, first, second),
                "ymd": (np.where(year < 100, first, np.nan), second, year),
            }[order]
            year, month, day = (np.where(open_order, new, old) for new, old in zip(chosen, (year, month, day)))
        year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
        real = (month >= 1) & (month <= 12) & (day >= 1) & (year > 1900) & (year < 2200)
        months = np.where(real, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
        starts = np.arange(-840, 2762).astype("datetime64[M]").astype("datetime64[D]").astype(float)
        days = starts[months + 840] + day - 1
        return np.where(real & (days < starts[months + 841]), days, np.nan)


def parse_stamps(cells: Cells, clock_only: bool = False) -> Stamps:
    """With `clock_only`, a small bare number is the fraction of a day that Excel stores."""
    size = len(cells)
    fields = {name: np.full(size, np.nan) for name in (*_FIELDS, "clock", "offset")}
    flags = {name: np.zeros(size, bool) for name in ("blank", "missing", "unreadable")}

    characters, codes = _shapes(cells)
    order = np.argsort(codes, kind="stable")
    for rows in np.split(order, np.cumsum(np.bincount(codes))[:-1]) if size else ():
        shape = re.sub("[0-9]", "0", cells[rows[0]][: _LONGEST + 1]).lower()
        found = next(filter(None, (form.fullmatch(shape) for form in _FORMS)), None) if len(shape) <= _LONGEST else None
        if (plain := tidy(shape)) in MISSING:
            flags["missing" if plain else "blank"][rows] = True
        elif _SERIAL.fullmatch(shape) or (clock_only and re.fullmatch(r"0([.,]0+)?", plain)):
            flags["unreadable"][rows] = ~_read_serials(cells[rows], rows, fields)
        else:
            flags["unreadable"][rows] = ~_read_fields(found, characters, rows, fields) if found else True
    for values in fields.values():
        values[flags["unreadable"]] = np.nan
    return Stamps(**fields, **flags)


def _shapes(cells: Cells) -> tuple[Floats, Floats]:
    """The cells as a matrix of character codes, and a number for each cell's shape."""
    width = 8 * (min(max(map(len, cells), default=0), _LONGEST) // 8 + 1)
    try:
        characters = cells.astype(f"S{width}").view(np.uint8).reshape(len(cells), width)
    except UnicodeEncodeError:
        characters = cells.astype(f"U{width}").view(np.uint32).reshape(len(cells), width)
    zero, codes = characters.dtype.type(48), np.zeros(len(cells), np.int64)
    for word in np.where(characters - zero < 10, zero, characters).view(np.uint64).T:
        if (word != word[:1]).any():
            own, distinct = pd.factorize(word)
            codes = pd.factorize(codes * len(distinct) + own)[0]
    return characters, codes


def _read_fields(found: re.Match[str], characters: Floats, rows: Floats, fields: dict[str, Floats]) -> Floats:
    """Fill in the fields of one shape, and say which of its cells are sound."""
    groups = {name: text for name, text in found.groupdict().items() if text}

    own = characters[rows]

    def digits(name: str) -> Floats:
        if name not in groups:
            return np.zeros(len(rows))
        value = np.zeros(len(rows), np.int32)
        for place in range(*found.span(name)):
            value = 10 * value + (own[:, place] - 48).astype(np.int32)
        return value

    month = MONTHS.get(fold(groups.get("name", "jan")))
    if not month or groups.get("zone", "z") not in _ZONES:
        return np.zeros(len(rows), bool)
    for name in groups.keys() & set(_FIELDS):
        fields[name][rows] = digits(name)
    if "name" in groups:
        fields["month"][rows] = month
    if "zone" in groups or "sign" in groups:
        east = (3600 * digits("zone_hour") + 60 * digits("zone_minute")) * (-1 if groups.get("sign") == "-" else 1)
        fields["offset"][rows] = east if "sign" in groups else 3600 * _ZONES[groups["zone"]]
    if "hour" not in groups:
        return np.ones(len(rows), bool)
    hour, minute, second = digits("hour"), digits("minute"), digits("sec")
    sound = (minute < 60) & (second <= 60) & (hour <= (12 if "half" in groups else 24))
    if "half" in groups:
        hour = hour % 12 + (12 if groups["half"][0] == "p" else 0)
    clock = 3600 * hour + 60 * minute + second + digits("fraction") / 10 ** len(groups.get("fraction", ""))
    fields["clock"][rows] = clock
    return sound & (clock <= 86_400)


def _read_serials(cells: Cells, rows: Floats, fields: dict[str, Floats]) -> Floats:
    """Excel day numbers, fractions of a day, and Unix time in seconds or milliseconds."""
    values = np.array([float(cell.replace(",", ".")) for cell in cells])
    unix, fraction = values > 1e8, values <= 1
    # A day number keeps too few digits to tell parts of a second apart.
    seconds = np.where(unix, values / np.where(values > 1e11, 1000, 1), np.rint((values - 25_569) * 86_400))
    days = np.floor(seconds / 86_400).astype(np.int64).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    fields["year"][rows] = np.where(fraction, np.nan, months.astype(int) // 12 + 1970)
    fields["month"][rows] = months.astype(int) % 12 + 1
    fields["day"][rows] = (days - months).astype(int) + 1
    fields["clock"][rows] = seconds % 86_400
    fields["offset"][rows] = np.where(unix, 0, np.nan)
    return unix | fraction | ((values > 20_000) & (values < 80_000))
