"""Whether bounds settle a requirement, and how many more repairs would."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from maintlib.requirements import Requirement
from maintlib.stats.empirical import SAME_TIME, Empirical
from maintlib.stats.estimate import Estimate
from maintlib.stats.fitting import Fit
from maintlib.stats.guarded import Guarded, Headline
from maintlib.stats.unseen import MOST_BEYOND
from maintlib.units import convert

MET, NOT_MET, NOT_SHOWN = "met", "not met", "not shown"
MOST_FURTHER_REPAIRS = 1_000_000

Basis = Fit | Empirical | Headline
# Why more repairs like these would not settle a requirement.
Obstacle = Literal["near", "coarse", "open", "zeros"]


@dataclass(frozen=True)
class Verdict:
    requirement: Requirement
    verdict: str
    estimate: Estimate
    limit: float  # a time in the report's unit, or a probability
    time: float  # where the requirement sits on the time axis
    probability: float | None  # and on the probability axis
    more_repairs: int | None = None
    leans_met: bool | None = None
    obstacle: Obstacle | None = None
    data_alone: str | None = None  # the verdict without the named model, if there is one
    caveats: tuple[str, ...] = ()  # whole sentences on what else the verdict turns on


def judge(requirement: Requirement, basis: Basis, unit: str, confidence: float) -> Verdict:
    """Met if the less favourable one-sided bound clears the limit; not met if the more favourable one fails it."""
    probability: float | None
    if requirement.within:
        limit = probability = requirement.limit / (100 if requirement.unit else 1)
        time = convert(*requirement.within, unit)
        estimate = basis.maintainability(time, confidence)
    else:
        limit = time = convert(requirement.limit, requirement.unit, unit)
        percent = 50 if requirement.measure == "median" else requirement.percent
        probability = percent / 100 if percent else None
        estimate = basis.percentile(percent, confidence) if percent else basis.mttr(confidence)
    found = Verdict(
        requirement=requirement,
        verdict=outcome(requirement, estimate, limit),
        estimate=estimate,
        limit=limit,
        time=time,
        probability=probability,
    )
    if found.verdict != NOT_SHOWN:
        return found
    if isinstance(basis, Fit):
        return _outlook_on_model(found, basis.sample.finished)
    data = basis.data if isinstance(basis, Headline) else basis
    found = _outlook_on_share(found, data, confidence) if probability else _outlook_on_mean(found, data, confidence)
    # A model's estimate on one side of the limit, with the data on the other, promises nothing.
    split = estimate.value is not None and requirement.holds(estimate.value, limit) != found.leans_met
    if found.more_repairs and split and isinstance(basis, Headline):
        return replace(found, more_repairs=None, leans_met=None, obstacle="near")
    return found


def outcome(requirement: Requirement, estimate: Estimate, limit: float) -> str:
    worse, better = (estimate.upper, estimate.lower) if requirement.is_ceiling else (estimate.lower, estimate.upper)
    if worse is not None and requirement.holds(worse, limit):
        return MET
    return NOT_MET if better is not None and not requirement.holds(better, limit) else NOT_SHOWN


def wants_short(requirement: Requirement) -> bool:
    """Whether shorter repairs favour it, as they do `mttr<=4h` and `M(8h)>=90%`."""
    return requirement.is_ceiling != bool(requirement.within)


def _outlook_on_model(found: Verdict, size: int) -> Verdict:
    requirement, estimate = found.requirement, found.estimate
    if estimate.value is None:
        return found
    bound = estimate.upper if estimate.value < found.limit else estimate.lower
    needed = _scaled_size(size, value=estimate.value, bound=bound, limit=found.limit, is_share=bool(requirement.within))
    return _with_more(found, needed, size, short=(estimate.value < found.limit) != bool(requirement.within))


def _outlook_on_mean(found: Verdict, data: Empirical, confidence: float) -> Verdict:
    (least, most), long, bounds = data.mean_range, data.curves[2], data.mttr(confidence)
    size, short = data.sample.finished, most < found.limit
    if least < most and least <= found.limit <= most:
        return replace(found, obstacle="coarse")
    # More repairs "like these" leave the same share open beyond the last finish, and its part of the bound.
    margin = long.beyond * long.longest * (10 ** getattr(long, "tail", np.inf) - 1) if long.ends_open else 0.0
    if short and (long.beyond > MOST_BEYOND or most + margin >= found.limit) and long.ends_open:
        return replace(found, obstacle="open")
    if size < data.fewest_for_mean:
        return replace(found, more_repairs=data.fewest_for_mean - size)
    value, bound = (most + margin, bounds.upper) if short else (least, bounds.lower)
    return _with_more(found, _scaled_size(size, value=value, bound=bound, limit=found.limit), size, short=short)


def _outlook_on_share(found: Verdict, data: Empirical, confidence: float) -> Verdict:
    (short_curve, _, long_curve), time, size = data.curves, found.time * SAME_TIME, data.sample.finished
    least, most, required = float(long_curve.cdf_at(time)), float(short_curve.cdf_at(time)), found.probability or 0.0
    if least < most and least <= required <= most:
        return replace(found, obstacle="coarse")
    short = least > required
    if not short and short_curve.ends_open and time >= short_curve.longest:
        return replace(found, obstacle="open")
    share, bounds = least if short else most, data.maintainability(found.time, confidence)
    needed = _binomial_size(share, required, confidence)
    if needed is not None:
        needed *= size / data.sample.size / (data.weight if isinstance(data, Guarded) else 1.0)
    if needed is not None and data.sample.open.size:
        bound = bounds.lower if short else bounds.upper
        needed = max(needed, _scaled_size(size, value=share, bound=bound, limit=required, is_share=True) or 0)
    return _with_more(found, needed, size, short=short)


def _with_more(found: Verdict, needed: float | None, size: int, *, short: bool) -> Verdict:
    """`short` says whether the repairs seem shorter than the limit has them."""
    if needed is None or needed - size > MOST_FURTHER_REPAIRS:
        bounded = found.estimate.lower is not None and found.estimate.upper is not None
        return replace(found, obstacle="near" if bounded else None)
    leans_met = short == wants_short(found.requirement)
    return replace(found, more_repairs=max(math.ceil(needed - size), 1), leans_met=leans_met)


def _scaled_size(size: int, *, value: float, bound: float | None, limit: float, is_share: bool = False) -> float | None:
    """If the estimate stays put, the gap to its bound shrinks with the root of the sample size."""
    if bound is None or value == limit:
        return None
    three = np.array([value, bound, limit])
    with np.errstate(all="ignore"):
        at, edge, goal = special.logit(three) if is_share else np.log(three) if three.min() > 0 else three
        needed = size * ((edge - at) / (goal - at)) ** 2
    return float(needed) if np.isfinite(needed) else None


def _binomial_size(share: float, required: float, confidence: float) -> float | None:
    """The least sample in which Clopper and Pearson's bound on the observed share would pass the required one."""
    if share < required:
        share, required = 1 - share, 1 - required
    sizes = np.union1d(np.arange(1, 400), np.geomspace(400, 1e8, 400).round())
    enough = special.betaincinv(share * sizes, (1 - share) * sizes + 1, 1 - confidence) >= required
    return float(sizes[enough.argmax()]) if enough.any() else None
