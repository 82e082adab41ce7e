"""Working time between any two instants."""

import datetime as dt
from dataclasses import dataclass, field

import numpy as np

from maintlib.intake.jobs.days_off import DaysOff, read_days_off
from maintlib.intake.values.instants import DAY, date_of, day_of, instants_of
from maintlib.settings.log import LogSettings
from maintlib.settings.shifts import Shift, parse_shifts
from maintlib.stats.estimate import Floats
from maintlib.units import HOURS_PER_YEAR

_FIRST_DAY, _LAST_DAY = day_of(dt.date(1900, 1, 1)), day_of(dt.date(2200, 1, 1))
_THURSDAY = 3  # the weekday of 1 January 1970
_ALL_WEEK = tuple((day, 0, DAY) for day in range(7))


@dataclass(frozen=True, eq=False)
class Calendar:
    """Shifts follow the clock on the wall, and time is real time, so the night on which the clocks go back is an hour
    longer. A holiday removes the shifts that begin on it."""

    zone: dt.tzinfo = dt.UTC
    week: tuple[str, ...] = ()  # as it was written
    shifts: tuple[Shift, ...] = _ALL_WEEK
    days_off: DaysOff = field(default_factory=DaysOff)
    years: tuple[int, int] = (2001, 2001)  # the first and last of the log

    @property
    def is_continuous(self) -> bool:
        return not (self.week or self.days_off.names)

    @property
    def described(self) -> str:
        week, holidays = "; ".join(self.week), " and ".join(self.days_off.names)
        if self.is_continuous:
            return "All hours count, by day and by night."
        if not holidays:
            return f"Only working time counts: {week}."
        if not week:
            return f"All hours count, except on the holidays of {holidays}."
        return f"Only working time counts: {week}, except on the holidays of {holidays}."

    @property
    def hours_a_year(self) -> float:
        """In 365 days, on average over the years of the log."""
        if self.is_continuous:
            return HOURS_PER_YEAR
        days = np.array([day_of(dt.date(year, 1, 1)) for year in (self.years[0], self.years[1] + 1)], float)
        start, end = instants_of(days * DAY, self.zone)
        return float(self.hours(start, end) * 365 / (days[1] - days[0]))

    def hours(self, start: Floats, end: Floats) -> Floats:
        """From each start to each end, given in seconds since 1970 UTC. Negative if the end comes first."""
        start, end = np.asarray(start, float), np.asarray(end, float)
        if not self.is_continuous:
            known = [one[np.isfinite(one)] for one in (start, end)]
            first, last = min(one.min(initial=np.inf) for one in known), max(one.max(initial=-np.inf) for one in known)
            if first <= last:
                edges, worked = self._worked(first, last)
                start, end = (np.where(np.isfinite(one), np.interp(one, edges, worked), one) for one in (start, end))
        return np.round(end - start, 3) / 3600

    def _worked(self, first: float, last: float) -> tuple[Floats, Floats]:
        """The instants at which work starts or stops, and the seconds worked by each."""
        low, high = np.clip([first // DAY - 3, last // DAY + 2], _FIRST_DAY, _LAST_DAY).astype(int)
        days = np.arange(low, high + 1)
        days = days[~np.isin(days, self.days_off.days(date_of(low).year, date_of(high).year))]
        pieces = [
            days[(days + _THURSDAY) % 7 == weekday, None] * float(DAY) + [start, end]
            for weekday, start, end in self.shifts
        ]
        edges = instants_of(np.concatenate(pieces).ravel(), self.zone)
        if not edges.size:
            return np.zeros(1), np.zeros(1)
        order = np.argsort(edges, kind="stable")
        # Shifts may overlap, so count how many are running.
        running = np.cumsum(np.where(order % 2, -1, 1))[:-1] > 0
        return edges[order], np.append(0, np.cumsum(np.diff(edges[order]) * running))


def calendar_of(settings: LogSettings, zone: dt.tzinfo, first: float, last: float) -> Calendar:
    """`first` and `last` are instants in the log's first and last year."""
    shifts = tuple(shift for text in settings.calendar for shift in parse_shifts(text))
    years = (date_of(first // DAY).year, date_of(last // DAY).year) if first <= last else Calendar.years
    return Calendar(zone, tuple(settings.calendar), shifts or _ALL_WEEK, read_days_off(settings), years)
