"""The findings on repair times as results.json holds them."""

from typing import Any

from maintlib.analysis.repair.findings import RepairFindings
from maintlib.analysis.results import MOST_LISTED, SCHEMA, plain
from maintlib.intake.jobs.repair_times import LEFT_OUT
from maintlib.stats.conversions import Lognormal
from maintlib.stats.estimate import Estimate
from maintlib.stats.fitting import Fit
from maintlib.stats.mixture import components


def _percentiles(estimates: dict[float, Estimate]) -> list[dict[str, Any]]:
    return [{"percent": percent, **plain(estimate)} for percent, estimate in estimates.items()]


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


def repair_results(analysis: RepairFindings) -> dict[str, Any]:
    data, groups, confidence = analysis.data, analysis.groups, analysis.confidence
    results = {
        "schema": SCHEMA,
        "kind": "repair-times",
        "unit": analysis.unit,
        "confidence": confidence,
        "basis": "model" if analysis.on_model else "distribution-free",
        "bounds_basis": "model" if analysis.model_was_named else "distribution-free",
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
            "notes": analysis.notes,
        },
        "observed": analysis.observed,
        "fit": _fit(analysis.fit),
        "rounding": analysis.rounding and analysis.rounding.summary(),
        "bursts": analysis.guarded.bursts,
        "disagreement": analysis.disagreement,
        "mixture": analysis.mixture and _fit(analysis.mixture) | {"components": components(analysis.mixture.model)},
        "mttr": analysis.mttr,
        "percentiles": _percentiles(analysis.percentiles),
        "requirements": [
            {"text": one.requirement.text, "verdict": one.verdict, "limit": one.limit, **plain(one.estimate)}
            | {name: getattr(one, name) for name in ("more_repairs", "obstacle", "data_alone", "caveats")}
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
    return plain(results)
