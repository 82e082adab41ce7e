"""Durations as people write them. Each distinct cell is parsed once."""

import datetime as dt
import math
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from maintlib.choices import Choice, question
from maintlib.errors import InputError
from maintlib.intake.tables.cells import COPIED, MISSING, Cells, key, tidy
from maintlib.intake.tables.table import Table
from maintlib.intake.values.numbers import TOKEN, NumberReader, plain
from maintlib.settings.shared import FileSettings
from maintlib.stats.estimate import Floats
from maintlib.units import REPORT_UNITS, SECONDS, UNIT_WORDS

# A value in its own unit; the unit is "" for a bare number and "clock" for seconds from several parts.
Amount = tuple[float, str]
_SCALES = {**SECONDS, "clock": 1.0}
_UNITS = ["", *_SCALES]

_UNDER = re.compile(r"(?:<=?|≤|under|below|less than|up to) ?(.+)")
_OVER = re.compile(r"(?:>=?|≥|over|above|more than|at least) ?(.+)|(.+?) ?\+( ?[^\W\d]+)?")
_RANGE = re.compile(r"(.*?[^\s-](?<!\de)) ?(?:-|–|—|\.\.|\bto\b) ?(\d.*)")
_CLOCK = re.compile(
    r"(?:(\d+)(?: ?d(?:ays?)?,? ?\+?|[.: ](?=\d+:\d\d:)))?"
    r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?(?:h|hrs?|hours))?"
)
_PART = re.compile(rf"({TOKEN}) ?([^\W\d]+)\.?(?:,? (?:and )?)?")
_ISO = re.compile(r"p(?:0y)?(?:0m)?(?:([\d.,]+)w)?(?:([\d.,]+)d)?(?:t(?:([\d.,]+)h)?(?:([\d.,]+)m)?(?:([\d.,]+)s)?)?")
_FRACTION = re.compile(r"(\d*) ?([¼½¾])|(\d+) ([1-3])/([2-4])")
_EXCEL_DAY = re.compile(r"(1899-12-3[01]|1900-\d\d-\d\d)(?:[ t](.+))?")


@dataclass(frozen=True, eq=False)
class Durations:
    """Each cell lies from `lower` to `upper`, in `unit`. NaN is missing or unreadable."""

    lower: Floats
    upper: Floats
    unreadable: Floats
    unit: str
    decimal: str | None = None

    def to(self, unit: str) -> "Durations":
        if unit == self.unit:
            return self
        lower, upper = (_rescaled(values, SECONDS[self.unit], unit) for values in (self.lower, self.upper))
        return Durations(lower, upper, self.unreadable, unit, self.decimal)


def _rescaled(values: Floats, seconds: Floats, unit: str) -> Floats:
    # Rounding to the nanosecond makes 0.1 h and 6 min one and the same number.
    return np.where(seconds == SECONDS[unit], values, np.round(values * seconds, 9) / SECONDS[unit])


