"""The browser page on the elevator log, timed from a request to its answer on loopback."""

import json
import signal
import statistics
import subprocess
import time
from pathlib import Path
from urllib.request import urlopen

from timing import Bench

ELEVATORS = Path(__file__).resolve().parents[2] / "shared" / "data" / "mta_elevator_outages.csv"
# Each is new to the page, so none is answered from memory.
REASONS = ("Cleaning", "Inspection", "Maintenance", "Under Investigation", "Capital Replacement")


def measure(bench: Bench) -> None:
    if not ELEVATORS.exists():
        bench.row("The browser page", "not measured: the elevator log is not in ../shared/data", "", None)
        return
    server = subprocess.Popen(["maintlib", "app", "--no-browser"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    address = server.stdout.readline().decode().strip()

    def ask(path: str, body: bytes | None = None) -> str:
        return urlopen(address.replace("/?", path), body).read().decode()

    def change(reason: str) -> float:
        started = time.perf_counter()
        page = ask("/do/enter?", json.dumps({"key": "where", "value": [f"reason!={reason}"]}).encode())
        assert "What these choices give" in page
        return time.perf_counter() - started

    def build() -> float:
        started = time.perf_counter()
        ask("/do/build?", b"")
        while json.loads(ask("/progress?"))["running"]:
            time.sleep(0.04)
        assert "Summary" in ask("/report?")
        return time.perf_counter() - started

    try:
        ask(f"/files?name={ELEVATORS.name}&", ELEVATORS.read_bytes())
        ask("/do/choose?", json.dumps({"settings": {"start": "out_of_service", "end": "first_missed"}}).encode())
        # As long as a person takes to read the page.
        time.sleep(12)
        first = build()
        changes, builds = zip(*((change(reason), build()) for reason in REASONS))
    finally:
        server.send_signal(signal.SIGTERM)
        server.wait()
    bench.against_floor("Page: a changed choice, elevator log", statistics.median(changes), 0.15)
    bench.against_floor("Page: its first PDF and HTML report", first, 0.6)
    bench.against_floor("Page: each later one", statistics.median(builds), 0.6)
