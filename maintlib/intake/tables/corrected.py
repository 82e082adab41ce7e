"""Where a file is no longer read as release 0.1.0 read it, so that `verify` can explain an older folder."""

from enum import StrEnum


class Corrected(StrEnum):
    SUBTOTALS = "Release 0.1.0 counted some rows of totals as repairs, because it did not know their labels."
    CHANCE_SUM = "Release 0.1.0 left out a real repair whose time happened to equal the sum of others."
    ERROR_CELLS = "Release 0.1.0 took a spreadsheet's error cells for blank or unreadable; they are now missing."
    UNCALCULATED = "Release 0.1.0 took formulas that were never calculated for blanks or zeros; they are now missing."
    MERGED_CELLS = "Release 0.1.0 gave some merged cells to their first row only; they now apply to every row."
    DAYS_OF_1904 = "Release 0.1.0 lost durations of a day or more in workbooks that count their dates from 1904."
    STRAY_CELLS = "Release 0.1.0 read stray cells far from the table as part of it; they are now passed over."
    CODE_PAGE = "Release 0.1.0 inferred the wrong code page for this file, and so misspelt its words."
    CHANGED_COLUMNS = "Release 0.1.0 lost or misplaced rows where the header is repeated with other columns."
    TWO_ROW_HEADER = "Release 0.1.0 read only one row of a header that takes two."
    TYPED_TEXT = "Release 0.1.0 did not know columns aligned with spaces, or lists with bullets."
