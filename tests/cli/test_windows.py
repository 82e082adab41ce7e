"""What differs on Windows, as far as it can be tried on any system."""

import asyncio
import os
import sys

import psutil
from support import EXAMPLE_B, have_ended, posix_only, run, wait_for

from maintlib.cli.shell import command_line, with_files_expanded
from maintlib.publish import kernel


def test_a_suggested_command_keeps_its_quotes():
    # By Microsoft's rules for parsing a command line, and cmd's list of special characters.
    arguments = ["fit", "C:\\logs\\a.csv", "mttr<=4h", "M(8h)>=90%", "*", "pdf,html", 'a "b"', "my dir\\", ""]
    expected = 'maintlib fit C:\\logs\\a.csv "mttr<=4h" "M(8h)>=90%" "*" "pdf,html" "a \\"b\\"" "my dir\\\\" ""'
    assert command_line(arguments, windows=True) == expected


def test_only_file_arguments_are_expanded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b.csv", "a.csv", "log[1].txt"):
        (tmp_path / name).touch()
    found = with_files_expanded(["*.csv", "log[1].txt", "none*"], windows=True)
    assert found == ["a.csv", "b.csv", "log[1].txt", "none*"]


def test_redirected_output_is_utf8_whatever_the_code_page():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = run("fit", EXAMPLE_B, "--require", "mttr<=6h", env=environment).stdout
    assert all(sign in printed for sign in "≤μσ") and "?" not in printed


def test_the_selector_policy_is_set_where_there_is_one(monkeypatch):
    class Selector(asyncio.DefaultEventLoopPolicy):
        pass

    chosen = []
    monkeypatch.setattr(asyncio, "WindowsSelectorEventLoopPolicy", Selector, raising=False)
    monkeypatch.setattr(asyncio, "set_event_loop_policy", chosen.append)
    with kernel.Kernel():
        assert [type(policy) for policy in chosen] == [Selector]


@posix_only
def test_the_real_kernel_ends_with_a_launcher_that_started_it_apart(tmp_path, monkeypatch):
    launcher = tmp_path / "python"
    program = 'import os, time; os.setsid(); open("ready", "w"); time.sleep(99)'
    launcher.write_text(f"#!/bin/sh\n'{sys.executable}' -c '{program}'\nexit\n")
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    with kernel.Kernel() as started:
        wait_for((started.folder / "ready").exists)
        real = psutil.Process(started.manager.provisioner.process.pid).children()
    assert real and have_ended(real)
