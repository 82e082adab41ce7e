"""Maximum likelihood by Newton's method, for one sample or a stack of them.

A fit that does not converge comes back as NaN, for the caller to explain or to drop.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats
from maintlib.stats.families import WEIBULL, Family, LocationScale
from maintlib.stats.model import Model, column, quiet
from maintlib.stats.sample import Sample
from maintlib.stats.standard import NORMAL, Standard, log_between

# The objective, its gradient in (a, b), and its Hessian as aa, ab, bb.
Surface = Callable[[Floats, Floats], tuple[Floats, ...]]


@quiet
def maximum_likelihood(family: Family, sample: Sample) -> tuple[Floats, Floats]:
    """The location and scale, with any threshold held at zero.

    The likelihood is that of Meeker and Escobar (1998), Statistical Methods for Reliability Data, chapter 8.
    """
    if isinstance(family, LocationScale):
        return _location_scale(family, sample)
    return _complete_gamma(sample) if sample.complete else _censored_gamma(family, sample)


def mean_and_sd(values: Floats, counts: Floats, lost: int = 0) -> tuple[Floats, Floats]:
    total = counts.sum(-1)
    mean = np.vecdot(values, counts) / total
    offsets = values - column(mean)
    return mean, np.sqrt(np.vecdot(offsets * offsets, counts) / (total - lost))


def _location_scale(family: LocationScale, sample: Sample) -> tuple[Floats, Floats]:
    standard, to_y = family.standard, family.transform
    exact, unfinished = to_y(sample.exact), to_y(sample.open)
    if standard is NORMAL and sample.complete:
        return mean_and_sd(exact, sample.exact_counts)
    if family.fixed_scale and not sample.lower.size:
        exposure = np.vecdot(sample.exact, sample.exact_counts) + np.vecdot(sample.open, sample.open_counts)
        return np.log(exposure / sample.exact_counts.sum(-1)), np.ones_like(exposure)

    # Centring and scaling first makes the search the same in every unit.
    typical = [(exact, sample.exact_counts), (unfinished, sample.open_counts)]
    if sample.lower.size:
        typical.append((to_y((sample.lower + sample.upper) / 2), sample.range_counts))
    typical = [(y, counts) for y, counts in typical if y.size]
    total = sum(counts.sum(-1) for _, counts in typical)
    centre = sum(np.vecdot(y, counts) for y, counts in typical) / total
    squares = [(y - column(centre)) ** 2 for y, _ in typical]
    spread = np.sqrt(sum(np.vecdot(square, part[1]) for square, part in zip(squares, typical)) / total)
    reach = np.sqrt(np.concatenate(squares, axis=-1).max(-1))
    if family.fixed_scale:
        spread = np.ones_like(centre)

    def scaled(y: Floats) -> Floats:
        return (y - column(centre)) / column(spread)

    ranges = None
    if sample.lower.size:
        ranges = scaled(np.where(sample.lower > 0, to_y(sample.lower), -np.inf)), scaled(to_y(sample.upper))
    surface = _surface(standard, sample, scaled(exact), scaled(unfinished), ranges)
    # A far outlier would overflow the extreme-value terms from the plain start.
    slope = spread if family.fixed_scale else np.minimum(standard.sd, 8 * spread / reach)
    offset = 0 * slope - standard.mean
    if exact.ndim == 1 and exact.size > 20_000 and ranges is None:
        # A fit to the pooled times lands near the summit, which saves steps on the whole sample.
        location, scale = _location_scale(family, sample.pooled(2000))
        if reach < 20 * scale:
            slope, offset = spread / scale, (location - centre) / scale
    a, b = _newton(surface, slope, offset, total, family.fixed_scale)
    return centre + spread * b / a, spread / a


def _surface(standard: Standard, sample: Sample, exact: Floats, unfinished: Floats, ranges: Floats) -> Surface:
    """The log-likelihood in z = a y - b, where it is concave and so has one summit.

    See Pratt (1981), Concavity of the log likelihood, JASA 76, 103-106.
    """
    finished = sample.exact_counts.sum(-1)
    parts = [
        (terms, y, counts, counts * y, counts * y * y)
        for terms, y, counts in (
            (standard.density_terms, exact, sample.exact_counts),
            (standard.survival_terms, unfinished, sample.open_counts),
        )
        if y.size
    ]

    def weigh(values: Floats, weights: Floats) -> Floats:
        return values * weights.sum(-1) if isinstance(values, float) else np.vecdot(values, weights)

    def surface(a: Floats, b: Floats) -> tuple[Floats, ...]:
        value, by_a, by_b, aa, ab, bb = finished * np.log(a), finished / a, 0.0, -finished / (a * a), 0.0, 0.0
        a, b = column(a), column(b)
        for terms, y, counts, counts_y, counts_yy in parts:
            log, slope, curve = terms(a * y - b)
            value = value + np.vecdot(log, counts)
            by_a, by_b = by_a + np.vecdot(slope, counts_y), by_b - np.vecdot(slope, counts)
            aa, ab, bb = aa + weigh(curve, counts_yy), ab - weigh(curve, counts_y), bb + weigh(curve, counts)
        sums = (value, by_a, by_b, aa, ab, bb)
        if ranges is None:
            return sums
        extra = _range_terms(standard, ranges[0], ranges[1], a, b)
        return tuple(known + np.vecdot(terms, sample.range_counts) for known, terms in zip(sums, extra))

    return surface


def _range_terms(standard: Standard, lower: Floats, upper: Floats, a: Floats, b: Floats) -> tuple[Floats, ...]:
    ends = a * lower - b, a * upper - b
    log = log_between(
        (standard.logcdf(ends[0]), standard.logcdf(ends[1])), (standard.logsf(ends[0]), standard.logsf(ends[1]))
    )
    by_a = by_b = aa = ab = bb = np.zeros_like(log)
    for sign, y, z in ((-1, lower, ends[0]), (1, upper, ends[1])):
        logpdf, slope, _ = standard.density_terms(z)
        counted = np.isfinite(y) & (logpdf - log > -700)
        share = np.where(counted, sign * np.exp(logpdf - log), 0)
        bend, y = np.where(counted, share * slope, 0), np.where(counted, y, 0)
        by_a, by_b = by_a + share * y, by_b - share
        aa, ab, bb = aa + bend * y * y, ab - bend * y, bb + bend
    return log, by_a, by_b, aa - by_a * by_a, ab - by_a * by_b, bb - by_b * by_b


def _newton(surface: Surface, a: Floats, b: Floats, size: Floats, hold_a: bool = False) -> tuple[Floats, Floats]:
    value, by_a, by_b, aa, ab, bb = surface(a, b)
    for _ in range(80):
        if hold_a:
            step_a, step_b = 0 * a, -by_b / bb
        else:
            determinant = aa * bb - ab * ab
            step_a, step_b = (ab * by_b - bb * by_a) / determinant, (ab * by_a - aa * by_b) / determinant
        gain = by_a * step_a + by_b * step_b
        # Convergence is quadratic, so the step still to be taken leaves about this error.
        moving = gain > 1e-11 * size
        if not moving.any():
            break
        floor = value - 1e-12 * (abs(value) + size)
        for _ in range(40):
            trial = surface(a + step_a, b + step_b)
            worse = moving & ~(trial[0] >= floor)
            if not worse.any():
                break
            step_a, step_b = step_a / (1 + worse), step_b / (1 + worse)
        a, b = a + step_a, b + step_b
        value, by_a, by_b, aa, ab, bb = trial
    failed = np.where(moving | np.isnan(gain), np.nan, 0.0)
    return a + step_a + failed, b + step_b + failed


def log_mean_ratio(sample: Sample) -> tuple[Floats, Floats]:
    """The mean, and ln(mean / geometric mean): the gamma's sufficient statistics."""
    total = sample.exact_counts.sum(-1)
    mean = np.vecdot(sample.exact, sample.exact_counts) / total
    return mean, -np.vecdot(np.log(sample.exact / column(mean)), sample.exact_counts) / total


