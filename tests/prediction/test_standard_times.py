"""Times added up from a library, and man-hours by skill and level. The expected values are hand calculations."""

import pytest
from pytest import approx

from maintlib import InputError, predict

LIBRARY = "task,time (s),source\nCaptive screw,15,study\nConnector,30,\nNut + washer,45,\n2 x 4 bracket,60,\n"


def with_cell(write, cell, header="interchange (min)", library=LIBRARY):
    parts = write(f'item,rate (FPMH),{header}\nA,1,"{cell}"\n', "parts.csv")
    return predict(parts, tasks=library and write(library, "library.csv"))


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        ("4 x captive screw + 2 x connector", 2),
        ("4×Captive Screws+2*CONNECTOR", 2),
        ("captive screw x 4 + 2 connectors", 2),
        ("connector", 0.5),
        ("connector + 3", 3.5),
        ("0,5 x connector + 2 x 30 s + 0.1 h", 7.25),
        ("2 x nut + washer + connector", 2),
        ("2 x 4 bracket + 3 x 2 x 4 bracket", 4),
    ],
)
def test_ways_to_write_a_sum(write, cell, minutes):
    assert with_cell(write, cell).measures["mttr"] == approx(minutes / 60)


@pytest.mark.parametrize(
    ("cell", "options", "words"),
    [
        ("4 x captiv screw", {}, "row 2, column 'interchange.*'captiv screw' is not a step.*mean 'Captive screw'"),
        ("connector +", {}, "nothing on one side"),
        ("-2 x connector", {}, "is not a step"),
        ("1,500 x connector", {}, "decimal.*thousands"),
        ("connector + 3", {"header": "interchange"}, "'3' has no unit"),
        ("4 x captive screw", {"library": None}, "--tasks FILE"),
        ("connector", {"library": "step,time (s)\nConnector,1\nconnector,2\n"}, "rows 2–3.*two times"),
        ("connector", {"library": "step,time (s)\nConnector,\nScrew,2\n"}, "row 2.*time is missing"),
    ],
)
def test_a_sum_that_cannot_be_worked_out_is_refused(write, cell, options, words):
    with pytest.raises(InputError, match=words):
        with_cell(write, cell, **options)


def test_each_step_is_counted_in_the_average_repair(write):
    parts = write("item,rate (FPMH),interchange (min),checkout (min)\nA,1,8 x connector,1\nB,3,2,4 x captive screw\n")
    tasks = write("task,interval (h),time (min)\nOpen up,100,4 x nut + washer\n", "preventive.csv")
    results = predict(parts, preventive=tasks, tasks=write(LIBRARY, "library.csv")).results()
    assert (results["measures"]["mttr"], results["measures"]["mpmt"]) == approx((3.5 / 60, 3 / 60))
    uses = [(use["step"], use["per_repair"]) for use in results["standard_times"]]
    assert uses == [("Connector", 2), ("Captive screw", 3), ("Nut + washer", 0)]


def test_a_library_that_is_not_used_gets_a_caution(write):
    assert "so it is not used" in with_cell(write, "5").warnings[0]


def test_manhours_by_skill_and_level_add_up_to_the_year(write):
    parts = write(
        "item,rate (FPMH),time (h),crew,type 2 false alarms,skill,level\n"
        "A,1000,1,1,0.5,Fitter,Site\nB,500,4,2,0,Electrician,Depot\nC,250,2,1,0,,Site\n"
    )
    tasks = write("task,interval (h),time (h),crew,trade\nOil,730,0.5,2,fitter\n", "preventive.csv")
    # Half a year, with 2,000 operating hours in it.
    found = predict(parts, preventive=tasks, calendar_hours=4380, operating_hours=2000)
    assert [(one.name, one.corrective, one.preventive) for one in found.labour_by_skill] == [
        ("Fitter", approx(6), approx(12)),
        ("Electrician", approx(16), 0),
        ("(not stated)", approx(2), 0),
    ]
    assert {one.name: one.total for one in found.labour_by_level} == approx(
        {"Depot": 16, "(not stated)": 12, "Site": 8}
    )
    assert found.bottom_line.expected.manhours == approx(36)
