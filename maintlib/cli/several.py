"""The commands that can make several reports: `build`, `batch` and `examples`."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from maintlib.choices import choices_in
from maintlib.cli.options import Command, given, parameters_of, with_parameters
from maintlib.cli.outcome import Interrupted, announce, error_status, gravest, mention_files, results_status, status_of
from maintlib.cli.questions import with_commands
from maintlib.cli.single import default_folder
from maintlib.cli.terminal import caution, print_blocks, progress_bar, tell
from maintlib.deliver.kinds import DEFAULT, KINDS
from maintlib.errors import ClusterLost, InputError

if TYPE_CHECKING:
    from maintlib.settings import Settings

_RANKED = {name: kind for name, kind in KINDS.items() if kind.ranking}

Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The folder to write.")]
Jobs = Annotated[int | None, typer.Option(min=1, max=60, metavar="N", help="Reports at a time. Default: one per core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]


def _tell_if_stopped(outcomes: Iterable[object]) -> None:
    if lost := [outcome for outcome in outcomes if isinstance(outcome, ClusterLost)]:
        tell(f"Error: {lost[0]} Reports not made: {len(lost):,}.")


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
    statuses = []
    for settings, folder in zip(projects, folders):
        outcome = outcomes[folder]
        if isinstance(outcome, Exception):
            if not isinstance(outcome, ClusterLost):
                tell(f"Error in {folder}: {with_commands(*choices_in(str(outcome)), ['build'])}")
            statuses.append(error_status(outcome))
        else:
            print(*outcome.documents, sep="\n")
            mention_files(outcome)
            statuses.append(results_status(settings, outcome.results))
    _tell_if_stopped(outcomes.values())
    return gravest(statuses)


def _watch(files: list[Path], load: Callable[[Path], "Settings"]) -> None:
    from maintlib.deliver.watch import rebuilds

    with suppress(Interrupted), closing(rebuilds(files, load)) as outcomes:
        for outcome in outcomes:
            if isinstance(outcome, Exception):
                tell(f"Error: {with_commands(*choices_in(str(outcome)), ['build'])}")
            else:
                announce(outcome)
                sys.stdout.flush()
            tell("Watching for changes. Press Ctrl-C to stop.")
    raise typer.Exit


def _build(
    names: Annotated[
        list[str], typer.Argument(metavar="FILES...", help="One or more report.yaml files.", show_default=False)
    ],
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    watch: Annotated[bool, typer.Option("--watch", help="Build again whenever one of the files is saved.")] = False,
    **flags: Any,
) -> None:
    from maintlib.deliver.project import load_project
    from maintlib.settings import Settings

    files = [Path(name) for name in names]
    overrides = Settings.checked(given(flags), as_flags=True)
    changes = {name: getattr(overrides, name) for name in given(flags)}
    stems = [file.stem for file in files]

    def load(file: Path) -> "Settings":
        settings = load_project(file, caution).changed(**changes)
        name = file.stem if stems.count(file.stem) == 1 else f"{file.resolve().parent.name}-{file.stem}"
        return settings.changed(out=str(out / name if len(files) > 1 else out)) if out else settings

    if watch:
        if scheduler:
            raise InputError("--watch builds on this machine. Leave out --scheduler.")
        _watch(files, load)
    projects, faults = [], []
    for file in files:
        try:
            projects.append(load(file))
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults))
    if len(projects) > 1 or scheduler:
        raise typer.Exit(_build_all(projects, jobs, scheduler))

    from maintlib.deliver.report import make_report

    with progress_bar() as progress:
        written = make_report(projects[0], progress)
    announce(written)
    raise typer.Exit(results_status(projects[0], written.results))


def build_command() -> Command:
    from maintlib.settings import Settings

    return with_parameters(_build, (one for one in parameters_of(Settings) if one.name in ("format", "date", "strict")))


def _batch(
    each: Annotated[str, typer.Option(metavar="COL", help="Write a report for each value of this column.")],
    kind: Annotated[
        str, typer.Option(metavar="NAME", help=f"The kind of report: {', '.join(_RANKED)}.")
    ] = DEFAULT.name,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    **flags: Any,
) -> None:
    from maintlib.settings.base import flag_of

    chosen, values = _RANKED.get(kind.lower()), given(flags)
    if not chosen:
        raise InputError(f"There are no batches of the kind '{kind}'. Give --kind {' or '.join(_RANKED)}.")
    if foreign := [flag_of(name) for name in values if name not in chosen.model.model_fields]:
        raise InputError(f"The kind {chosen.name} does not take {', '.join(foreign)}. Give another --kind.")
    settings = chosen.model.checked({"out": f"{default_folder(chosen, values)}s"} | values, as_flags=True)

    from maintlib.deliver.batch import run_batch

    with progress_bar(in_logs=True) as progress:
        done = run_batch(settings, each, jobs, scheduler, progress)
    for warning in done.cautions:
        caution(warning)
    print_blocks(done.ranking)
    print(done.folder / "index.html")
    tell(", ".join(f"{done.states[state]} {state}" for state in ("written", "unchanged", "failed")) + ".")
    _tell_if_stopped(done.errors)
    verdicts = [one.verdict for one in done.members if one.verdict]
    raise typer.Exit(gravest([*map(error_status, done.errors), status_of(settings, verdicts)]))


def batch_command(arguments: list[str]) -> Command:
    """It takes the flags of the kind that its arguments name."""
    words = [word.lower() for argument in arguments for word in argument.split("=", 1)]
    named = [_RANKED[name] for flag, name in zip(words, words[1:]) if flag == "--kind" and name in _RANKED]
    return with_parameters(_batch, (one for kind in (*named, *_RANKED.values()) for one in parameters_of(kind.model)))


def examples(out: Out = None, jobs: Jobs = None) -> None:
    from maintlib.deliver.project import EXAMPLES, load_project

    files = sorted(EXAMPLES.glob("*.yaml"))
    projects = [load_project(file).changed(out=str((out or Path("examples")) / file.stem)) for file in files]
    raise typer.Exit(_build_all(projects, jobs, None))
