"""One report as a self-contained job: bytes in, bytes out, so that it can run on any machine."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from maintlib.deliver.kinds import KINDS
from maintlib.errors import InputError, nearest, raise_together
from maintlib.intake.tables.files import plain_names, read_bytes
from maintlib.publish.folder import digest
from maintlib.publish.sections import section_names, slug
from maintlib.settings import Settings
from maintlib.settings.released import FIRST_PARAMETERS, LATER_PARAMETERS
from maintlib.shipped import NOTEBOOKS
from maintlib.theme import BUILT_IN, theme_folder
from maintlib.versions import versions

# A stored report file may still leave these out.
_FORMER_SECTIONS = ("further-groups",)


@dataclass(frozen=True)
class Job:
    settings: Settings  # its paths point into `inputs`
    inputs: dict[str, bytes]
    notebook: str
    fingerprint: str  # of all that decides the report, except a date that was left to default

    @property
    def parameters(self) -> dict[str, Any]:
        given = self.settings.parameters()
        later = sorted(set(given) - FIRST_PARAMETERS)
        return given | {LATER_PARAMETERS: later} if later and ".from_parameters(globals())" in self.notebook else given


def notebook_source(kind: str, own: str | None) -> str:
    path = own or str(NOTEBOOKS / KINDS[kind].notebook)
    source = read_bytes(path).decode("utf-8-sig", "replace")
    try:
        section_names(json.loads(source))
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is not a Jupyter notebook. Name an .ipynb file.") from None
    return source


def unknown_sections(omit: list[str], notebook: str) -> list[tuple[int, str]]:
    known = section_names(json.loads(notebook))
    return [
        (place, f"names no section '{name}'.{nearest(name, known)} The sections are {', '.join(known)}.")
        for place, name in enumerate(omit)
        if slug(name) not in (*known, *_FORMER_SECTIONS)
    ]


def prepare(settings: Settings, data: dict[str, bytes] | None = None) -> Job:
    """Gather a report's files. `data` gives the content of inputs that are not on disk."""
    paths = settings.input_paths()
    names = {path: f"inputs/{name}" for path, name in plain_names(paths + settings.files).items()}
    inputs = {name: data[path] if data and path in data else read_bytes(path) for path, name in names.items()}
    notebook = notebook_source(settings.kind, settings.notebook)
    raise_together(
        "The settings cannot be used:", [f"'omit' {fault}" for _, fault in unknown_sections(settings.omit, notebook)]
    )
    if settings.theme not in BUILT_IN:
        inputs |= {f"inputs/theme/{name}": content for name, content in theme_folder(settings.theme).items()}
    portable = settings.with_input_paths(names).changed(
        theme=settings.theme if settings.theme in BUILT_IN else "inputs/theme/theme.yaml",
        notebook=settings.notebook and Path(settings.notebook).name,
        files=[names[path] for path in settings.files],
        out=None,
        strict=False,
    )
    facts = [
        portable.model_dump(mode="json", exclude={"cell_timeout"}),
        {n: digest(c) for n, c in inputs.items()},
        notebook,
        versions(),
    ]
    return Job(portable.changed(date=settings.report_date()), inputs, notebook, digest(json.dumps(facts).encode()))
