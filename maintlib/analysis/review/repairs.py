"""A review's stoppages as input to the ordinary analysis of repair times."""

import numpy as np

from maintlib import units
from maintlib.analysis.repair import RepairAnalysis, analyse
from maintlib.analysis.review.stoppages import Stoppages
from maintlib.errors import NoFitError
from maintlib.intake.jobs.jobs import Jobs
from maintlib.intake.jobs.repair_times import RepairTimes

FEWEST_FINISHED = 5


def repair_analysis(jobs: Jobs, stoppages: Stoppages, unit: str) -> RepairAnalysis | None:
    """None where they are too few, or all alike. Stoppages of no length cannot be fitted."""
    timed = stoppages[stoppages.hours > 0]
    if (~timed.is_open).sum() < FEWEST_FINISHED:
        return None
    lengths = np.round(timed.hours * units.convert(1, "h", unit), 9)
    times = RepairTimes(
        unit=unit,
        lower=lengths,
        upper=np.where(timed.is_open, np.inf, lengths),
        counts=np.ones(len(timed)),
        places=jobs.places[timed.job],
        ledger=(),
        origins=jobs.origins,
        timed_by=jobs.timed_by,
        starts=timed.start,
        days=timed.day.astype(float),
    )
    try:
        return analyse(times)
    except NoFitError:
        return None
