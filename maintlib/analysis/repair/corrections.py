"""What later releases have put right in a report on repair times."""

from functools import partial

from maintlib.analysis.corrections import Correction
from maintlib.analysis.repair.findings import RepairFindings
from maintlib.intake.jobs.corrected import Reread
from maintlib.intake.tables.corrected import Corrected
from maintlib.stats.bounds import MostlyOpen
from maintlib.stats.goodness import is_negligible

_in_0_2 = partial(Correction, "0.2.0")


def _of(places: tuple[str, ...], *keys: str) -> tuple[str, ...]:
    return tuple(f"{place}.{key}" for place in places for key in keys)


_HEADLINE = ("mttr", "percentiles[]", "requirements[]")
_OBSERVED = ("distribution_free.mttr", "distribution_free.percentiles[]", "at[].observed")
_GROUPS = ("groups.listed[].mttr", "groups.listed[].median")
_PHASES = _of(("phases.repair", "phases.restore"), "mean", "median", "percentile95")
_VERDICTS = _of(("requirements[]",), "verdict", "more_repairs")
_YEAR_AT_BOUNDS = _of(("bottom_line",), "at_lower", "at_upper")
_ON_THE_BASIS = ("basis", *_of(_HEADLINE, "value"), "long_repairs", "bottom_line")


def _by_default(analysis: RepairFindings) -> bool:
    return not analysis.model_was_named


def _grouped(analysis: RepairFindings) -> bool:
    """Whether the fit tests are those for grouped times, or would be if there were groups enough."""
    tests, sample = analysis.fit.goodness, analysis.data.sample
    return tests.grouped if tests else sample.finished > 2


def _finely_rounded(analysis: RepairFindings) -> bool:
    tests = analysis.fit.goodness
    return bool(tests and tests.rounding_step and is_negligible(tests.rounding_step, analysis.data.sample))


def _mostly_open(analysis: RepairFindings) -> bool:
    return isinstance(analysis.fit.bounds, MostlyOpen)


def _group_mostly_open(analysis: RepairFindings) -> bool:
    groups = analysis.groups.listed if analysis.groups and analysis.groups.on_model else ()
    return any(group.fit and isinstance(group.fit.bounds, MostlyOpen) for group in groups)


def _moved_within_bounds(analysis: RepairFindings) -> bool:
    curve, mean = analysis.empirical.curves[1], analysis.empirical.mttr(analysis.confidence)
    return (
        any(one.value not in (None, curve.quantile(p / 100)) for p, one in analysis.observed_percentiles.items())
        or any(one.observed.value in (one.observed.lower, one.observed.upper) and 0 < (one.observed.value or 0) < 1
               for one in analysis.at_times)
        or mean.value in (mean.lower, mean.upper)
    )  # fmt: skip


_STATISTICS = (
    _in_0_2(
        "Unless a family is named, the bounds and verdicts now come from the data, since a model's bounds often "
        "fail on real logs. Name the family (dist: lognormal) to keep the model's.",
        (*_of((*_HEADLINE, *_OBSERVED, *_GROUPS, *_PHASES), "lower", "upper"), *_VERDICTS, *_YEAR_AT_BOUNDS),
        _by_default,
    ),
    _in_0_2(
        "Unless a family is named, each group's mean and median are now the observed ones.",
        _of(_GROUPS, "value"),
        lambda analysis: _by_default(analysis) and not analysis.fit.rejected,
    ),
    _in_0_2(
        "The model is too far from what was observed, so the estimates now come from the data.",
        _ON_THE_BASIS,
        lambda analysis: not (analysis.on_model or analysis.fit.rejected),
    ),
    _in_0_2(
        "The fit test now has power on rounded and grouped times.",
        _of(("fit", "candidates[]"), "tests", "pve", "rejected"),
        _grouped,
    ),
    _in_0_2(
        "The fit tests now pass over a rounding that is too fine to matter.",
        _of(("fit", "candidates[]"), "tests", "pve"),
        _finely_rounded,
    ),
    _in_0_2(
        "The fit test of grouped times now decides whether the estimates are the model's.",
        (*_ON_THE_BASIS, *_of(_GROUPS, "value")),
        lambda analysis: _by_default(analysis) and _grouped(analysis),
    ),
    _in_0_2(
        "Coarsely rounded times are now fitted as the ranges that they stand for.",
        (
            *("fit", "model", "estimators", "candidates", "long_repairs", "bottom_line", *_GROUPS, *_VERDICTS),
            *_of(_HEADLINE, "value", "lower", "upper"),
            *_of(("at[]",), "modelled", "density", "repair_rate"),
        ),
        lambda analysis: bool(analysis.rounding and analysis.rounding.matters),
    ),
    _in_0_2(
        "With most jobs open, the model's upper bounds were too low.",
        ("model.mttr.upper", "model.percentiles[].upper", "at[].modelled.lower"),
        _mostly_open,
    ),
    _in_0_2(
        "With most jobs open, the named model's upper bounds were too low.",
        (*_of(_HEADLINE, "upper"), "requirements[].lower", *_VERDICTS, "bottom_line.at_upper"),
        lambda analysis: analysis.model_was_named and _mostly_open(analysis),
    ),
    _in_0_2(
        "In a group with most jobs open, the upper bounds were too low.", _of(_GROUPS, "upper"), _group_mostly_open
    ),
    _in_0_2(
        "An observed figure now lies within its bounds.",
        (*_of(_OBSERVED, "value"), *_of(("distribution_free.mttr",), "lower", "upper")),
        _moved_within_bounds,
    ),
    _in_0_2(
        "An observed figure of the summary now lies within its bounds.",
        _of(("percentiles[]", "requirements[]"), "value"),
        lambda analysis: not analysis.on_model and _moved_within_bounds(analysis),
    ),
    _in_0_2(
        "A verdict must now hold both with and without the jobs booked at zero.",
        _VERDICTS,
        lambda analysis: any(one.obstacle == "zeros" for one in analysis.verdicts),
    ),
    _in_0_2(
        "With open jobs, the test between groups now allows for unequal follow-up.",
        ("groups.difference",),
        lambda analysis: bool(analysis.data.sample.open.size),
    ),
    _in_0_2(
        "A year's downtime is now what the log adds up to over its period.",
        ("bottom_line",),
        lambda analysis: bool(analysis.settings.period),
    ),
)


def _was_misread(reason: str, analysis: RepairFindings) -> bool:
    return reason in analysis.data.corrections


# Where the file was read otherwise, any result may differ.
_INTAKE = tuple(_in_0_2(str(reason), ("",), partial(_was_misread, reason)) for reason in (*Corrected, *Reread))
CORRECTIONS = _STATISTICS + _INTAKE
