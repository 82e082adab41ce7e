"""The commands. Each imports what it needs when it runs, so that --help is instant."""

from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from maintlib import __version__
from maintlib.cli.options import DOCUMENT, PREDICTION, REPAIRS, with_flags
from maintlib.cli.terminal import print_blocks, print_json, progress_bar, tell
from maintlib.descriptions import DESCRIPTIONS
from maintlib.errors import InputError

if TYPE_CHECKING:
    from maintlib.deliver.report import Written
    from maintlib.settings import Settings

FAILED, BAD_INPUT, NOT_CONFIRMED = 1, 2, 3

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False, no_args_is_help=True)
Data = Annotated[list[str], typer.Argument(help=DESCRIPTIONS["data"], show_default=False)]
Json = Annotated[bool, typer.Option("--json", help="Print what results.json holds.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help=DESCRIPTIONS["out"])]
Jobs = Annotated[int | None, typer.Option(min=1, max=60, metavar="N", help="Reports at a time. Default: one per core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"maintlib {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Formal maintainability reports from repair times or a parts list."""


def _settings(kind: str, **values: Any) -> Any:
    from maintlib.settings import KINDS

    return KINDS[kind].checked(values, as_flags=True)


def _unconfirmed(results: dict[str, Any]) -> bool:
    return any(one["verdict"] != "met" for one in results["requirements"])


def _offer_for_zeros(zeros: int) -> None:
    if zeros:
        tell("If the zeros are real but very short repairs, count them in with, for example, --zeros-under 1min.")


def _mention_kept(written: "Written") -> None:
    for path in written.kept:
        tell(f"A file had been edited since the last run. It is kept as {path}.")


def _announce(written: "Written", paths: bool = True) -> None:
    for warning in written.results["warnings"]:
        tell(f"Caution: {warning}")
    for one in written.results["requirements"]:
        tell(f"{one['text']}: {one['verdict']}")
    _mention_kept(written)
    for path in written.documents:
        print(path) if paths else tell(str(path))


def _write_report(kind: str, source: str, as_json: bool, **values: Any) -> None:
    from maintlib.deliver.report import make_report

    values["out"] = values["out"] or f"{Path(source).stem.strip('-') or 'repairs'}-report"
    with progress_bar() as progress:
        written = make_report(kind, lambda: _settings(kind, **values), progress)
    if kind == "repair-times" and not (values["time"] or values["start"]):
        tell(f"The times were taken from {written.results['data']['timed_by']}.")
    _announce(written, paths=not as_json)
    _offer_for_zeros(written.results["data"].get("excluded", {}).get("zero", 0))
    if as_json:
        print_json((written.folder / "results.json").read_text("utf-8"))
    raise typer.Exit(NOT_CONFIRMED if values["strict"] and _unconfirmed(written.results) else 0)


def _print_results(results: dict[str, Any]) -> None:
    from maintlib.analysis.results import as_json

    print_json(as_json(results))


@app.command()
@with_flags(DOCUMENT, REPAIRS)
def report(data: Data, json: Json = False, **flags: Any) -> None:
    """Write a formal report on repair times."""
    _write_report("repair-times", data[0], json, data=data, **flags)


@app.command()
@with_flags(REPAIRS)
def fit(data: Data, json: Json = False, **flags: Any) -> None:
    """Print the analysis of repair times, with no report."""
    settings = _settings("repair-times", data=data, **flags)

    from maintlib.analysis.repair import analyse
    from maintlib.intake.repair_log import read_repair_log

    analysis = analyse(read_repair_log(settings), settings)
    if json:
        if not (settings.time or settings.start):
            tell(f"The times were taken from {analysis.data.timed_by}.")
        _print_results(analysis.results())
    else:
        from maintlib.present import repair_data, repair_results, repair_summary, simulators

        print_blocks(repair_summary.summary(analysis, chart=False), prose=True)
        for section in (
            *(repair_data.ledger, repair_data.long_repairs, repair_results.estimators, repair_results.fit_tests),
            *(repair_results.candidates, repair_results.percentiles, repair_results.at_times),
            *(repair_data.group_table, repair_data.phase_table, simulators.simulator_inputs),
        ):
            print_blocks(section(analysis))
        _offer_for_zeros(analysis.data.repairs("zero"))
    raise typer.Exit(NOT_CONFIRMED if settings.strict and any(one.verdict != "met" for one in analysis.verdicts) else 0)


@app.command()
@with_flags(PREDICTION, DOCUMENT)
def predict(
    corrective: Annotated[str | None, typer.Argument(help=DESCRIPTIONS["corrective"], show_default=False)] = None,
    template: Annotated[Path | None, typer.Option(metavar="FILE.xlsx", help="Write a workbook to fill in.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the results; write a report only with --out.")] = False,
    **flags: Any,
) -> None:
    """Write a maintainability prediction from a parts list."""
    if template:
        from maintlib.deliver.parts_template import write_template

        write_template(template)
        print(template)
    elif not corrective:
        raise InputError("Name the parts list, or get one to fill in with --template parts.xlsx.")
    elif json and not flags["out"]:
        from maintlib.analysis.prediction import predict_from

        results = predict_from(_settings("prediction", corrective=corrective, **flags)).results()
        _print_results(results)
        raise typer.Exit(NOT_CONFIRMED if flags["strict"] and _unconfirmed(results) else 0)
    else:
        _write_report("prediction", corrective, json, corrective=corrective, **flags)


def _build_all(projects: list["Settings"], jobs: int | None, scheduler: str | None) -> int:
    from maintlib.deliver.executors import Task, run_tasks
    from maintlib.deliver.job import prepare

    folders = [Path(settings.out or "") for settings in projects]
    if shared := [folder for folder, uses in Counter(folder.resolve() for folder in folders).items() if uses > 1]:
        raise InputError(f"Two of the files would write to {shared[0]}. Give each its own 'out'.")
    tasks = (Task(prepare(settings), folder) for settings, folder in zip(projects, folders))
    outcomes = {}
    with progress_bar() as progress, closing(run_tasks(tasks, jobs, scheduler)) as finished:
        for task, outcome in finished:
            outcomes[task.folder] = outcome
            progress(f"{len(outcomes)} of {len(projects)}: {task.folder.name}", len(outcomes) / len(projects))
    statuses = set()
    for settings, folder in zip(projects, folders):
        outcome = outcomes[folder]
        if isinstance(outcome, Exception):
            tell(f"Error in {folder}: {outcome}")
            statuses.add(BAD_INPUT if isinstance(outcome, InputError) else FAILED)
        else:
            print(*outcome.documents, sep="\n")
            _mention_kept(outcome)
            statuses |= {NOT_CONFIRMED} if settings.strict and _unconfirmed(outcome.results) else set()
    return min(statuses, default=0)


@app.command()
@with_flags("format=LIST date=DATE strict")
def build(
    files: Annotated[list[Path], typer.Argument(help="One or more report.yaml files.", show_default=False)],
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    **flags: Any,
) -> None:
    """Write the reports that report.yaml files describe."""
    from maintlib.deliver.project import load_project

    overrides = _settings("repair-times", data="-", **flags)
    changes = {name: getattr(overrides, name) for name, value in flags.items() if value}
    projects, faults = [], []
    for file in files:
        try:
            projects.append(load_project(file).changed(**changes))
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults))
    if out:
        stems = [file.stem for file in files]
        names = [
            file.stem if stems.count(file.stem) == 1 else f"{file.resolve().parent.name}-{file.stem}" for file in files
        ]
        projects = [one.changed(out=str(out / name if len(files) > 1 else out)) for one, name in zip(projects, names)]
    if len(projects) > 1 or scheduler:
        raise typer.Exit(_build_all(projects, jobs, scheduler))

    from maintlib.deliver.report import make_report

    with progress_bar() as progress:
        written = make_report(projects[0].kind, lambda: projects[0], progress)
    _announce(written)
    raise typer.Exit(NOT_CONFIRMED if projects[0].strict and _unconfirmed(written.results) else 0)


@app.command()
@with_flags(DOCUMENT, REPAIRS)
def batch(
    data: Data,
    each: Annotated[str, typer.Option(metavar="COL", help="Write a report for each value of this column.")],
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    **flags: Any,
) -> None:
    """Write one report for each asset, site or customer, and an index."""
    flags["out"] = flags["out"] or f"{Path(data[0]).stem.strip('-') or 'repairs'}-reports"
    settings = _settings("repair-times", data=data, **flags)

    from maintlib.deliver.batch import run_batch

    with progress_bar(in_logs=True) as progress:
        done = run_batch(settings, each, jobs, scheduler, progress)
    print_blocks(done.ranking)
    print(done.folder / "index.html")
    states = Counter(entry.state for entry in done.entries)
    tell(", ".join(f"{states[state]} {state}" for state in ("written", "unchanged", "failed")) + ".")
    statuses = {BAD_INPUT if isinstance(entry.error, InputError) else FAILED for entry in done.entries if entry.error}
    if settings.strict and any(entry.verdict not in ("", "met") for entry in done.entries):
        statuses.add(NOT_CONFIRMED)
    raise typer.Exit(min(statuses, default=0))


@app.command()
def examples(out: Out = None, jobs: Jobs = None) -> None:
    """Write the worked examples and demonstrations, one folder each."""
    from maintlib.deliver.project import EXAMPLES, load_project

    files = sorted(EXAMPLES.glob("*.yaml"))
    projects = [load_project(file).changed(out=str((out or Path("examples")) / file.stem)) for file in files]
    raise typer.Exit(_build_all(projects, jobs, None))


@app.command()
def new(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder to start in.")]) -> None:
    """Write a starter report.yaml, with made-up data and a theme."""
    from maintlib.deliver.project import write_starter

    print(*write_starter(folder), sep="\n")
    tell(f'Next: maintlib build "{folder / "report.yaml"}"')


@app.command()
def verify(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a report or batch.")]) -> None:
    """Check a report's files, and recompute its results from its inputs."""
    from maintlib.deliver.verify import verify as check

    found = check(folder)
    for remark in found.remarks:
        tell(remark)
    if not found.differences:
        print(f"Verified: {found.files} files match the manifest, and the results recompute from the inputs.")
        return
    print(f"{folder} differs from what was issued:")
    for difference in found.differences[:40]:
        print(f"  - {''.join(c if c.isprintable() else ' ' for c in difference)}")
    if len(found.differences) > 40:
        print(f"  - and {len(found.differences) - 40:,} more")
    raise typer.Exit(NOT_CONFIRMED)
