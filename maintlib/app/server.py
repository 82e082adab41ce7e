"""Start the page on loopback, and leave nothing behind when it stops."""

import os
import secrets
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

import uvicorn

from maintlib.deliver.kernels import WarmKernels
from maintlib.deliver.kinds import DEFAULT
from maintlib.errors import InputError


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(f"Port {port} cannot be used: {reason}. Give another --port, or leave it out.") from None


def serve(port: int, open_browser: bool, announce: Callable[[str], None]) -> None:
    """Port 0 takes any free one. Returns, or raises what the signal's handler does, once told to stop."""
    with (
        _listening(port) as listener,
        tempfile.TemporaryDirectory(prefix="maintlib-", ignore_cleanup_errors=True) as scratch,
        WarmKernels(scratch=Path(scratch)) as kernels,
    ):
        kernels.warm(DEFAULT.name)

        from maintlib.app.building import Builder
        from maintlib.app.guard import Guard
        from maintlib.app.routes import Page
        from maintlib.app.workspace import Workspace

        port, token = listener.getsockname()[1], secrets.token_hex(20)
        address, builder = f"http://127.0.0.1:{port}/?token={token}", Builder(kernels)
        page = Page(Workspace(Path(scratch)), builder, token)
        config = uvicorn.Config(
            Guard(page.app, port, token),
            lifespan="off",
            ws="none",
            loop="asyncio",
            log_level="error" if os.environ.get("MAINTLIB_DEBUG") else "critical",
            server_header=False,
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        usual, tempfile.tempdir = tempfile.tempdir, scratch
        try:
            announce(address)
            if open_browser:
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            threading.Thread(target=page.warm_up, daemon=True).start()
            uvicorn.Server(config).run([listener])
        finally:
            builder.stop()
            tempfile.tempdir = usual
