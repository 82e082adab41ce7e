"""Validated repair times, with the account of every row that was read."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from maintlib.choices import Choice
from maintlib.intake.jobs.calendar import Calendar
from maintlib.intake.jobs.ledger import LEFT_OUT, LedgerLine
from maintlib.intake.tables.files import Origin
from maintlib.intake.tables.table import Places
from maintlib.stats.estimate import Floats
from maintlib.stats.sample import Sample

__all__ = ["LEFT_OUT", "LedgerLine", "RepairTimes"]


@dataclass(frozen=True, eq=False, repr=False)
class RepairTimes:
    """One entry for each job or stoppage in use. It took from `lower` to `upper`; infinity means open."""

    unit: str
    lower: Floats
    upper: Floats
    counts: Floats
    places: Places
    ledger: tuple[LedgerLine, ...]
    origins: tuple[Origin, ...]
    timed_by: str
    covers: str | None = None  # "repair" or "restore", if known
    group_column: str | None = None
    group_codes: Floats = None
    group_names: tuple[str, ...] = ()
    # For every row that was not filtered, excluded or left open; NaN where a phase is not recorded.
    phases: dict[str, Floats] = field(default_factory=dict)
    phase_counts: Floats = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    # What was worked out from the whole file, as settings that would repeat it on a part.
    conventions: dict[str, Any] = field(default_factory=dict)
    totals: Floats = None  # which rows of the table turned out to be sums
    # Seconds since 1970 in UTC, and the local day since 1970. None if the log has no dates; NaN where one is unknown.
    starts: Floats = None
    days: Floats = None
    assets: int | None = None  # how many the log names, if its jobs were merged by asset
    calendar: Calendar = field(default_factory=Calendar)
    excluded: Sample | None = None  # the usable times of the rows that the user excluded
    # For a sentence among the warnings, the settings that would answer it. A list adds to the user's own.
    fixes: dict[str, tuple[Choice, ...]] = field(default_factory=dict)
    suggested: dict[str, str] = field(default_factory=dict)  # columns for "status", "order", "asset" and "type"
    corrections: tuple[str, ...] = ()  # why release 0.1.0 gave other values for this log

    @cached_property
    def sample(self) -> Sample:
        return self.sample_of(slice(None))

    def sample_of(self, chosen: Any) -> Sample:
        lower, upper, counts = self.lower[chosen], self.upper[chosen], self.counts[chosen]
        # A job that opened this instant says nothing yet.
        informative = ((lower > 0) | np.isfinite(upper)) & (counts > 0)
        return Sample.of(lower[informative], upper[informative], counts[informative])

    @property
    def rows(self) -> int:
        return sum(len(line.places) for line in self.ledger)

    def repairs(self, *fates: str) -> int:
        return sum(line.repairs for line in self.ledger if line.fate in fates)

    def __repr__(self) -> str:
        return (
            f"Repair times in {self.unit} from {self.rows:,} rows: {self.repairs('completed'):,} finished, "
            f"{self.repairs('open'):,} open, {self.repairs(*LEFT_OUT):,} left out."
        )
