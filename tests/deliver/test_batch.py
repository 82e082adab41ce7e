"""A made-up fleet."""

import csv
import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import numpy as np
import psutil
import pytest
from distributed import LocalCluster
from support import descendants, have_ended, posix_only, results, run, snapshot, start, wait_for

from maintlib.deliver.fleet import folder_names
from maintlib.deliver.verify import verify

NAMES = ["Alpha/1", "Bravo", "=Charlie", "Delta"]


@pytest.fixture
def fleet(tmp_path):
    random = np.random.default_rng(13)
    rows = [
        f"{name},{random.lognormal(2 * place, 0.4):.2f},note-{place}"
        for _ in range(12)
        for place, name in enumerate(NAMES)
    ]
    (tmp_path / "fleet.csv").write_text("\n".join(["Asset,Hours,Note", *rows, ""]))
    return ["batch", tmp_path / "fleet.csv", "--each", "asset", "--date", "2026-01-31", "--out", tmp_path / "out"]


def test_folder_names_are_safe_and_distinct():
    folders = folder_names(
        ["../x", "x", "A/B", "a b", "CON", "", "..", "é", "e\u0301", "y" * 300, "y" * 301, "index.html", "Pump 7"]
    )
    assert len({name.casefold() for name in folders}) == len(folders) and folders[-1] == "Pump-7"
    assert all(len(name) < 60 and not set(name) & set('./\\:*?"<>| ') and name != "CON" for name in folders)


def test_each_report_is_its_own_and_a_second_run_redoes_only_what_changed(fleet, tmp_path):
    data, out = tmp_path / "fleet.csv", tmp_path / "out"
    data.write_text(data.read_text() + "Echo,1,note-9\n")
    options = [*fleet, "--exclude", "3=reason-for-bravo"]
    assert "4 written, 0 unchanged, 1 failed" in run(*options, status=2).stderr
    summary = list(csv.DictReader((out / "summary.csv").read_text("utf-8-sig").splitlines()))
    assert [row["group"] for row in summary] == ["Delta", "'=Charlie", "Bravo", "Alpha/1", "Echo"]
    assert "too few" in summary[-1]["failure"] and 'href="./Alpha-1/report.html"' in (out / "index.html").read_text(
        "utf-8"
    )

    alone = json.loads(run("fit", data, "--where", "asset=Bravo", "--exclude", "3=x", "--json").stdout)
    assert all(
        results(out / "Bravo")[key] == alone[key] for key in ("fit", "mttr", "percentiles", "observed", "candidates")
    )
    everything = b"".join(
        content for name, content in snapshot(out / "Delta").items() if not name.endswith((".pdf", ".html"))
    )
    assert b"note-3" in everything and not any(
        word in everything for word in (b"Bravo", b"Charlie", b"note-1", b"reason-for")
    )
    assert not verify(out).differences

    before = snapshot(out / "Bravo")
    data.write_text(data.read_text() + "Echo,2,\nEcho,5,\n")
    (out / "Delta" / "report.pdf").unlink()
    assert "2 written, 3 unchanged, 0 failed" in run(*options).stderr
    assert snapshot(out / "Bravo") == before


@posix_only
def test_a_killed_worker_costs_no_report(fleet, tmp_path):
    process = start(*fleet, "--jobs", "1")
    wait_for(lambda: list(tmp_path.glob("out/*/manifest.json")))
    everyone = descendants(process)
    descendants(process, "spawn_main")[0].kill()
    assert "4 written" in process.communicate(timeout=200)[1]
    assert have_ended(everyone) and not verify(tmp_path / "out").differences


@posix_only
def test_ctrl_c_stops_everything_and_the_next_run_finishes(fleet, tmp_path):
    process = start(*fleet, "--jobs", "1")
    wait_for(lambda: list(tmp_path.glob("out/*/manifest.json")))
    everyone = descendants(process)
    os.killpg(process.pid, signal.SIGINT)
    message = process.communicate(timeout=60)[1]
    assert process.returncode == 1 and "Traceback" not in message and have_ended(everyone)
    assert " 0 unchanged" not in run(*fleet).stderr
    assert verify(tmp_path / "out").recomputed == 4


def test_dask_gives_the_same_reports(fleet, tmp_path):
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, local_directory=str(tmp_path)
    ) as cluster:
        run(*fleet, "--scheduler", cluster.scheduler_address)
        workers = list(cluster.workers.values())
        assert not [kernel for worker in workers for kernel in descendants(worker, "launcher")]
    run(*fleet[:-1], tmp_path / "local")
    assert snapshot(tmp_path / "out") == snapshot(tmp_path / "local")


@contextmanager
def dask_process(*arguments, **options):
    process = subprocess.Popen(
        [sys.executable, "-m", "dask", *map(str, arguments), "--host", "127.0.0.1", "--no-dashboard"],
        stderr=subprocess.DEVNULL,
        **options,
    )
    try:
        yield process
    finally:
        with suppress(psutil.Error):
            for child in descendants(process):
                child.kill()
        process.kill()
        process.wait()


@contextmanager
def scheduler_in(folder, **options):
    file = folder / "scheduler.json"
    local = ["--port", 0, "--dashboard-address", "127.0.0.1:0"]
    with dask_process("scheduler", *local, "--scheduler-file", file, cwd=folder, **options) as process:
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        yield process, json.loads(file.read_text())["address"]


def test_a_scheduler_without_maintlib_is_named(fleet, tmp_path):
    (tmp_path / "maintlib.py").write_text("raise ModuleNotFoundError('No module named maintlib')")
    with scheduler_in(tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)}) as (_, address):
        message = run(*fleet, "--scheduler", address, status=2).stderr
    assert f"The scheduler at {address} cannot import maintlib" in message


@posix_only
def test_a_scheduler_that_dies_leaves_an_index_and_a_run_that_resumes(fleet, tmp_path):
    options = [*fleet, "--format", "xlsx"]
    with (
        scheduler_in(tmp_path) as (scheduler, address),
        dask_process("worker", address, "--nthreads", 1, "--no-nanny", "--dashboard-address", "127.0.0.1:0"),
    ):
        process = start(*options, "--scheduler", address)
        wait_for(lambda: list(tmp_path.glob("out/*/manifest.json")))
        scheduler.kill()
        message = process.communicate(timeout=100)[1]
    assert process.returncode == 1 and message.count("Error") == 1 and "stopped answering" in message, message
    index = (tmp_path / "out" / "index.html").read_text("utf-8")
    assert "report.xlsx" in index and "Not made yet" in index
    resumed = run(*options, "--jobs", 1).stderr
    assert "0 failed" in resumed and " 0 unchanged" not in resumed
