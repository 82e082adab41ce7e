"""Make one report: run its notebook, export it, and write the folder."""

import json
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from maintlib.deliver.kinds import KINDS
from maintlib.errors import InputError, MaintlibError, NotebookError

if TYPE_CHECKING:
    from maintlib.deliver.job import Job
    from maintlib.publish.kernel import Kernel
    from maintlib.settings import Settings

Progress = Callable[[str, float], None]
_FORMATS = ("pdf", "html", "docx", "xlsx")
_RECORDS = ("report.ipynb", "results.json", "manifest.json", "inputs/")


@dataclass(frozen=True)
class Written:
    folder: Path
    documents: list[Path]
    results: dict[str, Any]
    kept: list[Path]  # earlier files that had been edited, under their new names
    not_shown: list[str]


def silent(step: str, done: float) -> None:
    pass


def render(job: "Job", kernel: "Kernel", progress: Progress = silent, keep_warm: bool = False) -> dict[str, bytes]:
    """Every file of the report's folder."""
    from maintlib.publish.execution import execute, notebook_bytes
    from maintlib.publish.export import export, warm_up

    settings = job.settings
    try:
        kernel.stock(job.inputs)
    except OSError as error:
        raise MaintlibError(f"The temporary folder cannot be written: {error.strerror}. Free some space.") from None
    formats = list(dict.fromkeys(settings.format))
    warming = threading.Thread(target=warm_up, args=(job.notebook, settings.theme, formats), daemon=True)
    warming.start()
    try:
        notebook = execute(
            job.notebook, job.parameters, kernel, settings.cell_timeout, lambda s, d: progress(s, 0.1 + 0.75 * d)
        )
    finally:
        warming.join()
    if not keep_warm:
        kernel.kill()

    progress("Typesetting", 0.9)
    document, files = export(notebook, settings.title or "Report", kernel.folder / "inputs", formats)
    results = document.attached("results.json")
    if results is None:
        raise InputError(f"{settings.notebook} gives no results. Keep the cell that calls show.provenance(...).")
    if extra_files := KINDS[settings.kind].extra_files:
        files |= resolve_name(extra_files)(settings, json.loads(results))
    files |= {"report.ipynb": notebook_bytes(notebook), "results.json": results.encode(), **job.inputs}
    return _sealed(job, files, document.warnings)


def _sealed(job: "Job", files: dict[str, bytes], not_shown: list[str]) -> dict[str, bytes]:
    from maintlib.publish.folder import with_manifest
    from maintlib.versions import versions

    stated = job.settings.model_dump(mode="json", exclude_defaults=True)
    facts = {"kind": job.settings.kind, "fingerprint": job.fingerprint, "settings": stated, "versions": versions()}
    return with_manifest(files, facts | ({"not_shown": not_shown} if not_shown else {}))


def in_every_format(job: "Job", files: dict[str, bytes]) -> tuple["Job", dict[str, bytes]]:
    """A rendered folder with the formats that it lacks, exported from its notebook."""
    import nbformat

    from maintlib.publish.document import build_document
    from maintlib.publish.export import lay_out
    from maintlib.publish.folder import MANIFEST

    job = replace(job, settings=job.settings.changed(format=list(_FORMATS)))
    notebook = nbformat.reads(files["report.ipynb"].decode(), as_version=4)
    document = build_document(notebook, job.settings.title or "Report", None, True)
    added = {f"report.{form}": lay_out(document, form) for form in _FORMATS if f"report.{form}" not in files}
    kept = {name: content for name, content in files.items() if name != MANIFEST}
    return job, _sealed(job, kept | added, list(dict.fromkeys(not_shown_in(files) + document.warnings)))


def not_shown_in(files: dict[str, bytes]) -> list[str]:
    """What the notebook or the author's text holds that the documents could not show."""
    return json.loads(files["manifest.json"]).get("not_shown", [])


def store(folder: Path, files: dict[str, bytes]) -> Written:
    from maintlib.publish.folder import MANIFEST, digest, listed_files, read_manifest, write_folder

    for name in KINDS[json.loads(files[MANIFEST])["kind"]].to_fill_in:
        # The same blank form must not replace one that has been filled in since.
        if listed_files(read_manifest(folder)).get(name) == digest(files[name]) and (folder / name).is_file():
            files = files | {name: (folder / name).read_bytes()}
    kept = write_folder(folder, files)
    documents = [folder / name for name in files if not name.startswith(_RECORDS)]
    return Written(folder, documents, json.loads(files["results.json"]), kept, not_shown_in(files))


def explained(error: NotebookError, folder: Path) -> MaintlibError:
    """Keep a failed notebook for inspection, and say where it is."""
    from maintlib.publish.folder import keep_failed_notebook

    path = keep_failed_notebook(folder, error.args[1])
    return MaintlibError(f"{error} The notebook, as far as it ran, is in {path}." if path else str(error))


def _check_columns(settings: "Settings") -> None:
    """A misspelt column is told before a kernel starts. A glance spares a sound file from being read twice."""
    names, paths = settings.column_names(), settings.input_paths()
    if not names or settings.notebook or not all(Path(path).is_file() and path != "-" for path in paths):
        return
    from maintlib.intake.tables.files import read_bytes
    from maintlib.intake.tables.glance import may_lack

    if all(may_lack(read_bytes(path), names) for path in paths):
        KINDS[settings.kind].analyse(settings)


def make_report(settings: "Settings", progress: Progress = silent) -> Written:
    """The kernel starts first, so that it loads while the files are checked."""
    progress("Starting", 0)
    _check_columns(settings)

    from maintlib.publish.kernel import Kernel

    with Kernel(KINDS[settings.kind].preload) as kernel:
        from maintlib.deliver.job import prepare

        folder = Path(settings.out or "report")
        try:
            files = render(prepare(settings), kernel, progress)
        except NotebookError as error:
            raise explained(error, folder) from None
    return store(folder, files)
