"""Against SciPy and lifelines, on seeded made-up samples."""

import lifelines
import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import maintlib
from maintlib.stats.empirical import Empirical
from maintlib.stats.groups import rank_test
from maintlib.stats.sample import Sample

SCIPY = {
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "weibull": lambda beta, eta: stats.weibull_min(beta, scale=eta),
    "exponential": lambda mean: stats.expon(scale=mean),
    "normal": stats.norm,
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "loglogistic": lambda mu, sigma: stats.fisk(1 / sigma, scale=np.exp(mu)),
    "gumbel-lower": stats.gumbel_l,
    "gumbel-upper": stats.gumbel_r,
    "lognormal3": lambda mu, sigma, threshold: stats.lognorm(sigma, threshold, np.exp(mu)),
    "weibull3": lambda beta, eta, threshold: stats.weibull_min(beta, threshold, eta),
}


def mixed_sample():
    random = np.random.default_rng(1)
    lower = 3 + random.gamma(4, 0.6, 120)
    upper = lower.copy()
    upper[:15] = np.inf
    lower[15:30], upper[15:30] = np.floor(lower[15:30]), np.ceil(lower[15:30])
    lower[30:35], upper[30:35] = 0, 7
    return lower, upper


def scipy_log_likelihood(law, lower, upper):
    exact = lower == upper
    below = np.where(lower[~exact] > 0, law.cdf(lower[~exact]), 0)
    return law.logpdf(lower[exact]).sum() + np.log(law.cdf(upper[~exact]) - below).sum()


@pytest.mark.parametrize("name", SCIPY)
def test_the_fit_maximises_scipys_likelihood_with_every_kind_of_censoring(name):
    lower, upper = mixed_sample()
    fit = maintlib.fit(lower, name, upper=upper)
    ours = np.array(list(fit.parameters.values()))
    best = optimize.minimize(
        lambda x: -scipy_log_likelihood(SCIPY[name](*x), lower, upper), 1.01 * ours,
        method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12},
    )  # fmt: skip
    assert not fit.degenerate
    assert ours == approx(best.x, rel=1e-5)
    assert fit.log_likelihood == approx(-best.fun, abs=1e-7)


@pytest.mark.parametrize("name", SCIPY)
def test_functions_and_moments_match_scipy(name):
    lower, upper = mixed_sample()
    fit = maintlib.fit(lower, name, upper=upper)
    law, times = SCIPY[name](*fit.parameters.values()), np.array([4.0, 5.5, 9.0])
    assert [fit.mean, fit.sd, fit.median] == approx([law.mean(), law.std(), law.median()], rel=1e-7)
    assert fit.density(times) == approx(law.pdf(times))
    assert fit.repair_rate(times) == approx(law.pdf(times) / law.sf(times))
    grid = np.linspace(0, 10, 20_001)
    assert fit.mode == approx(grid[law.pdf(grid).argmax()], abs=1e-3)


@pytest.mark.parametrize("size", [2, 3, 9, 400, 20_000])
def test_lognormal_bounds_are_scipys_noncentral_t(size):
    logs = np.random.default_rng(size).normal(1, 0.7, size)
    fit = maintlib.fit(np.exp(logs))
    found = fit.percentile(95, 0.95)
    factors = stats.nct.ppf([0.05, 0.95], size - 1, stats.norm.ppf(0.95) * size**0.5) / size**0.5
    assert [found.lower, found.upper] == approx(np.exp(logs.mean() + factors * logs.std(ddof=1)), rel=1e-6)
    assert fit.maintainability(found.upper, 0.95).lower == approx(0.95)


def test_a_large_censored_weibull_solves_the_likelihood_equations():
    draws = np.random.default_rng(14).weibull(1.5, (2, 60_000))
    times, is_open = draws.min(0), draws[0] > draws[1]
    beta, eta = maintlib.fit(times, "weibull", open=is_open).parameters.values()
    # The textbook equations for the shape and the scale.
    assert np.average(np.log(times), weights=times**beta) - 1 / beta == approx(np.log(times[~is_open]).mean())
    assert eta**beta == approx((times**beta).sum() / (~is_open).sum())


def test_exponential_and_normal_means_have_the_textbook_bounds():
    times = np.random.default_rng(2).exponential(3, 12)
    exponential, normal = (maintlib.fit(times, name).mttr() for name in ("exponential", "normal"))
    assert [exponential.lower, exponential.upper] == approx(2 * times.sum() / stats.chi2.ppf([0.9, 0.1], 24))
    assert (normal.lower, normal.upper) == approx(stats.t.interval(0.8, 11, times.mean(), stats.sem(times)))