class DurationParser:
    def __init__(self, number: NumberReader, clock_form: str | None = None, months: bool = False) -> None:
        # A month or a year has no fixed length, which matters for a repair but not for an interval.
        self._refused = {""} if months else {"", "month", "year"}
        self._number, self._clock_form = number, clock_form
        self.short_clock: str | None = None  # an example such as 1:30, if one was met

    def __call__(self, cell: str) -> tuple[Amount, Amount]:
        """The two ends. Raises ValueError if the cell is no duration."""
        text = cell.lower().replace("−", "-").removeprefix("+")
        if re.match(r"\d{4}-\d\d-\d", text):
            return (both := self._excel_day(text)), both
        if re.match(r"-\d+ days?,? ", text) or text.startswith("-") or re.fullmatch(r"\(.*\)", text):
            value, unit = self._amount(text.strip("-() "))
            return (-value, unit), (-value, unit)
        if found := _UNDER.fullmatch(text):
            upper = self._amount(found[1])
            return (0.0, upper[1]), upper
        if found := _OVER.fullmatch(text):
            lower = self._amount(found[1] or found[2] + (found[3] or ""))
            return lower, (math.inf, lower[1])
        if found := _RANGE.fullmatch(text):
            lower, upper = self._amount(found[1]), self._amount(found[2])
            return (lower[0], lower[1] or (upper[1] if upper[1] != "clock" else "")), upper
        return (both := self._amount(text)), both

    def _amount(self, text: str) -> Amount:
        if re.fullmatch(TOKEN, text):
            return self._finite(self._number(text)), ""
        if found := _CLOCK.fullmatch(text):
            days, first, second, third = (float((part or "0").replace(",", ".")) for part in found.groups())
            short = found[4] is None and found[1] is None and text[-1].isdigit()
            self.short_clock = self.short_clock or (text if short else None)
            if short and self._clock_form == "m:ss":
                return 60 * first + second, "clock"
            return 86_400 * days + 3600 * first + 60 * second + third, "clock"
        if (found := _ISO.fullmatch(text)) and any(found.groups()):
            units = ("wk", "d", "h", "min", "s")
            parts = zip(found.groups(), units)
            return sum(float(part.replace(",", ".")) * SECONDS[unit] for part, unit in parts if part), "clock"
        return self._worded(text)

    def _worded(self, text: str) -> Amount:
        if found := _FRACTION.match(text):
            fraction = (" ¼½¾".index(found[2]) / 4) if found[2] else int(found[4]) / int(found[5])
            return self._amount(f"{int(found[1] or found[3] or 0) + fraction:.10f}{text[found.end() :]}")
        text = re.sub(r"^(\d+ ?h ?[0-5]\d)$", r"\1min", text)
        parts = [(self._number(number), UNIT_WORDS.get(word, "")) for number, word in _PART.findall(text)]
        units = [unit for _, unit in parts]
        if not parts or _PART.sub("", text) or self._refused & set(units) or len(set(units)) < len(units):
            raise ValueError(text)
        if len(parts) == 1:
            return self._finite(parts[0][0]), units[0]
        return self._finite(sum(value * SECONDS[unit] for value, unit in parts)), "clock"

    def _excel_day(self, text: str) -> Amount:
        """A duration of over a day in a cell with a time format turns into a date in 1900."""
        found = _EXCEL_DAY.fullmatch(text)
        if not found:
            raise ValueError(text)
        days = max((dt.date.fromisoformat(found[1]) - dt.date(1899, 12, 31)).days, 0)
        # Excel counts a 29 February 1900.
        return 86_400 * (days + (days > 59)) + self._amount(found[2] or "0:00:00")[0], "clock"

    @staticmethod
    def _finite(value: float) -> float:
        if value > 1e15:
            raise ValueError(value)
        return value


def read_durations(
    table: Table, column: int, settings: FileSettings, own_unit_wins: bool = False, months: bool = False
) -> Durations:
    """With `own_unit_wins`, --unit only serves columns that state no unit, and cannot conflict."""
    table.check_calculated(column)
    name, stated = table.names[column], table.stated_unit(column)
    if stated and settings.unit and stated != settings.unit and not own_unit_wins:
        raise InputError(
            f"In {table.label}, column '{name}' is marked as {stated} but --unit says {settings.unit}. "
            f"Leave --unit out, or correct the file. To see the results in {settings.unit}, use --report-unit."
        )
    bare_unit = stated or settings.unit
    marked = re.search(r"(?<![h:])mm?:ss|h\]?:mm", f"{name} {table.units[column]}".lower())
    clock_form = settings.clock_form or (marked and ("m:ss" if marked[0].endswith("ss") else "h:mm")) or None
    number = NumberReader(table, column, settings.decimal)
    parser = DurationParser(number, clock_form, months)
    codes, distinct = _with_row_units(table, column)
    values, units, unreadable = _parse_all(distinct, parser)

    if parser.short_clock and not clock_form and bare_unit in ("min", "s"):
        first, second = map(int, parser.short_clock.split(":"))
        raise question(
            f"In {table.label}, column '{name}' is in {REPORT_UNITS[bare_unit]}, so '{parser.short_clock}' could be "
            "hours and minutes or minutes and seconds. Say which:",
            [
                Choice({"clock_form": "h:mm"}, f"'{parser.short_clock}' is {first} h {second} min."),
                Choice({"clock_form": "m:ss"}, f"'{parser.short_clock}' is {first} min {second} s."),
            ],
        )
    counted = (np.abs(values) > 0) & np.isfinite(values)
    used = {_UNITS[code] for code in np.unique(units[counted])}
    if "" in used and not bare_unit:
        bare = counted & (units == 0)
        row = np.flatnonzero(bare.any(1)[codes])[0]
        typical = float(np.median(np.abs(values[codes][bare[codes]])))
        raise question(
            f"In {table.label}, column '{name}' has no unit: row {table.places.name(row)} holds just "
            f"'{distinct[codes[row]]}'. Say which unit its numbers are in:",
            [
                Choice({"unit": unit}, f"In {word}, the typical time is {spoken(typical * SECONDS[unit])}.")
                for unit, word in sorted(REPORT_UNITS.items(), key=lambda pair: _oddness(typical * SECONDS[pair[0]]))
            ],
        )
    own = bare_unit if "" in used or not used else used.pop() if len(used) == 1 else "h"
    unit = {"ms": "s", "wk": "d", "month": "d", "year": "d"}.get(own or "", own if own in REPORT_UNITS else "h")
    seconds = np.array([SECONDS[bare_unit or "h"], *_SCALES.values()])[units]
    values = _rescaled(values, seconds, unit)
    unreadable |= values[:, 0] > values[:, 1]
    values[unreadable] = np.nan
    return Durations(values[codes, 0], values[codes, 1], unreadable[codes], unit, number.decimal)


