"""Runs of whole local days, and their names. A day is its number since 1970."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from maintlib.intake.values.instants import date_of

_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_MONDAY = 4  # 5 January 1970
# Not the locale's names, so that a report reads the same on every machine.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def day_name(day: float | np.integer, year: bool = True) -> str:
    date = date_of(int(day))
    return f"{date.day} {_MONTHS[date.month - 1]}" + f" {date.year}" * year


def _month_of(day: int) -> int:
    return int(np.datetime64(day, "D").astype("datetime64[M]").astype(int))


def _first_of(month: int) -> int:
    return int(np.datetime64(month, "M").astype("datetime64[D]").astype(int))


@dataclass(frozen=True)
class Period:
    first: int
    last: int  # included
    is_part: bool = False  # of its week or month, or only partly covered by the log

    @property
    def days(self) -> int:
        return self.last - self.first + 1

    @property
    def months(self) -> int:
        """How many calendar months it is made of; 0 if it cuts one."""
        whole = date_of(self.first).day == date_of(self.last + 1).day == 1
        return _month_of(self.last + 1) - _month_of(self.first) if whole else 0

    @property
    def dates(self) -> str:
        first, last = date_of(self.first), date_of(self.last)
        if first == last:
            return day_name(self.first)
        if (first.year, first.month) == (last.year, last.month):
            return f"{first.day}–{day_name(self.last)}"
        return f"{day_name(self.first, first.year != last.year)} – {day_name(self.last)}"

    @property
    def name(self) -> str:
        first = date_of(self.first)
        if self.months == 1:
            return f"{_MONTHS[first.month - 1]} {first.year}"
        if self.months == 3 and first.month % 3 == 1:
            return f"Q{first.month // 3 + 1} {first.year}"
        return str(first.year) if self.months == 12 and first.month == 1 else self.dates

    def before(self) -> "Period":
        """As many months, or else as many days, directly before it."""
        first = _first_of(_month_of(self.first) - self.months) if self.months else self.first - self.days
        return Period(first, self.first - 1)


def suitable_step(whole: Period) -> str:
    if whole.days < 100 and sum(not month.is_part for month in divided(whole, "month")) < 2:
        return "week"
    return "month" if whole.days <= 3 * 366 else "quarter" if whole.days <= 10 * 366 else "year"


def divided(whole: Period, every: str) -> list[Period]:
    """Into calendar periods. A week begins on Monday."""
    if every == "week":
        edges = list(range(whole.first - (whole.first - _MONDAY) % 7, whole.last + 8, 7))
    else:
        size, month = _MONTHS_IN[every], _month_of(whole.first)
        edges = [_first_of(one) for one in range(month - month % size, _month_of(whole.last) + size + 1, size)]
    return [
        Period(max(first, whole.first), min(end - 1, whole.last), first < whole.first or end - 1 > whole.last)
        for first, end in pairwise(edges)
    ]
