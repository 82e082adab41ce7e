"""One build at a time, in the background, and the files of the last one."""

import gc
import io
import threading
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field

import yaml

from maintlib.choices import choices_in
from maintlib.deliver.job import Job, prepare
from maintlib.deliver.kernels import WarmKernels
from maintlib.deliver.kinds import DEFAULT
from maintlib.deliver.project import EXAMPLES
from maintlib.deliver.report import in_every_format, not_shown_in
from maintlib.errors import MaintlibError
from maintlib.settings import FORMAT_VERSION
from maintlib.settings.base import key_of


class _Cancelled(Exception):
    pass


@dataclass
class Build:
    job: Job
    basis: object  # what the page held, to tell when it has changed since
    name: str  # for its downloads
    is_dated: bool  # the person gave the cover's date
    step: str = "Starting"
    done: float = 0.0
    running: bool = True
    cancelled: bool = False
    failure: str = ""
    files: dict[str, bytes] = field(default_factory=dict)
    _exporting: threading.Lock = field(default_factory=threading.Lock)

    @property
    def not_shown(self) -> list[str]:
        return not_shown_in(self.files)

    def file(self, name: str) -> bytes | None:
        if name not in self.files and name in ("report.docx", "report.xlsx"):
            self._complete()
        return self.files.get(name)

    def _complete(self) -> None:
        """Word and Excel are exported when first asked for, as most builds are only read."""
        with self._exporting:
            if "report.docx" not in self.files:
                self.job, self.files = in_every_format(self.job, self.files)

    def folder(self) -> bytes:
        self._complete()
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, content in (self.files | {"report.yaml": self._report_yaml()}).items():
                archive.writestr(name, content)
        return out.getvalue()

    def _report_yaml(self) -> bytes:
        settings = self.job.settings
        stated = settings.model_dump(mode="json", exclude_defaults=True, exclude=None if self.is_dated else {"date"})
        values = {"format_version": FORMAT_VERSION, "kind": settings.kind}
        values |= {key_of(name): stated[name] for name in settings.declared() if name in stated}
        heading = (
            "# Build with: maintlib build report.yaml\n# Or drop it on the page of `maintlib app`, with a new export.\n"
        )
        return (heading + yaml.safe_dump(values, allow_unicode=True, sort_keys=False)).encode()


class Builder:
    def __init__(self, kernels: WarmKernels) -> None:
        self._kernels = kernels
        self._thread = self._rehearsal = threading.Thread()
        self.latest: Build | None = None
        self.finished: Build | None = None  # the last one that gave a report
        self.count = 0

    def rehearse(self) -> None:
        """Make a report that nobody sees, so that the first real one finds fonts and simulations loaded."""

        def run() -> None:
            with suppress(Exception):
                example = DEFAULT.model.checked({"data": EXAMPLES / "demonstration.csv", "time": "Active repair (h)"})
                self._kernels.render(prepare(example))
            gc.freeze()

        self._rehearsal = threading.Thread(target=run, daemon=True)
        self._rehearsal.start()

    def start(self, build: Build) -> None:
        self.cancel()
        before = [self._rehearsal, self._thread]
        self.latest, self._thread = build, threading.Thread(target=self._run, args=(build, before), daemon=True)
        self._thread.start()

    def _run(self, build: Build, before: list[threading.Thread]) -> None:
        def progress(step: str, done: float) -> None:
            if build.cancelled:
                raise _Cancelled
            build.step, build.done = step, done

        try:
            # Waiting for a kernel that is nearly warm is quicker than starting another.
            for earlier in before:
                if earlier.is_alive():
                    earlier.join()
            progress("Starting", 0)
            build.files = self._kernels.render(build.job, progress)
            if not build.cancelled:
                self.finished, self.count = build, self.count + 1
        except MaintlibError as error:
            build.failure = choices_in(str(error))[0]
        except Exception as error:
            build.failure = f"maintlib failed with {type(error).__name__}: {error}."
        finally:
            build.running = False
        self._kernels.warm(build.job.settings.kind)

    def cancel(self) -> None:
        if self.latest and self.latest.running:
            self.latest.cancelled, self.latest.running = True, False
            self._kernels.interrupt()

    def stop(self) -> None:
        self.cancel()
        self._kernels.close()
        for thread in (self._rehearsal, self._thread):
            if thread.is_alive():
                thread.join(10)

    def forget(self) -> None:
        self.cancel()
        self.latest = self.finished = None
