"""Where the notebooks and templates are: inside the wheel, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent

NOTEBOOKS = _ROOT / "notebooks"
TEMPLATES = _ROOT / "templates"

# The output type that carries a table, figure or sentence from a notebook to the exporters.
BLOCK_MIME = "application/vnd.maintlib.block.v1+json"
