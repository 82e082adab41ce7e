"""report.yaml: reading it, its schema, and a starter."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from maintlib.deliver.job import BUILT_IN_NOTEBOOKS, notebook_source, unknown_sections
from maintlib.descriptions import DESCRIPTIONS
from maintlib.errors import InputError, nearest
from maintlib.settings import FORMAT_VERSION, KINDS, Settings
from maintlib.shipped import NOTEBOOKS, TEMPLATES
from maintlib.theme import BUILT_IN
from maintlib.validation import Location
from maintlib.yamlfile import YamlFile

EXAMPLES = NOTEBOOKS / "examples"


def load_project(path: Path) -> Settings:
    """The settings, with paths taken from the file's own folder."""
    path = path / "report.yaml" if path.is_dir() else path
    file, folder = YamlFile(path), path.parent
    kind = "prediction" if file.values.get("kind") == "prediction" or "corrective" in file.values else "repair-times"
    settings = file.checked(KINDS[kind], lambda: _reference_faults(file.values, folder, kind))

    def located(name: str) -> str:
        return str(folder / name)

    return settings.with_input_paths({name: located(name) for name in settings.input_paths()}).changed(
        theme=settings.theme if settings.theme in BUILT_IN else located(settings.theme),
        notebook=settings.notebook and located(settings.notebook),
        files=[located(name) for name in settings.files],
        out=located(settings.out or path.stem),
    )


def _reference_faults(values: dict[str, Any], folder: Path, kind: str) -> Iterator[tuple[Location, str]]:
    def texts(key: str) -> list[str]:
        found = values.get(key)
        return [item for item in (found if isinstance(found, list) else [found]) if isinstance(item, str)]

    for key in (*KINDS[kind].INPUTS, "files", "notebook", "theme"):
        for place, name in enumerate(texts(key)):
            if not (folder / name).is_file() and not (key == "theme" and name in BUILT_IN):
                near = [*BUILT_IN * (key == "theme"), *(entry.name for entry in folder.iterdir())]
                yield (
                    (key, place),
                    f"names {name}, which is not there.{nearest(name, near)} Paths start from this file.",
                )
    own = [str(folder / name) for name in texts("notebook")]
    if all(Path(name).is_file() for name in own):
        for place, fault in unknown_sections(texts("omit"), notebook_source(kind, own[0] if own else None)):
            yield ("omit", place), fault


def json_schema() -> str:
    kinds, definitions = [], dict[str, Any]()
    for model in KINDS.values():
        schema = model.model_json_schema()
        definitions |= schema.pop("$defs")
        for name, field in schema["properties"].items():
            field.pop("title", None)
            if field.get("type") == "array":
                # One value may stand without brackets.
                single = {"type": "string"} if name == "format" else field["items"]
                field = {"anyOf": [field, single, {"type": "null"}]}
            schema["properties"][name] = field | {"description": DESCRIPTIONS[name]}
        schema["properties"]["format_version"]["maximum"] = FORMAT_VERSION
        kinds.append(schema)
    root = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "maintlib report.yaml"}
    return json.dumps(root | {"anyOf": kinds, "$defs": definitions}, indent=1) + "\n"


def write_starter(folder: Path) -> list[Path]:
    files = {file.name: file.read_bytes() for file in sorted((TEMPLATES / "starter").iterdir())}
    for name, example in (
        ("repairs", "demonstration"),
        ("corrective", "radar_corrective"),
        ("preventive", "radar_preventive"),
    ):
        files[f"{name}.csv"] = (EXAMPLES / f"{example}.csv").read_bytes()
    notebook = (NOTEBOOKS / BUILT_IN_NOTEBOOKS["repair-times"]).read_bytes()
    files["analysis.ipynb"] = notebook.replace(b"examples/ground_electronics.csv", b"repairs.csv")
    files["report.schema.json"] = json_schema().encode()
    if folder.is_file() or (taken := [name for name in files if (folder / name).exists()]):
        what = "is a file" if folder.is_file() else f"already holds {', '.join(taken)}"
        raise InputError(f"{folder} {what}. Nothing was written; name a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in files]
