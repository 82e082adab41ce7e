"""A log's times put on its calendar."""

import datetime as dt
from dataclasses import replace

import numpy as np

from maintlib.errors import InputError
from maintlib.intake.jobs.calendar import Calendar, calendar_of
from maintlib.intake.jobs.columns import Clock
from maintlib.intake.jobs.ledger import Account
from maintlib.intake.jobs.timing import Times, Timing, in_unit
from maintlib.intake.tables.table import Table
from maintlib.settings.log import LogSettings
from maintlib.stats.estimate import Floats
from maintlib.units import SECONDS


def find_calendar(table: Table, settings: LogSettings, timing: Timing, is_placed: bool, account: Account) -> Calendar:
    """`is_placed` says whether the jobs have a place in time, and not just a day."""
    zone = timing.spans and timing.spans.zone
    calendar = calendar_of(settings, zone or dt.UTC, timing.earliest, timing.as_of)
    if calendar.is_continuous:
        return calendar
    if not (is_placed or settings.NEEDS_DATES):
        raise InputError(
            f"Working time can be counted only from timestamps, and {table.label} gives no date and time for its "
            "jobs. Name them with --start and --end, or leave out --calendar and --holidays."
        )
    if timing.spans and timing.spans.offsets_vary:
        raise InputError(
            f"The UTC offset changes within {table.label}, so working hours need its zone. "
            "Give one such as --timezone Europe/Berlin."
        )
    account.notes.append(calendar.described)
    if zone and not settings.timezone:
        account.caution(
            f"Working hours and holidays were taken to be in {zone}, as the timestamps are. "
            "If the site keeps another time, give --timezone."
        )
    return calendar


def in_working_time(times: Times, calendar: Calendar, clock: Clock, is_placed: bool, account: Account) -> Times:
    if calendar.is_continuous or not (clock.end or clock.time is not None):
        return times
    if not is_placed:
        account.caution("The log gives no clock times, so each duration was taken to be working time already.")
        return times
    if clock.time is not None:
        account.notes.append("Each duration was taken to run on from its start, by day and by night.")
    return worked(times, calendar, account.undecided)


def worked(times: Times, calendar: Calendar, chosen: Floats) -> Times:
    """The working time of the rows in a mask; NaN for the others."""

    def within(start: Floats, elapsed: Floats) -> Floats:
        return in_unit(calendar.hours(start, start + elapsed * SECONDS[times.unit]), times.unit)

    start = np.where(chosen, times.start, np.nan)
    lower = within(start, times.lower)
    upper = np.where(np.isinf(times.upper), np.inf, lower)
    ranged = np.isfinite(times.upper) & (times.upper > times.lower)
    upper[ranged] = within(start[ranged], times.upper[ranged])
    return replace(times, lower=lower, upper=upper)
