"""Period by period: the table, and the periods that stand out with the stoppages that explain them."""

from dataclasses import replace

import numpy as np

from maintlib.analysis.review import Review
from maintlib.analysis.review.changes import Standout
from maintlib.analysis.review.periods import day_name
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column, sentence
from maintlib.present.numbers import capital, counted, given, whole
from maintlib.present.review.wording import (
    NAMES,
    FigureColumns,
    hours,
    period_name,
    quoted,
    share_of,
    shown,
    signed,
)

MOST_PERIODS_SHOWN = 27
MOST_STANDOUTS_SHOWN = 6
_EXPLAINING = 3
_KEYS = ("stoppages", "downtime", "planned_downtime", "availability", "mttr", "mtbf")


def cost_column(review: Review) -> list[Column]:
    currency = review.settings.currency
    return [Column(f"Cost ({currency})" if currency else "Cost")] if review.costs_of(review.totals) else []


def period_table(review: Review) -> Blocks:
    every, layout = review.window.every, FigureColumns(review, review.figures, _KEYS)
    has_splits, marked = any(review.splits), {one.place: one for one in review.standouts}
    rows = []
    for place, (period, figures, split) in enumerate(zip(review.periods, review.figures, review.splits)):
        cells = [_marked(cell, key, marked.get(place)) for key, cell in zip(layout.keys, layout.cells(figures))]
        if has_splits:
            parts = (split.number, split.length) if split else (None, None)
            cells += [signed(part, layout.places["downtime"]) for part in parts]
        costs = review.costs_of(figures)
        rows.append([Cell(period_name(review, period)), *cells, *([whole(costs.total)] if costs else [])])
    costs, is_cut = review.costs_of(review.totals), len(rows) > MOST_PERIODS_SHOWN
    total: list[Cell | str] = [
        "Whole period",
        *layout.cells(review.totals),
        *[""] * (2 * has_splits),
        *([whole(costs.total)] if costs else []),
    ]
    causes = [Column(title, group="Change in hours lost") for title in ("By number", "By length")] * has_splits
    return Blocks(
        blocks.paragraph(
            sentence("{table} gives the figures of each {every}.", table=Ref("tbl:periods"), every=every),
            f"A stoppage counts in the {every} in which it began, and its hours in the {every} in which they fell."
            if review.jobs.has_durations
            else "",
            f"The change in hours lost from the {every} before is split into what is due to the number of stoppages "
            "and what is due to their length."
            if has_splits
            else "",
        ),
        blocks.table(
            "periods",
            f"The figures by {every}, latest first" if is_cut else f"The figures by {every}",
            [label_column(capital(every)), *layout.columns, *causes, *cost_column(review)],
            rows[::-1] if is_cut else rows,
            " ".join(filter(None, _notes(review))),
            most=MOST_PERIODS_SHOWN,
            total=total if len(rows) > 1 else None,
        ),
    )


def _marked(cell: Cell, key: str, standout: Standout | None) -> Cell:
    if not standout or key not in (*standout.high, *standout.low):
        return cell
    return replace(cell, text=f"* {cell.text}", tone="bad" if key in standout.high else "good")


def _notes(review: Review) -> list[str]:
    settings, totals, every = review.settings, review.totals, review.window.every
    priced, currency = review.costs_of(totals), f"{settings.currency} " if settings.currency else ""
    return [
        "* Beyond its limit." if review.standouts else "",
        f"A part {every} is cut short, by the period or by the log, and is not compared with the others."
        if any(period.is_part for period in review.periods)
        else "",
        f"With planned work counted as downtime, the total availability is "
        f"{shown(review, 'total_availability', totals.total_availability)}."
        if totals.planned_downtime and totals.total_availability is not None
        else "",
        f"An hour lost costs {currency}{given(settings.downtime_cost, '')}."
        if priced and settings.downtime_cost is not None
        else "",
        f"Labour costs {currency}{given(settings.labour_cost, '')} a man-hour, for a crew of "
        f"{given(settings.crew, '')} throughout each stoppage."
        if priced and settings.labour_cost is not None
        else "",
    ]


def standouts(review: Review) -> Blocks:
    if not review.standouts:
        return Blocks()
    every = review.window.every
    worst_first = sorted(review.standouts, key=lambda one: (not one.high, -(review.figures[one.place].downtime or 0)))
    rows = [[review.periods[one.place].name, _beyond(review, one), _explanation(review, one)] for one in worst_first]
    return Blocks(
        blocks.text(
            sentence(
                "{table} shows what lies behind each {every} that stands out.", table=Ref("tbl:standouts"), every=every
            )
        ),
        blocks.table(
            "standouts",
            f"The {every}s that stand out, worst first",
            [label_column(capital(every)), label_column("Beyond its limit"), label_column("What explains it")],
            rows,
            most=MOST_STANDOUTS_SHOWN,
        ),
    )


def _beyond(review: Review, standout: Standout) -> str:
    place = standout.place
    return " ".join(
        f"{NAMES[key]} {shown(review, key, getattr(review.figures[place], key))}, usually "
        f"{shown(review, key, review.limits[key].usual[place])}."
        for key in (*standout.high, *standout.low)
    )


def _explanation(review: Review, standout: Standout) -> str:
    period, book = review.periods[standout.place], review.book
    begun = book.stoppages.begun_in(period)
    if not standout.high:
        if not len(begun):
            return "No stoppage began in it."
        if not review.jobs.has_durations:
            return f"It had only {counted(len(begun), 'stoppage')}."
        return f"It had {counted(len(begun), 'stoppage')}, of which the longest took {hours(begun.hours.max())}."
    found = []
    if "stoppages" in standout.high:
        days = np.bincount(begun.day - period.first)
        found.append(f"The busiest day was {day_name(period.first + days.argmax(), False)}, with {days.max():,}.")
        if review.assets and (review.fleet or 0) > 1:
            assets = np.bincount(begun.asset)
            found.append(f"{quoted(review.jobs.asset_names[assets.argmax()])} stopped most, {assets.max():,} times.")
    if "downtime" in standout.high or "mttr" in standout.high:
        by_downtime = "downtime" in standout.high
        pool = book.stoppages if by_downtime else begun[~begun.is_open]
        cost = pool.hours_within(*book.clock_of(period)) if by_downtime else pool.hours
        top = [place for place in np.argsort(-cost, kind="stable")[:_EXPLAINING] if cost[place] > cost.max() / 20]
        each = "; ".join(_stoppage(review, pool.job[one], pool.asset[one], pool.day[one], cost[one]) for one in top)
        found.append(f"{share_of(cost[top].sum(), cost.sum())} of the hours: {each}.")
    return " ".join(found)


def _stoppage(review: Review, job: int, asset: int, day: int, cost: float) -> str:
    where = f"from {day_name(day, False)}, {hours(cost)} (row {review.jobs.places.name(job)})"
    return f"{quoted(review.jobs.asset_names[asset], 30)} {where}" if review.assets else where
