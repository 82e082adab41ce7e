"""A parts list, its preventive tasks and its standard times to a system model, with what was not used."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from maintlib.choices import question
from maintlib.errors import InputError, nearest, raise_together
from maintlib.intake.parts.columns import (
    CORRECTIVE,
    LIBRARY,
    PREVENTIVE,
    Named,
    has_usual_name,
    named_columns,
    resembled,
)
from maintlib.intake.parts.corrective import Corrective, LeftOut, read_corrective
from maintlib.intake.parts.library import Library
from maintlib.intake.parts.preventive import read_preventive
from maintlib.intake.parts.sources import Sources, read_sources
from maintlib.intake.parts.standard_times import StandardTimes, read_library, standard_times
from maintlib.intake.parts.worksheet import Worksheet
from maintlib.intake.tables.files import Origin
from maintlib.intake.tables.table import Table
from maintlib.prediction.system import ELEMENTS, Labels, Preventive, SystemModel
from maintlib.settings import PredictionSettings

# Left unread, a misspelling of one of these would change the results unseen.
_TELLING = (["quantity", "share", "crew", "output", "scatter", *ELEMENTS], ["crew", "basis"])


@dataclass(frozen=True)
class UnusedColumn:
    table: str
    column: str


@dataclass(frozen=True, eq=False, kw_only=True)
class PartsList:
    system: SystemModel
    names: Labels  # of the system's rows, as written
    origins: tuple[Origin, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    unused_columns: tuple[UnusedColumn, ...]
    fields_by_header: dict[str, str]  # what each column of the corrective table was read as
    left_out: tuple[LeftOut, ...]
    standard_times: StandardTimes | None
    by_usual_name: tuple[str, ...]  # the corrective fields that were found under another name than ours
    corrected: tuple[str, ...]  # how the tables differ from what an earlier release read


def read_parts(settings: PredictionSettings) -> PartsList:
    named = named_columns(settings.column)
    sources = read_sources(settings, named)
    steps, library = _library(sources.library, settings, named)
    sheets, read, preventive = _lists(sources, settings, named, library)
    if not library and sources.library_sheet and any(sheet.wants_library for sheet in sheets):
        steps, library = _library(sources.library_sheet.table(), settings, named)
        sheets, read, preventive = _lists(sources, settings, named, library)
    every = [*sheets, *steps]
    _check_named(named, every)
    _raise_faults("The parts list cannot be used:", sheets)
    assert read is not None
    used = standard_times(library, read, sheets) if library else None
    warnings = [warning for sheet in every for warning in sheet.warnings]
    warnings += [doubt for sheet, telling in zip(sheets, _TELLING) for doubt in _doubts(sheet, telling)]
    if library and not used:
        warnings.append(f"No time in the parts list names a step of {library.label}, so it is not used.")
    return PartsList(
        system=replace(read.system, preventive=preventive),
        names=read.names,
        origins=tuple(dict.fromkeys(origin for sheet in every for origin in sheet.table.origins)),
        notes=tuple(note for sheet in every for note in [*sheet.notes, *_readings(sheet)]),
        warnings=tuple(dict.fromkeys(warnings)),
        unused_columns=tuple(
            UnusedColumn(sheet.table.label, sheet.table.names[i]) for sheet in every for i in sheet.matches.unused
        ),
        fields_by_header={sheets[0].header(field): field for field in sheets[0].matches.columns},
        left_out=read.left_out,
        standard_times=used,
        by_usual_name=tuple(sheets[0].matches.usual),
        corrected=tuple(reason for sheet in every for reason in sheet.table.corrected),
    )


def _library(
    table: Table | None, settings: PredictionSettings, named: list[Named]
) -> tuple[list[Worksheet], Library | None]:
    if table is None:
        return [], None
    sheet = Worksheet(table, LIBRARY, settings, named)
    library = read_library(sheet)
    _raise_faults("The standard times cannot be used:", [sheet])
    return [sheet], library


def _lists(
    sources: Sources, settings: PredictionSettings, named: list[Named], library: Library | None
) -> tuple[list[Worksheet], Corrective | None, Preventive | None]:
    tables = ((sources.corrective, CORRECTIVE), (sources.preventive, PREVENTIVE))
    sheets = [Worksheet(table, fields, settings, named, library) for table, fields in tables if table is not None]
    return sheets, read_corrective(sheets[0], settings), read_preventive(sheets[1]) if sheets[1:] else None


def _check_named(named: list[Named], sheets: list[Worksheet]) -> None:
    for one in named:
        if one.header and not any(one in sheet.matches.named.values() for sheet in sheets):
            names = [name for sheet in sheets if one.field in sheet.fields for name in sheet.table.names][:60]
            if not names:
                raise InputError(f"--column '{one.text}' is for a table that was not given. Leave it out.")
            raise InputError(
                f"--column '{one.text}' fits no column.{nearest(one.header, names)} "
                f"The columns are {', '.join(map(repr, names))}."
            )


def _raise_faults(heading: str, sheets: list[Worksheet]) -> None:
    """Every fault at once, followed by the choices that would mend the first open one."""
    try:
        raise_together(heading, [fault for sheet in sheets for fault in sheet.faults])
    except InputError as error:
        choices = next((sheet.choices for sheet in sheets if sheet.choices), None)
        raise (question(f"{error}\nChoose one of these:", choices) if choices else error) from None


def _readings(sheet: Worksheet) -> list[str]:
    """Which columns were taken for what, where their headers do not say so."""
    fields = [field for field in (*sheet.matches.named, *sheet.matches.usual) if field in sheet]
    return [
        f"In {sheet.table.label}, column ‘{sheet.header(field)}’ was read as ‘{field}’."
        for field in fields
        if not sheet.header(field).lower().startswith(field) or sheet.header(field).lower().startswith(f"{field} per")
    ]


def _doubts(sheet: Worksheet, telling: list[str]) -> Iterator[str]:
    label, named = sheet.table.label, sheet.matches.named
    absent = [field for field in telling if field not in sheet and field not in named]
    for column in sheet.matches.unused:
        header = sheet.table.names[column]
        if "quantity" in sheet and "quantity" not in named and has_usual_name(header, CORRECTIVE["quantity"]):
            yield (
                f"In {label}, the quantity is taken from ‘{sheet.header('quantity')}’ and not from ‘{header}’. "
                f'To change that, give --column "quantity={header}".'
            )
        elif field := resembled(header, absent):
            yield f'In {label}, column ‘{header}’ was not recognised. To use it, give --column "{field}={header}".'
        elif "quantity" in absent and _holds_counts(sheet.table, column):
            yield (
                f"In {label}, each item counts once. If ‘{header}’ says how many are fitted, "
                f'give --column "quantity={header}".'
            )


def _holds_counts(table: Table, column: int) -> bool:
    """Small whole numbers that are neither all one, nor a numbering of the rows, nor times."""
    cells = [cell.strip() for cell in table.cells[:500, column] if cell.strip()]
    if table.stated_unit(column) or not all(cell.isdecimal() and len(cell) < 4 for cell in cells):
        return False
    values = list(map(int, cells))
    numbering = len(values) > 2 and values == sorted(set(values))
    return bool(values) and min(values) <= 4 and max(values) > 1 and not numbering
