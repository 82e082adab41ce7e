"""Trends in recurrent events, and drift on whole days."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import ROOT

from maintlib.analysis.drift import drift_of
from maintlib.stats.drift import covered_days, duration_drift, rate_drift, silent_days, survival_scores
from maintlib.stats.recurrence import laplace, mean_cumulative, power_law

NEW_YEAR = np.datetime64("2025-01-01T00:00")


def dated(days):
    return NEW_YEAR + (np.asarray(days) * 1440).astype("timedelta64[m]")


def test_nist_reliability_growth():
    """NIST/SEMATECH e-Handbook 8.4.5.2, which prints beta with n - 1 in place of n."""
    times = np.array([5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478.0])
    assert laplace(times, 1500) == pytest.approx(-1.326949, abs=1e-6)
    assert power_law(times, 1500).beta * 9 / 10 == pytest.approx(0.483506, abs=1e-6)


def test_crow_three_systems():
    """Crow (1975) prints beta 0.615 and lambda 0.461. The 14 events up to 40 h are counted from his table."""
    times = pd.read_csv(ROOT / "tests/analysis/review/crow.csv").hours.to_numpy()
    fit = power_law(times, 200, systems=3)
    assert (laplace(times, 200), fit.beta, fit.scale) == pytest.approx((-3.012036, 0.615336, 0.460547), abs=1e-6)
    assert mean_cumulative(times, [40, 200], 3) == pytest.approx([14 / 3, 12])


def test_scores_of_finished_jobs_are_their_ranks():
    times = np.array([3, 1, 4, 1, 5, 9, 2, 6.0])
    scores = survival_scores(times, np.zeros(8, bool), np.ones(8))
    assert scores == pytest.approx((2 * stats.rankdata(times) - 1) / 8 - 1)


def test_one_job_a_day_is_spearmans_test():
    """SciPy's p-value, on times whose neighbours are not positively correlated."""
    times = np.array([2, 7, 1, 8, 3, 11, 4, 12, 5, 10, 6, 9.0])
    found = duration_drift(np.arange(12), times, np.zeros(12, bool))
    assert found.p == pytest.approx(stats.spearmanr(np.arange(12), times).pvalue)


@pytest.mark.parametrize("span", [30, 120, 730])
def test_a_doubling_rate_is_found_and_bursts_are_not(span):
    rng = np.random.default_rng(span)
    doubling = ((np.sqrt(1 + 3 * rng.random((200, 300))) - 1) * span).astype(int)
    assert np.mean([rate_drift(np.bincount(days, minlength=span)).direction == "rising" for days in doubling]) >= 0.8
    bursts = rng.poisson(rng.lognormal(1, 1.2, (200, span)))
    assert np.mean([rate_drift(counts).direction != "none" for counts in bursts]) <= 0.1


def test_stragglers_and_holes_are_not_a_trend():
    days = np.repeat(np.arange(100, 130), 40)
    assert covered_days(np.append(days, [0, 97, 400])) == (100, 129)
    assert covered_days(np.array([0, 9, 10, 30, 31, 55])) == (0, 55)
    assert silent_days(np.array([30, 0, 0, 41, 0, 35])).tolist() == [False, True, True, False, False, False]
    days = np.concatenate([np.zeros(40), days - 80, [-20000]])
    assert drift_of(dated(days), np.ones(len(days)), np.zeros(len(days), bool)).cautions() == []


def test_slower_repairs_are_cautioned_but_unfinished_ones_are_not_quicker():
    rng = np.random.default_rng(1)
    days, hours = 90 * rng.random(3000), rng.lognormal(4, 1, 3000)
    (caution,) = drift_of(dated(days), hours * (1 + days / 90), np.zeros(3000, bool)).cautions()
    assert caution.startswith("Repairs are getting slower")
    run = 24 * (90 - days)
    assert drift_of(dated(days), np.minimum(hours, run), hours > run).cautions() == []
    closed = hours < run
    assert drift_of(dated(days[closed]), hours[closed], np.zeros(closed.sum(), bool)).cautions() == []


@pytest.mark.parametrize("days", [[], [1], [1] * 50, [0, 1, 2] * 20])
def test_too_little_is_not_tested(days):
    found = drift_of(dated(days), np.ones(len(days)), np.zeros(len(days), bool))
    assert (found.rate.p, found.repair_time.p, found.cautions()) == (None, None, [])
