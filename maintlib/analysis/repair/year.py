"""A year of repairs: downtime, availability and cost."""

from dataclasses import dataclass

from maintlib import units
from maintlib.analysis.repair.breakdowns import times_so_far
from maintlib.intake.jobs.repair_times import RepairTimes
from maintlib.prediction.cost import BottomLine, Prices, Year, priced_year
from maintlib.settings import RepairSettings
from maintlib.stats.estimate import Estimate


@dataclass(frozen=True)
class Operation:
    data: RepairTimes
    settings: RepairSettings
    delay_hours: float  # the mean wait that the analysed times leave out
    zeros: int  # jobs booked at zero that the MTTR counts

    @property
    def _logged(self) -> float:
        return float(self.data.counts.sum()) + self.zeros

    @property
    def assets(self) -> int:
        return self.settings.assets or self.data.assets or 1

    @property
    def scheduled_hours(self) -> float:
        """Of one asset. Times that count working hours only are set against the working hours of a year."""
        given = self.settings.scheduled_hours
        return self.data.calendar.hours_a_year if given == units.HOURS_PER_YEAR else given

    def bottom_line(self, mttr: Estimate) -> BottomLine | None:
        settings, data = self.settings, self.data
        if not (settings.event_rate or settings.mtbf or settings.period):
            return None
        # The log's own period needs no estimate: its downtime is what it adds up to.
        mean = float(times_so_far(data) @ data.counts) / self._logged if settings.period else mttr.value
        hours = [units.convert(x, data.unit, "h") if x and x > 0 else None for x in (mean, mttr.lower, mttr.upper)]
        expected, at_lower, at_upper, at_goal = (self._year(x) if x else None for x in (*hours, settings.goal_hours()))
        if expected is None:
            return None
        return BottomLine(expected=expected, at_lower=at_lower, at_upper=at_upper, at_goal=at_goal)

    def _year(self, mttr: float) -> Year:
        settings, needed, down = self.settings, self.scheduled_hours * self.assets, mttr + self.delay_hours
        if settings.mtbf:
            repairs = needed / (units.hours(settings.mtbf) + down)
        elif settings.period:
            repairs = self._logged * units.HOURS_PER_YEAR / units.hours(settings.period)
        else:
            repairs = units.per_year(settings.event_rate or "")
        lost = repairs * down
        return priced_year(
            mttr=mttr,
            repairs=repairs,
            hours_lost=lost,
            manhours=repairs * mttr * settings.crew,
            availability=1 - lost / needed if lost < needed else None,
            prices=Prices(settings.downtime_cost, settings.labour_cost),
        )
