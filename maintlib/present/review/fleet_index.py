"""How reviews stand in the index of a batch. Their times are always in hours."""

from typing import Any

from maintlib.present.blocks import Cell, Column, label_column
from maintlib.present.numbers import DASH, fixed, number, whole
from maintlib.present.ranking import Ranking, Standing
from maintlib.settings.review import ReviewSettings

_KEYS = ("stoppages", "downtime", "availability", "mttr", "mtbf")
_TRENDS = {"rising": Cell("Rising", tone="bad"), "falling": Cell("Falling", tone="good"), "none": Cell("None found")}


def _columns(_: str) -> list[Column]:
    titles = ("Stoppages", "Hours lost", "Availability (%)", "MTTR (h)", "MTBF (h)")
    return [*map(Column, titles), label_column("Trend in stoppages")]


def _csv_titles(_: str) -> list[str]:
    return ["stoppages", "downtime (h)", "availability", "mttr (h)", "mtbf (h)", "trend"]


def _standing(results: dict[str, Any]) -> Standing:
    count, downtime, availability, mttr, mtbf = values = [results["totals"][key] for key in _KEYS]
    trend = results["trend"]["stoppages"]
    cells = [
        whole(count),
        fixed(downtime, 1),
        fixed(availability and 100 * availability, 2),
        number(mttr),
        number(mtbf),
    ]
    return Standing(
        count if downtime is None else downtime,
        [*cells, Cell(DASH) if trend["p"] is None else _TRENDS[trend["direction"]]],
        [*values, trend["direction"]],
    )


def _note(settings: ReviewSettings) -> str:
    sentences = [
        "Every group is reviewed over the same dates.",
        "The stated number of assets was not used: a group has those that its rows name."
        * ((settings.assets or 0) > 1),
        "The order may be chance, and so may a trend in one group of twenty.",
    ]
    return " ".join(filter(None, sentences))


RANKING = Ranking("The fleet, greatest loss first", _columns, _csv_titles, _standing, _note)
