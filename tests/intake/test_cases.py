"""The made-up faulty files in files/. Their right values were supplied with them, and checked by hand."""

from pathlib import Path

import pytest
from pytest import approx

from maintlib import InputError, read_repair_times
from maintlib.choices import choices_in
from maintlib.intake.tables.corrected import Corrected
from maintlib.intake.tables.reading import read_tables
from maintlib.settings.shared import FileSettings

FILES = Path(__file__).parent / "files"


def finished(data):
    return data.lower[data.lower == data.upper]


@pytest.mark.parametrize(
    ("name", "options", "count", "average"),
    [
        ("sap-subtotals.txt", {}, 12, 3.333),
        ("subtotals-de.csv", {}, 12, 3.333),
        ("column-added.xlsx", {}, 10, 2.4),
        ("column-added.xlsx", {"time": "Duration (h)", "by": "Line"}, 10, 2.4),
        ("error-cell.xlsx", {}, 11, 11.932),
        ("mac-1904.xlsx", {}, 100, 6.016),
        ("filtered.xlsx", {}, 12, 3.333),
        ("aligned.txt", {}, 12, 3.333),
        ("bullets.txt", {}, 12, 3.333),
        ("html.xls", {}, 12, 3.333),
        ("two-row-header.csv", {"time": "Repair time"}, 12, 3.333),
        ("xml.xls", {}, 12, 11.125),
        ("sap.mhtml", {}, 12, 11.125),
        ("stray-mid.xlsx", {}, 12, 3.333),
        ("stray-col.xlsx", {}, 12, 3.333),
        ("stray-corner.ods", {}, 12, 3.333),
        ("korean-minutes.csv", {"report_unit": "min"}, 10, 144),
        ("zero-end.xlsx", {}, 12, 3),
    ],
)
def test_repairs_and_their_average(name, options, count, average):
    times = finished(read_repair_times(FILES / name, **options))
    assert (len(times), times.mean()) == (count, approx(average, abs=5e-4))


def test_an_error_cell_is_missing_and_not_open():
    data = read_repair_times(FILES / "error-cell.xlsx")
    assert (data.repairs("missing"), data.repairs("open")) == (1, 0)


def test_formulas_that_were_never_calculated():
    with pytest.raises(InputError, match="never calculated.*save it again"):
        read_repair_times(FILES / "uncached.xlsx", time="Repair (h)")


@pytest.mark.parametrize("name", ["merged.xlsx", "merged.ods"])
def test_merged_labels(name):
    assert read_repair_times(FILES / name, by="Machine").group_codes.tolist() == [0] * 4 + [1] * 4 + [2] * 4


def test_polish_letters():
    data = read_repair_times(FILES / "polish-cp1250.csv", by="Machine")
    assert "Przenośnik" in data.group_names and not data.warnings


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("filtered.xlsx", "hidden or filtered out were read with the others (6 of 12"),
        ("stray-mid.xlsx", "BI1048576"),
        ("stray-col.xlsx", "XFD1"),
        ("stray-corner.ods", "XFD1048576"),
    ],
)
def test_cautions(name, words):
    assert any(words in warning for warning in read_repair_times(FILES / name).warnings)


def test_only_the_sheet_that_holds_times_is_offered():
    with pytest.raises(InputError) as error:
        read_repair_times(FILES / "unlike-sheets.xlsx")
    (choice,) = choices_in(str(error.value))[1]
    assert choice.settings == {"sheet": "Falhas"}
    assert read_repair_times(FILES / "unlike-sheets.xlsx", **choice.settings).lower.mean() == approx(3.2)


@pytest.mark.parametrize(
    ("name", "reasons"),
    [
        ("error-cell.xlsx", [Corrected.ERROR_CELLS]),
        ("uncached.xlsx", [Corrected.UNCALCULATED]),
        ("merged.xlsx", [Corrected.MERGED_CELLS]),
        ("merged.ods", [Corrected.MERGED_CELLS]),
        ("mac-1904.xlsx", [Corrected.DAYS_OF_1904]),
        ("polish-cp1250.csv", [Corrected.CODE_PAGE]),
        ("column-added.xlsx", [Corrected.CHANGED_COLUMNS]),
        ("two-row-header.csv", [Corrected.TWO_ROW_HEADER]),
        ("filtered.xlsx", []),
        ("seconds.csv", []),
    ],
)
def test_a_table_says_why_an_older_release_read_it_otherwise(name, reasons):
    assert list(read_tables([str(FILES / name)], FileSettings()).corrected) == reasons
