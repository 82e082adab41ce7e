"""The start, the end and the length of each row, before rows are joined into jobs."""

from dataclasses import dataclass, replace

import numpy as np

from maintlib.choices import Choice
from maintlib.errors import InputError
from maintlib.intake.jobs.clock import Layout
from maintlib.intake.jobs.corrected import Reread
from maintlib.intake.jobs.states import State
from maintlib.intake.values.durations import Durations, read_durations
from maintlib.intake.values.far_dates import credible_days, is_stand_in
from maintlib.intake.values.instants import DAY, date_of, day_of, written_day
from maintlib.intake.values.spans import Moments, Remark, Spans, read_spans
from maintlib.settings.log import LogSettings, parse_dates
from maintlib.stats.estimate import Floats
from maintlib.units import SECONDS

# Paperwork may lag a finished repair by days. An open order that ends later than this has not ended.
_FORECAST = 7 * DAY
_YEAR = 365 * DAY


@dataclass(frozen=True, eq=False, kw_only=True)
class Times:
    """One entry for each row. A row took from `lower` to `upper`; infinity means open, and NaN unknown."""

    unit: str
    lower: Floats
    upper: Floats
    start: Floats
    end: Floats
    day: Floats
    no_end: Floats  # and so timed up to the as-of time

    def lengths(self, seconds: Floats) -> Floats:
        return in_unit(np.round(seconds, 3) / 3600, self.unit)


def in_unit(hours: Floats, unit: str) -> Floats:
    return hours if unit == "h" else np.round(hours * 3600, 9) / SECONDS[unit]


@dataclass(frozen=True, eq=False, kw_only=True)
class Timing:
    times: Times
    unreadable: Floats
    misdated: Floats
    far: Floats  # the rows with a date outside `credible`
    spans: Spans | None = None
    decimal: str | None = None
    as_of: float = np.nan
    earliest: float = np.nan
    credible: tuple[float, float] = (-np.inf, np.inf)
    remarks: tuple[Remark, ...] = ()
    far_outcomes: tuple[tuple[Floats, str], ...] = ()  # rows with a far date, and what became of them
    # Why 0.1.0 timed these rows otherwise.
    reread: tuple[tuple[Reread, Floats], ...] = ()

    def remarks_on(self, rows: Floats) -> list[Remark]:
        """Far dates are named only for the rows in this mask."""
        far = ((own & rows, outcome) for own, outcome in self.far_outcomes)
        named = (_far_remark(self.spans, self.credible, *one) for one in far if self.spans and one[0].any())
        return [*self.remarks, *named]

    def credible_dates(self, rows: Floats) -> str | None:
        """The setting that makes these rows believe the dates that the whole log does, if they need one."""
        if not self.spans:
            return None
        days = _days(self.spans)
        days = days[0][rows], days[1][rows]
        own = credible_days(*days)
        if all((_outside(one, own) == _outside(one, self.credible)).all() for one in days):
            return None
        return "..".join(str(date_of(day)) for day in self.credible)


def time_rows(layout: Layout, settings: LogSettings, states: Floats) -> Timing:
    table, clock = layout.table, layout.clock
    if clock.end:
        return _between(read_spans(table, clock.start, clock.end, settings), settings, states)
    if clock.time is None:
        nothing = np.zeros(len(table))
        durations = Durations(nothing, nothing, nothing > 0, "h")
    else:
        durations = read_durations(table, clock.time, settings)
    durations = durations.to(settings.report_unit or durations.unit)
    unknown, none = np.full(len(table), np.nan), np.zeros(len(table), bool)
    times = Times(
        unit=durations.unit,
        lower=durations.lower,
        upper=durations.upper,
        start=unknown,
        end=unknown,
        day=unknown,
        no_end=none,
    )
    timing = Timing(times=times, unreadable=durations.unreadable, misdated=none, far=none, decimal=durations.decimal)
    if not layout.start:
        return timing
    try:
        return _from_start(timing, read_spans(table, layout.start, (), settings), settings, states)
    except InputError:
        # A date that nobody asked for, and that no result needs, must not stop the run.
        if settings.start or settings.NEEDS_DATES or settings.asset or settings.calendar or settings.holidays:
            raise
        return timing


def _days(spans: Spans) -> tuple[Floats, Floats]:
    return spans.start.day, (spans.end or spans.start).day


def _credible(spans: Spans, settings: LogSettings) -> tuple[float, float]:
    if not settings.credible_dates:
        return credible_days(*_days(spans))
    first, last = parse_dates(settings.credible_dates)
    return day_of(first), day_of(last)


def _outside(days: Floats, credible: tuple[float, float]) -> Floats:
    return (days < credible[0]) | (days > credible[1])


def _doubted(moments: Moments, credible: tuple[float, float]) -> tuple[Floats, Floats]:
    """The rows whose date stands for none, and those whose date is merely far off."""
    far = _outside(moments.day, credible)
    stand_in = moments.placeholder.copy()
    stand_in[far] = is_stand_in(moments.day[far])
    return stand_in, far & ~stand_in


def _latest(*instants: Floats) -> float:
    return max(float(np.fmax.reduce(one, initial=-np.inf)) for one in instants)


