"""Rounded times. The truth is the law that the made-up times were drawn from, or SciPy's."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import COUNTS_B, TIMES_B, public_data

import maintlib
from maintlib.present.parameters import rounding_sentence
from maintlib.stats.fitting import fit_sample
from maintlib.stats.rounding import coarse_step, find_rounding
from maintlib.stats.sample import Sample
from maintlib.stats.selection import compare_families


def lognormal(size, mu=0.0, sigma=1.0):
    """Evenly spaced quantiles: a sample with no chance in it."""
    return np.exp(mu + sigma * stats.norm.ppf((np.arange(size) + 0.5) / size))


def nearest(times, step=1.0):
    return np.maximum(np.rint(times / step), 1) * step


def fitted(times, family="lognormal", is_open=False):
    sample = Sample.of(times[times > 0], np.where(is_open, np.inf, times)[times > 0])
    return fit_sample(sample, family, rounding=find_rounding(sample, int((times == 0).sum())))


@pytest.mark.parametrize("hour", [1, 60, 1 / 24])
def test_whole_hours_give_back_the_lognormal_in_any_unit(hour):
    fit = maintlib.fit(hour * nearest(lognormal(500)))
    assert fit.parameters == approx({"mu": np.log(hour), "sigma": 1}, abs=0.01)
    assert [fit.percentile(p).value / hour for p in (95, 99)] == approx([5.18, 10.2], rel=0.01)
    assert fit.rounding.step == approx(hour) and fit.goodness.grouped and not fit.rejected


def test_the_fit_is_scipys_on_the_ranges():
    times = nearest(stats.gamma(1.5, scale=2).ppf((np.arange(300) + 0.5) / 300))
    ranges = stats.CensoredData.interval_censored(np.where(times == 1, 0, times - 0.5), times + 0.5)
    sigma, _, median = stats.lognorm.fit(ranges, floc=0)
    assert maintlib.fit(times).parameters == approx({"mu": np.log(median), "sigma": sigma}, abs=1e-3)


def test_a_named_method_takes_face_value_and_that_model_is_the_one_tested():
    times = nearest(lognormal(500))
    fit = maintlib.fit(times, method="moments")
    assert fit.parameters["sigma"] == approx(np.log(times).std(ddof=1))
    assert fit.rounding is None and fit.rejected


def test_the_handbooks_example_is_untouched():
    fit = maintlib.fit(TIMES_B, counts=COUNTS_B)
    assert (fit.method, fit.rounding, fit.goodness.grouped) == ("moments", None, False)
    assert coarse_step(fit.sample) is None


@pytest.mark.parametrize("times", [[4] * 30 + [8] * 20, [1] * 9 + [2] * 30 + [8] * 9, [1, 1, 2, 3, 5]])
def test_a_few_standard_times_are_not_read_as_rounded(times):
    assert maintlib.fit(times).method == "moments"


HALVES = np.arange(2000) % 2 == 0


@pytest.mark.parametrize(
    ("book", "steps", "direction"),
    [
        (np.ceil, (1,), "up"),
        (np.rint, (1,), "nearest"),
        (lambda t: np.round(nearest(t, 1 / 3), 3), (1 / 3,), "nearest"),
        (lambda t: nearest(t, np.where(HALVES, 1, 0.25)), (0.25, 1), "nearest"),
        (lambda t: nearest(t, np.where(t < 2, 0.25, 1)), (0.25, 1), "nearest"),
        (lambda t: np.where(HALVES, nearest(t), t), (1,), "nearest"),
    ],
    ids=["up", "with zeros", "20 minutes as hours", "two habits", "coarser when long", "half not rounded"],
)
def test_other_ways_of_booking_give_back_the_lognormal(book, steps, direction):
    fit = fitted(book(lognormal(2000)))
    assert fit.parameters == approx({"mu": 0, "sigma": 1}, abs=0.025)
    assert fit.rounding.steps == approx(steps, rel=0.005) and fit.rounding.direction == direction
    assert not fit.rejected


def test_zeros_count_only_if_the_rounding_explains_them():
    times = np.rint(lognormal(1000))
    assert fitted(times).rounding.zeros == (times == 0).sum()
    cancelled = fitted(np.append(nearest(lognormal(1000)), np.zeros(3000)))
    assert cancelled.rounding.zeros == 0 and cancelled.parameters["sigma"] == approx(1, abs=0.01)


def test_a_doubtful_direction_leaves_the_upper_bound_on_the_safe_side():
    times = np.ceil(lognormal(1500))
    fit, if_nearest = fitted(times), maintlib.fit(np.where(times == 1, 0, times - 0.5), upper=times + 0.5)
    assert fit.rounding.direction == "up" and fit.mttr().upper == approx(if_nearest.mttr().upper)


def test_jobs_open_part_way_through_a_step_do_not_narrow_the_spread():
    random = np.random.default_rng(2)
    times, ages = random.permutation(lognormal(20_000)), random.uniform(0, 5, 20_000)
    fit = fitted(np.where(ages < times, ages, nearest(times)), is_open=ages < times)
    assert fit.parameters == approx({"mu": 0, "sigma": 1}, abs=0.03)
    assert fit.sample.size == 20_000 and not fit.rejected


def test_a_normal_hides_no_short_repairs_below_zero():
    assert maintlib.fit(nearest(lognormal(500)), "normal").mean == approx(np.exp(0.5), rel=0.05)


def test_candidates_share_one_reading():
    sample = Sample.of(nearest(stats.weibull_min(1.5, scale=2).ppf((np.arange(2000) + 0.5) / 2000)))
    rounding = find_rounding(sample)
    candidates = compare_families(sample, rounding=rounding)
    for one in candidates:
        assert np.array(one.fit.sample.cells()) == approx(np.array(rounding.ranges.cells()), abs=1e-6)
    assert candidates[0].fit.parameters == approx({"beta": 1.5, "eta": 2}, rel=0.01)


@pytest.mark.parametrize(("size", "book"), [(30, nearest), (400, lambda t: np.ceil(4 * t) / 4)])
def test_a_true_model_is_rejected_about_one_time_in_twenty(size, book):
    # Of 120 samples, 1 to 13 covers 99.5% of the binomial.
    tests = [fitted(book(times)).goodness for times in np.random.default_rng(8).lognormal(0.3, 0.9, (120, size))]
    assert 1 <= sum(bool(one and one.rejected) for one in tests) <= 13


def test_the_statistic_is_the_grouped_anderson_darling():
    # Choulakian, Lockhart and Stephens (1994), by hand, on bins that were given as ranges.
    edges, counts = np.array([0, 1, 2, 4, 8, 1e4]), np.array([210, 190, 320, 170, 110])
    fit = maintlib.fit(edges[:-1], upper=edges[1:], counts=counts)
    modelled = stats.lognorm(fit.parameters["sigma"], scale=fit.median).cdf(edges)
    shares, below, lead = np.diff(modelled), modelled[1:-1], counts.cumsum()[:-1] / 1000 - modelled[1:-1]
    expected = 1000 * np.sum(lead**2 * (shares[:-1] + shares[1:]) / 2 / (below * (1 - below)))
    assert fit.goodness.anderson_darling == approx(expected, rel=0.02)
    assert stats.chisquare(counts, 1000 * shares, ddof=2).pvalue < 0.001 and fit.rejected


def test_three_bins_cannot_test_two_parameters():
    assert maintlib.fit([0, 1, 3], upper=[1, 3, 1e4], counts=[40, 50, 30]).goodness is None


def test_the_cincinnati_hours_reject_the_lognormal():
    # A chi-square test of the same fit gives p < 0.001.
    repairs = maintlib.read_repair_times(public_data("cincinnati_work_orders_cut.csv"), time="labor_hours")
    for fit in maintlib.fit(repairs), maintlib.fit(repairs.lower):
        assert (fit.rounding.step, fit.rounding.direction, fit.rounding.zeros) == (1, "nearest", 0)
        assert fit.goodness.anderson_darling_p < 0.001


@pytest.mark.parametrize(("step", "said"), [(1, "1 h"), (0.25, "0.25 h"), (1 / 6, "10 min"), (1 / 3, "20 min")])
def test_the_step_is_said_as_a_person_would(step, said):
    rounding = find_rounding(Sample.of(np.round(step * nearest(lognormal(500)), 4)))
    assert f"steps of {said}." in rounding_sentence(rounding, "h", True).replace("\u00a0", " ")


def test_times_to_the_millisecond_are_tested_as_they_stand():
    hours = np.round(3.6e6 * np.random.default_rng(5).gamma(2, 2, 300)) / 3.6e6
    hours = np.concatenate([hours, hours[:20], hours[:20] + 1 / 3.6e6])
    tests = maintlib.fit(hours, "gamma").goodness
    # SciPy's statistic on the times themselves.
    shape, _, scale = stats.gamma.fit(hours, floc=0)
    expected = stats.kstest(hours, stats.gamma(shape, scale=scale).cdf).statistic
    assert tests.rounding_step < 1e-6 and not tests.spread and tests.kolmogorov_smirnov == pytest.approx(expected, 1e-4)
