"""The timeline of the worst assets, repeat failures and open jobs."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from maintlib.analysis.review import Review
from maintlib.analysis.review.stoppages import Stoppages
from maintlib.present import blocks, drawing
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column, sentence
from maintlib.present.drawing import ACCENT, FINE_GRID, PRIMARY
from maintlib.present.numbers import counted, fixed, given
from maintlib.present.review.data_section import MOST_JOBS_LISTED, MOST_JOBS_SHOWN, job_cells, job_columns
from maintlib.present.review.labels import distinct_parts
from maintlib.present.review.time_axes import date_axis
from maintlib.present.review.wording import date_at, listed, quoted, share_of
from maintlib.stats.estimate import Floats
from maintlib.units import parse_duration

MOST_LANES = 10
_COLUMNS = 700  # the timeline's resolution
_AGES = {"under a day": 1, "one to seven days": 7, "seven to thirty days": 30, "over thirty days": np.inf}


def timeline(review: Review) -> Blocks:
    if review.jobs.asset is None or not (review.totals.stoppages or review.totals.downtime):
        return Blocks()
    lanes = {one.code: one.name for one in review.assets.stopped[:MOST_LANES]} if review.assets else {0: "The asset"}
    names, book, whole = distinct_parts(list(lanes.values()), 28), review.book, review.window.whole
    has_planned = bool(review.totals.planned_downtime)
    (axes,) = drawing.panels(0.75 + 0.19 * len(lanes), left=0.25 + 0.068 * max(map(len, names)), right=0.3, top=0.25)
    layers: list[tuple[Stoppages, Any, float, str]]
    layers = [(book.with_planned, drawing.tint(ACCENT, 0.6), 0.16, "Planned work")] * has_planned
    layers.append((book.stoppages, drawing.tint(PRIMARY, 1), 0.34, "Stoppage"))
    for stoppages, colour, half, _ in layers:
        stoppages = stoppages[np.isin(stoppages.asset, list(lanes))]
        bars = [
            [(begin, lane - half), (end, lane - half), (end, lane + half), (begin, lane + half)]
            for lane, code in enumerate(lanes)
            for begin, end in _runs(review, stoppages[stoppages.asset == code])
        ]
        axes.add_collection(PolyCollection(bars, facecolors=[colour], linewidths=0), autolim=False)
    if has_planned:
        handles = [Patch(color=colour, label=name) for _, colour, _, name in layers[::-1]]
        axes.legend(
            handles=handles,
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=2,
            frameon=False,
            borderpad=0,
            borderaxespad=0.2,
        )
    drawing.rule(axes, "x", date_axis(axes, whole, 8), FINE_GRID)
    drawing.mark(axes, "y", "", (len(lanes) - 0.4, -0.6), np.arange(len(lanes)), names)
    axes.tick_params(axis="y", length=0)
    caption = "Timeline of the worst assets." if len(lanes) > 1 else "Timeline of the stoppages."
    return Blocks(
        blocks.text(
            sentence(
                "{figure} shows when the stoppages came. A close run of them suggests a fault that was not cured.",
                figure=Ref("fig:timeline"),
            )
        ),
        drawing.finish(axes, "timeline", f"{caption} The shortest are widened so that they show.", caption),
    )


def _runs(review: Review, stoppages: Stoppages) -> Floats:
    """The begin and end of each bar, in days since 1970. Stoppages too close to tell apart make one."""
    window = review.window
    shown = stoppages[
        (stoppages.start < window.end) & ((stoppages.end > window.start) | (stoppages.start >= window.start))
    ]
    width = (window.end - window.start) / _COLUMNS
    first = np.clip((shown.start - window.start) // width, 0, _COLUMNS - 1).astype(int)
    end = np.clip(np.round((shown.end - window.start) / width), first + 1, _COLUMNS).astype(int)
    down = np.cumsum(np.bincount(first, None, _COLUMNS + 1) - np.bincount(end, None, _COLUMNS + 1)) > 0
    return window.whole.first + np.flatnonzero(np.diff(down, prepend=False)).reshape(-1, 2) * width / 86_400


def repeats(review: Review) -> Blocks:
    found, total = review.repeats, review.totals.stoppages
    if not found or not total:
        return Blocks()
    within = given(*parse_duration(review.settings.repeat_within))
    if not found.count:
        return Blocks(blocks.text(f"No stoppage began within {within} of its asset’s last repair."))
    groups = sorted(review.assets.groups, key=lambda one: -found.of(one.code)) if review.assets else []
    most = [f"{quoted(one.name, 30)} ({found.of(one.code):,})" for one in groups[:3] if found.of(one.code)]
    # Twice the binomial standard deviation.
    margin = 2 * np.sqrt(max(found.by_chance * (1 - found.by_chance / total), 1))
    return Blocks(
        blocks.paragraph(
            f"Of {counted(total, 'stoppage')}, {found.count:,} ({share_of(found.count, total)}) began within {within} "
            "of the same asset’s last repair.",
            f"If each asset’s stoppages had fallen at random, about {found.by_chance:,.0f} would have.",
            "The excess suggests repairs that do not last, or faults that come in runs."
            if found.count > found.by_chance + margin
            else "So the count alone does not point to poor repairs.",
            f"The most were on {listed(most)}." if len(groups) > 1 else "",
        )
    )


def open_jobs(review: Review) -> Blocks:
    found, jobs = review.open_jobs, review.jobs
    if not jobs.has_durations or not (review.totals.stoppages or len(found.jobs)):
        return Blocks()
    if not len(found.jobs):
        return Blocks(blocks.text("No job in the log was open at the end of the period."))
    tally = np.bincount(np.searchsorted(list(_AGES.values()), found.days, "right"), minlength=len(_AGES))
    ages = listed([f"{count:,} for {age}" for age, count in zip(_AGES, tally) if count])
    has_planned = bool(review.planned[found.jobs].any())
    rows = [
        [
            *job_cells(review, job),
            *[Cell("Planned" if review.planned[job] else "Unplanned")] * has_planned,
            Cell(date_at(review, jobs.start[job])),
            Cell("still open" if jobs.is_open[job] else date_at(review, jobs.end[job])),
            fixed(age, 1),
        ]
        for job, age in zip(found.jobs[:MOST_JOBS_LISTED], found.days)
    ]
    if len(rows) == 1:
        lead = sentence("One job was open at the end of the period ({table}).", table=Ref("tbl:open-jobs"))
    else:
        pattern = "At the end of the period, {count} jobs were open: {ages} ({table})."
        lead = sentence(pattern, count=f"{len(found.jobs):,}", ages=ages, table=Ref("tbl:open-jobs"))
    columns = [
        *job_columns(review),
        *[label_column("Work")] * has_planned,
        label_column("Began"),
        label_column("Ended"),
    ]
    caption = f"Jobs open on {date_at(review, found.until - 1e-3)}, oldest first"
    return Blocks(
        blocks.text(lead), blocks.table("open-jobs", caption, [*columns, Column("Age (d)")], rows, most=MOST_JOBS_SHOWN)
    )
