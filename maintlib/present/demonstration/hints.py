"""What the terminal says of a demonstration."""

from typing import Any

from maintlib.settings.demonstration import DemonstrationSettings


def advice(settings: DemonstrationSettings, results: dict[str, Any]) -> list[str]:
    certain = {
        "accepted": ["Acceptance is already certain, but the remaining tasks must still be done."],
        "rejected": ["Rejection is already certain, whatever the remaining tasks show."],
    }
    decision = f"Decision: {results['decision']}. Tasks done: {results['done']:,} of {results['tasks']:,}."
    return [decision, *certain.get(results["certain"], [])]
