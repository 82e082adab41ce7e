"""Drift over time, tested on whole days or weeks, because the events of one day are seldom independent."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maintlib.stats.estimate import Floats

LEVEL = 0.05
FEWEST_DAYS = 7
FEWEST_EVENTS = 8
WEEKLY_FROM = 26 * 7  # days
_WEEKDAYS_FROM = 5 * 7
_TOO_MANY_TO_MISS = 20  # events that a stretch of days should have brought


@dataclass(frozen=True)
class Drift:
    """`early` and `late` describe the first and last third: events a day, or the median finished time."""

    direction: str = "none"  # or "rising" or "falling"
    p: float | None = None  # two-sided; None if there is too little to test
    early: float | None = None
    late: float | None = None
    block: str = "day"  # or "week"


def covered_days(days: Floats) -> tuple[int, int]:
    """The first and last day that a log really covers, given the day number of each event.

    An export often holds a few stragglers, such as old jobs that were still running. An end is cut off
    if it holds at most 2% of the events (or one), at under a tenth of the rate of the middle of the
    log, over days in which that rate would have brought 20.
    """
    days = np.sort(days)
    low, high = days[len(days) // 10], days[-1 - len(days) // 10]
    rate = 0.8 * len(days) / (high - low + 1)
    left_out = np.arange(1, min(max(len(days) // 50, 1), len(days) // 10) + 1)

    def first(ordered: Floats) -> int:
        expected = rate * (ordered[left_out] - ordered[0])
        thin = (expected >= np.maximum(_TOO_MANY_TO_MISS, 10 * left_out)) & (ordered[left_out] > ordered[left_out - 1])
        # The best cut gains the most empty days for the events that it gives up.
        gain = np.where(thin, expected - 4 * left_out, 0)
        return int(ordered[left_out[gain.argmax()]] if thin.any() else ordered[0])

    return first(days), -first(-days[::-1])


def last_settled_day(days: Floats, hours: Floats, is_open: Floats) -> int:
    """A log of closed jobs lacks the long ones of its last days, which would pass for a fall. At most a third goes."""
    if is_open.any():
        return int(days.max())
    last_end = (days + hours / 24).max()
    return int(np.clip(last_end - np.quantile(hours, 0.95) // 24, days.max() - np.ptp(days) // 3, days.max()))


def silent_days(counts: Floats) -> Floats:
    """Which days lie in a silence too long for chance, so that the plant was shut or the log has a hole."""
    runs = np.cumsum(counts > 0)
    lengths = np.bincount(runs, counts == 0)[runs]
    return (counts == 0) & (lengths * counts.sum() >= _TOO_MANY_TO_MISS * len(counts))


def rate_drift(counts: Floats, exposure: Floats = None) -> Drift:
    """Are events coming faster? `counts` holds the events of each of a run of whole days.

    `exposure` is the share of each day's usual chance of an event; days with none are passed over. The rate is
    regressed on date, by weeks in a long run, with the busiest twentieth cut down to the next (winsorised).
    On days, each weekday keeps its own level.
    """
    exposure = np.ones(len(counts)) if exposure is None else np.asarray(exposure, float)
    days = np.flatnonzero(exposure > 0)
    counts, exposure = np.asarray(counts, float)[days], exposure[days]
    if len(days) < FEWEST_DAYS or counts.sum() < FEWEST_EVENTS:
        return Drift()
    weekly = np.ptp(days) >= WEEKLY_FROM and len(days) >= 7 * FEWEST_DAYS
    blocks = (days - days[0]) // 7 if weekly else days
    weights = np.bincount(blocks, exposure)
    places = np.flatnonzero(weights)
    rates = np.bincount(blocks, counts)[places] / weights[places]
    rates = np.minimum(rates, np.quantile(rates[rates > 0], 0.95, method="lower"))
    strata = places % (7 if not weekly and len(days) >= _WEEKDAYS_FROM else 1)
    direction, p = _slope_test(places, rates, weights[places], strata)
    # Whole weeks, where there is room, so that both thirds hold the same weekdays.
    third = len(days) // 21 * 7 or len(days) // 3
    early, late = (float(counts[part].sum() / exposure[part].sum()) for part in (slice(third), slice(-third, None)))
    return Drift(direction, p, early, late, "week" if weekly else "day")


def duration_drift(days: Floats, times: Floats, is_open: Floats, counts: Floats = None) -> Drift:
    """Are jobs taking longer? `days` numbers the day on which each began.

    Each day, or week in a long run, gives one value: the mean rank score of its jobs. Those are tested against date.
    """
    counts = np.ones(len(days)) if counts is None else counts
    if counts[~is_open].sum() < FEWEST_EVENTS:
        return Drift()
    days = days - days.min()
    weekly = days.max() >= WEEKLY_FROM
    blocks = days // 7 if weekly else days
    sizes = np.bincount(blocks, counts)
    places = np.flatnonzero(sizes)
    if len(places) < FEWEST_DAYS:
        return Drift()
    means = np.bincount(blocks, counts * survival_scores(times, is_open, counts))[places] / sizes[places]
    direction, p = _slope_test(places, means, np.ones(len(places)), np.zeros_like(places))
    third = len(places) // 3
    early, late = (
        _median(times[part & ~is_open], counts[part & ~is_open])
        for part in (blocks < places[third], blocks >= places[-third])
    )
    return Drift(direction, p, early, late, "week" if weekly else "day")


def survival_scores(times: Floats, is_open: Floats, counts: Floats) -> Floats:
    """Ranks from -1 to 1 that allow for open jobs: 1 - S(t-) - S(t) if finished, and 1 - S(t) if open.

    S is the Kaplan-Meier curve. Peto and Peto (1972), Journal of the Royal Statistical Society A 135, 185-207.
    """
    steps = np.unique(times, return_inverse=True)[1]
    running = np.cumsum(np.bincount(steps, counts)[::-1])[::-1]
    after = np.cumprod(1 - np.bincount(steps, counts * ~is_open) / np.maximum(running, 1))
    return 1 - after[steps] - np.where(is_open, 0, np.append(1, after[:-1])[steps])


def _median(times: Floats, counts: Floats) -> float | None:
    if not counts.sum():
        return None
    order = np.argsort(times)
    totals = np.cumsum(counts[order])
    return float(times[order[[totals.searchsorted(totals[-1] / 2, side) for side in ("left", "right")]]].mean())


def _slope_test(places: Floats, scores: Floats, weights: Floats, strata: Floats) -> tuple[str, float]:
    """Student's test of a weighted least-squares slope, with a level for each stratum.

    Where neighbouring residuals have a correlation r > 0, the variance grows by (1 + r) / (1 - r), as in
    Santer and others (2000), Journal of Geophysical Research 105, 7337-7356. Half a standard error is first taken
    off r, or chance alone would blunt the test on a short log.
    """
    strata = np.unique(strata, return_inverse=True)[1]
    sizes = np.bincount(strata, weights)
    x, y = (
        np.sqrt(weights) * (values - (np.bincount(strata, weights * values) / sizes)[strata])
        for values in (places, scores)
    )
    slope = (x @ y) / (x @ x)
    residuals = y - slope * x
    if y @ y < 1e-18:
        return "none", 1.0
    scatter, freedom = max(residuals @ residuals, 1e-12 * (y @ y)), len(x) - len(sizes) - 1
    r = np.clip(residuals[1:] @ residuals[:-1] / scatter - 0.5 / np.sqrt(len(x)), 0, 0.9)
    t = slope / np.sqrt(scatter / freedom / (x @ x) * (1 + r) / (1 - r))
    p = float(2 * special.stdtr(freedom, -abs(t)))
    return "none" if p >= LEVEL else "rising" if slope > 0 else "falling", p
