"""Logs with many open jobs: the model's upper bounds, and the test between groups."""

import numpy as np
import pytest
from lifelines.statistics import multivariate_logrank_test
from pytest import approx
from scipy import stats

import maintlib
from maintlib.stats.groups import rank_test


def compared(times, is_open, group):
    return rank_test(times, np.where(is_open, np.inf, times), np.ones(times.size), group)


def test_an_exponential_log_cut_at_its_fifth_finish_has_the_exact_upper_bound():
    # Twice the total time on test, over the mean, is chi-square with 2r degrees of freedom.
    times = np.array([1, 2, 4, 5, 7, *[7] * 25])
    found = maintlib.fit(times, "exponential", open=np.arange(30) > 4).mttr()
    assert found.upper == approx(2 * times.sum() / stats.chi2.ppf(0.1, 10), rel=0.01)


@pytest.mark.parametrize(("name", "truth"), [("lognormal", stats.lognorm(0.8)), ("weibull", stats.weibull_min(1.5))])
def test_the_upper_bound_on_the_95_percent_time_holds_in_a_log_cut_at_its_fifth_finish(name, truth):
    samples = np.sort(truth.rvs((150, 30), random_state=6))
    fits = [maintlib.fit(np.minimum(times, times[4]), name, open=times > times[4]) for times in samples]
    assert np.mean([fit.percentile(95).upper >= truth.ppf(0.95) for fit in fits]) == approx(0.9, abs=0.05)


@pytest.mark.parametrize("groups", [2, 4])
def test_groups_with_open_jobs_are_compared_as_by_lifelines(groups):
    # Its Fleming-Harrington weights with p = 1 and q = 0 are those of survdiff(rho = 1).
    random = np.random.default_rng(7)
    group = random.integers(0, groups, 240)
    times, cuts = random.lognormal(0.15 * group).round(1) + 0.1, random.exponential(1 + 3 * group).round(1) + 0.1
    seen = np.minimum(times, cuts)
    ours = compared(seen, times > cuts, group)
    theirs = multivariate_logrank_test(seen, group, times <= cuts, weightings="fleming-harrington", p=1, q=0)
    assert (ours.statistic, ours.p, ours.freedom) == approx((theirs.test_statistic, theirs.p_value, groups - 1))


def test_unequal_follow_up_raises_no_false_alarms():
    random, group, alarms = np.random.default_rng(8), np.repeat([0, 1], [20, 200]), []
    for times in random.lognormal(size=(800, 220)):
        cuts = np.where(group, random.exponential(0.4, 220), np.inf)
        alarms.append(compared(np.minimum(times, cuts), times > cuts, group).p < 0.05)
    assert np.mean(alarms) == approx(0.05, abs=0.02)


def test_many_small_groups_raise_no_false_alarms():
    random, alarms = np.random.default_rng(9), []
    for times in random.lognormal(size=(60, 600)):
        cuts = random.exponential(10, 600)
        alarms.append(compared(np.minimum(times, cuts), times > cuts, np.arange(600) % 100).p < 0.05)
    assert np.mean(alarms) <= 0.1
