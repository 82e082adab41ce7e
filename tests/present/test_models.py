"""The probability paper, the simulator inputs and the words on a mixture, on made-up times."""

import re

import lifelines
import numpy as np
import pandas as pd
import pytest
import scipy.stats
from pytest import approx

import maintlib
from maintlib.present import drawing, paper
from maintlib.present.repair.components import components
from maintlib.present.repair.equations import formulas
from maintlib.present.repair.simulators import expressions, simulator_inputs
from maintlib.requirements import parse_requirement
from maintlib.stats.conversions import discrete_table
from maintlib.stats.sample import Sample
from maintlib.stats.verdicts import judge

RANDOM = np.random.default_rng(1)
TWO_KINDS = RANDOM.lognormal(np.where(RANDOM.random(400) < 0.75, 0, 3), 0.5)


def analysed(times, **options):
    return maintlib.analyse(maintlib.read_repair_times(pd.DataFrame({"Time (h)": times})), **options)


def words(shown):
    return " ".join(" ".join(block.plain for block in shown).split())


@pytest.mark.parametrize("dist", [None, "weibull"])
def test_a_simulator_gets_the_table_and_the_mixture_but_no_rejected_model(dist):
    shown = words(simulator_inputs(analysed(TWO_KINDS, dist=dist)))
    assert "empirical table" in shown and "CHOOSE(MATCH(RAND()" in shown
    assert "three forms" not in shown and "weibull_min" not in shown


def test_without_a_mixture_a_simulator_gets_the_table_alone():
    shown = words(simulator_inputs(analysed([*np.linspace(1, 1.8, 9), 30])))
    assert "empirical table" in shown and "RAND()" not in shown


def test_the_pasted_mixture_is_the_fitted_one():
    fit = maintlib.fit(TWO_KINDS, "lognormal-mix")
    pasted = expressions(fit)
    assert eval(pasted["SciPy"], {"scipy": scipy}).cdf([1, 20]) == approx(fit.model.cdf([1, 20]), abs=1e-5)
    start, *parameters = map(float, re.findall(r", (-?[\d.]+)", pasted["Excel"]))
    assert start == approx(fit.parameters["weight1"], abs=1e-6)
    assert parameters == approx([fit.parameters[name] for name in ("mu1", "sigma1", "mu2", "sigma2")], rel=1e-5)


@pytest.mark.parametrize("open_share", [0, 0.3])
def test_the_empirical_table_keeps_the_mean(open_share):
    is_open = np.random.default_rng(2).random(400) < open_share
    is_open[TWO_KINDS.argmax()] = bool(open_share)
    table = discrete_table(Sample.of(TWO_KINDS, np.where(is_open, np.inf, TWO_KINDS)))
    curve = lifelines.KaplanMeierFitter().fit(TWO_KINDS, ~is_open).survival_function_.iloc[:, 0]
    assert table.mean == approx(curve.to_numpy()[:-1] @ np.diff(curve.index))
    assert table.shares.sum() == approx(1) and table.times.size <= 14 and table.ends_open == bool(open_share)


def test_components_are_worded_as_a_suggestion_and_have_their_formulas():
    analysis = analysed(TWO_KINDS)
    shown = words(components(analysis.fit.mixture, "h"))
    assert "may be long waits" in shown and "only a suggestion" in shown
    assert "BIC" in words(formulas(analysis))


def test_no_words_cover_the_paper_and_no_limit_hides_another(monkeypatch):
    monkeypatch.setattr(drawing, "finish", lambda axes, *_: axes)
    fit = maintlib.fit(TWO_KINDS)
    required = ["mttr<=0.3h", "mmax95<=0.5h", "M(0.5h)>=95%", "mmax5<=50h", "median<=2h"]
    verdicts = [judge(parse_requirement(text), fit, "h", 0.9) for text in required]
    axes = paper.probability_plot(fit, "h", 0.9, verdicts, mixture=fit.mixture)
    axes.figure.draw_without_rendering()
    grid, key, facts = (one.get_window_extent() for one in (axes, axes.get_legend(), *axes.figure.texts))
    assert grid.y1 <= key.y0 and key.y1 <= facts.y0 + 1 and max(key.x1, facts.x1) <= axes.figure.bbox.x1
    marks = [line for line in axes.lines if "95" in line.get_label()]
    assert [mark.get_markerfacecolor() for mark in marks] == ["none"] * 2
    assert marks[1].get_markersize() > 1.5 * marks[0].get_markersize()
