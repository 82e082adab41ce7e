"""The index of a batch. A kind says how one report stands; the table and the CSV file follow."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, label_column
from maintlib.present.numbers import capital, whole
from maintlib.present.parameters import TONES


@dataclass(frozen=True)
class Standing:
    badness: float  # the index lists the highest first
    cells: list[Cell]  # under the ranking's columns
    values: list[Any]  # under its CSV titles


@dataclass(frozen=True)
class Ranking:
    caption: str
    columns: Callable[[str], list[Column]]  # given the unit of time
    csv_titles: Callable[[str], list[str]]
    standing: Callable[[dict[str, Any]], Standing]  # given a report's results
    note: Callable[[Any], str]  # given the settings


@dataclass(frozen=True)
class Member:
    """A group of the fleet, with its standing or else the reason why it has no report."""

    name: str
    folder: str
    standing: Standing | None = None
    verdict: str = ""  # the worst one
    cautions: int = 0
    failure: str = ""


def index_tables(ranking: Ranking, members: Sequence[Member], column: str, unit: str, settings: Any) -> Blocks:
    linked, judged = "html" if "html" in settings.format else settings.format[0], bool(settings.require)
    columns = [Column("Rank"), label_column(column), *ranking.columns(unit), Column("Cautions")]
    columns += [label_column("Verdict")] * judged
    rows = [
        [whole(rank), Cell(one.name, link=f"{one.folder}/report.{linked}"), *one.standing.cells, whole(one.cautions)]
        + [Cell(capital(one.verdict), tone=TONES.get(one.verdict, ""))] * judged
        for rank, one in enumerate(members, 1)
        if one.standing
    ]
    note = " ".join([ranking.note(settings), *["The verdict is the worst of the report’s."] * judged])
    failed = [[one.name, one.failure] for one in members if not one.standing]
    failure_columns = [label_column(column), label_column("Reason")]
    return Blocks(
        blocks.table("ranking", ranking.caption, columns, rows, note) if rows else None,
        blocks.table("failed", "Groups with no report from this run", failure_columns, failed) if failed else None,
    )


def summary_csv(ranking: Ranking, members: Sequence[Member], unit: str) -> bytes:
    out, titles = io.StringIO(), ranking.csv_titles(unit)
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["rank", "group", "folder", *titles, "verdict", "failure"])
    for rank, one in enumerate(members, 1):
        if one.standing:
            writer.writerow([rank, blocks.inert(one.name), one.folder, *one.standing.values, one.verdict, ""])
        else:
            writer.writerow(["", blocks.inert(one.name), "", *[""] * len(titles), "", blocks.inert(one.failure)])
    return out.getvalue().encode("utf-8-sig")
