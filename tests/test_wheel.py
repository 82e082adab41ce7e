"""The wheel, installed away from the checkout. Its dependencies are this environment's."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from support import NINE, ROOT, pdf_pages


def test_the_installed_wheel_makes_a_report(tmp_path):
    def call(*command):
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout.strip()

    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
    venv.create(tmp_path / "env")
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    call(
        sys.executable,
        "-m",
        "pip",
        "--python",
        scripts / "python",
        "install",
        "--no-deps",
        "--no-index",
        *tmp_path.glob("*.whl"),
    )
    packages = Path(call(scripts / "python", "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"))
    # A folder on the path has its own .pth files ignored, so the checkout stays out of reach.
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    assert call(scripts / "python", "-c", "from maintlib.shipped import TEMPLATES; print(TEMPLATES)").startswith(
        str(packages)
    )
    (tmp_path / "log.csv").write_text("\n".join(map(str, ["Minutes", *NINE])))
    call(scripts / "maintlib", "report", "log.csv", "--out", "out", "--format", "pdf,html,docx")
    # Barringer's mean, corrected.
    assert "97.8 min" in pdf_pages(tmp_path / "out" / "report.pdf")[1]
