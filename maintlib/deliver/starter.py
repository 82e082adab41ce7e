"""What `maintlib new` writes. The schema and each starter's keys and comments follow from the settings."""

import json
import textwrap
from itertools import groupby
from pathlib import Path
from typing import Any

import yaml

from maintlib.deliver.kinds import DEFAULT, KINDS, Kind
from maintlib.deliver.project import EXAMPLES
from maintlib.errors import InputError
from maintlib.settings import FORMAT_VERSION
from maintlib.settings.base import key_of
from maintlib.shipped import NOTEBOOKS, TEMPLATES

_SCHEMA = "report.schema.json"
_STARTERS = TEMPLATES / "starter"
_COMMENT_AT, _WIDTH = 32, 118


def json_schema() -> str:
    kinds, definitions = [], dict[str, Any]()
    for kind in KINDS.values():
        schema, declared = kind.model.model_json_schema(), kind.model.declared()
        definitions |= schema.pop("$defs")
        for name, field in schema["properties"].items():
            field.pop("title", None)
            declaration = declared.get(name) or declared[f"{name}_"]
            if field.get("type") == "array":
                # One value may stand without brackets.
                single = field["items"] if declaration.repeats else {"type": "string"}
                field = {"anyOf": [field, single, {"type": "null"}]}
            schema["properties"][name] = field | {"description": declaration.help}
        schema["properties"]["format_version"]["maximum"] = FORMAT_VERSION
        kinds.append(schema)
    root = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "maintlib report.yaml"}
    return json.dumps(root | {"anyOf": kinds, "$defs": definitions}, indent=1) + "\n"


def starter_values(kind: Kind) -> dict[str, Any]:
    return yaml.safe_load((_STARTERS / kind.starter).read_bytes())


def starter_yaml(kind: Kind) -> str:
    """Every setting with its help: those of the made-up example filled in, and the others commented out."""
    values = starter_values(kind) | {"format_version": FORMAT_VERSION, "kind": kind.name}
    lines = [
        f"# yaml-language-server: $schema={_SCHEMA}",
        f"# Build with: maintlib build {kind.starter}",
        f"# The data are made up: replace them with yours. Each flag of `maintlib {kind.command}` is a key here.",
        "# Paths start from this file. To use a setting, remove the # before it. Several values go in [brackets].",
    ]
    for topic, settings in groupby(kind.model.declared().items(), lambda entry: entry[1].topic):
        lines += ["", f"# --- {topic.title} ---"]
        for name, declaration in settings:
            key = key_of(name)
            lines += _with_help(_entry(key, values[key]) if key in values else f"# {key}:", declaration.help)
    return "\n".join(lines) + "\n"


def _entry(name: str, value: Any) -> str:
    flow = None if isinstance(value, list) else False
    return yaml.safe_dump(
        {name: value}, default_flow_style=flow, allow_unicode=True, sort_keys=False, width=_WIDTH
    ).strip()


def _with_help(entry: str, words: str) -> list[str]:
    if len(entry) >= _COMMENT_AT or "\n" in entry:
        return [*(f"# {line}" for line in textwrap.wrap(words, _WIDTH - 2)), entry]
    comments = [f"{'':{_COMMENT_AT}}# {line}" for line in textwrap.wrap(words, _WIDTH - _COMMENT_AT - 2)]
    return [entry + comments[0][len(entry) :], *comments[1:]]


def write_starter(folder: Path) -> list[Path]:
    files = {file.name: file.read_bytes() for file in sorted(_STARTERS.iterdir())}
    for kind in KINDS.values():
        files[kind.starter] = starter_yaml(kind).encode()
        files |= {name: (EXAMPLES / example).read_bytes() for name, example in kind.starter_data.items()}
    notebook = (NOTEBOOKS / DEFAULT.notebook).read_bytes()
    files["analysis.ipynb"] = notebook.replace(b"examples/ground_electronics.csv", b"repairs.csv")
    files[_SCHEMA] = json_schema().encode()
    if folder.is_file() or (taken := [name for name in files if (folder / name).exists()]):
        what = "is a file" if folder.is_file() else f"already holds {', '.join(taken)}"
        raise InputError(f"{folder} {what}. Nothing was written; name a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in files]