def _between(spans: Spans, settings: LogSettings, states: Floats) -> Timing:
    began, ended = spans.start, spans.end
    assert ended
    credible, is_open = _credible(spans, settings), states == State.OPEN
    (void_start, far_start), (void_end, far_end) = _doubted(began, credible), _doubted(ended, credible)
    dated = ~np.isnan(began.day) & ~np.isnan(began.instant)
    unreadable = began.unreadable | ended.unreadable
    # A job that lies far off as a whole still has a credible length.
    displaced = far_start & far_end & (np.abs(ended.instant - began.instant) < _YEAR)
    starts = np.where(void_start | far_start, np.nan, began.instant)
    ends = np.where(void_end | far_end | far_start, np.nan, ended.instant)

    as_of = _latest(starts, ends[~is_open])
    as_of = _latest(np.array([as_of]), ends[is_open & (ends <= as_of + _FORECAST)])
    no_end = (ended.blank | void_end) & dated
    if settings.as_of and (settings.NEEDS_DATES or (no_end | is_open).any()):
        as_of = spans.moment_of(settings.as_of)
    forecast = is_open & dated & ~void_end & ~far_start & (far_end | (ended.instant > as_of + _FORECAST))
    forecast &= ended.instant > as_of
    misdated = void_start | ((far_start | far_end) & ~displaced & ~forecast)
    no_end = (no_end | forecast) & ~misdated

    end = np.where(no_end, as_of, np.where(void_end, np.nan, ended.instant))
    unit = settings.report_unit or "h"
    lower = in_unit(np.where(unreadable | misdated, np.nan, np.round(end - began.instant, 3) / 3600), unit)
    undated = np.isnan(began.day) & ~np.isnan(began.instant)
    times = Times(
        unit=unit,
        lower=lower,
        upper=np.where(no_end, np.inf, lower),
        start=np.where(dated, began.instant, np.nan),
        end=np.where(undated, np.nan, end),
        day=began.day,
        no_end=no_end,
    )
    far, late = far_start | far_end, ends > as_of
    remarks = [
        *spans.remarks,
        Remark(void_start, "The start in {rows} is a placeholder, not a date, so there is no time to count.", True),
        Remark(void_end & ~void_start, "The end in {rows} is a placeholder, not a date, and was read as blank.", True),
        Remark(forecast & ~far, "The unfinished orders in {rows} have an end that is yet to come, and count as open."),
        Remark(late & ~forecast, "Jobs in {rows} ended after the as-of time; they count as finished.", True),
    ]
    # Any date may have set the as-of time of 0.1.0.
    moved = _latest(began.instant, ended.instant) > as_of and not settings.as_of
    return Timing(
        times=times,
        unreadable=unreadable,
        misdated=misdated,
        far=far,
        spans=spans,
        as_of=as_of,
        earliest=-_latest(-starts[dated]),
        credible=credible,
        remarks=tuple(remarks if no_end.any() or settings.NEEDS_DATES else remarks[:-1]),
        far_outcomes=(
            (far & misdated, "Such a job is left out."),
            (displaced, "The length of the job is credible, and was used."),
            (far & forecast, "The order is unfinished, so it counts as open."),
        ),
        reread=(
            (Reread.PLACEHOLDERS, void_start | void_end),
            (Reread.FAR_DATES, (far & ~displaced) | (no_end & (moved and not (forecast & ~far).any()))),
            (Reread.FORECASTS, (forecast & ~far) | (no_end & (moved and (forecast & ~far).any()))),
        ),
    )


def _from_start(timing: Timing, spans: Spans, settings: LogSettings, states: Floats) -> Timing:
    """A start with a duration. Unless dates are needed, a row with a bad one keeps its duration."""
    began, times, needed = spans.start, timing.times, settings.NEEDS_DATES
    credible = _credible(spans, settings)
    void, far = _doubted(began, credible)
    start = np.where(void | far | np.isnan(began.day), np.nan, began.instant)
    middle = np.where(np.isinf(times.upper), times.lower, (times.lower + times.upper) / 2)
    end = start + np.round(middle * SECONDS[times.unit], 3)
    as_of = _latest(start, end[end <= _latest(start) + _YEAR])
    if settings.as_of and needed:
        as_of = spans.moment_of(settings.as_of)
    no_end = needed & (states == State.OPEN) & np.isnan(times.lower) & ~timing.unreadable & ~np.isnan(start)
    times = replace(
        times,
        lower=np.where(no_end, times.lengths(as_of - start), times.lower),
        upper=np.where(no_end, np.inf, times.upper),
        start=start,
        end=np.where(no_end, as_of, end),
        day=np.where(np.isnan(start), np.nan, began.day),
        no_end=no_end,
    )
    outcome = "Such a job is left out." if needed else "The duration was used."
    return replace(
        timing,
        times=times,
        unreadable=timing.unreadable | (began.unreadable & needed),
        misdated=(void | far) & needed,
        far=far,
        spans=spans,
        as_of=as_of,
        earliest=-_latest(-start),
        credible=credible,
        remarks=(
            *(spans.remarks if needed else ()),
            Remark(void, f"The start in {{rows}} is a placeholder, not a date. {outcome}", needed),
        ),
        far_outcomes=((far, outcome),),
    )


def _far_remark(spans: Spans, credible: tuple[float, float], rows: Floats, outcome: str) -> Remark:
    days = np.concatenate([one[rows] for one in _days(spans)])
    far = np.unique(days[_outside(days, credible) & ~is_stand_in(days)])
    named = ", ".join(map(written_day, far[:3])) + (" and others" if far.size > 3 else "")
    wider = f"{date_of(far.min(initial=credible[0]))}..{date_of(far.max(initial=credible[1]))}"
    return Remark(
        rows,
        f"A date in {{rows}} lies far from all the others ({named}). {outcome} "
        f"If the date is right, give --credible-dates {wider}.",
        True,
        (Choice({"credible_dates": wider}, "Believe these dates."),),
    )
