"""Settings as people type them. Each expected value is the plain reading of its text."""

import datetime as dt
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintlib.choices import Choice, choices_in, question
from maintlib.deliver.project import load_project
from maintlib.errors import InputError
from maintlib.requirements import parse_requirement
from maintlib.settings import RepairSettings
from maintlib.units import parse_duration, parse_number


def settings(**values):
    return RepairSettings.checked({"data": "log.csv", **values}, as_flags=True)


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("percentile", ["97.5%", "97,5", "0.95", 0.5, "0.95%", 1, 0.1], [97.5, 97.5, 95, 50, 0.95, 1, 0.1]),
        *(("confidence", typed, 0.9) for typed in ("90", "90%", "0,9", 90)),
        ("scheduled_hours", "6000h", 6000),
        ("dist", "Weibull", "weibull"),
        ("paper", "A4", "a4"),
        ("method", "MLE", "mle"),
        ("date_order", "DMY", "dmy"),
        ("theme", "Formal", "formal"),
        ("format", ["PDF", "Docx"], ["pdf", "docx"]),
        *(("downtime_cost", typed, 1800.5) for typed in ("1,800.50", "1.800,50", "1 800,5", "1'800.5", "1800,5")),
        *(("date", typed, dt.date(2026, 12, 20)) for typed in ("20 Dec 2026", "December 20th, 2026", "20.12.2026")),
        ("assumptions", ["One", {"Crew": "two"}], "- One\n- Crew: two"),
    ],
)
def test_a_typed_form_is_read_and_survives_the_trip_to_a_notebook(name, typed, meant):
    read = settings(**{name: typed})
    again = RepairSettings.checked(pickle.loads(pickle.dumps(read)).model_dump(mode="json"))
    assert getattr(read, name) == getattr(again, name) == meant and again.readings() == read.readings()


@pytest.mark.parametrize(
    ("text", "limit", "unit", "percent"),
    [
        ("mttr ≤ 2,5h", 2.5, "h", None),
        ("mttr<=1:30", 1.5, "h", None),
        ("MTTR =< 2h 30m", 2.5, "h", None),
        ("mttr<=1 800 s", 1800, "s", None),
        ("Mmax(95%)<=12h", 12, "h", 95),
        ("Mmax 97,5 % <= 12 h", 12, "h", 97.5),
        ("mmax0.95<=1h", 1, "h", 95),
        ("mmax0.95%<=1h", 1, "h", 0.95),
        ("availability>=99,995%", 99.995, "%", None),
    ],
)
def test_requirements(text, limit, unit, percent):
    found = parse_requirement(text)
    assert (found.limit, found.unit, found.percent) == (limit, unit, percent)


@pytest.mark.parametrize("text", ["mttr<=1,800s", "mttr<=30m 2h", "mttr<=1:75", "mttr<=0h", "mttr<=1.2.3h", "<=4h"])
def test_what_cannot_be_read_for_certain_is_refused(text):
    with pytest.raises(InputError, match="--require is wrong"):
        settings(require=[text])


def test_an_ambiguous_number_or_date_is_asked_about():
    with pytest.raises(InputError) as asked:
        settings(downtime_cost="1,800")
    assert [one.settings for one in choices_in(str(asked.value))[1]] == [{"downtime_cost": n} for n in ("1800", "1.8")]
    with pytest.raises(InputError, match="2026-01-02 or 2026-02-01"):
        settings(date="01/02/2026")


def test_it_says_how_a_fraction_and_a_month_like_minute_were_read():
    assert all("as 95%" in one for one in settings(percentile=[0.95], require=["mmax0.95<=1h"]).readings())
    assert "minutes" in settings(period="12m").cautions()[0]
    assert not settings(period="12mo", percentile=[95]).cautions() + settings(period="90min").cautions()


def test_report_yaml_as_written_on_windows(write, tmp_path):
    (tmp_path / "data").mkdir()
    write("Hours\n1\n", "data/log.csv")
    write("data: data\\log.csv\r\ntitle: Line #3\r\nsystem: 'Line #4'\r\ncustomer: A  # a remark\r\n", "report.yaml")
    said = []
    loaded = load_project(tmp_path, said.append)
    assert (loaded.data, loaded.system) == ([str(tmp_path / "data" / "log.csv")], "Line #4")
    assert len(said) == 1 and "line 2" in said[0] and "‘#3’" in said[0]


@given(st.integers(1, 10**9), st.integers(0, 99), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_grouping_gives_the_number(whole, cents, marks):
    assert parse_number(f"{whole:,}".replace(",", marks[0]) + f"{marks[1]}{cents:02}") == float(f"{whole}.{cents:02}")


@given(st.integers(1, 500), st.integers(0, 59))
def test_the_forms_of_a_time_agree(hours, minutes):
    forms = (f"{hours}:{minutes:02}", f"{hours}h {minutes}min", f"{hours} h{minutes}m")
    assert all(parse_duration(form) == (pytest.approx(hours + minutes / 60), "h") for form in forms)


@given(st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), min_size=1).filter(lambda s: s[:2] != "--"))
def test_a_question_gives_back_its_choices(value):
    choices = [Choice({"time": value, "start": ["a", "b"], "strict": True}, "12 repairs"), Choice({"unit": "h"})]
    assert choices_in(str(question("Which?", choices))) == ("Which?", choices)
