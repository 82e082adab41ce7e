"""What a file seems to be, from its headers and first rows. The browser page offers the kinds that can read it."""

import json
import re
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from maintlib.choices import choices_in
from maintlib.errors import InputError

if TYPE_CHECKING:
    from maintlib.intake.tables.table import Table

_MOST_SHEETS = 6


class Role(StrEnum):
    DATED_LOG = "a log with dates"
    LOG = "repair times"
    PARTS = "a parts list"
    PREVENTIVE = "preventive tasks"
    LIBRARY = "standard times"
    PLAN = "an agreed plan"
    SHEET = "a filled data sheet"
    OTHER = "something else, such as holidays"

    @property
    def is_table(self) -> bool:
        return self is not Role.PLAN

    def serves_as(self, wanted: "Role") -> bool:
        return self is wanted or (self, wanted) == (Role.DATED_LOG, Role.LOG)


def role_of(path: Path) -> Role:
    """A file that cannot be read is taken for a log, whose reader then says what is wrong."""
    with suppress(ValueError, KeyError, TypeError, RecursionError):
        if path.suffix.lower() == ".json" and path.stat().st_size < 10**7:
            results = json.loads(path.read_bytes())
            if results["schema"]:
                return Role.PLAN if "selection" in results else Role.OTHER
    found = {_role_of_table(table) for table in _tables(path)}
    order = (Role.SHEET, Role.PARTS, Role.DATED_LOG, Role.PREVENTIVE, Role.LIBRARY)
    return next((role for role in order if role in found), Role.LOG)


def _tables(path: Path) -> list["Table"]:
    from maintlib.intake.tables.reading import read_tables
    from maintlib.settings.shared import FileSettings

    try:
        return [read_tables([str(path)], FileSettings())]
    except InputError as error:
        choices, tables = choices_in(str(error))[1], []
    for choice in choices[:_MOST_SHEETS]:
        with suppress(InputError):
            tables.append(read_tables([str(path)], FileSettings.checked(choice.settings)))
    return tables


def _role_of_table(table: "Table") -> Role:
    from maintlib.intake.tables.cells import key

    def has(pattern: str) -> bool:
        return any(re.search(pattern, key(name)) for name in table.names)

    rows = [table.cells[row] for row in range(min(len(table), 30))]
    dated = any(2 * sum(map(_is_date, column)) > len(rows) for column in zip(*rows))
    if has("^plancode") or (has("^task$") and has("^exclude")):
        return Role.SHEET
    if not dated and (has("fpmh|^fits?$|failurerate|ausfallrate|lambda|λ|mt[bt]f") or (has("^rate") and has("^item"))):
        return Role.PARTS
    if has("^task") and has("^(interval|every|frequency)"):
        return Role.PREVENTIVE
    if has("^(step|standardti|standardtask)") and len(table.names) <= 4:
        return Role.LIBRARY
    return Role.DATED_LOG if dated or has("date|datum|fecha") else Role.LOG


def _is_date(cell: str) -> bool:
    return bool(re.search(r"\d{1,4}[-/.]\d\d?[-/.]\d\d|\d[- ]?[^\W\d]{3,9}\.?[- ,]+\d\d|[^\W\d]{3} \d\d?, \d{4}", cell))
