"""Themes: the look that several reports share."""

import base64
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from pydantic import AfterValidator, Field

from maintlib.errors import InputError, nearest
from maintlib.settings.base import BUILT_IN_THEMES
from maintlib.shipped import TEMPLATES
from maintlib.validation import Location, Many, Strict, Text
from maintlib.yamlfile import YamlFile, located

BUILT_IN = BUILT_IN_THEMES
IMAGE_TYPES = {".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".svg": "image/svg+xml"}


def _colour(text: str) -> str:
    if not re.fullmatch(r"#?([0-9a-fA-F]{3}){1,2}", text):
        raise ValueError(f"'{text}' is not a colour. Write it in quotes, like '#123a5a'")
    digits = text.lstrip("#").lower()
    return "#" + (digits if len(digits) == 6 else "".join(2 * digit for digit in digits))


def _font(name: str) -> str:
    if not re.fullmatch(r"\w[\w .+-]*", name):
        raise ValueError(f"'{name}' is not the name of a font family")
    return name


Colour = Annotated[Text, AfterValidator(_colour)]
Font = Annotated[Text, AfterValidator(_font)]


class Colours(Strict):
    primary: Colour | None = None
    accent: Colour | None = None
    text: Colour | None = None


class Fonts(Strict):
    body: Font | None = None
    headings: Font | None = None
    files: Many[Text] = []


class Overrides(Strict):
    pdf: Text | None = None
    html: Text | None = None


class ThemeFile(Strict):
    format_version: Annotated[int, Field(ge=1, le=1)] = 1
    base: Literal["modern", "formal"] = "modern"
    organisation: Text | None = None
    logo: Text | None = None
    colours: Colours = Field(default_factory=Colours)
    fonts: Fonts = Field(default_factory=Fonts)
    paper: Literal["a4", "letter"] | None = None
    header: Text | None = None
    footer: Text | None = None
    templates: Overrides = Field(default_factory=Overrides)

    def assets(self) -> list[str]:
        return [name for name in (self.logo, *self.fonts.files, self.templates.pdf, self.templates.html) if name]


def _read(name: str) -> tuple[ThemeFile, Path]:
    path = TEMPLATES / "themes" / f"{name}.yaml" if name in BUILT_IN else Path(name)
    if not path.is_file():
        raise InputError(f"There is no theme '{name}'.{nearest(name, BUILT_IN)} Use modern, formal or a theme file.")
    file = YamlFile(path)
    return file.checked(ThemeFile, lambda: _file_faults(file.values, path.parent)), path.parent


def _file_faults(values: dict[str, Any], folder: Path) -> Iterator[tuple[Location, str]]:
    def at(*location: str) -> Any:
        found: Any = values
        for key in location:
            found = found.get(key) if isinstance(found, dict) else None
        return found

    for location, endings in (
        (("logo",), tuple(IMAGE_TYPES)),
        (("fonts", "files"), (".ttf", ".otf")),
        (("templates", "pdf"), ("",)),
        (("templates", "html"), ("",)),
    ):
        for name in at(*location) if isinstance(at(*location), list) else [at(*location)]:
            if isinstance(name, str) and not located(folder, name).is_file():
                yield location, f"names {name}, which is not there. Paths start from the theme's folder."
            elif isinstance(name, str) and not name.lower().endswith(endings):
                yield location, f"must be a file of type {', '.join(endings)}."
    colours = at("colours")
    if isinstance(colours, dict) and not colours:
        yield ("colours",), "is empty. Put quotes round each colour, or YAML takes the # for a comment."


def load_theme(name: str = "modern") -> dict[str, Any]:
    """A theme filled in from its base, with its files inside it, as JSON data."""
    own, folder = _read(name)
    base = own if name in BUILT_IN else _read(own.base)[0]

    def packed(file: str) -> str:
        return base64.b64encode(located(folder, file).read_bytes()).decode()

    return {
        **own.model_dump(include={"base", "organisation", "header", "footer"}),
        "paper": own.paper or base.paper,
        "colours": base.colours.model_dump() | own.colours.model_dump(exclude_none=True),
        "body_font": own.fonts.body or base.fonts.body,
        "heading_font": own.fonts.headings or own.fonts.body or base.fonts.headings,
        "font_files": [packed(file) for file in own.fonts.files],
        "logo": own.logo
        and {
            "mime": IMAGE_TYPES[Path(own.logo).suffix.lower()],
            "data": packed(own.logo),
            # Less the number that `theme_folder` puts before it.
            "name": re.sub(r"^\d+-", "", located(folder, own.logo).name),
        },
        "templates": {
            kind: located(folder, file).read_text("utf-8-sig", "replace") for kind, file in own.templates if file
        },
    }


def font_files(name: str) -> list[Path]:
    theme, folder = _read(name)
    return [located(folder, file) for file in theme.fonts.files]


def asset_files(name: str) -> list[Path]:
    theme, folder = _read(name)
    return [located(folder, file) for file in theme.assets()]


def theme_folder(name: str) -> dict[str, bytes]:
    """A theme file and its assets, gathered into one flat folder."""
    theme, folder = _read(name)
    flat = {asset: f"{place}-{located(folder, asset).name}" for place, asset in enumerate(theme.assets(), 1)}
    values = theme.model_dump(exclude_none=True)
    values["fonts"]["files"] = [flat[file] for file in theme.fonts.files]
    values["templates"] = {kind: flat[file] for kind, file in values["templates"].items()}
    if theme.logo:
        values["logo"] = flat[theme.logo]
    text = yaml.safe_dump({key: value for key, value in values.items() if value}, allow_unicode=True, sort_keys=False)
    return {"theme.yaml": text.encode(), **{new: located(folder, old).read_bytes() for old, new in flat.items()}}
