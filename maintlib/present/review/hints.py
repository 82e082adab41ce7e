"""Hints for the terminal, which a report would not print."""

from typing import Any

from maintlib.settings.review import ReviewSettings


def advice(settings: ReviewSettings, results: dict[str, Any]) -> list[str]:
    found = []
    if not settings.start:
        found.append(f"The times were taken from {results['data']['timed_by']}.")
    if results["fleet"] is None:
        found.append(
            "For availability and bad actors, name the assets with --asset COL; for one asset, give --assets 1."
        )
    elif not settings.assets:
        found.append("If some assets never stopped, give the whole number with --assets N.")
    if results["long_jobs"]:
        found.append(
            "To leave out jobs that were no real downtime, give their rows, as in --exclude '12,15=never closed'."
        )
    return found
