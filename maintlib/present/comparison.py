"""A publication's figures beside ours, for the worked examples."""

from collections.abc import Iterable
from decimal import Decimal

from maintlib.present import blocks
from maintlib.present.blocks import Block, Cell, Column, label_column
from maintlib.present.numbers import fixed


def printed_against_computed(
    rows: Iterable[tuple[str, str, float] | tuple[str, str, float, str]], caption: str, source: str = "Printed"
) -> Block:
    """Each row is a quantity, the figure as printed, our value and, optionally, why they differ."""
    lines = []
    for name, printed, computed, *reason in rows:
        places = -int(Decimal(printed).as_tuple().exponent)
        agrees = abs(computed - float(printed)) <= 1.0001 * 10.0**-places
        outcome = Cell("Agrees", tone="good") if agrees else Cell("Differs", tone="open" if reason else "bad")
        why = "" if agrees else reason[0] if reason else "Unexplained"
        lines.append([Cell(name), Cell(printed, float(printed)), fixed(computed, places), outcome, Cell(why)])
    columns = [
        label_column("Quantity"),
        Column(source),
        Column("Computed"),
        label_column("Outcome"),
        label_column("Why"),
    ]
    width = 5 if any(line[4].text for line in lines) else 4
    note = "Figures agree if they are within one unit in the last place."
    return blocks.table("comparison", caption, columns[:width], [line[:width] for line in lines], note)
