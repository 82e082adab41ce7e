"""Judge a notebook by its content, since JupyterLab saves one again merely on opening it."""

import ast
import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from maintlib.shipped import BLOCK_MIME

# The metadata that bears on the report. The rest is about trust, the kernel or the view.
_OF_CELL, _OF_NOTEBOOK = ("tags", "caption", "label"), ("title", "papermill")
_ADDED_TO_CELL = ("trusted", "collapsed", "scrolled", "jupyter", "editable", "slideshow", "vscode")
_MALFORMED = (ValueError, KeyError, TypeError, AttributeError, IndexError, SyntaxError, RecursionError, OverflowError)


def content_digest(stored: bytes) -> str | None:
    """A hash of the sources, outputs and tags; None for what is no notebook."""
    try:
        # JavaScript has one type of number, and writes 2.0 as 2 and -0.0 as 0.
        notebook = json.loads(stored, parse_int=_number, parse_float=_number)
        content = [_chosen(notebook["metadata"], _OF_NOTEBOOK), *map(_cell_content, notebook["cells"])]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
    except _MALFORMED:
        return None


def _number(text: str) -> float:
    return float(text) + 0.0


def _chosen(metadata: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: metadata[key] for key in keys if metadata.get(key)}


def _joined(bundle: dict[str, Any]) -> dict[str, Any]:
    return {mime: data if mime.endswith("json") else "".join(data) for mime, data in bundle.items()}


def _cell_content(cell: dict[str, Any]) -> list[Any]:
    outputs: list[dict[str, Any]] = []
    for output in cell.get("outputs", []):
        if output["output_type"] != "stream":
            outputs.append(output | {"data": _joined(output.get("data", {}))})
        elif outputs and outputs[-1].get("name") == output["name"]:
            outputs[-1]["text"] += "".join(output["text"])
        else:
            outputs.append(output | {"text": "".join(output["text"])})
    attachments = {name: _joined(bundle) for name, bundle in cell.get("attachments", {}).items()}
    return [cell["cell_type"], "".join(cell["source"]), _chosen(cell["metadata"], _OF_CELL), attachments, outputs]


def possible_originals(stored: bytes, python: str) -> Iterator[bytes]:
    """The bytes that 0.1.0 may have written under that Python, as its manifests hold no hash of the content.

    Only what a re-save changes is undone, so an edited notebook gives none that matches.
    """
    import nbformat

    with suppress(*_MALFORMED):
        notebook = nbformat.v4.to_notebook(json.loads(stored))
        for place, cell in enumerate(notebook.cells):
            cell.id = f"cell-{place}"
            cell.metadata.setdefault("tags", [])
            for output in cell.get("outputs", []):
                _restore_values(output.get("data", {}).get(BLOCK_MIME, {}))
            if "injected-parameters" in cell.metadata.tags:
                _restore_parameters(notebook.metadata.papermill.parameters, cell.source)
        notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook.metadata["language_info"] = {
            "codemirror_mode": {"name": "ipython", "version": 3},
            "file_extension": ".py",
            "mimetype": "text/x-python",
            "name": "python",
            "nbconvert_exporter": "python",
            "pygments_lexer": "ipython3",
            "version": python,
        }
        yield nbformat.v4.writes(notebook).encode() + b"\n"
        # A user's own notebook may have had these keys from the start, so it was first tried with them.
        for cell in notebook.cells:
            for key in _ADDED_TO_CELL:
                cell.metadata.pop(key, None)
        yield nbformat.v4.writes(notebook).encode() + b"\n"


def _restore_values(block: dict[str, Any]) -> None:
    for cell in (cell for row in block.get("rows", []) for cell in row):
        if type(cell.get("value")) is int:
            cell["value"] = float(cell["value"])


def _restore_parameters(parameters: dict[str, Any], source: str) -> None:
    """The cell that sets them is text, so it still tells 2.0 from 2."""
    lines: list[Any] = ast.parse(source).body
    for line in lines:
        with suppress(ValueError):
            name, value = line.targets[0].id, ast.literal_eval(line.value)
            if name in parameters and parameters[name] == value:
                parameters[name] = value
