"""Requirements, values and rules as the plan and the report both print them."""

import math

from maintlib.analysis.plan.agreement import Agreement
from maintlib.analysis.plan.criteria import AgreedTest, Criterion
from maintlib.present import blocks
from maintlib.present.blocks import Block, Cell, Column, label_column
from maintlib.present.numbers import NBSP, digits_to_tell, fixed, given, trimmed
from maintlib.present.parameters import requirement_name
from maintlib.stats.acceptance import CountRule


def name_of(criterion: Criterion) -> str:
    return requirement_name(criterion.requirement, criterion.isolation)


def measure_of(criterion: Criterion) -> str:
    if criterion.isolation:
        return criterion.isolation
    if criterion.requirement.within:
        return f"M({given(*criterion.requirement.within)})"
    if criterion.requirement.percent:
        return f"{trimmed(criterion.requirement.percent)}% time"
    return "Median" if criterion.probability else "MTTR"


def value_of(criterion: Criterion, value: float, digits: int | None = None) -> str:
    """With enough figures to tell it from the limit."""
    digits = digits or digits_to_tell(value, criterion.limit)
    return f"{trimmed(100 * value, digits)}%" if criterion.method == "count" else given(value, criterion.unit, digits)


def chance(probability: float, sign: str = "%", places: int = 1) -> str:
    least = 10.0**-places
    if 100 * probability < least:
        return f"<{NBSP}{least:g}{sign}"
    if 100 * probability > 100 - least:
        return f">{NBSP}{100 - least:g}{sign}"
    return f"{100 * probability:.{places}f}{sign}"


def ceiling(probability: float) -> str:
    """A chance to follow “at most”."""
    return f"{max(100 * probability, 0.1):.1f}%"


def chance_cell(probability: float, places: int = 1) -> Cell:
    return Cell(chance(probability, "", places), 100 * probability)


def stated(risk: float) -> str:
    return f"{trimmed(100 * risk)}%"


def places(value: float, count: int = 6) -> str:
    return fixed(value, count).text


def condition(test: AgreedTest) -> str:
    """The rule in one line, to follow “Passes if”."""
    criterion, rule = test.criterion, test.rule
    if not isinstance(rule, CountRule):
        if criterion.method == "normal":
            return "The customary upper bound is within the limit"
        return f"The upper {stated(1 - test.stated_risk)} confidence bound is within the limit"
    if criterion.requirement.within:
        time = given(*criterion.requirement.within)
        few = {0: f"No task takes over {time}", 1: f"At most 1 task takes over {time}"}
        return few.get(rule.most_over, f"At most {rule.most_over:,} tasks take over {time}")
    few = {0: "Isolation never fails", 1: "Isolation fails in at most 1 task"}
    return few.get(rule.most_over, f"Isolation fails in at most {rule.most_over:,} tasks")


def terms_table(agreement: Agreement, label: str | None, caption: str | None, risks: bool = True) -> Block:
    columns = [label_column("Requirement"), Column("Design value"), label_column("Passes if")]
    columns += [Column("Consumer's risk (%)"), Column("Producer's risk (%)")]
    rows = [
        [
            Cell(name_of(test.criterion)),
            Cell(value_of(test.criterion, test.criterion.design)),
            Cell(condition(test)),
            chance_cell(test.consumer_risk),
            chance_cell(test.producer_risk),
        ]
        for test in agreement.tests
    ]
    width = 5 if risks else 3
    return blocks.table(label, caption, columns[:width], [row[:width] for row in rows])


def side_by_side(columns: list[Column], rows: list[list[Cell]], parts: int) -> tuple[list[Column], list[list[Cell]]]:
    """A long, narrow table in parts that are read one after the other."""
    height = math.ceil(len(rows) / parts)
    padded = rows + [[Cell("")] * len(columns)] * (parts * height - len(rows))
    return parts * columns, [[cell for row in padded[line::height] for cell in row] for line in range(height)]
