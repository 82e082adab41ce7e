"""The kernel's main program. It imports what the notebook will need while its parent gets ready."""

import gc
import os
import shutil
import sys
import threading
import time
from importlib import import_module


def _leave_with(parent: int, home: str) -> None:
    # ipykernel watches its parent too, but only once it has started.
    while os.getppid() == parent:
        time.sleep(0.2)
    # The parent was killed, and the folder holds a copy of its data.
    shutil.rmtree(home, ignore_errors=True)
    os._exit(1)


def main() -> None:
    parent, home, modules = int(sys.argv.pop(1)), sys.argv.pop(1), sys.argv.pop(1).split()
    if os.name == "posix":
        threading.Thread(target=_leave_with, args=(parent, home), daemon=True).start()
    # Imports make many objects and no garbage, so collecting only costs time.
    gc.disable()
    from ipykernel.kernelapp import IPKernelApp

    for module in modules:
        import_module(module)
    gc.freeze()
    # A figure makes thousands of objects that all live until it is saved.
    gc.set_threshold(50_000)
    gc.enable()
    IPKernelApp.launch_instance()


if __name__ == "__main__":
    main()
