"""Whether bounds settle a requirement, and how many more repairs would."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from maintlib.requirements import Requirement
from maintlib.stats.empirical import FEWEST_BOOTSTRAPPED, Empirical
from maintlib.stats.estimate import Estimate
from maintlib.stats.fitting import Fit
from maintlib.units import convert

MET, NOT_MET, NOT_SHOWN = "met", "not met", "not shown"
MOST_FURTHER_REPAIRS = 1_000_000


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


def judge(requirement: Requirement, basis: Fit | Empirical, unit: str, confidence: float) -> Verdict:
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

    worse, better = (estimate.upper, estimate.lower) if requirement.is_ceiling else (estimate.lower, estimate.upper)
    if worse is not None and requirement.holds(worse, limit):
        return Verdict(requirement, MET, estimate, limit, time, probability)
    if better is not None and not requirement.holds(better, limit):
        return Verdict(requirement, NOT_MET, estimate, limit, time, probability)
    leans_met = None if estimate.value is None else requirement.holds(estimate.value, limit)
    size = basis.sample.finished
    if isinstance(basis, Empirical) and probability:
        share = float(basis.cdf(time * (1 + 1e-12)))
        needed = _binomial_size(share, probability, confidence) if estimate.value else None
        leans_met = (share >= probability) == (requirement.is_ceiling != bool(requirement.within))
    elif isinstance(basis, Empirical) and size < FEWEST_BOOTSTRAPPED:
        needed = FEWEST_BOOTSTRAPPED
    else:
        needed = _scaled_size(size, estimate.value, worse if leans_met else better, limit, bool(requirement.within))
    more = None if needed is None or needed - size > MOST_FURTHER_REPAIRS else max(math.ceil(needed - size), 1)
    return Verdict(requirement, NOT_SHOWN, estimate, limit, time, probability, more, leans_met)


def _scaled_size(size: int, value: float | None, bound: float | None, limit: float, is_share: bool) -> float | None:
    """If the estimate stays put, the gap to its bound shrinks with the root of the sample size."""
    if value is None or bound is None or value == limit:
        return None
    three = np.array([value, bound, limit])
    value, bound, limit = special.logit(three) if is_share else np.log(three) if three.min() > 0 else three
    needed = size * ((bound - value) / (limit - value)) ** 2
    return float(needed) if np.isfinite(needed) else None


def _binomial_size(share: float, required: float, confidence: float) -> float | None:
    """The least sample in which the observed share would differ from the required one."""
    if share < required:
        share, required = 1 - share, 1 - required
    sizes = np.union1d(np.arange(1, 400), np.geomspace(400, 1e8, 400).round())
    enough = special.betaincinv(share * sizes, (1 - share) * sizes + 1, 1 - confidence) >= required
    return float(sizes[enough.argmax()]) if enough.any() else None
