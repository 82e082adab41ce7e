"""The page's addresses. Each action answers with the page's whole content, drawn anew."""

import json
import mimetypes
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from importlib import import_module
from typing import Any
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from maintlib.app import view
from maintlib.app.actions import Actions
from maintlib.app.building import Builder
from maintlib.app.guard import INERT
from maintlib.app.uploads import MOST_SETTINGS_BYTES, plain_name
from maintlib.app.workspace import Workspace
from maintlib.deliver.kinds import KINDS
from maintlib.errors import InputError, MaintlibError
from maintlib.intake.tables.reading import remember_tables
from maintlib.present.drawing import use_theme
from maintlib.theme import IMAGE_TYPES, load_theme

_TOO_LARGE = 413


class Page:
    def __init__(self, workspace: Workspace, builder: Builder, token: str) -> None:
        remember_tables()
        use_theme(load_theme())
        self._workspace, self._builder, self._token = workspace, builder, token
        self._actions, self._lock = Actions(workspace, builder), threading.Lock()
        self.app = Starlette(
            routes=[
                Route("/", self._whole),
                Route("/assets/{name}", self._asset),
                Route("/files", self._upload, methods=["POST"]),
                Route("/do/{action}", self._act, methods=["POST"]),
                Route("/progress", self._progress),
                Route("/logo", self._logo),
                Route("/report", self._report),
                Route("/download/{name}", self._download),
            ]
        )

    def warm_up(self) -> None:
        """Load, while the person looks for a file, what the first preview and build will need."""
        with suppress(Exception), self._lock:
            for kind in KINDS.values():
                for module in kind.preload:
                    import_module(module)
        self._builder.rehearse()

    def _whole(self, request: Request) -> Response:
        if self._workspace.is_empty:
            return HTMLResponse(view.page(self._actions, self._token))
        with self._lock:
            return HTMLResponse(view.page(self._actions, self._token))

    def _asset(self, request: Request) -> Response:
        found = view.asset(request.path_params["name"], self._token)
        return Response(found[0], media_type=found[1]) if found else PlainTextResponse("No such file.", 404)

    def _after(self, change: Callable[[], None], place: str, draw: bool = True, status: int = 200) -> Response:
        """A refusal is shown at `place`, and whatever else was entered stays."""
        with self._lock:
            refusal = ""
            try:
                change()
            except MaintlibError as error:
                refusal = self._workspace.uploads.without_paths(str(error))
            except OSError as error:
                refusal = f"The temporary folder cannot be written: {error.strerror}. Free some space."
            if not draw:
                return Response(status_code=204)
            return HTMLResponse(view.content(self._actions, self._token, {place: refusal}), status)

    async def _act(self, request: Request) -> Response:
        name, body = request.path_params["action"], b""
        async for chunk in request.stream():
            if len(body := body + chunk) > MOST_SETTINGS_BYTES:
                return PlainTextResponse("That entry is too long.", _TOO_LARGE)
        try:
            action, given = self._actions.by_name[name], json.loads(body or b"{}")
            place = "build" if name == "build" else "files"
            return await run_in_threadpool(
                self._after, lambda: action(**given), place, "quiet" not in request.query_params
            )
        except (KeyError, TypeError, ValueError):
            return PlainTextResponse("The page sent something that maintlib does not know. Reload it.", 400)

    async def _upload(self, request: Request) -> Response:
        name, path = plain_name(request.query_params.get("name", "")), self._workspace.spare_path()
        try:
            with path.open("wb") as file:
                async for chunk in self._within_limits(request, name):
                    file.write(chunk)
        except (InputError, OSError, ClientDisconnect) as error:
            path.unlink(missing_ok=True)
            response = await run_in_threadpool(self._after, _raising(error), "files", True, _TOO_LARGE)
            response.headers["Connection"] = "close"
            return response
        return await run_in_threadpool(self._after, lambda: self._workspace.receive(name, path), "files")

    async def _within_limits(self, request: Request, name: str) -> AsyncIterator[bytes]:
        """The page sends only the size of a file that it knows to be too large."""
        stated = (request.headers.get("content-length", ""), request.query_params.get("size", ""))
        self._workspace.uploads.check_room(name, max(int(size) if size.isdecimal() else 0 for size in stated))
        size = 0
        async for chunk in request.stream():
            self._workspace.uploads.check_room(name, size := size + len(chunk))
            yield chunk

    async def _progress(self, request: Request) -> Response:
        build = self._builder.latest
        return JSONResponse({"running": build.running, "step": build.step, "done": build.done} if build else {})

    def _logo(self, request: Request) -> Response:
        logo = self._workspace.uploads.named(self._workspace.look.logo or "")
        if not (logo and logo.path.suffix.lower() in IMAGE_TYPES):
            return PlainTextResponse("There is no logo.", 404)
        return FileResponse(logo.path, headers=INERT, media_type=IMAGE_TYPES[logo.path.suffix.lower()])

    def _report(self, request: Request) -> Response:
        build = self._builder.finished
        return (
            HTMLResponse(build.files["report.html"], headers=INERT) if build else PlainTextResponse("No report.", 404)
        )

    def _download(self, request: Request) -> Response:
        build, name = self._builder.finished, request.path_params["name"]
        try:
            content = build and (build.folder() if name == "report.zip" else build.file(name))
        except MaintlibError as error:
            return PlainTextResponse(str(error), 500)
        if not (build and content):
            return PlainTextResponse("Build the report first.", 404)
        saved_as = quote(build.name + name.removeprefix("report") if name.startswith("report.") else name)
        headers = INERT | {"Content-Disposition": f"attachment; filename*=UTF-8''{saved_as}"}
        return Response(
            content, headers=headers, media_type=mimetypes.guess_type(name)[0] or "application/octet-stream"
        )


def _raising(error: Exception) -> Callable[[], Any]:
    def fail() -> None:
        if not isinstance(error, ClientDisconnect):
            raise error

    return fail
