"""Hints for the terminal, which a report would not print."""

from typing import Any

from maintlib.settings import RepairSettings


def advice(settings: RepairSettings, results: dict[str, Any]) -> list[str]:
    data, found = results["data"], []
    if not (settings.time or settings.start):
        found.append(f"The times were taken from {data['timed_by']}.")
    if data["excluded"]["zero"] and not (results["rounding"] or {}).get("zeros"):
        found.append(
            "If the zeros are real but very short repairs, count them in with, for example, --zeros-under 1min."
        )
    if results["bounds_basis"] != "model" and any(one["verdict"] == "not shown" for one in results["requirements"]):
        found.append("The bounds assume no distribution. If a contract agrees on one, name it, as in --dist lognormal.")
    return found
