"""results.json: the analyses as plain data."""

import json
import math
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from maintlib.intake.repair_times import LEFT_OUT
from maintlib.prediction.cost import BottomLine
from maintlib.prediction.measures import isolation_curve
from maintlib.stats.conversions import Lognormal
from maintlib.stats.estimate import Estimate
from maintlib.stats.fitting import Fit

if TYPE_CHECKING:
    from maintlib.analysis.prediction import Prediction
    from maintlib.analysis.repair import RepairAnalysis

SCHEMA = 1
MOST_LISTED = 1000


def as_json(results: dict[str, Any]) -> str:
    return json.dumps(results, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _plain(value: Any) -> Any:
    if isinstance(value, Estimate):
        value = {"value": value.value, "lower": value.lower, "upper": value.upper, "method": value.method}
    elif isinstance(value, BottomLine):
        value = {**vars(value), "hours_saved": value.hours_saved, "goal_worth": value.goal_worth}
    elif is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    elif isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if isinstance(value, float):
        # The last digits depend on the processor, and mean nothing.
        return float(f"{value:.12g}") if math.isfinite(value) else None
    return value


def _percentiles(estimates: dict[float, Estimate]) -> list[dict[str, Any]]:
    return [{"percent": percent, **_plain(estimate)} for percent, estimate in estimates.items()]


def _fit(fit: Fit) -> dict[str, Any]:
    found: dict[str, Any] = {"distribution": fit.distribution, "method": fit.method, "parameters": fit.parameters}
    for name in (
        "log_likelihood",
        "mean",
        "median",
        "mode",
        "sd",
        "r_squared",
        "pve",
        "rejected",
        "aicc",
        "degenerate",
    ):
        found[name] = getattr(fit, name)
    if fit.distribution == "lognormal":
        found |= {"mual": fit.median, "sigf": Lognormal(**fit.parameters).sigf}
    return found | {"tests": fit.goodness}


def repair_results(analysis: "RepairAnalysis") -> dict[str, Any]:
    data, groups, confidence = analysis.data, analysis.groups, analysis.confidence
    results = {
        "schema": SCHEMA,
        "kind": "repair-times",
        "unit": analysis.unit,
        "confidence": confidence,
        "basis": "model" if analysis.on_model else "distribution-free",
        "data": {
            "rows": data.rows,
            "repairs": data.repairs("completed", "open", *LEFT_OUT),
            "completed": data.repairs("completed"),
            "open": data.repairs("open"),
            "excluded": {fate: data.repairs(fate) for fate in LEFT_OUT},
            "ledger": [
                {"fate": line.fate, "reason": line.reason, "rows": len(line.places), "repairs": line.repairs}
                | {"source_rows": line.places.listed(20 if line.fate == "completed" else MOST_LISTED)}
                for line in data.ledger
            ],
            "timed_by": data.timed_by,
            "covers": data.covers,
            "notes": data.notes,
        },
        "observed": analysis.observed,
        "fit": _fit(analysis.fit),
        "mttr": analysis.mttr,
        "percentiles": _percentiles(analysis.percentiles),
        "requirements": [
            {"text": one.requirement.text, "verdict": one.verdict, "limit": one.limit, **_plain(one.estimate)}
            | {"more_repairs": one.more_repairs}
            for one in analysis.verdicts
        ],
        "warnings": analysis.warnings,
        "model": {"mttr": analysis.fit.mttr(confidence), "percentiles": _percentiles(analysis.model_percentiles)},
        "distribution_free": {
            "mttr": analysis.empirical.mttr(confidence),
            "percentiles": _percentiles(analysis.observed_percentiles),
        },
        "at": analysis.at_times,
        "estimators": [
            {"method": fit.method, "parameters": fit.parameters, "mean": fit.mean} for fit in analysis.estimators
        ],
        "candidates": [
            _fit(one.fit) if one.fit else {"distribution": one.family.name, "failure": one.failure}
            for one in analysis.candidates
        ],
        "long_repairs": analysis.long_repairs,
        "phases": analysis.phases,
        "bottom_line": analysis.bottom_line,
        "groups": groups
        and {
            "column": groups.column,
            "count": groups.count,
            "difference": groups.difference,
            "listed": [
                {name: getattr(group, name) for name in ("name", "repairs", "downtime", "share", "mttr", "median")}
                for group in groups.listed
            ],
        },
    }
    return _plain(results)


def prediction_results(prediction: "Prediction") -> dict[str, Any]:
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
    return _plain(results)
