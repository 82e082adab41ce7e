"""The default bounds. Each test names the source of its expected values."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from maintlib.stats.bursts import Bursts, bursts_of
from maintlib.stats.guarded import Guarded
from maintlib.stats.sample import Sample


def guarded(times, is_open=False, **options):
    times = np.asarray(times, float)
    return Guarded(Sample.of(times, np.where(is_open, np.inf, times)), **options)


def test_the_mean_is_bounded_as_by_a_plain_bayesian_bootstrap():
    # The method written out with NumPy's Dirichlet draws. The top five of 25 give h by hand.
    random = np.random.default_rng(1)
    times = np.sort(random.lognormal(0, 1, 25))
    h = np.clip(np.log(times[-5:] / times[-6]).mean(), 11 / 25, 0.7)
    weights = random.dirichlet(np.ones(26), 200_000)
    seen = weights[:, 1:] @ times
    unseen = weights[:, 0] * times[-1] * np.exp(h * random.exponential(size=200_000))
    found = guarded(times).mttr()
    assert (found.lower, found.upper) == approx((np.quantile(seen, 0.1), np.quantile(seen + unseen, 0.9)), rel=0.02)


def test_an_open_job_too_young_to_tell_anything_changes_no_bound():
    times = np.random.default_rng(2).lognormal(0, 1, 40)
    plain, with_open = guarded(times).mttr(), guarded([1e-6, *times], np.arange(41) == 0).mttr()
    assert (with_open.value, with_open.lower, with_open.upper) == approx(
        (plain.value, plain.lower, plain.upper), rel=0.002
    )


def test_m_has_scipys_binomial_bounds_and_bursts_shrink_the_sample():
    for effect in (1, 2):
        found = guarded(np.arange(1, 61), bursts=Bursts(days=9, effect=effect)).maintainability(48)
        exact = stats.binomtest(48 // effect, 60 // effect).proportion_ci(0.8)
        assert (found.lower, found.upper) == approx(tuple(exact))


def test_bounds_exist_from_five_repairs():
    five, four = guarded([1, 2, 3, 4, 6]), guarded([1, 2, 3, 4])
    for one in (five.mttr(), five.percentile(50), five.percentile(95)):
        assert 0 < one.lower <= one.value <= one.upper
    assert four.mttr().upper is four.percentile(95).upper is five.percentile(99.9).upper is None


def test_bounds_hold_where_a_lognormal_would_not():
    # A fifth of the repairs take ten times as long; the mean follows from the lognormal's.
    random, truth = np.random.default_rng(3), (0.8 + 0.2 * 10) * np.exp(0.125)
    found = [guarded(random.lognormal(np.log(10) * (random.random(30) < 0.2), 0.5)).mttr() for _ in range(120)]
    assert min(np.mean([one.upper >= truth for one in found]), np.mean([one.lower <= truth for one in found])) >= 0.85
    assert np.median([one.upper for one in found]) <= 2.2 * truth


def test_one_overdue_job_leaves_a_large_log_with_a_useful_bound():
    times = np.random.default_rng(4).lognormal(1, 0.8, 2000)
    found = guarded([*times, 300], np.arange(2001) == 2000).mttr()
    assert times.mean() < found.value < found.upper < 1.3 * times.mean()


def test_nothing_is_claimed_of_repairs_that_mostly_outlast_the_data():
    found = guarded([1, 1.5, 2, 2.6, 3, *[3.1] * 6], np.arange(11) > 4)
    assert found.mttr().upper is found.percentile(95).upper is None
    assert found.mttr().lower < found.mean


def test_a_rounded_time_stands_for_its_range():
    found = Guarded(Sample.of(np.array([1.0, 2, 3]), None, np.array([3e5, 4e5, 3e5])), step=1)
    assert (found.percentile(50).lower, found.percentile(50).upper) == (1, 2.5)
    assert (found.mttr().lower, found.mttr().upper) == approx((1.5, 2), abs=0.01)


@pytest.mark.parametrize(("copies", "expected"), [(1, 1), (5, 5)])
def test_a_repair_booked_five_times_in_a_day_has_a_design_effect_of_five(copies, expected):
    # Kish: 1 + (m - 1) rho, with rho = 1.
    times = np.repeat(np.random.default_rng(5).lognormal(size=400), copies)
    days = np.repeat(np.arange(400.0), copies)
    assert bursts_of(times, np.ones(times.size), days).effect == approx(expected, rel=0.02)
