from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from maintlib.stats.acceptance import CountRule, MeanRule, NormalRule, PercentileRule
from maintlib.stats.allotment import drawn_by_lot, largest_remainder
from maintlib.stats.other_shapes import GammaTimes, LongTailedTimes, risks_under

RISKS = st.sampled_from([0.001, 0.01, 0.05, 0.1, 0.2, 0.45])


@given(st.integers(1, 2000), RISKS, st.floats(0.3, 0.995))
def test_the_count_allowed_is_the_largest_that_keeps_the_risk(tasks, risk, required):
    chances = stats.binom.cdf(np.arange(tasks + 1), tasks, 1 - required)
    assert CountRule(tasks, risk, required).most_over == np.count_nonzero(chances <= risk * (1 + 1e-12)) - 1


@given(st.integers(2, 2000), RISKS, st.sampled_from([0.5, 0.9, 0.95, 0.99]), st.floats(0.1, 2), st.floats(0.5, 1))
def test_a_percentile_rule_against_scipys_noncentral_t(tasks, risk, share, sigma, ratio):
    rule, root, z = PercentileRule(tasks, risk, share), tasks**0.5, stats.norm.ppf(share)
    assert stats.nct.sf(rule.k * root, tasks - 1, z * root) == pytest.approx(risk, rel=1e-6)
    expected = stats.nct.sf(rule.k * root, tasks - 1, (z - np.log(ratio) / sigma) * root)
    assert rule.acceptance(ratio, sigma) == pytest.approx(expected, abs=2e-3 if tasks < 4 else 1e-6)


@pytest.mark.parametrize(("tasks", "sd"), [(3, 0.5), (17, 0.6), (60, 1.5), (400, 1.0)])
def test_the_factor_for_a_mean_against_lands_conditional_t(tasks, sd):
    """Land's density of the t statistic given the sum of squares, integrated by SciPy."""
    freedom = tasks - 1

    def below(k):
        seen, pull = -(tasks**0.5) * k, sd * (tasks * (freedom + tasks * k * k)) ** 0.5 / 2

        def log_density(t):
            return -tasks / 2 * np.log(freedom + t * t) - pull * t / (freedom + t * t) ** 0.5

        low, high = (
            integrate.quad(lambda t: np.exp(log_density(t) - log_density(seen)), *ends)[0]
            for ends in ((-np.inf, seen), (seen, np.inf))
        )
        return low / (low + high)

    k = float(MeanRule(tasks, 0.1).factor(sd))
    assert k == pytest.approx(optimize.brentq(lambda k: below(k) - 0.1, 0.8 * k, 1.2 * k), rel=1e-6)


@given(st.integers(3, 5000), RISKS, st.floats(0.02, 3))
def test_the_rule_for_a_mean_is_exact_whatever_sigma_is(tasks, risk, sigma):
    assert MeanRule(tasks, risk).acceptance(1.0, sigma) == pytest.approx(risk, abs=1e-4)


@pytest.mark.parametrize(("variance", "risk"), [(0.25, 0.146), (0.6, 0.182), (1, 0.216)])
def test_the_true_risk_of_the_customary_rule(variance, risk):
    """The reference values were simulated separately, and are good to a few tenths of a point."""
    assert NormalRule(30, 0.1).acceptance(1.0, variance**0.5) == pytest.approx(risk, abs=0.003)


@pytest.mark.parametrize("rule", [PercentileRule(12, 0.1, 0.95), MeanRule(12, 0.1), NormalRule(12, 0.1)], ids=repr)
def test_the_least_bound_against_a_free_search_by_scipy(rule):
    logs = np.log([30, 37, 53, 58, 74, 99, 114, 140, 900])
    found = optimize.minimize(
        lambda rest: rule.log_bound(np.append(logs, rest)), [2.0, 3.0, 4.0], method="Nelder-Mead", tol=1e-7
    )
    assert rule.least_bound(logs) == pytest.approx(found.fun, abs=1e-5)


def test_other_shapes_against_plain_simulation():
    rule, random = PercentileRule(32, 0.1, 0.95), np.random.default_rng(1)
    shape = GammaTimes(0.6).shape
    assert stats.loggamma(shape).std() == pytest.approx(0.6)
    samples = {
        GammaTimes(0.6): random.gamma(shape, size=(20_000, 32)),
        LongTailedTimes(0.6): random.lognormal(0, 0.6, (20_000, 32)) * random.choice([1] * 19 + [5], (20_000, 32)),
    }
    for times, t in samples.items():
        bounds = np.exp(np.log(t).mean(1) + 2.062917 * np.log(t).std(1, ddof=1)) / np.quantile(t, 0.95)
        expected = np.mean(bounds <= 1), np.mean(bounds > 1.5)
        assert risks_under(times, rule, 1 / 1.5) == pytest.approx(expected, abs=0.015)


@given(st.lists(st.floats(0.001, 1000), min_size=1, max_size=30), st.integers(0, 300), st.integers(0, 99))
def test_every_count_is_its_quota_rounded_up_or_down(weights, total, seed):
    weights = np.array(weights)
    drawn = np.bincount(drawn_by_lot(weights, total, Random(seed)), minlength=weights.size)
    for counts in (largest_remainder(weights, total, Random(seed)), drawn):
        assert counts.sum() == total and (abs(counts - total * weights / weights.sum()) < 1 + 1e-9).all()


def test_lots_are_fair():
    weights, lots = np.array([1.0, 2, 3, 4]), Random(1)
    drawn = np.concatenate([drawn_by_lot(weights, 2, lots) for _ in range(3000)])
    assert np.bincount(drawn) / drawn.size == pytest.approx(weights / 10, abs=0.015)
