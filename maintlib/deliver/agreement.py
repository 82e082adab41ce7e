"""Whether a folder's files tell one story. The manifest is not signed, so its hashes alone do not show that."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from maintlib.publish.attached import attached_results
from maintlib.publish.folder import inside
from maintlib.shipped import BLOCK_MIME


def read_inside(folder: Path, name: str) -> bytes | None:
    path = inside(folder, name)
    return path.read_bytes() if path and path.is_file() else None


def disagreements(folder: Path, manifest: dict[str, Any], results: Any, inputs: list[str]) -> Iterator[str]:
    """`inputs` are the files that the results are computed from."""
    yield from (
        f"{name} is not listed in the manifest."
        for name in ("report.ipynb", "results.json", *(f"report.{ending}" for ending in _formats(manifest)))
        if name not in manifest["outputs"]
    )
    pdf = read_inside(folder, "report.pdf") if "report.pdf" in manifest["outputs"] else None
    if pdf is not None and _parsed(attached_results(pdf)) != results:
        yield "report.pdf does not carry the results in results.json. It is another report's, or one was edited."
    if (notebook := read_inside(folder, "report.ipynb")) is None:
        return
    blocks = _blocks(_parsed(notebook))
    attached = [block.get("content") for block in blocks if block.get("name") == "results.json"]
    if not attached or _parsed(attached[-1]) != results:
        yield "report.ipynb does not hold the results in results.json. It is another report's, or one was edited."
        return
    printed = json.dumps([block for block in blocks if block.get("kind") != "attachment"])
    if '"tbl:inputs"' in printed:
        yield from (
            f"{name} is not the file whose hash the report prints."
            for name in inputs
            if str(manifest["inputs"].get(name)) not in printed
        )
    releases = re.findall(r"made with maintlib ([\w.+]*\w)", printed)
    if releases and release_of(manifest) not in releases:
        yield f"The manifest names maintlib {release_of(manifest)}, but the report names {releases[-1]}."


def release_of(manifest: dict[str, Any]) -> str:
    versions = manifest.get("versions")
    return str(versions.get("maintlib", "")) if isinstance(versions, dict) else ""


def _formats(manifest: dict[str, Any]) -> list[str]:
    settings = manifest.get("settings")
    stated = settings.get("format") if isinstance(settings, dict) else None
    return stated if isinstance(stated, list) else ["pdf", "html"]


def _parsed(content: Any) -> Any:
    try:
        return json.loads(content)
    except (TypeError, ValueError):
        return None


def _blocks(notebook: Any) -> list[dict[str, Any]]:
    try:
        shown = [output.get("data", {}) for cell in notebook["cells"] for output in cell.get("outputs", [])]
        return [dict(data[BLOCK_MIME]) for data in shown if BLOCK_MIME in data]
    except (AttributeError, KeyError, TypeError, ValueError):
        return []
