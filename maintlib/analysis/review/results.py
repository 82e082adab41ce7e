"""A review as results.json holds it."""

from typing import Any

from maintlib.analysis.results import MOST_LISTED, SCHEMA, plain
from maintlib.analysis.review.changes import HEADLINES
from maintlib.analysis.review.figures import Figures
from maintlib.analysis.review.findings import ReviewFindings
from maintlib.analysis.review.losses import Group
from maintlib.analysis.review.periods import Period
from maintlib.intake.values.instants import date_of
from maintlib.stats.drift import Drift


def _dates(period: Period) -> dict[str, str]:
    return {"from": date_of(period.first).isoformat(), "to": date_of(period.last).isoformat()}


def _drift(drift: Drift) -> dict[str, Any]:
    return {"direction": drift.direction, "p": drift.p, "early": drift.early, "late": drift.late}


def _periods(review: ReviewFindings) -> list[dict[str, Any]]:
    standouts = {one.place: one for one in review.standouts}
    return [
        {**_dates(period), **_priced(review, figures), "part": period.is_part, "change_in_downtime": split}
        | {side: getattr(standouts.get(place), side, ()) for side in ("high", "low")}
        for place, (period, figures, split) in enumerate(zip(review.periods, review.figures, review.splits))
    ]


def _priced(review: ReviewFindings, figures: Figures) -> dict[str, Any]:
    costs = review.costs_of(figures)
    return figures.keyed() | ({"cost": costs.total} if costs else {})


def _asset(review: ReviewFindings, asset: Group) -> dict[str, Any]:
    flags = {"bad_actor": asset.is_bad_actor, "frequent": asset.frequent, "slow": asset.slow}
    repeats = review.repeats and review.repeats.of(asset.code)
    return {"name": asset.name, **_priced(review, asset.figures), "repeats": repeats, **flags}


def _change(review: ReviewFindings) -> dict[str, Any] | None:
    if not (change := review.change):
        return None
    measures = {
        key: {"before": getattr(change.was, key), "after": getattr(change.now, key), "real": change.real[key]}
        for key in HEADLINES
    }
    return {"before": _dates(change.before), "after": _dates(change.after), **measures, "split": change.split}


def review_results(review: ReviewFindings, warnings: list[str]) -> dict[str, Any]:
    jobs, trends, repeats, long = review.as_read, review.trends, review.repeats, review.long_jobs
    fit, ages = trends.power_law, review.open_jobs.days
    results = {
        "schema": SCHEMA,
        "kind": "review",
        "unit": "h",
        **_dates(review.window.whole),
        "every": review.window.every,
        "fleet": review.fleet,
        "totals": _priced(review, review.totals),
        "change": _change(review),
        "periods": _periods(review),
        "assets": [_asset(review, asset) for asset in review.assets.groups] if review.assets else [],
        "by": [
            {
                "column": losses.column,
                "groups": [
                    {"name": one.name} | {key: getattr(one.figures, key) for key in ("stoppages", "downtime", "mttr")}
                    for one in losses.groups[:MOST_LISTED]
                ],
            }
            for losses in review.breakdowns
        ],
        "trend": {
            "stoppages": _drift(trends.stoppages)
            | {"laplace": trends.laplace, "beta": fit and fit.beta, "lambda": fit and fit.scale},
            "repair_time": _drift(trends.repair_time),
        },
        "repeats": repeats and {"within": repeats.within, "count": repeats.count, "by_chance": repeats.by_chance},
        "open_jobs": {"count": len(ages), "oldest": 24 * ages[0] if len(ages) else None},
        "long_jobs": long
        and {"source_rows": jobs.places[sorted(long.jobs)].listed(MOST_LISTED), "without": long.without.keyed()},
        "costs": review.costs_of(review.totals),
        "requirements": [
            {"text": one.requirement.text, "verdict": one.verdict, "limit": one.limit, "value": one.value}
            for one in review.verdicts
        ],
        "warnings": warnings,
        "data": {
            "rows": jobs.rows_read,
            "jobs": len(jobs),
            "ledger": [{"fate": line.fate, "reason": line.reason, "rows": len(line.places)} for line in jobs.ledger],
            "timed_by": jobs.timed_by,
            "notes": [*jobs.notes, *review.settings.readings()],
        },
    }
    return plain(results)
