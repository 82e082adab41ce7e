"""What `maintlib fit` prints: the report's summary and tables, with no figures."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present.blocks import Blocks
from maintlib.present.repair.data_section import group_table, ledger, long_repairs, phase_table
from maintlib.present.repair.results_section import at_times, candidates, estimators, fit_tests, percentiles
from maintlib.present.repair.simulators import simulator_inputs
from maintlib.present.repair.summary_page import summary


def headline(analysis: RepairAnalysis) -> Blocks:
    return summary(analysis, chart=False)


def details(analysis: RepairAnalysis) -> Blocks:
    """The terminal prints their tables and lists, and leaves out the sentences that introduce them."""
    sections = (ledger, long_repairs, estimators, fit_tests, candidates, percentiles, at_times)
    return Blocks(*(section(analysis) for section in (*sections, group_table, phase_table, simulator_inputs)))
