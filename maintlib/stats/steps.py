"""The steps in which the times of a log were booked."""

from dataclasses import dataclass, replace

import numpy as np

from maintlib.stats.estimate import Floats
from maintlib.stats.sample import Sample

# With fewer, the count at a round number says too little against those beside it.
FEWEST_FOR_HEAPS = 20
_PLAIN = 2.8


@dataclass(frozen=True, eq=False)
class Layer:
    """The repairs that were booked in one step."""

    step: float
    counts: Floats  # one for each of the sample's exact times
    after: float = 0.0  # if everyone turns to this step for long jobs, the last time that was booked more finely


def rounding_step(sample: Sample) -> float | None:
    """The largest step that nine times in ten are a multiple of, if there are ties to show it."""
    if sample.exact.size < 2 or sample.exact_counts.max() < 2:
        return None
    # Ties add about n p^2 to the Anderson-Darling statistic, where p is the largest tied share.
    if sample.exact.size > 2000 and sample.exact_counts.max() ** 2 < 0.05 * sample.size:
        return None
    common = np.sort(sample.exact[np.argsort(-sample.exact_counts, kind="stable")[:200]])
    gaps = np.diff(common, prepend=0)
    for step in np.sort(np.outer(np.unique(gaps[gaps > 1e-9 * common])[:40], 1 / np.arange(1, 7)).ravel())[::-1]:
        # The tolerance admits minutes that were stored as hours to a few decimals.
        if on_grid(common, step).mean() <= 0.8:
            continue
        if sample.exact_counts[on_grid(sample.exact, step)].sum() >= 0.9 * sample.exact_counts.sum():
            return float(step)
    return None


def on_grid(times: Floats, step: float) -> Floats:
    steps = times / step
    return (np.abs(steps - np.rint(steps)) < 0.02) & (steps > 0.5)


def layers(sample: Sample) -> list[Layer]:
    """Each step in use, finest first. A repair in no layer was not rounded.

    A log that mixes steps has heaps: more repairs at the round numbers than beside them (Heitjan and
    Rubin 1990, JASA 85, 304-314). What a heap holds above its two neighbours goes to the coarser step.
    If the finer step stops altogether, all that follows does.
    """
    enough = sample.exact_counts.sum() >= FEWEST_FOR_HEAPS
    step = rounding_step(sample) or (_step_of_ties(sample) if enough else None)
    if step is None:
        return []
    found = [Layer(step, sample.exact_counts * on_grid(sample.exact, step))]
    while enough and (coarser := _coarser(sample.exact, found[-1])):
        found[-1:] = [replace(found[-1], counts=found[-1].counts - coarser.counts), coarser]
    return [layer for layer in found if layer.counts.any()]


def _step_of_ties(sample: Sample) -> float | None:
    """The step of those who round, in a log where others do not."""
    tied = sample.exact_counts > 1
    if tied.sum() < 3 or sample.exact_counts[tied].sum() < 0.2 * sample.exact_counts.sum():
        return None
    return rounding_step(Sample(sample.exact[tied], sample.exact_counts[tied]))


def _coarser(times: Floats, layer: Layer) -> Layer | None:
    """The next multiple of the layer's step that is in use, with the repairs that were booked in it."""
    held = np.flatnonzero(layer.counts)
    places, position = np.unique(np.rint(times[held] / layer.step).astype(np.int64), return_inverse=True)
    tally = _Tally(places, np.bincount(position, layer.counts[held]))
    commonest = places[np.argsort(-tally.counts, kind="stable")[:6]]
    factors = sorted({2, 3, 4, 5, 6, 10, *np.gcd.outer(commonest, commonest).ravel().tolist()} - {1})
    turns = [(last, -factor) for factor in factors if (last := tally.last_before_turn(factor))]
    if turns:
        last, factor = min(turns)[0], -min(turns)[1]
        share = 1.0 * (places > last)
    else:
        last, (plainness, factor) = 0, max((tally.plainness(factor), factor) for factor in factors)
        if plainness < _PLAIN:
            return None
        share = (places % factor == 0) * (1 - tally.beside(places) / tally.counts).clip(min=0)
    moved = np.zeros(times.size)
    moved[held] = np.rint(layer.counts[held] * share[position])
    return Layer(factor * layer.step, moved, last * layer.step) if moved.any() else None


@dataclass(frozen=True, eq=False)
class _Tally:
    """Repairs by their whole number of steps."""

    places: Floats
    counts: Floats

    def at(self, wanted: Floats) -> Floats:
        found = self.places.searchsorted(wanted).clip(max=self.places.size - 1)
        return self.counts[found] * (self.places[found] == wanted)

    def beside(self, wanted: Floats) -> Floats:
        return (self.at(wanted - 1) + self.at(wanted + 1)) / 2

    def plainness(self, factor: int) -> float:
        """By how many standard errors the multiples of `factor` hold more repairs than their neighbours."""
        nearby = np.concatenate([self.places - 1, self.places, self.places + 1])
        multiples = np.unique(nearby[(nearby % factor == 0) & (nearby > 0)])
        if multiples.size < 2:
            return 0.0
        heaps, levels = self.at(multiples), self.beside(multiples)
        heap, level = heaps.sum(), levels.sum()
        # One heap alone is a peak or a default value, and no habit of rounding.
        tallest = (heaps - levels).argmax()
        other_heap, other_level = heap - heaps[tallest], level - levels[tallest]
        if other_heap <= 1.3 * other_level:
            return 0.0
        of_others = (other_heap - other_level) / np.sqrt(other_heap + other_level / 2)
        return float(min((heap - level) / np.sqrt(heap + level / 2), 2 * of_others))

    def last_before_turn(self, factor: int) -> int:
        """The last place that is no multiple of `factor`, if too many follow for chance and no heaps lead up to it."""
        last = int(self.places[self.places % factor != 0].max(initial=0))
        later = self.counts[self.places > last]
        earlier = np.arange(factor, min(last, 1000 * factor), factor)
        heap, level = self.at(earlier).sum(), self.beside(earlier).sum()
        is_turn = later.size >= 3 and later.sum() * np.log(factor) >= 7 and heap - level <= 2 * np.sqrt(heap + level)
        return last if is_turn and self.counts[self.places <= last].sum() >= 0.1 * later.sum() else 0
