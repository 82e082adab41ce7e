"""A parts list and its preventive tasks to a system model."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np

from maintlib.errors import RERUN, InputError, raise_together
from maintlib.intake.parts.assemblies import read_tree
from maintlib.intake.parts.worksheet import Worksheet
from maintlib.intake.tables.cells import key, words
from maintlib.intake.tables.files import Origin, origin_of, plain_names, read_bytes
from maintlib.intake.tables.reading import named_sheet, sheet_table, text_table
from maintlib.intake.tables.table import Table
from maintlib.intake.tables.workbooks import Workbook, is_workbook
from maintlib.prediction.system import ELEMENTS, Labels, Preventive, SystemModel
from maintlib.settings import PredictionSettings
from maintlib.stats.estimate import Floats
from maintlib.units import UNIT_WORDS, convert

_CREW = "crew(size)?|people|persons|technicians"
_CORRECTIVE = {
    "item": "(item|part|component|lru)(name)?|name",
    "assembly": "assembly(path)?|subsystem",
    "parent": "parent(assembly)?",
    "level": "(repair|maintenance)?level",
    "quantity": "quantity|qty",
    "rate": "(failurerate|rate|lambda|λ)(in)?(fpmh|fits?|per.*)?|fpmh|fits?",
    "mtbf": "mtbf|mttf",
    "output": "output|(fault)?indication|ambiguitygroup",
    "share": "share(percent)?",
    "time": "(repair)?time|mttr",
    **{element: f"(fault)?{element}(time)?" for element in ELEMENTS},
    "crew": _CREW,
    "type1": "type1falsealarms?",
    "type1_manhours": "type1(falsealarm)?manhours",
    "type2": "type2falsealarms?",
}
_PREVENTIVE = {
    "task": "task(name)?",
    "interval": "interval|every",
    "frequency": "frequency(per.*)?",
    "time": "(task)?time|duration",
    "crew": _CREW,
    "basis": "basis",
}
_RATE_UNITS = {"per-hour": 1.0, "fpmh": 1e-6, "fit": 1e-9}


@dataclass(frozen=True, eq=False)
class PartsList:
    system: SystemModel
    origins: tuple[Origin, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_parts(settings: PredictionSettings) -> PartsList:
    tables = _tables(settings)
    sheets = [Worksheet(table, fields, settings) for table, fields in zip(tables, (_CORRECTIVE, _PREVENTIVE))]
    system = _corrective(sheets[0], settings)
    preventive = _preventive(sheets[1]) if len(sheets) > 1 else None
    raise_together("The parts list cannot be used:", [fault for sheet in sheets for fault in sheet.faults])
    assert system is not None
    # A misspelt column would otherwise drop out of the sums unseen.
    warnings = [
        f"In {sheet.table.label}, column ‘{name}’ was not recognised and is not used."
        for sheet, names in zip(sheets, (["quantity", "share", "crew", "output", *ELEMENTS], ["crew", "basis"]))
        for name in sheet.unused
        if _resembles(name, [field for field in names if field not in sheet])
    ]
    origins = tuple(dict.fromkeys(origin for table in tables for origin in table.origins))
    notes = tuple(note for table in tables for note in table.notes)
    return PartsList(replace(system, preventive=preventive), origins, notes, tuple(warnings))


def _resembles(name: str, fields: list[str]) -> bool:
    parts = words(name)
    return any(get_close_matches(part, fields, cutoff=0.75) for part in parts) or bool({"min", "alarms"} & set(parts))


def _tables(settings: PredictionSettings) -> list[Table]:
    paths, tables = settings.input_paths(), []
    names = plain_names(paths)
    for place, (path, role) in enumerate(zip(paths, ("corrective", "preventive"))):
        content, wanted = read_bytes(path), ["item"] if role == "corrective" else ["task"]
        origin = origin_of(names[path], content)
        if not is_workbook(content):
            tables.append(text_table(content, origin, settings, wanted))
            continue
        book = Workbook(origin.name, content)
        chosen = [named_sheet(book, name, origin) for name in settings.sheet]
        found = chosen[place : place + 1] or _sheets_for(book, role, wanted[0]) or book.visible[:1]
        if len(found) > 1:
            options = [f'{RERUN}--sheet "{sheet}"' for sheet in found]
            raise InputError(
                "\n".join([f"Several sheets of {origin.name} could be the {role} table. Choose:", *options])
            )
        tables.append(sheet_table(book, found[0], origin, wanted))
        if len(paths) == 1:
            others = [sheet for sheet in _sheets_for(book, "preventive", "task") if sheet != found[0]]
            for sheet in chosen[1:2] or others[:1]:
                if (book.grid(sheet) != "").any(1).sum() > 1:
                    tables.append(sheet_table(book, sheet, origin, ["task"]))
    return tables


def _sheets_for(book: Workbook, role: str, column: str) -> list[str]:
    named = [sheet for sheet in book.visible if role[:7] in key(sheet)]
    return named or [
        sheet for sheet in book.visible if any(column in map(key, row[:3]) for row in book.grid(sheet)[:20])
    ]


def _per_hour(heading: str) -> float | None:
    """The unit that a header gives a rate or frequency, as a multiple of one per hour."""
    heading = re.sub(r"[\s_,]+", " ", heading)
    if re.search(r"\bfits?\b|(billion|1e\+?0?9|10\^?9|10⁹) ?h", heading):
        return 1e-9
    if re.search(r"fpmh|(million|1e\+?0?6|10\^?6|10⁶|1 ?000 ?000) ?(operating )?h", heading):
        return 1e-6
    found = re.search(r"(?:per[ -]|/ ?)(1 ?000 )?(?:operating |calendar )?([a-z]+)", heading)
    # A multiplier that is not understood must not pass for "per hour".
    if not found or found[2] not in UNIT_WORDS or re.search(r"10|e-|%|million", heading.replace(found[0], "")):
        return None
    return 1 / convert(1000.0 if found[1] else 1.0, UNIT_WORDS[found[2]], "h")


def _rates(sheet: Worksheet, settings: PredictionSettings) -> Floats:
    rate, mtbf = sheet.numbers("rate"), sheet.hours("mtbf")
    if "rate" in sheet:
        stated, given = _per_hour(sheet.heading("rate")), _RATE_UNITS.get(settings.rate_unit or "")
        if stated and given and stated != given:
            sheet.column_fault("rate", f"states another unit than --rate-unit {settings.rate_unit}. Leave that out")
        elif not (stated or given):
            sheet.column_fault("rate", "has no unit. Add (FPMH), (FIT) or (per hour) to it, or give --rate-unit")
        rate = rate * (stated or given or np.nan)
    if "mtbf" in sheet:
        sheet.fault("mtbf", mtbf == 0, "an MTBF must be above zero")
        inverse = 1 / np.where(mtbf > 0, mtbf, np.nan)
        sheet.fault("mtbf", np.abs(rate - inverse) > 0.01 * inverse, "it disagrees with the failure rate. Keep one")
        rate = np.where(np.isnan(rate), inverse, rate)
    return rate


def _times(sheet: Worksheet) -> tuple[Floats, Floats | None]:
    whole = sheet.hours("time")
    if not any(element in sheet for element in ELEMENTS):
        return whole, None
    elements = np.column_stack([sheet.hours(element) for element in ELEMENTS])
    summed = np.where(np.isnan(elements).all(1), np.nan, np.nansum(elements, 1))
    if "time" in sheet:
        differs = (np.abs(whole - summed) > 0.01 * summed) & ~sheet.faulty(*ELEMENTS)
        sheet.fault("time", differs, "the time is not the sum of the task elements. Correct it, or leave it blank")
    return np.where(np.isnan(summed), whole, summed), np.nan_to_num(elements)


def _corrective(sheet: Worksheet, settings: PredictionSettings) -> SystemModel | None:
    rate_field = next((field for field in ("rate", "mtbf") if field in sheet), None)
    time_field = next((field for field in ("time", *ELEMENTS) if field in sheet), None)
    names = sheet.labels("item")
    for present, what in (
        (names, "an 'item' column"),
        (rate_field, "a 'failure rate (FPMH)' or 'MTBF (h)' column"),
        (time_field, "a 'repair time (h)' column, or the task elements"),
    ):
        if not present:
            sheet.lacks(what)
    rate, (time, elements) = _rates(sheet, settings), _times(sheet)
    if not (names and rate_field and time_field):
        return None

    bad_rate, bad_time = sheet.faulty("rate", "mtbf"), sheet.faulty("time", *ELEMENTS)
    holders = {n.casefold() for f in ("assembly", "parent") if (held := sheet.labels(f)) for n in held.names}
    is_link = np.isnan(rate) & np.isnan(time) & _each(names, [name.casefold() in holders for name in names.names])
    is_link &= ~(bad_rate & bad_time)
    real = ~is_link
    sheet.fault("item", real & _each(names, [not name for name in names.names]), "the item has no name. Add it")
    sheet.fault(rate_field, real & np.isnan(rate) & ~bad_rate, "the failure rate is missing. Add it")
    sheet.fault(time_field, real & ~(time > 0) & ~bad_time, "the repair time is missing or zero. Add it")
    assemblies, paths = read_tree(sheet, names, is_link)
    items = _identities(names, assemblies)

    quantity, share = (np.nan_to_num(sheet.numbers(field), nan=1) for field in ("quantity", "share"))
    if "share" in sheet and re.search("%|percent", sheet.heading("share")) and share.max() > 1:
        share = np.where(np.isnan(sheet.numbers("share")), 1, share / 100)
    _check_items(sheet, items, real, rate_field, rate, quantity, share)
    crew = _crew(sheet, real)
    type1, type1_manhours, type2 = (sheet.numbers(field) for field in ("type1", "type1_manhours", "type2"))
    if "type1" in sheet and crew is not None:
        unpriced = (type1 > 0) & np.isnan(type1_manhours) & ~sheet.faulty("type1_manhours")
        sheet.fault("type1", unpriced, "type 1 false alarms need a value under 'type 1 manhours'")
    outputs, levels = sheet.labels("output"), sheet.labels("level")
    if outputs:
        sheet.fault("output", real & _each(outputs, [not n for n in outputs.names]), "the output is missing. Add it")
    if settings.ambiguity != "entered":
        _check_ambiguity(sheet, settings.ambiguity, real, elements)
    if not sheet.faults and not (quantity * rate * share)[real].sum() > 0:
        sheet.column_fault(rate_field, "gives no failures at all. Enter the rates")

    def kept(labels: Labels | None) -> Labels | None:
        if labels is None:
            return None
        used, codes = np.unique(labels.codes[real], return_inverse=True)
        return Labels(codes, tuple(labels.names[i] or "(not stated)" for i in used))

    return SystemModel(
        sheet.table.places.rows[real],
        kept(items) or items,
        kept(assemblies),
        tuple(paths[i] for i in np.unique(assemblies.codes[real])) if assemblies else (),
        kept(levels),
        kept(outputs),
        quantity[real],
        rate[real],
        share[real],
        time[real],
        None if elements is None else elements[real],
        None if crew is None else crew[real],
        np.nan_to_num(type1[real]),
        np.nan_to_num(type1_manhours[real]),
        np.nan_to_num(type2[real]),
    )


def _each(labels: Labels, flags: list[bool]) -> Floats:
    return np.array(flags, bool)[labels.codes]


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


def _crew(sheet: Worksheet, rows: Floats) -> Floats | None:
    if "crew" not in sheet:
        return None
    crew = sheet.numbers("crew")
    sheet.fault("crew", rows & ~(crew > 0), "the crew is missing or zero. Give the number of people")
    return crew


def _preventive(sheet: Worksheet) -> Preventive | None:
    tasks, field = sheet.labels("task"), "interval" if "interval" in sheet else "frequency"
    for present, what in (
        (tasks, "a 'task' column"),
        (field in sheet, "an 'interval (h)' or 'frequency (per year)' column"),
        ("time" in sheet, "a 'time (min)' column"),
    ):
        if not present:
            sheet.lacks(what)
    if not (tasks and field in sheet and "time" in sheet):
        return None
    interval, frequency, time = sheet.hours("interval"), sheet.numbers("frequency"), sheet.hours("time")
    if "frequency" in sheet:
        if not (scale := _per_hour(sheet.heading("frequency"))):
            sheet.column_fault("frequency", "has no unit. Add (per year) or (per hour) to its header")
        frequency = frequency * (scale or np.nan)
        sheet.fault("frequency", np.abs(frequency * interval - 1) > 0.01, "it disagrees with the interval. Keep one")
    frequency = np.where(np.isnan(frequency), 1 / np.where(interval > 0, interval, np.nan), frequency)
    absent = ~(frequency > 0) & ~sheet.faulty("interval", "frequency")
    sheet.fault(field, absent, "it is missing or zero. Say how often the task is done")
    sheet.fault("time", ~(time > 0), "the time is missing or zero. Add it")
    operating = np.full(len(sheet), "operating" in sheet.heading(field))
    if basis := sheet.labels("basis"):
        kinds = [key(name)[:4] for name in basis.names]
        sheet.fault(
            "basis", _each(basis, [k not in ("", "cale", "oper") for k in kinds]), "write calendar or operating"
        )
        operating = np.where(
            _each(basis, [not k for k in kinds]), operating, _each(basis, [k == "oper" for k in kinds])
        )
    names = [tasks[row] for row in range(len(sheet))]
    return Preventive(names, frequency, operating, time, _crew(sheet, np.ones(len(sheet), bool)))
