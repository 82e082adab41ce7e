"""Numbered tables and figures for the cells that users add to a notebook."""

import math
import numbers
import sys
from typing import Any

import pandas as pd

from maintlib.present import blocks
from maintlib.present.blocks import Block, Cell, Column
from maintlib.present.numbers import DASH, number


def table(frame: Any, caption: str, label: str | None = None, *, digits: int = 3, note: str = "") -> Block:
    """A DataFrame as a numbered table. Refer to it in Markdown as `@tbl:label`."""
    frame = pd.DataFrame(frame)
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        names = [name or " " * place for place, name in enumerate(frame.index.names, 1)]
        frame = frame.reset_index(names=names, allow_duplicates=True)

    def cell(value: Any) -> Cell:
        if isinstance(value, Cell):
            return value
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            return Cell(DASH if value is None or value is pd.NA or value is pd.NaT else str(value))
        if isinstance(value, numbers.Integral):
            # A year reads wrongly with a thousands separator.
            return Cell(f"{value:,}" if abs(int(value)) > 9999 else str(value), float(value))
        return number(float(value) if math.isfinite(value) else None, digits)

    rows = [[cell(value) for value in row] for row in frame.astype(object).itertuples(index=False)]
    columns = [
        Column(
            " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name),
            any(row[i].value is not None for row in rows),
        )
        for i, name in enumerate(frame.columns)
    ]
    return blocks.table(label, caption, columns, rows, note)


def figure(drawn: Any, caption: str, label: str | None = None, *, alt: str | None = None) -> Block:
    """A matplotlib figure or axes as a numbered figure. Refer to it in Markdown as `@fig:label`."""
    from maintlib.present.drawing import finish

    block = finish(drawn, label, caption, alt, bbox_inches="tight")
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        # Otherwise Jupyter would show it a second time.
        pyplot.close(drawn.figure)
    return block
