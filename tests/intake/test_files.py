"""One made-up log, saved in many ways. The expected times are those typed here."""

import datetime as dt

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from pytest import approx
from support import public_data

import maintlib
from maintlib import InputError, read_repair_times

HOURS = [1.5, 0.25, 12.0, 3.0, 2.75, 1.0]
ROWS = [[f"WO-{n}", machine, str(hours)] for n, (machine, hours) in enumerate(zip(["Kühler", "Pump"] * 3, HOURS), 11)]
HEAD = "Order,Machine,Downtime (h)\n"
BODY = "".join(",".join(row) + "\n" for row in ROWS)
CLEAN = HEAD + BODY
LINES = BODY.splitlines(keepends=True)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\r\n"),
        "".join(",," + line for line in CLEAN.splitlines(keepends=True)),
        CLEAN.replace("WO-12", '"WO-12\nsecond line, ""quoted"""'),
        CLEAN.replace("WO-11", "WO;11\tx"),
        CLEAN.replace("Pump", "Pump\0\0"),
        "Repair log, plant 2\nExported,2024-03-01\n\n# a comment, with commas, in it, too\n" + CLEAN,
        "Plant 2, north, 2024\nSecond title, also with commas\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Order,Machine,Downtime\n,,hours\n" + BODY,
        "Order,Machine,Downtime\n(-),(-),[h]\n" + BODY,
        HEAD + "".join(LINES[:3]) + "\n,,\n" + HEAD + "".join(LINES[3:]),
        CLEAN + "Total,,20.5\n",
        CLEAN + ",TOTAL:,20.5\nAverage,,3.4\nMax,,12\n",
        CLEAN + "Total,6 jobs,20.5\n\n* times are rounded, mostly\nSource: the plant\n",
        CLEAN + ",,20.5\n",
        CLEAN + "YTD,all,20.5\n",
        "Hours,Note\n" + "".join(f"{h},x\n" for h in HOURS) + "99,Total\n",
        "Hours\n" + "\n".join(map(str, HOURS)) + "\nTotal: 20.5\n",
        "Downtime,Unit\n90,min\n0.25,h\n0.5,days\n3,h\n2.75,h\n1,hours\n",
        "Downtime (h),Unit\n" + "".join(f"{h},D\n" for h in HOURS),
        CLEAN + "Total of the whole plant,,20.5\nAverage per job,,3.4\n",
        HEAD + "All,,20.5\n" + BODY,
        HEAD + "".join(LINES[:3]) + "March total,,13.75\n" + "".join(LINES[3:]) + "Subtotal,,6.75\nGrand Total,,20.5\n",
        CLEAN + "(6 rows affected)\n",
        "Downtime (h)\n" + "\n".join(map(str, HOURS)) + "\n20.5\n",
        "Repair log\nrepair_hours\n" + "\n".join(map(str, HOURS)).replace(".", ","),
        "Job,Hours\n" + "".join(f"{n},{h}\n" for n, h in enumerate(HOURS, 1)) + "Total,20.5\nMean,3.42\n",
        ",Hours\n" + "".join(f"{n},{h}\n" for n, h in enumerate(HOURS)),
        "Hours,Note\n" + "\n".join(map(str, HOURS)),
        "Year,ID,Cost,Repair hours\n" + "".join(f"2024,{7 * n},{90 * h},{h}\n" for n, h in enumerate(HOURS)),
    ],
)
def test_layouts_give_the_clean_result(write, text):
    data = read_repair_times(write(text))
    assert (data.lower.tolist(), data.unit, data.rows) == (HOURS, "h", 6)


@pytest.mark.parametrize(
    "text",
    [
        "1.5, 0.25, 12, 3, 2.75, 1",
        "1.5 0.25 12 3\n2.75 1",
        "1,5; 0,25; 12; 3; 2,75; 1",
        "1,5\n0,25\n12\n3\n2,75\n1\n",
        "1.5,0.25,12,3,2.75,1\n",
    ],
)
def test_bare_lists(write, text):
    assert read_repair_times(write(text), unit="h").lower.tolist() == HOURS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(write, encoding):
    assert read_repair_times(write(CLEAN, encoding=encoding), by=" MACHINE").group_names == ("Kühler", "Pump")


