"""Everything that the repair-time notebook shows, under one name."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import front, paper
from maintlib.present.blocks import Block, Blocks, markdown
from maintlib.present.numbers import counted, given
from maintlib.present.repair.curves import density, maintainability, repair_rate
from maintlib.present.repair.data_section import (
    further_groups,
    group_figures,
    group_table,
    ledger,
    long_repairs,
    phase_figure,
    phase_table,
    source,
    times_used,
    values_csv,
)  # fmt: skip
from maintlib.present.repair.equations import formulas
from maintlib.present.repair.results_section import at_times, candidates, estimators, fit_tests, model, percentiles
from maintlib.present.repair.simulators import simulator_inputs
from maintlib.present.repair.summary_page import summary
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


def cover(analysis: RepairAnalysis) -> Block:
    repairs = counted(analysis.data.repairs("completed", "open"), "repair")
    return front.cover(analysis.settings, "Maintainability report", f"Analysis of the times of {repairs}")


def probability_plot(analysis: RepairAnalysis) -> Block:
    return paper.probability_plot(analysis.fit, analysis.unit, analysis.confidence, analysis.verdicts)


def candidate_plots(analysis: RepairAnalysis) -> Block:
    return paper.small_plots(analysis.candidates)


def bottom_line(analysis: RepairAnalysis) -> Blocks:
    settings = analysis.settings
    if settings.period:
        rate = f"The number of repairs is that of the log, which covers {given(*parse_duration(settings.period))}."
    else:
        rate = (
            f"The MTBF is given as {given(*parse_duration(settings.mtbf))}."
            if settings.mtbf
            else f"Repairs are given as {settings.event_rate}."
        )
    if analysis.delay_hours:
        rate += f" Downtime adds the mean delay of {given(analysis.delay_hours, 'h', 3)} to each repair."
    elif analysis.data.covers != "restore":
        rate += " Any waiting that the recorded times leave out is not counted as downtime."
    basis = (
        f"{rate} Availability is for {counted(settings.assets or 1, 'asset')} needed "
        f"{given(settings.scheduled_hours, 'h')} "
        f"a year, and labour for a crew of {given(settings.crew, '')} over the MTTR. The bounds carry the "
        "uncertainty of the MTTR only."
    )
    return front.bottom_line(analysis.bottom_line, settings, basis)


def provenance(analysis: RepairAnalysis) -> Blocks:
    return front.provenance(analysis.data.origins, analysis.results(), values_csv(analysis.data))
