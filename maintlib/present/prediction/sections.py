"""Everything that the prediction notebook shows, under one name."""

from maintlib.analysis.prediction import Prediction
from maintlib.present import front
from maintlib.present.blocks import Block, Blocks, markdown
from maintlib.present.comparison import printed_against_computed
from maintlib.present.numbers import counted
from maintlib.present.prediction.breakdown_tables import allocation, assemblies, elements, leaders, levels, workload
from maintlib.present.prediction.charts import (
    field_chart,
    isolation_chart,
    maintainability,
    pareto,
    summary_chart,
    time_breakdown,
)
from maintlib.present.prediction.field_section import field_gap, field_items, field_log
from maintlib.present.prediction.inputs_section import assumptions
from maintlib.present.prediction.method_appendix import formulas
from maintlib.present.prediction.results_section import at_times, measures, mmax
from maintlib.present.prediction.step_tables import standard_times
from maintlib.present.prediction.summary_page import summary
from maintlib.present.prediction.worksheets import corrective, isolation, labour, preventive, task_times, values_csv

__all__ = [
    "allocation", "assemblies", "assumptions", "at_times", "bottom_line", "corrective", "cover", "elements",
    "field_chart", "field_gap", "field_items", "field_log", "formulas", "isolation", "isolation_chart", "labour",
    "leaders", "levels", "maintainability", "markdown", "measures", "mmax", "pareto", "preventive",
    "printed_against_computed", "provenance", "standard_times", "summary", "summary_chart", "task_times",
    "time_breakdown", "workload",
]  # fmt: skip


def cover(prediction: Prediction) -> Block:
    items = counted(len(prediction.system.items.names), "replaceable item")
    return front.cover(prediction.settings, "Maintainability prediction", f"Predicted from a parts list of {items}")


def bottom_line(prediction: Prediction) -> Blocks:
    basis = f"The availability is the {prediction.availability_key.split('_')[0]} one."
    if prediction.system.preventive:
        basis += " Downtime and labour include preventive tasks."
    return front.bottom_line(prediction.bottom_line, prediction.settings, basis)


def provenance(prediction: Prediction) -> Blocks:
    return front.provenance(prediction.origins, prediction.results(), values_csv(prediction.system))
