"""The stored notebook as a reviewer meets it: in a real JupyterLab on loopback, through Chromium."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright
from support import ROOT, pdf_pages, wait_for

from maintlib.present import drawing
from maintlib.publish.folder import is_whole, read_manifest
from maintlib.shipped import BLOCK_MIME

needs_chromium = pytest.mark.skipif(
    not shutil.which("chromium"), reason="Chromium is not installed to drive JupyterLab"
)


def bundles(folder):
    cells = nbformat.read(folder / "report.ipynb", 4).cells
    return [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]


def test_the_stored_notebook_has_the_reports_numbers(report_b):
    pdf, shown = " ".join(pdf_pages(report_b / "report.pdf")), bundles(report_b)
    assert not re.search("(Table|Figure|Section) “", " ".join(data.get("text/html", "") for data in shown))
    captions = [data["text/plain"] for data in shown if data.get(BLOCK_MIME, {}).get("caption")]
    numbered = [re.match(r"(Table|Figure)\s(\d+)\. (.{5})", caption).groups() for caption in captions]
    assert len(numbered) > 8 and all(" ".join(" ".join(parts).split()) in pdf for parts in numbered)


def test_a_figure_drawn_by_hand_brings_its_own_png(monkeypatch):
    shown = []
    monkeypatch.setattr("IPython.display.display", lambda bundle, raw: shown.append(bundle))
    drawing.finish(drawing.panels(1)[0], None, None)._ipython_display_()
    assert shown[0]["image/svg+xml"].startswith("<svg") and shown[0]["image/png"].startswith("iVBOR")


@pytest.fixture
def lab(tmp_path):
    """The address of a server that has none of the user's settings or trust, and asks nothing of the network."""
    (tmp_path / "root").mkdir()
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    own = {name: str(tmp_path / name) for name in homes}
    own["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    options = ["--ip=127.0.0.1", "--port=0", "--no-browser", "--allow-root", "--expose-app-in-browser"]
    options += [
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    with (tmp_path / "log").open("w") as log:
        command = [sys.executable, "-m", "jupyterlab", *options]
        server = subprocess.Popen(command, cwd=tmp_path / "root", env=os.environ | own, stdout=log, stderr=log)
    try:
        about = tmp_path / "JUPYTER_RUNTIME_DIR" / f"jpserver-{server.pid}.json"
        yield json.loads(wait_for(lambda: about.exists() and (text := about.read_text()).endswith("}") and text))
    finally:
        server.terminate()
        server.wait(60)


def saved_again(page, folder):
    before = (folder / "report.ipynb").read_bytes()
    page.evaluate(
        """async path => {
            const {context} = await jupyterapp.commands.execute('docmanager:open', {path});
            await context.ready;
            await context.sessionContext.ready;
            await context.sessionContext.session.kernel.info;
            await context.save();
        }""",
        f"{folder.name}/report.ipynb",
    )
    return (folder / "report.ipynb").read_bytes() != before


@needs_chromium
def test_a_reviewer_sees_the_figures_changes_nothing_and_can_export(report_b, lab, tmp_path):
    today = shutil.copytree(report_b, tmp_path / "root" / "today")
    released = shutil.copytree(ROOT / "tests" / "released" / "0.1.0" / "report", tmp_path / "root" / "released")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1100, "height": 900})
        page.set_default_timeout(120_000)
        page.goto(f"http://127.0.0.1:{lab['port']}/lab?token={lab['token']}")
        page.wait_for_function("window.jupyterapp")
        page.evaluate("jupyterapp.restored.then(() => true)")

        for folder in (released, today):
            assert saved_again(page, folder) and is_whole(folder, read_manifest(folder))

        drawn = page.evaluate(
            """async () => {
                const notebook = jupyterapp.shell.currentWidget.content, widths = [];
                for (const [place, cell] of notebook.widgets.entries()) {
                    if (!JSON.stringify(cell.model.toJSON()).includes('image/svg+xml')) continue;
                    await notebook.scrollToItem(place);
                    await cell.ready;
                    for (const image of cell.node.querySelectorAll('img[src^="data:image/png"]')) {
                        await image.decode();
                        widths.push(image.naturalWidth);
                    }
                }
                return [notebook.widgets.some(({model}) => model.outputs?.length && model.trusted), widths];
            }"""
        )
        figures = sum("image/svg+xml" in data for data in bundles(today))
        assert not drawn[0] and len(drawn[1]) == figures > 3 and min(drawn[1]) > 600

        for form, start in {"pdf": b"%PDF", "html": b"<!DOCTYPE", "docx": b"PK", "xlsx": b"PK"}.items():
            page.get_by_role("menuitem", name="File", exact=True).click()
            page.get_by_text("Save and Export Notebook").click()
            offered = page.locator(".lm-Menu-itemLabel", has_text=re.compile("^maintlib", re.I))
            expect(offered).to_have_count(4, timeout=60_000)
            with page.expect_download() as download:
                offered.filter(has_text=form).click()
            assert download.value.path().read_bytes().startswith(start)
            if form in ("pdf", "html"):
                assert download.value.path().read_bytes() == (report_b / f"report.{form}").read_bytes()
        browser.close()
