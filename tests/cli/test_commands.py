import json
import os
import re
import shlex
import subprocess
import sys

import nbformat
import pytest
from support import COMMAND, EXAMPLE_B, ROOT, pdf_pages, posix_only, results, run

from maintlib.deliver.kinds import KINDS
from maintlib.settings.base import flag_of


def test_help_loads_no_numerical_library():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "report", "--help"], capture_output=True, text=True
    )
    assert "--time COL" in done.stdout and not re.search("numpy|papermill", done.stderr)


def test_fit_reads_standard_input_and_prints_tables():
    printed = run("fit", "-", "--unit", "min", input="30 37 53 58 74 99 114 140 258").stdout
    # Barringer's figures, corrected.
    assert all(figure in printed for figure in ("97.8", "77.7", "49.0", "74.8", "2.10", "0.984"))


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        (None, [], "There is no file"),
        ("Time\n1\n2\n3\n", ["--time", "Tim", "--unit", "h"], "no column 'Tim'"),
        ("Time\n1\nsoon\n3\n", ["--unit", "h"], "row 3"),
        ("Time\n1\n2\n3\n", [], "--out out --unit h"),
        ("Hours\n1\n0\n", [], "too few"),
        (
            "Hours\n1\n2\n3\n",
            ["--confidence", "190", "--require", "mttr<=4"],
            "(?s)(?=.*--require.*unit)(?=.*--confidence)",
        ),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, content, flags, words):
    if content:
        (tmp_path / "log.csv").write_text(content)
    done = run("report", "log.csv", *flags, "--out", "out", status=2, cwd=tmp_path)
    assert re.search(words, done.stderr) and not done.stdout and not (tmp_path / "out").exists()


def test_the_suggested_command_runs(tmp_path):
    (tmp_path / "log.csv").write_text("Labor hours,Down hours\n1,2\n2,4\n6,12\n")
    offered = run("fit", "log.csv", "--json", status=2, cwd=tmp_path).stderr.splitlines()
    suggested = next(line for line in offered if line.strip().startswith("maintlib "))
    assert json.loads(run(*shlex.split(suggested)[1:], cwd=tmp_path).stdout)["observed"]["mean"] == 6


def test_strict_exits_3_unless_met():
    assert '"not shown"' in run("fit", EXAMPLE_B, "--require", "mttr<=4h", "--strict", "--json", status=3).stdout


@posix_only
def test_a_terminal_shows_progress(tmp_path):
    ours, theirs = os.openpty()
    process = subprocess.Popen(
        [*COMMAND, "report", EXAMPLE_B, "--out", tmp_path], stderr=theirs, env=os.environ | {"TERM": "xterm"}
    )
    os.close(theirs)
    shown = b""
    with pytest.raises((OSError, EOFError)):
        while chunk := os.read(ours, 4096):
            shown += chunk
        raise EOFError
    assert process.wait() == 0 and b"Starting" in shown and b"Typesetting" in shown


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_flags_and_notebook_parameters_are_the_settings(kind):
    declared, defaults = kind.model.declared(), {}
    assert set(declared) == set(kind.model.model_fields)
    flags = {flag_of(name) for name, one in declared.items() if one.form in ("flag", "switch")}
    printed = run(kind.command, "--help").stdout
    assert flags <= set(printed.split()) and "\nThe output:\n" in printed
    cells = nbformat.read(ROOT / "notebooks" / kind.notebook, 4).cells
    exec(next(cell.source for cell in cells if "parameters" in cell.metadata.get("tags", [])), {}, defaults)
    assert set(defaults) == set(kind.model.parameter_names())
    settings = kind.model.from_namespace(defaults)
    assert set(settings.parameters()) <= {name for name, value in defaults.items() if value}


def test_the_examples_agree_with_their_sources(tmp_path):
    run("examples", "--out", tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {path.stem for path in (ROOT / "reports").glob("*.pdf")}
    for name, differing in (("nine_repairs", 7), ("ground_electronics", 3), ("three_subsystems", 0), ("radar", 0)):
        text = " ".join(pdf_pages(tmp_path / name / "report.pdf"))
        assert (text.count("Differs"), "Unexplained" in text, "Agrees" in text) == (differing, False, True)
    # The branded report's own conclusions say so.
    assert [one["verdict"] for one in results(tmp_path / "branded")["requirements"]] == ["met", "met"]


@posix_only
def test_a_terminal_is_asked_and_then_shown_the_whole_command(tmp_path):
    (tmp_path / "log.csv").write_text("Labor hours,Down hours\n1,2\n2,4\n6,12\n")
    offered = run("fit", "log.csv", "--json", status=2, cwd=tmp_path).stderr
    second = [line.strip() for line in offered.splitlines() if line.strip().startswith("maintlib ")][1]
    ours, theirs = os.openpty()
    os.write(ours, b"\n9\n2\n")
    done = subprocess.run(
        [*COMMAND, "fit", "log.csv", "--json"], stdin=theirs, stderr=theirs, stdout=subprocess.PIPE, cwd=tmp_path
    )
    shown = os.read(ours, 10_000).decode()
    assert shown.count("Type a number") == 3 and shown.splitlines()[-1].strip() == second
    # The averages of the two columns.
    assert json.loads(done.stdout)["observed"]["mean"] == (6 if "Down" in second else 3)
