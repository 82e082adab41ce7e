"""Fit tests for times that come in groups: rounded, or known only as ranges.

The model is compared with the data only at the edges between groups, where the data are known.
"""

from dataclasses import dataclass, replace

import numpy as np

from maintlib.stats.estimate import Floats
from maintlib.stats.model import Model, quiet
from maintlib.stats.pivots import generator
from maintlib.stats.regression import correlation_squared
from maintlib.stats.sample import Sample

MOST_EDGES = 80
_REPEATS = 2000


@dataclass(frozen=True)
class Grid:
    """Groups whose edges lie at (a whole number + `offset`) times `step`."""

    step: float
    offset: float


@dataclass(frozen=True, eq=False)
class GroupedTest:
    anderson_darling: float
    anderson_darling_p: float
    kolmogorov_smirnov: float
    kolmogorov_smirnov_p: float
    chi_square_p: float
    r_squared: float
    null_r_squared: Floats


def p_value(null: Floats, statistic: float) -> float:
    """The Monte Carlo p-value, which counts the sample among the simulated ones (Davison and Hinkley 1997, 4.2)."""
    return float((1 + np.count_nonzero(~(null < statistic))) / (1 + null.size))


def tie_chance(model: Model, sample: Sample) -> float:
    """The chance that one repair falls within the range of another: how coarse the ranges are."""
    return float((model.cdf(sample.upper) - _below(model, sample.lower)) @ sample.range_counts / sample.finished)


@quiet
def grouped_test(model: Model, sample: Sample, grid: Grid | None = None, *, fitted: bool = True) -> GroupedTest | None:
    """Test the model itself. None if its parameters are enough to match every group.

    The statistic is the Anderson-Darling for grouped data, A^2 = n sum Z^2 w / (H (1 - H)), where H is
    the model's M(t) at an edge, Z the data's lead over it and w the mean share of the two groups
    beside it (Choulakian, Lockhart and Stephens 1994, Canadian Journal of Statistics 22, 125-137).
    Z is built from life-table residuals, so that an open job counts as far as it has run. The null
    is a parametric bootstrap, in which one step of Fisher scoring refits each simulated sample.
    `fitted` is False for a model that was fitted to something other than these groups.
    """
    few = replace(sample, exact=sample.exact[:0], exact_counts=sample.exact_counts[:0]).coarsened(2000)
    sample = replace(sample, lower=few.lower, upper=few.upper, range_counts=few.range_counts)
    edges, finished = _edges(model, sample, grid)
    residuals, at_risk = _life_table(model, sample, edges, finished)
    edges, size = edges[: residuals.size], sample.size
    if edges.size <= model.parameter_count:
        return None
    running = np.exp(model.logsf(edges))
    before = np.append(1.0, running[:-1])
    hazard = 1 - running / before
    shares = np.append(before - running, running[-1])

    drawn = generator(edges.size, 3).multinomial(size, shares / shares.sum(), _REPEATS)
    reached = size - drawn.cumsum(1) + drawn
    null = (drawn - reached * np.append(hazard, 0))[:, :-1] / np.sqrt(size * running * hazard)
    refit = _refit_directions(model, edges, np.sqrt(at_risk / (hazard * (1 - hazard))))
    null -= null @ refit @ refit.T
    if fitted:
        residuals = residuals - residuals @ refit @ refit.T
    residuals = np.vstack([residuals, null])
    chi_square = residuals**2 @ (at_risk * hazard >= 3)
    leads = running * np.cumsum(residuals * np.sqrt(hazard / (size * running)), axis=1)

    weights = (shares[:-1] + shares[1:]) / 2
    anderson = size * (leads * leads) @ (weights / (running * (1 - running)))
    smirnov = np.abs(leads).max(1)
    seen = np.clip(1 - running + leads, 0.3 / size, 1 - 0.3 / size)
    straightness = correlation_squared(model.paper_scores(1 - running), model.paper_scores(seen), weights)
    return GroupedTest(
        anderson_darling=float(anderson[0]),
        anderson_darling_p=p_value(anderson[1:], anderson[0]),
        kolmogorov_smirnov=float(smirnov[0]),
        kolmogorov_smirnov_p=p_value(smirnov[1:], smirnov[0]),
        chi_square_p=p_value(chi_square[1:], chi_square[0]),
        r_squared=float(np.nan_to_num(straightness[0])),
        null_r_squared=np.nan_to_num(straightness[1:]),
    )


