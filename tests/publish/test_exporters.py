"""Ordinary notebooks in every format: no value changes, nothing removed is published, and every loss is told.

What is expected is what JupyterLab shows for the same made-up cell.
"""

import base64
import html
import io
import re
import subprocess
import sys

import docx
import nbformat
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output, new_raw_cell
from PIL import Image
from support import pdf_pages
from traitlets.config import Config

from maintlib.document.model import Cover
from maintlib.errors import InputError
from maintlib.present import blocks
from maintlib.publish import pandoc, typesetting
from maintlib.publish.document import build_document, document_of_blocks
from maintlib.publish.export import lay_out
from maintlib.publish.exporters import EXPORTERS
from maintlib.publish.html_output import tables_in
from maintlib.publish.printed import last_frame
from maintlib.theme import load_theme

PAGES = ("pdf", "html", "docx")


def showing(data, **metadata):
    return new_code_cell("shown", outputs=[new_output("display_data", data)], metadata=metadata)


def printing(*pieces, name="stdout"):
    return new_code_cell("printed", outputs=[new_output("stream", name=name, text=piece) for piece in pieces])


def bitmap(form="PNG", mode="RGB", colour="red"):
    out = io.BytesIO()
    Image.new(mode, (40, 20), colour).save(out, form)
    return base64.b64encode(out.getvalue()).decode()


def text_of(form, content):
    if form == "pdf":
        return " ".join(pdf_pages(content))
    if form == "xlsx":
        return " ".join(
            str(v) for sheet in openpyxl.load_workbook(io.BytesIO(content)) for r in sheet.values for v in r
        )
    if form == "docx":
        markup = docx.Document(io.BytesIO(content)).element.xml.replace("</w:p>", "\0")
        markup = re.sub(r">\s*\n\s*<", "><", markup.replace("\0", "<w:t> </w:t>"))
    else:
        markup = re.sub(
            r"(?s)<(style|annotation).*?</\1>", "", content.decode() if isinstance(content, bytes) else content
        )
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup)).split())


def exported(*cells, forms=PAGES):
    document = build_document(new_notebook(cells=list(cells)), with_ast=True)
    return {form: lay_out(document, form) for form in forms}, " ".join(document.warnings)


AS_TYPED = [
    "2*4 pumps in 3 * 2 shifts",
    "2*4 pumps in 3*2 shifts, 2**3 and 4**5, L*T and L*K, (1+2)*x and (3+4)*y",
    "Costs $5 and $10, or $5/h and 10$/h, or 5 $ for a_b and 10 $ more.",
    r"C:\Users\bob\data.csv and \\server\share",
    "~5 to ~10 h, 2^3^, --time and 3--5",
    "Replace <asset> if a<b and c>d",
]


def test_text_stays_as_typed():
    author = showing(blocks.markdown("\n\n".join(f"Author: {line}" for line in AS_TYPED))[0]._repr_mimebundle_())
    files, warnings = exported(*(new_markdown_cell(f"Cell: {line}") for line in AS_TYPED), author)
    for form, content in files.items():
        text = text_of(form, content)
        assert [line for line in AS_TYPED if f"Cell: {line}" not in text or f"Author: {line}" not in text] == [], form
    assert not warnings


def test_markup_still_works():
    source = '*One*, **two**, `a*b $x$ <i>`, 5" and "50" '
    source += "10<sup>6</sup> H<sub>2</sub>O a\\[note\\]<!-- secret -->\n\n| A |\n|-|\n| 7 |"
    page = exported(new_markdown_cell(source), forms=["html"])[0]["html"].decode()
    assert "<em>One</em>, <strong>two</strong>, <code>a*b $x$ &lt;i&gt;</code>" in page
    assert '5" and “50” 10⁶ H₂O a[note]' in html.unescape(page)
    assert "<td>7</td>" in page and "secret" not in page


def test_maths_as_jupyter_takes_it():
    sources = [
        r"See \eqref{e}. $\newcommand{\V}[1]{\mathbf{#1}} \def\R{\mathbb R}$",
        r"$$\hat{\V{y}} \in \R$$ and $ x^2 $ and ${\rm MTTR} = {1 \over \mu}$ and $\bf x$",
        r"$\widehat{ab} \cap c \otimes d \bigodot e \text{ sect }$",
        r"\begin{bmatrix}1&2\\3&4\end{bmatrix}",
        r"\begin{equation}\label{e} a=b \tag{7}\end{equation}",
        "\\begin{align}\na &= b \\label{f} \\\\\nc &= d \\nonumber\n\\end{align}",
    ]
    files, warnings = exported(*map(new_markdown_cell, sources))
    for form, content in files.items():
        text = text_of(form, content)
        assert "\\" not in text and "See (7)." in text and text.count("(7)") == 2 and "(1)" in text, form
    assert re.search("∩.*⊗.*⨀.*sect", text_of("pdf", files["pdf"])) and "rgb" not in text_of("pdf", files["pdf"])
    assert not warnings and b"<mfrac><mn>1</mn><mi>\xce\xbc</mi></mfrac>" in files["html"]


