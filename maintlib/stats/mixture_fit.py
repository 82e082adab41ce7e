"""Fitting a mixture of two or three lognormals, and drawing from its posterior.

The work is done on ln t, centred and scaled, so that the unit changes nothing. A mixture is one
row of numbers: the log odds of each later weight against the first, the mus, and ln(sigma - floor).
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import special

from maintlib.errors import NoFitError
from maintlib.stats.estimate import Floats
from maintlib.stats.likelihood import mean_and_sd
from maintlib.stats.mixture import Mixture
from maintlib.stats.model import quiet
from maintlib.stats.pivots import generator
from maintlib.stats.sample import Sample

# For two components and for three: the least finished repairs, and the least different times among them.
FEWEST_REPAIRS = {2: 20, 3: 30}
FEWEST_TIMES = {2: 6, 3: 9}
# In standard deviations of ln t: the least sigma, the same where ties draw a spike, and the weak prior.
_FLOOR, _FLOOR_FOR_TIES = 0.05, 0.25
_MU_WIDTH, _SIGMA_CENTRE, _LOG_SIGMA_WIDTH = 2.0, 0.7, 1.0


class _Surface:
    """The log-likelihood of many mixtures at once, with a weak prior that keeps every summit finite."""

    def __init__(self, sample: Sample, centre: float, spread: float, floor: float) -> None:
        self.sample, self.centre, self.spread, self.floor = sample, centre, spread, floor
        self.exact = self.scaled(sample.exact)
        # An open job is a range with no upper end. Ranges share their ends, so each end is worked out once.
        lower = np.concatenate([sample.open, sample.lower])
        upper = np.concatenate([np.full(sample.open.size, np.inf), sample.upper])
        self.ends, places = np.unique(self.scaled(np.concatenate([lower, upper])).clip(-1e3, 1e3), return_inverse=True)
        self.lower, self.upper = places[: lower.size], places[lower.size :]
        self.range_counts = np.concatenate([sample.open_counts, sample.range_counts])

    def scaled(self, times: Floats) -> Floats:
        return (np.log(times) - self.centre) / self.spread

    def _shares(self, rows: Floats) -> tuple[Floats, ...]:
        """Each component's part in the likelihood of each time and each range, and their scores."""
        weights, mus, sigmas = (part[..., None] for part in self.unpacked(rows))
        z, ends = (self.exact - mus) / sigmas, (self.ends - mus) / sigmas
        # Signed tail areas keep their digits on both sides.
        tails, above = np.copysign(special.ndtr(-np.abs(ends)), -ends), ends >= 0
        between = tails[..., self.upper] - tails[..., self.lower] + (above[..., self.upper] ^ above[..., self.lower])
        return weights / sigmas * np.exp(-0.5 * z * z), weights * between, z, ends

    def log_likelihood(self, rows: Floats) -> Floats:
        """Up to a constant of the sample."""
        exact, ranged, _, _ = self._shares(rows)
        return _log(exact.sum(0)) @ self.sample.exact_counts + _log(ranged.sum(0)) @ self.range_counts

    def height(self, rows: Floats) -> Floats:
        count = (rows.shape[-1] + 1) // 3
        weights, mus, _ = self.unpacked(rows)
        widths = (rows[:, -count:] - np.log(_SIGMA_CENTRE)) / _LOG_SIGMA_WIDTH
        prior = np.log(weights).sum(0) - 0.5 * ((mus / _MU_WIDTH) ** 2).sum(0) - 0.5 * (widths**2).sum(1)
        return np.nan_to_num(self.log_likelihood(rows) + prior, nan=-np.inf)

    def slope(self, rows: Floats) -> Floats:
        """The gradient of `height`."""
        weights, mus, sigmas = self.unpacked(rows)
        exact, ranged, z, ends = self._shares(rows)
        held = exact * (self.sample.exact_counts / (exact.sum(0) + 1e-300))
        pull = self.range_counts / (ranged.sum(0) + 1e-300)
        density = weights[..., None] * np.exp(-0.5 * ends * ends) / np.sqrt(2 * np.pi)
        first, second = (np.vecdot(f[..., self.lower] - f[..., self.upper], pull) for f in (density, density * ends))
        repairs = held.sum(-1) + np.vecdot(ranged, pull) + 1
        by_mu = (np.vecdot(held, z) + first) / sigmas - mus / _MU_WIDTH**2
        by_sigma = (np.vecdot(held, z * z - 1) + second) * (1 - self.floor / sigmas)
        by_sigma -= np.log((sigmas - self.floor) / _SIGMA_CENTRE) / _LOG_SIGMA_WIDTH**2
        return np.concatenate([(repairs - weights * repairs.sum(0))[1:], by_mu, by_sigma]).T

    def curvature(self, rows: Floats) -> tuple[Floats, Floats, Floats]:
        """The gradient, and the sizes and directions of the curvature, by differences."""
        count, width = rows.shape
        nearby = rows[:, None] + 1e-6 * np.eye(width + 1, width, -1)
        slopes = np.nan_to_num(self.slope(nearby.reshape(-1, width))).reshape(count, width + 1, width)
        hessian = (slopes[:, 1:] - slopes[:, :1]) / 1e-6
        sizes, directions = np.linalg.eigh(hessian + hessian.mT)
        return slopes[:, 0], np.maximum(np.abs(sizes) / 2, 0.05), directions

    def climb(self, rows: Floats, most_steps: int, close: float) -> Floats:
        """Newton's method from each row, taking the best of several lengths of step."""
        rows, moving = rows.copy(), np.arange(len(rows))
        lengths = np.array([0, 1, 0.5, 0.2, 0.05, 0.01, 0.001])[:, None, None]
        for _ in range(most_steps):
            slope, sizes, directions = self.curvature(rows[moving])
            step = np.einsum("rij,rj->ri", directions, np.einsum("ri,rij->rj", slope, directions) / sizes)
            step /= np.maximum(np.abs(step).max(1, keepdims=True), 1)
            trials = rows[moving] + lengths * step
            heights = self.height(trials.reshape(-1, rows.shape[1])).reshape(len(lengths), -1)
            rows[moving] = trials[heights.argmax(0), np.arange(moving.size)]
            moving = moving[heights.max(0) - heights[0] > close]
            if not moving.size:
                break
        return rows

    def flaws(self, rows: Floats) -> tuple[Floats, Floats]:
        """Whether a component is a spike on one time or range, and whether one has under three finished repairs."""
        exact, ranged, _, _ = self._shares(rows)
        parts = np.concatenate([exact, ranged[..., self.sample.open.size :]], axis=-1)
        held = parts / (parts.sum(0) + 1e-300) * np.concatenate([self.sample.exact_counts, self.sample.range_counts])
        on_one_time, repairs = held.max(-1), held.sum(-1)
        return ((on_one_time > 0.6 * repairs) & (repairs >= 3)).any(0), (repairs < 3).any(0)

    def unpacked(self, rows: Floats) -> tuple[Floats, Floats, Floats]:
        """Weights, mus and sigmas, with the components on the first axis."""
        columns, count = np.moveaxis(rows, -1, 0), (rows.shape[-1] + 1) // 3
        odds = np.exp(np.concatenate([np.zeros_like(columns[:1]), columns[: count - 1]]))
        return odds / odds.sum(0), columns[count - 1 : -count], self.floor + np.exp(columns[-count:])

    def packed(self, weights: Floats, mus: Floats, sigmas: Floats) -> Floats:
        return np.concatenate([np.log(weights[1:] / weights[0]), mus, np.log(np.maximum(sigmas - self.floor, 1e-3))])

    def mixture(self, rows: Floats) -> Mixture:
        weights, mus, sigmas = self.unpacked(rows)
        return Mixture.of(weights, self.centre + self.spread * mus, self.spread * sigmas, self.spread * self.floor)


