"""What rounded times stand for, and whether that matters to a fit."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from maintlib.stats.families import FAMILIES, LOGNORMAL, Family
from maintlib.stats.grouped import Grid, grouped_test, tie_chance
from maintlib.stats.likelihood import maximum_likelihood
from maintlib.stats.model import Model, quiet
from maintlib.stats.sample import Sample
from maintlib.stats.steps import Layer, layers

NEAREST, UP = "nearest", "up"
# Steps are coarse if two repairs are this likely to fall in the same one, and a repair shares its own with this many.
COARSE, _SHARING = 0.05, 3
# They matter if they also move the lognormal's mu or sigma by this many standard errors.
_MOVED = 0.4
# The gains in log-likelihood at which rounding up becomes the likelier reading, and then the only one.
_UP_LIKELY, _UP_SURE = 2.0, 6.0
_JUDGES = [FAMILIES[name] for name in ("lognormal", "weibull")]


@dataclass(frozen=True, eq=False)
class Rounding:
    """How a log was rounded. `ranges` is the sample with each rounded time as the range that it stands for."""

    steps: tuple[float, ...]  # finest first
    ranges: Sample
    direction: str = NEAREST
    zeros: int = 0  # times booked as zero that `ranges` counts as repairs under half a step
    coarse: bool = False
    matters: bool = False
    otherwise: Sample | None = None  # the ranges if rounded to the nearest step, where that remains in doubt

    @property
    def step(self) -> float:
        return self.steps[0]

    @property
    def grid(self) -> Grid | None:
        return Grid(self.step, 0.5 if self.direction == NEAREST else 0.0) if len(self.steps) == 1 else None

    def summary(self) -> dict[str, Any]:
        """As results.json holds it."""
        names = ("step", "direction", "zeros", "matters")
        return {name: getattr(self, name) for name in names} | {
            "steps": list(self.steps),
            "in_doubt": bool(self.otherwise),
        }


@lru_cache(maxsize=2)
@quiet
def find_rounding(sample: Sample, zeros: int = 0) -> Rounding | None:
    """The rounding of the times, or None if they show none. `zeros` counts the times booked as zero.

    Rounded times are grouped data (Heitjan 1989, Statistical Science 4, 164-179). The reading is
    settled here, once, so that every family is fitted to the same ranges.
    """
    found = layers(sample)
    if not found:
        return None
    steps, nearest = tuple(float(f"{layer.step:.10g}") for layer in found), as_ranges(sample, found, NEAREST)
    if not _is_coarse(sample, nearest, steps[0]):
        return Rounding(steps, nearest)
    plain = Rounding(steps, nearest, coarse=True)
    read = _likeliest_reading(plain, sample, found, zeros)
    if len(found) == 1 and sample.open.size:
        read = replace(read, ranges=_cut_short(read.ranges))
    return replace(read, matters=True) if _moves_the_fit(sample, read.ranges) else plain


@quiet
def coarse_step(sample: Sample) -> float | None:
    """The finest step in use, if the steps are coarse. This is quick, as it does not settle how to read them."""
    found = layers(sample)
    return found[0].step if found and _is_coarse(sample, as_ranges(sample, found, NEAREST), found[0].step) else None


def _is_coarse(sample: Sample, ranges: Sample, step: float) -> bool:
    if not _traces_a_curve(sample, step):
        return False
    chance = tie_chance(_fitted(LOGNORMAL, ranges.coarsened(500)), ranges)
    return chance >= COARSE and chance * sample.finished >= _SHARING


def _moves_the_fit(sample: Sample, ranges: Sample) -> bool:
    face, read = (_fitted(LOGNORMAL, one.pooled(2000)) for one in (sample, ranges))
    moved = max(abs(face.location - read.location) / read.scale, np.sqrt(2) * abs(np.log(face.scale / read.scale)))
    return bool(moved * np.sqrt(sample.finished) >= _MOVED)


def as_ranges(sample: Sample, found: list[Layer], direction: str, zeros: int = 0) -> Sample:
    """Each rounded time as a range. Where short jobs are not booked as zero, the first step reaches down to it."""
    lower, upper, counts = sample.cells()
    counts[: sample.exact.size] -= sum(layer.counts for layer in found)
    cells = [(lower, upper, counts), ([0.0], [found[0].step / 2], [zeros])]
    below = 0.5 if direction == NEAREST else 1.0
    for level, layer in enumerate(found):
        places = np.rint(sample.exact / layer.step)
        starts = (places - below) * layer.step
        if layer.after:
            starts = np.maximum(starts, layer.after + (1 - below) * found[level - 1].step * (level > 0))
        elif not zeros and (not level or _used_for_short_jobs(sample, found[level:])):
            starts[places == 1] = 0
        cells.append((starts, (places + 1 - below) * layer.step, layer.counts))
    lower, upper, counts = map(np.concatenate, zip(*cells))
    return Sample.of(lower[counts > 0], upper[counts > 0], counts[counts > 0])


def _used_for_short_jobs(sample: Sample, coarser: list[Layer]) -> bool:
    """Whether the first of these steps is a habit, used about as much for short jobs as for long ones.

    If not, it is what everyone turns to for long jobs, and the short ones were booked more finely.
    """
    short, used = sample.exact < 1.5 * coarser[0].step, np.sum([layer.counts for layer in coarser], axis=0)
    of_short, of_long = (used[part].sum() / max(sample.exact_counts[part].sum(), 1) for part in (short, ~short))
    return bool(0.55 * of_long <= of_short <= 1.8 * of_long)


def _cut_short(ranges: Sample) -> Sample:
    """Allow for a log that was cut while jobs were part-way through a step.

    For each job still open at an age a within the step (b, c], (M(a) - M(b)) / (1 - M(a)) jobs had the
    same time in hand and finished. Those lie in (b, a]; to leave them in (b, c] would narrow the spread.
    """
    ages = ranges.coarsened(30)
    cell = ranges.upper.searchsorted(ages.open, "right").clip(max=ranges.upper.size - 1)
    inside = (ranges.lower[cell] < ages.open) & (ages.open < ranges.upper[cell])
    cell, ends, unfinished = cell[inside], ages.open[inside], ages.open_counts[inside]
    cut, (lower, upper, counts) = ranges, ranges.cells()
    for _ in range(3 if cell.size else 0):
        model = _fitted(LOGNORMAL, cut.coarsened(500))
        wanted = np.nan_to_num(unfinished * np.expm1(model.logsf(ranges.lower[cell]) - model.logsf(ends)))
        room = ranges.range_counts / np.maximum(np.bincount(cell, wanted, ranges.upper.size), ranges.range_counts)
        moved = np.diff(np.floor(np.cumsum(wanted * room[cell]) + 0.5), prepend=0)
        left = counts.copy()
        left[-ranges.upper.size :] -= np.bincount(cell, moved, ranges.upper.size)
        starts, stops, tally = np.append(lower, ranges.lower[cell]), np.append(upper, ends), np.append(left, moved)
        cut = Sample.of(starts[tally > 0], stops[tally > 0], tally[tally > 0])
    return cut


def _traces_a_curve(sample: Sample, step: float) -> bool:
    """Two values, or three with a gap, are standard times more likely than rounded ones."""
    size = sample.exact.size
    return size > 3 or (size == 3 and np.ptp(sample.exact) < 2.5 * step)


def _fitted(family: Family, sample: Sample) -> Model:
    location, scale = maximum_likelihood(family, sample)
    return Model(family, float(location), float(scale))


def _best(sample: Sample) -> tuple[float, Model]:
    """The likelier of two usual families, so that the reading does not just make up for the faults of one."""
    models = [_fitted(family, sample) for family in _JUDGES]
    heights = np.nan_to_num([model.log_likelihood(sample) for model in models], nan=-np.inf)
    return float(heights.max()), models[heights.argmax()]


def _likeliest_reading(nearest: Rounding, sample: Sample, found: list[Layer], zeros: int) -> Rounding:
    """To the nearest step, unless the log shows otherwise: the other readings make repairs shorter."""
    height = _best(nearest.ranges.pooled(500))[0]
    # A long enough tail could explain any number of zeros, so more than the first step holds are not believed.
    if len(found) == 1 and 0 < zeros <= found[0].counts[sample.exact < 1.5 * nearest.step].sum():
        with_zeros = replace(nearest, ranges=as_ranges(sample, found, NEAREST, zeros), zeros=zeros)
        # Otherwise the zeros are other work, whose share is one more parameter: a likelihood-ratio test at 1%.
        counts = np.array([zeros, sample.size])
        if _lead(with_zeros, height + float(counts @ np.log(counts / counts.sum())) - 3.3) > 0:
            return with_zeros
    up = replace(nearest, ranges=as_ranges(sample, found, UP), direction=UP)
    # Rounding up gives no zeros, though a few jobs may have been cancelled.
    if zeros <= 0.1 * sample.size and (lead := _lead(up, height + _UP_LIKELY)) > 0:
        return replace(up, otherwise=nearest.ranges if lead < _UP_SURE - _UP_LIKELY else None)
    return nearest


def _lead(reading: Rounding, height_to_beat: float) -> float:
    """By how much a usual family beats this log-likelihood on the reading's ranges. Zero unless it also fits them."""
    height, model = _best(reading.ranges.pooled(500))
    test = grouped_test(model, reading.ranges, reading.grid) if height > height_to_beat else None
    return height - height_to_beat if test and min(test.anderson_darling_p, test.chi_square_p) >= 0.01 else 0.0
