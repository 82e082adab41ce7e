"""The files that were dropped on the page. It reads no others."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from maintlib.deliver.roles import Role, role_of
from maintlib.errors import InputError
from maintlib.intake.tables.archives import FAULTS
from maintlib.intake.tables.files import MOST_BYTES
from maintlib.publish.folder import MANIFEST

MOST_FILES = 60
MOST_IN_ALL = 2 * MOST_BYTES
MOST_SETTINGS_BYTES, MOST_ARTWORK_BYTES = 1_000_000, 20_000_000
SETTINGS, IMAGES, FONTS = (".yaml", ".yml"), (".png", ".jpg", ".jpeg", ".svg"), (".ttf", ".otf")


@dataclass
class Upload:
    path: Path
    role: Role | None  # None for a logo or a font
    earlier: bool = False  # it came in the folder of an earlier report, and gives way to a newer file

    @property
    def name(self) -> str:
        return self.path.name


def plain_name(name: str) -> str:
    """The last part of any path, as a name that is safe on every system."""
    last = re.sub(r'[\x00-\x1f\x7f<>:"|?*\ud800-\udfff]', "_", re.split(r"[/\\]", name)[-1]).strip(" .")
    while len(last.encode()) > 150:
        last = last[1:]
    return f"_{last}" if re.fullmatch(r"-?|(con|prn|aux|nul|com\d|lpt\d)(\..*)?", last, re.I) else last


class Uploads:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.folder.mkdir()
        self._files: dict[str, Upload] = {}

    def __iter__(self) -> Iterator[Upload]:
        return iter(list(self._files.values()))

    def named(self, name: str) -> Upload | None:
        return self._files.get(plain_name(name).casefold())

    def check_room(self, name: str, size: int) -> None:
        ending = Path(name).suffix.lower()
        most = (
            MOST_SETTINGS_BYTES
            if ending in SETTINGS
            else MOST_ARTWORK_BYTES
            if ending in IMAGES + FONTS
            else MOST_BYTES
        )
        if size > most:
            raise InputError(
                f"{name} is over the limit of {most // 10**6} MB. Export fewer rows, or use a smaller file."
            )
        others = [one for one in self if one is not self.named(name)]
        if len(others) >= MOST_FILES or size + sum(one.path.stat().st_size for one in others) > MOST_IN_ALL:
            raise InputError(
                f"{name} would pass the limit of {MOST_FILES} files and {MOST_IN_ALL // 10**6:,} MB in all. Remove one."
            )

    def add(self, name: str, arrived: Path, earlier: bool = False) -> Upload:
        """Takes over the file at `arrived`. It replaces one of the same name."""
        self.remove(name)
        path = arrived.replace(self.folder / plain_name(name))
        role = None if path.suffix.lower() in IMAGES + FONTS else role_of(path)
        self._files[path.name.casefold()] = upload = Upload(path, role, earlier)
        return upload

    def remove(self, name: str) -> None:
        if upload := self._files.pop(plain_name(name).casefold(), None):
            upload.path.unlink()

    def without_paths(self, message: str) -> str:
        return re.sub(rf"{re.escape(str(self.folder))}[/\\]?", "", message)


def report_folder_files(path: Path, uploads: Uploads) -> Iterator[tuple[str, bytes]] | None:
    """What repeats a report, if this is the zip of its folder: the inputs and theme, then report.yaml."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except FAULTS:
        return None
    top = next((name.removesuffix(MANIFEST) for name in names if plain_name(name) == MANIFEST), None)
    if top is None or f"{top}results.json" not in names:
        return None
    wanted = [name for name in names if name.startswith(f"{top}inputs/") and not name.endswith("/")]
    wanted += [name for name in (f"{top}results.json", f"{top}report.yaml") if name in names]
    return _members(path, sorted(wanted, key=lambda name: name.endswith(SETTINGS)), uploads)


def _members(path: Path, names: list[str], uploads: Uploads) -> Iterator[tuple[str, bytes]]:
    for name in names:
        try:
            with zipfile.ZipFile(path) as archive:
                # No more is unpacked than the size that is declared.
                uploads.check_room(plain_name(name), size := archive.getinfo(name).file_size)
                with archive.open(name) as member:
                    content = member.read(size)
        except InputError:
            raise
        except FAULTS:
            raise InputError(f"The zip file is damaged at {plain_name(name)}. Download the folder again.") from None
        yield plain_name(name), content
