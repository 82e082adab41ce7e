"""The kernel's main program. It imports what the notebook will need while its parent gets ready."""

import gc
import os
import sys
import threading
import time
from importlib import import_module


def _leave_with(parent: int) -> None:
    # ipykernel watches its parent too, but only once it has started.
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def main() -> None:
    parent, modules = int(sys.argv.pop(1)), sys.argv.pop(1).split()
    if os.name == "posix":
        threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()
    # Imports make many objects and no garbage, so collecting only costs time.
    gc.disable()
    from ipykernel.kernelapp import IPKernelApp

    for module in modules:
        import_module(module)
    gc.freeze()
    gc.enable()
    IPKernelApp.launch_instance()


if __name__ == "__main__":
    main()
