"""The notebooks and reports of a prediction."""

import json
import re
import shutil

import nbformat
import pytest
from pytest import approx
from support import EXAMPLES, ROOT, pdf_pages, results, run

from maintlib.deliver.project import load_project
from maintlib.present.blocks import Block, Blocks
from maintlib.settings import PredictionSettings

NOTEBOOK = ROOT / "notebooks" / "prediction.ipynb"
RELEASED = ROOT / "tests" / "released" / "0.1.0"
FIELD = load_project(EXAMPLES / "radar_field.yaml").parameters()


def shown(notebook, parameters):
    """Run a notebook's cells in this process. Gives its variables, and what the report would hold as one text."""
    names, contents = {"display": lambda value: None}, []
    for cell in nbformat.read(notebook, 4).cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown":
            contents += [cell.source] * ("notebook-only" not in tags)
            continue
        exec(cell.source, names)
        if "parameters" in tags:
            names |= parameters
        elif last := re.search(r"(?ms)^(show\.\w+|printed_against_computed)\(.*", cell.source):
            value = eval(last[0], names)
            contents += [block.content for block in Blocks(value) if isinstance(block, Block)]
    return names, json.dumps(contents, ensure_ascii=False)


def labels_and_references(text):
    labels = set(re.findall(r'"label": "((?:tbl|fig):[\w-]+)"', text))
    return labels, set(re.findall(r'(?:"ref": "|@)((?:tbl|fig):[\w-]+)', text))


@pytest.fixture(scope="module")
def radar_in_the_field(tmp_path_factory):
    folder = tmp_path_factory.mktemp("field") / "report"
    run("build", EXAMPLES / "radar_field.yaml", "--out", folder, "--format", "pdf")
    return folder


def test_the_example_finds_what_was_built_into_its_log(radar_in_the_field):
    found = results(radar_in_the_field)
    # Its standard times add up to the radar's own, so the radar's reference values hold.
    assert (found["measures"]["mttr"], found["measures"]["mmax_mixture"]) == approx((0.9835638, 3.072809))
    revised = {one["name"]: (one["takes"], one["fails"]) for one in found["field"]["items"][:2]}
    assert revised == {"Amplifier": ("longer", None), "Drive motor": (None, "more")}
    assert len(found["field"]["to_revise"]) == 2 and "‘mttr<=1h’ is met as predicted, but not" in found["warnings"][0]
    pages = pdf_pages(radar_in_the_field / "report.pdf")
    assert "should be revised" in pages[1] and "captive screw" in " ".join(pages)


def test_the_log_and_the_library_are_kept_and_verified(radar_in_the_field, tmp_path):
    assert run("verify", radar_in_the_field).stdout.startswith("Verified")
    copy = shutil.copytree(radar_in_the_field, tmp_path / "copy")
    for name, row in (
        ("radar_field_log.csv", "J9,2026-12-31,R01,Exciter,500\n"),
        ("radar_standard_times.csv", "x,1\n"),
    ):
        with (copy / "inputs" / name).open("a") as file:
            file.write(row)
    done = run("verify", copy, status=3)
    for words in ("radar_field_log.csv has changed", "radar_standard_times.csv has changed", "field."):
        assert words in done.stdout + done.stderr


def test_the_notebook_lists_every_setting():
    names = {}
    exec(nbformat.read(NOTEBOOK, 4).cells[1].source, names)
    assert set(names) - {"__builtins__"} == set(PredictionSettings.parameter_names())


@pytest.mark.parametrize("name", ["radar_field", "radar", "three_subsystems"])
def test_every_table_and_figure_of_an_example_is_referred_to(name):
    settings = load_project(EXAMPLES / f"{name}.yaml")
    labels, references = labels_and_references(shown(settings.notebook or NOTEBOOK, settings.parameters())[1])
    assert labels == references and len(labels) > 5


@pytest.mark.parametrize("notebook", ["project/own_prediction", "examples/radar", "examples/three_subsystems"])
def test_a_released_notebook_refers_only_to_what_it_shows(notebook):
    later = {"maintlib_later_parameters": list(FIELD)}
    labels, references = labels_and_references(shown(RELEASED / f"{notebook}.ipynb", FIELD | later)[1])
    assert references and references <= labels


@pytest.mark.parametrize(
    ("parts", "options"),
    [
        ("item,MTBF (h),time (h)\nOnly,100,2\nSpare,0,0\n", {"require": "mmax95<=2h"}),
        ("item,rate (FIT),time (min),scatter\nA,1,5,0\nB,0,9,\nC,9,700,2\n", {"percentile": 5, "report_unit": "min"}),
        ("item,rate (FPMH),time (h)\nA,500,0.5\nB,420,0.6\nC,80,12\n", {"model": "normal", "sigma": 1}),
    ],
)
def test_the_notebook_holds_for_odd_lists_and_describes_only_what_it_used(write, parts, options):
    text = shown(NOTEBOOK, {"corrective": write(parts), **options})[1]
    labels, references = labels_and_references(text)
    assert labels == references and not re.search(r"\bnan\b", text)
    for method in ("**Preventive", "**Labour", "**Isolation", "**Delays", "**Against the field"):
        assert method not in text
    assert ("**Scatter" in text) == ("scatter" in parts)
