"""What `maintlib fit` prints: the report's summary and tables, with no figures."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present.blocks import Blocks
from maintlib.present.repair.breakdown_section import group_table, phase_table
from maintlib.present.repair.data_section import ledger, long_repairs
from maintlib.present.repair.model_section import candidates, estimators, fit_tests, mixture
from maintlib.present.repair.results_section import at_times, percentiles
from maintlib.present.repair.simulators import simulator_inputs
from maintlib.present.repair.summary_page import summary


def headline(analysis: RepairAnalysis) -> Blocks:
    return summary(analysis.spoken, chart=False)


def details(analysis: RepairAnalysis) -> Blocks:
    """The terminal prints their tables and lists, and leaves out the sentences that introduce them."""
    sections = (ledger, long_repairs, percentiles, at_times, mixture, estimators, fit_tests, candidates)
    return Blocks(*(section(analysis.spoken) for section in (*sections, group_table, phase_table, simulator_inputs)))
