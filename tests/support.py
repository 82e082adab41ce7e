"""Helpers that the tests share."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import numpy as np
import psutil
import pypdfium2
import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "notebooks" / "examples"
EXAMPLE_B = EXAMPLES / "ground_electronics.csv"
NINE = [30, 37, 53, 58, 74, 99, 114, 140, 258]
TIMES_B, COUNTS_B = np.loadtxt(EXAMPLE_B, delimiter=",", skiprows=1).T
COMMAND = [sys.executable, "-m", "maintlib"]


def run(*arguments, status=0, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=400, **options
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def public_data(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the public data set {name} is not in ../shared/data")
    return path


def results(folder):
    return json.loads((folder / "results.json").read_bytes())


def pdf_pages(path):
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(path)]


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".maintlib.lock")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def notebook_with(path, *cells):
    """The built-in notebook with further cells before its first appendix."""
    notebook = nbformat.read(ROOT / "notebooks" / "repair_times.ipynb", 4)
    place = next(i for i, cell in enumerate(notebook.cells) if "appendix" in cell.metadata.get("tags", []))
    notebook.cells[place:place] = [
        nbformat.v4.new_markdown_cell(cell) if cell.startswith("#") else nbformat.v4.new_code_cell(cell)
        for cell in cells
    ]
    nbformat.write(notebook, path)


def start(*arguments):
    """The command in a process group of its own, as a terminal would run it."""
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found


def descendants(process, word=""):
    found = []
    for child in psutil.Process(process.pid).children(recursive=True):
        try:
            found += [child] if word in " ".join(child.cmdline()) else []
        except psutil.Error:
            continue
    return found


def have_ended(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE or not process.is_running()
        except psutil.NoSuchProcess:
            return True

    return wait_for(lambda: all(map(ended, processes)), 20)


posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
