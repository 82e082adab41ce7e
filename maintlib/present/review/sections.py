"""Everything that the review's notebook shows, under one name."""

from maintlib.analysis.review import Review
from maintlib.document.model import Table
from maintlib.present import blocks, front
from maintlib.present.blocks import Block, Blocks, Ref, markdown, sentence
from maintlib.present.numbers import counted
from maintlib.present.repair import results_section
from maintlib.present.review.appendix import method
from maintlib.present.review.charts import period_charts
from maintlib.present.review.data_section import long_jobs, source, values_csv
from maintlib.present.review.follow_up_section import open_jobs, repeats, timeline
from maintlib.present.review.losses_section import by_asset, by_columns
from maintlib.present.review.periods_section import period_table, standouts
from maintlib.present.review.summary_page import summary
from maintlib.present.review.trends_section import trends

__all__ = [
    "by_asset",
    "by_columns",
    "cover",
    "long_jobs",
    "markdown",
    "method",
    "open_jobs",
    "period_charts",
    "period_table",
    "provenance",
    "repair_times",
    "repeats",
    "source",
    "standouts",
    "summary",
    "timeline",
    "trends",
]


def cover(review: Review) -> Block:
    dates = review.window.whole.dates
    subtitle = f"{counted(review.fleet, 'asset')}, {dates}" if review.fleet else dates
    return front.cover(review.settings, "Maintenance review", subtitle)


def repair_times(review: Review) -> Blocks:
    if not (repairs := review.repairs):
        return Blocks()
    stoppages = review.stoppages
    zeros, unfinished = int((stoppages.hours == 0).sum()), int((stoppages.is_open & (stoppages.hours > 0)).sum())
    return Blocks(
        blocks.paragraph(
            sentence(
                "{figure} plots the lengths of the period’s stoppages, and {table} gives the time within which each "
                "share of them is finished, with one-sided bounds at {level} confidence.",
                figure=Ref("fig:probability"),
                table=Ref("tbl:percentiles"),
                level=f"{repairs.confidence:.0%}",
            ),
            "The fit test rejects the lognormal model, so rely on the figures from the data."
            if repairs.fit.rejected
            else "",
            f"Unlike the MTTR of the summary, the mean here allows for open stoppages ({unfinished:,})."
            if unfinished
            else "",
            f"Stoppages of no length ({zeros:,}) are left out." if zeros else "",
        ),
        results_section.plain_probability_plot(repairs),
        *(block for block in results_section.percentiles(repairs) if isinstance(block.item, Table)),
    )


def provenance(review: Review) -> Blocks:
    return front.provenance(review.jobs.origins, review.results(), values_csv(review))
