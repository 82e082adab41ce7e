"""The jobs of a log, with the account of every row that was read."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from maintlib.choices import Choice
from maintlib.intake.jobs.calendar import Calendar
from maintlib.intake.jobs.columns import Clock
from maintlib.intake.jobs.doubts import close_account
from maintlib.intake.jobs.filters import matching_rows
from maintlib.intake.jobs.ledger import Account, LedgerLine
from maintlib.intake.jobs.states import State
from maintlib.intake.jobs.stoppages import Stoppages, first_overlapping
from maintlib.intake.jobs.timing import Timing
from maintlib.intake.tables.files import Origin
from maintlib.intake.tables.table import Places, Table
from maintlib.intake.values.instants import EPOCH, instants_of, wall_clock
from maintlib.settings.log import LogSettings
from maintlib.stats.estimate import Floats
from maintlib.units import SECONDS

BLANK = "(blank)"


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    """The table that the jobs came from. Arrays have an entry for each of its rows."""

    table: Table
    settings: LogSettings
    clock: Clock
    phases: dict[str, Clock]
    timing: Timing
    states: Floats
    totals: Floats  # the rows that turned out to be sums
    kept: Floats  # by the filter
    excluded: Floats  # by the user
    considered: Floats  # kept, and neither excluded, cancelled nor part of another row's order
    distinct: Floats  # known to be like no other row in use
    heads: Floats  # the row that stands for each row
    account: Account  # in which the jobs' own rows have no fate yet


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Jobs:
    """One entry for each job, in the order of the file. Instants are seconds since 1970 in UTC; NaN is unknown."""

    rows: Floats  # the first row of each, as an index into the table
    start: Floats
    end: Floats  # an open job with no time of its own ends at the as-of time
    day: Floats  # the local day of the start, since 1970
    unit: str
    lower: Floats  # a job took from `lower` to `upper`, in working time if there is a calendar
    upper: Floats  # infinite if it is open
    counts: Floats
    state: Floats  # as the file gives it: a `State`
    looks_planned: Floats
    asset: Floats | None
    asset_names: tuple[str, ...]
    asset_column: str | None
    has_clock_times: bool  # whether jobs can be placed against one another
    calendar: Calendar
    # What was worked out from the whole file, as settings that would repeat it on a part.
    conventions: dict[str, Any]
    suggested: dict[str, str]  # the columns taken or proposed as "status", "order", "asset" and "type"
    source: Source

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def is_open(self) -> Floats:
        return np.isinf(self.upper)

    @property
    def has_durations(self) -> bool:
        return self.source.clock.time is not None or bool(self.source.clock.end)

    @cached_property
    def hours(self) -> Floats:
        """An open job counts as far as it has run, and a range at its middle."""
        middle = np.where(self.is_open, self.lower, (self.lower + self.upper) / 2)
        return middle * (SECONDS[self.unit] / 3600 if self.has_durations else np.nan)

    @property
    def as_of(self) -> float:
        return self.source.timing.as_of

    @property
    def earliest(self) -> float:
        return self.source.timing.earliest

    @property
    def zone(self) -> dt.tzinfo:
        return self.calendar.zone

    def instant(self, local: dt.date) -> float:
        moment = local if isinstance(local, dt.datetime) else dt.datetime.combine(local, dt.time())
        return float(instants_of(np.array([(moment - EPOCH).total_seconds()]), self.zone)[0])

    def local(self, instants: Floats) -> pd.DatetimeIndex:
        return wall_clock(instants, self.zone)

    @cached_property
    def places(self) -> Places:
        return self.source.table.places[self.rows]

    @cached_property
    def job_of_row(self) -> Floats:
        """For each row of the table, its job, or -1."""
        jobs = np.full(len(self.source.table), -1)
        jobs[self.rows] = np.arange(len(self))
        return jobs[self.source.heads]

    def matching(self, conditions: Sequence[str], option: str) -> Floats:
        """The jobs whose first row meets conditions in the form of --where. With no conditions, none."""
        if not conditions:
            return np.zeros(len(self), bool)
        decimal, order = self.source.settings.decimal, self.conventions["date_order"]
        return matching_rows(self.source.table, conditions, option, decimal=decimal, date_order=order)[self.rows]

    def labels(self, name: str, option: str) -> tuple[str, Floats, tuple[str, ...]]:
        """A column's own name, a code for each job, and the labels of the rows that the filter kept."""
        column = self.source.table.find(name, option)
        codes, names = kept_labels(self.source.table, column, self.source.kept)
        return self.source.table.names[column], codes[self.rows], names

    def stoppages(self, chosen: Floats | None = None) -> Stoppages:
        """Of the jobs in a mask, or of all. With no assets or no clock times, each job is one."""
        jobs = np.arange(len(self)) if chosen is None else np.flatnonzero(chosen)
        start, end, hours, is_open = (values[jobs] for values in (self.start, self.end, self.hours, self.is_open))
        firsts = own = np.arange(len(jobs))
        if self.asset is not None and self.has_clock_times and self.has_durations:
            named = np.array([-1 if name == BLANK else code for code, name in enumerate(self.asset_names)], np.intp)
            firsts = first_overlapping(named[self.asset[jobs]], start, end)
        leads, joined = firsts == own, np.flatnonzero(firsts != own)
        np.maximum.at(end, firsts[joined], end[joined])
        is_open[firsts[joined[is_open[joined]]]] = True
        grown = np.flatnonzero(np.bincount(firsts[joined], minlength=len(jobs)))
        hours[grown] = self.calendar.hours(start[grown], end[grown])
        of_job = np.full(len(self), -1)
        of_job[jobs] = (np.cumsum(leads) - 1)[firsts]
        return Stoppages(
            start=start[leads],
            end=end[leads],
            hours=hours[leads],
            is_open=is_open[leads],
            asset=None if self.asset is None else self.asset[jobs[leads]],
            first_job=jobs[leads],
            of_job=of_job,
        )

    def settings_for(self, rows: Floats) -> dict[str, Any]:
        """What makes an extract of these rows of the table read as they did in the whole."""
        timing, settings = self.source.timing, self.source.settings
        ages = timing.times.no_end[rows].any() or (self.source.states[rows] == State.OPEN).any()
        needs_as_of = timing.spans and (settings.NEEDS_DATES or (ages and self.source.clock.end))
        return {name: value for name, value in self.conventions.items() if value} | {
            "as_of": timing.spans.written(timing.as_of) if timing.spans and needs_as_of else None,
            "credible_dates": settings.credible_dates or timing.credible_dates(rows),
        }

    @cached_property
    def _account(self) -> Account:
        account = self.source.account.copy()
        if self.has_durations:
            close_account(account, self.source, self.rows, self.lower, self.upper, self.unit)
        else:
            account.settle("completed", account.undecided)
        return account

    @property
    def ledger(self) -> tuple[LedgerLine, ...]:
        return self._account.ledger

    @property
    def rows_read(self) -> int:
        return sum(len(line.places) for line in self.ledger)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self._account.notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._account.warnings)

    @property
    def fixes(self) -> dict[str, tuple[Choice, ...]]:
        """For a sentence among the warnings, the settings that would answer it."""
        return self._account.fixes

    @property
    def corrections(self) -> tuple[str, ...]:
        return tuple(self._account.corrections)

    @property
    def origins(self) -> tuple[Origin, ...]:
        return self.source.table.origins + self.calendar.days_off.origins

    @property
    def timed_by(self) -> str:
        return self.source.clock.described(self.source.table)

    def __repr__(self) -> str:
        return f"{len(self):,} jobs from {self.rows_read:,} rows, of which {self.is_open.sum():,} are open."


def kept_labels(table: Table, column: int, kept: Floats) -> tuple[Floats, tuple[str, ...]]:
    """A code for each kept row, and only those rows' labels: the others may be another customer's."""
    codes, labels = table.labels(column)
    present = np.bincount(codes[kept], minlength=len(labels)) > 0
    return (np.cumsum(present) - 1)[codes], tuple(label or BLANK for label, shown in zip(labels, present) if shown)
