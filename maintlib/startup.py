"""Settings for the processes that are maintlib's own. A program that imports maintlib is left as it is."""

import gc
import sys


def tune_process() -> None:
    gc.set_threshold(100_000)
    # JupyterLab installs it, and jsonschema then takes over a second to load it, for a check that notebooks never need.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
