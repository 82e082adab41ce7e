"""The tables of docs/models.md: fits and tests on made-up rounded times, and the mixture's bounds.

python benchmarks/model_checks.py rounded|mixture [samples in each row]
"""

import sys
from collections.abc import Callable

import numpy as np
from scipy import optimize, stats

from maintlib.errors import NoFitError
from maintlib.stats.estimate import Floats
from maintlib.stats.fitting import Fit, fit_sample
from maintlib.stats.rounding import UP, find_rounding
from maintlib.stats.sample import Sample

Random = np.random.Generator
LOGNORMAL, WEIBULL = stats.lognorm(1.0), stats.weibull_min(1.3, scale=3)


def nearest(times: Floats, step: Floats = 1.0) -> Floats:
    return np.maximum(np.rint(times / step), 1) * step


def with_open_jobs(times: Floats, random: Random) -> tuple[Floats, Floats]:
    ages = random.uniform(0, 8, times.size)
    return np.where(ages < times, ages, nearest(times)), ages < times


# Each gives the booked times, and which jobs are open.
BOOKINGS: dict[str, Callable[[Floats, Random], tuple[Floats, Floats]]] = {
    "Nearest hour, at least 1": lambda t, _: (nearest(t), False),
    "Nearest quarter, at least 0.25": lambda t, _: (nearest(t, 0.25), False),
    "Nearest hour, with zeros": lambda t, _: (np.rint(t), False),
    "Up to the hour": lambda t, _: (np.ceil(t), False),
    "Up to the quarter": lambda t, _: (np.ceil(4 * t) / 4, False),
    "Half book hours, half quarters": lambda t, r: (nearest(t, r.choice([0.25, 1], t.size)), False),
    "Quarters to 2 h, then hours": lambda t, _: (nearest(t, np.where(t < 2, 0.25, 1)), False),
    "Nearest hour, a fifth open": with_open_jobs,
}


def fitted(times: Floats, is_open: Floats, family: str) -> Fit | None:
    kept = times > 0
    sample = Sample.of(times[kept], np.where(is_open, np.inf, times)[kept])
    try:
        return fit_sample(sample, family, rounding=find_rounding(sample, int((~kept).sum())))
    except NoFitError:
        return None


def percent(outcomes: list[bool]) -> str:
    return f"{100 * np.mean(outcomes):.0f}"


def held(fits: list[Fit], truths: dict[float | None, float]) -> list[str]:
    """How often each 90% bound holds, as lower / upper. The key None stands for the mean."""
    cells = []
    for level, truth in truths.items():
        found = [fit.percentile(level) if level else fit.mttr() for fit in fits]
        below = percent([one.lower is None or one.lower <= truth for one in found])
        cells.append(f"{below} / {percent([one.upper is None or one.upper >= truth for one in found])}")
    return cells


def rounded(repeats: int) -> None:
    print("| Times | Booked | n | Read as up (%) | Spread / truth | Rejected (%) | MTTR (%) | 95% time (%) |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    rows = [("lognormal", LOGNORMAL, 1.0, name) for name in BOOKINGS]
    for family, law, scale, name in [*rows, ("weibull", WEIBULL, 1 / 1.3, "Nearest hour, at least 1")]:
        for size in (30, 500):
            random = np.random.default_rng(size)
            drawn = (fitted(*BOOKINGS[name](law.rvs(size, random), random), family) for _ in range(repeats))
            fits = [fit for fit in drawn if fit]
            up = percent([bool(fit.rounding and fit.rounding.direction == UP) for fit in fits])
            spread = f"{np.median([fit.model.scale for fit in fits]) / scale:.2f}"
            rejected = f"{100 * np.mean([fit.rejected for fit in fits]):.1f}"
            cells = [family, name, str(size), up, spread, rejected, *held(fits, {None: law.mean(), 95: law.ppf(0.95)})]
            print(f"| {' | '.join(cells)} |", flush=True)


# Weights, medians and sigmas.
MIXTURES = {
    "Two apart": ([0.7, 0.3], [1, 10], [0.5, 0.7]),
    "Two overlapping": ([0.5, 0.5], [2.5, 3.5], [0.5, 1.3]),
    "Three": ([0.2, 0.65, 0.15], [0.1, 2, 30], [0.5, 0.6, 0.7]),
}


def mixture(repeats: int) -> None:
    print("| Components | n | Rejected (%) | MTTR (%) | Median (%) | 95% time (%) |\n|---|--:|--:|--:|--:|--:|")
    for name, parts in MIXTURES.items():
        weights, medians, sigmas = map(np.array, parts)
        laws = stats.lognorm(sigmas, scale=medians)
        truths: dict[float | None, float] = {None: weights @ laws.mean()}
        for level in (50, 95):
            truths[level] = optimize.brentq(lambda t, w, f, p: w @ f(t) - p, 0, 1e4, (weights, laws.cdf, level / 100))
        for size in (30, 100, 1000):
            random = np.random.default_rng(size)
            picks = random.choice(weights.size, (repeats, size), p=weights)
            drawn = random.lognormal(np.log(medians)[picks], sigmas[picks])
            fits = [fit for times in drawn if (fit := fitted(times, False, "lognormal-mix"))]
            cells = [name, str(size), f"{100 * np.mean([fit.rejected for fit in fits]):.1f}", *held(fits, truths)]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    {"rounded": rounded, "mixture": mixture}[sys.argv[1]](int(sys.argv[2]) if sys.argv[2:] else 400)
