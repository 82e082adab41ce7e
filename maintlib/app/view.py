"""The page as HTML, with its style sheet, script and fonts."""

from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from maintlib import __version__, fonts
from maintlib.app.actions import Actions
from maintlib.app.fields import column_marks, steps
from maintlib.app.preview import Preview
from maintlib.app.uploads import IMAGES
from maintlib.deliver.kinds import KINDS
from maintlib.deliver.roles import Role
from maintlib.intake.tables.files import MOST_BYTES
from maintlib.settings.base import BUILT_IN_THEMES
from maintlib.shipped import TEMPLATES
from maintlib.theme import load_theme

_FIRST_ROWS = 5
_FOLDER = TEMPLATES / "app"
_TEMPLATES = Environment(
    loader=FileSystemLoader([_FOLDER, TEMPLATES / "html"]),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def page(actions: Actions, token: str) -> str:
    return _TEMPLATES.get_template("page.html.j2").render(_facts(actions, token, {}))


def content(actions: Actions, token: str, refusals: dict[str, str]) -> str:
    return _TEMPLATES.get_template("content.html.j2").render(_facts(actions, token, refusals))


def asset(name: str, token: str) -> tuple[bytes, str] | None:
    """Its content and type."""
    theme = load_theme()
    faces = {file.name: file for file in fonts.faces(theme["body_font"])}
    if name == "page.css":
        style = _TEMPLATES.get_template("page.css.j2").render(theme=theme, faces=list(faces), token=token)
        return style.encode(), "text/css"
    if name == "page.js":
        return (_FOLDER / name).read_bytes(), "text/javascript"
    return (faces[name].read_bytes(), "font/ttf") if name in faces else None


def _facts(actions: Actions, token: str, refusals: dict[str, str]) -> dict[str, Any]:
    workspace, builder = actions.workspace, actions.builder
    facts = {
        "token": token,
        "version": __version__,
        "most_bytes": MOST_BYTES,
        "workspace": workspace,
        "kinds": list(KINDS.values()),
        "refusals": refusals,
    }
    if workspace.is_empty:
        return facts
    kind, preview = workspace.kind, actions.previews.current()
    reading, report = steps(kind, workspace.values, preview)
    placed = {
        field.key for step in (reading, report) for fields in (step.front, *step.more.values()) for field in fields
    }
    return facts | {
        "kind": kind,
        "preview": preview,
        "reading": reading,
        "report": report,
        "loose_faults": [fault for key, fault in preview.faults.items() if key not in placed],
        "marks": column_marks((reading, report), preview),
        "first_rows": _first_rows(preview),
        "ticks": [(one, one.ticked(actions.conditions())) for one in actions.ticks(preview.table)],
        "in_use": [one for uploads in workspace.inputs_of(kind).values() for one in uploads],
        "roles": list(Role),
        "themes": BUILT_IN_THEMES,
        "images": IMAGES,
        "logo": workspace.look.logo and workspace.uploads.named(workspace.look.logo),
        "builder": builder,
        "is_stale": bool(builder.finished and builder.finished.basis != actions.basis),
    }


def _first_rows(preview: Preview) -> list[tuple[int, list[str]]]:
    """Each with its number in the file."""
    table = preview.table
    if table is None:
        return []
    rows = range(min(len(table), _FIRST_ROWS))
    return [(int(table.places.rows[row]), [cell[:80] for cell in table.cells[row]]) for row in rows]
