"""The findings of a prediction as results.json holds them."""

from typing import Any

from maintlib.analysis.prediction.findings import PredictionFindings
from maintlib.analysis.results import MOST_LISTED, SCHEMA, plain
from maintlib.prediction.measures import isolation_curve


def prediction_results(prediction: PredictionFindings) -> dict[str, Any]:
    system, items = prediction.system, prediction.item_times
    results = {
        "schema": SCHEMA,
        "kind": "prediction",
        "unit": "h",
        "data": {"rows": len(system.rows), "items": len(system.items.names), "notes": prediction.parts.notes},
        "usage": prediction.usage,
        "ambiguity": prediction.settings.ambiguity,
        "measures": prediction.measures,
        "omitted": prediction.omitted,
        "requirements": [
            {"text": one.requirement.text, "verdict": one.verdict, "value": one.value, "limit": one.limit}
            | {"margin": one.margin}
            for one in prediction.checks
        ],
        "warnings": prediction.warnings,
        "mmax": [{"percent": percent, **found} for percent, found in prediction.mmax.items()],
        "sigma": {"weighted": items.log_moments(True)[1], "unweighted": items.log_moments(False)[1]}
        if items.varied
        else None,
        "model": {"distribution": prediction.model.family.name, "parameters": prediction.model.parameters},
        "at": [
            {"time": time, "probability": prediction.model.cdf(time)}
            | {name: model.cdf(time) for name, model in prediction.models.items()}
            for time in prediction.times
        ],
        "isolation_curve": isolation_curve(system)[:MOST_LISTED] if system.outputs else None,
        **{
            name: getattr(prediction, name)[:MOST_LISTED]
            for name in ("items", "elements", "assemblies", "levels", "allocation")
        },
        "bottom_line": prediction.bottom_line,
    }
    return plain(results)
