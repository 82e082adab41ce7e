"""The start and the end of each row as real instants: date order, time zones and midnight."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from maintlib.choices import Choice, question
from maintlib.errors import InputError
from maintlib.intake.tables.table import Table
from maintlib.intake.values.date_order import date_order_of
from maintlib.intake.values.instants import DAY, EPOCH, to_utc, zone_named
from maintlib.intake.values.stamps import Stamps, parse_stamps
from maintlib.settings.log import LogSettings
from maintlib.stats.estimate import Floats


@dataclass(frozen=True, eq=False)
class Moments:
    """One entry for each row; NaN where the cell gives none."""

    instant: Floats  # seconds since 1970 in UTC; of a clock time with no date, as if on that first day
    day: Floats  # the local day since 1970
    blank: Floats
    placeholder: Floats  # a zero date or the like, which is also blank
    unreadable: Floats
    has_clock: bool


@dataclass(frozen=True, eq=False)
class Remark:
    rows: Floats  # a mask
    sentence: str  # with the blank {rows}
    is_caution: bool = False
    fixes: tuple[Choice, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Spans:
    start: Moments
    end: Moments | None
    date_order: str | None
    zone: dt.tzinfo | None  # as given, or the offset at which its latest job began; None if the log states neither
    offsets_vary: bool  # and no zone was given, so local time is not known at every instant
    remarks: tuple[Remark, ...]

    def moment_of(self, text: str) -> float:
        """The instant that --as-of names."""
        given = parse_stamps(np.array([text], object))
        local = given.days(self.date_order or "dmy") * DAY + np.nan_to_num(given.clock)
        if np.isnan(local[0]) or not (self.date_order or np.isnan(given.first[0])):
            raise InputError(f"--as-of '{text}' is not a clear date. Write it like 2024-03-31 17:00.")
        if not (np.isnan(given.offset[0]) or self.zone):
            raise InputError("--as-of has a UTC offset but the log has none. Leave it out, or give --timezone.")
        moment = float(to_utc(local, given.offset, self.zone)[0][0])
        if np.isnan(moment):
            raise InputError(f"--as-of '{text}' does not exist in {self.zone}. Give an hour later.")
        return moment

    def written(self, instant: float) -> str:
        """In a form that `moment_of` reads back."""
        moment = EPOCH + dt.timedelta(seconds=round(instant, 3))
        return moment.isoformat(" ", "milliseconds").removesuffix(".000") + (" UTC" if self.zone else "")


def read_spans(table: Table, start: Sequence[int], end: Sequence[int], settings: LogSettings) -> Spans:
    """Each of `start` and `end` is one column, or a date and a clock time. There may be no end."""
    began = _stamps(table, start)
    ended: Stamps | None
    if len(end) == 2 and end[0] == start[0]:
        # One date for both clock times: the end is a clock time alone.
        ended = parse_stamps(table.column(end[1]), clock_only=True)
    else:
        ended = _stamps(table, end) if end else None
    stamps = [began, ended] if ended else [began]
    order = settings.date_order or date_order_of(table, stamps, [*start, *end])
    local = [_local(one, order) for one in stamps]
    unreadable = [one.unreadable | (one.dated & np.isnan(seconds)) for one, seconds in zip(stamps, local)]
    undated = ~began.dated & ~np.isnan(began.clock)
    remarks = []
    if ended:
        unreadable[0] |= undated & ended.dated
        local[0][undated] = began.clock[undated]
        remarks.append(_date_the_ends(local, began, ended))

    zone = zone_named(settings.timezone)
    _check_offsets(table, zone, local, stamps)
    readings = [to_utc(seconds, one.offset, zone) for seconds, one in zip(local, stamps)]
    instants = [early for early, _ in readings]
    if zone:
        skipped = [np.isnan(instant) & ~np.isnan(seconds) for instant, seconds in zip(instants, local)]
        unreadable = [one | other for one, other in zip(unreadable, skipped)]
        remarks += _clock_changes(np.any(skipped, axis=0), np.any([late > early for early, late in readings], axis=0))
        if ended:
            instants[1] = np.where(instants[1] < instants[0], readings[1][1], instants[1])
    moments = []
    for one, instant, seconds, bad in zip(stamps, instants, local, unreadable):
        day = np.floor(seconds / DAY)
        day[undated] = np.nan
        moments.append(Moments(instant, day, one.blank, one.placeholder, bad, bool((one.clock > 0).any())))
    own_zone, offsets_vary = (zone, False) if zone else _own_zone(began, np.fmax(instants[0], instants[-1]))
    return Spans(
        start=moments[0],
        end=moments[1] if ended else None,
        date_order=order,
        zone=own_zone,
        offsets_vary=offsets_vary,
        remarks=(*remarks, *_dates_only(stamps, local)),
    )


def _local(stamps: Stamps, order: str | None) -> Floats:
    return stamps.days(order or "dmy") * DAY + np.fmax(stamps.clock, 0)


def _stamps(table: Table, columns: Sequence[int]) -> Stamps:
    stamps = parse_stamps(table.column(columns[0]))
    if len(columns) == 1:
        return stamps
    if not stamps.dated.any() and (other := parse_stamps(table.column(columns[1]))).dated.any():
        stamps, columns = other, columns[::-1]
    clock = parse_stamps(table.column(columns[1]), clock_only=True)
    whole = stamps.dated & ~np.isnan(clock.clock)
    # SAP prints a time that was never entered as 00:00:00, beside a blank date.
    unset = stamps.blank & (clock.clock == 0) & (stamps.dated.sum() >= (stamps.blank & (clock.clock > 0)).sum())
    placeholder = stamps.placeholder | unset
    return replace(
        stamps,
        year=np.where(whole, stamps.year, np.nan),
        clock=np.where((whole | stamps.blank) & ~placeholder, clock.clock, np.nan),
        offset=clock.offset,
        blank=(stamps.blank & clock.blank) | placeholder,
        unreadable=stamps.unreadable | clock.unreadable,
        placeholder=placeholder,
    )


def _date_the_ends(local: list[Floats], began: Stamps, ended: Stamps) -> Remark:
    """An end with no date of its own falls on the day of its start, or on the next."""
    rows = np.flatnonzero(~ended.dated & ~np.isnan(ended.clock))
    same_day = local[0][rows] - np.nan_to_num(began.clock[rows]) + ended.clock[rows]
    overnight = np.zeros(len(local[0]), bool)
    overnight[rows] = same_day < local[0][rows]
    local[1][rows] = same_day + DAY * overnight[rows]
    return Remark(overnight, "An end before its start on the clock was read as the next day in {rows}.")


def _dates_only(stamps: list[Stamps], local: list[Floats]) -> list[Remark]:
    if len(stamps) == 1 or not any(np.isnan(one.clock).all() for one in stamps):
        return []
    return [Remark(~np.isnan(local[1]), "A timestamp column holds dates only, so times are good to a day.", True)]


def _clock_changes(skipped: Floats, repeated: Floats) -> list[Remark]:
    return [
        Remark(skipped, "A time in {rows} does not exist in this zone, as the clocks went forward.", True),
        Remark(repeated, "A time in {rows} came twice as the clocks went back, so it may be an hour out.", True),
    ]


def _check_offsets(table: Table, zone: dt.tzinfo | None, local: list[Floats], stamps: list[Stamps]) -> None:
    if zone or all(np.isnan(one.offset).all() for one in stamps):
        return
    unplaced = np.any([~np.isnan(seconds) & np.isnan(one.offset) for seconds, one in zip(local, stamps)], axis=0)
    if unplaced.any():
        raise question(
            f"In {table.label}, some timestamps have a UTC offset and others have none "
            f"({table.places[unplaced].described(5)}). Give the zone of those, such as --timezone Europe/Berlin:",
            [Choice({"timezone": "UTC"}, "They are in UTC.")],
        )


def _own_zone(began: Stamps, instants: Floats) -> tuple[dt.tzinfo | None, bool]:
    placed = ~np.isnan(began.offset + instants)
    if not placed.any():
        return None, False
    offsets = began.offset[placed]
    latest = offsets[instants[placed].argmax()]
    return dt.timezone(dt.timedelta(seconds=latest % DAY - DAY * (latest < 0))), bool((offsets != latest).any())
