"""Jobs to repair times: stoppages, zeros, groups and phases."""

import numpy as np

from maintlib import units
from maintlib.intake.jobs.calendar import Calendar
from maintlib.intake.jobs.columns import Clock
from maintlib.intake.jobs.doubts import close_account
from maintlib.intake.jobs.jobs import BLANK, Jobs
from maintlib.intake.jobs.ledger import Account
from maintlib.intake.jobs.repair_times import RepairTimes
from maintlib.intake.jobs.states import State
from maintlib.intake.jobs.timing import in_unit
from maintlib.intake.jobs.working_time import worked
from maintlib.intake.values.durations import read_durations
from maintlib.intake.values.far_dates import is_stand_in
from maintlib.intake.values.spans import Remark, read_spans
from maintlib.stats.estimate import Floats
from maintlib.stats.sample import Sample


def repair_times_from(jobs: Jobs) -> RepairTimes:
    source = jobs.source
    table, settings, account = source.table, source.settings, source.account.copy()
    chosen, lower, upper, elapsed = _merged(jobs, account)
    rows = jobs.rows[chosen]
    zero = (upper == 0) | ((lower == 0) & np.isinf(upper) & (source.clock.time is not None))
    if settings.zeros_under:
        limit = units.convert(*units.parse_duration(settings.zeros_under), jobs.unit)
        sentence = f"Zeros count as under {settings.zeros_under}: {{rows}}."
        account.remark(Remark(account.mask_of(rows[upper == 0]), sentence))
        zero, upper = zero & (upper != 0), np.where(upper == 0, limit, upper)
    if not jobs.calendar.is_continuous:
        account.settle("zero", account.mask_of(rows[zero & (elapsed > 0)]), "wholly outside working time")
    if account.settle("zero", account.mask_of(rows[zero])) or zero.any():
        chosen, rows, lower, upper = (values[~zero] for values in (chosen, rows, lower, upper))
    close_account(account, source, rows, lower, upper, jobs.unit)

    by = getattr(settings, "by", None)
    column, codes, names = jobs.labels(by, "--by") if by else (None, None, ())
    phases, phase_counts = _phases(jobs, account)
    far = source.timing.far[rows]
    starts, days = (np.where(far, np.nan, values[chosen]) for values in (jobs.start, jobs.day))
    is_dated = bool(np.isfinite(jobs.earliest))
    return RepairTimes(
        unit=jobs.unit,
        lower=lower,
        upper=upper,
        counts=jobs.counts[chosen],
        places=table.places[rows],
        ledger=account.ledger,
        origins=jobs.origins,
        timed_by=jobs.timed_by,
        covers=settings.clock or ("repair" if source.phases.get("active") == source.clock else None),
        group_column=column,
        group_codes=None if codes is None else codes[chosen],
        group_names=names,
        phases=phases,
        phase_counts=phase_counts,
        notes=tuple(account.notes),
        warnings=tuple(account.warnings),
        conventions=jobs.conventions,
        totals=source.totals,
        starts=starts if is_dated else None,
        days=days if is_dated else None,
        assets=sum(name != BLANK for name in jobs.asset_names) or None,
        calendar=jobs.calendar,
        excluded=_excluded(jobs),
        fixes=account.fixes,
        suggested=jobs.suggested,
        corrections=tuple(account.corrections),
    )


