"""Drift in a dated log, for a report that takes its repairs to be alike throughout."""

from dataclasses import dataclass

import numpy as np

from maintlib.stats.drift import Drift, covered_days, duration_drift, last_settled_day, rate_drift, silent_days
from maintlib.stats.estimate import Floats

# A very long log shows drifts too small to matter.
_WORTH_A_CAUTION = 1.1


@dataclass(frozen=True)
class LogDrift:
    rate: Drift
    repair_time: Drift

    def cautions(self) -> list[str]:
        found = []
        if ratio := _ratio(self.repair_time):
            found.append(
                f"Repairs are getting {'slower' if ratio > 1 else 'quicker'}: the median in the last third of the log "
                f"is {ratio:.0%} of that in the first. The figures average over this drift, and may not describe "
                "repairs today. A period review shows the trend."
            )
        if ratio := _ratio(self.rate):
            found.append(
                f"Jobs are coming {'more' if ratio > 1 else 'less'} often: their rate in the last third of the log is "
                f"{ratio:.0%} of that in the first. Totals for a year may not hold for the next. "
                "A period review shows the trend."
            )
        return found


def _ratio(drift: Drift) -> float | None:
    if drift.direction == "none" or not drift.early or drift.late is None or not drift.late > 0:
        return None
    ratio = drift.late / drift.early
    return ratio if (ratio if drift.direction == "rising" else 1 / ratio) >= _WORTH_A_CAUTION else None


def drift_of(starts: Floats, hours: Floats, is_open: Floats, counts: Floats = None) -> LogDrift:
    """`starts` are datetime64 values, in local time if it is known. Jobs with no start (NaT) are passed over."""
    dated = ~np.isnat(starts)
    if not dated.any():
        return LogDrift(Drift(), Drift())
    days = starts.astype("datetime64[D]").astype(np.int64)
    counts = np.ones(len(days)) if counts is None else counts
    first, last = covered_days(days[dated])
    inside = dated & (days >= first) & (days <= last)
    inside &= days <= last_settled_day(days[inside], hours[inside], is_open[inside])
    days, hours, is_open, counts = days[inside] - first, hours[inside], is_open[inside], counts[inside]
    # The log may begin and end in the middle of a day.
    daily = np.bincount(days, counts)[1:-1]
    return LogDrift(rate_drift(daily, ~silent_days(daily)), duration_drift(days, hours, is_open, counts))
