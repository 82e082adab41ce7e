"""Settings files, with a line number for every fault."""

import json
import re
from collections.abc import Callable, Container, Iterable
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from maintlib.errors import InputError, raise_together
from maintlib.validation import Location, as_list, faults

Checked = TypeVar("Checked", bound=BaseModel)
_MOST_VALUES = 20_000


def located(folder: Path, name: str) -> Path:
    """A path from a settings file, which may have been written on Windows."""
    return folder / name if "\\" not in name or (folder / name).exists() else folder / name.replace("\\", "/")


class YamlFile:
    """Every value is kept as the text that was typed: revision 1.10 is not 1.1, nor is NO false."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines: dict[Location, int] = {}
        self._faults: list[tuple[int, str]] = []
        self.cautions: list[str] = []
        try:
            content = path.read_bytes()
            self._text = str(content, json.detect_encoding(content), "replace").splitlines()
            root = yaml.compose(content, yaml.SafeLoader)
            self.values = {} if root is None else self._plain(root, ())
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}. Check the name.") from None
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            raise InputError(
                f"{path}, line {line}: this is not valid YAML ({error.problem}). Indent with spaces, "
                "and put 'single quotes' round text that holds a colon, a # or a backslash."
            ) from None
        except yaml.YAMLError:
            raise InputError(f"{path} is not readable as text. Save it as UTF-8.") from None
        except RecursionError:
            raise InputError(f"{path} refers to itself or is nested too deeply. Write its values out.") from None
        if not isinstance(self.values, dict):
            raise InputError(f"{path} holds no settings. Write one on each line, as in 'title: Pump repairs'.")

    def _plain(self, node: yaml.Node, location: Location) -> Any:
        self._lines.setdefault(location, node.start_mark.line + 1)
        if len(self._lines) > _MOST_VALUES:
            raise InputError(f"{self.path} expands to more than {_MOST_VALUES:,} values. Remove its aliases.")
        if isinstance(node, yaml.SequenceNode):
            return [self._plain(item, (*location, i)) for i, item in enumerate(node.value)]
        if not isinstance(node, yaml.MappingNode):
            self._notice_comment(node)
            return None if node.tag.endswith(":null") else node.value
        values = {}
        for key, value in node.value:
            name, line = str(key.value), key.start_mark.line + 1
            if name in values:
                self._faults.append((line, f"'{name}' is given twice. Keep one."))
            self._lines[(*location, name)] = line
            values[name] = self._plain(value, (*location, name))
        return {name: value for name, value in values.items() if value is not None}

    def _notice_comment(self, node: Any) -> None:
        end = node.end_mark
        rest = "".join(self._text[end.line : end.line + 1])[end.column :]
        if not node.style and (lost := re.match(r" (#(?:[^\s#]| \d).*?)(?:\s{2,}#.*)?\s*$", rest)):
            self.cautions.append(
                f"{self.path}, line {end.line + 1}: YAML takes ‘{lost[1]}’ for a comment, so it is left out. "
                "If it belongs to the value, put 'single quotes' round the whole value."
            )

    def texts(self, key: str) -> list[str]:
        """Its one or several values that are text, before the file has been checked."""
        return [one for one in as_list(self.values.get(key)) if isinstance(one, str)]

    def checked(self, model: type[Checked], more: Callable[[], Iterable[tuple[Location, str]]] = tuple) -> Checked:
        """Validate against a model. `more` yields further faults to report with the rest."""
        found = list(more())
        try:
            result = model.model_validate(self.values)
        except ValidationError as error:
            found += faults(error, model)
        self._raise(found)
        return result

    def check_keys(self, model: type[BaseModel], keys: Container[str]) -> None:
        """Report the faults of these keys only."""
        found = []
        try:
            model.model_validate(self.values)
        except ValidationError as error:
            found = [
                (location, message)
                for location, message in faults(error, model)
                if location[:1] and str(location[0]) in keys
            ]
        self._raise(found)

    def _raise(self, found: list[tuple[Location, str]]) -> None:
        for location, message in found:
            line = next(self._lines.get(location[:n], 0) or 1 for n in range(len(location), -1, -1)
                        if location[:n] in self._lines or not n)  # fmt: skip
            name = ".".join(part for part in location if isinstance(part, str))
            self._faults.append((line, f"'{name}' {message}" if name else f"The combination {message}"))
        raise_together(f"{self.path} cannot be used:", [f"line {n}: {text}" for n, text in sorted(self._faults)])
