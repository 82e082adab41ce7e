"""The data of a review: the source, the ledger from rows to stoppages, and the jobs that outweigh the rest."""

import csv
import io

import numpy as np

from maintlib.analysis.review import Review
from maintlib.analysis.review.stoppages import are_merged
from maintlib.intake.jobs.ledger import FATES
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, inert, label_column, sentence
from maintlib.present.numbers import fixed, whole
from maintlib.present.review.wording import date_at, listed, quoted
from maintlib.stats.estimate import Floats

MOST_ATTACHED = 20_000
MOST_JOBS_SHOWN = 5
MOST_JOBS_LISTED = 1000


def source(review: Review) -> Blocks:
    jobs, settings = review.jobs, review.settings
    planned = listed([quoted(condition) for condition in settings.planned], 8)
    return Blocks(
        blocks.paragraph(
            f"The jobs come from {', '.join(jobs.places.labels)} ({jobs.timed_by}).",
            f"Days follow the clock of {settings.timezone}."
            if settings.timezone and jobs.calendar.is_continuous
            else "",
            f"Planned work is marked by {planned}." if planned else "No job was marked as planned work.",
            _merging(review),
            "The times cover active repair only, so any waiting counts as running time."
            if settings.clock == "repair"
            else "",
            sentence("{table} accounts for every row.", table=Ref("tbl:ledger")),
        ),
        blocks.table(
            "ledger",
            "From rows read to stoppages",
            [label_column("Fate"), Column("Rows"), label_column("Source rows")],
            _ledger_rows(review),
            "Rows are numbered as a spreadsheet shows them.",
            total=["Read in all", whole(jobs.rows_read), ""],
        ),
        blocks.bullets([*review.as_read.notes, *settings.readings()]),
    )


def _merging(review: Review) -> str:
    jobs = review.jobs
    if are_merged(jobs):
        return "An asset’s unplanned jobs that overlap or touch count as one stoppage."
    if jobs.has_durations and not jobs.has_clock_times:
        return "The log has no clock times, so each unplanned job is a stoppage, taken to begin as its day does."
    return "Each unplanned job counts as a stoppage."


def _ledger_rows(review: Review) -> list[list[Cell]]:
    jobs, window, planned = review.jobs, review.window, review.planned
    inside = (jobs.day >= window.whole.first) & (jobs.day <= window.whole.last)
    reaches_in = (jobs.day < window.whole.first) & (jobs.end > window.start)
    leading = np.zeros(len(jobs), bool)
    leading[review.stoppages.job] = True
    kinds = {
        "Stoppages that begin in the period": leading,
        "Part of a stoppage in another row": inside & ~planned & ~leading,
        "Planned work": inside & planned,
        "Begun earlier, and running into the period": reaches_in & ~leading,
        "Outside the period": ~inside & ~reaches_in & ~leading,
    }
    rows = [(title, jobs.places[mask]) for title, mask in kinds.items() if mask.any() or mask is leading]
    others = sorted(jobs.ledger, key=lambda line: list(FATES).index(line.fate))
    rows += [
        (FATES[line.fate] + (f": {line.reason}" if line.reason else ""), line.places)
        for line in others
        if line.fate not in ("completed", "open")
    ]
    return [
        [
            Cell(title),
            whole(len(places)),
            Cell(places.listed(5) if place or not len(places) or len(rows) == 1 else "all others"),
        ]
        for place, (title, places) in enumerate(rows)
    ]


def job_columns(review: Review) -> list[Column]:
    return [label_column("Source row"), *[label_column(review.jobs.asset_column or "")] * bool(review.assets)]


def job_cells(review: Review, job: int) -> list[Cell]:
    jobs = review.jobs
    asset = [Cell(jobs.asset_names[jobs.asset[job]])] if review.assets and jobs.asset is not None else []
    return [Cell(jobs.places.name(job)), *asset]


def long_jobs(review: Review) -> Blocks:
    if not (long := review.long_jobs):
        return Blocks()
    jobs = review.jobs
    rows = [
        [
            *job_cells(review, job),
            Cell(date_at(review, jobs.start[job])),
            Cell("still open" if jobs.is_open[job] else date_at(review, jobs.end[job])),
            fixed((jobs.end[job] - jobs.start[job]) / 86_400, 1),
        ]
        for job in long.jobs[:MOST_JOBS_LISTED]
    ]
    pattern = "{table} lists the jobs of more than {days} days. They are included in every figure of this review."
    return Blocks(
        blocks.text(sentence(pattern, table=Ref("tbl:long-jobs"), days=str(long.days))),
        blocks.table(
            "long-jobs",
            f"Jobs of more than {long.days} days, longest first",
            [*job_columns(review), label_column("Began"), label_column("Ended"), Column("Length (d)")],
            rows,
            most=MOST_JOBS_SHOWN,
        ),
    )


def values_csv(review: Review) -> str | None:
    """The stoppages that the figures rest on."""
    jobs, book = review.jobs, review.book
    cost = book.stoppages.hours_within(*book.clock_of(review.window.whole))
    day, whole_period = book.stoppages.day, review.window.whole
    used = np.flatnonzero((cost > 0) | ((day >= whole_period.first) & (day <= whole_period.last)))
    if len(used) > MOST_ATTACHED:
        return None
    stoppages = book.stoppages[used]
    columns: dict[str, Floats] = {"source row": [inert(jobs.places.name(job)) for job in stoppages.job]}
    if review.assets:
        columns["asset"] = [inert(jobs.asset_names[code]) for code in stoppages.asset]
    columns["start"] = jobs.local(stoppages.start).strftime("%Y-%m-%d %H:%M:%S")
    if jobs.has_durations:
        columns |= {"length (h)": stoppages.hours.round(6), "in the period (h)": cost[used].round(6)}
        columns["open"] = np.where(stoppages.is_open, "yes", "no")
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([list(columns), *zip(*columns.values())])
    return out.getvalue()
