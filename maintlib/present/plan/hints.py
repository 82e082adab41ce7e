"""What the terminal says of a plan."""

from typing import Any

from maintlib.settings.plan import PlanSettings


def advice(settings: PlanSettings, results: dict[str, Any]) -> list[str]:
    risks = [
        f"{test['text']}: consumer's risk {test['consumer_risk']:.1%}, producer's risk {test['producer_risk']:.1%}"
        for test in results["tests"]
    ]
    return [f"Tasks: {results['tasks']:,}. Plan code: {results['sheet']['code']}.", *risks]
