"""report.yaml, themes, own notebooks and verification."""

import html
import json
import os
import shutil
import zipfile

import docx
import jsonschema
import openpyxl
import pypdf
import pytest
import yaml
from PIL import Image
from support import EXAMPLE_B, EXAMPLES, ROOT, notebook_with, pdf_pages, run

from maintlib.deliver.project import load_project
from maintlib.deliver.starter import json_schema, write_starter
from maintlib.errors import InputError

MARKUP = '=1+1 #panic() <script>a</script> {{7*7}} *b* $x$ @fig:z "]\\'
ALL = ["pdf", "html", "docx", "xlsx"]


def build(folder, status=0, **settings):
    (folder / "report.yaml").write_text(yaml.safe_dump({"data": str(EXAMPLE_B), **settings}), "utf-8")
    return run("build", folder / "report.yaml", status=status)


def texts(folder):
    word = docx.Document(folder / "report.docx")
    cells = [cell for sheet in openpyxl.load_workbook(folder / "report.xlsx") for row in sheet for cell in row]
    assert not any(cell.data_type == "f" for cell in cells)
    return {
        "pdf": " ".join(pdf_pages(folder / "report.pdf")),
        "html": html.unescape((folder / "report.html").read_text("utf-8")),
        "docx": " ".join("".join(node.text or "" for node in p.xpath(".//w:t")) for p in word.element.xpath("//w:p")),
        "xlsx": " ".join(str(cell.value) for cell in cells),
    }


def test_faults_come_together_with_lines_and_suggestions(write):
    path = write(
        "data: nowhere.csv\ntitel: A\nconfidence: 190\ndist: weibul\nrevisions:\n  - revision: A\n    dat: "
        "x\nomit: [simulater]\n",
        "report.yaml",
    )
    message = run("build", path, status=2).stderr
    for words in (
        "line 1: 'data' names",
        "line 2: 'titel'",
        "'title'?",
        "line 3",
        "'weibull'?",
        "line 7",
        "'date'?",
        "'simulators'?",
    ):
        assert words in message


def test_values_stay_as_typed_and_later_formats_are_refused(write, tmp_path):
    write(f"data: '{EXAMPLE_B}'\nrevision: 1.10\ncustomer: NO\ntitle:\n", "report.yaml")
    settings = load_project(tmp_path)
    assert (settings.revision, settings.customer, settings.title, settings.out) == (
        "1.10",
        "NO",
        None,
        str(tmp_path / "report"),
    )
    write(f"format_version: 2\ndata: '{EXAMPLE_B}'\n", "report.yaml")
    with pytest.raises(InputError, match="Upgrade"):
        load_project(tmp_path)


def test_the_schema_is_current_and_accepts_our_files(tmp_path):
    schema = json.loads((ROOT / "docs" / "report.schema.json").read_text())
    assert [set(kind["properties"]) for kind in schema["anyOf"]] == [
        set(kind["properties"]) for kind in json.loads(json_schema())["anyOf"]
    ]
    write_starter(tmp_path)
    for path in [*EXAMPLES.glob("*.yaml"), tmp_path / "report.yaml", tmp_path / "prediction.yaml"]:
        jsonschema.validate(json.loads(json.dumps(yaml.safe_load(path.read_text("utf-8")), default=str)), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"data": "x.csv", "titel": "A"}, schema)
    with pytest.raises(InputError, match="already holds"):
        write_starter(tmp_path)


