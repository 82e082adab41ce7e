"""The plan of a demonstration test."""

from typing import Any

from maintlib.analysis.plan.drafting import analysis_of
from maintlib.analysis.plan.findings import Plan
from maintlib.settings.plan import PlanSettings

__all__ = ["Plan", "analysis_of", "plan"]


def plan(require: Any, design: Any = None, **options: Any) -> Plan:
    """Plan a demonstration of one requirement or a list of them. Options are the flags of `maintlib plan`."""
    return analysis_of(PlanSettings.checked({"require": require, "design": design, **options}))
