"""The analysis of repair times."""

from typing import Any

from maintlib.analysis.repair.findings import RepairFindings
from maintlib.analysis.repair.results import repair_results
from maintlib.errors import InputError, NoFitError
from maintlib.intake.jobs.repair_times import LEFT_OUT, RepairTimes
from maintlib.intake.repair_log import read_repair_log
from maintlib.settings import RepairSettings

FEWEST_REPAIRS = 3


class RepairAnalysis(RepairFindings):
    def results(self) -> dict[str, Any]:
        """What results.json holds."""
        return repair_results(self)


def analysis_of(settings: RepairSettings) -> RepairAnalysis:
    return analyse(read_repair_log(settings), settings)


def analyse(data: RepairTimes, settings: RepairSettings | None = None, **options: Any) -> RepairAnalysis:
    """Analyse what `read_repair_times` returned. Options are the flags of `maintlib fit`."""
    base = settings.parameters() if settings else {"data": "-"}
    analysis = RepairAnalysis(data, RepairSettings.checked(base | options) if options or not settings else settings)
    source = ", ".join(data.places.labels)
    if data.sample.size < FEWEST_REPAIRS:
        lost = [f"{data.repairs(fate):,} {fate}" for fate in LEFT_OUT if data.repairs(fate)]
        raise InputError(
            f"{source} gives too few repair times to fit: {data.sample.size}, "
            f"where at least {FEWEST_REPAIRS} are needed."
            + (f" Left out: {', '.join(lost)}." if lost else "")
            + " Add repairs, or check the column and the filters."
        )
    try:
        _ = analysis.fit
    except NoFitError as error:
        raise NoFitError(f"{source}: {error}") from None
    return analysis
