"""What each control of the page does to the workspace."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from maintlib.app.building import Build, Builder
from maintlib.app.fields import with_partners
from maintlib.app.preview import Previews
from maintlib.app.ticks import Ticks, ticks_of
from maintlib.app.workspace import Workspace
from maintlib.deliver.job import prepare
from maintlib.deliver.kinds import KINDS
from maintlib.deliver.project import EXAMPLES
from maintlib.deliver.roles import Role
from maintlib.deliver.starter import starter_values
from maintlib.errors import InputError
from maintlib.intake.tables.table import Table
from maintlib.settings.base import BUILT_IN_THEMES
from maintlib.validation import as_list

_ADDED_TO = ("where", "planned", "exclude", "column")


class Actions:
    def __init__(self, workspace: Workspace, builder: Builder) -> None:
        self.workspace, self.builder, self.previews = workspace, builder, Previews(workspace)
        self._ticks: tuple[Table | None, list[Ticks]] = (None, [])
        self.by_name: dict[str, Callable[..., None]] = {
            one.__name__: one
            for one in (self.enter, self.choose, self.tick, self.kind, self.role, self.remove, self.style)
            + (self.example, self.clear, self.build, self.cancel, self.refresh)
        }

    @property
    def basis(self) -> object:
        """Equal for as long as a build would give the same report."""
        workspace = self.workspace
        files = [(one.name, one.role, one.path.stat().st_mtime_ns) for one in workspace.uploads]
        return workspace.kind.name, workspace.values, files, workspace.look

    def ticks(self, table: Table | None) -> list[Ticks]:
        if table is None or "where" not in self.workspace.kind.model.model_fields:
            return []
        if self._ticks[0] is not table:
            self._ticks = table, ticks_of(table)
        return self._ticks[1]

    def conditions(self, name: str = "where") -> list[str]:
        return [str(one) for one in as_list(self.workspace.values.get(name))]

    def enter(self, key: str, value: Any) -> None:
        changes = {key: value}
        if key in ("time", "start", "end"):
            changes = with_partners(key, value, self.workspace.values, self.previews.current())
        self.workspace.enter(changes)

    def choose(self, settings: dict[str, Any]) -> None:
        """An answer to a question, or the fix for a caution."""
        for key, value in settings.items():
            if key in _ADDED_TO:
                value = list(dict.fromkeys([*self.conditions(key), *as_list(value)]))
            self.workspace.enter({key: value})

    def tick(self, column: str, ticked: list[str]) -> None:
        for ticks in self.ticks(self.previews.current().table):
            if ticks.column == column:
                self.workspace.enter({"where": ticks.with_ticked(self.conditions(), set(ticked))})

    def kind(self, value: str) -> None:
        self.workspace.chosen_kind = KINDS[value]

    def role(self, name: str, value: str) -> None:
        if (upload := self.workspace.uploads.named(name)) and upload.role:
            upload.role, self.workspace.chosen_kind = Role[value], None

    def remove(self, name: str) -> None:
        self.workspace.remove(name)

    def style(self, key: str, value: str) -> None:
        if key == "organisation" or (key == "base" and value in BUILT_IN_THEMES):
            self.workspace.restyle(**{key: value or None})

    def example(self, value: str) -> None:
        kind = KINDS[value]
        self.clear()
        values = starter_values(kind)
        for name, example in kind.starter_data.items():
            self.workspace.receive_bytes(name, (EXAMPLES / example).read_bytes())
        self.workspace.chosen_kind = kind
        not_entered = (*kind.model.INPUTS, *kind.model.RUN_ONLY, "theme", "revisions")
        self.workspace.enter({key: one for key, one in values.items() if key not in not_entered})
        self.workspace.remarks.append("These data are made up. A file of your own replaces them.")
        self.workspace.is_example = True

    def clear(self) -> None:
        self.workspace.clear()
        self.builder.forget()

    def build(self) -> None:
        workspace = self.workspace
        settings, preview = workspace.settings(workspace.values)[0], self.previews.current()
        if not (settings and preview.can_build):
            raise InputError("Answer the question first." if preview.choices else "Correct what is marked first.")
        first = next((Path(path).stem for path in settings.input_paths()), "")
        name = f"{first}-{workspace.kind.folder_ending}".lstrip("-")
        self.builder.start(Build(prepare(settings), self.basis, name, is_dated=bool(settings.date)))

    def cancel(self) -> None:
        self.builder.cancel()

    def refresh(self) -> None:
        """The page is drawn anew after every action."""
