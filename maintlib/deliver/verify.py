"""Check a report folder against its manifest, and its results against its inputs.

The results are recomputed by the installed library. Nothing in the folder is run, and no path
that leads out of it is opened.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from maintlib.deliver.kinds import KINDS
from maintlib.errors import InputError
from maintlib.publish.folder import MANIFEST, MANIFEST_FORMAT, file_digest, inside, listed_files, read_manifest
from maintlib.versions import versions


@dataclass
class Verification:
    files: int = 0
    recomputed: int = 0
    differences: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def verify(folder: Path) -> Verification:
    manifest = read_manifest(folder)
    if manifest is None:
        raise InputError(
            f"{folder} holds no readable {MANIFEST} of maintlib. Name the folder that a report was written to."
        )
    if manifest["maintlib_manifest"] != MANIFEST_FORMAT:
        raise InputError(f"{folder} was written by a later maintlib. Upgrade this one.")
    found = Verification()
    _check(folder, manifest, found, "")
    for name in manifest.get("reports") or []:
        place = inside(folder, str(name))
        if place and (own := read_manifest(place)):
            _check(place, own, found, f"{name}/")
        else:
            found.differences.append(f"The report {name} is missing.")
    return found


def _check(folder: Path, manifest: dict[str, Any], found: Verification, prefix: str) -> None:
    for name, expected in listed_files(manifest).items():
        path = inside(folder, name)
        actual = path and file_digest(path)
        found.files += 1
        if actual != expected:
            fault = "has changed" if actual else "is missing" if path else "leads outside the folder, and was not read"
            found.differences.append(f"{prefix}{name} {fault}.")
    if manifest.get("kind") == "batch":
        return
    then = manifest.get("versions")
    changed = [
        f"{name} {then.get(name)} then, {now} now"
        for name, now in versions().items()
        if isinstance(then, dict) and then.get(name) != now
    ]
    if changed and (remark := f"The software differs: {'; '.join(changed)}.") not in found.remarks:
        found.remarks.append(remark)
    try:
        path = inside(folder, "results.json")
        stored = json.loads(path.read_bytes() if path and path.is_file() else b"")
    except (OSError, ValueError):
        found.differences.append(f"{prefix}results.json cannot be read.")
        return
    try:
        again = _recompute(folder, manifest)
    except InputError as error:
        found.differences.append(f"{prefix}results.json cannot be recomputed: {error}")
        return
    found.recomputed += 1
    found.differences += [f"{prefix}results.json: {difference}" for difference in _differences(stored, again, "")]


def _recompute(folder: Path, manifest: dict[str, Any]) -> dict[str, Any]:
    if str(manifest.get("kind")) not in KINDS or not isinstance(manifest.get("settings"), dict):
        raise InputError("the manifest has no settings.")
    settings = KINDS[manifest["kind"]].model.checked(manifest["settings"])
    paths = {name: inside(folder, name) for name in settings.input_paths()}
    for name, path in paths.items():
        if not (path and name in manifest["inputs"] and path.is_file()):
            raise InputError(f"{name} is not among the folder's inputs.")
    settings = settings.with_input_paths({name: str(path and path.absolute()) for name, path in paths.items()})
    return KINDS[settings.kind].analyse(settings).results()


def _differences(stored: Any, again: Any, where: str) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(again, dict):
        # A later release may add keys, so only those that were stored are compared.
        for key, value in stored.items():
            yield from _differences(value, again.get(key), f"{where}.{key}".lstrip("."))
    elif isinstance(stored, list) and isinstance(again, list) and len(stored) == len(again):
        for place, pair in enumerate(zip(stored, again)):
            yield from _differences(*pair, f"{where}[{place}]")
    elif stored != again:
        numbers = isinstance(stored, int | float) and isinstance(again, int | float)
        if not (numbers and math.isclose(stored, again, rel_tol=1e-7, abs_tol=1e-12)):
            yield f"{where} is {json.dumps(stored)[:80]}, but recomputes as {json.dumps(again)[:80]}."