def test_a_record_that_resembles_a_total_is_kept(write):
    for text in ("Hours,Note\n1,\n2,\n3,\n", "Job,Hours,State\na,1,Good\nb,2,Poor\nc,3,Average\n"):
        assert read_repair_times(write(text)).lower.tolist() == [1, 2, 3]
    text = "Type,Crew,Hours\nTotal,A,1\nPartial,B,2\nTotal loss of power,,7\nMax,B,3\nTotal,B,5\n"
    assert read_repair_times(write(text)).lower.tolist() == [1, 2, 7, 3, 5]


@pytest.mark.parametrize("ending", ["xlsx", "ods"])
def test_workbooks_and_their_sheets(tmp_path, ending):
    frame, path = pd.DataFrame({"Hours": HOURS}), tmp_path / f"log.{ending}"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["made up"]}).to_excel(book, sheet_name="Notes", index=False)
        frame[:2].to_excel(book, sheet_name="May", index=False, startrow=3, startcol=2)
        frame[2:].to_excel(book, sheet_name="June", index=False)
    with pytest.raises(InputError, match="--sheet June"):
        read_repair_times(path)
    assert read_repair_times(path, sheet="may").places.rows.tolist() == [5, 6]
    assert read_repair_times(path, sheet="*").lower.tolist() == HOURS


def test_old_excel(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Log")
    sheet.write(0, 0, "Duration")
    for row, hours in enumerate([1.5, 26.25, 50], 1):
        sheet.write(row, 0, hours / 24, xlwt.easyxf(num_format_str="[h]:mm"))
    book.save(tmp_path / "log.xls")
    assert read_repair_times(tmp_path / "log.xls").lower == approx([1.5, 26.25, 50])


@pytest.mark.parametrize("number_format", ["[h]:mm:ss", "h:mm", "hh:mm:ss", "[mm]:ss"])
def test_excel_times_beyond_a_day(tmp_path, number_format):
    book, hours = openpyxl.Workbook(), [0.5, 23.75, 24, 26.25, 49, 2000.5]
    book.active.append(["Downtime"])
    for row, value in enumerate(hours, 2):
        book.active.cell(row, 1, value / 24).number_format = number_format
    book.save(tmp_path / "log.xlsx")
    assert read_repair_times(tmp_path / "log.xlsx").lower == approx(hours)


def test_dataframes():
    start = pd.Timestamp("2024-03-30 22:00", tz="Europe/Berlin") + pd.to_timedelta(range(6), unit="h")
    frame = pd.DataFrame({"start": start, "end": start + pd.to_timedelta(HOURS, unit="h"), "x": [1.234] * 5 + [None]})
    frame["took"] = [dt.timedelta(hours=hours) for hours in HOURS]
    assert read_repair_times(frame, start="start", end="end").lower == approx(HOURS)
    assert read_repair_times(frame, time="took").lower == approx(HOURS)
    assert read_repair_times(frame, time="x", unit="h").lower.tolist() == [1.234] * 5


def test_files_are_pooled_by_column_name(write):
    data = read_repair_times([write("Crew,Hours\nA,1\nB,2\n", "a.csv"), write("HOURS;crew\n3,5;A\n0;B\n", "b.csv")])
    assert data.lower.tolist() == [1, 2, 3.5]
    assert data.ledger[0].places.listed() == "b.csv: 3"
    with pytest.raises(InputError, match="cannot be pooled"):
        read_repair_times([write("Time (h)\n1\n", "a.csv"), write("Time (min)\n1\n", "b.csv")])


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("", {}, "empty"),
        (HEAD, {}, "no rows"),
        (CLEAN + HEAD.replace("(h)", "(min)") + BODY, {}, "row 8, starts a second table"),
        (CLEAN, {"time": "Downtim"}, "Did you mean 'Downtime \\(h\\)'"),
        (CLEAN, {"unit": "min"}, "marked as h but --unit says min"),
        ("Time\n1\n2\n", {}, "no unit"),
        ("Time (h),x\nmin,\n1,a\n2,b\n", {}, "units row"),
        ("Hours\n1\nabc\n2\nxyz\n", {}, "(?s)row 3: 'abc'.*row 5: 'xyz'"),
        ('Minutes\n"1,234"\n56\n', {}, "--decimal point"),
        ("Id;Minutes\na;1.234\nb;56\n", {}, "--decimal comma"),
        ("Minutes\n1:30\n45\n", {}, "--clock-form"),
        (CLEAN.replace("2.75", "2,75"), {}, "row 6"),
        (CLEAN.replace("WO-12", '"WO-12'), {}, "never closed"),
        (CLEAN.replace("WO-12", '"WO-12').replace("WO-15", 'WO-15"'), {}, "joined several rows"),
        (CLEAN + "\nPart,Store,Price\nSeal,North,40\nBelt,North,7\n", {}, "second table"),
        ("Labor hours,Downtime hours\n1,2\n3,4\n", {}, "(?s)2 \\| 4.*--time 'Downtime hours'"),
        ("ID,Year,Cost\n1,2020,5.5\n2,2021,7\n3,2021,9\n", {"unit": "h"}, "No column"),
        ("Name,Score,Site\na,3,x\nb,9,y\nc,4,z\n", {"unit": "h"}, "No column"),
        ("1,5\n2,5\n7,2\n", {"unit": "h"}, "--decimal comma"),
        ("x," * 3000 + "\n" + "1," * 3000, {}, "the limit is 2,000"),
        ("<html><table></table>", {}, "web page"),
        (CLEAN.replace("Pump,0.25", "Pump,0.2\0"), {}, "line 3, holds a NUL"),
        (CLEAN.replace("Pump,0.25", "Pu\0mp,0.25"), {}, "line 3, holds a NUL"),
        (CLEAN.replace("Pump,0.25", "Pu\0mp,0.25").replace("\n", "\r\r\n"), {}, "line 3, holds a NUL"),
        (CLEAN.replace("Pump,0.25", "Pump" + "\0" * 512 + ",0.25"), {}, "line 3, holds a NUL"),
    ],
)
def test_doubt_is_an_error_that_names_the_remedy(write, text, options, words):
    with pytest.raises(InputError, match=words):
        read_repair_times(write(text), **options)


