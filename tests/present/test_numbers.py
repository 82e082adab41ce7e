"""How numbers print, by hand."""

import numpy as np
import pytest
import scipy.stats
from support import NINE

import maintlib
from maintlib.present.numbers import digits_to_tell, figures, percent
from maintlib.present.repair.simulators import expressions
from maintlib.stats.families import FAMILIES


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1390.258, "1,390"),
        (9.996, "10.0"),
        (0.00003456, "0.0000346"),
        (2.675, "2.68"),
        (-0.5, "−0.500"),
        (0, "0"),
        (None, "–"),
        (np.nan, "–"),
    ],
)
def test_three_figures_and_no_exponent(value, text):
    assert figures(value) == text


def test_nearly_is_never_printed_as_exactly():
    assert percent(0.9995379) == "99.954%"
    assert digits_to_tell(4.0004, 4) == 5


@pytest.mark.parametrize("name", FAMILIES)
def test_the_scipy_expression_is_the_fitted_model(name):
    fit = maintlib.fit([*NINE, 45, 61, 66, 80, 85, 120], name)
    pasted = eval(expressions(fit)["SciPy"], {"scipy": scipy})
    assert pasted.ppf([0.5, 0.9]) == pytest.approx(fit.model.quantile(np.array([0.5, 0.9])), rel=1e-4)
