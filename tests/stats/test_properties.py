"""What must hold for any sample."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import COUNTS_B, NINE, TIMES_B

import maintlib
from maintlib.requirements import parse_requirement
from maintlib.stats.empirical import Empirical
from maintlib.stats.families import FAMILIES
from maintlib.stats.selection import compare_families
from maintlib.stats.verdicts import judge


def answers(fit, scale=1):
    estimates = fit.mttr(), fit.percentile(90)
    times = [x and x / scale for one in estimates for x in (one.value, one.lower, one.upper)]
    return [*times, fit.goodness.anderson_darling_p, fit.pve]


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("open_share", [0, 0.2])
def test_units_counts_and_order_change_nothing(name, open_share):
    random = np.random.default_rng(7)
    is_open = random.random(TIMES_B.size) < open_share
    expected = answers(maintlib.fit(TIMES_B, name, counts=COUNTS_B, open=is_open))
    rows = random.permutation(np.repeat(np.arange(TIMES_B.size), COUNTS_B.astype(int)))
    for scale in (60, 3600):
        assert answers(maintlib.fit(scale * TIMES_B[rows], name, open=is_open[rows]), scale) == approx(
            expected, rel=1e-4
        )


@given(
    st.lists(st.integers(1, 10**6), min_size=5, max_size=30, unique=True),
    st.sampled_from(list(FAMILIES)),
    st.sampled_from(["mle", "rrx", "rry"]),
    st.floats(1, 99),
)
def test_m_inverts_the_percentile(times, name, method, percent):
    model = maintlib.fit(times, name, method).model
    assert model.cdf(model.quantile(percent / 100)) == approx(percent / 100, abs=1e-7)


def test_vast_counts_are_never_expanded():
    fit = maintlib.fit([1, 2, 4], counts=[10**10, 2 * 10**10, 10**10])
    # By hand: ln t is 0, ln 2, 2 ln 2 with weights 1/4, 1/2, 1/4.
    assert fit.parameters == approx({"mu": np.log(2), "sigma": np.log(2) / 2**0.5})
    assert fit.percentile(50).upper == approx(2, rel=1e-4)
    assert 0 <= fit.pve <= 100


def test_best_prefers_the_simpler_family_and_passes_over_degenerate_ones():
    times = (-np.log(1 - (np.arange(60) + 0.5) / 60)) ** (1 / 1.2)  # a Weibull of shape 1.2
    assert 0 < maintlib.fit(times, "exponential").aicc - maintlib.fit(times, "weibull").aicc < 2
    assert maintlib.fit(times, "best").distribution == "exponential"
    degenerate = maintlib.fit(TIMES_B, "weibull3", counts=COUNTS_B)
    assert "shortest" in degenerate.degenerate and degenerate.parameters["threshold"] == 0


def test_a_family_that_fails_is_kept_with_its_reason():
    failed = {one.family.name for one in compare_families(maintlib.fit([1, 2, 4]).sample) if one.failure}
    assert failed == {"lognormal3", "weibull3"}


@pytest.mark.parametrize(
    ("text", "verdict"),
    # The bounds are published: MTTR 2.83 to 4.93 h; the 95% time 9.06 to 17.58 h.
    [("mttr<=5h", "met"), ("mttr<=240min", "not shown"), ("mttr<=2.5h", "not met"), ("mmax95<=18h", "met"),
     ("M(18h)>=95%", "met"), ("M(17h)>=0.95", "not shown"), ("M(9h)>=95%", "not met"), ("median>1.5h", "met")],
)  # fmt: skip
def test_verdicts(text, verdict):
    found = judge(parse_requirement(text), maintlib.fit(TIMES_B, counts=COUNTS_B), "h", 0.9)
    assert found.verdict == verdict
    assert (found.more_repairs is not None) == (verdict == "not shown")


def test_the_repairs_asked_for_would_settle_it():
    requirement = parse_requirement("mttr<=4.2h")
    more = judge(requirement, maintlib.fit(TIMES_B, counts=COUNTS_B), "h", 0.9).more_repairs
    enough = maintlib.fit(TIMES_B, counts=COUNTS_B * np.ceil(1 + more / 46))
    assert judge(requirement, enough, "h", 0.9).verdict == "met"
    # With no model, 0.95^n <= 0.1 first holds at n = 45.
    assert judge(parse_requirement("mmax95<=10h"), Empirical(maintlib.fit(NINE).sample), "min", 0.9).more_repairs == 36


@pytest.mark.parametrize("times", [[1, 0, 2], [1, np.nan, 2], [1, -1, 2], ["a", "b"], [], [[1, 2], [3, 4]]])
def test_bad_times_are_refused_and_never_dropped(times):
    with pytest.raises(maintlib.InputError):
        maintlib.fit(times)
