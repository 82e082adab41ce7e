"""What could time a repair, judged on a sample of the rows and ranked."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations, product

import numpy as np

from maintlib.errors import InputError
from maintlib.intake.jobs.columns import (
    PLANNED,
    Clock,
    has_unit,
    holds_durations,
    is_never_a_time,
    is_serial,
    values_in,
)
from maintlib.intake.tables.cells import key, unit_in, words
from maintlib.intake.tables.table import Table
from maintlib.intake.values.durations import read_durations
from maintlib.intake.values.instants import DAY
from maintlib.intake.values.stamps import parse_stamps
from maintlib.settings.log import LogSettings
from maintlib.stats.estimate import Floats
from maintlib.units import REPORT_UNITS, SECONDS

_DURATION = re.compile(r"time|dur|dauer|zeit|tempo|tiempo|temps|ttr|elapsed|outage|repair|delay|wait")
_MOMENT = re.compile(r"start|begin|^from|^to$|end|finish|stop|restor|clos|complet|inicio|fim|timeo(n|ff)|report|open")
_MOMENT_ABROAD = re.compile(r"fin$|debut|termino|anfang|^von$|^bis$|abertura|fechamento|cierre|hora(de)?(fin|ini)")
_ONLY_SOUNDS_PLANNED = re.compile(
    r"(un|non|not|no|nao|unge|ausser|nicht ?(ge)?) ?(plan|sched|expect)|\bplanta?\b|\bdue to|imprevis|^e ?stop"
)
_DATE_OR_TIME = re.compile(r"uhrzeit|datum|fecha\b|heure|date|time|data|hora|zeit|\b(?:of|on|at|de|dt|tm|am|um)\b")
_WHOLE = re.compile(r"down|dur|dauer|ttr|repair|outage|ausfall|stillstand|parada|arret|restor|resol|elapsed")
_PART = re.compile(r"respon|react|reaktion|wait|delay|travel|admin|logist|acknow|assign|arriv|espera|attente|warte")
_FAULT = re.compile(r"malf|fail|fault|down|outof|outage|stor|ausfall|actual|^act|restor|resol|averia|panne|falha")
_BEGINS = re.compile(
    r"start|begin|^from|open|report|creat|rais|occur|timeon|inicio|debut|abert|apert|ouvert|^von|anfang|inicial"
)
_ENDS = re.compile(r"end|finish|clos|complet|restor|resol|return|timeoff|^to$|fim|fin|cierre|fecham|clot|^bis|abschl")
_PAPERWORK = re.compile(r"chang|status|targ|enter|basic|print|export|gerac|geandert|erfass|eck|approv|invoic")
_AGREEING = 0.9


@dataclass(frozen=True)
class Agreement:
    span: Clock
    unit: str | None  # of the column's bare numbers; None if it needs none


@dataclass(frozen=True, eq=False)
class Survey:
    table: Table  # a sample
    settings: LogSettings
    taken: frozenset[int] = frozenset()
    with_planned: bool = False  # whether planned times and those of the last update are candidates

    @cached_property
    def choices(self) -> list[Clock]:
        """The likeliest first."""
        return sorted([*map(Clock, self._durations()), *self.spans], key=self._score, reverse=True)

    def sounds_planned(self, clock: Clock) -> bool:
        return any(PLANNED.search(self._key(column)) for column in clock.columns)

    def is_part(self, clock: Clock) -> bool:
        """Whether it times only a part of a stoppage, such as the response."""
        return bool(_PART.search(self._key(clock.end[0] if clock.time is None else clock.time)))

    def agreement(self, column: int) -> Agreement | None:
        """The pair of timestamps between which this column's durations lie, and in what unit."""
        readings: dict[str | None, Floats] = {}
        for unit in (None, *REPORT_UNITS) if self.spans else ():
            try:
                found = read_durations(self.table, column, self.settings.changed(unit=unit))
            except InputError:
                continue
            readings[unit] = found.lower * SECONDS[found.unit]
            if unit is None:
                break
        for span in sorted(self.spans, key=self._score, reverse=True):
            for unit, seconds in readings.items():
                if _agree(seconds, self.spans[span]):
                    return Agreement(span, unit)
        return None

    def has_open_jobs(self, table: Table, span: Clock) -> bool:
        return bool((table.filled(span.start[0]) & ~table.filled(span.end[0])).any())

    def start(self) -> tuple[int, ...]:
        """The columns that date a job which is timed by a duration; none if only its end is dated."""
        moments = [span.start for span in self.spans if len(span.start) == 2] + list(self._moments)
        early = [one for one in moments if not _ENDS.search(self._key(one[0])) or _BEGINS.search(self._key(one[0]))]
        return max(early, key=lambda one: self._fitness(one, _BEGINS, _ENDS), default=())

    @cached_property
    def spans(self) -> dict[Clock, Floats]:
        """Ordered pairs of timestamps, each from one column or from a date and a clock time, with their seconds."""
        dates, clocks, seconds = self._timestamps
        plain_dates = [i for i, timed in dates.items() if not timed and not self._is_date_code(i)]
        if len(clocks) == 2 and len(plain_dates) < 2:
            return {
                Clock(None, (*plain_dates, clocks[0]), (clocks[1],)): (seconds[clocks[1]] - seconds[clocks[0]]) % DAY
            }
        times = {one: at for one, at in self._moments.items() if not self._is_date_code(one[0])}
        varied = [moment for moment, at in times.items() if np.nanmax(at) > np.nanmin(at)]
        return {
            Clock(None, start, end): times[end] - times[start]
            for start, end in permutations(varied, 2)
            if (times[end] > times[start]).sum() > 2 * (times[end] < times[start]).sum()
        }

    @cached_property
    def _free(self) -> list[int]:
        names = (_ONLY_SOUNDS_PLANNED.sub("", " ".join(words(name))).replace(" ", "") for name in self.table.names)
        planned = [not self.with_planned and PLANNED.search(name) for name in names]
        return [i for i, is_planned in enumerate(planned) if not (is_planned or i in self.taken)]

    @cached_property
    def _timestamps(self) -> tuple[dict[int, bool], list[int], dict[int, Floats]]:
        """The columns of dates, with whether each has clock times too; those of clock times; and their seconds."""
        dates, clocks, seconds = {}, [], {}
        for i in self._free:
            values, name = values_in(self.table, i), self._key(i)
            bare = self._is_bare(i)
            if not values or (bare and not (_MOMENT.search(name) or "date" in name)):
                continue
            if self._is_date_code(i) and "date" not in words(self.table.names[i]):
                continue
            stamps = parse_stamps(self.table.column(i))
            days = max((stamps.days(order) for order in ("dmy", "mdy")), key=lambda one: np.isfinite(one).sum())
            enough = 0.6 * (~stamps.blank & ~stamps.missing).sum()
            seconds[i] = np.nan_to_num(stamps.clock)
            if np.isfinite(days).sum() > enough:
                dates[i] = bool(seconds[i].any())
                seconds[i] = seconds[i] + days * DAY - np.nan_to_num(stamps.offset)
            elif np.isfinite(stamps.clock).sum() > enough and self._is_time_of_day(i) | (
                bool(_MOMENT.search(name)) & (bare or any(re.search("[ap]m", cell, re.I) for cell in values))
            ):
                clocks += [] if self._is_date_code(i) else [i]
        return dates, clocks, seconds

    @cached_property
    def _moments(self) -> dict[tuple[int, ...], Floats]:
        dates, clocks, seconds = self._timestamps
        plain = [i for i, timed in dates.items() if not timed]
        partners: dict[int, int] = {}
        for belong in (self._are_named_alike, self._are_neighbours, self._are_on_one_side):
            for date, clock in sorted(product(plain, clocks), key=lambda pair: abs(pair[1] - pair[0] - 0.5)):
                if date not in partners and clock not in partners.values() and belong(date, clock):
                    partners[date] = clock
        moments = [(i, partners[i]) if i in partners else (i,) for i in dates]
        return {moment: sum(seconds[i] for i in moment) for moment in moments}

    def _are_named_alike(self, date: int, clock: int) -> bool:
        stems = [_DATE_OR_TIME.sub("", " ".join(words(self.table.names[i]))).split() for i in (date, clock)]
        return stems[0] == stems[1]

    def _are_neighbours(self, date: int, clock: int) -> bool:
        return clock == date + 1 and self._side(date) * self._side(clock) >= 0

    def _are_on_one_side(self, date: int, clock: int) -> bool:
        return self._side(date) * self._side(clock) > 0 and not _PAPERWORK.search(self._key(date))

    def _side(self, column: int) -> int:
        """-1 for a start, 1 for an end, and 0 if the header does not say."""
        return bool(_ENDS.search(self._key(column))) - bool(_BEGINS.search(self._key(column)))

    def is_newly_paired(self, clock: Clock) -> bool:
        """Whether release 0.1.0 would have missed one of its clock times."""
        apart = any(len(one) == 2 and one[1] != one[0] + 1 for one in (clock.start, clock.end) if one in self._moments)
        shares_a_date = clock.end[0] in self._timestamps[1]
        parted = any(len(one) == 1 and one[0] + 1 in self._timestamps[1] for one in (clock.start, clock.end))
        abroad = any(_MOMENT_ABROAD.search(self._key(i)) for i in clock.columns if i in self._timestamps[1])
        return ((apart or parted) and not shares_a_date) or abroad

    def _durations(self) -> list[int]:
        table = self.table
        if len(table.names) == 1 and unit_in(table.names[0]):
            return [0]
        in_spans = {column for span in self.spans for column in span.columns}
        numeric = [i for i in self._free if i not in in_spans and not is_never_a_time(table.names[i])]
        numeric = [i for i in numeric if holds_durations(table, i) and not self._is_time_of_day(i)]
        named = [
            i
            for i in numeric
            if _DURATION.search(self._key(i)) or table.stated_unit(i) or (has_unit(table, i) and not self._is_code(i))
        ]
        if named or self.spans:
            return named
        lone = len(table.names) == 1 and table.names[0] == "Column 1"
        named = [i for i in numeric if lone or not (is_serial(values_in(table, i)) or self._is_code(i))]
        # In a wide export, being the only number is no reason to be the repair time.
        wide = len(table.names) > 2 and not table.names[0].startswith("Column ")
        return [] if len(named) == 1 and wide else named

    def _key(self, column: int) -> str:
        return key(self.table.names[column])

    def _is_bare(self, column: int) -> bool:
        return all(re.fullmatch(r"[\d.,]+", cell) and cell.count(".") < 2 for cell in values_in(self.table, column))

    def _is_date_code(self, column: int) -> bool:
        """Such as 20230807 under `date_id`, which dates a job but is no end of a span."""
        return self._is_bare(column) and is_never_a_time(self.table.names[column])

    def _is_code(self, column: int) -> bool:
        """Mostly long or padded whole numbers, with perhaps a few names among them."""
        numbers = [cell for cell in values_in(self.table, column) if cell.isdecimal()]
        return len(numbers) > len(values_in(self.table, column)) / 2 and is_serial(numbers)

    def _is_time_of_day(self, column: int) -> bool:
        name = self._key(column)
        clocks = all(re.fullmatch(r"([01]?\d|2[0-3]):\d\d(:\d\d)?", cell) for cell in values_in(self.table, column))
        after_date = column > 0 and self._key(column - 1).replace("date", "time") == name
        is_moment = after_date or _MOMENT.search(name) or _MOMENT_ABROAD.search(name)
        return clocks and bool(is_moment) and not re.search(r"dur|down|timeto|spen", name)

    def _fitness(self, moment: tuple[int, ...], right: re.Pattern[str], wrong: re.Pattern[str]) -> float:
        name = "".join(map(self._key, moment))
        signs = ((right, 0.5), (_FAULT, 0.3), (wrong, -0.5), (_PAPERWORK, -0.6), (_PART, -1))
        timed = len(moment) == 2 or self._timestamps[0].get(moment[0], True)
        return 0.2 * timed + sum(weight for pattern, weight in signs if pattern.search(name))

    def _score(self, clock: Clock) -> float:
        if clock.time is None:
            fitness = self._fitness(clock.start, _BEGINS, _ENDS) + self._fitness(clock.end, _ENDS, _BEGINS)
            return 1 + fitness + 2 * np.mean(self.spans[clock] > 0)
        timed = sum(bool(re.search("[1-9]", cell)) for cell in values_in(self.table, clock.time)) / len(self.table)
        return (0 if self.is_part(clock) else 3 if _WHOLE.search(self._key(clock.time)) else 1.5) + 2 * timed


def _agree(durations: Floats, elapsed: Floats) -> bool:
    """Nine in ten lie within what rounding explains, and half within 5%."""
    both = (durations > 0) & (elapsed > 0)
    durations, elapsed = durations[both], elapsed[both]
    if durations.size < 3 or np.ptp(elapsed) == 0:
        return False
    steps = [
        step for step in (60, 360, 900, 1800, 3600, DAY) if np.allclose(durations / step, np.rint(durations / step))
    ]
    gaps = np.abs(durations - elapsed)
    close = gaps <= np.maximum(max(steps, default=60), 0.02 * elapsed)
    return bool(close.mean() >= _AGREEING and np.median(gaps / elapsed) <= 0.05)
