"""Maintainability analysis for notebooks and formal reports.

Names load on first use, so that the command line starts without NumPy.
"""

from importlib import import_module
from typing import Any

__version__ = "0.2.0"

_HOMES = {
    "Estimate": "stats.estimate",
    "InputError": "errors",
    "Lognormal": "stats.conversions",
    "RepairTimes": "intake.jobs.repair_times",
    "analyse": "analysis.repair",
    "demonstrate": "analysis.demonstration",
    "figure": "present.custom",
    "fit": "analysis.api",
    "from_parameters": "deliver.kinds",
    "plan": "analysis.plan",
    "predict": "analysis.api",
    "read_repair_times": "analysis.api",
    "review": "analysis.review",
    "table": "present.custom",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'maintlib' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"maintlib.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
