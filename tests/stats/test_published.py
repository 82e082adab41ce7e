"""Against published examples: Barringer (March 2009), MIL-HDBK-338 section 5.3.2.1.1, and R's survreg.

Where a source misprints, the value is the one recomputed with SciPy 1.17.
"""

import numpy as np
import pytest
from pytest import approx
from support import COUNTS_B, NINE, TIMES_B, public_data

import maintlib


def test_nine_repairs_by_moments():
    fit = maintlib.fit(NINE)
    assert fit.parameters == approx({"mu": 4.352537, "sigma": 0.678503}, abs=1e-6)
    assert [fit.median, fit.mean, fit.mode, fit.sd] == approx([77.6753, 97.7800, 49.0172, 74.7652], abs=1e-4)


def test_nine_repairs_on_paper():
    on_time, on_probability = (maintlib.fit(NINE, method=method) for method in ("rrx", "rry"))
    assert np.exp([on_time.parameters["sigma"], on_probability.parameters["sigma"]]) == approx(
        [2.09754, 2.12245], abs=1e-5
    )
    assert on_time.r_squared == approx(0.984308, abs=1e-6)
    assert on_time.pve == approx(97.75, abs=0.5)
    assert on_time.goodness.critical_r_squared == approx(0.863, abs=0.004)


def test_handbook_example():
    fit = maintlib.fit(TIMES_B, counts=COUNTS_B)
    assert fit.parameters == approx({"mu": 0.658791, "sigma": 1.114345}, abs=1e-6)
    assert [fit.mean, fit.median, fit.mode] == approx([3.595468, 1.932455, 0.558236], abs=1e-6)
    assert fit.maintainability(20).value == approx(0.982010, abs=1e-6)
    assert fit.repair_rate(20) == approx(0.110358, abs=1e-6)
    assert fit.density(np.array([0.02, 0.5, 1.0, 5.0, 20])) == approx(
        [0.00398, 0.343, 0.3006, 0.04976, 0.00199], abs=5e-5
    )
    assert not fit.rejected
    assert (fit.mttr().lower, fit.mttr().upper) == approx((2.83, 4.93), abs=0.005)


@pytest.mark.parametrize(
    ("percent", "expected"),
    [
        (50, (1.560635, 1.932455, 2.392861)),
        (90, (6.232412, 8.059748, 11.154352)),
        (95, (9.055099, 12.082115, 17.577879)),
    ],
)
def test_handbook_percentiles_have_exact_bounds(percent, expected):
    found = maintlib.fit(TIMES_B, counts=COUNTS_B).percentile(percent, confidence=0.9)
    assert (found.lower, found.value, found.upper) == approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "parameters", "log_likelihood"),
    [
        ("lognormal", {"mu": 0.658791, "sigma": 1.102166}, -100.05034),
        ("loglogistic", {"mu": 0.626045, "sigma": 0.648005}, -101.20858),
        ("weibull", {"beta": 0.898511, "eta": 3.393263}, -104.49682),
        ("gamma", {"shape": 0.932021, "scale": 3.871903}, -104.95803),
        ("exponential", {"mean": 3.608696}, -105.03393),
        ("gumbel-upper", {"location": 1.923510, "scale": 2.324352}, -118.14890),
        ("normal", {"mean": 3.608696, "sd": 4.890978}, -138.29122),
        ("gumbel-lower", {"location": 6.589398, "scale": 7.702958}, -157.71376),
    ],
)
def test_handbook_data_by_maximum_likelihood(name, parameters, log_likelihood):
    fit = maintlib.fit(TIMES_B, name, "mle", counts=COUNTS_B)
    assert fit.parameters == approx(parameters, abs=2e-6)
    assert fit.log_likelihood == approx(log_likelihood, abs=1e-5)


@pytest.mark.parametrize(
    ("data", "lognormal", "weibull"),
    [
        (
            {"times": [0.021, 0.022, 0.0225, 0.023, 0.024, 0.0245, 0.026, 0.027]},
            (-3.743351, 0.079524),
            (13.164907, 0.0246517),
        ),
        ({"times": [0.1, 0.15, 0.2, 0.25, 0.3, 0.45, 0.6, 0.9]}, (-1.226763, 0.683072), (1.563431, 0.413505)),
        (
            {"times": [1, 4, 6, 12, 12], "counts": [1, 7, 6, 9, 60], "open": [0, 0, 0, 0, 1]},
            (3.145306, 1.082918),
            (1.699540, 23.474334),
        ),
        (
            {"times": [2, 3, 5, 6, 7, 8], "counts": [1] * 5 + [150], "open": [0] * 5 + [1]},
            (5.037671, 1.602764),
            (1.548516, 72.644402),
        ),
        (
            {"times": [0.5, 1, 2, 4, 8], "upper": [1, 2, 4, 8, 24], "counts": [6, 14, 17, 9, 4]},
            (0.919822, 0.752519),
            None,
        ),
    ],
)
def test_awkward_samples(data, lognormal, weibull):
    for name, expected in (("lognormal", lognormal), ("weibull", weibull)):
        fit = maintlib.fit(distribution=name, method="mle", **data)
        assert expected is None or tuple(fit.parameters.values()) == approx(expected, rel=1e-5)
        assert fit.mttr().lower < fit.mean < fit.mttr().upper


def test_very_tight_gamma():
    assert maintlib.fit([59.1, 59.6, 59.8, 60, 60.1, 60.4, 60.5, 61.2], "gamma").parameters["shape"] == approx(
        10297.69, abs=0.01
    )


@pytest.mark.parametrize("name", ["lognormal", "weibull", "gamma"])
@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"times": [3, 4, 6, 9], "open": [1, 1, 1, 0]}, "only finished time is also the longest"),
        ({"times": [5, 5, 5, 5]}, "same time"),
        ({"times": [5]}, "one value"),
        ({"times": [1, 2], "open": [1, 1]}, "no repair has finished"),
    ],
)
def test_where_no_fit_exists_it_says_why(name, data, words):
    with pytest.raises(maintlib.InputError, match=words):
        maintlib.fit(distribution=name, **data)


def test_shock_absorbers_of_meeker_and_escobar():
    options = {"time": "Kilometers", "unit": "h", "status": "Censoring Indicator", "open": "Censored"}
    data = maintlib.read_repair_times(public_data("shock_absorber.csv"), **options)
    for name, expected in (
        ("weibull", (3.160470, 27718.72, -123.9954)),
        ("lognormal", (10.144771, 0.530068, -124.6085)),
    ):
        fit = maintlib.fit(data, name)
        assert (*fit.parameters.values(), fit.log_likelihood) == approx(expected, rel=2e-6)


def test_the_three_lognormal_forms_agree():
    for form in (
        maintlib.Lognormal.from_mean_sd(97.7800, 74.7652),
        maintlib.Lognormal.from_median_sigf(77.6753, 1.970925),
    ):
        assert (form.mu, form.sigma) == approx((4.352537, 0.678503), abs=2e-6)
        assert form.time_at(3) == approx(594.69, abs=0.01)
