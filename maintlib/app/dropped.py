"""A dropped report.yaml or theme. It can name only what was uploaded, and nothing that runs."""

from dataclasses import dataclass
from typing import Any

from maintlib.deliver.kinds import Kind, kind_of
from maintlib.settings.base import BUILT_IN_THEMES, key_of
from maintlib.theme import ThemeFile
from maintlib.yamlfile import YamlFile

_REFUSED = {
    "notebook": "The page runs no notebook but maintlib’s own, so ‘notebook’ was left out.",
    "files": "The further files under ‘files’ serve a notebook of your own, so they were left out.",
}
_DECIDED_BY_THE_PAGE = ("format_version", "kind", "format", "out", "strict", "cell_timeout", "theme")
_OF_ONE_EXPORT = ("exclude", "as_of", "from", "to", "date", "period", "credible_dates", "conclusions")


@dataclass(frozen=True)
class Recipe:
    kind: Kind
    values: dict[str, Any]  # by the name of each field
    inputs: dict[str, list[str]]  # the names that it gives its input files
    theme: str
    remarks: list[str]


def is_theme(file: YamlFile) -> bool:
    own = set(ThemeFile.model_fields) - {"format_version", "paper"}
    return bool(own & set(file.values)) and set(file.values) <= set(ThemeFile.model_fields)


def theme_of(file: YamlFile) -> tuple[ThemeFile, list[str]]:
    theme, remarks = file.checked(ThemeFile), list(file.cautions)
    if theme.templates.pdf or theme.templates.html:
        remarks.append(f"The page uses no template but maintlib’s own, so those of {file.path.name} were left out.")
    return theme.model_copy(update={"templates": ThemeFile().templates}), remarks


def recipe_of(file: YamlFile) -> Recipe:
    kind = kind_of(file.values)
    # Faults in its values show beside their fields. Those that have no field are told now.
    names = {key_of(name): name for name in kind.model.model_fields} | {"open_status": "open"}
    file.check_keys(kind.model, {"format_version", "kind", "revisions", *set(file.values) - set(names)})
    inputs = {name: file.texts(name) for name in kind.model.INPUTS}
    left_out = (*_REFUSED, *_DECIDED_BY_THE_PAGE, *inputs)
    values = {names[key]: value for key, value in file.values.items() if key not in left_out}
    remarks = file.cautions + [remark for key, remark in _REFUSED.items() if file.values.get(key)]
    if dated := [f"‘{key}’" for key in _OF_ONE_EXPORT if file.values.get(key)]:
        remarks.append(f"{file.path.name} sets {', '.join(dated)}. With a new export, check that each still holds.")
    theme = str(file.values.get("theme", BUILT_IN_THEMES[0]))
    return Recipe(kind, values, inputs, theme.lower() if theme.lower() in BUILT_IN_THEMES else theme, remarks)
