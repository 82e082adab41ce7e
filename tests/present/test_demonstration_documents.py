"""The plan, its data sheet and the report, as a user gets them."""

import csv
import io
import json
import re
import shutil

import nbformat
import numpy as np
import openpyxl
import pytest
from support import EXAMPLES, ROOT, pdf_pages, results, run

import maintlib
from maintlib.deliver.verify import verify
from maintlib.present.blocks import Blocks
from maintlib.present.demonstration import sections as report_sections
from maintlib.present.plan import sections as plan_sections
from maintlib.present.plan.data_sheet import NAME, files
from maintlib.settings.plan import PlanSettings

PLAN = ["plan", "--require", "mmax95<=6h", "--parts", EXAMPLES / "radar_corrective.csv", "--scatter", "0.4"]


def filled(content, times):
    book = openpyxl.load_workbook(io.BytesIO(content))
    column = next(cell.column for cell in book.active[1] if cell.value.startswith("Time"))
    for row, time in enumerate(times, 2):
        book.active.cell(row, column, time)
    return book


def test_from_the_plan_through_a_sheet_filled_in_place_to_the_report(tmp_path):
    folder, report, formats = tmp_path / "plan", tmp_path / "report", ["--format", "pdf,html,docx,xlsx"]
    run(*PLAN, "--out", folder, "--theme", "formal", *formats)
    plan, text = results(folder), " ".join(pdf_pages(folder / "report.pdf"))
    assert plan["hash"] in text and f"k = {plan['tests'][0]['k']:.6f}" in text
    times = np.random.default_rng(1).lognormal(-1, 1, plan["tasks"]).round(2)
    filled((folder / NAME).read_bytes(), times.tolist()).save(folder / NAME)
    entered = (folder / NAME).read_bytes()
    run(*PLAN, "--out", folder, "--date", "2030-01-01", "--format", "html")
    assert (folder / NAME).read_bytes() == entered and not verify(folder).differences

    done = run("demonstrate", folder, folder / NAME, "--out", report, "--strict", *formats)
    text = " ".join(pdf_pages(report / "report.pdf"))
    assert "Decision: accepted" in done.stderr and "The system is accepted" in text and plan["hash"] in text
    assert f"{np.log(times).std(ddof=1):.6f}" in text and str(tmp_path) not in text
    shutil.rmtree(folder)
    assert not verify(report).differences


def test_the_sheet_is_repeatable_and_users_text_stays_text(write, tmp_path):
    items = ["=1+1", "<r>x</r>", "007", "Total loss", "@Lüfter & Co"]
    rows = "".join(f"10,{20 + 5 * place},{item}\n" for place, item in enumerate(items))
    parts = write(f"failure rate (FPMH),repair time (min),item\n{rows}")
    plan = maintlib.plan("mttr<=1h", parts=parts, sigma=0.5, tasks=10, report_unit="min", marking="R&D")
    content = files(plan.settings, plan.results())[NAME]
    assert content == files(plan.settings, plan.results())[NAME]
    book = filled(content, ["0.5 h", 31, "32,5", *range(20, 27)])
    cells = [row[1] for row in book.active.iter_rows(min_row=2)]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {cell.value.strip() for cell in cells} == set(items)
    book.save(tmp_path / NAME)
    with (tmp_path / "sheet.csv").open("w", newline="", encoding="utf-8") as out:
        csv.writer(out, delimiter=";").writerows(book.active.values)
    for name in (NAME, "sheet.csv"):
        found = maintlib.demonstrate(plan, tmp_path / name)
        assert (found.decision, found.departures, found.warnings) == ("accepted", [], [])
        assert found.times[:3].tolist() == [30, 31, 32.5]


def shown(sections, analysis):
    names = [name for name in sections.__all__ if name != "markdown"]
    blocks = Blocks(*(getattr(sections, name)(analysis) for name in names))
    contents = json.dumps([block.content for block in blocks if block.content["kind"] != "attachment"])
    labels, referred = (set(re.findall(rf'"{key}": "((?:tbl|fig):[\w-]+)"', contents)) for key in ("label", "ref"))
    assert labels == referred
    text = "\n".join(block.plain for block in blocks)
    assert not re.search(
        r"\bnan\b|\binf\b|\de[-+]\d", text.replace(analysis.agreement.hash, "").replace(analysis.agreement.code, "")
    )
    return text


def recompute(name, analysis):
    """The notebook's own checks, which must hold for every input."""
    names = {"analysis": analysis}
    for cell in nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4).cells:
        if cell.cell_type == "code" and "notebook-only" in cell.metadata.get("tags", []):
            exec(cell.source, names)


@pytest.mark.parametrize(
    ("options", "rule", "unused"),
    [
        ({"require": "M(1h)>=90%", "design": "98%"}, "Pass if the count is 2 or less, out of 52", "Land"),
        ({"require": "isolated>=80%", "design": "100%"}, "Pass if there are none among the 11", "clock"),
        ({"require": "mttr<=1h", "design": "40min", "sigma": 0.6}, "Read k for that s", "noncentral"),
        ({"require": "mttr<=1h", "design": "40min", "sigma": 0.6, "rule": "normal"}, "1.281552 × sd / √30", "Land"),
        ({"require": ["median<=1h", "M(2h)>=50%"], "design": ["9min", "99%"], "sigma": 0.3}, "joint chance", "Land"),
    ],
)
def test_every_rule_is_put_in_words_and_reported_at_every_stage(options, rule, unused, tmp_path):
    plan = maintlib.plan(**options)
    text = shown(plan_sections, plan)
    assert rule in text and unused not in text
    recompute("plan", plan)
    sheet, random = files(plan.settings, plan.results())[NAME], np.random.default_rng(2)
    for count, good, words in [
        (0, True, "The test is incomplete"),
        (1, True, "The test is incomplete"),
        (plan.tasks - 1, False, "its result is already certain"),
        (plan.tasks, False, "The system is rejected"),
        (plan.tasks, True, "The system is accepted"),
    ]:
        book = openpyxl.load_workbook(io.BytesIO(sheet))
        for row, time in enumerate(random.lognormal(-1.5 if good else 2, 0.4, count), 2):
            book.active.cell(row, 4, f"{time:.2f} h" if plan.agreement.is_timed else "yes" if good else "no")
        book.save(tmp_path / NAME)
        found = maintlib.demonstrate(plan, tmp_path / NAME)
        assert words in shown(report_sections, found)
        recompute("demonstration", found)


def test_the_radar_example_lists_its_exclusion():
    found = maintlib.demonstrate(EXAMPLES / "radar_plan.json", EXAMPLES / "radar_timed_tasks.csv")
    text = shown(report_sections, found)
    assert found.decision == "accepted" and "The mains supply failed" in text and "Reserve for task" in text


@pytest.mark.parametrize("given", [{"parts": "parts.csv"}, {"design": "40min", "sigma": 0.6}])
def test_the_notebooks_own_example_never_reaches_a_users_plan(given):
    settings, names = PlanSettings.checked({"require": "mttr<=1h", **given}), {}
    exec(nbformat.read(ROOT / "notebooks" / "plan.ipynb", 4).cells[1].source, names)
    assert PlanSettings.from_namespace(names | settings.parameters()) == settings
