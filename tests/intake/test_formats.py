"""One made-up log in each format beyond CSV. The expected values are those typed here."""

import datetime as dt
import gzip
import io
import json
import quopri
import subprocess
import sys
import zipfile
import zlib
from decimal import Decimal

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter
import xlwt

from maintlib import InputError, read_repair_times
from maintlib.intake.tables.glance import may_lack
from maintlib.intake.tables.reading import read_tables, remember_tables
from maintlib.settings.shared import FileSettings

HOURS = [1.5, 0.25, 12.0, 1.125]
FRAME = pd.DataFrame({"machine": ["Kühler", "Pump"] * 2, "hours": HOURS})
RECORDS = FRAME.to_dict("records")
CSV = FRAME.to_csv(index=False).encode()
HTML = FRAME.to_html(index=False)


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as package:
        for name, content in files.items():
            package.writestr(name, content)
    return out.getvalue()


def saved(save):
    save(out := io.BytesIO())
    return out.getvalue()


XLSX = saved(lambda out: FRAME.to_excel(out, index=False))


@pytest.fixture
def file(tmp_path):
    def write(content):
        if not isinstance(content, bytes):
            content = (content if isinstance(content, str) else json.dumps(content)).encode()
        (tmp_path / "log").write_bytes(content)
        return str(tmp_path / "log")

    return write


def table(path, **options):
    return read_tables([path], FileSettings(**options))


