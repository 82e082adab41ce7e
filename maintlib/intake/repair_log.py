"""A table to repair times: each row gets exactly one fate."""

import re
from typing import Any

import numpy as np
import pandas as pd

from maintlib import units
from maintlib.errors import InputError, nearest, raise_together
from maintlib.intake.jobs.columns import Clock, find_clock, find_counts, find_phases
from maintlib.intake.jobs.filters import equal_to, excluded_rows, kept_rows
from maintlib.intake.jobs.repair_times import LedgerLine, RepairTimes
from maintlib.intake.tables.cells import key
from maintlib.intake.tables.reading import frame_table, read_tables
from maintlib.intake.tables.table import Table
from maintlib.intake.values.durations import Durations, read_durations
from maintlib.intake.values.numbers import read_numbers
from maintlib.intake.values.spans import Spans, read_spans
from maintlib.settings.log import RepairLogSettings
from maintlib.stats.estimate import Floats

TOLERATED_LOSS = 0.1


def read_repair_log(settings: RepairLogSettings, frame: pd.DataFrame | None = None) -> RepairTimes:
    return repair_times_of(read_log_table(settings) if frame is None else frame_table(frame), settings)


def read_log_table(settings: RepairLogSettings) -> Table:
    wanted = [settings.time, *settings.start, *settings.end, settings.count, settings.status, settings.by]
    return read_tables(settings.data, settings, [name for name in wanted if name])


def repair_times_of(table: Table, settings: RepairLogSettings) -> RepairTimes:
    return _LogReader(table, settings).read()


