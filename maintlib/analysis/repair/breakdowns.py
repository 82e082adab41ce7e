"""Parts of a repair log: unusually long repairs, groups and phases."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from maintlib.errors import NoFitError
from maintlib.intake.jobs.repair_times import RepairTimes
from maintlib.stats.bursts import Bursts, bursts_of
from maintlib.stats.empirical import Empirical, observed_quantile
from maintlib.stats.estimate import Estimate, Floats
from maintlib.stats.families import without_threshold
from maintlib.stats.fitting import Fit, fit_sample
from maintlib.stats.groups import Difference, rank_test
from maintlib.stats.guarded import Guarded
from maintlib.stats.sample import Sample

MOST_LONG_REPAIRS = 8
MOST_GROUPS = 500
_MOST_REFITTED = 50_000
_MOST_DRAWN = 6
_MOST_NAMED = 10_000


def times_so_far(data: RepairTimes, chosen: Any = slice(None)) -> Floats:
    """An open job counts as far as it has run, and a range at its middle."""
    lower, upper = data.lower[chosen], data.upper[chosen]
    return np.where(np.isinf(upper), lower, (lower + upper) / 2)


def bursts_in(data: RepairTimes, chosen: Any) -> Bursts | None:
    """Among the finished jobs: open ones share the last days, and are short for that reason alone."""
    if data.days is None:
        return None
    finished = data.counts[chosen] * np.isfinite(data.upper[chosen])
    return bursts_of(times_so_far(data, chosen), finished, data.days[chosen])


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


def long_repairs(data: RepairTimes, model: Fit | None) -> LongRepairs:
    """Those beyond Tukey's upper fence (1977) on ln t, where a long tail is normal and not suspect."""
    middle = data.sample.with_ranges_at(0.5)
    first, third = (observed_quantile(middle.exact, middle.exact_counts, p) for p in (0.25, 0.75))
    if middle.finished < 5 or third == first:
        return LongRepairs(None)
    fence = third * (third / first) ** 1.5
    beyond = (data.lower > fence) & (data.counts > 0)
    if not beyond.any():
        return LongRepairs(fence)
    fit = model if data.sample.distinct <= _MOST_REFITTED else None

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
    lower, upper, counts = data.sample.cells()
    without_all = mttr(Sample.of(*(part[lower <= fence] for part in (lower, upper, counts))))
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
    on_model: bool = False  # whether a group's figures come from its own fit
    others: tuple[tuple[str, int, float], ...] = ()  # the name, repairs and downtime of groups beyond those listed


def compare_groups(
    data: RepairTimes, confidence: float, *, model: Fit | None, named: bool, step: float
) -> Groups | None:
    """Each group is fitted to the family of a `named` model. Otherwise a fit only gives a line to draw."""
    if data.group_column is None:
        return None
    codes, size, names = data.group_codes, len(data.group_names), data.group_names
    downtime, repairs = (np.bincount(codes, part, size) for part in (times_so_far(data) * data.counts, data.counts))
    present = sorted(np.flatnonzero(repairs), key=lambda code: (-round(float(downtime[code]), 9), names[code]))
    order = np.argsort(codes, kind="stable")
    starts = codes[order].searchsorted(np.arange(size + 1))
    on_model, groups = named and model is not None, []
    for place, code in enumerate(present[:MOST_GROUPS]):
        rows = order[starts[code] : starts[code + 1]]
        sample = data.sample_of(rows)
        fit = _group_fit(sample, model) if model and (named or place < _MOST_DRAWN) else None
        basis = (fit or Empirical(sample)) if on_model else Guarded(sample, step=step, bursts=bursts_in(data, rows))
        group = Group(
            name=names[code],
            repairs=int(repairs[code]),
            downtime=float(downtime[code]),
            share=float(downtime[code] / downtime.sum()),
            mttr=basis.mttr(confidence) if sample.finished else Estimate(None),
            median=basis.percentile(50, confidence) if sample.finished else Estimate(None),
            sample=sample,
            fit=fit,
        )
        groups.append(group)
    counted = data.counts > 0
    return Groups(
        column=data.group_column,
        listed=tuple(groups),
        count=len(present),
        downtime=float(downtime.sum()),
        difference=rank_test(data.lower[counted], data.upper[counted], data.counts[counted], codes[counted]),
        on_model=on_model,
        others=tuple((names[c], int(repairs[c]), float(downtime[c])) for c in present[MOST_GROUPS:_MOST_NAMED]),
    )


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


def compare_phases(data: RepairTimes, confidence: float, *, like: Empirical) -> Phases | None:
    """Each phase is bounded as `like` is."""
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
        found = replace(like, sample=Sample.of(times[known], None, counts))
        return Profile(found.mttr(confidence), found.percentile(50, confidence), found.percentile(95, confidence))

    means = {name: float(np.average(times[known], weights=counts)) for name, times in parts.items()}
    return Phases(int(counts.sum()), profile(parts["active"]), profile(restore), means)
