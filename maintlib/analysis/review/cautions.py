"""What could mislead the reader of a review."""

import numpy as np

from maintlib.analysis.review.findings import ReviewFindings
from maintlib.analysis.review.periods import day_name
from maintlib.analysis.review.window import day_at
from maintlib.intake.jobs.jobs import BLANK
from maintlib.intake.values.instants import DAY


def cautions_of(review: ReviewFindings) -> list[str]:
    own = (_long_jobs, _too_many_hours, _no_availability, _open_jobs, _holes, _unnamed, _no_costs)
    found = [*review.window.cautions, *(caution(review) for caution in own)]
    return [*filter(None, found), *review.as_read.warnings, *review.settings.cautions()]


def _long_jobs(review: ReviewFindings) -> str:
    if not (long := review.long_jobs):
        return ""
    rows, count = review.jobs.places[np.sort(long.jobs)].described(6), len(long.jobs)
    if count == 1:
        return (
            f"One job ran for more than {long.days} days ({rows}), and alone makes {long.share:.0%} of the hours lost. "
            "Check that it was real downtime, and not a record left open."
        )
    return (
        f"{count:,} jobs ran for more than {long.days} days ({rows}), and alone span {long.share:.0%} of the hours "
        "lost. Check that they were real downtime, and not records left open."
    )


def _too_many_hours(review: ReviewFindings) -> str:
    if not any(one.scheduled and one.downtime and one.uptime is None for one in (review.totals, *review.figures)):
        return ""
    return (
        "Where jobs that could not be merged add up to more hours than were scheduled, no availability or MTBF is "
        "given. Check the number of assets."
    )


def _no_availability(review: ReviewFindings) -> str:
    if not review.jobs.has_durations:
        return "The log gives no durations, so this review has counts and their trend only."
    if review.fleet is None:
        return (
            "No availability or MTBF is given, and no jobs were merged, since neither a column of assets nor "
            "their number was stated."
        )
    if review.totals.scheduled == 0:
        return "The calendar has no working time in this period, so no availability or MTBF is given."
    if review.settings.assets or (review.jobs.source.table.is_extract and review.fleet == 1):
        return ""
    if review.fleet == 1:
        return "The log names one asset, and the figures are for that alone. Any that never stopped are missing."
    return (
        f"The figures are for the {review.fleet:,} assets that the log names. Any that never stopped are missing, "
        "and would raise the availability and the MTBF."
    )


def _open_jobs(review: ReviewFindings) -> str:
    jobs, stoppages = review.jobs, review.stoppages
    ages, finished = stoppages.hours[stoppages.is_open], stoppages.hours[~stoppages.is_open]
    if jobs.is_open.any() and review.window.end - jobs.as_of > DAY:
        last = day_at(jobs, jobs.as_of)
        return (
            f"Open jobs count only until {day_name(last)}, the latest time in the log. If they were still open "
            "after that, state the as-of time."
        )
    if len(ages) and len(finished) and stoppages.hours.mean() > 1.2 * finished.mean() > 0:
        return (
            f"The MTTR leaves out stoppages that are still open ({len(ages):,}). Counted as far as they have run, "
            f"they would raise it by {stoppages.hours.mean() / finished.mean() - 1:.0%}."
        )
    return ""


def _holes(review: ReviewFindings) -> str:
    if not (holes := review.trends.holes):
        return ""
    longest = sorted(holes, key=lambda hole: -hole.days)[:3]
    dates = "; ".join(hole.dates for hole in holes if hole in longest)
    return (
        f"The log holds no job at all for {dates}, which chance does not explain. If the plant was shut or records "
        "are missing, the totals are flattered. The trends pass over such silences."
    )


def _unnamed(review: ReviewFindings) -> str:
    jobs = review.jobs
    if jobs.asset is None or BLANK not in jobs.asset_names:
        return ""
    rows = jobs.places[jobs.asset == jobs.asset_names.index(BLANK)]
    sentence = f"Jobs that name no asset count in the totals, each in full, but not as an asset ({rows.described(6)})."
    return sentence if len(rows) else ""


def _no_costs(review: ReviewFindings) -> str:
    priced = review.settings.downtime_cost is not None or review.settings.labour_cost is not None
    return "No cost is shown, as that needs durations." if priced and not review.jobs.has_durations else ""
