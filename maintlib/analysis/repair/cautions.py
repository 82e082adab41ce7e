"""What a reader must know before trusting the figures."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from maintlib import units
from maintlib.analysis.drift import drift_of
from maintlib.analysis.repair.breakdowns import times_so_far
from maintlib.analysis.repair.judging import UNTIMED
from maintlib.stats.bursts import FEWEST_DAYS
from maintlib.stats.unseen import FEWEST_BOUNDED, share_of_the_longest

if TYPE_CHECKING:
    from maintlib.analysis.repair.findings import RepairFindings

_FEWEST_FOR_A_TAIL = 10
_MOST_FOR_A_DRIFT = 100_000


def cautions(analysis: "RepairFindings") -> list[str]:
    return [
        *filter(None, [change_of_basis(analysis)]),
        *(_on_named_model(analysis) if analysis.model_was_named else _on_data_bounds(analysis)),
        *_on_model(analysis),
        *_on_rows(analysis),
        *_on_drift(analysis),
        *_on_cost(analysis),
        *analysis.settings.cautions(),
    ]


def change_of_basis(analysis: "RepairFindings") -> str:
    """Why the estimates are not the model's, if they are not."""
    label = analysis.fit.model.family.label
    if analysis.on_model:
        return ""
    if analysis.fit.rejected:
        return f"The fit test rejects the {label} model, so the summary and verdicts rest on the data alone."
    return f"The {label} model is too far from what was observed, so the summary and verdicts rest on the data alone."


def _on_named_model(analysis: "RepairFindings") -> Iterator[str]:
    fit, finished, label = analysis.fit, analysis.data.sample.finished, analysis.fit.model.family.label
    if fit.rejected and fit is analysis.mixture and fit.describes:
        yield "The mixture is close to the data, but the fit test shows that it is not exact, as its bounds assume."
    elif fit.rejected:
        yield (
            f"The fit test rejects the {label} model. It was kept because it was asked for, so the figures "
            "and verdicts may be wrong by more than their bounds."
        )
    elif analysis.disagreement and fit.mean is not None:
        yield (
            f"The {label} model is far from what was observed. It was kept because it was asked for: "
            "compare it with the distribution-free figures."
        )
    if finished < 10:
        repairs = f"{finished} finished repairs" if finished > 1 else "1 finished repair"
        yield (
            f"With {repairs}, the fit test can hardly tell one model from another. "
            f"The bounds hold only if the times are {label}."
        )
    if finished < analysis.data.sample.size / 2:
        yield "Most jobs are still open, so the mean and the upper percentiles are extrapolated."
    if fit.mean is None:
        yield f"The tail of the fitted {label} model is so long that it has no mean."


def _on_data_bounds(analysis: "RepairFindings") -> Iterator[str]:
    guarded, sample = analysis.guarded, analysis.data.sample
    _, middle, long = guarded.curves
    if sample.finished < FEWEST_BOUNDED:
        yield (
            f"With fewer than {FEWEST_BOUNDED} finished repairs, the data set no upper bound on the MTTR. "
            "Only an agreed distribution could."
        )
    elif not long.extends:
        yield (
            f"An estimated {long.beyond:.0%} of repairs take longer than any that has finished, so the data set no "
            "upper bound on the MTTR or the long percentiles. Wait for the open jobs, or agree on a distribution."
        )
    if analysis.on_model and not long.extends and long.ends_open:
        yield "Estimates beyond the longest finished repair are extrapolated by the model."
    if sample.finished >= _FEWEST_FOR_A_TAIL:
        count, share = share_of_the_longest(middle.sample)
        lopsided = share >= (1 / 3 if sample.finished >= 50 else 1 / 2)
        if lopsided or (middle.seen_tail >= 1 and long.extends):
            longest = "the longest repair makes" if count == 1 else f"the {count:,} longest repairs make"
            yield (
                f"The tail is very long: {longest} up {share:.0%} of the finished time. On such a log the MTTR can "
                "lie above its bound more often than stated. A percentile is the better requirement."
            )
    if guarded.bursts and guarded.bursts.days < FEWEST_DAYS and sample.finished >= 3 * FEWEST_DAYS:
        yield (
            f"The repairs began on fewer than {FEWEST_DAYS} different days. "
            "The bounds describe those days, and cannot allow for others being different."
        )


def _on_model(analysis: "RepairFindings") -> Iterator[str]:
    fit = analysis.fit
    if analysis.on_model and fit.degenerate:
        yield f"The threshold is degenerate: {fit.degenerate}. It is held at zero, as in the two-parameter model."
    if analysis.on_model and (below := float(fit.model.cdf(0.0))) > 0.01:
        yield f"The {fit.model.family.label} model puts {below:.0%} of repairs below zero time, which cannot happen."


def _on_rows(analysis: "RepairFindings") -> list[str]:
    if not analysis.zeros_counted:
        return list(analysis.data.warnings)
    counted = (
        "The jobs booked at zero are as many as rounding would give, so the summary counts them as repairs "
        "of under half a step. The ledger and the observed figures leave them out."
    )
    # The log's own caution would say that the results leave them out.
    only_zeros = not analysis.data.repairs(*UNTIMED)
    return [counted, *(one for one in analysis.data.warnings if not (only_zeros and "could not be used" in one))]


def _on_drift(analysis: "RepairFindings") -> list[str]:
    data = analysis.data
    if data.days is None:
        return []
    # A drift that is worth a caution shows as well in a part of a vast log.
    rows = slice(None, None, -(-data.days.size // _MOST_FOR_A_DRIFT))
    hours, days = times_so_far(data, rows) * units.convert(1.0, data.unit, "h"), data.days[rows].astype("datetime64[D]")
    return drift_of(days, hours, np.isinf(data.upper[rows]), data.counts[rows]).cautions()


def _on_cost(analysis: "RepairFindings") -> Iterator[str]:
    settings, line = analysis.settings, analysis.bottom_line
    if line and line.expected.availability is None:
        yield "More hours are lost than are scheduled, so no availability is given. State the number of assets."
    if not line and (settings.downtime_cost is not None or settings.labour_cost is not None):
        yield "No cost is shown: it needs an MTTR and an event rate, an MTBF or the period of the log."
    untimed = analysis.data.repairs(*UNTIMED) / analysis.data.sample.size
    if line and settings.period and untimed >= 0.02:
        yield (
            "The year’s downtime and cost leave out the jobs that have no usable time. "
            f"If those were like the others, both are {untimed:.0%} higher."
        )
