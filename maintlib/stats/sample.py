"""Repair times as the estimators see them: distinct values, each with a count."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from maintlib.stats.estimate import Floats


def _none() -> Floats:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Sample:
    """Finished times, the ages of open jobs, and ranges (a lower end of 0 means "under").

    `of` sorts and merges, so neither row order nor the use of counts can change a result.
    Simulations add a leading axis and fit every row at once.
    """

    exact: Floats
    exact_counts: Floats
    open: Floats = field(default_factory=_none)
    open_counts: Floats = field(default_factory=_none)
    lower: Floats = field(default_factory=_none)
    upper: Floats = field(default_factory=_none)
    range_counts: Floats = field(default_factory=_none)

    @classmethod
    def of(cls, lower: Floats, upper: Floats = None, counts: Floats = None) -> "Sample":
        """Each repair lies from `lower` to `upper`: equal if exact, infinite above if open."""
        if upper is None:
            return cls(*_merge(lower, counts))
        exact, unfinished = lower == upper, upper == np.inf
        parts = [
            *_merge(lower[exact], None if counts is None else counts[exact]),
            *_merge(lower[unfinished], None if counts is None else counts[unfinished]),
        ]
        ranged = ~(exact | unfinished)
        if ranged.any():
            # Complex numbers sort by both parts, which merges pairs in one pass.
            ends, tally = _merge(lower[ranged] + 1j * upper[ranged], None if counts is None else counts[ranged])
            parts += [ends.real, ends.imag, tally]
        return cls(*parts)

    @classmethod
    def stacked(cls, times: Floats, is_open: Floats = None) -> "Sample":
        """One simulated sample in each row. `is_open` marks columns."""
        if is_open is None:
            return cls(times, np.ones(times.shape[-1]))
        return cls(times[:, ~is_open], np.ones((~is_open).sum()), times[:, is_open], np.ones(is_open.sum()))

    @property
    def size(self) -> int:
        return self.finished + round(self.open_counts.sum())

    @property
    def finished(self) -> int:
        return round(self.exact_counts.sum() + self.range_counts.sum())

    @property
    def distinct(self) -> int:
        return self.exact.size + self.open.size + self.lower.size

    @property
    def complete(self) -> bool:
        return not (self.open.size or self.lower.size)

    def cells(self) -> tuple[Floats, Floats, Floats]:
        """Lower ends, upper ends and counts: the inverse of `of`."""
        return (
            np.concatenate([self.exact, self.open, self.lower]),
            np.concatenate([self.exact, np.full(self.open.size, np.inf), self.upper]),
            np.concatenate([self.exact_counts, self.open_counts, self.range_counts]),
        )

    def without(self, lower: float, upper: float, count: float) -> "Sample":
        """The sample less one of its rows."""
        lowers, uppers, counts = self.cells()
        counts = counts - count * ((lowers == lower) & (uppers == upper))
        return Sample.of(lowers[counts > 0], uppers[counts > 0], counts[counts > 0])

    def with_ranges_at(self, fraction: float) -> "Sample":
        """Each range replaced by the point that lies `fraction` of the way along it."""
        if not self.lower.size:
            return self
        times = np.concatenate([self.exact, self.lower + fraction * (self.upper - self.lower)])
        counts = np.concatenate([self.exact_counts, self.range_counts])
        return Sample(*_merge(times, counts), self.open, self.open_counts)

    def shifted(self, threshold: Floats) -> "Sample":
        """Times counted from a threshold. A job still short of it carries no information."""
        beyond = self.open > threshold
        return Sample(
            self.exact - threshold,
            self.exact_counts,
            np.where(beyond, self.open - threshold, self.open),
            self.open_counts * beyond,
            np.maximum(self.lower - threshold, 0),
            self.upper - threshold,
            self.range_counts,
        )

    def pooled(self, most: int) -> "Sample":
        """Close neighbours merged at their mean, singly in the tails, for searches on large samples."""
        if self.exact.size <= most and self.open.size <= most:
            return self
        exact, unfinished = (_pool(self.exact, self.exact_counts, most), _pool(self.open, self.open_counts, most))
        return Sample(*exact, *unfinished, self.lower, self.upper, self.range_counts)

    def coarsened(self, most: int) -> "Sample":
        """At most about `most` each of times, open jobs and ranges, merged with their neighbours in ln t.

        Unlike `pooled`, this merges ranges too, and never merges across a gap between two modes.
        """
        ends = np.column_stack([self.lower, self.upper])
        ends, counts = _merge_close(ends, self.range_counts, most)
        exact, exact_counts = _merge_close(self.exact[:, None], self.exact_counts, most)
        ages, open_counts = _merge_close(self.open[:, None], self.open_counts, most)
        return Sample(exact[:, 0], exact_counts, ages[:, 0], open_counts, ends[:, 0], ends[:, 1], counts)


def _merge_close(times: Floats, counts: Floats, most: int) -> tuple[Floats, Floats]:
    """Rows of times that share a cell of a logarithmic grid, merged at their geometric mean."""
    if len(times) <= most:
        return times, counts
    logs = np.log(np.where(times > 0, times, np.nan))
    places = np.nan_to_num((logs - np.nanmin(logs)) / ((np.nanmax(logs) - np.nanmin(logs)) or 1), nan=-1.0)
    cells = float(most)
    while True:
        keys = np.floor(places * cells) @ (4.0 * most) ** np.arange(times.shape[1])
        kept, position = np.unique(keys, return_inverse=True)
        if kept.size <= most + 1:
            break
        cells *= 0.9 * np.sqrt(most / kept.size)
    tally = np.bincount(position, counts)
    means = np.column_stack([np.bincount(position, counts * side) / tally for side in logs.T])
    return np.nan_to_num(np.exp(means)), tally


def tail_heavy_indices(size: int, most: int) -> Any:
    """About `most` of the indices below `size`: every one in both tails, fewer in the middle."""
    if size <= most:
        return np.arange(size)
    tail = np.geomspace(1, size / 2, most // 3).astype(np.int64) - 1
    middle = np.linspace(0, size - 1, most // 2).astype(np.int64)
    return np.unique(np.concatenate([tail, middle, size - 1 - tail]))


def _merge(values: Floats, counts: Floats) -> tuple[Floats, Floats]:
    if counts is not None and not (counts == 1).all():
        distinct, position = np.unique(values, return_inverse=True)
        return distinct, np.bincount(position, counts, distinct.size)
    ordered = np.sort(values)
    changes = ordered[1:] != ordered[:-1]
    if changes.all():
        return ordered, np.ones(ordered.size)
    first = np.flatnonzero(np.append(True, changes))
    return ordered[first], np.diff(first, append=ordered.size).astype(float)


def _pool(times: Floats, counts: Floats, most: int) -> tuple[Floats, Floats]:
    if times.size <= most:
        return times, counts
    starts = tail_heavy_indices(times.size, most)
    tally = np.add.reduceat(counts, starts)
    return np.add.reduceat(times * counts, starts) / tally, tally
