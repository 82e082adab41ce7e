"""The findings of a prediction as results.json holds them."""

from typing import Any

from maintlib.analysis.prediction.cautions import cautions
from maintlib.analysis.prediction.field import Comparison
from maintlib.analysis.prediction.findings import PredictionFindings
from maintlib.analysis.results import MOST_LISTED, SCHEMA, plain
from maintlib.prediction.measures import isolation_curve


def prediction_results(prediction: PredictionFindings) -> dict[str, Any]:
    system, items, parts = prediction.system, prediction.item_times, prediction.parts
    results = {
        "schema": SCHEMA,
        "kind": "prediction",
        "unit": "h",
        "data": {
            "rows": len(system.rows),
            "items": len(system.items.names),
            "notes": prediction.notes,
            "unused_columns": parts.unused_columns,
            "left_out": parts.left_out[:MOST_LISTED],
        },
        "usage": prediction.usage,
        "ambiguity": prediction.settings.ambiguity,
        "measures": prediction.measures,
        "omitted": prediction.omitted,
        "requirements": [
            {"text": one.requirement.text, "verdict": one.verdict, "value": one.value, "limit": one.limit}
            | {"margin": one.margin}
            for one in prediction.checks
        ],
        "warnings": cautions(prediction),
        "mmax": [{"percent": percent, **found} for percent, found in prediction.mmax.items()],
        "percentiles": [{"percent": percent, "value": time} for percent, time in prediction.percentiles.items()],
        "sigma": {"weighted": items.log_moments(True)[1], "unweighted": items.log_moments(False)[1]}
        if items.varied
        else None,
        "model": {"distribution": prediction.model.family.name, "parameters": prediction.model.parameters},
        "at": [
            {"time": time, "probability": (prediction.mixture or prediction.model).cdf(time)}
            | {name: model.cdf(time) for name, model in prediction.models.items()}
            | {"list": prediction.listed.cdf(time), "judged": prediction.distribution.cdf(time)}
            | ({"mixture": prediction.mixture.cdf(time)} if prediction.mixture else {})
            for time in prediction.times
        ],
        "isolation_curve": isolation_curve(system)[:MOST_LISTED] if system.outputs else None,
        **{
            name: getattr(prediction, name)[:MOST_LISTED]
            for name in ("items", "elements", "assemblies", "levels", "allocation")
        },
        "manhours_by_skill": prediction.labour_by_skill[:MOST_LISTED],
        "manhours_by_level": prediction.labour_by_level[:MOST_LISTED],
        "standard_times": prediction.parts.standard_times and prediction.parts.standard_times.steps[:MOST_LISTED],
        "bottom_line": prediction.bottom_line,
        "field": prediction.field and _field_results(prediction.field),
    }
    return plain(results)


def _field_results(field: Comparison) -> dict[str, Any]:
    times = field.log.times
    return {
        "item_column": times.group_column,
        "timed_by": times.timed_by,
        "clock": field.clock,
        "confidence": field.confidence,
        "ledger": [{"fate": line.fate, "rows": len(line.places), "repairs": line.repairs} for line in times.ledger],
        "notes": field.log.notes,
        "repairs": field.repairs,
        "open": field.open,
        "predicted_mttr": field.predicted_mttr,
        "observed_mttr": field.mttr,
        "mean_of_all": field.mean_of_all,
        "gap": field.gap,
        "to_revise": [one.name for one in field.to_revise[:MOST_LISTED]],
        "items": field.items[:MOST_LISTED],
        "unmatched": field.unmatched[:MOST_LISTED],
    }
