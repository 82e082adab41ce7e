"""A report for each group, and an index that ranks them."""

import csv
import io
import json
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from maintlib.deliver.executors import Task, run_tasks
from maintlib.deliver.fleet import Fleet
from maintlib.deliver.report import Progress, Written
from maintlib.errors import RERUN
from maintlib.present import blocks, front
from maintlib.present.blocks import Blocks, Cell, Column, label_column
from maintlib.present.numbers import bounded, capital, counted, number, trimmed, whole
from maintlib.present.parameters import TONES
from maintlib.publish import folder as folders
from maintlib.settings import RepairSettings
from maintlib.stats.estimate import Estimate


@dataclass
class Entry:
    name: str
    folder: str
    state: str = "failed"  # or "written", or "unchanged"
    error: Exception | None = None
    repairs: int = 0
    mttr: Estimate = Estimate(None)
    median: float | None = None
    percentile95: float | None = None
    basis: str = ""
    verdict: str = ""  # the worst one
    warnings: int = 0

    def record(self, state: str, results: dict[str, Any]) -> None:
        times = {row["percent"]: row["value"] for row in results["percentiles"]}
        verdicts = {row["verdict"] for row in results["requirements"]}
        self.state, self.repairs = state, results["data"]["completed"] + results["data"]["open"]
        self.mttr = Estimate(*(results["mttr"][key] for key in ("value", "lower", "upper")))
        self.median, self.percentile95, self.basis = times[50], times[95], results["basis"]
        self.verdict = next((worst for worst in ("not met", "not shown", "met") if worst in verdicts), "")
        self.warnings = len(results["warnings"])


@dataclass(frozen=True)
class Batch:
    folder: Path
    entries: list[Entry]  # the longest MTTR first, failures last
    ranking: Blocks


def run_batch(
    settings: RepairSettings, each: str, jobs: int | None, scheduler: str | None, progress: Progress
) -> Batch:
    progress("Reading the data", 0)
    fleet, out = Fleet(settings, each), Path(settings.out or "reports")
    entries = {folder: Entry(name, folder) for name, folder in zip(fleet.names, fleet.folders)}
    done = 0

    def finish(entry: Entry, state: str, outcome: dict[str, Any] | Exception) -> None:
        nonlocal done
        if isinstance(outcome, Exception):
            entry.error = outcome
        else:
            entry.record(state, outcome)
        done += 1
        progress(f"{done} of {len(entries)}: {entry.name}", done / len(entries))

    def outstanding() -> Iterator[Task]:
        for entry, job in zip(entries.values(), fleet.jobs()):
            place = out / entry.folder
            manifest = folders.read_manifest(place)
            if manifest and manifest.get("fingerprint") == job.fingerprint and folders.is_whole(place, manifest):
                finish(entry, "unchanged", json.loads((place / "results.json").read_bytes()))
            else:
                yield Task(job, place)

    with folders.locked(out, wait=0), closing(run_tasks(outstanding(), jobs, scheduler)) as finished:
        for task, outcome in finished:
            finish(entries[task.folder.name], "written", outcome.results if isinstance(outcome, Written) else outcome)
        ranked = sorted(entries.values(), key=lambda one: (bool(one.error), -(one.mttr.value or float("inf"))))
        ranking = _ranking(ranked, fleet, settings)
        files = {"index.html": _index_page(ranking, fleet, settings), "summary.csv": _summary_csv(ranked, fleet)}
        facts = {"kind": "batch", "reports": [entry.folder for entry in ranked if not entry.error]}
        folders.write_locked_folder(out, folders.with_manifest(files, facts))
    return Batch(out, ranked, ranking)


def _reason(entry: Entry) -> str:
    return " ".join(str(entry.error).replace(RERUN, " ").split())


def _ranking(entries: list[Entry], fleet: Fleet, settings: RepairSettings) -> Blocks:
    made, failed = [one for one in entries if not one.error], [one for one in entries if one.error]
    linked = "html" if "html" in settings.format else settings.format[0]
    judged, unit = bool(settings.require), fleet.unit
    columns = [Column("Rank"), label_column(fleet.column), Column("Repairs")]
    columns += [Column(title, group=f"MTTR ({unit})") for title in ("Estimate", "Lower", "Upper")]
    columns += [
        Column(f"95% time ({unit})"),
        label_column("Basis"),
        Column("Cautions"),
        *[label_column("Verdict")] * judged,
    ]
    rows = [
        [whole(rank), Cell(one.name, link=f"{one.folder}/report.{linked}"), whole(one.repairs), *bounded(one.mttr)]
        + [number(one.percentile95), Cell("Model" if one.basis == "model" else "Data"), whole(one.warnings)]
        + [Cell(capital(one.verdict), tone=TONES.get(one.verdict, ""))] * judged
        for rank, one in enumerate(made, 1)
    ]
    note = (
        f"Bounds are one-sided at {trimmed(100 * settings.confidence)}%. Where they overlap, the order may be chance."
    )
    note += " The verdict is the worst of the report’s." * judged
    reasons = [[one.name, _reason(one)] for one in failed]
    return Blocks(
        blocks.table("ranking", "The fleet, longest MTTR first", columns, rows, note) if made else None,
        blocks.table(
            "failed",
            "Groups with no report from this run",
            [label_column(fleet.column), label_column("Reason")],
            reasons,
        )
        if failed
        else None,
    )


def _index_page(ranking: Blocks, fleet: Fleet, settings: RepairSettings) -> bytes:
    from maintlib.publish.document import document_of
    from maintlib.publish.html import to_html

    subtitle = f"{counted(len(fleet.names), 'group')} by ‘{fleet.column}’"
    cover = front.cover_block(settings, "Fleet maintainability", subtitle)
    return to_html(document_of([block.content | {"computed": True} for block in (cover, *ranking)]))


def _summary_csv(entries: list[Entry], fleet: Fleet) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    times = [f"{name} ({fleet.unit})" for name in ("mttr", "lower", "upper", "median", "95% time")]
    writer.writerow(["rank", "group", "folder", "repairs", *times, "basis", "verdict", "failure"])
    for rank, one in enumerate(entries, 1):
        name = blocks.inert(one.name)
        if one.error:
            writer.writerow(["", name, *[""] * 9, blocks.inert(_reason(one))])
        else:
            figures = [one.mttr.value, one.mttr.lower, one.mttr.upper, one.median, one.percentile95]
            writer.writerow([rank, name, one.folder, one.repairs, *figures, one.basis, one.verdict, ""])
    return out.getvalue().encode("utf-8-sig")
