"""The lognormal mixture, against SciPy, scikit-learn and the laws that made-up times were drawn from."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats
from support import public_data

import maintlib
from maintlib.stats.mixture import components
from maintlib.stats.selection import compare_families

TWO = [0.7, 0.3], [1, 10], [0.5, 0.7]
THREE = [0.2, 0.65, 0.15], [0.1, 2, 30], [0.5, 0.6, 0.7]


def drawn(parts, size, seed=1):
    random, (weights, medians, sigmas) = np.random.default_rng(seed), map(np.array, parts)
    picks = random.choice(weights.size, size, p=weights)
    return random.lognormal(np.log(medians)[picks], sigmas[picks])


def law(weights, mus, sigmas):
    return stats.Mixture(
        [stats.exp(stats.Normal(mu=mu, sigma=sigma)) for mu, sigma in zip(mus, sigmas)], weights=weights
    )


def mix(times, **options):
    return maintlib.fit(times, "lognormal-mix", **options)


@pytest.mark.parametrize("parts", [TWO, THREE])
def test_bic_finds_the_components_and_the_test_passes_them(parts):
    fit = mix(drawn(parts, 3000))
    found = components(fit.model)
    for name, truth in zip(("share", "median", "sigma"), parts):
        assert [getattr(one, name) for one in found] == approx(truth, rel=0.1)
    assert [one.suggests for one in found] == ["quick", "ordinary", "long"][-len(found) :]
    assert not fit.rejected


def test_a_vast_log_is_neither_blurred_nor_wrongly_rejected():
    fit = mix(drawn(TWO, 400_000))
    assert fit.model.sigmas == approx(TWO[2], abs=0.005) and fit.goodness.anderson_darling_p > 0.01


def test_functions_and_moments_match_scipy():
    fit = mix(drawn(THREE, 500))
    theirs, times = law(fit.model.weights, fit.model.mus, fit.model.sigmas), np.array([0.05, 0.5, 3, 400])
    p = np.array([1e-6, 0.19, 0.5, 0.86, 1 - 1e-6])
    assert theirs.cdf(fit.model.quantile(p)) == approx(p, rel=1e-6)
    assert [fit.mean, fit.sd] == approx([theirs.mean(), theirs.standard_deviation()], rel=1e-4)
    assert fit.density(times) == approx(theirs.pdf(times))
    assert fit.repair_rate(times) == approx(theirs.pdf(times) / theirs.ccdf(times))
    grid = np.geomspace(0.01, 10, 20_001)
    assert fit.mode == approx(grid[theirs.pdf(grid).argmax()], rel=1e-3)
    assert fit.maintainability(fit.percentile(95).upper).lower == approx(0.95, abs=1e-3)


def test_open_jobs_and_ranges_give_the_summit_of_scipys_likelihood():
    lower, ages = drawn(TWO, 1500), np.random.default_rng(2).uniform(0, 60, 1500)
    upper = np.where(ages < lower, np.inf, np.where(np.arange(1500) < 400, np.ceil(lower), lower))
    lower = np.where(ages < lower, ages, np.where(np.arange(1500) < 400, np.floor(lower), lower))
    exact = lower == upper

    def log_likelihood(x):
        weights, laws = np.array([x[0], 1 - x[0]]), stats.lognorm(x[3:, None], scale=np.exp(x[1:3, None]))
        between = laws.cdf(upper[~exact]) - laws.cdf(lower[~exact])
        return np.log(weights @ laws.pdf(lower[exact])).sum() + np.log(weights @ between).sum()

    fit = mix(lower, upper=upper)
    ours = np.array([fit.model.weights[0], *fit.model.mus, *fit.model.sigmas])
    best = optimize.minimize(lambda x: -log_likelihood(x), [0.7, 0, 2.3, 0.5, 0.7], method="Nelder-Mead")
    assert ours == approx(best.x, abs=0.01)
    assert fit.log_likelihood == approx(-best.fun, abs=0.05)


def test_units_counts_and_order_change_nothing():
    times, counts = drawn(TWO, 150), np.arange(150) % 3 + 1
    first, second = mix(times, counts=counts), mix(60 * np.repeat(times, counts)[::-1])
    assert second.model.mus == approx(first.model.mus + np.log(60), abs=1e-4)
    assert second.mttr().upper == approx(60 * first.mttr().upper, rel=0.01)


@pytest.mark.parametrize("tied", [12, 60, 300])
def test_a_default_value_draws_no_spike(tied):
    times = np.append(np.random.default_rng(3).lognormal(0, 0.8, 200), np.full(tied, 2.0))
    fit = mix(times)
    assert fit.model.sigmas.min() > 0.1 and fit.mean == approx(times.mean(), rel=0.05)


def test_whole_hours_are_not_taken_for_components():
    booked = np.maximum(np.rint(drawn(TWO, 2000)), 1)
    for fit in mix(booked), maintlib.fit(booked, method="moments").mixture:
        assert [one.median for one in components(fit.model)] == approx(TWO[1], rel=0.15)


def test_bounds_hold_about_as_often_as_stated():
    # Of 20 samples, under 14 has a chance of 0.2%. docs/models.md has the full measurement.
    truth = law(TWO[0], np.log(TWO[1]), TWO[2]).mean()
    found = [mix(drawn(TWO, 60, seed)).mttr() for seed in range(20)]
    assert sum(one.upper >= truth for one in found) >= 14 and sum(one.lower <= truth for one in found) >= 14
    assert np.median([one.upper for one in found]) < 1.6 * truth


def test_times_that_are_no_mixture_of_lognormals_are_rejected():
    fit = mix(np.random.default_rng(4).uniform(1, 9, 3000))
    assert fit.rejected


@pytest.mark.parametrize("times", [drawn(TWO, 19), np.repeat([1.3, 2.9, 7.7], 20)])
def test_too_little_is_refused_with_the_remedy(times):
    with pytest.raises(maintlib.InputError, match=r"at least 20 finished repairs with 6 different times.*Add"):
        mix(times)


def test_a_handful_of_bins_gets_no_mixture_unasked():
    edges = np.array([0, 1, 2, 4, 8, 24, 72])
    fit = maintlib.fit(edges[:-1], upper=edges[1:], counts=[600, 100, 120, 80, 20, 80])
    assert fit.rejected and fit.mixture is None


def test_it_is_no_candidate_for_best():
    fit = maintlib.fit(drawn(TWO, 300), "best")
    assert "lognormal-mix" not in [fit.distribution, *(one.family.name for one in compare_families(fit.sample))]


def test_the_aneel_log_gives_scikit_learns_mixture():
    # GaussianMixture(3, n_init=3, tol=1e-6, reg_covar=1e-3) on ln t, in scikit-learn 1.9.1.
    path = public_data("aneel_interruptions_cut.csv")
    repairs = maintlib.read_repair_times(path, start="DatInicioInterrupcao", end="DatFimInterrupcao")
    fit = mix(repairs.lower)
    assert fit.model.sigmas == approx([1.76, 0.82, 0.49], abs=0.03)
    assert fit.mean / repairs.lower.mean() == approx(1.007, abs=0.003)


def test_the_mixture_describes_the_elevators_where_the_lognormal_does_not():
    repairs = maintlib.read_repair_times(
        public_data("mta_elevator_outages.csv"), start="out_of_service", end="first_missed"
    )
    fit, finished = maintlib.fit(repairs), repairs.lower[repairs.upper < np.inf]
    assert fit.rejected and not fit.describes
    assert stats.ks_1samp(finished, fit.mixture.model.cdf).statistic < 0.015
