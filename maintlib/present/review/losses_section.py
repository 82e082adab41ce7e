"""Where the hours go: for the assets and for each other column, a Pareto chart, a jack-knife diagram and a table."""

import numpy as np

from maintlib.analysis.review import Review
from maintlib.analysis.review.losses import Group, Losses
from maintlib.present import blocks, drawing
from maintlib.present.blocks import Block, Blocks, Cell, Column, Ref, Sentence, label_column, sentence
from maintlib.present.numbers import whole
from maintlib.present.review.findings import lost
from maintlib.present.review.jackknife import jackknife, quadrant
from maintlib.present.review.labels import distinct_parts
from maintlib.present.review.periods_section import cost_column
from maintlib.present.review.wording import FigureColumns, quoted, share_of

MOST_BARS = 8
MOST_ROWS = 10
MOST_ROWS_FOR_ACTORS = 16
MOST_LISTED = 10_000
_ACTORS = {(True, True): "Often and slow", (True, False): "Stops often", (False, True): "Regularly slow"}


def by_asset(review: Review) -> Blocks:
    losses = review.assets
    return _section(review, losses, "assets") if losses and len(losses.groups) > 1 and losses.total else Blocks()


def by_columns(review: Review) -> Blocks:
    return Blocks(
        *(_section(review, one, f"by-{place}") for place, one in enumerate(review.breakdowns, 1) if one.total)
    )


def _section(review: Review, losses: Losses, label: str) -> Blocks:
    has_pareto = len(losses.stopped) > 1
    has_diagram = review.jobs.has_durations and sum(group.loss > 0 for group in losses.groups) > 1
    is_first = label == ("assets" if review.assets and len(review.assets.groups) > 1 else "by-1")
    return Blocks(
        blocks.paragraph(_concentration(review, losses, label)) if has_pareto else None,
        _pareto(review, losses, label) if has_pareto else None,
        blocks.paragraph(*_about_diagram(losses, label, is_first)) if has_diagram else None,
        _diagram(review, losses, label) if has_diagram else None,
        blocks.paragraph(
            sentence("{table} gives the figures by {column}.", table=Ref(f"tbl:{label}"), column=quoted(losses.column)),
            _about_actors(review) if losses is review.assets else "",
        ),
        _table(review, losses, label, has_diagram),
    )


def _concentration(review: Review, losses: Losses, label: str) -> Sentence:
    shares = np.cumsum([group.loss for group in losses.groups]) / losses.total
    few = int(shares.searchsorted(0.5 - 1e-9)) + 1
    blanks = {"share": share_of(shares[few - 1], 1), "lost": lost(review), "column": quoted(losses.column)}
    if few == 1 and len(losses.groups) < 4:
        pattern = "By {column}, {name} leads with {share} of {lost} ({figure})."
    elif few == 1:
        pattern = "By {column}, {name} alone accounts for {share} of {lost} ({figure})."
    else:
        pattern = "By {column}, the worst {few} of {count} account for {share} of {lost} ({figure})."
    return sentence(
        pattern,
        figure=Ref(f"fig:pareto-{label}"),
        name=quoted(losses.groups[0].name, 100),
        few=f"{few:,}",
        count=f"{len(losses.groups):,}",
        **blanks,
    )


def _pareto(review: Review, losses: Losses, label: str) -> Block:
    groups = losses.stopped
    top = groups if len(groups) <= MOST_BARS + 1 else groups[:MOST_BARS]
    names, shares = distinct_parts([one.name for one in top], 38), [one.loss / losses.total for one in top]
    if len(top) < len(groups):
        names, shares = [*names, f"The other {len(losses.groups) - len(top):,}"], [*shares, max(1 - sum(shares), 0)]
    axes = drawing.ranked_bars([name.replace(r"\$", "$") for name in names], shares, f"Share of {lost(review)} (%)")
    caption = f"Pareto chart of {lost(review)} by {quoted(losses.column)}."
    return drawing.finish(axes, f"pareto-{label}", caption, f"{caption} {quoted(top[0].name)} leads.")