def spoken(seconds: float) -> str:
    """To about three figures, in the unit that a person would say."""
    steps = (("s", 90), ("min", 90), ("h", 72), ("d", 730), ("year", math.inf))
    unit = next(unit for unit, most in steps if seconds / SECONDS[unit] < most)
    value = seconds / SECONDS[unit]
    figures = f"{value:,.0f}" if value >= 100 else np.format_float_positional(value, 3, fractional=False, trim="-")
    return f"{figures} years" if unit == "year" else f"{figures} {unit}"


def _oddness(seconds: float) -> float:
    """How far a time is from that of an everyday repair. It only orders the choices."""
    return abs(math.log(seconds / (2 * SECONDS["h"])))


def _with_row_units(table: Table, column: int) -> tuple[Floats, Cells]:
    """A code for each row and the distinct cells, joined to their unit if the next column is one of units of time."""
    (codes, cells), after = table.distinct(column), column + 1
    if (
        after == len(table.names)
        or table.stated_unit(column)
        or not re.search(r"units?$|uom|einheit", key(table.names[after]))
    ):
        return codes, cells
    unit_codes, unit_cells = table.distinct(after)
    units = [tidy(cell).lower().rstrip(".") for cell in unit_cells]
    named = [word in UNIT_WORDS for word in units if word not in MISSING]
    # Machines are called units too, and may be lettered.
    if sum(named) <= len(named) / 2 or all(len(word) < 2 for word in units) and not all(named):
        return codes, cells
    codes, pairs = pd.factorize(codes * len(units) + unit_codes)
    joined = [
        f"{cell} {unit}" if cell.strip()[-1:].isdigit() and unit not in MISSING else cell
        for cell, unit in zip(cells[pairs // len(units)], np.array(units, object)[pairs % len(units)])
    ]
    return codes, np.array(joined, object)


def _parse_all(cells: Floats, parser: DurationParser) -> tuple[Floats, Floats, Floats]:
    values, units = np.full((len(cells), 2), np.nan), np.zeros((len(cells), 2), np.int8)
    unreadable = np.zeros(len(cells), bool)
    simple = np.array([plain(cell) and len(cell) < 30 for cell in cells], bool)
    values[simple] = cells[simple].astype(float)[:, None]
    for place in np.flatnonzero(~simple):
        cell = tidy(cells[place])
        if cell.lower() in MISSING or cells[place].startswith(COPIED):
            continue
        try:
            lower, upper = parser(cell if len(cell) < 100 else "")
        except InputError:
            raise
        except ValueError:
            unreadable[place] = True
        else:
            values[place], units[place] = ((lower[0], upper[0]), (_UNITS.index(lower[1]), _UNITS.index(upper[1])))
    return values, units, unreadable
