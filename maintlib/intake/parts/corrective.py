"""The corrective table: its rows to a system model."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from maintlib.intake.parts.assemblies import read_tree, times_fitted
from maintlib.intake.parts.rates import failure_rates
from maintlib.intake.parts.worksheet import Worksheet, each, kept
from maintlib.prediction.system import ELEMENTS, Labels, SystemModel
from maintlib.settings import PredictionSettings
from maintlib.settings.prediction import MOST_SCATTER
from maintlib.stats.estimate import Floats


@dataclass(frozen=True)
class LeftOut:
    """An item that adds nothing to the prediction."""

    item: str
    row: int
    reason: str


@dataclass(frozen=True, eq=False)
class Corrective:
    system: SystemModel
    used: Floats  # which rows of the sheet are rows of the system
    names: Labels  # of its rows, as written: items of one name may lie in several assemblies
    left_out: tuple[LeftOut, ...]


def read_corrective(sheet: Worksheet, settings: PredictionSettings) -> Corrective | None:
    """None if a column that is needed is absent. Faults are left with the sheet."""
    rate_field = next((field for field in ("rate", "mtbf") if field in sheet), None)
    time_field = next((field for field in ("time", *ELEMENTS) if field in sheet), None)
    names = sheet.labels("item")
    for present, field, what in (
        (names, "item", "an 'item' column"),
        (rate_field, "rate", "a 'failure rate (FPMH)' or 'MTBF (h)' column"),
        (time_field, "time", "a 'repair time (h)' column, or the task elements"),
    ):
        if not present:
            sheet.lacks(what, field)
    time, elements = _times(sheet)
    bad_time = sheet.faulty("time", *ELEMENTS)
    untimed = ~(time > 0) & ~bad_time
    rate = failure_rates(sheet, settings.rate_unit, untimed)
    if not (names and rate_field and time_field):
        return None

    bad_rate, quantity = sheet.faulty("rate", "mtbf"), np.nan_to_num(sheet.numbers("quantity"), nan=1)
    holders = {n.casefold() for f in ("assembly", "parent") if (held := sheet.labels(f)) for n in held.names}
    is_link = np.isnan(rate) & np.isnan(time) & each(names, [name.casefold() in holders for name in names.names])
    is_link &= ~(bad_rate & bad_time)
    idle = ~is_link & ((rate == 0) | (quantity == 0))
    real = ~is_link & ~(idle & (untimed | np.isnan(rate)))
    sheet.fault("item", real & each(names, [not name for name in names.names]), "the item has no name. Add it")
    sheet.fault(rate_field, real & np.isnan(rate) & ~bad_rate, "the failure rate is missing. Add it")
    sheet.fault(time_field, real & untimed, "the repair time is missing or zero. Add it")
    assemblies, paths = read_tree(sheet, names, is_link)
    items, share = _identities(names, assemblies), _shares(sheet)
    _check_items(sheet, items, real, rate_field, rate, quantity, share)
    left_out = _left_out(sheet, items, idle, quantity)
    if assemblies:
        quantity = quantity * times_fitted(sheet, names, is_link, paths)[assemblies.codes]
    crew, outputs, scatter = sheet.crew(real), sheet.labels("output"), _scatter(sheet, settings.scatter, real)
    type1, type1_manhours, type2 = _false_alarms(sheet)
    if outputs:
        sheet.fault("output", real & each(outputs, [not n for n in outputs.names]), "the output is missing. Add it")
    if settings.ambiguity != "entered":
        _check_ambiguity(sheet, settings.ambiguity, real, elements)
    if not sheet.faults and not (quantity * rate * share)[real].sum() > 0:
        sheet.column_fault(rate_field, "gives no failures at all. Enter the rates")
    system = SystemModel(
        rows=sheet.table.places.rows[real],
        items=kept(items, real) or items,
        assemblies=kept(assemblies, real),
        paths=tuple(paths[i] for i in np.unique(assemblies.codes[real])) if assemblies else (),
        levels=kept(sheet.labels("level"), real),
        skills=kept(sheet.labels("skill"), real),
        outputs=kept(outputs, real),
        quantity=quantity[real],
        unit_rate=rate[real],
        share=share[real],
        time=time[real],
        scatter=None if scatter is None else scatter[real],
        elements=None if elements is None else elements[real],
        crew=None if crew is None else crew[real],
        type1=type1[real],
        type1_manhours=type1_manhours[real],
        type2=type2[real],
    )
    return Corrective(system, real, kept(names, real) or names, left_out)


def _left_out(sheet: Worksheet, items: Labels, idle: Floats, quantity: Floats) -> tuple[LeftOut, ...]:
    rows = np.flatnonzero(idle)
    if "mtbf" in sheet and (unsure := idle & (sheet.hours("mtbf") == 0)).any():
        sheet.warnings.append(
            f"In {sheet.table.label}, an MTBF of zero with no repair time was read as an item that never fails, and "
            f"left out: {sheet.table.places[unsure].described(6)}. If the zero means unknown, enter an estimate."
        )
    return tuple(
        LeftOut(items[row], int(sheet.table.places.rows[row]), "never fails" if quantity[row] else "none is fitted")
        for row in np.sort(rows[np.unique(items.codes[rows], return_index=True)[1]])
    )


def _shares(sheet: Worksheet) -> Floats:
    share = sheet.numbers("share")
    in_percent = "share" in sheet and re.search("%|percent", sheet.heading("share")) and (share > 1).any()
    return np.nan_to_num(share / 100 if in_percent else share, nan=1)


def _false_alarms(sheet: Worksheet) -> list[Floats]:
    type1, type1_manhours, type2 = (sheet.numbers(field) for field in ("type1", "type1_manhours", "type2"))
    if "type1" in sheet and "crew" in sheet:
        unpriced = (type1 > 0) & np.isnan(type1_manhours) & ~sheet.faulty("type1_manhours")
        sheet.fault("type1", unpriced, "type 1 false alarms need a value under 'type 1 manhours'")
    return [np.nan_to_num(values) for values in (type1, type1_manhours, type2)]


def _scatter(sheet: Worksheet, default: float | None, real: Floats) -> Floats | None:
    if "scatter" not in sheet:
        return None if default is None else np.full(len(sheet), default)
    meaning = "Give the standard deviation of ln t, a plain number such as 0.4"
    if sheet.table.stated_unit(sheet.columns["scatter"]) or "%" in sheet.heading("scatter"):
        sheet.column_fault("scatter", f"has a unit. {meaning}")
    scatter = sheet.numbers("scatter")
    sheet.fault("scatter", scatter > MOST_SCATTER, f"the scatter is over {MOST_SCATTER}. {meaning}")
    if default is None and (blank := real & np.isnan(scatter)).any():
        sheet.warnings.append(
            f"In {sheet.table.label}, the scatter is blank in {sheet.table.places[blank].described(6)}, so none is "
            "counted there. Fill it in, or give --scatter for the blanks."
        )
    return np.nan_to_num(scatter, nan=default or 0)


def _times(sheet: Worksheet) -> tuple[Floats, Floats | None]:
    whole = sheet.hours("time", from_steps=True)
    if not any(element in sheet for element in ELEMENTS):
        return whole, None
    elements = np.column_stack([sheet.hours(element, from_steps=True) for element in ELEMENTS])
    summed = np.where(np.isnan(elements).all(1), np.nan, np.nansum(elements, 1))
    if "time" in sheet:
        differs = (np.abs(whole - summed) > 0.01 * summed) & ~sheet.faulty(*ELEMENTS)
        sheet.fault("time", differs, "the time is not the sum of the task elements. Correct it, or leave it blank")
    return np.where(np.isnan(summed), whole, summed), np.nan_to_num(elements)


def _identities(names: Labels, assemblies: Labels | None) -> Labels:
    """Items of one name in different assemblies are different items."""
    if assemblies is None:
        return names
    _, rows, codes = np.unique(names.codes * len(assemblies.names) + assemblies.codes, True, True)
    uses = Counter(names.codes[rows].tolist())
    return Labels(
        codes, tuple(names[r] if uses[names.codes[r]] == 1 else f"{names[r]} ({assemblies[r]})" for r in rows)
    )


def _check_items(
    sheet: Worksheet, items: Labels, real: Floats, rate_field: str, rate: Floats, quantity: Floats, share: Floats
) -> None:
    def blame(field: str, guilty: Floats, message: str, figures: Floats = None) -> None:
        for item in np.flatnonzero(guilty)[:20]:
            figure = "" if figures is None else f"{figures[item]:.4g}"
            sheet.fault(field, real & (items.codes == item), f"'{items.names[item]}' {message.format(figure)}")
        sheet.fault(field, real & guilty[items.codes], "further items have the same fault")

    for field, values, what in ((rate_field, rate, "failure rates"), ("quantity", quantity, "quantities")):
        least, most = np.full(len(items.names), np.inf), np.zeros(len(items.names))
        values = np.where(real & ~sheet.faulty(field), values, np.nan)
        np.fmin.at(least, items.codes, values)
        np.fmax.at(most, items.codes, values)
        if field in sheet:
            blame(field, most > least * (1 + 1e-6), f"has two {what}. Give the same one in each of its rows")
    totals = items.total(share * real)
    # Thirds typed as 0.333 are close enough.
    wrong = (np.abs(totals - 1) > 0.0015) & (items.total(real) > 0) & (items.total(sheet.faulty("share")) == 0)
    if "share" in sheet:
        blame("share", wrong, "has shares that sum to {}. Make them sum to 1", totals)
    else:
        blame("item", wrong, "stands in {} rows. Add a share column, or merge the rows", totals)


def _check_ambiguity(sheet: Worksheet, policy: str, real: Floats, elements: Floats | None) -> None:
    needed = ["output", "interchange"] + ["checkout"] * (policy == "sequential")
    for field in needed:
        if field not in sheet:
            sheet.lacks(f"a column '{field}' for --ambiguity {policy}")
    if "interchange" in sheet and elements is not None:
        whole = real & (elements.sum(1) == 0) & ~sheet.faulty("time", *ELEMENTS)
        sheet.fault("interchange", whole, f"--ambiguity {policy} needs the task elements of every row. Add them")
