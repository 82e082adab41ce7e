"""From a sample to a model, or to a plain reason why there is none."""

import math

from maintlib.errors import InputError, NoFitError
from maintlib.stats.families import LOGNORMAL_MIX, Family, LocationScale, is_normal
from maintlib.stats.likelihood import maximum_likelihood, mean_and_sd
from maintlib.stats.mixture_fit import fit_mixture
from maintlib.stats.model import Model
from maintlib.stats.ranks import Positions, plotting_positions
from maintlib.stats.regression import rank_regression
from maintlib.stats.sample import Sample
from maintlib.stats.threshold import find_threshold

METHODS = {
    "moments": "the handbook’s moments",
    "mle": "maximum likelihood",
    "rrx": "rank regression on time",
    "rry": "rank regression on probability",
}


def default_method(family: Family, sample: Sample) -> str:
    return "moments" if is_normal(family) and sample.complete else "mle"


def estimate(family: Family, sample: Sample, method: str) -> tuple[Model, str | None]:
    """The fitted model and, if its threshold is degenerate, why.

    `moments` is the mean and the standard deviation, with n - 1, of ln t or t, as in the worked example of
    MIL-HDBK-338. The other methods are those of `likelihood`, `regression` and `mixture_fit`.
    """
    _check_method(family, sample, method)
    if family is LOGNORMAL_MIX:
        return fit_mixture(sample), None
    _check_information(family, sample)
    threshold, degenerate = find_threshold(family, sample, method) if family.has_threshold else (0.0, None)
    if method == "moments":
        assert isinstance(family, LocationScale)
        location, scale = mean_and_sd(family.transform(sample.exact), sample.exact_counts, lost=1)
    elif method == "mle":
        location, scale = maximum_likelihood(family, sample.shifted(threshold) if threshold else sample)
    else:
        points = plotting_positions(sample)
        shifted = Positions(points.times - threshold, points.probabilities, points.counts)
        location, scale = rank_regression(family, shifted, method)
    if not (math.isfinite(location) and 0 < scale < math.inf) or (family.log_time and abs(location) > 300):
        raise NoFitError(
            f"No {family.label} fit exists: these times do not pin down both a typical time and a spread. "
            "Add finished repairs with exact times, or try another distribution."
        )
    return Model(family, float(location), float(scale), float(threshold)), degenerate


def _check_method(family: Family, sample: Sample, method: str) -> None:
    if method not in METHODS:
        raise InputError(f"No method is named '{method}'. Use {', '.join(METHODS)}.")
    if method == "moments" and not is_normal(family):
        raise NoFitError(f"The handbook's moments fit a lognormal or normal, not the {family.label}. Use mle.")
    if method == "moments" and not sample.complete:
        raise NoFitError("The handbook's moments need an exact time for every repair. Use the method mle.")
    if method in ("rrx", "rry"):
        if family is LOGNORMAL_MIX:
            raise NoFitError("Rank regression draws a straight line, and a lognormal mixture is a curve. Use mle.")
        if sample.lower.size:
            raise NoFitError("Rank regression cannot order times that are known only as a range. Use mle.")
        if sample.exact.size < family.parameter_count:
            raise NoFitError(
                f"Rank regression needs at least {family.parameter_count} different finished times "
                "to draw its line. Add finished repairs, or use the method mle."
            )


def _check_information(family: Family, sample: Sample) -> None:
    if not (sample.exact.size or sample.lower.size):
        raise NoFitError(f"No {family.label} fit exists: no repair has finished. Add at least two finished repairs.")
    latest_start = max(part.max() for part in (sample.exact, sample.open, sample.lower) if part.size)
    earliest_end = min(part.min() for part in (sample.exact, sample.upper) if part.size)
    if family.fixed_scale and latest_start > 0:
        return
    # If one time agrees with every record, the likelihood grows without limit as the spread shrinks.
    if latest_start <= earliest_end * (1 + 1e-12):
        if sample.size == 1:
            reason = "one value is too few to show any spread"
        elif sample.complete:
            reason = "every repair took the same time, so there is no spread to estimate"
        elif not sample.lower.size:
            reason = "the only finished time is also the longest, so there is no spread to estimate"
        else:
            reason = "one single time would agree with every record, so there is no spread to estimate"
        raise NoFitError(f"No {family.label} fit exists: {reason}. Add finished repairs with different times.")
    if family.has_threshold and sample.exact.size + sample.lower.size < 4:
        raise NoFitError(f"No {family.label} fit exists: a threshold needs at least four different finished times.")