def _complete_gamma(sample: Sample) -> tuple[Floats, Floats]:
    """The shape by the start and the generalized Newton steps of Minka (2002), Estimating a Gamma Distribution."""
    mean, ratio = log_mean_ratio(sample)
    shape = (3 - ratio + np.sqrt((ratio - 3) ** 2 + 24 * ratio)) / (12 * ratio)
    for _ in range(5):
        miss = np.log(shape) - special.digamma(shape) - ratio
        better = 1 / (1 / shape + miss / (shape - shape * shape * special.polygamma(1, shape)))
        # For a vast shape the start is already exact, and the differences above are noise.
        shape = np.where(shape < 1e7, better, shape)
    return np.log(mean), shape**-0.5


def _censored_gamma(family: Family, sample: Sample) -> tuple[Floats, Floats]:
    """The incomplete gamma has no closed derivative in its shape, so difference it."""
    location, scale = _location_scale(WEIBULL, sample)
    # Start from the gamma that has the Weibull's median and about its spread.
    unit = scale**0.85
    origin = location + scale * np.log(np.log(2)) - np.log(family.quantile(0.5, 0.0, unit))

    def height(a: Floats, b: Floats) -> Floats:
        return Model(family, column(origin + unit * b), column(unit * np.exp(a))).log_likelihood(sample)

    def surface(a: Floats, b: Floats) -> tuple[Floats, ...]:
        h = 1e-4
        here, corner = height(a, b), height(a + h, b + h)
        east, west, north, south = height(a + h, b), height(a - h, b), height(a, b + h), height(a, b - h)
        by_a, by_b = (east - west) / (2 * h), (north - south) / (2 * h)
        aa, bb = (east - 2 * here + west) / h**2, (north - 2 * here + south) / h**2
        ab = (corner - east - north + here) / h**2
        # Away from the summit the surface need not be concave: lean towards the gradient.
        largest = (aa + bb) / 2 + np.hypot((aa - bb) / 2, ab)
        lean = np.where(largest >= 0, largest + np.hypot(by_a, by_b), 0)
        return here, by_a, by_b, aa - lean, ab, bb - lean

    size = sample.exact_counts.sum(-1) + sample.open_counts.sum(-1) + sample.range_counts.sum()
    a, b = _newton(surface, 0 * unit, 0 * unit, size)
    return origin + unit * b, unit * np.exp(a)
