"""A folder is damaged, intact, or intact but computed differently by an earlier release."""

import json
import shutil

import pytest
from support import EXAMPLE_B, ROOT, notebook_with, run, snapshot

from maintlib.analysis.corrections import Correction
from maintlib.deliver import verify as verifying
from maintlib.deliver.differences import differences
from maintlib.deliver.verify import verify
from maintlib.publish.folder import file_digest

RELEASED = ROOT / "tests" / "released" / "0.1.0"


def edit(folder, name, old, new):
    """As a forger would: the manifest is made to match."""
    before, content = file_digest(folder / name), (folder / name).read_bytes()
    assert old in content
    (folder / name).write_bytes(content.replace(old, new))
    manifest = folder / "manifest.json"
    manifest.write_text(manifest.read_text("utf-8").replace(before, file_digest(folder / name)), "utf-8")


@pytest.fixture
def older(tmp_path):
    return shutil.copytree(RELEASED / "prediction", tmp_path / "older")


def as_if_computed_as(folder, new):
    """The radar's MTTR, 0.9835638 h in the reference values, as a faulty release might have stored it."""
    edit(folder, "results.json", b'"mttr": 0.98356', b'"mttr": ' + new)
    edit(folder, "report.ipynb", b'\\"mttr\\": 0.98356', b'\\"mttr\\": ' + new)


def test_verify_says_what_differs(report_b, tmp_path):
    assert "Verified" in run("verify", report_b).stdout
    folder = shutil.copytree(report_b, tmp_path / "copy")
    data = folder / "inputs" / EXAMPLE_B.name
    data.write_text(data.read_text().replace("24.5", "2.45"))
    (folder / "report.pdf").unlink()
    before, message = snapshot(folder), run("verify", folder, status=3).stdout
    assert all(
        words in message for words in ("report.pdf is missing", f"{data.name} has changed", "observed.mean is 3.6086")
    )
    assert snapshot(folder) == before


def test_verify_runs_nothing_and_stays_inside(report_b, tmp_path):
    folder = shutil.copytree(report_b, tmp_path / "copy")
    notebook_with(folder / "report.ipynb", f"open({str(tmp_path / 'ran')!r}, 'w')")
    shutil.copy(EXAMPLE_B, tmp_path / "outside.csv")
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["settings"] |= {"data": ["../outside.csv"], "notebook": "report.ipynb"}
    manifest["inputs"] = {"../outside.csv": manifest["inputs"].popitem()[1]}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    found = verify(folder)
    assert found.recomputed == 0 and "leads outside" in found.differences[0]
    assert not (tmp_path / "ran").exists()


def test_a_corrected_figure_is_listed_with_its_reason(older, monkeypatch):
    as_if_computed_as(older, b"0.88356")
    assert any("measures.mttr is 0.88356" in line for line in verify(older).differences)
    correction = Correction("0.2.0", "The mean was wrong.", ("measures.mttr", "bottom_line"))
    monkeypatch.setattr(verifying, "SHARED", (correction,))
    found = verify(older)
    assert not found.differences
    assert "measures.mttr was 0.883564, and would now be 0.983564." in found.corrected["The mean was wrong."]


@pytest.mark.parametrize(
    "correction",
    [
        Correction("0.2.0", "Another figure.", ("measures.mtbf", "measures.mtt")),
        Correction("0.2.0", "Other inputs.", ("",), lambda analysis: False),
        Correction("0.1.0", "Already made.", ("",)),
    ],
)
def test_a_correction_excuses_only_what_it_touches(older, monkeypatch, correction):
    as_if_computed_as(older, b"0.88356")
    monkeypatch.setattr(verifying, "SHARED", (correction,))
    assert any("measures.mttr" in line for line in verify(older).differences)


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("results.json", b'"verdict": "met"', b'"verdict": "not met"', "does not hold the results"),
        ("inputs/corrective.csv", b"Amplifier", b"Amplifyer", "not the file whose hash the report prints"),
    ],
)
def test_no_correction_excuses_an_edit(older, monkeypatch, name, old, new, words):
    monkeypatch.setattr(verifying, "SHARED", (Correction("0.2.0", "Everything.", ("",)),))
    edit(older, name, old, new)
    assert any(words in line for line in verify(older).differences)


def test_a_folder_cannot_pass_itself_off_as_older(report_b, tmp_path):
    folder = shutil.copytree(report_b, tmp_path / "copy")
    manifest = json.loads((folder / "manifest.json").read_bytes())
    manifest["versions"]["maintlib"] = "0.1.0"
    (folder / "manifest.json").write_text(json.dumps(manifest))
    assert "names maintlib 0.1.0" in verify(folder).differences[0]


def test_a_swapped_pdf_is_found_though_the_manifest_matches(report_b, tmp_path):
    folder = shutil.copytree(report_b, tmp_path / "copy")
    edit(folder, "report.pdf", (folder / "report.pdf").read_bytes(), (RELEASED / "report" / "report.pdf").read_bytes())
    assert "report.pdf does not carry the results" in run("verify", folder, status=3).stdout


def test_entries_of_a_list_are_matched_by_name():
    stored = {"percentiles": [{"percent": 0.95, "value": 1}, {"percent": 50, "value": 2}]}
    found = list(differences(stored, {"percentiles": [{"percent": 50, "value": 2}]}))
    assert [(one.entry, one.again) for one in found] == [("0.95%", None)]