def test_likelihood_ratio_bounds_lie_where_scipys_profile_says():
    lower, upper = mixed_sample()
    fit = maintlib.fit(lower, "weibull", upper=upper)
    found = fit.percentile(95)
    assert found.method == "likelihood ratio"
    for bound in (found.lower, found.upper):
        profile = optimize.minimize_scalar(
            lambda beta, t=bound: (
                -scipy_log_likelihood(SCIPY["weibull"](beta, t / np.log(20) ** (1 / beta)), lower, upper)
            ),
            bounds=(2, 8),
        )
        assert 2 * (fit.log_likelihood + profile.fun) == approx(stats.norm.ppf(0.9) ** 2, abs=0.005)


@pytest.mark.parametrize("name", ["lognormal", "weibull", "gamma"])
def test_bounds_on_nine_repairs_hold_as_often_as_stated(name):
    # The truth is SciPy's. With 500 samples, 4.5 points is over three standard errors.
    law = SCIPY[name](1.5, 0.9)
    fits = [maintlib.fit(times, name) for times in law.rvs((500, 9), random_state=np.random.default_rng(3))]
    for truth, found in ((law.mean(), [f.mttr() for f in fits]), (law.ppf(0.95), [f.percentile(95) for f in fits])):
        assert np.mean([one.upper >= truth for one in found]) == approx(0.9, abs=0.045)
        assert np.mean([one.lower <= truth for one in found]) == approx(0.9, abs=0.045)


def test_fit_tests_match_scipys_simulation():
    times = np.random.default_rng(4).gamma(3, size=40)
    ours = maintlib.fit(times, "gumbel-upper").goodness
    for test, statistic, p in (
        ("ad", ours.anderson_darling, ours.anderson_darling_p),
        ("ks", ours.kolmogorov_smirnov, ours.kolmogorov_smirnov_p),
    ):
        theirs = stats.goodness_of_fit(stats.gumbel_r, times, statistic=test, n_mc_samples=1500, random_state=0)
        assert statistic == approx(theirs.statistic, rel=1e-5)
        assert p == approx(theirs.pvalue, abs=0.05)


def test_kaplan_meier_and_censored_fits_match_lifelines():
    random = np.random.default_rng(5)
    times, is_open = np.round(random.lognormal(1, 0.8, 80), 1), random.random(80) < 0.25
    fit = maintlib.fit(times, "weibull", open=is_open)
    theirs = lifelines.WeibullFitter().fit(times, ~is_open, fit_options={"ftol": 1e-14})
    assert list(fit.parameters.values()) == approx([theirs.rho_, theirs.lambda_], rel=1e-5)
    curve, ours = lifelines.KaplanMeierFitter().fit(times, ~is_open), Empirical(fit.sample)
    assert ours.cdf(times) == approx(1 - curve.survival_function_at_times(times).to_numpy())
    assert ours.percentile(50).value == curve.median_survival_time_
    assert ours.mean == approx(lifelines.utils.restricted_mean_survival_time(curve, t=times.max()), rel=1e-4)


@pytest.mark.parametrize("size", [9, 44, 45, 300])
def test_order_statistic_bounds_are_binomial(size):
    times = np.sort(np.random.default_rng(size).lognormal(size=size))
    found = Empirical(Sample.of(times)).percentile(95)
    low, high = stats.quantile_test(times, p=0.95).confidence_interval(0.8)
    assert found.value == approx(np.quantile(times, 0.95))
    assert (found.lower, found.upper) == (low, None if np.isnan(high) else high)


def test_groups_are_compared_as_by_scipys_kruskal():
    random = np.random.default_rng(6)
    group = random.integers(0, 3, 90)
    times = np.round(random.lognormal(0.2 * group), 1) + 0.1
    ours, theirs = rank_test(times, times, np.ones(90), group), stats.kruskal(*(times[group == i] for i in range(3)))
    assert (ours.statistic, ours.p) == approx(tuple(theirs))


def test_johnsons_ranks_by_hand():
    # Of five jobs the second is open: ranks 1, then 1 + 5/4 each time.
    positions = maintlib.fit([1, 2, 3, 4, 5], open=[0, 1, 0, 0, 0], method="rrx").positions
    assert positions.probabilities == approx((np.array([1, 2.25, 3.5, 4.75]) - 0.3) / 5.4)
