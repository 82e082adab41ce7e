"""Where the hours go: by asset or by another column, and which assets are bad actors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintlib.analysis.review.figures import Daybook, Figures, tidy
from maintlib.analysis.review.periods import Period
from maintlib.intake.jobs.jobs import BLANK
from maintlib.stats.actors import burstiness, duration_p, frequency_p
from maintlib.stats.drift import survival_scores
from maintlib.stats.estimate import Floats

ACTOR_LEVEL = 0.05  # for the whole fleet and both tests together
ACTOR_RATIO = 1.5


@dataclass(frozen=True, kw_only=True)
class Group:
    name: str
    code: int
    figures: Figures
    involved: int  # its stoppages that begin in the review or run into it
    longest: float  # the most hours that one of them cost
    frequent: bool = False
    slow: bool = False

    @property
    def loss(self) -> float:
        """What it is ranked by: hours, or stoppages in a log with no durations."""
        return self.figures.stoppages if self.figures.downtime is None else self.figures.downtime

    @property
    def is_bad_actor(self) -> bool:
        return self.frequent or self.slow


@dataclass(frozen=True)
class Losses:
    column: str
    groups: list[Group]  # the greatest loss first

    @cached_property
    def total(self) -> float:
        return sum(group.loss for group in self.groups)

    @cached_property
    def stopped(self) -> list[Group]:
        return [group for group in self.groups if group.involved]

    @property
    def quadrant_limits(self) -> tuple[float, float]:
        """The stoppages of the average group, and the hours of the average stoppage.

        Knights (2001), Rethinking Pareto analysis, Journal of Quality in Maintenance Engineering 7, 252-263.
        """
        involved = sum(group.involved for group in self.groups)
        return involved / max(len(self.stopped), 1), self.total / max(involved, 1)


def losses_by(book: Daybook, whole: Period, column: str, codes: Floats, names: Sequence[str]) -> Losses:
    """`codes` has an entry for each stoppage. Only the groups that stopped are kept."""
    groups = _groups(book, whole, codes, names, planned=None)
    return Losses(column, [group for group in groups if group.involved])


def asset_losses(book: Daybook, whole: Period, column: str, names: Sequence[str]) -> Losses:
    work = book.with_planned
    hours = np.bincount(work.asset, work.hours_within(*book.clock_of(whole)), len(names))
    groups = _groups(book, whole, book.stoppages.asset, names, planned=hours)
    frequent, slow = _bad_actors(book, whole, names)
    average = sum(group.loss for group in groups) / (book.fleet or len(names))
    return Losses(
        column,
        [
            replace(group, frequent=bool(frequent[group.code]), slow=bool(slow[group.code]))
            if group.loss > average and group.name != BLANK
            else group
            for group in groups
        ],
    )


def _groups(book: Daybook, whole: Period, codes: Floats, names: Sequence[str], planned: Floats) -> list[Group]:
    """`planned` holds each asset's hours of all work, and is None for groups that are not assets."""
    stoppages, (low, high), timed = book.stoppages, book.clock_of(whole), book.has_durations
    hours, begun = stoppages.hours_within(low, high), (stoppages.day >= whole.first) & (stoppages.day <= whole.last)
    done = begun & ~stoppages.is_open
    counts, finished, lengths, downtime, involved = (
        np.bincount(codes, amounts, len(names)).tolist()
        for amounts in (begun, done, done * stoppages.hours, hours, begun | (hours > 0))
    )
    longest = np.zeros(len(names))
    np.maximum.at(longest, codes, hours)
    of_assets = planned is not None
    groups = [
        Group(
            name=name,
            code=code,
            involved=int(involved[code]),
            longest=float(longest[code]),
            figures=Figures(
                stoppages=int(counts[code]),
                finished=int(finished[code]),
                downtime=tidy(downtime[code]) if timed else None,
                planned_downtime=tidy(planned[code] - downtime[code]) if timed and of_assets else None,
                scheduled=float(high - low) if of_assets and name != BLANK else None,
                mttr=tidy(lengths[code]) / finished[code] if timed and finished[code] else None,
            ),
        )
        for code, name in enumerate(names)
    ]
    return sorted(groups, key=lambda group: (-group.loss, -group.involved, group.name))


def _bad_actors(book: Daybook, whole: Period, names: Sequence[str]) -> tuple[Floats, Floats]:
    """Which assets stop more often, and which take longer, both beyond chance and by enough to matter."""
    size, fleet = len(names), book.fleet or 0
    begun = book.stoppages.begun_in(whole).named(names)
    if fleet < 2 or len(begun) < 2:
        return np.zeros(size, bool), np.zeros(size, bool)
    days, counts = begun.day - whole.first, np.bincount(begun.asset, minlength=size)
    dispersion = max(burstiness(begun.asset, days // width) for width in (1, 7, 28) if width <= max(whole.days / 4, 1))
    others = (len(begun) - counts) / (fleet - 1)
    frequent = (frequency_p(counts, fleet, dispersion) < ACTOR_LEVEL / 2) & (counts >= ACTOR_RATIO * others)
    scores = survival_scores(begun.hours, begun.is_open, np.ones(len(begun)))
    hours = np.bincount(begun.asset, begun.hours, size)
    longer = hours * (len(begun) - counts) >= ACTOR_RATIO * (hours.sum() - hours) * counts
    return frequent, (duration_p(begun.asset, days, scores, size) < ACTOR_LEVEL / 2) & longer