def _below(model: Model, lower: Floats) -> Floats:
    return model.cdf(np.where(lower > 0, lower, -np.inf))


def _edges(model: Model, sample: Sample, grid: Grid | None) -> tuple[Floats, Floats]:
    """The times at which to compare, and the repairs finished by each."""
    wanted = np.sin(np.linspace(0, np.pi / 2, MOST_EDGES + 2)[1:-1]) ** 2
    edges = np.union1d(sample.lower[sample.lower > 0], sample.upper)
    if grid:
        # Empty groups count as well: edges chosen beside the data alone would exaggerate its lead.
        tail = 1 - np.geomspace(1e-3, min(0.25 / sample.size, 1e-3), 8)
        places = np.rint(model.quantile(np.append(wanted, tail)) / grid.step - grid.offset)
        edges = (np.union1d(places, places + 1) + grid.offset) * grid.step
        edges = edges[
            edges >= (sample.upper[sample.lower < 1e-6 * grid.step].max(initial=0) or grid.step / 4) * (1 - 1e-9)
        ]
    elif sample.range_counts.sum() < sample.finished / 2:
        edges = np.union1d(edges, model.quantile(wanted))
    below = model.cdf(edges)
    # An edge with next to nothing expected beyond it would let one repair decide the test.
    kept = (np.minimum(below, 1 - below) * sample.size >= 0.25) & (np.diff(below, prepend=0) > 1e-9)
    edges, below = edges[kept], below[kept]
    if edges.size > MOST_EDGES:
        kept = np.unique(below.searchsorted(wanted).clip(max=edges.size - 1))
        edges, below = edges[kept], below[kept]

    # A range across an edge is shared out by the model. Where that is much of the evidence, the edge tests nothing.
    start, end = _below(model, sample.lower), model.cdf(sample.upper)
    inside = np.nan_to_num((below[:, None] - start) / (end - start)).clip(0, 1)
    inside = np.where(sample.upper <= edges[:, None] * (1 + 1e-9), 1.0, inside)
    kept = (inside * (1 - inside)) @ sample.range_counts <= 0.1 * sample.finished * below * (1 - below)
    exact = np.append(0.0, sample.exact_counts.cumsum())[sample.exact.searchsorted(edges, "right")]
    return edges[kept], (exact + inside @ sample.range_counts)[kept]


def _life_table(model: Model, sample: Sample, edges: Floats, finished: Floats) -> tuple[Floats, Floats]:
    """For each group, its standardised excess of finishes, and the jobs expected to be running at its start."""
    if not edges.size:
        return edges, edges
    logsf = np.append(0.0, model.logsf(edges))
    odds, finishes = np.expm1(-np.diff(logsf)), np.diff(finished, prepend=0)
    group = edges.searchsorted(sample.open, "right")
    part = np.expm1(logsf[group] - model.logsf(sample.open)) / np.append(odds, np.inf)[group]
    withdrawn, partly = (
        np.bincount(group, np.nan_to_num(counts), edges.size + 1)[:-1]
        for counts in (sample.open_counts, sample.open_counts * part)
    )
    onward = sample.size - finished - withdrawn.cumsum()
    running = finishes + onward + partly
    # The share of jobs that the log still follows, by the product limit of the withdrawals.
    followed = np.ones(edges.size)
    if sample.open.size:
        entering = finishes + onward + withdrawn
        whole = np.where(onward + partly > 0, onward / (onward + partly), withdrawn == 0)
        followed = np.where(entering > 0, running / entering, 1.0)
        followed = np.cumprod(followed * np.append(1.0, whole[:-1]))
    expected, hazard = sample.size * np.exp(logsf[:-1]) * followed, odds / (1 + odds)
    kept = np.minimum.accumulate(expected >= 0.2)
    residuals = (finishes - running * hazard) / np.sqrt(expected * hazard * (1 - hazard))
    return residuals[kept], expected[kept]


def _refit_directions(model: Model, edges: Floats, precision: Floats) -> Floats:
    """An orthonormal basis of the residuals that refitting the parameters would take up."""

    def hazards(nudged: Model) -> Floats:
        return -np.expm1(np.diff(nudged.logsf(edges), prepend=0))

    slopes = np.column_stack([(hazards(nudged) - hazards(model)) * precision for nudged in model.nudged()])
    slopes = np.nan_to_num(slopes / np.linalg.norm(slopes, axis=0))
    basis, sizes, _ = np.linalg.svd(slopes, full_matrices=False)
    return basis[:, sizes > 1e-4]