def test_whatever_cannot_be_shown_is_told():
    files, warnings = exported(
        new_markdown_cell(r"$\nosuchcommand{1}$ ![Far](https://example.invalid/x.png) <video src='a.mp4'></video>"),
        showing({"application/vnd.plotly.v1+json": {"data": []}}),
        showing(
            {"text/html": "<div></div><script>draw()</script>", "text/plain": "<IPython.core.display.HTML object>"}
        ),
        showing({"image/png": "bm90IGEgcGljdHVyZQ=="}),
        showing({"text/html": pd.DataFrame({"a": range(99)})._repr_html_()}),
        printing("Careful", name="stderr"),
        new_raw_cell("raw"),
        showing({"image/svg+xml": "<svg><g></svg>"}),
        new_markdown_cell("Control\x00 codes\x1b"),
    )
    told = ("1 .*nosuchcommand", "x.png is not", "<video>", "2 .*Plotly", "3 .*text/html", "4 .*png", "5 .*shortened")
    assert [words for words in (*told, "6 .*stderr", "7 .*raw cell", "8 .*svg") if not re.search(words, warnings)] == []
    for form, content in files.items():
        text = text_of(form, content)
        assert all(words in text for words in ("nosuchcommand", "[Image not shown: Far]", "Plotly")), form


def test_pictures_of_every_origin():
    table = new_markdown_cell("| A | B |\n|-|-|\n| ![One](attachment:a.png) | <img src='attachment:a b.webp'> |")
    table.attachments = {"a.png": {"image/png": bitmap()}, "a b.webp": {"image/webp": bitmap("WEBP")}}
    drawing = '<svg width="100" height="50" viewBox="0 0 2 1"><rect width="2" height="1"/></svg>'
    files, warnings = exported(
        table,
        showing({"text/html": f'Before<img src="data:image/png;base64,{bitmap()}">{drawing}'}),
        showing({"image/jpeg": bitmap("JPEG", "CMYK", (0, 255, 255, 0))}),
    )
    assert not warnings and len(docx.Document(io.BytesIO(files["docx"])).inline_shapes) == 5
    assert files["html"].count(b'<img src="data:') == 5 and files["html"].count(b"<td><img") == 2


def test_tables_keep_their_values():
    frame = pd.DataFrame(
        {"part": ["00123", "456", "1E5"], "comma": ["1,50", "1,500", "2"], "fault": ["None", "a", "b"]}
    ).assign(long=["12345678901234567890", "1", "2"], hours=[1.5, None, -2.25])
    tall = " ".join(f"w{number}" for number in range(2500))
    files, _ = exported(
        showing({"text/html": frame.to_html(index=False)}),
        showing({"text/html": "<table><tr><th>Rate</th></tr><tr><td>10<sup>6</sup></td></tr></table><p>1</p><p>2</p>"}),
        new_markdown_cell("Text\n<table><tr><th>A</th><th>B</th></tr><tr><td>17</td><td>28</td></tr></table>"),
        showing({"text/html": f"<table><tr><th>Note</th></tr><tr><td>{tall}</td></tr></table>"}),
        forms=EXPORTERS,
    )
    for form, content in files.items():
        text = text_of(form, content)
        assert all(words in text for words in ("00123", "1E5", "1,50", "10⁶", "w2499")), form
    first, _, in_markdown, _ = (
        list(sheet.values)[3:6] for sheet in openpyxl.load_workbook(io.BytesIO(files["xlsx"])).worksheets[1:]
    )
    assert first == [
        ("00123", "1,50", "None", "12345678901234567890", 1.5),
        ("456", "1,500", "a", "1", "–"),
        ("1E5", "2", "b", "2", -2.25),
    ]
    word = docx.Document(io.BytesIO(files["docx"]))
    assert in_markdown[0] == (17, 28) and word.tables[2].cell(1, 1).text == "28"
    assert not word.tables[3].rows[1]._tr.xpath(".//w:cantSplit")


@given(st.lists(st.text("0123456789.,eE+-", min_size=1, max_size=7), min_size=1, max_size=3))
def test_a_cell_becomes_a_number_only_if_it_prints_back_the_same(texts):
    (table,) = tables_in("<table>" + "".join(f"<tr><td>{text}</td></tr>" for text in texts) + "</table>")
    assert [cell.text for (cell,) in table.rows] == texts
    for (cell,) in table.rows:
        if cell.value is not None and "e" not in cell.text:
            places = len(cell.text.partition(".")[2])
            assert cell.text in (f"{cell.value:.{places}f}", f"{cell.value:,.{places}f}")


