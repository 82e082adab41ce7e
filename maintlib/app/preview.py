"""What the present choices give: the first rows, any open question, and the headline figures."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pkgutil import resolve_name
from typing import Any

from markupsafe import Markup

from maintlib.app.workspace import Workspace
from maintlib.choices import Choice, choices_in
from maintlib.deliver.kinds import Kind
from maintlib.document.model import Warnings
from maintlib.document.screen import spoken
from maintlib.errors import InputError
from maintlib.intake.tables.reading import read_tables
from maintlib.intake.tables.table import Table
from maintlib.present.blocks import Blocks
from maintlib.publish.html import fragment
from maintlib.settings import Settings
from maintlib.settings.base import flag_of, key_of
from maintlib.settings.shared import FileSettings
from maintlib.settings.topics import DOCUMENT, OUTPUT, WORDS

_READING = ("sheet", "encoding", "decimal")


@dataclass(frozen=True)
class Preview:
    table: Table | None = None
    faults: dict[str, str] = field(default_factory=dict)  # by the key of a field; "" for one that has none
    question: str = ""
    choices: list[Choice] = field(default_factory=list)
    cautions: dict[str, tuple[Choice, ...]] = field(default_factory=dict)
    settled: dict[str, Any] = field(default_factory=dict)  # what maintlib chose, where the person did not
    read_as: dict[str, str] = field(default_factory=dict)  # of a parts list, what each column holds
    parts: list[Markup] = field(default_factory=list)

    @property
    def can_build(self) -> bool:
        return bool(self.parts) and not self.faults


class Previews:
    """Remembers the last one, which an entry on the cover does not change."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._last: tuple[object, Preview] = (None, Preview())

    def current(self) -> Preview:
        workspace = self._workspace
        kind, values = workspace.kind, workspace.values
        if workspace.lacking(kind):
            return Preview()
        declared = kind.model.declared()
        deciding = {name: one for name, one in values.items() if declared[name].topic not in (DOCUMENT, WORDS, OUTPUT)}
        files = [(one.name, one.role, one.path.stat().st_mtime_ns) for one in workspace.uploads if one.role]
        if self._last[0] != (basis := (kind.name, deciding, files)):
            self._last = basis, self._computed(kind, deciding)
        faults = self._last[1].faults
        further = {key: fault for key, fault in workspace.settings(values)[1].items() if fault not in faults.values()}
        return replace(self._last[1], faults=faults | further)

    def _computed(self, kind: Kind, values: dict[str, Any]) -> Preview:
        workspace = self._workspace
        settings, faults = workspace.settings(values)
        if combined := faults.pop("", None):
            faults[_field_at_fault(combined, dict.fromkeys(kind.model.declared()))] = combined
        found = Preview(self._first_table(kind, values, settings), faults)
        if not settings:
            return found
        try:
            analysis = kind.analyse(settings)
            shown = [Blocks(resolve_name(f"maintlib.present.{part}")(analysis)) for part in kind.preview]
        except InputError as error:
            text, choices = choices_in(workspace.uploads.without_paths(str(error)))
            if choices:
                return replace(found, question=text, choices=choices)
            return replace(found, faults={_field_at_fault(text, values): text})
        except Exception as error:
            # Whatever this choice led to, the person must be able to take it back.
            return replace(found, faults={"": f"maintlib failed with {type(error).__name__}: {error}."})
        log = getattr(analysis, "data", None) or getattr(analysis, "jobs", None)
        fixes = getattr(log, "fixes", {})
        warnings = [one.item for blocks in shown for one in blocks if isinstance(one.item, Warnings)]
        cautions = [spoken(runs, {}) for item in warnings for runs in item.entries]
        return replace(
            found,
            cautions={caution: fixes.get(caution, ()) for caution in (*cautions, *fixes, *settings.readings())},
            read_as=getattr(getattr(analysis, "parts", None), "fields_by_header", {}),
            settled={name: value for name, value in getattr(log, "conventions", {}).items() if value},
            parts=[fragment(one.item for one in blocks if not isinstance(one.item, Warnings)) for blocks in shown],
        )

    def _first_table(self, kind: Kind, values: dict[str, Any], settings: Settings | None) -> Table | None:
        """A fault in reading it is the analysis's to report."""
        uploads = next((one for name, one in self._workspace.inputs_of(kind).items() if kind.takes[name].is_table), [])
        with suppress(InputError):
            reading = FileSettings.checked({name: values.get(name) for name in _READING})
            names = settings.column_names() if settings else []
            return read_tables([str(one.path) for one in uploads], reading, names) if uploads else None
        return None


def _field_at_fault(message: str, values: dict[str, Any]) -> str:
    """The entry whose flag or value the message quotes."""
    for name, value in values.items():
        entries = value if isinstance(value, list) else [value]
        if re.search(rf"{flag_of(name)}(?![\w-])", message):
            return key_of(name)
        if name not in ("time", "start", "end") and any(
            re.search(f"['‘]{re.escape(str(one))}['’]", message) for one in entries
        ):
            return key_of(name)
    return ""
