"""What a careful reader would question in a log: unreadable rows, overlaps, lost rows and incredible times."""

from typing import TYPE_CHECKING

import numpy as np

from maintlib.choices import Choice
from maintlib.errors import raise_together
from maintlib.intake.jobs.ledger import Account
from maintlib.intake.jobs.stoppages import first_overlapping
from maintlib.intake.jobs.timing import Times
from maintlib.intake.tables.table import Table
from maintlib.intake.values.durations import spoken
from maintlib.intake.values.spans import Remark
from maintlib.settings.log import LogSettings
from maintlib.stats.estimate import Floats
from maintlib.units import REPORT_UNITS, SECONDS

if TYPE_CHECKING:
    from maintlib.intake.jobs.jobs import Source

TOLERATED_LOSS = 0.1
_LOSSES = ("unreadable", "misdated", "missing", "negative", "zero")
_INCREDIBLE_MEAN = SECONDS["year"] / 2
_MISTYPED_YEAR = 360 * SECONDS["d"]
_MOST_COMPARED = 50_000


def settle_unreadable(
    table: Table, faults: list[tuple[Floats, tuple[int, ...], str]], settings: LogSettings, account: Account
) -> None:
    """Each fault is a mask, the columns at fault, and what they should hold."""
    bad = np.any([mask for mask, _, _ in faults], axis=0) & account.undecided
    if bad.sum() > TOLERATED_LOSS * account.undecided.sum() and not settings.skip_unreadable:
        lines = []
        for row in np.flatnonzero(bad)[:20]:
            columns, what = next((columns, what) for mask, columns, what in faults if mask[row])
            cells = ", ".join(f"'{table.cells[row, i][:40]}' in '{table.names[i]}'" for i in columns)
            lines.append(f"row {table.places.name(row)}: {cells} is not {what}")
        if bad.sum() > 20:
            lines.append(f"and {table.places[np.flatnonzero(bad)[20:]].described(30)}")
        raise_together(
            f"{table.label}: {bad.sum():,} of {account.undecided.sum():,} rows cannot be read. Correct them, "
            "choose another column, or leave them out with --skip-unreadable:",
            lines,
        )
    account.remark(Remark(bad, "What stands in {rows} could not be read, and is left out.", True))
    account.settle("unreadable", bad)


def notice_overlaps(table: Table, column: int | None, times: Times, settings: LogSettings, account: Account) -> None:
    """For a log that is not merged by asset. `column` is the one that seems to name assets."""
    if settings.NEEDS_DATES and getattr(settings, "assets", None) == 1:
        # All its jobs are merged, as those of the one asset.
        return
    every = np.flatnonzero(account.undecided & (times.end > times.start) & (~times.no_end | (column is not None)))
    rows = every[:_MOST_COMPARED]
    assets = np.zeros(len(rows), np.intp) if column is None else table.subset(rows).identities(column)
    later = rows[first_overlapping(assets, times.start[rows], times.end[rows]) != np.arange(len(rows))]
    if not later.size:
        return
    count = f"{'at least ' if len(every) > len(rows) else ''}{later.size:,} of {len(every):,}"
    if column is not None:
        name = table.names[column]
        sentence = (
            f"Some jobs overlap or touch an earlier one with the same ‘{name}’ ({count}: {{rows}}), and each was "
            f'counted in full. To count them as one stoppage, give --asset "{name}".'
        )
        fix = Choice({"asset": name}, "Merge each asset's jobs that overlap or touch.")
        account.remark(Remark(account.mask_of(later), sentence, True, (fix,)))
        return
    # In a fleet, jobs run side by side as a matter of course.
    for_one_asset = bool(getattr(settings, "period", None)) and (getattr(settings, "assets", None) or 1) == 1
    continued = later.size < rows.size / 2 and np.isin(times.start[later], times.end[rows]).mean() > 0.5
    sentence = (
        f"Some jobs overlap or touch an earlier one ({count}: {{rows}}), and each was counted in full. "
        "If they are on one asset, name its column with --asset to count them as one stoppage."
    )
    account.remark(Remark(account.mask_of(later), sentence, bool(for_one_asset or continued)))


def close_account(account: Account, source: "Source", rows: Floats, lower: Floats, upper: Floats, unit: str) -> None:
    """Settle the rows in use, which took from `lower` to `upper`, and say what is doubtful about them."""
    used, is_open = account.mask_of(rows), np.isinf(upper)
    account.settle("open", account.mask_of(rows[is_open]))
    account.settle("completed", used)
    if is_open.all():
        return
    sentence = (
        "An open job is older than every finished one ({rows}). If it was never closed by mistake, "
        "it inflates the results."
    )
    account.remark(Remark(account.mask_of(rows[is_open & (lower > upper[~is_open].max())]), sentence, True))
    _notice_losses(account, int(source.considered.sum()))
    _notice_incredible(account, source, rows[~is_open], lower[~is_open] * SECONDS[unit])
    table = source.table
    if len(table.names) > 1 and (used & ~source.distinct).any():
        wide = len(table.names) > 2
        sentence = (
            "Exact duplicates of an earlier row were kept: {rows}."
            if wide
            else "Exact duplicates of an earlier row were kept: {rows}. With so few columns, they may simply be equal "
            "times."
        )
        suspects = np.flatnonzero(~source.distinct)
        repeats = suspects[(table.subset(suspects) if source.distinct.any() else table).duplicates()]
        account.remark(Remark(account.mask_of(repeats), sentence, wide), used)


def _notice_losses(account: Account, total: int) -> None:
    losses = {fate: sum(len(line.places) for line in account.lines if line.fate == fate) for fate in _LOSSES}
    if (lost := sum(losses.values())) > TOLERATED_LOSS * total:
        reasons = ", ".join(f"{count:,} {fate}" for fate, count in losses.items() if count)
        account.caution(
            f"{lost:,} of {total:,} rows ({lost / total:.0%}) could not be used: {reasons}. "
            "The results describe the others only."
        )


def _notice_incredible(account: Account, source: "Source", rows: Floats, seconds: Floats) -> None:
    counts, given = account.counts[rows], source.settings.unit
    mean = float((seconds * counts).sum() / max(counts.sum(), 1))
    if mean >= _INCREDIBLE_MEAN:
        guessed = given and source.clock.time is not None and not source.table.stated_unit(source.clock.time)
        shorter = [unit for unit in REPORT_UNITS if given and guessed and SECONDS[unit] < SECONDS[given]]
        account.caution(
            f"The average repair comes to {spoken(mean)}, which is hardly credible. "
            "Check the unit, the columns that time it, and the dates.",
            (
                Choice(
                    {"unit": unit}, f"In {REPORT_UNITS[unit]}, it is {spoken(mean * SECONDS[unit] / SECONDS[given])}."
                )
                for unit in shorter
                if given
            ),
        )
    elif (long := seconds >= _MISTYPED_YEAR).any() and np.median(seconds) < _MISTYPED_YEAR / 100:
        sentence = "The time in {rows} is about a year or more, far beyond the usual repair. Check for a mistyped year."
        account.remark(Remark(account.mask_of(rows[long]), sentence, True))
