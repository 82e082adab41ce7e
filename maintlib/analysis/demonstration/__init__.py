"""A demonstration test, judged from its plan and its filled data sheet."""

from pathlib import Path
from typing import Any

from maintlib.analysis.demonstration.findings import Demonstration
from maintlib.analysis.plan import Plan
from maintlib.analysis.plan.agreement import read_agreement
from maintlib.analysis.results import as_json
from maintlib.intake.data_sheet import read_data_sheet
from maintlib.intake.tables.files import origin_of, read_bytes
from maintlib.settings.demonstration import DemonstrationSettings

__all__ = ["Demonstration", "analysis_of", "demonstrate"]


def analysis_of(settings: DemonstrationSettings) -> Demonstration:
    return _judged(settings, read_bytes(settings.plan_file))


def demonstrate(plan: Any, data_sheet: Any, **options: Any) -> Demonstration:
    """Judge a filled data sheet by a plan: its folder, or what `maintlib.plan` returned.

    Options are the flags of `maintlib demonstrate`.
    """
    if not isinstance(plan, Plan):
        return analysis_of(DemonstrationSettings.checked({"plan": plan, "data_sheet": data_sheet, **options}))
    settings = DemonstrationSettings.checked({"plan": "results.json", "data_sheet": data_sheet, **options})
    return _judged(settings, as_json(plan.results()).encode())


def _judged(settings: DemonstrationSettings, plan: bytes) -> Demonstration:
    origin = origin_of(Path(settings.plan_file).name, plan)
    agreement = read_agreement(origin.name, plan)
    unit = agreement.unit if agreement.is_timed else None
    sheet = read_data_sheet(settings, plan_code=agreement.code, unit=unit, questions=agreement.questions)
    return Demonstration(settings=settings, agreement=agreement, plan_origin=origin, sheet=sheet)
