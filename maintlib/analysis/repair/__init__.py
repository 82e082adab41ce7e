"""The analysis of repair times."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from maintlib import units
from maintlib.analysis.repair.findings import RepairFindings
from maintlib.analysis.repair.results import repair_results
from maintlib.errors import InputError, NoFitError
from maintlib.intake.jobs.repair_times import LEFT_OUT, RepairTimes
from maintlib.intake.repair_log import read_repair_log
from maintlib.settings import RepairSettings
from maintlib.stats.sample import Sample

FEWEST_REPAIRS = 3
# The least median, in seconds, that is given in each unit; and the least at which a unit gives way.
_SPOKEN_FROM = {"d": 3 * 86_400, "h": 3600, "min": 120}
_UNWIELDY_FROM = {"s": 120, "min": 86_400}


class RepairAnalysis(RepairFindings):
    def results(self) -> dict[str, Any]:
        """What results.json holds."""
        return repair_results(self)

    @cached_property
    def spoken(self) -> "RepairAnalysis":
        """The same analysis in a unit that a person would say, unless the report's unit was chosen."""
        median = units.convert(self.observed.median, self.unit, "s")
        if self.settings.report_unit or median < _UNWIELDY_FROM.get(self.unit, float("inf")):
            return self
        unit = next(unit for unit, least in _SPOKEN_FROM.items() if median >= least)
        at = [f"{time!r}{self.unit}" for time in self.settings.times_at(self.unit)]
        settings = self.settings.model_copy(update={"report_unit": unit, "at": at})
        return RepairAnalysis(_converted(self.data, unit), settings)


def _converted(data: RepairTimes, unit: str) -> RepairTimes:
    def convert(times: Any) -> Any:
        return units.convert(times, data.unit, unit)

    excluded = data.excluded and data.excluded.cells()
    return replace(
        data,
        unit=unit,
        lower=convert(data.lower),
        upper=convert(data.upper),
        phases={name: convert(times) for name, times in data.phases.items()},
        excluded=Sample.of(convert(excluded[0]), convert(excluded[1]), excluded[2]) if excluded else None,
    )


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
            + (" --keep-cancelled keeps the cancelled orders." if data.repairs("cancelled") else "")
            + " Add repairs, or check the column and the filters."
        )
    try:
        _ = analysis.fit
    except NoFitError as error:
        raise NoFitError(f"{source}: {error}") from None
    return analysis
