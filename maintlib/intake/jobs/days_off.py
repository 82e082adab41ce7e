"""Holidays: those of a country or a region, and those that a file lists."""

import re
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import numpy as np

from maintlib.errors import InputError, nearest, raise_together
from maintlib.intake.tables.decoding import decode
from maintlib.intake.tables.files import Origin, origin_of, read_bytes
from maintlib.intake.tables.workbooks import Workbook, is_workbook
from maintlib.intake.values.instants import day_of
from maintlib.intake.values.stamps import parse_stamps
from maintlib.settings.log import LogSettings, is_region

_MOST_LINES = 20_000
_LONGEST_CLOSURE = 366


@dataclass(frozen=True)
class DaysOff:
    names: tuple[str, ...] = ()  # of the regions and files
    regions: tuple[tuple[str, str | None], ...] = ()
    listed: tuple[int, ...] = ()
    origins: tuple[Origin, ...] = ()

    def days(self, first_year: int, last_year: int) -> list[int]:
        """As days since 1970."""
        years = range(first_year, last_year + 1)
        return [*self.listed, *(day_of(date) for region in self.regions for date in _public(*region, years))]


def read_days_off(settings: LogSettings) -> DaysOff:
    codes = [name for name in settings.holidays if is_region(name)]
    files = [(PurePath(path).name, read_bytes(path)) for path in settings.holidays if not is_region(path)]
    return DaysOff(
        names=(*(code.upper() for code in codes), *(name for name, _ in files)),
        regions=tuple(map(_region, codes)),
        listed=tuple(day for name, content in files for day in _listed(name, content, settings.date_order)),
        origins=tuple(origin_of(name, content) for name, content in files),
    )


def _public(country: str, part: str | None = None, years: Any = ()) -> Any:
    import holidays

    return holidays.country_holidays(country, subdiv=part, years=years)


def _region(code: str) -> tuple[str, str | None]:
    country, *rest = re.split("[-_ ]", code, maxsplit=1)
    try:
        known = _public(country.upper())
    except NotImplementedError:
        raise InputError(
            f"--holidays '{code}' names no country. Give its two-letter code, such as DE, GB-SCT or US-NY, "
            "or a file of dates with its ending, such as holidays.txt."
        ) from None
    parts = {name.casefold(): name for name in (*known.subdivisions_aliases, *known.subdivisions)}
    if rest and rest[0].casefold() not in parts:
        raise InputError(
            f"--holidays '{code}' names no part of {country.upper()}.{nearest(rest[0], parts.values())} "
            f"Its parts are: {', '.join(known.subdivisions) or 'none'}."
        )
    return country.upper(), parts[rest[0].casefold()] if rest else None


def _listed(name: str, content: bytes, date_order: str | None) -> list[int]:
    """Each line holds a date or FROM..TO, and may name it. The first line may be a header."""
    lines = [(number, line.strip()) for number, line in enumerate(_lines(name, content), 1)]
    lines = [(number, line) for number, line in lines if re.match(r"[^#]*[^\s#,;]", line)]
    if len(lines) > _MOST_LINES:
        raise InputError(f"{name} has {len(lines):,} lines; the limit for holidays is {_MOST_LINES:,}. Shorten it.")
    texts = [_dates_in(line) for _, line in lines]
    if texts and not texts[0]:
        lines, texts = lines[1:], texts[1:]
    if not texts:
        raise InputError(f"{name} lists no holidays. Give one date on each line, such as 2025-12-25.")
    stamps = parse_stamps(np.array([(found or [""])[end] for found in texts for end in (0, -1)], object))
    readings = {order: stamps.days(order) for order in ("dmy", "mdy")}
    known = {order: np.isfinite(days).sum() for order, days in readings.items()}
    if known["dmy"] != known["mdy"]:
        date_order = max(known, key=lambda order: known[order])
    elif not date_order and (np.abs(readings["dmy"] - readings["mdy"]) > 0).any():
        raise InputError(f"The order of day and month cannot be told from {name}. Write its dates like 2025-12-25.")
    firsts, lasts = stamps.days(date_order or "dmy").reshape(-1, 2).T
    raise_together(
        f"{name} cannot be read as holidays. Write each like 2025-12-25 or 2025-08-04..2025-08-15:",
        [
            f"line {number}: '{line[:60]}'"
            for (number, line), length in zip(lines, lasts - firsts)
            if not 0 <= length <= _LONGEST_CLOSURE
        ],
    )
    return [day for first, last in zip(firsts, lasts) for day in range(int(first), int(last) + 1)]


def _lines(name: str, content: bytes) -> list[str]:
    if not is_workbook(content):
        return decode(name, content, None).text().splitlines()
    book = Workbook(name, content)
    return [";".join(row) for row in book.grid(book.visible[0])[: _MOST_LINES + 1]]


def _dates_in(line: str) -> list[str]:
    numeric = r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}|\b\d{8}\b"
    named = r"\d{1,2}\.?[- ][^\W\d]{3,}\.?[- ]\d{4}|[^\W\d]{3,} \d{1,2},? \d{4}"
    return re.findall(f"{numeric}|{named}", line.partition("#")[0][:500])[:2]