class _LogReader:
    def __init__(self, table: Table, settings: RepairLogSettings) -> None:
        self.table, self.settings = table, settings
        self.notes, self.warnings = list(table.notes), list[str]()
        self.ledger: list[LedgerLine] = []
        self.undecided = np.ones(len(table), bool)
        self.counts = np.ones(len(table))

    def read(self) -> RepairTimes:
        table, settings = self.table, self.settings
        self._check_names()
        phases = find_phases(table, settings)
        clock, found = find_clock(table, settings, phases)
        if found and table.names != ["Column 1"]:
            self.notes.append(f"The times were taken from {clock.described(table)}, the only plausible choice.")
        spans = self._measure(clock, own_unit_wins=False)
        times = spans.durations.to(settings.report_unit or spans.durations.unit)
        totals = self._drop_sums(times)
        count_column, bad_counts = self._read_counts(clock)

        self._settle("filtered", ~kept_rows(table, settings, spans.date_order), "; ".join(settings.where))
        for mask, reason in excluded_rows(table, settings):
            self._settle("user", mask, reason)
        considered = self.undecided.copy()
        for mask, sentence, is_warning in spans.remarks:
            self._remark(mask & considered, sentence, is_warning)
        self._settle_unreadable(times.unreadable, clock, bad_counts, count_column)
        lower, upper = self._with_status(times, clock)
        self._settle("missing", np.isnan(lower) | np.isnan(self.counts))
        self._settle("negative", lower < 0)
        zero = (upper == 0) | ((lower == 0) & np.isinf(upper) & (clock.time is not None))
        if settings.zeros_under:
            limit = units.convert(*units.parse_duration(settings.zeros_under), times.unit)
            self._remark(self.undecided & (upper == 0), f"Zeros count as under {settings.zeros_under}: {{rows}}.")
            zero, upper = zero & (upper != 0), np.where(upper == 0, limit, upper)
        self._settle("zero", zero)
        used = self.undecided.copy()
        self._settle("open", np.isinf(upper))
        self._settle("completed", used)
        self._review(lower, upper, used, considered)

        phase_rows = considered & ~np.isinf(upper) & (self.counts > 0)
        by = table.find(settings.by, "--by") if settings.by else None
        codes, names = table.labels(by) if by is not None else (None, [])
        return RepairTimes(
            times.unit,
            lower[used],
            upper[used],
            self.counts[used],
            table.places[used],
            tuple(self.ledger),
            table.origins,
            clock.described(table),
            settings.clock or ("repair" if phases.get("active") == clock else None),
            None if by is None else table.names[by],
            None if codes is None else codes[used],
            tuple(name or "(blank)" for name in names),
            self._phase_times(phases, clock, times, phase_rows),
            self.counts[phase_rows],
            tuple(self.notes),
            tuple(self.warnings),
            self._conventions(clock, count_column, spans) | {"report_unit": times.unit},
            totals,
        )

    def _check_names(self) -> None:
        """Name every column that is not there, in one message."""
        settings, absent = self.settings, []
        named = [(name, getattr(settings, name)) for name in ("time", "count", "status", "by")]
        for option, name in named + [("start", n) for n in settings.start] + [("end", n) for n in settings.end]:
            try:
                if name:
                    self.table.find(name, f"--{option}")
            except InputError as error:
                absent.append(str(error))
        if absent:
            raise InputError("\n".join([text.split(" Its columns")[0] for text in absent[:-1]] + absent[-1:]))

    def _measure(self, clock: Clock, own_unit_wins: bool) -> Spans:
        if clock.time is None:
            return read_spans(self.table, clock.start, clock.end, self.settings)
        return Spans(read_durations(self.table, clock.time, self.settings, own_unit_wins))

    def _settle(self, fate: str, mask: Floats, reason: str = "") -> None:
        mask = mask & self.undecided
        if mask.any():
            repairs = round(np.nan_to_num(self.counts[mask], nan=1).sum())
            self.ledger.append(LedgerLine(fate, self.table.places[mask], repairs, reason))
            self.undecided &= ~mask

    def _remark(self, mask: Floats, sentence: str, is_warning: bool = False) -> None:
        if mask.any():
            filled = sentence.replace("{rows}", self.table.places[mask].described(6))
            (self.warnings if is_warning else self.notes).append(filled)

    def _drop_sums(self, times: Durations) -> Floats:
        """A row with no telling label is still a total if it equals the sum of its neighbours."""
        table, values = self.table, np.nan_to_num(times.lower)
        totals, start = np.zeros(len(table), bool), 0
        below = np.append(0, np.cumsum(values))
        for row in np.flatnonzero(table.possible_totals).tolist():
            first, end = table.places.parts.searchsorted(table.places.parts[row] + np.array([0, 1]))
            whole = below[end] - below[first] - values[row] - values[first:end][totals[first:end]].sum()
            start = max(start, first)
            # With no blank cell or word to mark a total, chance is likelier, so ask more of it.
            fewest, slack = (2, 1e-3) if self._stands_out(row) else (5, 1e-5)
            sums = [whole] * int(end - first > fewest) + [below[row] - below[start]] * int(row - start >= fewest)
            if values[row] > 0 and any(abs(values[row] - total) <= slack * total for total in sums):
                totals[row], start = True, row + 1
        self.undecided &= ~totals
        self._remark(totals, "The time in {rows} equals the sum of other rows, so it was read as a total.", True)
        return totals

    def _stands_out(self, row: int) -> bool:
        cells, rows = self.table.cells, self.table.places.rows
        neighbour = row - 1 if row else min(1, len(rows) - 1)
        emptier = (cells[row] == "").sum() > (cells[neighbour] == "").sum()
        set_apart = row > 1 and rows[row] - rows[row - 1] > rows[row - 1] - rows[row - 2]
        return bool(emptier or set_apart or any("total" in cell.lower() for cell in cells[row]))

    def _read_counts(self, clock: Clock) -> tuple[int | None, Floats]:
        table, named = self.table, self.settings.count
        column = table.find(named, "--count") if named else find_counts(table, clock)
        if column is not None and not named:
            if len(table.names) > 4:
                self.warnings.append(
                    f"Each row counts as one repair. Column ‘{table.names[column]}’ was not used as a count."
                )
                column = None
            else:
                self.notes.append(f"Column ‘{table.names[column]}’ was taken as the number of repairs in each row.")
        if column is None:
            return None, np.zeros(len(table), bool)
        counts, bad = read_numbers(table, column, self.settings.decimal)
        bad |= (counts < 0) | (counts % 1 > 0) | (counts > 1e12)
        self.counts = np.where(bad, np.nan, counts)
        return column, bad

    def _settle_unreadable(self, bad_times: Floats, clock: Clock, bad_counts: Floats, counts: int | None) -> None:
        table = self.table
        bad = (bad_times | bad_counts) & self.undecided
        if bad.sum() > TOLERATED_LOSS * self.undecided.sum() and not self.settings.skip_unreadable:
            kind = "a timestamp" if clock.time is None else "a duration such as 1.5, 1:30 or 45 min"
            faults = []
            for row in np.flatnonzero(bad)[:20]:
                columns, what = (clock.columns, kind) if bad_times[row] else ((counts,), "a whole count")
                cells = ", ".join(
                    f"'{table.cells[row, i][:40]}' in '{table.names[i]}'" for i in columns if i is not None
                )
                faults.append(f"row {table.places.name(row)}: {cells} is not {what}")
            if bad.sum() > 20:
                faults.append(f"and {table.places[np.flatnonzero(bad)[20:]].described(30)}")
            raise_together(
                f"{table.label}: {bad.sum():,} of {self.undecided.sum():,} rows cannot be read. Correct them, "
                "choose another column, or leave them out with --skip-unreadable:",
                faults,
            )
        self._remark(bad, "What stands in {rows} could not be read, and is left out.", True)
        self._settle("unreadable", bad)

    def _with_status(self, times: Durations, clock: Clock) -> tuple[Floats, Floats]:
        table, settings = self.table, self.settings
        if not settings.status:
            for column, name in enumerate(table.names):
                if re.search(r"status|state$|censor", key(name)):
                    marked = equal_to(table, column, ["open", "in progress", "censored", "ongoing", "pending"])
                    sentence = f"Column ‘{name}’ marks {{rows}} as unfinished, but it was not chosen as the status."
                    self._remark(marked & self.undecided & (times.upper > 0) & np.isfinite(times.upper), sentence, True)
            return times.lower, times.upper
        column = table.find(settings.status, "--status")
        is_open = equal_to(table, column, settings.open)
        if not is_open.any() and not table.is_extract:
            # A log with nothing open is ordinary; a misspelt status must not pass for one.
            value = settings.open[0]
            hint = nearest(value, table.labels(column)[1][:2000])
            self.warnings.append(f"No row has the status ‘{value}’, so no job counts as open.{hint}")
        closed_without_end = np.isinf(times.upper) & ~is_open & (clock.time is None)
        return np.where(closed_without_end, np.nan, times.lower), np.where(is_open, np.inf, times.upper)

    def _review(self, lower: Floats, upper: Floats, used: Floats, considered: Floats) -> None:
        finished = used & np.isfinite(upper)
        if not finished.any():
            return
        stale = used & np.isinf(upper) & (lower > upper[finished].max())
        sentence = (
            "An open job is older than every finished one ({rows}). If it was never closed by mistake, "
            "it inflates the results."
        )
        self._remark(stale, sentence, True)
        lost, total = int((considered & ~used).sum()), int(considered.sum())
        if lost > TOLERATED_LOSS * total:
            fates = [line for line in self.ledger if line.fate in ("zero", "negative", "missing", "unreadable")]
            reasons = ", ".join(f"{len(line.places):,} {line.fate}" for line in fates)
            self.warnings.append(
                f"{lost:,} of {total:,} rows ({lost / total:.0%}) could not be used: {reasons}. "
                "The results describe the others only."
            )
        if len(self.table.names) > 1:
            repeats = np.zeros(len(self.table), bool)
            repeats[self.table.duplicates()] = True
            wide = len(self.table.names) > 2
            remark = "" if wide else " With so few columns, they may simply be equal times."
            self._remark(repeats & used, "Exact duplicates of an earlier row were kept: {rows}." + remark, wide)

    def _phase_times(self, phases: dict[str, Clock], clock: Clock, times: Durations, rows: Floats) -> dict[str, Floats]:
        found = {}
        for name, phase in phases.items():
            own = times if phase == clock else self._measure(phase, own_unit_wins=True).durations.to(times.unit)
            found[name] = np.where((own.lower == own.upper) & (own.lower >= 0), own.lower, np.nan)[rows]

        if found:
            sources = [f"{name}, {phase.described(self.table)}" for name, phase in phases.items()]
            self.notes.append(f"The phases come from: {'; '.join(sources)}.")
            lacking = rows.copy()
            lacking[rows] = np.isnan(sum(found.values()))
            self._remark(lacking, "The comparison of phases leaves out {rows}, where a phase has no exact time.")
            if clock not in phases.values():
                found["total"] = np.where(times.lower == times.upper, times.lower, np.nan)[rows]
        return found

    def _conventions(self, clock: Clock, count: int | None, spans: Spans) -> dict[str, Any]:
        names = self.table.names
        return {
            "time": None if clock.time is None else names[clock.time],
            "start": [names[i] for i in clock.start],
            "end": [names[i] for i in clock.end],
            "count": None if count is None else names[count],
            "decimal": spans.durations.decimal,
            "date_order": spans.date_order,
            "as_of": spans.as_of,
        }
