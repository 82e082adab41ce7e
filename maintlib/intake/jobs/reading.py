"""A table to jobs, step by step."""

from dataclasses import replace
from typing import Any

import numpy as np

from maintlib.errors import InputError
from maintlib.intake.jobs import doubts, headers, orders
from maintlib.intake.jobs.clock import find_layout
from maintlib.intake.jobs.columns import find_counts, find_phases
from maintlib.intake.jobs.corrected import Reread
from maintlib.intake.jobs.filters import excluded_rows, filter_reason, idle_conditions, kept_rows
from maintlib.intake.jobs.jobs import Jobs, Source, kept_labels
from maintlib.intake.jobs.ledger import Account
from maintlib.intake.jobs.states import (
    State,
    check_status,
    keeps_cancelled,
    name_cancelled,
    notice_unheeded,
    read_states,
)
from maintlib.intake.jobs.timing import time_rows
from maintlib.intake.jobs.work_types import find_work_types, notice_planned
from maintlib.intake.jobs.working_time import find_calendar, in_working_time
from maintlib.intake.tables.sums import find_sums
from maintlib.intake.tables.table import Table
from maintlib.intake.values.numbers import read_numbers
from maintlib.intake.values.spans import Remark
from maintlib.settings.log import LogSettings
from maintlib.stats.estimate import Floats


def check_names(table: Table, settings: LogSettings) -> None:
    """Name every column that is not there, in one message."""
    absent = []
    for option, name in settings.named_columns():
        try:
            table.find(name, f"--{option}")
        except InputError as error:
            absent.append(str(error))
    if absent:
        raise InputError("\n".join([text.split(" Its columns")[0] for text in absent[:-1]] + absent[-1:]))


