"""The rendered pages: no large gap, nothing stranded from its table, and nothing for the outside validators to find."""

import io
import json
import random
import re
import shutil
import subprocess
import sysconfig
from itertools import pairwise
from pathlib import Path

import docx
import nbformat
import numpy as np
import pypdfium2
import pytest
from support import ROOT, pdf_pages

from maintlib.document.model import Cover, Heading, Prose, Table, Text
from maintlib.document.screen import spoken
from maintlib.present import blocks
from maintlib.present.blocks import Column, Tile
from maintlib.publish.document import build_document, document_of_blocks
from maintlib.publish.export import lay_out
from maintlib.theme import load_theme

RELEASED = ROOT / "tests" / "released" / "0.1.0"


def made_up(seed):
    """Sections of sentences, tables and figures of every size, in a seeded order."""
    dice, items = random.Random(seed), []
    for section in range(12):
        items.append(Heading(1, f"Part {section}", Prose(f"Part {section}", "", ""), label=f"sec:{section}"))
        for part in range(dice.randint(1, 3)):
            name = f"{section}-{part}"
            items.append(blocks.text(f"Opening {name}. ", "Some more words. " * dice.randint(0, 20)).item)
            if dice.random() < 0.6 or section == 11:
                rows = [[f"r{name}-{row}.", "1"] for row in range(dice.choice([1, 3, 6, 9, 11, 14, 25]))]
                items.append(blocks.table(name, "Rows", [Column("A", False), Column("B")], rows, f"Note {name}.").item)
            else:
                drawing = f'viewBox="0 0 468 {dice.randint(120, 380)}"><rect width="468" height="999" fill="gray"/>'
                svg = f'<svg xmlns="http://www.w3.org/2000/svg" {drawing}</svg>'
                items.append(blocks.svg_figure(name, "Drawn", "A box", svg).item)
    theme = load_theme(dice.choice(["modern", "formal"])) | {"paper": dice.choice(["a4", "letter"])}
    return document_of_blocks([Cover("Made up", "2026-01-31", theme, fields=[["Date", "Today"]]), *items])


def stored(folder):
    return build_document(nbformat.read(folder / "report.ipynb", 4), with_ast=True)


def empty_shares(pdf):
    """How much of each page lies blank above the footer."""
    shares = []
    for page in pypdfium2.PdfDocument(pdf):
        whole = np.asarray(page.render(scale=0.5, grayscale=True).to_pil())
        above_footer = whole[:-31]
        shares.append((len(above_footer) - np.flatnonzero(above_footer.min(axis=1) < 200)[-1]) / len(whole))
    return shares


def check_pages(document):
    pdf = lay_out(document, "pdf")
    assert max(empty_shares(pdf)[1:-1]) < 0.26
    pages = [page.replace(" ", "") for page in pdf_pages(pdf)]

    def holding(words):
        found = {place for place, page in enumerate(pages) if "".join(words.split()) in page}
        assert found, words
        return found

    for before, lead, table in zip([None, *document.body], document.body, document.body[1:]):
        if isinstance(lead, Text) and isinstance(table, Table) and table.number:
            together = [spoken(lead.runs, document.targets)[:40], f"{table.number} {table.caption[:20]}"]
            together += [
                table.rows[0][0].text[:12],
                *([before.prefix + before.text] if isinstance(before, Heading) else []),
            ]
            assert set.intersection(*map(holding, together)), together
    return holding


@pytest.mark.parametrize("seed", range(8))
def test_made_up_pages_are_full_and_keep_things_together(seed):
    document = made_up(seed)
    holding = check_pages(document)
    for table in (item for item in document.body if isinstance(item, Table)):
        for pair in (table.rows[:2], table.rows[-2:]):
            assert holding(pair[0][0].text) == holding(pair[-1][0].text)
        assert holding(table.rows[-1][0].text) == holding(table.note)
    figures = [
        min(holding(f"{item.number} Drawn")) for item in document.body if getattr(item, "caption", "") == "Drawn"
    ]
    assert all(earlier <= later for earlier, later in pairwise(figures))


def test_real_pages_are_full_and_keep_things_together(report_b):
    for folder in (report_b, RELEASED / "report", RELEASED / "prediction"):
        check_pages(stored(folder))


@pytest.fixture(scope="module")
def elaborate(tmp_path_factory):
    """A draft with a logo, signers and revisions, and the blocks that a report on repair times lacks."""
    notebook = nbformat.read(RELEASED / "report" / "report.ipynb", 4)
    further = [
        blocks.tiles([Tile("MTTR", "3 h", "mean", [1, 2, None, 3], "+1 h", "bad"), ("Jobs", "12", "")]),
        blocks.table("form", "Form", [Column("Role", False), Column("Time")], [["Witness", ""]], write_in=True),
    ]
    outputs = [nbformat.v4.new_output("display_data", block._repr_mimebundle_()) for block in further]
    notebook.cells.append(nbformat.v4.new_code_cell(outputs=outputs))
    document, folder = build_document(notebook, with_ast=True), tmp_path_factory.mktemp("elaborate")
    document.cover.signers.append(["Approved by", "The director"])
    for form in ("pdf", "docx", "xlsx"):
        (folder / f"report.{form}").write_bytes(lay_out(document, form))
    return folder


def validator(name, *arguments):
    program = shutil.which(name, path=sysconfig.get_path("scripts"))
    return subprocess.run([program, *map(str, arguments)], capture_output=True, encoding="utf-8")


def test_outloud_finds_nothing_in_the_pdf(elaborate):
    done = validator("outloud", "--fail-on", "warning", elaborate / "report.pdf")
    assert done.returncode == 0 and "0 error(s), 0 warning(s)" in done.stdout, done.stdout


def test_openxml_audit_finds_nothing_in_word_and_excel(elaborate):
    done = validator("openxml-audit", "--recursive", "--output", "json", elaborate)
    found = {Path(one["file"]).suffix: one["errors"] for one in json.loads(done.stdout)}
    assert done.returncode == 0 and found == {".docx": [], ".xlsx": []}


def contents_of(path):
    lines = (line.text.split("\t") for line in docx.Document(path).paragraphs if re.match(r"toc \d", line.style.name))
    return [(" ".join(heading.split()), int(page)) for heading, page in lines]


def test_word_opens_in_the_current_mode_with_its_fonts_and_page_numbers(elaborate):
    settings = docx.Document(io.BytesIO((elaborate / "report.docx").read_bytes())).settings.element
    assert settings.xpath("w:embedTrueTypeFonts") and settings.xpath("w:compat/w:compatSetting/@w:val") == ["15"]
    pages = [page for _, page in contents_of(elaborate / "report.docx")]
    assert pages[0] == 2 and pages == sorted(pages) and pages[-1] > 6


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed to check Word's page numbers")
def test_words_page_numbers_are_those_that_libreoffice_finds(elaborate, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, elaborate / "report.docx"]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    pages = pdf_pages(tmp_path / "report.pdf")
    errors = [
        min(
            abs(number - page)
            for number, text in enumerate(pages, 1)
            if re.search(rf"{re.escape(heading)}(?! ?\.\.)", text)
        )
        for heading, page in contents_of(elaborate / "report.docx")
    ]
    assert max(errors) <= 1 and errors.count(0) >= 0.75 * len(errors)
