"""A report for each group, and an index that ranks them."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from maintlib.deliver.executors import Task, run_tasks
from maintlib.deliver.fleet import Fleet
from maintlib.deliver.kinds import KINDS
from maintlib.deliver.report import Progress, Written
from maintlib.errors import RERUN, ClusterLost
from maintlib.present import front
from maintlib.present.blocks import Blocks
from maintlib.present.numbers import counted
from maintlib.present.ranking import Member, Ranking, index_tables, summary_csv
from maintlib.publish import folder as folders
from maintlib.settings import Settings


@dataclass(frozen=True)
class Batch:
    folder: Path
    members: list[Member]  # the worst first, failures last
    states: Counter[str]  # "written", "unchanged" and "failed"
    errors: list[Exception]
    ranking: Blocks
    cautions: list[str]  # on the whole file, or on what no report could show


def run_batch(settings: Any, each: str, jobs: int | None, scheduler: str | None, progress: Progress) -> Batch:
    """`settings` are those of any kind that has a ranking."""
    progress("Reading the data", 0)
    ranking: Ranking = resolve_name(KINDS[settings.kind].ranking or "")
    fleet, out = Fleet(settings, each), Path(settings.out or "reports")
    cautions = list(fleet.cautions)
    names = dict(zip(fleet.folders, fleet.names))
    members, states, errors = dict[str, Member](), Counter[str](), list[Exception]()

    def finish(folder: str, state: str, outcome: dict[str, Any] | Exception) -> None:
        if isinstance(outcome, Exception):
            errors.append(outcome)
            state = "failed"
        members[folder] = _member(names[folder], folder, ranking, outcome)
        states[state] += 1
        if not isinstance(outcome, ClusterLost):
            progress(f"{len(members)} of {len(names)}: {names[folder]}", len(members) / len(names))

    def outstanding() -> Iterator[Task]:
        for folder, job in zip(names, fleet.jobs()):
            place = out / folder
            manifest = folders.read_manifest(place)
            if manifest and manifest.get("fingerprint") == job.fingerprint and folders.is_whole(place, manifest):
                finish(folder, "unchanged", json.loads((place / "results.json").read_bytes()))
            else:
                yield Task(job, place)

    with folders.locked(out, wait=0), closing(run_tasks(outstanding(), jobs, scheduler)) as finished:
        for task, outcome in finished:
            cautions += outcome.not_shown if isinstance(outcome, Written) else []
            finish(task.folder.name, "written", outcome.results if isinstance(outcome, Written) else outcome)
        ranked = sorted(map(members.__getitem__, names), key=_place)
        tables = index_tables(ranking, ranked, fleet.column, fleet.unit, settings)
        files = {
            "index.html": _index_page(tables, fleet, settings),
            "summary.csv": summary_csv(ranking, ranked, fleet.unit),
        }
        facts = {"kind": folders.BATCH, "reports": [one.folder for one in ranked if one.standing]}
        folders.write_locked_folder(out, folders.with_manifest(files, facts))
    return Batch(out, ranked, states, errors, tables, list(dict.fromkeys(cautions)))


def _member(name: str, folder: str, ranking: Ranking, outcome: dict[str, Any] | Exception) -> Member:
    if isinstance(outcome, Exception):
        reason = "Not made yet." if isinstance(outcome, ClusterLost) else str(outcome)
        return Member(name, folder, failure=" ".join(reason.replace(RERUN, " ").split()))
    verdicts = {row["verdict"] for row in outcome["requirements"]}
    worst = next((verdict for verdict in ("not met", "not shown", "met") if verdict in verdicts), "")
    return Member(name, folder, ranking.standing(outcome), worst, len(outcome["warnings"]))


def _place(member: Member) -> tuple[bool, float]:
    return (False, -member.standing.badness) if member.standing else (True, 0)


def _index_page(tables: Blocks, fleet: Fleet, settings: Settings) -> bytes:
    from maintlib.publish.document import document_of_blocks
    from maintlib.publish.html import to_html

    subtitle = f"{counted(len(fleet.names), 'group')} by ‘{fleet.column}’"
    cover = front.cover_block(settings, "Fleet maintainability", subtitle)
    return to_html(document_of_blocks(block.item for block in (cover, *tables)))
