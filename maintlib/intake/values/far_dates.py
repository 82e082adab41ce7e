"""Dates that cannot be meant: stand-ins for "no date", and those far from all the others."""

import datetime as dt

import numpy as np

from maintlib.intake.values.instants import day_of
from maintlib.stats.estimate import Floats

# The zeros and the ceilings of common clocks and databases.
_STAND_INS = [
    day_of(dt.date.fromisoformat(text))
    for text in ("1969-12-31", "1970-01-01", "1980-01-01", "2038-01-19", "2049-12-31", "2079-06-06")
]
_ANCIENT, _NEVER = day_of(dt.date(1904, 1, 2)), day_of(dt.date(2099, 1, 1))
_YEAR = 365
# Among random dates, a gap of ten times the mean comes once in 22,000.
_SPACINGS = 10
_FEWEST_DATES = 6


def is_stand_in(days: Floats) -> Floats:
    return np.isin(days, _STAND_INS) | (days <= _ANCIENT) | (days >= _NEVER)


def credible_days(start: Floats, end: Floats) -> tuple[float, float]:
    """The first and the last day that belong to the log. Days count from 1970, and may be NaN.

    The days are cut wherever a year passes with no date, if that is rare at the log's usual spacing. The piece with
    the most days is believed, and so is any with a quarter as many, or with whole jobs on three days.
    """
    every = np.concatenate([start, end])
    every = every[~np.isnan(every)].astype(np.int64)
    if not every.size:
        return -np.inf, np.inf
    tally = np.bincount(every - every.min())
    days = np.flatnonzero(tally) + every.min()
    ordinary = days[~is_stand_in(days)]
    if not ordinary.size:
        return days[0], days[-1]
    # A log may really pass through 1970, as one made by adding hours to zero does.
    days = days[(days > ordinary[0] - 30) & (days < ordinary[-1] + 30)]
    if every.size < _FEWEST_DATES:
        return days[0], days[-1]
    gaps = np.diff(days)
    usual = np.sort(gaps)[: max(1, int(0.8 * gaps.size))].mean() if gaps.size > 1 else 1
    pieces = np.split(days, np.flatnonzero(gaps > max(_YEAR, 2 * _SPACINGS * usual)) + 1)
    main = max(pieces, key=lambda piece: (len(piece), tally[piece - every.min()].sum()))

    def believed(piece: Floats) -> bool:
        if piece is main or len(piece) >= max(3, len(main) / 4):
            return True
        # Old orders linger, so an early date must be further off than a late one.
        if 0 < main[0] - piece[-1] <= max(2 * _YEAR, main[-1] - main[0]):
            return True
        whole = (start >= piece[0]) & (start <= piece[-1]) & ~(end > piece[-1]) & ~(end < piece[0])
        return np.unique(start[whole]).size >= 3

    kept = list(filter(believed, pieces))
    return kept[0][0], kept[-1][-1]
