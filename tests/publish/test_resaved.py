"""A notebook that was saved again is no change; one that was edited is."""

import json
import shutil

import pytest
from support import ROOT

from maintlib.publish.attached import attached_results
from maintlib.publish.folder import is_whole, listed_files, read_manifest, with_manifest, write_folder

RELEASED = ROOT / "tests" / "released" / "0.1.0"


def resaved(path):
    """What JupyterLab does on saving, and more: JavaScript's numbers, other ids and kernel, joined lines."""
    notebook = json.loads(path.read_bytes(), parse_float=lambda t: int(float(t)) if t.endswith(".0") else float(t))
    notebook["metadata"]["kernelspec"]["display_name"] = "Python 3 (ipykernel)"
    notebook["metadata"]["language_info"]["version"] = "3.13.1"
    for place, cell in enumerate(notebook["cells"]):
        cell |= {"id": f"other{place}", "source": "".join(cell["source"])}
        cell["metadata"] |= {"trusted": False, "scrolled": True}
    return notebook


def files_of(folder):
    return {name: (folder / name).read_bytes() for name in listed_files(read_manifest(folder))}


@pytest.fixture(params=["report", "prediction", "batch/Capper", "today"])
def folder(request, tmp_path):
    if request.param != "today":
        return shutil.copytree(RELEASED / request.param, tmp_path / "folder")
    write_folder(tmp_path, with_manifest(files_of(RELEASED / "report"), {}))
    return tmp_path


def test_a_resave_is_no_change(folder):
    again = with_manifest(files_of(folder), {})
    (folder / "report.ipynb").write_text(json.dumps(resaved(folder / "report.ipynb")))
    assert is_whole(folder, read_manifest(folder))
    assert write_folder(folder, again) == []


def test_any_edit_is_a_change(folder):
    again, saved = with_manifest(files_of(folder), {}), json.dumps(resaved(folder / "report.ipynb"))
    for old, new in (
        ("show.summary(", "show.summary( "),
        ('"value": ', '"value": 1'),
        ("Attached: results.json", "Attached: nothing"),
        ('"appendix"', '"remove-cell"'),
        ('"cells": [', '"cells": [3, '),
        ("{", ""),
    ):
        assert old in saved
        (folder / "report.ipynb").write_text(saved.replace(old, new, 1))
        assert not is_whole(folder, read_manifest(folder)), old
    assert write_folder(folder, again) == [folder / "report.edited-1.ipynb"]


def test_the_results_come_out_of_a_pdf():
    pdf = (RELEASED / "report" / "report.pdf").read_bytes()
    assert attached_results(pdf) == (RELEASED / "report" / "results.json").read_bytes()
    assert attached_results(pdf[:5000]) is attached_results(b"") is None
