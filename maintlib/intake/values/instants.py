"""Between the clock on the wall and real instants. Both are held as seconds since 1970."""

import datetime as dt
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from maintlib.errors import InputError, nearest
from maintlib.stats.estimate import Floats

DAY = 86_400
EPOCH = dt.datetime(1970, 1, 1)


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
    early, late = early.copy(), early.copy()
    readings = [_placed(local[naive], zone, summer, "NaT") for summer in (True, False)]
    early[naive], late[naive] = np.minimum(*readings), np.maximum(*readings)
    return early, late


def instants_of(local: Floats, zone: dt.tzinfo) -> Floats:
    """A time that came twice is the first; one that was skipped is the moment at which the clocks changed."""
    return _placed(local, zone, True, "shift_forward")


def _placed(local: Floats, zone: dt.tzinfo, summer: bool, skipped: str) -> Floats:
    whole = np.floor(local)
    clock = pd.DatetimeIndex(whole.astype(np.int64).astype("datetime64[s]"))
    placed = clock.tz_localize(zone, ambiguous=np.full(len(clock), summer), nonexistent=skipped)
    return np.where(placed.isna(), np.nan, placed.as_unit("s").asi8) + local - whole


def wall_clock(instants: Floats, zone: dt.tzinfo) -> pd.DatetimeIndex:
    instants = np.atleast_1d(instants)
    known = np.isfinite(instants)
    stamps = np.rint(np.where(known, instants, 0) * 1000).astype(np.int64).astype("datetime64[ms]")
    stamps[~known] = np.datetime64("NaT")
    return pd.DatetimeIndex(stamps, tz="UTC").tz_convert(zone).tz_localize(None)


def date_of(day: float) -> dt.date:
    return EPOCH.date() + dt.timedelta(days=int(day))


def day_of(date: dt.date) -> int:
    return (date - EPOCH.date()).days


def written_day(day: float) -> str:
    date = date_of(day)
    return f"{date.day} {date:%b %Y}"
