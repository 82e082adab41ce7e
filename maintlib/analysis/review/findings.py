"""The review of a period. Each result is worked out when first asked for."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from maintlib import units
from maintlib.analysis.repair import RepairAnalysis
from maintlib.analysis.review import changes, follow_up
from maintlib.analysis.review.figures import Daybook, Figures
from maintlib.analysis.review.losses import Losses, asset_losses, losses_by
from maintlib.analysis.review.periods import Period
from maintlib.analysis.review.repairs import repair_analysis
from maintlib.analysis.review.stoppages import Stoppages, are_merged, by_asset_and_start, share_at_risk, stoppages_of
from maintlib.analysis.review.trends import Trends, trends_of
from maintlib.analysis.review.verdicts import Verdict, judged
from maintlib.analysis.review.window import Window, window_of
from maintlib.choices import Choice, question
from maintlib.intake.jobs.jobs import BLANK, Jobs
from maintlib.intake.values.instants import DAY, instants_of
from maintlib.settings.review import ReviewSettings
from maintlib.stats.estimate import Floats


@dataclass(frozen=True)
class Costs:
    downtime: float | None
    labour: float | None

    @property
    def total(self) -> float:
        return (self.downtime or 0) + (self.labour or 0)


@dataclass(frozen=True, eq=False, repr=False)
class ReviewFindings:
    as_read: Jobs
    settings: ReviewSettings

    @cached_property
    def jobs(self) -> Jobs:
        """A log that is said to be of one asset needs no column to name it."""
        jobs = self.as_read
        if jobs.asset is None and self.settings.assets == 1 and (jobs.counts == 1).all():
            return replace(jobs, asset=np.zeros(len(jobs), np.intp), asset_names=("",))
        return jobs

    @cached_property
    def fleet(self) -> int | None:
        """How many assets there are."""
        named, given = sum(name != BLANK for name in self.as_read.asset_names), self.settings.assets
        if given and given < named:
            raise question(
                f"--assets is {given:,}, but column '{self.jobs.asset_column}' names {named:,} assets. "
                "Give the whole number, or keep fewer with --where.",
                [Choice({"assets": str(named)})],
            )
        return given or named or None

    @cached_property
    def window(self) -> Window:
        return window_of(self.jobs, self.settings)

    @cached_property
    def planned(self) -> Floats:
        return self.jobs.matching(self.settings.planned, "--planned")

    @cached_property
    def book(self) -> Daybook:
        jobs, window = self.jobs, self.window
        first = min(window.covered.first, window.whole.first)
        midnights = instants_of(np.arange(first, window.whole.last + 1) * float(DAY), jobs.zone)
        stoppages = stoppages_of(jobs, ~self.planned, window)
        return Daybook(
            first=first,
            edges=np.round(jobs.calendar.hours(window.start, np.append(midnights, window.end)), 9),
            stoppages=stoppages,
            with_planned=stoppages_of(jobs, np.ones(len(jobs), bool), window) if self.planned.any() else stoppages,
            fleet=self.fleet,
            at_risk=share_at_risk(jobs, stoppages, Period(first, window.whole.last), self.fleet),
            has_durations=jobs.has_durations,
        )

    @cached_property
    def stoppages(self) -> Stoppages:
        """Those that begin in the review."""
        return self.book.stoppages.begun_in(self.window.whole)

    @cached_property
    def totals(self) -> Figures:
        return self.book.figures(self.window.whole)

    @cached_property
    def periods(self) -> list[Period]:
        return self.window.periods

    @cached_property
    def figures(self) -> list[Figures]:
        """Of each period."""
        return [self.book.figures(period) for period in self.periods]

    @cached_property
    def change(self) -> changes.Change | None:
        return changes.latest_change(self.book, self.window)

    @cached_property
    def splits(self) -> list[changes.Split | None]:
        """For each period, its change in downtime from the one before, where both are whole."""
        found = changes.splits(self.book, self.periods)
        return [None] + [
            split if self.jobs.has_durations and not (before.is_part or after.is_part) else None
            for before, after, split in zip(self.periods, self.periods[1:], found)
        ]

    @cached_property
    def limits(self) -> dict[str, changes.Limits]:
        return changes.limits_of(self.book, self.window, self.periods)

    @cached_property
    def standouts(self) -> list[changes.Standout]:
        return changes.standouts_of(self.figures, self.limits)

    @cached_property
    def trends(self) -> Trends:
        return trends_of(self.jobs, self.book, self.window)

    @cached_property
    def assets(self) -> Losses | None:
        column = self.jobs.asset_column
        return asset_losses(self.book, self.window.whole, column, self.jobs.asset_names) if column else None

    @cached_property
    def breakdowns(self) -> list[Losses]:
        """One for each `by` column, other than that of the assets."""
        labelled = {column: rest for column, *rest in (self.jobs.labels(name, "--by") for name in self.settings.by)}
        return [
            losses_by(self.book, self.window.whole, column, codes[self.book.stoppages.job], names)
            for column, (codes, names) in labelled.items()
            if column != self.jobs.asset_column
        ]

    @cached_property
    def repeats(self) -> follow_up.Repeats | None:
        if self.jobs.asset is None:
            return None
        stoppages = self.book.stoppages.named(self.jobs.asset_names)
        return follow_up.repeats_in(stoppages, self.window, units.hours(self.settings.repeat_within))

    @cached_property
    def open_jobs(self) -> follow_up.OpenJobs:
        return follow_up.open_jobs_at_end(self.jobs, self.window)

    @cached_property
    def long_jobs(self) -> follow_up.LongJobs | None:
        return follow_up.dominant_jobs(self.jobs, self.planned, self.book, self.window)

    @cached_property
    def verdicts(self) -> list[Verdict]:
        whole = [figures for period, figures in zip(self.periods, self.figures) if not period.is_part]
        return [judged(text, self.totals, whole) for text in self.settings.require]

    def costs_of(self, figures: Figures) -> Costs | None:
        """Of unplanned downtime, with a crew at work throughout."""
        hours, downtime, labour = figures.downtime, self.settings.downtime_cost, self.settings.labour_cost
        if hours is None or (downtime is None and labour is None):
            return None
        return Costs(downtime and downtime * hours, labour and labour * self.settings.crew * hours)

    @cached_property
    def repair_unit(self) -> str:
        """In which repair times are printed."""
        mttr = self.totals.mttr or 1
        return self.settings.report_unit or ("min" if mttr < 1 else "h")

    @cached_property
    def repairs(self) -> RepairAnalysis | None:
        """The ordinary analysis of repair times, on the stoppages that begin in the review."""
        return repair_analysis(self.jobs, self.stoppages, self.repair_unit) if self.jobs.has_durations else None

    def job_table(self) -> pd.DataFrame:
        """The jobs by `lane` and `start`, before any merging. `start` and `end` are seconds since 1970 in UTC.

        `begins` and `ends` are working hours from the start of the review. Only jobs of one `lane` can merge.
        """
        jobs = self.jobs
        begins, lanes = jobs.calendar.hours(self.window.start, jobs.start), -1 - np.arange(len(jobs))
        if jobs.asset is not None and are_merged(jobs):
            lanes = np.where(np.array([name == BLANK for name in jobs.asset_names])[jobs.asset], lanes, jobs.asset)
        columns = {"lane": lanes, "start": jobs.start, "end": jobs.end, "begins": begins}
        columns |= {"ends": begins + np.nan_to_num(jobs.hours), "count": jobs.counts}
        table = pd.DataFrame(columns | {"planned": self.planned, "open": jobs.is_open}, copy=False)
        return table.take(by_asset_and_start(lanes, jobs.start))