def _log(values: Floats) -> Floats:
    return np.log(values + 1e-300)


def _typical(sample: Sample) -> tuple[Floats, Floats]:
    """Sorted values of ln t, one for each finished repair's time or range, and their counts."""
    middle = sample.with_ranges_at(0.5)
    return np.log(middle.exact), middle.exact_counts


def _starts(surface: _Surface, count: int) -> Floats:
    """The sorted repairs cut into parts at fixed shares; then the same with a wide component behind the rest."""
    logs, counts = _typical(surface.sample)
    evenly = (np.arange(200) + 0.5) / 200 * counts.sum()
    values = (logs[counts.cumsum().searchsorted(evenly)] - surface.centre) / surface.spread

    def cut(parts: int) -> list[Floats]:
        pieces = (np.split(values, cuts) for cuts in combinations((10, 50, 100, 150, 190), parts - 1))
        return [
            np.array([(one.size / 200, one.mean(), max(one.std(), 0.15 + surface.floor)) for one in piece]).T
            for piece in pieces
        ]

    behind = [np.column_stack([start * [[0.8], [1], [0.8]], [0.2, 0, 1.5]]) for start in cut(count - 1)]
    return np.array([surface.packed(*start) for start in cut(count) + behind])


@quiet
def fit_mixture(sample: Sample) -> Mixture:
    """Two or three components, whichever has the lower BIC (Schwarz 1978, Annals of Statistics 6, 461-464).

    The likelihood of a mixture is unbounded on tied times, so it is maximised with a weak prior, as in
    Fraley and Raftery (2007), Journal of Classification 24, 155-181. Fixed starts make it repeatable.
    """
    logs, counts = _typical(sample)
    different = logs.size
    allowed = [k for k in (2, 3) if sample.finished >= FEWEST_REPAIRS[k] and different >= FEWEST_TIMES[k]]
    if not allowed:
        raise NoFitError(
            f"No lognormal mixture fit exists: it needs at least {FEWEST_REPAIRS[2]} finished repairs with "
            f"{FEWEST_TIMES[2]} different times, and these are {sample.finished:,} with {different:,}. "
            "Add finished repairs, or use the lognormal."
        )
    centre, spread = mean_and_sd(logs, counts)
    merged = sample.coarsened(2000)
    summits = [_summit(_Surface(merged, centre, spread, _FLOOR), count) for count in allowed]
    model = min(summits, key=lambda summit: (summit.thin, summit.bic)).model
    order = np.argsort(model.mus)
    return Mixture.of(model.weights[order], model.mus[order], model.sigmas[order], model.least_sigma)