def test_users_text_stays_text_and_nothing_private_leaves(tmp_path):
    quoted = '"' + MARKUP.replace('"', '""')
    rows = "".join(f'{quoted}{n % 2}",{n},UNUSED-NAME\n' for n in range(1, 14))
    (tmp_path / "log.csv").write_text(f'{quoted}",Hours,UNUSED-COLUMN\n{rows}')
    scope = (
        "<script>alert(1)</script> <img src=x onerror=a> `#panic()`{=typst} [x]{onclick=a} [y](javascript:a) "
        '![z](log.csv) $\\text{a"#panic()}$ #panic()'
        "\n\n```{=typst}\n#panic()\n```\n\n```{=html}\n<script>b</script>\n```"
    )
    names = "Ελλάδα Россия Việt Łódź"
    build(
        tmp_path,
        data="log.csv",
        time="Hours",
        by=MARKUP,
        title=MARKUP,
        customer=names,
        marking=MARKUP,
        scope=scope,
        exclude=f"2={MARKUP}",
        format=ALL,
    )
    out = tmp_path / "report"
    for kind, text in texts(out).items():
        assert MARKUP.replace(" ", "") + "1" in text.replace(" ", ""), kind
        assert names in text and "UNUSED" not in text and str(tmp_path) not in text
    page = (out / "report.html").read_text("utf-8")
    assert not any(active in page for active in ("<script", "<img", " onclick", 'href="javascript'))
    packed = [zipfile.ZipFile(out / name) for name in ("report.docx", "report.xlsx")]
    hidden = [
        *sum(pypdf.PdfReader(out / "report.pdf").attachments.values(), []),
        *(z.read(n) for z in packed for n in z.namelist()),
    ]
    hidden += [(out / name).read_bytes() for name in ("manifest.json", "report.ipynb")]
    assert not any(b"UNUSED" in part or os.fsencode(tmp_path) in part for part in hidden)


def test_own_notebook_theme_and_template_block(tmp_path):
    notebook_with(
        tmp_path / "own.ipynb",
        "## Spares\n\nSee @tbl:spares, @fig:spares and @sec:model.",
        "import pandas as pd\nmaintlib.table(pd.read_csv('inputs/spares.csv'), 'Spares held', 'spares')",
        "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nmaintlib.figure(plt.gcf(), 'Stock level', 'spares')",
    )
    (tmp_path / "spares.csv").write_text("Part,Held\nSeal,4\n")
    (tmp_path / "pdf.j2").write_text("{% block footer %}[Own footer of #{{ cover.title }}]{% endblock %}")
    (tmp_path / "html.j2").write_text("{% block footer %}Own footer of {{ cover.title }}{% endblock %}")
    theme = {
        "base": "formal",
        "paper": "letter",
        "colours": {"primary": "#225511"},
        "templates": {"pdf": "pdf.j2", "html": "html.j2"},
    }
    Image.new("RGB", (60, 20), "teal").save(tmp_path / "logo.png")
    theme["logo"] = "logo.png"
    (tmp_path / "look.yaml").write_text(yaml.safe_dump(theme))
    build(
        tmp_path,
        notebook="own.ipynb",
        files=["spares.csv"],
        theme="look.yaml",
        title="Pumps",
        omit=["simulators"],
        format=ALL,
    )
    found = {kind: " ".join(text.split()) for kind, text in texts(tmp_path / "report").items()}
    assert all("See Table 6, Figure 5 and Section 3." in found[kind] for kind in ("pdf", "docx"))
    assert '<a href="#tbl-spares">Table 6</a>' in found["html"] and "Seal 4" in found["xlsx"]
    assert all("Own footer of Pumps" in found[kind] and "Arena" not in found[kind] for kind in ("pdf", "html"))
    assert "stroke: #225511" in found["html"]
    assert pypdf.PdfReader(tmp_path / "report" / "report.pdf").pages[0].mediabox.width == 612


def test_the_same_inputs_give_the_same_bytes_anywhere(report_b, tmp_path):
    shutil.copy(EXAMPLE_B, tmp_path)
    environment = os.environ | {"SOURCE_DATE_EPOCH": "1769860800", "TZ": "Asia/Tokyo"}
    run("report", EXAMPLE_B.name, "--require", "mttr<=6h", "--out", "elsewhere", cwd=tmp_path, env=environment)
    for name in ("report.pdf", "report.html", "results.json", "report.ipynb"):
        assert (tmp_path / "elsewhere" / name).read_bytes() == (report_b / name).read_bytes(), name
