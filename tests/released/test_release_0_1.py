"""What a user of 0.1.0 may have stored or written still works.

Everything under 0.1.0/ was written by that release (commit bea405e) from made-up data, or was run by it.
It is the source of each expected value, and is never edited.
"""

import json
import runpy
import shutil
from pathlib import Path

import nbformat
import papermill
import pytest
import yaml
from support import pdf_pages, results, run

from maintlib.deliver.job import notebook_source, prepare, unknown_sections
from maintlib.deliver.project import load_project
from maintlib.publish.document import build_document
from maintlib.publish.exporters import EXPORTERS
from maintlib.publish.sections import section_names
from maintlib.settings import RepairSettings

STORED = Path(__file__).parent / "0.1.0"


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(STORED, tmp_path / "stored")


def keys(value, path=""):
    if isinstance(value, dict):
        return {path} | {key for name, inner in value.items() for key in keys(inner, f"{path}.{name}")}
    return {path}.union(*(keys(inner, f"{path}[]") for inner in value)) if isinstance(value, list) else {path}


def test_both_starters_build_with_every_key_of_their_results(stored):
    project = stored / "project"
    run("build", project / "report.yaml", project / "prediction.yaml", "--format", "xlsx", "--jobs", 1)
    for name in ("report", "prediction"):
        assert keys(results(stored / name)) - keys(results(project / name)) == set()


def test_an_own_notebook_builds_with_a_theme_that_overrides_templates(stored):
    run("build", stored / "project" / "own.yaml")
    folder = stored / "project" / "own"
    pdf, html = " ".join(pdf_pages(folder / "report.pdf")), (folder / "report.html").read_text("utf-8")
    for words in ("Issued as MR-002 by Made-up Works", "Marker heading 1 Data 1", "Rows 1, toned 1, first Requirement"):
        assert words in pdf
    for words in ("Issued as MR-002; True;", 'class="house-tile">MTTR: ', 'class="plain valued"', 'data-own="True"'):
        assert words in html


def test_copies_of_the_other_notebooks_build(stored):
    files = [stored / "project" / "own_prediction.yaml", *sorted((stored / "examples").glob("*.yaml"))]
    run("build", *files, "--format", "html", "--jobs", 1)
    for file in files:
        page = (file.with_suffix("") / "report.html").read_text("utf-8")
        assert "Unexplained" not in page and "MTTR" in page


@pytest.mark.parametrize("name", ["report", "prediction", "batch"])
def test_a_folder_verifies(name):
    assert run("verify", STORED / name).stdout.startswith(("Verified", "Intact"))


@pytest.mark.parametrize("name", ["report", "prediction"])
def test_the_notebook_of_a_folder_runs_again(stored, name):
    again = papermill.execute_notebook(stored / name / "report.ipynb", None, cwd=stored / name, progress_bar=False)
    assert "Attached: results.json" in json.dumps(again)


@pytest.mark.parametrize("name", ["report", "prediction"])
def test_an_executed_notebook_exports(name):
    made = {kind: exporter().from_filename(STORED / name / "report.ipynb")[0] for kind, exporter in EXPORTERS.items()}
    assert made["docx"][:2] == made["xlsx"][:2] == b"PK"
    mttr = results(STORED / name)["mttr"]["value"] if name == "report" else results(STORED / name)["measures"]["mttr"]
    assert f"{mttr:.3g}" in made["html"] and f"{mttr:.3g}" in pdf_pages(made["pdf"])[1]


def test_a_batch_folder_is_brought_up_to_date_in_place(stored):
    machines = ["--where", "Machine=Filler", "--where", "Machine=Capper"]
    options = ["--time", "Active repair (h)", "--dist", "lognormal", "--format", "xlsx", "--jobs", 1, *machines]
    run("batch", stored / "project" / "repairs.csv", "--each", "Machine", *options, "--out", stored / "batch")
    assert results(stored / "batch" / "Filler")["mttr"] == pytest.approx(results(STORED / "batch" / "Filler")["mttr"])
    heads = [(folder / "batch" / "summary.csv").read_text("utf-8").splitlines()[0] for folder in (STORED, stored)]
    assert heads[1].startswith(heads[0]) and not list(stored.rglob("*.edited-*"))


@pytest.mark.parametrize(("command", "flags"), json.loads((STORED / "flags.json").read_bytes()).items())
def test_every_flag_is_still_there(command, flags):
    assert set(flags) <= set(run(command, "--help").stdout.split())


def test_a_script_gives_what_it_gave(monkeypatch):
    monkeypatch.chdir(STORED / "project")
    found = runpy.run_path(str(STORED / "script.py"))["found"]
    for name, then in json.loads((STORED / "script.json").read_bytes()).items():
        assert found[name] == pytest.approx(then), name


def test_a_folder_with_corrected_bounds_lists_them_and_fails_only_under_strict():
    printed = run("verify", STORED / "report", "--strict", status=3).stdout
    assert (
        printed.startswith("Intact") and f"mttr.upper was {results(STORED / 'report')['mttr']['upper']:.6g}," in printed
    )


def test_stored_text_may_name_every_section_and_label_of_its_release(stored):
    notebook = nbformat.read(stored / "report" / "report.ipynb", 4)
    labels = " ".join(f"@{label}" for label in build_document(notebook).targets)
    values = yaml.safe_load((stored / "project" / "report.yaml").read_bytes()) | {"scope": labels, "format": "html"}
    assert not unknown_sections(section_names(notebook), notebook_source("repair-times", None))
    (stored / "project" / "report.yaml").write_text(yaml.safe_dump(values))
    run("build", stored / "project" / "report.yaml")
    assert "@sec:" not in (stored / "project" / "report" / "report.html").read_text("utf-8")


def test_a_notebooks_own_variable_is_not_taken_for_a_later_setting():
    own = {"data": "log.csv", "asset": "Pump 3", "order": [2, 1], "calendar": json}
    assert RepairSettings.from_parameters(own).parameters() == {"data": ["log.csv"]}
    project = load_project(STORED / "project" / "own.yaml").changed(asset="Machine")
    assert RepairSettings.from_parameters(own | prepare(project).parameters).asset == "Machine"
