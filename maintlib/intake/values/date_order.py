"""Whether 01/02/2024 is in January, settled once for a whole file."""

import numpy as np

from maintlib.choices import Choice, question
from maintlib.errors import InputError
from maintlib.intake.tables.table import Table
from maintlib.intake.values.instants import written_day
from maintlib.intake.values.stamps import Stamps, parse_stamps
from maintlib.stats.estimate import Floats

_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def date_order_of(table: Table, stamps: list[Stamps], columns: list[int]) -> str | None:
    """The one order in which every date in the file exists; None if no date depends on it."""
    if all(np.isnan(one.first).all() for one in stamps):
        return None
    days = {order: np.concatenate([one.days(order) for one in stamps]) for order in _WORDS}
    day_first, month_first = (
        ~np.isnan(days[order]) & np.isnan(days[other]) for order, other in (("dmy", "mdy"), ("mdy", "dmy"))
    )
    readable = {order: np.count_nonzero(~np.isnan(values)) for order, values in days.items()}
    orders = [order for order in days if readable[order] == max(readable.values())]

    def example(mask: Floats) -> str:
        which, row = divmod(int(np.flatnonzero(mask)[0]), len(table))
        cells = [table.cells[row, column] for column in columns]
        shown = [cell for cell in cells if parse_stamps(np.array([cell], object)).dated[0]]
        return f"row {table.places.name(row)} has '{shown[-1 if which else 0]}'"

    if day_first.any() and month_first.any() and orders != ["ymd"]:
        raise InputError(
            f"{table.label} mixes two orders of day and month: {example(day_first)} but {example(month_first)}. "
            "Export it again in one format, or give --date-order to leave the others out as unreadable."
        )
    if len(orders) > 1 and "ymd" in orders and _extent(days["ymd"]) > 3 * min(map(_extent, map(days.get, orders))):
        # Days read as years scatter a log over decades.
        orders.remove("ymd")
    if orders == ["dmy", "mdy"]:
        orders = _proven_elsewhere(table, columns) or orders
    differs = np.abs(days[orders[0]] - days[orders[-1]]) > 0
    if differs.any():
        raise question(
            f"The order of day and month cannot be told from {table.label}: {example(differs)}. Say which it is:",
            [_choice(order, days[order]) for order in sorted(orders, key=lambda order: _extent(days[order]))],
        )
    return orders[0]


def _proven_elsewhere(table: Table, columns: list[int]) -> list[str]:
    others = [parse_stamps(table.cells[:5000, i]) for i in range(len(table.names)) if i not in columns]
    proven = {
        order
        for one in others
        for order, part in (("dmy", one.first), ("mdy", one.second))
        if one.unreadable.mean() < 0.2 and (part > 12).any()
    }
    return list(proven) if len(proven) == 1 else []


def _choice(order: str, days: Floats) -> Choice:
    first, last = written_day(np.nanmin(days)), written_day(np.nanmax(days))
    return Choice({"date_order": order}, f"With the {_WORDS[order]}, the log runs from {first} to {last}.")


def _extent(days: Floats) -> float:
    return float(np.nanmax(days, initial=-np.inf) - np.nanmin(days, initial=np.inf))
