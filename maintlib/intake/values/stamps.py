"""Timestamps to their fields.

Cells are grouped by shape (`00/00/0000 0:00 pm`). A pattern is matched once for each shape,
and the digits are then read from all its cells at once.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from maintlib.intake.tables.cells import COPIED, MISSING, MONTHS, Cells, fold, tidy
from maintlib.intake.tables.grid import Column, as_array, column_of, raw_bytes
from maintlib.stats.estimate import Floats

_LONGEST = 60
# Rows at a time: few enough that their bytes stay in the processor's cache.
_BLOCK = 50_000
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
# Days since 1970 at which each month from 1900 to 2200 starts.
_MONTH_STARTS = np.arange(-840, 2762).astype("datetime64[M]").astype("datetime64[D]").astype(float)
# What spreadsheets and databases write for "no date" or "never", as year, month and day.
_PLACEHOLDERS = [(0, 0, 0), (1, 1, 1), (1753, 1, 1), (1899, 12, 30), (1899, 12, 31), (1900, 1, 0), (1900, 1, 1)]
_PLACEHOLDERS += [(9999, 12, 31)]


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
    placeholder: Floats  # a zero date or the like, which is also blank
    _days: dict[str, Floats] = field(default_factory=dict, init=False, repr=False)

    @property
    def dated(self) -> Floats:
        return ~np.isnan(self.year)

    def days(self, order: str) -> Floats:
        """Days since 1970, or NaN where the date does not exist in this order."""
        open_order = ~np.isnan(self.first)
        order = order if open_order.any() else ""
        if order not in self._days:
            fields = year, month, day = self.year, self.month, self.day
            if order:
                fields = {
                    "dmy": (year, self.second, self.first),
                    "mdy": (year, self.first, self.second),
                    "ymd": (np.where(year < 100, self.first, np.nan), self.second, year),
                }[order]
            if order and not open_order.all():
                year, month, day = (np.where(open_order, new, old) for new, old in zip(fields, (year, month, day)))
            else:
                year, month, day = fields
            self._days[order] = _days(year, month, day)
        return self._days[order]


def _days(year: Floats, month: Floats, day: Floats) -> Floats:
    if (year < 100).any():
        year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    real = (month >= 1) & (month <= 12) & (day >= 1) & (year > 1900) & (year < 2200)
    months = np.where(real, (year - 1900) * 12 + month - 1, 0).astype(np.intp)
    days = _MONTH_STARTS[months]
    days += day - 1
    days[~real | (days >= _MONTH_STARTS[1:][months])] = np.nan
    return days


def parse_stamps(cells: Cells | Column, clock_only: bool = False) -> Stamps:
    """With `clock_only`, a small bare number is the fraction of a day that Excel stores."""
    column = column_of(cells)
    size = len(column)
    # Single precision holds the parts of a date exactly, in half the memory.
    fields = {name: np.full(size, np.nan, np.float32) for name in _FIELDS}
    fields |= {name: np.full(size, np.nan) for name in ("clock", "offset")}
    flags = {name: np.zeros(size, bool) for name in ("blank", "missing", "unreadable", "placeholder")}

    for rows, characters in _shapes(column):
        example = characters[0].tobytes().decode()
        shape = re.sub("[0-9]", "0", example).lower()
        found = _form_of(shape.replace(COPIED, " " * len(COPIED))) if len(shape) <= _LONGEST else None
        if (plain := tidy(shape)) in MISSING:
            flags["missing" if plain else "blank"][rows] = True
        elif example.startswith(COPIED) and (not found or "hour" in found.re.groupindex and found["hour"]):
            # A merged date serves each row under it; a merged moment belongs to one job.
            flags["blank"][rows] = True
        elif _SERIAL.fullmatch(shape) or (clock_only and re.fullmatch(r"0([.,]0+)?", plain)):
            texts = as_array(column[rows] if isinstance(rows, slice) else column.take(rows))
            flags["unreadable"][rows] = ~_read_serials(texts, rows, fields)
        elif found:
            flags["unreadable"][rows] = ~_read_fields(found, characters, rows, fields)
        else:
            zero = (characters < ord("1")).all(1) & bool(re.fullmatch(r"0+([.,]0+)?", plain)) & (not clock_only)
            flags["placeholder"][rows], flags["unreadable"][rows] = zero, ~zero
    if not clock_only:
        flags["placeholder"] |= _placeholders(fields) & ~flags["unreadable"]
        flags["blank"] |= flags["placeholder"]
    if (void := flags["unreadable"] | flags["placeholder"]).any():
        for values in fields.values():
            values[void] = np.nan
    return Stamps(**fields, **flags)


@lru_cache(maxsize=1024)
def _form_of(shape: str) -> re.Match[str] | None:
    return next(filter(None, (form.fullmatch(shape) for form in _FORMS)), None)


def _placeholders(fields: dict[str, Floats]) -> Floats:
    year, clock = fields["year"], fields["clock"]
    found, undated = np.zeros(len(year), bool), np.isnan(year)
    rows = np.flatnonzero((year <= 1900) | (year == 9999))
    own = {name: fields[name][rows] for name in _FIELDS}
    for year_, month, day in _PLACEHOLDERS:
        fits = (own["month"] == month) & (own["day"] == day)
        if year_ != 1:  # 01/01/01 is a day in 2001
            fits |= (own["first"] == month) & (own["second"] == day) | (own["first"] == day) & (own["second"] == month)
        found[rows] |= fits & (own["year"] == year_)
    # A spreadsheet shows its zero date as midnight. Among other bare clock times it is only midnight.
    if (clocks := undated & ~np.isnan(clock)).any() and not clock[clocks].any() and (~undated).sum() >= 3:
        found |= clocks
    return found


def _shapes(column: Column) -> Iterator[tuple[Any, Floats]]:
    """The rows of each shape, and their cells as a matrix of bytes."""
    lengths = np.diff(raw_bytes(column)[1])
    for start in range(0, len(column), _BLOCK):
        block = column[start : start + _BLOCK]
        for rows in _groups(lengths[start : start + _BLOCK]):
            data, starts = raw_bytes(block if rows is None else block.take(rows))
            characters = data[starts[0] : starts[-1]].reshape(len(starts) - 1, starts[1] - starts[0])
            for some in _groups(_shape_codes(characters)):
                if some is None:
                    yield slice(start, start + len(block)) if rows is None else start + rows, characters
                else:
                    yield start + (some if rows is None else rows[some]), characters[some]


def _groups(codes: Floats) -> list[Any]:
    """The places of each code; None stands for all of them."""
    if (codes == codes[0]).all():
        return [None]
    order = np.argsort(codes.astype(np.min_scalar_type(codes.max())), kind="stable")
    return np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)


def _shape_codes(characters: Floats) -> Floats:
    codes = np.zeros(len(characters), np.int64)
    digits = characters[:, : 4 * _LONGEST] - np.uint8(48)
    shapes = digits * (digits > 9)
    if (shapes[1:] != shapes[:-1]).any():
        for place in np.flatnonzero((shapes != shapes[0]).any(0)):
            codes = pd.factorize(codes * 256 + shapes[:, place])[0]
    return codes


def _read_fields(found: re.Match[str], characters: Floats, rows: Any, fields: dict[str, Floats]) -> Floats:
    """Fill in the fields of one shape, and say which of its cells are sound."""
    groups = {name: text for name, text in found.groupdict().items() if text}
    size, example = len(characters), characters[0].tobytes().decode()

    def digits(name: str) -> Floats:
        value = np.zeros(size, np.int32)
        if name in groups:
            first = len(example[: found.start(name)].encode())
            for column in characters[:, first : first + len(groups[name])].T:
                value *= 10
                value += column & 15
        return value

    month = MONTHS.get(fold(groups.get("name", "jan")))
    if not month or groups.get("zone", "z") not in _ZONES:
        return np.zeros(size, bool)
    for name in groups.keys() & set(_FIELDS):
        fields[name][rows] = digits(name)
    if "name" in groups:
        fields["month"][rows] = month
    if "zone" in groups or "sign" in groups:
        east = (3600 * digits("zone_hour") + 60 * digits("zone_minute")) * (-1 if groups.get("sign") == "-" else 1)
        fields["offset"][rows] = east if "sign" in groups else 3600 * _ZONES[groups["zone"]]
    if "hour" not in groups:
        return np.ones(size, bool)
    hour, minute, second = digits("hour"), digits("minute"), digits("sec")
    sound = (minute < 60) & (second <= 60) & (hour <= (12 if "half" in groups else 24))
    if "half" in groups:
        hour = hour % 12 + (12 if groups["half"][0] == "p" else 0)
    clock = 3600 * hour + 60 * minute + second
    if "fraction" in groups:
        clock = clock + digits("fraction") / 10 ** len(groups["fraction"])
    fields["clock"][rows] = clock
    return sound & (clock <= 86_400)


def _read_serials(cells: Cells, rows: Any, fields: dict[str, Floats]) -> Floats:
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