@pytest.mark.parametrize(
    ("name", "options", "counts", "figures"),
    # The figures are those listed with the data sets.
    [
        ("verizon.csv", {"unit": "h"}, (1687, 1451, 236), (9.908084, 1.344392, 1.602326)),
        ("mta_elevator_outages.csv", {}, (2034, 2025, 0), (5.922374, 1.160911, 1.018107)),
        ("aneel_interruptions_cut.csv", {"report_unit": "min"}, (3000, 3000, 0), (393.309228, 5.393505, 1.130095)),
        (
            "wind_turbine_events.csv",
            {"time": "duration", "report_unit": "min"},
            (5604, 4999, 605),
            (1390.258212, 0.823924, 2.948285),
        ),
        ("cincinnati_work_orders_cut.csv", {"time": "labor_hours"}, (5000, 1408, 3592), (3.047585, 0.687378, 0.793806)),
        ("purdue_outage.xlsx", {"time": "OUTAGE.DURATION"}, (1534, 1398, 78), (2771.879828, 6.209477, 2.501715)),
    ],
)
def test_public_data(name, options, counts, figures):
    data = read_repair_times(public_data(name), **options)
    finished = data.lower[data.lower == data.upper]
    assert (data.rows, data.repairs("completed"), data.repairs("zero")) == counts
    assert (finished.mean(), np.log(finished).mean(), np.log(finished).std(ddof=1)) == approx(figures, abs=1e-6)
    if data.repairs("open"):
        assert maintlib.fit(data).parameters == approx({"mu": 1.171324, "sigma": 1.033884}, abs=1e-6)