@pytest.mark.parametrize("form", EXPORTERS)
def test_what_the_user_removed_is_never_published(form):
    table = {"text/html": "<table><tr><td>SECRET</td></tr></table>"}
    cells = [
        new_markdown_cell("| SECRET |\n|-|\n| 1 |", metadata={"tags": ["internal"]}),
        new_markdown_cell("SECRET", metadata={"tags": ["no-source"]}),
        new_markdown_cell("DRAFT SECRET"),
        new_code_cell("SECRET", metadata={"tags": ["show-code", "no-source"]}),
        *(showing(table, tags=[tag]) for tag in ("internal", "no-output", "remove-output", "remove_cell")),
        showing({"text/html": '<table><tr><td>Kept<span style="display: none">SECRET</span></td></tr></table>'}),
    ]
    tags = {
        "remove_cell_tags": ["internal"],
        "remove_input_tags": ["no-source"],
        "remove_all_outputs_tags": ["no-output"],
    }
    config = Config({"TagRemovePreprocessor": tags, "RegexRemovePreprocessor": {"patterns": ["DRAFT"]}})
    text = text_of(form, EXPORTERS[form](config=config).from_notebook_node(new_notebook(cells=cells))[0])
    assert "SECRET" not in text and "Kept" in text


@pytest.mark.parametrize(
    ("printed", "left"),
    [
        ("\rstep 10\rstep 9", "step 9"),
        ("Done 100%\r", "Done 100%"),
        ("a\r\nb\r\n", "a\nb\n"),
        ("\x1b[?25l\x1b[31mred\x1b[0m 1\b2", "red 2"),
        ("\router 0\n\rinner 0\x1b[A\router 1\n\rinner 1", "outer 1\ninner 1"),
    ],
)
def test_printed_text_is_what_a_terminal_leaves(printed, left):
    assert last_frame(printed) == left


def test_a_progress_bar_prints_once():
    page = exported(printing("\r33%", "\r67%", "\r100%", "\n"), forms=["html"])[0]["html"]
    assert b"<pre>100%</pre>" in page


@pytest.fixture
def only_bundled_fonts(monkeypatch):
    bundled = typesetting.font_book(False, ())
    monkeypatch.setattr(typesetting, "font_book", lambda *_: bundled)


def test_an_emoji_does_not_stop_the_pdf(only_bundled_fonts):
    files, warnings = exported(new_markdown_cell("Pump ✅ ⚠️ 🚀 👍🏽 👨‍🔧 🇩🇪 1️⃣"), printing("❌ bad"))
    assert "Pump ✔ ⚠ ‹rocket›" in text_of("pdf", files["pdf"]) and "🚀 as ‹rocket›" in warnings
    assert "🚀" in text_of("html", files["html"]) and "🚀" in text_of("docx", files["docx"])


@pytest.mark.parametrize(("text", "script"), [("泵", "Chinese"), ("ปั๊ม", "Thai")])
def test_a_script_with_no_font_is_named(only_bundled_fonts, text, script):
    with pytest.raises(InputError, match=f"{script}.*Install a font"):
        exported(new_markdown_cell(f"{text} 🚀"), forms=["pdf"])


def test_a_logo_in_cmyk_is_converted_and_a_damaged_one_named():
    def with_logo(data):
        logo = {"mime": "image/jpeg", "data": data, "name": "mark.jpg"}
        return document_of_blocks([Cover("Logo", "2026-01-31", load_theme() | {"logo": logo})])

    document = with_logo(bitmap("JPEG", "CMYK", (0, 255, 255, 0)))
    assert all(lay_out(document, form) for form in PAGES)
    # Magenta and yellow ink make red.
    converted = Image.open(io.BytesIO(base64.b64decode(document.theme["logo"]["data"])))
    assert converted.getpixel((5, 5)) == pytest.approx((255, 0, 0), abs=3)
    with pytest.raises(InputError, match="mark.jpg"):
        with_logo("bm90IGEgcGljdHVyZQ==")


def test_pandoc_is_given_no_path(monkeypatch):
    calls, run = [], subprocess.run
    monkeypatch.setattr(subprocess, "run", lambda command, **options: calls.append(command) or run(command, **options))
    monkeypatch.setattr(pandoc, "_converted", {})
    assert "Łukasz Иван" in text_of("docx", exported(new_markdown_cell("Łukasz Иван"), forms=["docx"])[0]["docx"])
    assert len(calls) == 2 and not any(set(word) & set("/\\") for command in calls for word in command[1:])


def test_the_command_line_warns_and_fails_without_a_traceback(tmp_path):
    nbformat.write(new_notebook(cells=[new_raw_cell("raw")]), tmp_path / "a.ipynb")
    nbformat.write(new_notebook(cells=[new_markdown_cell("![](absent.png)")]), tmp_path / "b.ipynb")
    command = [sys.executable, "-m", "nbconvert", "--to", "maintlib-html", "a.ipynb", "b.ipynb"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "raw cell" in done.stderr and "absent.png" in done.stderr and (tmp_path / "a.html").exists()
