"""report.yaml: reading it, and finding the files that it names."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from maintlib.deliver.job import notebook_source, unknown_sections
from maintlib.deliver.kinds import Kind, kind_of
from maintlib.errors import InputError, nearest
from maintlib.settings import Settings
from maintlib.shipped import NOTEBOOKS
from maintlib.theme import BUILT_IN, asset_files
from maintlib.validation import Location
from maintlib.yamlfile import YamlFile, located

EXAMPLES = NOTEBOOKS / "examples"


def load_project(path: Path, caution: Callable[[str], None] = lambda message: None) -> Settings:
    """The settings, with paths taken from the file's own folder."""
    path = path / "report.yaml" if path.is_dir() else path
    file, folder = YamlFile(path), path.parent
    for message in file.cautions:
        caution(message)
    kind = kind_of(file.values)
    settings = file.checked(kind.model, lambda: _reference_faults(file, folder, kind))

    def found(name: str) -> str:
        return str(located(folder, name))

    return settings.with_input_paths({name: found(name) for name in settings.input_paths()}).changed(
        theme=settings.theme if settings.theme in BUILT_IN else found(settings.theme),
        notebook=settings.notebook and found(settings.notebook),
        files=[found(name) for name in settings.files],
        out=found(settings.out or path.stem),
    )


def files_named_in(path: Path) -> list[Path]:
    """The report file and all that it draws on, as far as a file with faults shows that."""
    path = path / "report.yaml" if path.is_dir() else path
    found = [path]
    with suppress(InputError):
        file = YamlFile(path)
        keys = (*kind_of(file.values).model.INPUTS, "files", "notebook", "theme")
        found += [located(path.parent, name) for key in keys for name in file.texts(key)]
        settings = load_project(path)
        found += map(Path, settings.input_paths())
        found += asset_files(settings.theme)
    return [one for one in dict.fromkeys(found) if not one.is_dir()]


def _reference_faults(file: YamlFile, folder: Path, kind: Kind) -> Iterator[tuple[Location, str]]:
    for key in (*kind.model.INPUTS, "files", "notebook", "theme"):
        for place, name in enumerate(file.texts(key)):
            if not located(folder, name).exists() and not (key == "theme" and name.lower() in BUILT_IN):
                near = [*BUILT_IN * (key == "theme"), *(entry.name for entry in folder.iterdir())]
                yield (
                    (key, place),
                    f"names {name}, which is not there.{nearest(name, near)} Paths start from this file.",
                )
    own = [str(located(folder, name)) for name in file.texts("notebook")]
    if all(Path(name).is_file() for name in own):
        for place, fault in unknown_sections(file.texts("omit"), notebook_source(kind.name, own[0] if own else None)):
            yield ("omit", place), fault
