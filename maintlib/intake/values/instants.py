"""Between the clock on the wall and real instants. Both are held as seconds since 1970."""

import datetime as dt
from bisect import bisect_left
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from maintlib.errors import InputError, nearest
from maintlib.stats.estimate import Floats

DAY = 86_400
EPOCH = dt.datetime(1970, 1, 1)
_STRETCH = 100 * DAY
_KNOWN = (-71 * 365 * DAY, 231 * 365 * DAY)  # 1899 to 2200


@cache
def zone_named(name: str | None) -> ZoneInfo | None:
    if not name:
        return None
    zones = {zone.lower(): zone for zone in available_timezones()}
    if name.lower() not in zones:
        raise InputError(f"There is no time zone '{name}'.{nearest(name, zones.values())} Name one like Europe/Berlin.")
    return ZoneInfo(zones[name.lower()])


def to_utc(local: Floats, offset: Floats, zone: dt.tzinfo | None) -> tuple[Floats, Floats]:
    """The earlier and the later reading, which differ only in the hour that comes twice. A skipped time is NaN."""
    unplaced = np.isnan(offset)
    early = local if unplaced.all() else local - np.where(unplaced, 0, offset)
    if not zone or not (naive := unplaced & ~np.isnan(local)).any():
        return early, early
    first, last, skipped = _readings(local, zone)
    first[skipped] = last[skipped] = np.nan
    return (first, last) if unplaced.all() else (np.where(naive, first, early), np.where(naive, last, early))


def instants_of(local: Floats, zone: dt.tzinfo) -> Floats:
    """A time that came twice is the first; one that was skipped is the moment at which the clocks changed."""
    return _readings(local, zone)[0]


def wall_clock(instants: Floats, zone: dt.tzinfo) -> pd.DatetimeIndex:
    instants = np.atleast_1d(np.asarray(instants, float))
    changes, offsets = _offsets(zone, instants)
    local = instants + offsets[changes.searchsorted(instants, "right")]
    known = np.isfinite(local)
    stamps = np.rint(np.where(known, local, 0) * 1000).astype(np.int64).astype("datetime64[ms]")
    stamps[~known] = np.datetime64("NaT")
    return pd.DatetimeIndex(stamps)


def _readings(local: Floats, zone: dt.tzinfo) -> tuple[Floats, Floats, Floats]:
    """The earlier and the later instant of each local time, and whether it was skipped."""
    changes, offsets = _offsets(zone, local)
    # On the wall, each change has a stretch that is skipped or comes twice.
    before, after = changes + offsets[:-1], changes + offsets[1:]
    era = np.minimum(before, after).searchsorted(local, "right")
    last = local - offsets[era]
    first, skipped = last.copy(), np.zeros(len(local), bool)
    rows = np.flatnonzero(local < np.append(-np.inf, np.maximum(before, after))[era])
    change = era[rows] - 1
    skipped[rows] = after[change] > before[change]
    first[rows] = np.where(skipped[rows], changes[change], local[rows] - offsets[change])
    return first, last, skipped


def _offsets(zone: dt.tzinfo, near: Floats) -> tuple[Floats, Floats]:
    """The instants around these at which the clocks change, and the offset before, between and after them.

    pandas asks a ZoneInfo about each timestamp in turn, which takes many seconds for a large log.
    """
    low, high = np.fmin.reduce(near, initial=np.inf), np.fmax.reduce(near, initial=-np.inf)
    low, high = np.clip([low - 2 * DAY, high + 2 * DAY] if low <= high else [0, 0], *_KNOWN) // _STRETCH
    changes = [change for stretch in range(int(low), int(high) + 1) for change in _changes(zone, stretch)]
    return np.array(changes, float), np.array([_offset(zone, at) for at in (int(low) * _STRETCH, *changes)])


@cache
def _changes(zone: dt.tzinfo, stretch: int) -> list[int]:
    days = range(stretch * _STRETCH, (stretch + 1) * _STRETCH + 1, DAY)
    offsets = [_offset(zone, day) for day in days]
    return [_change_on(zone, day) for day, old, new in zip(days, offsets, offsets[1:]) if new != old]


def _change_on(zone: dt.tzinfo, day: int) -> int:
    return day + bisect_left(range(DAY), True, key=lambda second: _offset(zone, day + second) != _offset(zone, day))


def _offset(zone: dt.tzinfo, instant: int) -> float:
    moment = EPOCH.replace(tzinfo=dt.UTC) + dt.timedelta(seconds=instant)
    return (moment.astimezone(zone).utcoffset() or dt.timedelta()).total_seconds()


def date_of(day: float) -> dt.date:
    return EPOCH.date() + dt.timedelta(days=int(day))


def day_of(date: dt.date) -> int:
    return (date - EPOCH.date()).days


def written_day(day: float) -> str:
    date = date_of(day)
    return f"{date.day} {date:%b %Y}"
