import os

import pytest
from hypothesis import settings
from support import EXAMPLE_B, run

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def write(tmp_path):
    def write(content, name="log.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(content.encode(encoding))
        return str(tmp_path / name)

    return write


@pytest.fixture(scope="session")
def report_b(tmp_path_factory):
    """The report on the handbook's example, in every format. Tests must not change it."""
    folder = tmp_path_factory.mktemp("b") / "Störung {2026} report"
    run(
        "report",
        EXAMPLE_B,
        "--require",
        "mttr<=6h",
        "--date",
        "2026-01-31",
        "--format",
        "pdf,html,docx,xlsx",
        "--out",
        folder,
    )
    return folder
