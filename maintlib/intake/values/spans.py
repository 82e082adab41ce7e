"""The time between two timestamps: date order, time zones, midnight and open jobs."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from maintlib.errors import RERUN, InputError, nearest
from maintlib.intake.tables.table import Table
from maintlib.intake.values.durations import Durations
from maintlib.intake.values.stamps import Stamps, parse_stamps
from maintlib.settings.log import RepairLogSettings
from maintlib.stats.estimate import Floats

DAY = 86_400


@dataclass(frozen=True, eq=False)
class Spans:
    durations: Durations
    date_order: str | None = None
    as_of: str | None = None
    # Rows worth a remark, as (mask, sentence with {rows}, whether it is a warning).
    remarks: list[tuple[Floats, str, bool]] = field(default_factory=list)


def read_spans(table: Table, start: Sequence[int], end: Sequence[int], settings: RepairLogSettings) -> Spans:
    """A blank end gives an open job: its age as the lower end, and no upper end."""
    began, ended = _stamps(table, start), _stamps(table, end)
    if len(end) == 2 and end[0] == start[0]:
        # One date for both clock times: the end is a clock time alone.
        ended = parse_stamps(table.cells[:, end[1]], clock_only=True)
    order = settings.date_order or _date_order(table, [began, ended], [*start, *end])
    first, last = (one.days(order or "dmy") * DAY + np.nan_to_num(one.clock) for one in (began, ended))
    unreadable = began.unreadable | ended.unreadable
    unreadable |= (began.dated & np.isnan(first)) | (ended.dated & np.isnan(last))

    undated = ~began.dated & ~np.isnan(began.clock)
    unreadable |= undated & ended.dated
    same_day = ~ended.dated & ~np.isnan(ended.clock)
    first = np.where(undated, began.clock, first)
    last = np.where(same_day, first - np.nan_to_num(began.clock) + ended.clock, last)
    overnight = same_day & (last < first)
    last = last + DAY * overnight
    remarks = [(overnight, "An end before its start on the clock was read as the next day in {rows}.", False)]
    if np.isnan(began.clock).all() or np.isnan(ended.clock).all():
        remarks.append((~np.isnan(last), "A timestamp column holds dates only, so times are good to a day.", True))

    zone = _zone(settings.timezone)
    _check_offsets(table, zone, (first, began.offset), (last, ended.offset))
    first_utc, first_late = _to_utc(first, began.offset, zone)
    last_utc, last_late = _to_utc(last, ended.offset, zone)
    skipped = (np.isnan(first_utc) & ~np.isnan(first)) | (np.isnan(last_utc) & ~np.isnan(last))
    repeated = (first_late > first_utc) | (last_late > last_utc)
    remarks += [
        (skipped, "A time in {rows} does not exist in this zone, as the clocks went forward.", True),
        (repeated, "A time in {rows} came twice as the clocks went back, so it may be an hour out.", True),
    ]
    last_utc = np.where(last_utc < first_utc, last_late, last_utc)
    unreadable |= skipped

    unfinished = ended.blank & began.dated & ~np.isnan(first_utc)
    as_of = None
    if unfinished.any():
        now, as_of = _as_of(settings, zone, began, np.fmax(first_utc, last_utc), order)
        last_utc = np.where(unfinished, now, last_utc)
        remarks += [
            (unfinished, f"Jobs with no end are open, and were timed up to {as_of}.", False),
            (last_utc > now, "Jobs in {rows} ended after the as-of time; they count as finished.", True),
        ]
    lower = np.where(unreadable, np.nan, np.round(last_utc - first_utc, 3) / 3600)
    return Spans(Durations(lower, np.where(unfinished, np.inf, lower), unreadable, "h"), order, as_of, remarks)


def _stamps(table: Table, columns: Sequence[int]) -> Stamps:
    stamps = parse_stamps(table.cells[:, columns[0]])
    if len(columns) == 1:
        return stamps
    if not stamps.dated.any():
        columns = columns[::-1]
        stamps = parse_stamps(table.cells[:, columns[0]])
    clock = parse_stamps(table.cells[:, columns[1]], clock_only=True)
    whole = stamps.dated & ~np.isnan(clock.clock)
    return replace(
        stamps,
        year=np.where(whole, stamps.year, np.nan),
        clock=np.where(whole | stamps.blank, clock.clock, np.nan),
        offset=clock.offset,
        blank=stamps.blank & clock.blank,
        unreadable=stamps.unreadable | clock.unreadable,
    )


def _date_order(table: Table, stamps: list[Stamps], columns: list[int]) -> str | None:
    """The one order in which every date in the file exists."""
    if all(np.isnan(one.first).all() for one in stamps):
        return None
    days = {order: np.concatenate([one.days(order) for one in stamps]) for order in ("dmy", "mdy", "ymd")}
    day_first, month_first = (
        ~np.isnan(days[order]) & np.isnan(days[other]) for order, other in (("dmy", "mdy"), ("mdy", "dmy"))
    )
    readable = {order: np.count_nonzero(~np.isnan(values)) for order, values in days.items()}
    orders = [order for order in days if readable[order] == max(readable.values())]

    def example(mask: Floats) -> str:
        which, row = divmod(int(np.flatnonzero(mask)[0]), len(table))
        cells = table.cells[row, columns]
        shown = [cell for cell in cells if parse_stamps(np.array([cell], object)).dated[0]]
        return f"row {table.places.name(row)} has '{shown[-1 if which else 0]}'"

    if day_first.any() and month_first.any() and orders != ["ymd"]:
        raise InputError(
            f"{table.label} mixes two orders of day and month: {example(day_first)} but {example(month_first)}. "
            "Export it again in one format, or give --date-order to leave the others out as unreadable."
        )
    if len(orders) > 1 and "ymd" in orders and _extent(days["ymd"]) > 3 * min(map(_extent, map(days.get, orders))):
        # Days read as years scatter a log over decades.
        orders.remove("ymd")
    if orders == ["dmy", "mdy"]:
        others = [parse_stamps(table.cells[:5000, i]) for i in range(len(table.names)) if i not in columns]
        proven = {
            order
            for one in others
            for order, part in (("dmy", one.first), ("mdy", one.second))
            if one.unreadable.mean() < 0.2 and (part > 12).any()
        }
        orders = list(proven) if len(proven) == 1 else orders
    differs = np.abs(days[orders[0]] - days[orders[-1]]) > 0
    if differs.any():
        options = [f"{RERUN}--date-order {order}" for order in orders]
        heading = f"The order of day and month cannot be told from {table.label}: {example(differs)}. Say which it is:"
        raise InputError("\n".join([heading, *options]))
    return orders[0]


def _extent(days: Floats) -> float:
    return float(np.nanmax(days, initial=-np.inf) - np.nanmin(days, initial=np.inf))


def _zone(name: str | None) -> ZoneInfo | None:
    if not name:
        return None
    zones = {zone.lower(): zone for zone in available_timezones()}
    if name.lower() not in zones:
        raise InputError(f"There is no time zone '{name}'.{nearest(name, zones.values())} Name one like Europe/Berlin.")
    return ZoneInfo(zones[name.lower()])


def _check_offsets(table: Table, zone: ZoneInfo | None, *columns: tuple[Floats, Floats]) -> None:
    local = np.any([~np.isnan(seconds) & np.isnan(offset) for seconds, offset in columns], axis=0)
    if zone is None and local.any() and not all(np.isnan(offset).all() for _, offset in columns):
        raise InputError(
            f"In {table.label}, some timestamps have a UTC offset and others have none "
            f"({table.places[local].described(5)}). Give the zone of those, as in:\n{RERUN}--timezone UTC"
        )


def _to_utc(local: Floats, offset: Floats, zone: ZoneInfo | None) -> tuple[Floats, Floats]:
    """The earlier and the later reading, which differ only in the hour that comes twice."""
    early = local - np.nan_to_num(offset)
    late = early.copy()
    naive = ~np.isnan(local) & np.isnan(offset)
    if zone and naive.any():
        whole = np.floor(local[naive])
        clock = pd.DatetimeIndex(whole.astype(np.int64).astype("datetime64[s]"))
        readings = []
        for summer in (True, False):
            placed = clock.tz_localize(zone, ambiguous=np.full(len(clock), summer), nonexistent="NaT")
            readings.append(np.where(placed.isna(), np.nan, placed.as_unit("s").asi8) + local[naive] - whole)
        early[naive], late[naive] = np.minimum(*readings), np.maximum(*readings)
    return early, late


def _as_of(
    settings: RepairLogSettings, zone: ZoneInfo | None, began: Stamps, latest: Floats, order: str | None
) -> tuple[float, str]:
    offsets = np.unique(began.offset[~np.isnan(began.offset)])
    if not settings.as_of:
        now = float(np.nanmax(latest))
    else:
        given = parse_stamps(np.array([settings.as_of], object))
        local = given.days(order or "dmy") * DAY + np.nan_to_num(given.clock)
        if np.isnan(local[0]) or not (order or np.isnan(given.first[0])):
            raise InputError(f"--as-of '{settings.as_of}' is not a clear date. Write it like 2024-03-31 17:00.")
        offset = given.offset
        if np.isnan(offset[0]) and not zone and offsets.size:
            # In the log's own time, as it stood at its latest start.
            offset = began.offset[[np.nanargmax(np.where(np.isnan(began.offset), np.nan, latest))]]
        elif not (np.isnan(offset[0]) or zone or offsets.size):
            raise InputError("--as-of has a UTC offset but the log has none. Leave it out, or give --timezone.")
        now = float(_to_utc(local, offset, zone)[0][0])
        if np.isnan(now):
            raise InputError(f"--as-of '{settings.as_of}' does not exist in {zone}. Give an hour later.")
    moment = dt.datetime(1970, 1, 1) + dt.timedelta(seconds=round(now, 3))
    return now, moment.isoformat(" ", "milliseconds").removesuffix(".000") + (" UTC" if zone or offsets.size else "")