class JobReader:
    """Its arrays have an entry for each row of the table."""

    def __init__(self, table: Table, settings: LogSettings) -> None:
        check_names(table, settings)
        self.settings, self.suggested = settings, dict[str, str]()
        self.account = Account(table.places, np.ones(len(table), bool), np.ones(len(table)), notes=list(table.notes))
        self.account.warnings += table.cautions
        self.account.corrections += table.corrected
        self.phases = find_phases(table, settings)
        self.layout = find_layout(table, settings, self.phases, self.account)
        self.table, self.clock = self.layout.table, self.layout.clock
        self.states, self.status_columns = read_states(table, settings)
        self.timing = time_rows(self.layout, settings, self.states)
        self.times, self.spans = self.timing.times, self.timing.spans
        self.heads, self.distinct = np.arange(len(table)), np.zeros(len(table), bool)
        self.is_dated = bool(np.isfinite(self.timing.earliest))
        self.is_placed = bool(self.spans and self.is_dated and (self.clock.end or self.spans.start.has_clock))
        if settings.NEEDS_DATES and not self.is_dated:
            raise InputError(f"No job in {table.label} has a date. Name the column of start times with --start.")

    def read(self) -> Jobs:
        table, settings, account = self.table, self.settings, self.account
        calendar = find_calendar(table, settings, self.timing, self.is_placed, account)
        states_as_given = self.states.copy()
        totals = self._drop_sums()
        count_column, bad_counts = self._read_counts()
        kept, excluded = self._filter()
        asset_column = table.find(settings.asset, "--asset") if settings.asset else None
        assets, asset_names = (None, ()) if asset_column is None else kept_labels(table, asset_column, kept)
        shared = self._count_repeats_once(assets) if count_column is None else None
        self._drop_cancelled(shared)
        considered = account.undecided.copy()
        self._settle_faults(count_column, bad_counts)
        self._apply_states()
        account.settle("negative", self.times.lower < 0)
        self._join_orders(shared)
        considered &= self.heads == np.arange(len(table))
        undated = np.isnan(self.times.start) & (settings.NEEDS_DATES or (self.is_placed and not calendar.is_continuous))
        account.settle("missing", np.isnan(self.times.lower) | np.isnan(account.counts) | undated)
        self._drop_zeros()
        looks_planned = self._notice_doubts()
        self.times = in_working_time(self.times, calendar, self.clock, self.is_placed, account)

        times, rows = self.times, np.flatnonzero(account.undecided)
        chosen = slice(None) if len(rows) == len(table) else rows
        source = Source(
            table=table,
            settings=settings,
            clock=self.clock,
            phases=self.phases,
            timing=self.timing,
            states=states_as_given,
            totals=totals,
            kept=kept,
            excluded=excluded,
            considered=considered,
            distinct=self.distinct,
            heads=self.heads[self.heads],
            account=account,
        )
        return Jobs(
            rows=rows,
            **{name: getattr(times, name)[chosen] for name in ("start", "end", "day", "lower", "upper")},
            unit=times.unit,
            counts=account.counts[chosen],
            state=self.states[chosen],
            looks_planned=looks_planned[chosen],
            asset=None if assets is None else assets[chosen],
            asset_names=asset_names,
            asset_column=None if asset_column is None else table.names[asset_column],
            has_clock_times=self.is_placed,
            calendar=calendar,
            conventions=self._conventions(count_column),
            suggested=self.suggested,
            source=source,
        )

    def _drop_sums(self) -> Floats:
        sums = find_sums(self.table, self.times.lower)
        self.account.undecided &= ~sums.rows
        self.account.warnings += sums.cautions
        self.account.corrections += sums.corrected
        return sums.rows

    def _read_counts(self) -> tuple[int | None, Floats]:
        table, settings = self.table, self.settings
        column = table.find(settings.count, "--count") if settings.count else find_counts(table, self.clock)
        if column is not None and not settings.count:
            name = table.names[column]
            if len(table.names) > 4 or settings.order or settings.asset:
                self.account.caution(f"Each row counts as one repair. Column ‘{name}’ was not used as a count.")
                column = None
            else:
                self.account.notes.append(f"Column ‘{name}’ was taken as the number of repairs in each row.")
        if column is None:
            return None, np.zeros(len(table), bool)
        counts, bad = read_numbers(table, column, settings.decimal)
        bad |= (counts < 0) | (counts % 1 > 0) | (counts > 1e12)
        self.account.counts = np.where(bad, np.nan, counts)
        return column, bad

    def _filter(self) -> tuple[Floats, Floats]:
        table, settings, account = self.table, self.settings, self.account
        passing = kept_rows(table, settings, self._date_order)
        account.settle("filtered", ~passing, filter_reason(table, settings.where))
        account.warnings += idle_conditions(table, settings.where)
        kept = account.undecided.copy()
        for mask, reason in excluded_rows(table, settings):
            account.settle("user", mask, reason)
        return kept, kept & ~account.undecided

    @property
    def _date_order(self) -> str | None:
        return self.settings.date_order or (self.spans.date_order if self.spans else None)

    def _count_repeats_once(self, assets: Floats | None) -> orders.Orders | None:
        """Gives the rows that may yet be parts of one job."""
        table, account = self.table, self.account
        has_instants = bool(self.is_placed and self.spans and self.spans.start.has_clock)
        if not (found := orders.find_orders(table, self.settings.order, has_instants, account.undecided)):
            return None
        shared, self.distinct = found.shared if assets is None else found.shared.split_by(assets), found.alone
        if found.is_plain or shared.rows.size:
            self.suggested["order"] = table.names[shared.column]
        if found.is_sure:
            by_timestamps = bool(self.clock.end) and self.is_dated
            repeats = orders.repeats_of(shared, self.times, by_timestamps)
            self.distinct[shared.rows] = by_timestamps
            self.states = orders.count_once(repeats, table, self.states, self.heads, account)
        return shared.among(account.undecided)

    def _drop_cancelled(self, shared: orders.Orders | None) -> None:
        table, account = self.table, self.account
        if self.status_columns:
            self.suggested["status"] = table.names[self.status_columns[0]]
        cancelled = self.states == State.CANCELLED
        if keeps_cancelled(table, self.status_columns, self.settings):
            check_status(table, self.settings, self.states, account)
            self.states = np.where(cancelled, State.CLOSED if self.settings.open else State.UNKNOWN, self.states)
            return
        if shared and self.settings.order:
            cancelled[orders.cancelled_with(shared, self.times, self.states)] = True
        name_cancelled(table, self.status_columns, cancelled & account.undecided, bool(self.settings.status), account)
        account.corrected(Reread.CANCELLED, account.settle("cancelled", cancelled))
        check_status(table, self.settings, self.states, account)

    def _settle_faults(self, count_column: int | None, bad_counts: Floats) -> None:
        account, timing, clock = self.account, self.timing, self.clock
        for remark in timing.remarks_on(account.undecided):
            account.remark(remark, account.undecided)
        for reason, rows in timing.reread:
            account.corrected(reason, (rows & account.undecided).any())
        faults = [(timing.unreadable, clock.columns, "a timestamp")]
        if clock.time is not None:
            bad_start = self.spans.start.unreadable & timing.unreadable if self.spans else timing.misdated
            faults = [
                (bad_start, self.layout.start, "a timestamp"),
                (timing.unreadable, clock.columns, "a duration such as 1.5, 1:30 or 45 min"),
            ]
        if count_column is not None:
            faults.append((bad_counts, (count_column,), "a whole count"))
        doubts.settle_unreadable(self.table, faults, self.settings, account)
        account.settle("misdated", timing.misdated)

    def _apply_states(self) -> None:
        times, account = self.times, self.account
        if (ended := times.no_end & (self.states == State.CLOSED)).any():
            lower, upper, end = (np.where(ended, np.nan, values) for values in (times.lower, times.upper, times.end))
            times = replace(times, lower=lower, upper=upper, end=end, no_end=times.no_end & ~ended)
            account.corrected(Reread.CLOSED, not self.settings.status and (ended & account.undecided).any())
            sentence = "Orders that are closed but have no end are missing, not open: {rows}."
            account.remark(Remark(ended, sentence), account.undecided)
        if self.settings.status:
            times = replace(times, upper=np.where(self.states == State.OPEN, np.inf, times.upper))
        self.times = times

    def _join_orders(self, shared: orders.Orders | None) -> None:
        if shared and (shared := shared.among(self.account.undecided)).rows.size:
            if self.settings.order:
                summed = not self.is_placed
                self.times = orders.join(shared, self.times, self.states, self.heads, self.account, summed=summed)
            else:
                orders.notice_shared(shared, self.table, self.account)

    def _drop_zeros(self) -> None:
        """A job that took no time stopped nothing. Repair times settle their zeros later, after merging."""
        ends = self.spans.end if self.spans else None
        # Between dates alone, no time means the same day.
        is_timed = self.clock.time is not None or (ends is not None and ends.has_clock)
        if self.settings.NEEDS_DATES and is_timed and not self.settings.zeros_under:
            self.account.settle("zero", self.times.upper == 0)

    def _notice_doubts(self) -> Floats:
        """Gives the rows that look like planned work."""
        table, settings, account, times = self.table, self.settings, self.account, self.times
        if self.spans:
            sentence = f"Jobs with no end are open, and were timed up to {self._as_of()}."
            account.remark(Remark(times.no_end, sentence), account.undecided)
        if not settings.status:
            notice_unheeded(table, self.states, self.status_columns, times.upper, account)
        asset = table.find(settings.asset, "--asset") if settings.asset else headers.asset_column(table.names)
        if asset is not None:
            self.suggested["asset"] = table.names[asset]
        # With no asset to go by, only two timestamps say enough.
        is_exact = bool(self.spans and self.spans.end and self.spans.end.has_clock)
        if not settings.asset and self.is_placed and (asset is not None or is_exact):
            doubts.notice_overlaps(table, asset, times, settings, account)
        elif settings.asset and not (self.is_placed or settings.NEEDS_DATES):
            account.caution("No jobs were merged into stoppages, since the log gives no clock time for their starts.")
        if (
            self.clock.time is not None
            and self.is_dated
            and not settings.start
            and (settings.asset or settings.NEEDS_DATES)
        ):
            columns = " with ".join(f"‘{table.names[i]}’" for i in self.layout.start)
            account.notes.append(f"Each job was taken to start at the time in {columns}.")
        if not (types := find_work_types(table)):
            return np.zeros(len(table), bool)
        self.suggested["type"] = table.names[types.column]
        notice_planned(types, table, settings, account)
        return types.planned[types.codes]

    def _as_of(self) -> str | None:
        is_used = self.settings.NEEDS_DATES or self.timing.times.no_end.any()
        return self.spans.written(self.timing.as_of) if self.spans and is_used and self.is_dated else None

    def _conventions(self, count: int | None) -> dict[str, Any]:
        names, clock = self.table.names, self.clock
        return {
            "time": None if clock.time is None else names[clock.time],
            "start": [names[i] for i in self.layout.start] if clock.end or self.is_dated else [],
            "end": [names[i] for i in clock.end],
            "count": None if count is None else names[count],
            "decimal": self.timing.decimal,
            "date_order": self._date_order,
            "as_of": self._as_of(),
            "report_unit": self.times.unit,
        }
