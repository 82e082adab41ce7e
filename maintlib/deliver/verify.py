"""Check a report folder against its manifest, and its results against its inputs.

The results are recomputed by the installed library. Nothing in the folder is run, and no path
that leads out of it is opened.
"""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from maintlib import __version__
from maintlib.analysis.corrections import SHARED, Correction, release_number
from maintlib.deliver.agreement import disagreements, read_inside, release_of
from maintlib.deliver.differences import differences
from maintlib.deliver.kinds import KINDS
from maintlib.errors import InputError
from maintlib.publish.folder import BATCH, MANIFEST, MANIFEST_FORMAT, inside, is_intact, listed_files, read_manifest
from maintlib.settings import Settings
from maintlib.versions import versions

# Sentences, which any release may word anew. The documents vouch for them in an older folder.
_WORDING = re.compile(
    r"^(warnings|data\.notes)\b|(?<!^fit)\.(method|reason|failure|degenerate|timed_by|test)$|^omitted\."
)


@dataclass
class Verification:
    files: int = 0
    recomputed: int = 0
    differences: list[str] = field(default_factory=list)  # signs of damage
    corrected: dict[str, list[str]] = field(default_factory=dict)  # for each reason, what would now differ
    remarks: list[str] = field(default_factory=list)

    def remark(self, sentence: str) -> None:
        if sentence not in self.remarks:
            self.remarks.append(sentence)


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
    kind = KINDS.get(str(manifest.get("kind")))
    for name in listed_files(manifest):
        found.files += 1
        if is_intact(folder, name, manifest):
            continue
        path = inside(folder, name)
        if path and path.is_file() and kind and name in kind.to_fill_in:
            found.remark(f"{prefix}{name} has been filled in or changed since it was written.")
        elif path:
            found.differences.append(f"{prefix}{name} {'has changed' if path.is_file() else 'is missing'}.")
        else:
            found.differences.append(f"{prefix}{name} leads outside the folder, and was not read.")
    if manifest.get("kind") == BATCH:
        return
    then = manifest.get("versions")
    changed = [
        f"{name} {then.get(name)} then, {now} now"
        for name, now in versions().items()
        if isinstance(then, dict) and then.get(name) != now
    ]
    if changed:
        found.remark(f"The software differs: {'; '.join(changed)}.")
    try:
        stored = json.loads(read_inside(folder, "results.json") or b"")
        settings = _settings(folder, manifest)
    except InputError as error:
        found.differences.append(f"{prefix}results.json cannot be recomputed: {error}")
    except (OSError, ValueError):
        found.differences.append(f"{prefix}results.json cannot be read.")
    else:
        found.differences += [prefix + one for one in disagreements(folder, manifest, stored, settings.input_paths())]
        paths = {name: str((folder / name).absolute()) for name in settings.input_paths()}
        _recompute(settings.with_input_paths(paths), stored, release_of(manifest), found, prefix)


def _settings(folder: Path, manifest: dict[str, Any]) -> Settings:
    if str(manifest.get("kind")) not in KINDS or not isinstance(manifest.get("settings"), dict):
        raise InputError("the manifest has no settings.")
    settings = KINDS[manifest["kind"]].model.checked(manifest["settings"])
    for name in settings.input_paths():
        path = inside(folder, name)
        if not (path and name in manifest["inputs"] and path.is_file()):
            raise InputError(f"{name} is not among the folder's inputs.")
    return settings


def _recompute(settings: Settings, stored: Any, release: str, found: Verification, prefix: str) -> None:
    kind, then = KINDS[settings.kind], release_number(release)
    is_older = () < then < release_number(__version__)
    try:
        analysis = kind.analyse(settings)
        again = analysis.results()
    except InputError as error:
        if is_older:
            reason = "This release would not compute from these inputs and settings as they stand."
            found.corrected.setdefault(reason, []).append(f"{prefix}results.json: {error}")
        else:
            found.differences.append(f"{prefix}results.json cannot be recomputed: {error}")
        return
    found.recomputed += 1
    known: tuple[Correction, ...] = (*SHARED, *(resolve_name(kind.corrections) if kind.corrections else ()))
    corrections = [one for one in known if is_older and then < release_number(one.release) and one.applies(analysis)]
    for difference in differences(stored, again):
        if is_older and _WORDING.search(difference.place):
            found.remark("Some cautions, notes or names of methods would now be worded differently.")
        elif reasons := [one.reason for one in corrections if one.covers(difference.place)]:
            found.corrected.setdefault(" ".join(dict.fromkeys(reasons)), []).append(prefix + difference.change)
        else:
            found.differences.append(f"{prefix}results.json: {difference}")
