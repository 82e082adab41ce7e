"""All that the person has dropped and entered. It lives here and not in the browser, so a reload loses nothing."""

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from maintlib.app import dropped
from maintlib.app.uploads import IMAGES, SETTINGS, Upload, Uploads, plain_name, report_folder_files
from maintlib.deliver.kinds import DEFAULT, KINDS, Kind
from maintlib.deliver.roles import Role
from maintlib.errors import InputError
from maintlib.settings import Settings
from maintlib.settings.base import BUILT_IN_THEMES
from maintlib.settings.topics import Declaration
from maintlib.theme import ThemeFile
from maintlib.validation import is_list
from maintlib.yamlfile import YamlFile

_THEME_FILE = "theme.yaml"


class Workspace:
    def __init__(self, scratch: Path) -> None:
        self.uploads = Uploads(scratch / "uploads")
        self._scratch, self._serial = scratch, itertools.count()
        self.clear()

    def clear(self) -> None:
        for upload in self.uploads:
            self.uploads.remove(upload.name)
        # Kinds share an entry where they share its declaration, so a change of kind loses nothing.
        self._entries: dict[tuple[str, Declaration], Any] = {}
        self._wanted_theme = ""
        self._roles_by_name: dict[str, Role] = {}
        self.chosen_kind: Kind | None = None
        self.look = ThemeFile()
        self.remarks: list[str] = []
        self.is_example = False

    def spare_path(self) -> Path:
        return self._scratch / f"arriving-{next(self._serial)}"

    def receive_bytes(self, name: str, content: bytes, earlier: bool = False) -> None:
        path = self.spare_path()
        path.write_bytes(content)
        self.receive(name, path, earlier)

    def receive(self, name: str, arrived: Path, earlier: bool = False) -> None:
        """Takes over the file at `arrived`."""
        # Made-up rows must never be pooled with real ones.
        if self.is_example and not name.lower().endswith(IMAGES):
            self.clear()
        try:
            if name.lower().endswith(SETTINGS):
                self._receive_settings(name, arrived)
            elif not earlier and (members := report_folder_files(arrived, self.uploads)):
                for member, content in members:
                    self.receive_bytes(member, content, earlier=True)
            else:
                self._receive_file(name, arrived, earlier)
        finally:
            arrived.unlink(missing_ok=True)

    def _receive_file(self, name: str, arrived: Path, earlier: bool) -> None:
        if earlier and (newer := self.uploads.named(name)) and not newer.earlier:
            return
        upload = self.uploads.add(name, arrived, earlier)
        if upload.name.lower().endswith(IMAGES):
            self.restyle(logo=upload.name)
        elif earlier and upload.role is Role.OTHER and name == "results.json":
            self.uploads.remove(name)
        elif upload.role is Role.SHEET and not earlier:
            self.chosen_kind = None
        self._apply_roles()

    def _receive_settings(self, name: str, arrived: Path) -> None:
        path = arrived.replace(self.uploads.folder / plain_name(name))
        try:
            file = YamlFile(path)
            if dropped.is_theme(file):
                self.look, remarks = dropped.theme_of(file)
                self._wanted_theme, self.remarks = "", self.remarks + remarks
                return
            recipe = dropped.recipe_of(file)
        finally:
            path.unlink()
        self._entries.clear()
        # A plan's folder with its filled sheet asks for the verdict, not for the plan again.
        if not any(one.role is Role.SHEET for one in self.uploads) or Role.SHEET in recipe.kind.takes.values():
            self.chosen_kind = recipe.kind
            self.enter(recipe.values)
        self.remarks += recipe.remarks
        self._roles_by_name = {
            file: recipe.kind.takes[name] for name in recipe.kind.takes for file in recipe.inputs.get(name, [])
        }
        self._apply_roles()
        if recipe.theme in BUILT_IN_THEMES:
            self.restyle(base=recipe.theme)
        elif self.look == ThemeFile():
            self._wanted_theme = plain_name(recipe.theme)

    def _apply_roles(self) -> None:
        """A report.yaml knows better what its files are than a look at them does."""
        for name, role in self._roles_by_name.items():
            if (upload := self.uploads.named(name)) and upload.role and not upload.role.serves_as(role):
                upload.role = role

    def restyle(self, **changes: Any) -> None:
        self.look = ThemeFile.model_validate(self.look.model_dump() | changes)

    def remove(self, name: str) -> None:
        if self.look.logo and self.uploads.named(self.look.logo) is self.uploads.named(name):
            self.restyle(logo=None)
        self.uploads.remove(name)

    def inputs_of(self, kind: Kind) -> dict[str, list[Upload]]:
        found = {}
        for name, role in kind.takes.items():
            fitting = [one for one in self.uploads if one.role and one.role.serves_as(role)]
            fitting = [one for one in fitting if not one.earlier] or fitting
            found[name] = fitting if is_list(kind.model.model_fields[name].annotation) else fitting[-1:]
        return {name: uploads for name, uploads in found.items() if uploads}

    def lacking(self, kind: Kind) -> list[Role]:
        given, fields = self.inputs_of(kind), kind.model.model_fields
        return [role for name, role in kind.takes.items() if fields[name].is_required() and name not in given]

    @property
    def kind(self) -> Kind:
        """The one chosen, or else the one that uses most of the files."""
        if self.chosen_kind:
            return self.chosen_kind

        def fitness(kind: Kind) -> tuple[int, bool]:
            used = [one for uploads in self.inputs_of(kind).values() for one in uploads]
            return sum(not one.earlier for one in used), not self.lacking(kind)

        candidates = [kind for kind in KINDS.values() if not self.lacking(kind) or Role.SHEET in kind.takes.values()]
        best = max(candidates, key=fitness, default=DEFAULT)
        return best if self.inputs_of(best) else DEFAULT

    @property
    def is_empty(self) -> bool:
        return not (self.chosen_kind or any(self.uploads))

    @property
    def values(self) -> dict[str, Any]:
        declared = self.kind.model.declared()
        return {name: value for (name, one), value in self._entries.items() if declared.get(name) == one}

    def enter(self, values: Mapping[str, Any]) -> None:
        """An empty value clears its entry. What names a file or steers the run cannot be entered."""
        model = self.kind.model
        declared = model.declared()
        for name, value in values.items():
            name = name if name in declared else f"{name}_"
            if name not in declared or name in (*model.INPUTS, *model.RUN_ONLY, "theme"):
                raise InputError(f"The page has no setting '{name.removesuffix('_')}' for this kind of report.")
            self._entries.pop((name, declared[name]), None)
            if value not in (None, "", [], False):
                self._entries[name, declared[name]] = value

    def settings(self, values: Mapping[str, Any]) -> tuple[Settings | None, dict[str, str]]:
        """The settings, or else a message for the key of each field that is at fault."""
        model = self.kind.model
        inputs: dict[str, Any] = {
            name: [one.name for one in uploads] if is_list(model.model_fields[name].annotation) else uploads[0].name
            for name, uploads in self.inputs_of(self.kind).items()
        }
        located = {name: self._located(value) for name, value in inputs.items()}
        try:
            settings = model.model_validate(dict(values) | located)
        except ValidationError as error:
            return None, dict(model.faults_of(error, as_flags=True))
        paths = {path: self.uploads.named(path) for path in settings.input_paths()}
        if absent := [path for path, upload in paths.items() if not upload]:
            key = next((name for name, value in values.items() if absent[0] in str(value)), "")
            return None, {key: f"The page reads only the files dropped on it. Drop {plain_name(absent[0])} here."}
        moved = settings.with_input_paths({path: str(upload.path) for path, upload in paths.items() if upload})
        return moved.changed(theme=self._theme()), {}

    def _located(self, names: str | list[str]) -> str | list[str]:
        return (
            str(self.uploads.folder / names) if isinstance(names, str) else [str(self._located(one)) for one in names]
        )

    @property
    def missing_artwork(self) -> list[str]:
        named = [self._wanted_theme, self.look.logo, *self.look.fonts.files]
        return [plain_name(name) for name in named if name and not self.uploads.named(name)]

    def _theme(self) -> str:
        values = self.look.model_dump(exclude_defaults=True)
        values.pop("logo", None)
        if logo := self.look.logo and self.uploads.named(self.look.logo):
            values["logo"] = logo.name
        if self.look.fonts.files:
            values["fonts"]["files"] = [one.name for one in map(self.uploads.named, self.look.fonts.files) if one]
        if set(values) <= {"base"}:
            return self.look.base
        # No upload has this name, as settings files are read and then removed.
        (self.uploads.folder / _THEME_FILE).write_text(yaml.safe_dump(values), "utf-8")
        return str(self.uploads.folder / _THEME_FILE)
