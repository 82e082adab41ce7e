"""What every format provides."""

from collections.abc import Callable
from dataclasses import dataclass

from maintlib.intake.tables.books.sheet import Sheet


@dataclass(frozen=True)
class Book:
    sheets: list[str]
    visible: list[str]
    read: Callable[[str, str], Sheet]  # given a sheet's name, and the label that messages call it by

    @classmethod
    def of(cls, sheet: Sheet) -> "Book":
        return cls(["Table"], ["Table"], lambda name, label: sheet)
