"""Everything that the repair-time notebook shows, under one name."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import blocks, front, paper
from maintlib.present.blocks import Block, Blocks, Ref, markdown, sentence
from maintlib.present.numbers import counted, given
from maintlib.present.repair import (
    breakdown_section,
    curves,
    data_section,
    equations,
    method_section,
    model_section,
    results_section,
    simulators,
    summary_page,
    times_section,
)
from maintlib.units import parse_duration

__all__ = [
    "at_times",
    "bottom_line",
    "candidate_plots",
    "candidates",
    "cover",
    "density",
    "estimators",
    "fit_tests",
    "formulas",
    "further_groups",
    "group_figures",
    "group_table",
    "ledger",
    "long_repairs",
    "maintainability",
    "markdown",
    "method",
    "mixture",
    "model",
    "percentiles",
    "phase_figure",
    "phase_table",
    "probability_plot",
    "provenance",
    "repair_rate",
    "simulator_inputs",
    "source",
    "summary",
    "times_used",
]

Shown = TypeVar("Shown")


def _spoken(section: Callable[..., Shown]) -> Callable[..., Shown]:
    """The report speaks in a unit that a person would say. results.json keeps that of the data."""

    @wraps(section)
    def shown(analysis: RepairAnalysis, *options: object, **named: object) -> Shown:
        return section(analysis.spoken, *options, **named)

    return shown


summary = _spoken(summary_page.summary)
source = _spoken(data_section.source)
ledger = _spoken(data_section.ledger)
long_repairs = _spoken(data_section.long_repairs)
percentiles = _spoken(results_section.percentiles)
at_times = _spoken(results_section.at_times)
maintainability = _spoken(curves.maintainability)
density = _spoken(curves.density)
repair_rate = _spoken(curves.repair_rate)
model = _spoken(model_section.model)
mixture = _spoken(model_section.mixture)
estimators = _spoken(model_section.estimators)
fit_tests = _spoken(model_section.fit_tests)
candidates = _spoken(model_section.candidates)
phase_table = _spoken(breakdown_section.phase_table)
phase_figure = _spoken(breakdown_section.phase_figure)
group_table = _spoken(breakdown_section.group_table)
group_figures = _spoken(breakdown_section.group_figures)
further_groups = _spoken(breakdown_section.further_groups)
simulator_inputs = _spoken(simulators.simulator_inputs)
method = _spoken(method_section.method)
times_used = _spoken(times_section.times_used)


# An author's stored text may refer to these, which 0.1.0 showed in more reports.
_FORMER_LABELS = ("sec:further-groups", "tbl:further-groups", "tbl:simulator", "tbl:expressions")


def cover(analysis: RepairAnalysis) -> Block:
    repairs = counted(analysis.data.repairs("completed", "open"), "repair")
    return front.cover(
        analysis.settings, "Maintainability report", f"Analysis of the times of {repairs}", _FORMER_LABELS
    )


@_spoken
def probability_plot(analysis: RepairAnalysis) -> Block:
    return results_section.plain_probability_plot(analysis, None if analysis.model_was_named else analysis.mixture)


@_spoken
def candidate_plots(analysis: RepairAnalysis) -> Blocks:
    return Blocks(
        blocks.text(sentence("{figure} shows the times on the paper of each.", figure=Ref("fig:candidates"))),
        paper.small_plots(analysis.candidates),
    )


def formulas(analysis: RepairAnalysis) -> Blocks:
    """For notebooks of 0.1.0, whose own prose describes the lognormal."""
    is_described = analysis.on_model and analysis.fit.distribution == "lognormal"
    return Blocks() if is_described else equations.formulas(analysis)


def bottom_line(analysis: RepairAnalysis) -> Blocks:
    settings, operation = analysis.settings, analysis.operation
    if settings.period:
        basis = [
            f"The expected year is what the log adds up to over its {given(*parse_duration(settings.period))}, "
            "so its MTTR is the plain average.",
            "Open jobs count as far as they have run." * bool(analysis.data.sample.open.size),
        ]
    elif settings.mtbf:
        basis = [f"The MTBF is given as {given(*parse_duration(settings.mtbf))}."]
    else:
        basis = [f"Repairs are given as {settings.event_rate}."]
    if analysis.delay_hours:
        basis.append(f"Downtime adds the mean delay of {given(analysis.delay_hours, 'h', 3)} to each repair.")
    elif analysis.data.covers != "restore":
        basis.append("Any waiting that the recorded times leave out is not counted as downtime.")
    basis += [
        f"Availability is for {counted(operation.assets, 'asset')} needed {given(operation.scheduled_hours, 'h', 4)} "
        f"a year, and labour for a crew of {given(settings.crew, '')} over the MTTR.",
        "The bounds carry the uncertainty of the MTTR only.",
    ]
    return front.bottom_line(analysis.bottom_line, settings, " ".join(filter(None, basis)))


def provenance(analysis: RepairAnalysis) -> Blocks:
    return front.provenance(analysis.data.origins, analysis.results(), times_section.values_csv(analysis.data))
