"""The report's files, as a reader and other programs find them."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig

import docx
import nbformat
import openpyxl
import pypdf
import pytest
from playwright.sync_api import sync_playwright
from support import EXAMPLE_B, ROOT, pdf_pages, results, run

from maintlib.publish.exporters import HtmlExporter, PdfExporter


def tool(module, *arguments, cwd):
    # Only this Python's own kernel, whatever the user has registered.
    environment = os.environ | {
        "JUPYTER_DATA_DIR": str(cwd / "none"),
        "PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]]),
    }
    subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)], cwd=cwd, env=environment, check=True, capture_output=True
    )


def test_the_pdf_reads_as_a_report(report_b):
    pages = pdf_pages(report_b / "report.pdf")
    assert "31 January 2026" in pages[0] and "Customer" not in pages[0]
    # The handbook's MTTR and 95% time.
    verdict = results(report_b)["requirements"][0]["verdict"]
    assert all(
        words in pages[1] for words in ("Summary", f"The requirement is {verdict}", "3.60 h", "12.1 h", "Contents")
    )
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages[1:], 2))
    assert not re.search(r"\bnan\b|\de[+-]\d|show\.|In \[", " ".join(pages[:-1]))


def test_the_pdf_is_archival_tagged_and_carries_its_data(report_b):
    pdf = pypdf.PdfReader(report_b / "report.pdf")
    metadata = pdf.root_object["/Metadata"].get_data().decode()
    assert "<pdfaid:part>3<" in metadata and "<pdfuaid:part>1<" in metadata
    assert "/StructTreeRoot" in pdf.root_object and pdf.outline[0].title == "Summary"
    assert pdf.attachments["results.json"] == [(report_b / "results.json").read_bytes()]
    assert pdf.attachments["values.csv"][0].splitlines()[3] == b"1,4,0.5,0.5,4"
    assert not any(page.images for page in pdf.pages)


def test_the_last_page_is_never_a_stub(tmp_path):
    lengths = set()
    for count in range(150, 190, 4):
        cell = nbformat.v4.new_markdown_cell("\n\n".join(f"Line {number}." for number in range(count)))
        (tmp_path / "lines.pdf").write_bytes(
            PdfExporter().from_notebook_node(nbformat.v4.new_notebook(cells=[cell]))[0]
        )
        pages = pdf_pages(tmp_path / "lines.pdf")
        assert pages[-1].count("Line") > 5 and f"Line {count - 1}." in pages[-1]
        lengths.add(len(pages))
    assert len(lengths) > 1, "the lengths tried must cross a page break"


def test_word_has_real_styles_tables_and_equations(report_b):
    word = docx.Document(report_b / "report.docx")
    assert {"Title", "Heading 1", "Table Caption", "Image Caption"} <= {
        paragraph.style.name for paragraph in word.paragraphs
    }
    assert any(
        row.cells[0].text == "95%" and row.cells[1].text == "12.1" for table in word.tables for row in table.rows
    )
    assert "<m:oMath" in word.element.xml and len(word.inline_shapes) == 6


def test_the_workbook_holds_numbers(report_b):
    rows = [
        row for sheet in openpyxl.load_workbook(report_b / "report.xlsx") for row in sheet.values if row[0] == "95%"
    ]
    # The handbook's 95% time, and the lognormal model's bounds on it.
    assert (rows[0][1], *rows[0][-2:]) == pytest.approx((12.082115, 9.055099, 17.577879))


def test_fit_prints_what_the_report_holds(report_b):
    assert json.loads(run("fit", EXAMPLE_B, "--require", "mttr<=6h", "--json").stdout) == results(report_b)


@pytest.mark.skipif(
    not shutil.which("chromium"), reason="Chromium is not installed, so the HTML was not checked in a browser"
)
def test_the_html_asks_for_nothing_and_fits_a_phone(report_b):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, asked = browser.new_page(viewport={"width": 340, "height": 700}), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto((report_b / "report.html").as_uri())
        assert len([url for url in asked if not url.startswith("data:")]) == 1
        assert page.evaluate("document.documentElement.scrollWidth") <= 340
        assert page.locator("math").count() > 5 and page.locator("script").count() == 0
        assert page.evaluate(
            "[...document.querySelectorAll('a[href^=\"#\"]')].every(a => document.querySelector(a.hash))"
        )
        browser.close()


def test_the_notebook_runs_again_from_its_folder(report_b, tmp_path):
    folder = shutil.copytree(report_b, tmp_path / "moved")
    tool("papermill", "report.ipynb", "again.ipynb", cwd=folder)
    assert HtmlExporter().from_filename(str(folder / "again.ipynb"))[0] == (report_b / "report.html").read_text("utf-8")


def test_plain_papermill_and_nbconvert(tmp_path):
    (tmp_path / "log.csv").write_text("Time\n30\n37\n53\n58\n74\n99\n114\n140\n258\n")
    parameters = ["-p", "data", "log.csv", "-p", "unit", "min", "-p", "percentile", "97.5", "-p", "number", "7"]
    tool("papermill", ROOT / "notebooks" / "repair_times.ipynb", "out.ipynb", *parameters, cwd=tmp_path)
    tool("nbconvert", "--to", "maintlib-pdf", "out.ipynb", cwd=tmp_path)
    # Barringer's mean, corrected.
    assert "97.8 min" in pdf_pages(tmp_path / "out.pdf")[1]


ORDINARY = r"""# An ordinary notebook

Some *text*, $5 and $6, a <b>tag</b>, C:\data, me@example.org, a note[^1] and $\alpha^2$.

\begin{align} a &= \frac{1}{2} \\ b &= 3 \end{align}

#### A deep heading

| Name | Size |
|---|--:|
| $x$ | 2 |

---
> Quoted, with `code` and [a link](https://example.org).

[^1]: The note.
"""


def test_an_ordinary_notebook(tmp_path):
    cells = [
        "import pandas as pd, matplotlib.pyplot as plt\nprint('printed <text>')",
        "pd.DataFrame({'site': ['North', 'South'], 'hours': [1.5, None]})",
        "pd.DataFrame([[123456.789] * 18] * 2).add_prefix('col')",
        "plt.plot([1, 2]); plt.title('drawn')",
    ]
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_markdown_cell(ORDINARY), *map(nbformat.v4.new_code_cell, cells)]
    )
    nbformat.write(notebook, tmp_path / "plain.ipynb")
    tool("papermill", "-k", "python3", "-l", "python", "plain.ipynb", "plain.ipynb", cwd=tmp_path)
    for kind in ("pdf", "html", "docx"):
        tool("nbconvert", "--to", f"maintlib-{kind}", "plain.ipynb", cwd=tmp_path)
    text, html = " ".join(pdf_pages(tmp_path / "plain.pdf")), (tmp_path / "plain.html").read_text("utf-8")
    for words in (
        "An ordinary notebook",
        "$5 and $6",
        "C:\\data",
        "1 A deep heading",
        "printed <text>",
        "North 1.5",
        "col17",
    ):
        assert words in text
    assert "import pandas" not in text and "begin{align}" not in text and "Text(" not in text
    assert "<td>North</td>" in html and "<mtable" in html and 'src="data:image/png' in html
    assert len(docx.Document(tmp_path / "plain.docx").inline_shapes) == 1


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").rglob("*.ipynb")), ids=lambda path: path.name)
def test_notebooks_are_stored_without_outputs(path):
    assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells)
