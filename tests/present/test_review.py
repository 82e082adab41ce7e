"""The review as its reader gets it."""

import json
import re
from itertools import combinations

import nbformat
import pytest
from support import EXAMPLES, ROOT, pdf_pages, public_data, results, run

import maintlib
from maintlib.deliver.fleet import Fleet
from maintlib.present.blocks import Blocks
from maintlib.present.review.jackknife import jackknife
from maintlib.present.review.labels import distinct_parts
from maintlib.settings.review import ReviewSettings

PRESSES = str(ROOT / "tests" / "analysis" / "review" / "presses.csv")
FLEET = str(EXAMPLES / "fleet.csv")
CELLS = [
    cell.source for cell in nbformat.read(ROOT / "notebooks" / "review.ipynb", 4).cells if cell.cell_type == "code"
]


def words_of(**parameters):
    """Run the notebook's cells in this process, with their own checks, and give what they show."""
    names, shown = {}, []
    exec(CELLS[0], names)
    names |= parameters
    for source in CELLS[1:]:
        if source.startswith("show."):
            shown += Blocks(eval(source, names))
        else:
            exec(source, names)
    labels = {block.content.get("label") for block in shown} - {None}
    assert labels == set(
        re.findall(r'"((?:fig|tbl):[\w-]+)"', json.dumps([block.content.get("runs") for block in shown]))
    )
    words = "\n".join(block.plain for block in shown).replace("\u00a0", " ")
    assert not re.search(r"\b(nan|inf|None)\b|\de[+-]\d", words)
    return words


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"asset": "Asset", "calendar": ["Mon-Fri 08:00-17:00"], "timezone": "Europe/Berlin"}, "Only working time"),
        ({"asset": "Asset", "from_": "2025-03-14", "to": "2025-03-28"}, "No stoppage began in this period"),
        ({"asset": "Asset", "from_": "2025-04-19", "to": "2025-04-19"}, "50.00%"),
        ({"assets": 1, "report_unit": "d", "labour_cost": 50, "by": ["Type"]}, "in labour"),
        ({"start": ["Start"], "asset": "Asset", "by": ["Type"]}, "counts and their trend only"),
        ({"require": ["availability>=99%"]}, "The log gives no such figure"),
    ],
)
def test_small_and_odd_logs(parameters, words):
    assert words in words_of(data=PRESSES, **parameters)


def test_a_month_of_a_long_log():
    words = words_of(
        data=FLEET, asset="Truck", planned=["Type=Service"], from_="2024-10-01", to="2024-10-31", every="month"
    )
    assert "its change from Sep 2024" in words
    assert "One stoppage of ‘Truck 11’ cost 318 h of its 442 h." in words


def test_dates_only_and_awkward_names(write):
    rows = [
        f"2025-0{1 + day // 28}-{1 + day % 28:02},{name},{1 + day % 5}"
        for day in range(80)
        for name in ("$a_{1}$", "#<b>")
    ]
    words = words_of(data=write("\n".join(["Date,Asset,Hours", *rows])), start=["Date"], time="Hours", asset="Asset")
    assert "no clock times" in words and "$a_{1}$" in words


def test_jackknife_labels_do_not_collide():
    review = maintlib.review(public_data("mta_elevator_outages.csv"), asset="elevator")
    axes = jackknife(review.assets, "h")
    boxes = {text.get_text(): text.get_window_extent() for text in axes.texts}
    assert {one.name for one in review.assets.groups[:10]} <= set(boxes)
    assert not any(one.overlaps(other) for one, other in combinations(boxes.values(), 2))


def test_long_names_keep_what_tells_them_apart():
    names = ["Plant North / Packing hall / Conveyor belt 1", "Plant North / Packing hall / Case sealer", "Boiler"]
    assert distinct_parts(names, 24) == ["…Conveyor belt 1", "…Case sealer", "Boiler"]


def test_each_group_of_a_batch_has_the_period_of_the_whole(tmp_path):
    settings = ReviewSettings.checked({"data": FLEET, "asset": "Truck", "assets": 20, "planned": "Type=Service"})
    whole, totals = maintlib.review(FLEET, asset="Truck", planned="Type=Service").totals, []
    for job in Fleet(settings, "Truck").jobs():
        ((name, content),) = job.inputs.items()
        (tmp_path / "part.csv").write_bytes(content)
        totals.append(maintlib.review(**job.settings.parameters() | {"data": tmp_path / "part.csv"}).totals)
    for key in ("stoppages", "downtime", "planned_downtime", "scheduled"):
        assert sum(getattr(one, key) for one in totals) == pytest.approx(getattr(whole, key))


def test_the_example_in_every_format(tmp_path):
    run("build", EXAMPLES / "fleet.yaml", "--format", "pdf,html,docx,xlsx", "--out", tmp_path)
    summary = pdf_pages(tmp_path / "report.pdf")[1]
    for words in ("Stoppages are coming faster", "‘Truck 07’ is a bad actor", "Oct 2024 stands out", "EUR"):
        assert words in summary
    assert results(tmp_path)["kind"] == "review"
    assert all((tmp_path / f"report.{ending}").stat().st_size for ending in ("html", "docx", "xlsx"))
    run("verify", tmp_path)


def test_the_elevator_review_is_at_most_ten_pages(tmp_path):
    log = public_data("mta_elevator_outages.csv")
    run(
        "review",
        log,
        "--asset",
        "elevator",
        "--by",
        "reason",
        "--planned",
        "reason=Maintenance",
        "--format",
        "pdf",
        "--out",
        tmp_path,
    )
    assert len(pdf_pages(tmp_path / "report.pdf")) <= 10


def test_a_job_that_was_never_closed_leads_the_summary(write):
    rows = [
        f"A,2025-0{1 + day // 28}-{1 + day % 28:02} 08:00,2025-0{1 + day // 28}-{1 + day % 28:02} 10:00"
        for day in range(80)
    ]
    words = words_of(
        data=write("\n".join(["Asset,Start,End", *rows, "B,2025-01-05 08:00,2025-03-20 08:00"])), asset="Asset"
    )
    assert "With no job of more than 30 days, the hours lost would be 160 h" in words
    assert "One job ran for more than 30 days (row 82)" in words
