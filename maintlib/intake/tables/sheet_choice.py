"""Which sheets of a workbook to read."""

from collections.abc import Callable, Sequence

from maintlib.choices import Choice, choices_in, question
from maintlib.errors import InputError, nearest
from maintlib.intake.tables.cells import key, looks_like_value
from maintlib.intake.tables.header import HEAD_ROWS
from maintlib.intake.tables.table import Table, pooled
from maintlib.intake.tables.workbooks import Workbook

# What a table would give, such as "10 repairs, typically 3 h". Raises InputError if it would give nothing.
Describe = Callable[[Table], str]
_MOST_TRIED = 24


def by_columns(table: Table) -> str:
    return f"{len(table):,} rows, with columns {', '.join(table.names[:6])}"


def sheet_named(book: Workbook, name: str) -> str:
    for sheet in sorted(book.sheets, key=lambda sheet: sheet != name):
        if key(sheet) == key(name):
            return sheet
    if name.isdecimal() and 1 <= int(name) <= len(book.sheets):
        return book.sheets[int(name) - 1]
    raise InputError(
        f"{book.name} has no sheet '{name}'.{nearest(name, book.sheets)} Its sheets are {', '.join(book.sheets)}."
    )


def sheets_of_data(book: Workbook, wanted: Sequence[str]) -> list[str]:
    """The visible sheets that hold values; of those, the ones with the wanted columns, if any has them."""
    heads = {sheet: book.sheet(sheet).grid[:HEAD_ROWS].strings() for sheet in book.visible}
    sheets = [sheet for sheet, head in heads.items() if sum(any(map(looks_like_value, row)) for row in head) > 1]
    if wanted and len(sheets) > 1:
        keys = set(map(key, wanted))
        sheets = [sheet for sheet in sheets if keys <= set(map(key, heads[sheet].ravel()))] or sheets
    return sheets or book.sheets[:1]


def sheet_question(name: str, sheets: list[str], read: Callable[[str], Table], describe: Describe) -> InputError:
    """Each choice is tried, so that only those that work are offered."""
    choices, faults = [], []
    for sheet in [*sheets[:_MOST_TRIED], "*"]:
        title = "All the sheets pooled" if sheet == "*" else f"Sheet {sheet}"
        try:
            table = pooled([read(one) for one in sheets]) if sheet == "*" else read(sheet)
            choices.append([Choice({"sheet": sheet}, f"{title}: {describe(table)}")])
        except InputError as error:
            text, further = choices_in(str(error))
            choices.append([Choice({"sheet": sheet} | one.settings, f"{title}: {one.words}") for one in further[:4]])
            faults += [text] * (sheet != "*" and not further)
    # Sheets that need nothing more come first.
    offered = [one for some in sorted(choices, key=len) for one in some]
    if not offered:
        return InputError("\n".join([f"No sheet of {name} can be used as it is. Name one with --sheet.", *faults[:6]]))
    return question(f"{name} has several sheets of data ({', '.join(sheets[:_MOST_TRIED])}). Choose:", offered)
