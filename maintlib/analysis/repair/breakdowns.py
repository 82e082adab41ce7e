"""Parts of a repair log: unusually long repairs, groups and phases."""

from dataclasses import dataclass

import numpy as np

from maintlib.errors import NoFitError
from maintlib.intake.jobs.repair_times import RepairTimes
from maintlib.stats.empirical import Empirical, observed_quantile
from maintlib.stats.estimate import Estimate, Floats
from maintlib.stats.families import without_threshold
from maintlib.stats.fitting import Fit, fit_sample
from maintlib.stats.groups import Difference, rank_test
from maintlib.stats.sample import Sample

MOST_LONG_REPAIRS = 8
MOST_GROUPS = 500
_MOST_REFITTED = 50_000


@dataclass(frozen=True)
class LongRepair:
    row: str
    time: float
    count: int
    open: bool
    mttr_without: float | None


@dataclass(frozen=True)
class LongRepairs:
    fence: float | None
    count: int = 0
    listed: tuple[LongRepair, ...] = ()
    mttr: float | None = None
    mttr_without_all: float | None = None
    from_model: bool = False


def long_repairs(data: RepairTimes, basis: Fit | Empirical) -> LongRepairs:
    """Those beyond Tukey's upper fence on ln t, where a long tail is normal and not suspect."""
    middle = data.sample.with_ranges_at(0.5)
    first, third = (observed_quantile(middle.exact, middle.exact_counts, p) for p in (0.25, 0.75))
    if middle.finished < 5 or third == first:
        return LongRepairs(None)
    fence = third * (third / first) ** 1.5
    beyond = (data.lower > fence) & (data.counts > 0)
    if not beyond.any():
        return LongRepairs(fence)
    fit = basis if isinstance(basis, Fit) and data.sample.distinct <= _MOST_REFITTED else None

    def mttr(sample: Sample) -> float | None:
        try:
            return fit_sample(sample, fit.distribution, fit.method).mean if fit else Empirical(sample).mean
        except NoFitError:
            return None

    rows = np.flatnonzero(beyond)
    listed = [
        LongRepair(
            data.places.name(row),
            float(data.lower[row]),
            int(data.counts[row]),
            bool(np.isinf(data.upper[row])),
            mttr(data.sample.without(data.lower[row], data.upper[row], data.counts[row])),
        )
        for row in rows[np.argsort(-data.lower[rows], kind="stable")[:MOST_LONG_REPAIRS]]
    ]
    without_all = mttr(data.sample_of(~beyond))
    return LongRepairs(fence, int(data.counts[beyond].sum()), tuple(listed), mttr(data.sample), without_all, bool(fit))


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    repairs: int
    downtime: float  # open jobs count as far as they have run
    share: float
    mttr: Estimate
    median: Estimate
    sample: Sample
    fit: Fit | None


@dataclass(frozen=True)
class Groups:
    """The groups with the most downtime first."""

    column: str
    listed: tuple[Group, ...]
    count: int
    downtime: float
    difference: Difference | None


def compare_groups(data: RepairTimes, whole: Fit, on_model: bool, confidence: float) -> Groups | None:
    if data.group_column is None:
        return None
    codes, size = data.group_codes, len(data.group_names)
    times = np.where(np.isinf(data.upper), data.lower, (data.lower + data.upper) / 2)
    downtime, repairs = np.bincount(codes, times * data.counts, size), np.bincount(codes, data.counts, size)
    present = sorted(
        np.flatnonzero(repairs), key=lambda code: (-round(float(downtime[code]), 9), data.group_names[code])
    )
    order = np.argsort(codes, kind="stable")
    starts = codes[order].searchsorted(np.arange(size + 1))
    groups = []
    for code in present[:MOST_GROUPS]:
        sample = data.sample_of(order[starts[code] : starts[code + 1]])
        fit = _group_fit(sample, whole)
        basis = fit if fit and on_model else Empirical(sample)
        unknown = Estimate(None)
        mttr, median = (basis.mttr(confidence), basis.percentile(50, confidence)) if sample.finished else (unknown,) * 2
        share = float(downtime[code] / downtime.sum())
        groups.append(
            Group(data.group_names[code], int(repairs[code]), float(downtime[code]), share, mttr, median, sample, fit)
        )
    counted = data.counts > 0
    difference = rank_test(data.lower[counted], data.upper[counted], data.counts[counted], codes[counted])
    return Groups(data.group_column, tuple(groups), len(present), float(downtime.sum()), difference)


def _group_fit(sample: Sample, whole: Fit) -> Fit | None:
    # With fewer, a model's mean can land far from any time that was seen.
    if sample.finished < 5:
        return None
    try:
        return fit_sample(sample, without_threshold(whole.model.family).name)
    except NoFitError:
        return None


@dataclass(frozen=True)
class Profile:
    mean: Estimate
    median: Estimate
    percentile95: Estimate


@dataclass(frozen=True)
class Phases:
    repairs: int
    repair: Profile
    restore: Profile
    means: dict[str, float]  # of each phase; they sum to the mean time to restore


def compare_phases(data: RepairTimes, confidence: float) -> Phases | None:
    parts = {name: times for name, times in data.phases.items() if name != "total"}
    if not parts:
        return None
    restore = np.sum(list(parts.values()), axis=0)
    known = ~np.isnan(restore)
    if not known.any() or not restore[known].any():
        return None
    total = data.phases.get("total", restore)[known]
    rest = total - restore[known]
    # The main column is the time to restore if it takes in the phases, rounding apart.
    if np.all(rest >= -0.02 * total) and rest.sum() > 0.005 * total.sum():
        parts["unassigned"], restore = data.phases["total"] - restore, data.phases["total"]
    counts = data.phase_counts[known]

    def profile(times: Floats) -> Profile:
        found = Empirical(Sample.of(times[known], None, counts))
        return Profile(found.mttr(confidence), found.percentile(50, confidence), found.percentile(95, confidence))

    means = {name: float(np.average(times[known], weights=counts)) for name, times in parts.items()}
    return Phases(int(counts.sum()), profile(parts["active"]), profile(restore), means)
