"""Text files: layout, code pages, questions and the quick reader. All are made up; the right values are as typed."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maintlib import InputError, read_repair_times
from maintlib.choices import choices_in
from maintlib.intake.tables import delimited
from maintlib.intake.tables.cells import unit_in
from maintlib.intake.tables.decoding import decode
from maintlib.intake.tables.large_text import split_quickly
from maintlib.intake.tables.reading import frame_table, read_tables
from maintlib.intake.values.stamps import parse_stamps
from maintlib.settings.shared import FileSettings

HOURS = [1.5, 0.25, 12, 3]
FRAME = pd.DataFrame({"Order no": [9, 10, 11, 12], "Machine": ["Filler A", "", "Fan", "Main pump"], "Time (h)": HOURS})


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_string(index=False),
        FRAME.to_string(index=False, decimal=","),
        FRAME.to_string(),
        FRAME.assign(Opened="2024-03-01 08:00", Order="WO-1000").to_string(index=False),
        "Order Machine  Downtime (h)\n" + "".join(f"WO-10 {'Pump 2' if h > 2 else 'Fan':>7} {h:13}\n" for h in HOURS),
        "Repairs in May\n\nJob   Machine     Time (h)\n----  ----------  --------\n1     Filler A    1.5\n"
        "2                 0.25\n3     Fan         12\n4     Main pump   3\n\n(4 rows affected)\n",
        "| Machine | Time (h) |\n|---|---|\n" + "".join(f"| Fan | {h} |\n" for h in HOURS),
        "Repair times\n" + "".join(f"• {h} h\n" for h in HOURS),
        "".join(f"* {h} hours\n" for h in HOURS).replace(".", ","),
        "".join(f"{n}. {h} h\n" for n, h in enumerate(HOURS, 1)),
        "Job,Hours\na,1.5\nb,0.25\nJob,Crew,Hours\nc,x,12\nd,y,3\n",
        "Job,Crew,Site,Hours\na,x,N,1.5\nb,y,N,0.25\n\nHours,Job,Site\n12,c,S\n3,d,S\n",
        "Job,Hours,Site\na,1.5,N\nb,0.25,N\nSite,Job,Hours\nS,c,12\nS,d,3\n",
    ],
)
def test_layouts(write, text):
    assert read_repair_times(write(text)).lower.tolist() == HOURS


def test_aligned_timestamps_keep_their_times(write):
    start = pd.date_range("2024-03-01 08:00", periods=4)
    frame = pd.DataFrame({"Machine": "Fan", "Start": start, "End": start + pd.to_timedelta(HOURS, unit="h")})
    assert read_repair_times(write(frame.to_string(index=False)), start="Start", end="End").lower.tolist() == HOURS


def test_a_summary_under_the_log_is_not_more_of_the_log(write):
    with pytest.raises(InputError, match="second table"):
        read_repair_times(write("Machine,Job,Hours\nFan,a,1\nFan,b,2\nMill,c,4\n\nMachine,Hours\nFan,3\nMill,4\n"))


@pytest.mark.parametrize(
    ("header", "wanted", "names"),
    [
        ("Job,Start,,End,\n,Day,Hour,Day,Hour", [], ["Job", "Start Day", "Start Hour", "End Day", "End Hour"]),
        (
            "Job,Repair,Wait,Crew,Cost\n,time,time,count,rate",
            [],
            ["Job", "Repair time", "Wait time", "Crew count", "Cost rate"],
        ),
        (
            "Work,Repair,a,b,c\norder,hours,d,e,f",
            ["Repair hours", "order"],
            ["order", "Repair hours", "a d", "b e", "c f"],
        ),
        ("Plant 2,May,,,\nJob,Hours,d,e,f", [], ["Job", "Hours", "d", "e", "f"]),
    ],
)
def test_headers_of_two_rows(write, header, wanted, names):
    table = read_tables([str(write(header + "\nx,1,2,3,4" * 3))], FileSettings(), wanted)
    assert (table.names, len(table)) == (names, 3)


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", "Kühler;Förderband;Gebläse"),
        ("cp1252", "Chaudière;Cœur;Arrêt"),
        ("cp1252", "Compressão;Válvula;20 °C"),
        ("cp1252", "Kühler;Señal;Køler;Crème"),
        ("cp1250", "Przenośnik;Zakręcarka"),
        ("cp1250", "Łożysko;Pompa główna"),
        ("cp1250", "Čerpadlo;Dopravník;Míchač;Řezačka"),
        ("cp1250", "Čerpadlo;Dopravník"),
        ("cp1250", "Dźwignia;Trzpień"),
        ("cp1250", "Szállítószalag;Hűtő"),
        ("cp1254", "Taşıyıcı;Soğutucu;Değirmen"),
        ("cp1251", "Насос;Конвейер;Время ремонта"),
        ("cp1251", "Насос;Конвейер"),
        ("cp1253", "Αντλία;Χρόνος"),
        ("cp850", "Kühler;Förderband;Gebläse"),
        ("cp949", "설비;시간(분);펌프"),
        ("cp932", "設備;修理時間;ポンプ"),
        ("gb18030", "设备;维修时间;水泵"),
    ],
)
def test_a_code_page_is_found_or_named_in_a_caution(encoding, words):
    text = "".join(f"{word};{n}\n" for n, word in enumerate(words.split(";")))
    decoded = decode("log.csv", text.encode(encoding), None)
    assert decoded.text() == text or f"--encoding {encoding}" in "".join(decoded.cautions)
    assert encoding != "cp1252" or (decoded.text(), decoded.cautions) == (text, ())


@pytest.mark.parametrize(
    ("text", "options", "outcomes"),
    [
        ("Time\n3600\n7200\n9000\n", {}, ["is 2 h", "is 5 d", "is 300 d", "is 19.7 years"]),
        ('Minutes\n"1,234"\n56\n', {}, ["is 1234", "is 1 and 234 thousandths"]),
        ("Minutes\n1:30\n45\n", {}, ["is 1 h 30 min", "is 1 min 30 s"]),
        ("Machine,Hours\nKühler,1\nFan,2\n", {"encoding": "utf-8"}, ["holds ‘Kühler’"]),
    ],
)
def test_each_choice_says_what_follows_and_works(write, text, options, outcomes):
    path = write(text, encoding="cp1252")
    with pytest.raises(InputError) as error:
        read_repair_times(path, **options)
    choices = choices_in(str(error.value))[1]
    assert len(choices) == len(outcomes)
    for choice, outcome in zip(choices, outcomes):
        assert outcome in choice.words
        assert read_repair_times(path, **options | choice.settings).rows == text.count("\n") - 1


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("시간(분)", "min"),
        ("수리시간(시간)", "h"),
        ("시간", None),
        ("修理時間（分）", "min"),
        ("修理時間", None),
        ("停机分钟", "min"),
        ("维修时长(小时)", "h"),
        ("Простой, ч", "h"),
        ("Час простою (хв)", "min"),
        ("Час простою", None),
        ("Durata (ore)", "h"),
        ("Durata in ore", "h"),
        ("Crushed ore", None),
        ("Ora inizio", None),
        ("Czas naprawy [godz.]", "h"),
        ("Süre (dakika)", "min"),
        ("เวลา (นาที)", "min"),
        ("Downtime perc", None),
    ],
)
def test_units_in_other_languages(header, unit):
    assert unit_in(header) == unit


def test_zero_dates_are_blank():
    zeros = ["0", "00.00.0000", "0000-00-00 00:00:00", "1899-12-30", "00/01/1900 00:00", "31.12.9999", "00:00:00"]
    stamps = parse_stamps(np.array([*zeros, "2024-03-01", "01/01/01", "2024-03-01 00:00", "#DIV/0!"], object))
    assert stamps.placeholder.tolist() == stamps.blank.tolist() == [True] * 7 + [False] * 4
    assert stamps.missing[-1]
    assert not parse_stamps(np.array(["00:00", "08:00", "00:00"], object)).placeholder.any()


def test_timestamps_of_mixed_shapes_agree_with_pandas():
    moments = pd.Timestamp("2019-01-01") + pd.to_timedelta(np.random.default_rng(3).integers(0, 10**8, 60_000), "s")
    cells = [
        f"{one.day}. März {one.year} {one.hour}:{one.minute:02}" if one.month == 3 else str(one)
        for one in moments.floor("min")
    ]
    stamps = parse_stamps(np.array(cells, object))
    assert (stamps.days("dmy") * 86_400 + stamps.clock == moments.floor("min").as_unit("s").asi8).all()


def test_identities_ignore_case_and_padding():
    table = frame_table(pd.DataFrame({"Order": ["a1", " A1", "", "n/a", "É 2", "é  2"], "Hours": range(1, 13, 2)}))
    assert table.identities(0).tolist() == [0, 0, -1, -1, 1, 1]


def test_identities_and_duplicates_of_many_rows_agree_with_pandas():
    random = np.random.default_rng(4)
    # Long ones that differ only in the middle, among short ones of several lengths.
    orders = [f"PLANT-01/{n}/CORRECTIVE" if n % 50 == 0 else str(n) for n in random.integers(0, 400_000, 20_000)]
    frame = pd.DataFrame({"Order": orders, "Hours": random.integers(1, 3, len(orders))})
    table = frame_table(frame)
    assert (table.identities(0) == pd.factorize(frame.Order)[0]).all()
    assert table.duplicates().tolist() == np.flatnonzero(frame.duplicated()).tolist()


CELLS = st.text('ab1é,"\n', max_size=4)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.lists(CELLS, max_size=5), max_size=6), st.sampled_from(["\n", "\r\n"]), st.booleans())
def test_the_quick_reader_agrees_with_pythons_own(odd_rows, line_end, closed):
    rows = odd_rows[:3] + [["x", "y", "z"]] * 7 + odd_rows[3:] + [["x", "", "z"]]
    csv.writer(out := io.StringIO(), lineterminator=line_end).writerows(rows)
    text = out.getvalue() if closed else out.getvalue().removesuffix(line_end)
    grid = split_quickly(text.encode(), ",", rows)
    assert grid.strings().tolist() == [row + [""] * (grid.shape[1] - len(row)) for row in rows]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({5: '"5,Fan,2'}, "never closed"),
        ({5: '5,Fan,"2'}, "never closed"),
        ({5: '5,"Fan,2', 9: '9,Fan",2'}, "joined several rows"),
        ({250: "250,Fan,2,5"}, "row 252"),
    ],
)
def test_faults_are_found_in_a_large_file_too(write, monkeypatch, change, words):
    monkeypatch.setattr(delimited, "_SNIFFED", 2000)
    lines = [change.get(n, f"{n},Fan,2") for n in range(300)]
    with pytest.raises(InputError, match=words):
        read_repair_times(write("\n".join(["Job,Machine,Hours", *lines])))