def _about_diagram(losses: Losses, label: str, is_first: bool) -> list[Sentence]:
    figure = Ref(f"fig:jackknife-{label}")
    if not is_first:
        return [sentence("{figure} shows which of them are acute and which chronic.", figure=figure)]
    return [
        sentence("{figure} tells two kinds of loss apart.", figure=figure),
        "An acute one comes from long stoppages, and calls for quicker repair: spares, access, people.",
        "A chronic one comes from many, and calls for finding the cause.",
    ]


def _diagram(review: Review, losses: Losses, label: str) -> Block:
    caption = [
        f"Jack-knife diagram by {quoted(losses.column)}, on logarithmic axes.",
        "Solid lines are the averages; dashed lines join equal hours lost.",
        "A diamond is a bad actor." if any(group.is_bad_actor for group in losses.groups) else "",
        "Here a stoppage that is open, or crosses an end of the period, counts with its hours in the period."
        if any(
            abs(one.loss - (one.figures.mttr or 0) * one.involved) > 0.05 * one.loss
            for one in losses.groups[:MOST_ROWS]
        )
        else "",
    ]
    alt = f"Number of stoppages against mean repair time for each value of {quoted(losses.column)}."
    return drawing.finish(
        jackknife(losses, review.repair_unit), f"jackknife-{label}", " ".join(filter(None, caption)), alt
    )


def _about_actors(review: Review) -> str:
    if not review.jobs.has_durations:
        return "Some asset must come first, so a bad actor is one that stops more often than chance explains."
    return (
        "Some asset must come first, and a single long stoppage can put it there. So a bad "
        "actor is one that stops more often, or is regularly slower to repair, than chance explains."
    )


def _table(review: Review, losses: Losses, label: str, has_diagram: bool) -> Block:
    of_assets, groups = losses is review.assets, losses.groups[:MOST_LISTED]
    actors = [place for place, group in enumerate(groups) if group.is_bad_actor]
    most = max([MOST_ROWS, *(place + 1 for place in actors if place < MOST_ROWS_FOR_ACTORS)])
    # A bad actor further down is brought up, so that the printed table names it.
    raised = [place for place in actors if place >= most][: MOST_ROWS_FOR_ACTORS - most + 4]
    order = [*range(min(most, len(groups))), *raised, *(at for at in range(most, len(groups)) if at not in raised)]
    most = len(groups) if len(groups) <= most + len(raised) + 4 else most + len(raised)
    keys = ("stoppages", "downtime", "availability", "mttr") if of_assets else ("stoppages", "downtime", "mttr")
    layout, limits = FigureColumns(review, [group.figures for group in groups[:most]], keys), losses.quadrant_limits
    repeats = review.repeats if of_assets else None

    def row(rank: int, group: Group) -> list[Cell]:
        costs = review.costs_of(group.figures)
        return [
            whole(rank),
            Cell(group.name),
            *layout.cells(group.figures),
            *([whole(costs.total)] if costs else []),
            *([whole(repeats.of(group.code))] if repeats else []),
            *[Cell(quadrant(group, limits).replace("Acute and chronic", "Both"))] * has_diagram,
            *[Cell(_ACTORS.get((group.frequent, group.slow), ""), tone="bad")] * bool(actors),
        ]

    columns = [Column("Rank"), label_column(losses.column), *layout.columns, *cost_column(review)]
    columns += [Column("Repeats")] * bool(repeats) + [label_column("Quadrant")] * has_diagram
    columns += [label_column("Bad actor")] * bool(actors)
    notes = [
        "A stoppage of several jobs counts under its longest." if not of_assets and _any_merged(review) else "",
        "Bad actors of a lower rank are brought forward." if raised else "",
        f"Only the first {MOST_LISTED:,} of {len(losses.groups):,} are listed."
        if len(losses.groups) > MOST_LISTED
        else "",
    ]
    return blocks.table(
        label,
        f"The figures by {quoted(losses.column)}, worst first",
        columns,
        [row(place + 1, groups[place]) for place in order],
        " ".join(filter(None, notes)),
        most=most,
    )


def _any_merged(review: Review) -> bool:
    return len(review.book.stoppages) < (~review.planned).sum()
