"""The typefaces that install with maintlib, so that a report looks the same on every machine."""

from importlib.util import find_spec
from pathlib import Path

FALLBACK = "DejaVu Sans"
_PACKAGES = {"Source Sans Pro": "font_source_sans_pro", "Source Serif Pro": "font_source_serif_pro"}


def _package(name: str) -> Path:
    spec = find_spec(name)
    assert spec and spec.origin
    return Path(spec.origin).parent


def folders() -> list[Path]:
    return [_package(name) / "files" for name in _PACKAGES.values()]


def fallback_faces() -> list[Path]:
    """Not their whole folder: it also has a font that draws any missing character as a box, with no error."""
    return [_package("matplotlib") / f"mpl-data/fonts/ttf/DejaVuSans{face}.ttf" for face in ("", "-Bold", "-Oblique")]


def faces(family: str, bold: str = "Semibold") -> list[Path]:
    """The files of a bundled family; none for any other."""
    if family not in _PACKAGES:
        return []
    return [
        _package(_PACKAGES[family]) / "files" / f"{family.replace(' ', '')}-{face}.ttf"
        for face in ("Regular", bold, "It")
    ]
