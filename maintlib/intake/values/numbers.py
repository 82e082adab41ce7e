"""Numbers with either decimal mark and any grouping of thousands."""

import re
from collections.abc import Iterable

import numpy as np

from maintlib.choices import Choice, question
from maintlib.errors import InputError
from maintlib.intake.tables.cells import COPIED, MISSING, tidy
from maintlib.intake.tables.table import Table
from maintlib.stats.estimate import Floats

# One number as it may appear in a cell, before its marks are understood.
TOKEN = r"(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?"
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_POINT = re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+|\d{1,2}(?:,\d\d)+,\d{3})(?:\.\d*)?(?:[eE][-+]?\d+)?")
_COMMA = re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d*)?(?:[eE][-+]?\d+)?")
_SIGNED = re.compile(rf"([-+−]?) ?({TOKEN}) ?(%?)")


class NumberReader:
    """Reads the numbers of one column. Only a value such as 1,234 needs the decimal mark settled."""

    def __init__(self, table: Table, column: int, decimal: str | None) -> None:
        self._table, self._column, self.decimal = table, column, decimal

    def __call__(self, token: str) -> float:
        """Raises ValueError if the token is no number."""
        point, comma = _POINT.fullmatch(token), _COMMA.fullmatch(token)
        if point and comma and _EITHER.fullmatch(token):
            self.decimal = self.decimal or self._settle(token)
            point = point if self.decimal == "point" else None
        if not (point or comma):
            raise ValueError(token)
        digits = re.sub("[, '’]", "", token) if point else re.sub("[. '’]", "", token).replace(",", ".")
        return float(digits)

    def _settle(self, token: str) -> str:
        table = self._table
        codes, cells = table.distinct(self._column)
        marks = _marks(number for cell in cells[:50_000] for number in _numbers_in(cell))
        if not marks:
            marks = _marks(tidy(cell) for cell in set(table.cells[:2000].strings().flat))
        if not table.delimiter and "," in token and marks == {"point"}:
            # A workbook's own numbers always have a point, so only grouped text can vouch for a comma.
            marks = _marks(cell for cell in cells[:50_000] if "," in cell)
        if len(marks) == 1:
            return marks.pop()
        if not marks and "." in token and table.delimiter != ";":
            return "point"
        row = np.argmax(codes == next((i for i, cell in enumerate(cells) if token in tidy(cell)), 0))
        whole, part = re.split("[.,]", token)
        readings = {True: f"{whole} and {int(part)} thousandths", False: whole + part}
        usual = "comma" if table.delimiter == ";" else "point"
        raise question(
            f"{table.label}, row {table.places.name(row)}, column '{table.names[self._column]}': '{token}' could "
            "be a decimal or a number of thousands. Say which decimal mark the file uses:",
            [
                Choice({"decimal": name}, f"With a decimal {name}, '{token}' is {readings[mark in token]}.")
                for name, mark in sorted([("point", "."), ("comma", ",")], key=lambda pair: pair[0] != usual)
            ],
        )


def _numbers_in(cell: str) -> list[str]:
    return [] if ":" in cell else re.findall(TOKEN, tidy(cell))


def _marks(tokens: Iterable[str]) -> set[str]:
    """The decimal marks that these numbers prove."""
    marks = set()
    for token in tokens:
        point, comma = _POINT.fullmatch(token), _COMMA.fullmatch(token)
        if bool(point) != bool(comma) and token[-1].isdigit():
            marks.add("point" if point else "comma")
    return marks


def plain(cell: str) -> bool:
    """Whether float() reads the cell as everyone would."""
    return cell.replace(".", "", 1).isdecimal() and cell[-4:-3] != "."


def read_numbers(table: Table, column: int, decimal: str | None) -> tuple[Floats, Floats]:
    """The values, NaN where there is none, and which cells are unreadable. 50% reads as 0.5."""
    table.check_calculated(column)
    codes, distinct = table.distinct(column)
    number = NumberReader(table, column, decimal)
    values, unreadable = np.full(len(distinct), np.nan), np.zeros(len(distinct), bool)
    for place, cell in enumerate(distinct):
        if plain(cell):
            values[place] = float(cell)
        elif not cell.startswith(COPIED) and (cell := tidy(cell)).lower() not in MISSING:
            found = _SIGNED.fullmatch(cell)
            try:
                values[place] = number(found[2] if found else "") / (100 if found and found[3] else 1)
            except InputError:
                raise
            except ValueError:
                unreadable[place] = True
            values[place] *= -1 if cell[0] in "-−" else 1
    unreadable |= np.isinf(values)
    return np.where(unreadable, np.nan, values)[codes], unreadable[codes]