def _merged(jobs: Jobs, account: Account) -> tuple[Floats, Floats, Floats, Floats]:
    """The job that leads each stoppage, the two ends of its time, and its elapsed seconds."""
    if jobs.asset is None:
        return np.arange(len(jobs)), jobs.lower, jobs.upper, jobs.end - jobs.start
    stoppages = jobs.stoppages()
    firsts, grown = stoppages.first_job, np.bincount(stoppages.of_job, minlength=len(stoppages)) > 1
    lower = np.where(grown, in_unit(stoppages.hours, jobs.unit), jobs.lower[firsts])
    upper = np.where(stoppages.is_open, np.inf, np.where(grown, lower, jobs.upper[firsts]))
    if account.settle("merged", ~account.mask_of(jobs.rows[firsts])):
        account.notes.append(
            f"Jobs with the same ‘{jobs.asset_column}’ that overlap or touch count as one stoppage. "
            f"That makes {len(stoppages):,} of the {len(jobs):,} jobs."
        )
    sentence = (
        "Finished jobs in {rows} were merged into a stoppage that is still open. "
        "If its open job was never closed by mistake, leave that out with --exclude."
    )
    absorbed = stoppages.is_open[stoppages.of_job] & ~jobs.is_open
    account.remark(Remark(account.mask_of(jobs.rows[absorbed]), sentence, True))
    return firsts, lower, upper, stoppages.end - stoppages.start


def _excluded(jobs: Jobs) -> Sample | None:
    times, counts = jobs.source.timing.times, jobs.source.account.counts
    if not jobs.source.excluded.any():
        return None
    if not jobs.calendar.is_continuous:
        times = worked(times, jobs.calendar, jobs.source.excluded)
    informative = (times.lower > 0) | ((times.lower == 0) & (times.upper > 0) & np.isfinite(times.upper))
    rows = jobs.source.excluded & informative & (counts > 0)
    return Sample.of(times.lower[rows], times.upper[rows], counts[rows]) if rows.any() else None


def _phases(jobs: Jobs, account: Account) -> tuple[dict[str, Floats], Floats]:
    """For every job that was not filtered, excluded, cancelled or left open; NaN where a phase is not recorded."""
    source, counts = jobs.source, account.counts
    if not source.phases:
        return {}, counts[:0]
    unfinished = np.isinf(source.timing.times.upper) | ((source.states == State.OPEN) & bool(source.settings.status))
    unfinished[jobs.rows] = jobs.is_open
    rows = source.considered & (counts > 0) & ~unfinished
    total = np.full(len(rows), np.nan)
    total[jobs.rows] = np.where(jobs.lower == jobs.upper, jobs.lower, np.nan)
    found = {
        name: (total if phase == source.clock else _by_order(jobs, _phase_times(jobs, phase)))[rows]
        for name, phase in source.phases.items()
    }
    named = "; ".join(f"{name}, {phase.described(source.table)}" for name, phase in source.phases.items())
    account.notes.append(f"The phases come from: {named}.")
    lacking = account.mask_of(np.flatnonzero(rows)[np.isnan(sum(found.values()))])
    account.remark(Remark(lacking, "The comparison of phases leaves out {rows}, where a phase has no exact time."))
    if source.clock not in source.phases.values():
        found["total"] = total[rows]
    return found, counts[rows]


def _phase_times(jobs: Jobs, phase: Clock) -> Floats:
    table, settings = jobs.source.table, jobs.source.settings
    if phase.time is not None:
        own = read_durations(table, phase.time, settings, own_unit_wins=True).to(jobs.unit)
        return np.where((own.lower == own.upper) & (own.lower >= 0), own.lower, np.nan)
    spans = read_spans(table, phase.start, phase.end, settings)
    start, end = spans.start, spans.end or spans.start
    void = is_stand_in(start.day) != is_stand_in(end.day)
    sound = ~(start.unreadable | end.unreadable | void) & (end.instant >= start.instant)
    calendar = jobs.calendar if np.isfinite(start.day).any() else Calendar()
    return in_unit(calendar.hours(np.where(sound, start.instant, np.nan), end.instant), jobs.unit)


def _by_order(jobs: Jobs, times: Floats) -> Floats:
    """A phase that all of an order's rows repeat counts once; otherwise their phases add up."""
    heads = jobs.source.heads
    if not jobs.source.settings.order:
        return times
    differs = np.bincount(heads, times != times[heads], len(heads)) > 0
    return np.where(differs, np.bincount(heads, times, len(heads)), times)
