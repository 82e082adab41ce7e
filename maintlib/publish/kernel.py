"""A kernel of this Python, in a private folder. Whoever starts one stops it."""

import asyncio
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty
from subprocess import DEVNULL
from typing import Any, Self

import psutil
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import KernelManager

_OPTIONS = ["--HistoryManager.enabled=False", "--InlineBackend.figure_formats=svg", "--Completer.use_jedi=False"]


class _ThisPython(KernelSpecManager):
    """Whatever kernels the user has registered, this is the one that has maintlib."""

    arguments: Sequence[str] = ()

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        launcher = [sys.executable, "-P", "-m", "maintlib.publish.launcher", *self.arguments]
        return KernelSpec(argv=[*launcher, "-f", "{connection_file}", *_OPTIONS], language="python")


class _PromptClient(AsyncKernelClient):
    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """As the stock client's, without the fifth of a second that it then waits for silence."""
        deadline = time.monotonic() + (timeout or 120)
        while await self.is_alive() and time.monotonic() < deadline:
            asked = self.kernel_info()
            with suppress(Empty):
                while (reply := await self.shell_channel.get_msg(timeout=1))["parent_header"].get("msg_id") != asked:
                    continue
                # Outputs sent before this channel has joined would be lost.
                await self.iopub_channel.get_msg(timeout=0.05)
                self._handle_kernel_info_reply(reply)
                return
        raise RuntimeError("Kernel did not start")


def use_selector_loop() -> None:
    """ZeroMQ cannot use Windows's default event loop, and warns of it. No other system has this policy."""
    policy = getattr(asyncio, "WindowsSelectorEventLoopPolicy", None)
    if policy and not isinstance(asyncio.get_event_loop_policy(), policy):
        asyncio.set_event_loop_policy(policy())


class Kernel:
    def __init__(self, preload: Sequence[str] = (), scratch: Path | None = None) -> None:
        """If this process is killed outright, the kernel removes its own folder, or else all of `scratch`."""
        use_selector_loop()
        self._home = Path(tempfile.mkdtemp(prefix="maintlib-", dir=scratch))
        self.folder = self._home / "work"
        self.runs = 0
        specs = _ThisPython()
        specs.arguments = [str(os.getpid()), str(scratch or self._home), " ".join(preload)]
        # Local sockets cannot race for a port, but their paths must be short.
        local = os.name == "posix" and len(os.fsencode(self._home)) < 90
        address: dict[str, Any] = {"transport": "ipc", "ip": str(self._home / "k")} if local else {}
        self.manager = KernelManager(
            kernel_spec_manager=specs,
            connection_file=str(self._home / "kernel.json"),
            client_factory=_PromptClient,
            **address,
        )
        own = {"IPYTHONDIR": str(self._home / "ipython"), "MPLBACKEND": "module://matplotlib_inline.backend_inline"}
        # The export adds each figure's PNG more cheaply than the kernel would.
        own["MAINTLIB_ADDS_PNG"] = "1"
        try:
            self.folder.mkdir()
            self.manager.start_kernel(cwd=str(self.folder), env=os.environ | own, stdout=DEVNULL, stderr=DEVNULL)
        except BaseException:
            self.close()
            raise

    def stock(self, files: dict[str, bytes]) -> None:
        """Make these the only files that the kernel finds."""
        for entry in self.folder.iterdir():
            shutil.rmtree(entry) if entry.is_dir() else entry.unlink()
        for name, content in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(content)

    @property
    def is_alive(self) -> bool:
        process = getattr(self.manager.provisioner, "process", None)
        return bool(process and process.poll() is None)

    def kill(self) -> None:
        """Safe to call from a signal handler or another thread."""
        process = getattr(self.manager.provisioner, "process", None)
        if process and process.poll() is None:
            # In a venv on Windows this is only a launcher, and the real kernel is its child.
            with suppress(psutil.Error):
                for child in psutil.Process(process.pid).children(recursive=True):
                    with suppress(psutil.Error):
                        child.kill()
            # Elsewhere the kernel leads a process group, which also holds what its children left behind.
            with suppress(ProcessLookupError):
                os.killpg(process.pid, 9) if sys.platform != "win32" else process.kill()
            process.wait()

    def close(self) -> None:
        try:
            self.kill()
            self.manager.cleanup_resources()
        finally:
            shutil.rmtree(self._home, ignore_errors=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