class _Summit(NamedTuple):
    thin: bool  # whether a component rests on too few finished repairs
    bic: float
    model: Mixture


def _summit(fine: _Surface, count: int) -> _Summit:
    """The best of many starts, which climb on merged times. A spike is tried again with a higher floor."""
    rough = _Surface(fine.sample.coarsened(120), fine.centre, fine.spread, fine.floor)
    rows = rough.climb(_starts(rough, count), 30, 1e-3)
    best = max(zip(~fine.flaws(rows)[1], fine.height(rows), range(len(rows))))[2]
    row = fine.climb(rows[[best]], 60, 1e-9)
    spike, thin = fine.flaws(row)
    if spike[0] and fine.floor < _FLOOR_FOR_TIES:
        return _summit(_Surface(fine.sample, fine.centre, fine.spread, _FLOOR_FOR_TIES), count)
    bic = (3 * count - 1) * np.log(fine.sample.size) - 2 * fine.log_likelihood(row)[0]
    return _Summit(bool(thin[0]), float(bic), fine.mixture(row[0]))


@quiet
def posterior_draws(model: Mixture, sample: Sample) -> Mixture:
    """Mixtures drawn from the posterior, as columns, for as many components as the model has.

    The sampler is differential evolution (ter Braak 2006, Statistics and Computing 16, 239-249),
    started from the normal approximation at the summit.
    """
    centre, spread = mean_and_sd(*_typical(sample))
    merged = sample.coarsened(120 if sample.size < 20_000 else 400)
    surface = _Surface(merged, centre, spread, model.least_sigma / spread)
    summit = surface.packed(model.weights, (model.mus - centre) / spread, model.sigmas / spread)
    summit = surface.climb(summit[None], 5, 1e-3)
    _, sizes, directions = surface.curvature(summit)
    random, half, width = generator(summit.size, 4), 100, summit.size
    walkers = summit + random.standard_normal((2, half, width)) / np.sqrt(np.maximum(sizes, 1)) @ directions[0].T
    heights, kept = np.array([surface.height(team) for team in walkers]), []
    for turn in range(300):
        moved, others = turn % 2, walkers[1 - turn % 2]
        first, second = random.integers(half, size=(2, half))
        stride = 2.38 / np.sqrt(2 * width) * np.exp(random.uniform(-1.5, 0.3, (half, 1)))
        trials = walkers[moved] + stride * (others[first] - others[second])
        trial_heights = surface.height(trials)
        taken = trial_heights - heights[moved] > -random.standard_exponential(half)
        walkers[moved, taken], heights[moved, taken] = trials[taken], trial_heights[taken]
        if turn >= 120 and turn % 20 == 19:
            kept.append(walkers.reshape(-1, width).copy())
    return surface.mixture(np.concatenate(kept)[:, None])
