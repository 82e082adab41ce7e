"""Real faults, in processes that these tests start."""

import os
import shutil
import signal
import subprocess

import pytest
from support import EXAMPLE_B, descendants, have_ended, notebook_with, posix_only, run, snapshot, start, wait_for

from maintlib.deliver.verify import verify

pytestmark = posix_only


@pytest.fixture
def project(report_b, tmp_path):
    """A report file whose notebook stops at the given code, over an earlier report."""

    def project(code, more=""):
        shutil.copytree(report_b, tmp_path / "report")
        notebook_with(tmp_path / "own.ipynb", "## Spare parts", code)
        (tmp_path / "report.yaml").write_text(f"data: '{EXAMPLE_B}'\nnotebook: own.ipynb\n{more}")
        return tmp_path / "report.yaml"

    return project


def without_failure(folder):
    return {name: content for name, content in snapshot(folder).items() if name != "report.failed.ipynb"}


def test_a_failing_cell_names_its_section_and_the_next_run_finishes(project, report_b, tmp_path):
    message = run("build", project("1 / 0"), status=1).stderr
    assert "Spare parts" in message and "ZeroDivisionError" in message
    assert "ZeroDivisionError" in (tmp_path / "report" / "report.failed.ipynb").read_text()
    assert without_failure(tmp_path / "report") == snapshot(report_b)
    run("report", EXAMPLE_B, "--out", tmp_path / "report")
    assert not (tmp_path / "report" / "report.failed.ipynb").exists()


@pytest.mark.parametrize(
    ("fault", "words"), [("hang", "ran for over"), ("kernel", "kernel died"), ("ctrl-c", "Interrupted"), ("kill", "")]
)
def test_no_fault_harms_the_earlier_report_or_leaves_a_process(project, report_b, tmp_path, fault, words):
    code = f"import time\nopen({str(tmp_path / 'reached')!r}, 'w').close()\ntime.sleep(300)"
    process = start("build", project(code, "cell_timeout: 8" if fault == "hang" else ""))
    wait_for((tmp_path / "reached").exists)
    (kernel,) = descendants(process, "launcher")
    if fault == "ctrl-c":
        os.killpg(process.pid, signal.SIGINT)
    elif fault != "hang":
        (kernel if fault == "kernel" else process).kill()
    message = process.communicate(timeout=60)[1]
    assert process.returncode == (-9 if fault == "kill" else 1)
    assert words in message and "Traceback" not in message
    assert have_ended([kernel])
    assert without_failure(tmp_path / "report") == snapshot(report_b)


def test_a_full_disk(report_b, tmp_path):
    size = sum(map(len, snapshot(report_b).values())) + 200_000
    if (
        not shutil.which("mount")
        or subprocess.run(
            ["mount", "-t", "tmpfs", "-o", f"size={size}", "tmpfs", tmp_path], capture_output=True
        ).returncode
    ):
        pytest.skip("a small file system cannot be mounted here")
    try:
        folder = shutil.copytree(report_b, tmp_path / "report")
        assert "No space left" in run("report", EXAMPLE_B, "--out", folder, status=1).stderr
        assert snapshot(folder) == snapshot(report_b)
    finally:
        subprocess.run(["umount", tmp_path], check=True)


def test_two_runs_into_one_folder_leave_one_whole_report(tmp_path):
    both = [start("report", EXAMPLE_B, "--title", title, "--out", tmp_path) for title in ("One", "Two")]
    assert all("report.pdf" in process.communicate(timeout=120)[0] for process in both)
    assert not verify(tmp_path).differences