FORMS = {
    "array": RECORDS,
    "result": {"result": RECORDS},
    "odata": {"@odata.context": "x", "value": [{"@odata.etag": "1", **one} for one in RECORDS]},
    "odata 2": {"d": {"results": [{"__metadata": {"uri": "x"}, **one} for one in RECORDS]}},
    "beside another list": {"links": [{"page": 1}, {"page": 2}], "data": RECORDS},
    "nested": {"issues": [{"fields": one | {"log": [{"by": "x"}]}} for one in RECORDS]},
    "references": [one | {"machine": {"display_value": one["machine"], "link": "x"}} for one in RECORDS],
    "pages": [{"result": RECORDS[:2]}, {"result": RECORDS[2:]}],
    "by key": {f"WO-{n}": one for n, one in enumerate(RECORDS)},
    "rows": [list(FRAME), *FRAME.to_numpy().tolist()],
    "lists": FRAME.to_dict("list"),
    **{f"pandas {way}": FRAME.to_json(orient=way) for way in ("columns", "split", "index", "table")},
    "lines": FRAME.to_json(orient="records", lines=True).replace("\n", "\r\n"),
    "fenced": f"```json\n{json.dumps(RECORDS)}\n```",
    "json in utf-16": json.dumps(RECORDS, indent=2, ensure_ascii=False).encode("utf-16"),
    "parquet": FRAME.to_parquet(),
    "gz": gzip.compress(CSV),
    "gz of lines": gzip.compress(FRAME.to_json(orient="records", lines=True).encode()),
    "zip": zipped({"export/log.csv": CSV, "__MACOSX/._log.csv": "x", "README.txt": "x"}),
    "zip of xlsx": zipped({"log.xlsx": XLSX}),
    "html": f"<html><table><tr><td>Menu</td></tr><tr><td>{HTML}</td></tr></table><script>1</script>",
    "html in a code page": f'<meta charset="iso-8859-1">{HTML}'.encode("latin-1"),
    "web archive": b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\nContent-Type: text/html\n'
    b"Content-Transfer-Encoding: quoted-printable\n\n" + quopri.encodestring(HTML.encode()) + b"\n--b--\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_formats_give_the_same_repairs(file, form):
    data = read_repair_times(file(FORMS[form]), time="hours", by="machine")
    assert (data.lower.tolist(), data.unit, data.group_names) == (HOURS, "h", ("Kühler", "Pump"))
    assert data.places.rows.tolist() == [2, 3, 4, 5]


def test_json_dates_and_nulls(file):
    # 1709251200 is 1 March 2024, 00:00 UTC.
    records = [{"a": "/Date(1709251200000)/", "b": end} for end in ("/Date(1709256600000+0060)/", None)]
    assert table(file(records)).cells[:, 1].tolist() == ["2024-03-01 01:30:00", ""]


@pytest.mark.parametrize("more", [{"@odata.nextLink": "x"}, {"total": 50}, {"meta": {"has_more": True}}])
def test_one_page_of_a_longer_list_gets_a_caution(file, more):
    assert "one page" in table(file({"value": RECORDS} | more)).cautions[0]
    assert not table(file({"value": RECORDS, "total": 4, "next": None})).cautions


def test_parquet_types(file):
    start = pd.Timestamp("2024-03-30 22:00:00.5", tz="Europe/Berlin") + pd.to_timedelta(range(4), unit="h")
    end = start + pd.to_timedelta(HOURS, unit="h")
    columns = {"start": start, "end": end.tz_convert("UTC"), "took": end - start, "tags": [[1]] * 4}
    columns |= {"single": pa.array(HOURS, pa.float32()), "exact": [Decimal(str(one)) for one in HOURS]}
    columns |= {"job": [{"hours": one} for one in HOURS], "day": [dt.date(2024, 3, 1), None] * 2}
    path = file(saved(lambda out: pq.write_table(pa.table(columns), out)))
    assert read_repair_times(path, start="start", end="end").lower.tolist() == HOURS
    for name in ("took", "single", "exact", "job.hours"):
        assert read_repair_times(path, time=name, unit="h").lower.tolist() == HOURS
    assert table(path).cells[:2, -1].tolist() == ["2024-03-01", ""]


LAUGHS = '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">]><Workbook>&b;</Workbook>'
ODS = (
    '<d xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"><t:table><t:table-row t:number-rows-repeated="999999">'
    '<t:table-cell o:value-type="float" o:value="1" t:number-columns-repeated="999"/></t:table-row></t:table></d>'
)
FAULTY = {
    "200 times its size": lambda: gzip.compress(b"1\n" * 26_000_000, 4),
    "unpacks to over 200": lambda: zipped({"[Content_Types].xml": "", "xl/sharedStrings.xml": " " * 51_000_000}),
    "holds 2 files": lambda: zipped({"a.csv": CSV, "b.csv": CSV}),
    "nothing in it": lambda: zipped({}),
    "not a zip or gz of one table": lambda: zipped({"a.zip": zipped({"a.csv": CSV})}),
    "cannot be unpacked": lambda: gzip.compress(CSV)[:-12],
    "defines XML entities": lambda: LAUGHS,
    "XML entities": lambda: zipped({"content.xml": LAUGHS}),
    "entities": lambda: zipped({"xl/workbook.xml": LAUGHS}),
    "repeats cell A1": lambda: zipped({"content.xml": ODS}),
    "line 2, column": lambda: '{"hours": 1}\n{"hours": ',
    "over 20 deep": lambda: "[" * 100_000,
    "no list of records": lambda: {"error": "not signed in", "result": []},
    "the limit is 2,000": lambda: [{f"field {n}": n} for n in range(2001)],
    "no table in it": lambda: "<?xml version='1.0'?><orders><order/></orders>",
    "as Parquet": lambda: FORMS["parquet"][:-20],
    "over the limit of 1,000 MB": lambda: saved(
        lambda out: pq.write_table(pa.table({"a": pa.DictionaryArray.from_arrays([0] * 20_000, ["x" * 10**5])}), out)
    ),
}


@pytest.mark.parametrize("words", FAULTY)
def test_faulty_and_oversized_files_are_refused(file, words):
    with pytest.raises(InputError, match=words):
        table(file(FAULTY[words]()))


def test_a_workbook_that_understates_its_size(file):
    with zipfile.ZipFile(out := io.BytesIO(XLSX), "a", zipfile.ZIP_DEFLATED) as package:
        package.writestr("xl/media/padding", b" " * 52_000_000)
        stated = package.getinfo("xl/media/padding")
        stated.file_size, stated.CRC = 1000, zlib.crc32(b" " * 1000)
    with pytest.raises(InputError, match="damaged"):
        table(file(out.getvalue()))


def test_spans_in_a_web_page(file):
    rows = ["<th>Machine<th>Hours", "<td rowspan=3>Fan<td>1", "<td>2", "<td rowspan=2>Mill<td>3", "<td>4"]
    found = table(file("<table><tr>" + "<tr>".join(rows) + "</table>"))
    assert found.cells.strings().tolist() == [["Fan", "1"], ["Fan", "2"], ["Mill", "3"], ["Mill", "4"]]


def test_a_web_page_that_was_cut_short(file):
    assert "cut short" in table(file(HTML[:-40])).cautions[0]


def test_errors_hidden_rows_and_merges_in_old_excel(file):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Log")
    for row, cells in enumerate([["Machine", "Hours"], [4711, 1.5], [None, None], [None, 3], ["Fan", 2]]):
        for column, cell in enumerate(cells):
            if cell:
                sheet.write(row, column, cell)
    sheet.merged_ranges.append((1, 3, 0, 0))
    sheet.row(2).set_cell_error(1, 0x2A)
    sheet.write(2, 2, "late")
    sheet.row(3).hidden = True
    sheet.write(65_535, 255, "x")
    found = table(file(saved(book.save)))
    assert found.cells[:, 1].tolist() == ["1.5", "#N/A", "3", "2"]
    assert found.labels(0)[0].tolist() == [0, 0, 0, 1]
    assert "IV65536" in found.cautions[0] and "row 4" in found.cautions[1]


def test_a_merged_time_counts_once(file):
    book = openpyxl.Workbook()
    for row in (["Fitter", "Hours"], ["A", 4], ["B"], ["A", 2], ["C", 1]):
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    assert read_repair_times(file(saved(book.save))).lower.tolist() == [4, 2, 1]


def test_a_merged_date_serves_each_row(file):
    book = openpyxl.Workbook()
    for row in (["Date", "Start", "End"], [dt.date(2024, 3, 1), "08:00", "09:00"], [None, "10:00", "12:00"]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    assert read_repair_times(file(saved(book.save)), start=["Date", "Start"], end="End").lower.tolist() == [1, 2]


def formulas(results):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Job", "Hours"])
        sheet.write_column(1, 0, "abc")
        for row, result in enumerate(results, 1):
            sheet.write_formula(row, 1, "=C1/60", None, result)
    return out.getvalue()


def test_formulas_with_zero_for_a_result_were_never_calculated(file):
    with pytest.raises(InputError, match="never calculated"):
        read_repair_times(file(formulas([0, 0, 0])), time="Hours")
    assert table(file(formulas([1, 0, 2]))).cells[:, 1].tolist() == ["1", "0", "2"]


def test_formulas_filled_down_past_the_records_are_not_rows(file):
    assert table(file(formulas([1, "#DIV/0!", 2, "#N/A", "#N/A"]))).cells[:, 1].tolist() == ["1", "#DIV/0!", "2"]


def test_a_sheet_that_sprawls_is_refused_with_its_last_cell(file):
    book = openpyxl.Workbook()
    for step in range(1, 101):
        book.active.cell(10_000 * step, 10 * step, 1)
    with pytest.raises(InputError, match="cell ALL1000000"):
        table(file(saved(book.save)))


@pytest.mark.parametrize(
    "content", [CSV, XLSX, FORMS["gz"], FORMS["parquet"], CSV.decode().encode("utf-16"), HTML.encode()]
)
def test_a_glance_tells_a_wrong_name(content):
    assert not may_lack(content, ["Machine", "hours"])
    assert may_lack(content, ["machine", "hour"])


def test_a_glance_needs_no_large_library():
    code = "import sys, maintlib.intake.tables.glance; print({'numpy', 'pandas', 'pyarrow'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize("content", [CSV, XLSX])
def test_tables_are_remembered_only_on_request(file, content):
    path = file(content)
    remember_tables(False)
    assert table(path) is not table(path)
    remember_tables()
    try:
        first = table(path)
        assert read_tables([path], FileSettings(), ["hours"]) is first
        assert table(file(CSV + b"Fan,2\n")).cells[4, 0] == "Fan"
    finally:
        remember_tables(False)
