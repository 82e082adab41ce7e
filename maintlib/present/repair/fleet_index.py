"""How reports on repair times stand in the index of a batch."""

from typing import Any

from maintlib.present.blocks import Cell, Column, label_column
from maintlib.present.numbers import bounded, number, trimmed, whole
from maintlib.present.ranking import Ranking, Standing
from maintlib.settings import RepairSettings
from maintlib.stats.estimate import Estimate


def _columns(unit: str) -> list[Column]:
    mttr = [Column(title, group=f"MTTR ({unit})") for title in ("Estimate", "Lower", "Upper")]
    return [Column("Repairs"), *mttr, Column(f"95% time ({unit})"), label_column("Basis")]


def _csv_titles(unit: str) -> list[str]:
    return ["repairs", *(f"{name} ({unit})" for name in ("mttr", "lower", "upper", "median", "95% time")), "basis"]


def _standing(results: dict[str, Any]) -> Standing:
    times = {row["percent"]: row["value"] for row in results["percentiles"]}
    repairs, basis = results["data"]["completed"] + results["data"]["open"], results["basis"]
    mttr = Estimate(*(results["mttr"][key] for key in ("value", "lower", "upper")))
    return Standing(
        mttr.value or float("inf"),
        [whole(repairs), *bounded(mttr), number(times[95]), Cell("Model" if basis == "model" else "Data")],
        [repairs, mttr.value, mttr.lower, mttr.upper, times[50], times[95], basis],
    )


def _note(settings: RepairSettings) -> str:
    return (
        f"Bounds are one-sided at {trimmed(100 * settings.confidence)}%. Where they overlap, the order may be chance."
    )


RANKING = Ranking("The fleet, longest MTTR first", _columns, _csv_titles, _standing, _note)
