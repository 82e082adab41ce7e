"""Writing a folder is all or nothing."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import snapshot

from maintlib.errors import InputError, MaintlibError
from maintlib.publish.folder import with_manifest, write_folder

OLD = with_manifest({"report.pdf": b"old", "report.docx": b"old", "inputs/a.csv": b"1"}, {})
NEW = with_manifest({"report.pdf": b"new", "inputs/b.csv": b"2"}, {})


def test_only_our_own_files_are_replaced(tmp_path):
    write_folder(tmp_path, OLD)
    (tmp_path / "inputs" / "mine.txt").write_bytes(b"mine")
    (tmp_path / "report.docx").write_bytes(b"edited")
    assert write_folder(tmp_path, NEW) == [tmp_path / "report.edited-1.docx"]
    assert snapshot(tmp_path) == NEW | {"inputs/mine.txt": b"mine", "report.edited-1.docx": b"edited"}


@pytest.mark.parametrize("name", ["report.pdf", "manifest.json"])
def test_a_strangers_file_is_never_overwritten(tmp_path, name):
    (tmp_path / name).write_bytes(b"{}")
    with pytest.raises(InputError, match="did not write"):
        write_folder(tmp_path, NEW)
    assert snapshot(tmp_path) == {name: b"{}"}


def test_a_manifest_cannot_claim_files_outside(tmp_path):
    (tmp_path / "keep.txt").write_bytes(b"keep")
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "manifest.json").write_bytes(with_manifest({"../keep.txt": b"keep"}, {})["manifest.json"])
    write_folder(tmp_path / "out", NEW)
    assert (tmp_path / "keep.txt").read_bytes() == b"keep"


@pytest.mark.parametrize("failing", range(1, 9))
def test_a_failure_at_any_step_leaves_the_earlier_report(tmp_path, monkeypatch, failing):
    write_folder(tmp_path, OLD)
    calls, replace = iter(range(1, 99)), Path.replace

    def flaky(source, target):
        if next(calls) == failing:
            raise PermissionError(13, "The file is open in another program")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", flaky)
    with pytest.raises(MaintlibError, match="cannot be written"):
        write_folder(tmp_path, NEW)
    assert snapshot(tmp_path) == OLD


@pytest.mark.parametrize("fatal", [3, 7])
def test_the_next_run_recovers_from_a_death_between_renames(tmp_path, fatal):
    write_folder(tmp_path, OLD)
    program = f"""
import os, pathlib, sys
from maintlib.publish.folder import write_folder
calls, replace = iter(range(1, 99)), pathlib.Path.replace
pathlib.Path.replace = lambda a, b: os._exit(9) if next(calls) == {fatal} else replace(a, b)
write_folder(pathlib.Path(sys.argv[1]), {NEW!r})
"""
    assert subprocess.run([sys.executable, "-c", program, os.fspath(tmp_path)]).returncode == 9
    write_folder(tmp_path, NEW)
    assert snapshot(tmp_path) == NEW
