"""The blocks that the kinds are written with, in every format."""

import io

import docx
import openpyxl
import pytest
from support import pdf_pages

from maintlib.document.model import Cover, Text
from maintlib.document.stored import as_data, from_data
from maintlib.present import blocks
from maintlib.present.blocks import Cell, Column, Ref, Strong, Tile, label_column
from maintlib.publish.document import document_of_blocks
from maintlib.publish.exporters import EXPORTERS
from maintlib.publish.html import fragment
from maintlib.theme import load_theme

SHOWN = [
    blocks.tiles(
        [Tile("MTTR", "3.6 h", "mean of 46", [4, float("nan"), 5, 3.6], "−1.4 h on May", "good")]
        + [(f"Other {number}", "1,234 h", "plain") for number in range(4)]
    ),
    blocks.table(
        "assets",
        "Assets",
        [label_column("Asset"), Column("Hours")],
        [[f"Pump {number}", Cell("2", 2.0)] for number in range(1, 31)],
        most=3,
        rest=["27 others", Cell("54", 54.0)],
        total=["All", Cell("60", 60.0)],
    ),
    blocks.table("form", "Form", [label_column("Role"), label_column("Signature")], [["Witness", ""]], write_in=True),
]


@pytest.fixture(scope="module")
def made():
    document = document_of_blocks([Cover("Blocks", "2026-01-31", load_theme()), *(block.item for block in SHOWN)])
    return {name: exporter.lay_out(document) for name, exporter in EXPORTERS.items()}


def test_a_sentence_has_named_blanks_and_users_braces_stay():
    inner = blocks.sentence("{count:,} jobs of {name}", count=1200, name="{table}")
    whole = blocks.sentence("{table} lists {what}. {verdict}", table=Ref("tbl:a"), what=inner, verdict=Strong("Met."))
    assert blocks.paragraph(whole, "", None, "Next.").plain == "Table “a” lists 1,200 jobs of {table}. Met. Next."
    assert blocks.paragraph("", None) is None and blocks.text(whole).item == Text(whole)


@pytest.mark.parametrize("block", SHOWN)
def test_a_block_comes_back_from_a_notebook(block):
    assert as_data(from_data(block.content)) == block.content


def test_the_documents_cut_a_long_table_and_show_the_trend(made):
    word = docx.Document(io.BytesIO(made["docx"]))
    for text in (" ".join(pdf_pages(made["pdf"])), made["html"].decode(), word.element.xml):
        assert all(words in text for words in ("Pump 3", "27 others", "first 3 of 30 rows", "−1.4 h on May", "Witness"))
        assert "Pump 4" not in text
    assert len(word.inline_shapes) == made["html"].count(b"period by period") == 1


@pytest.mark.filterwarnings("ignore:Sparkline")
def test_excel_has_the_whole_table_and_the_trend(made):
    book = openpyxl.load_workbook(io.BytesIO(made["xlsx"]))
    rows = list(book["Table 1"].values)[3:34]
    assert rows[29:] == [("Pump 30", 2), ("All", 60)] and sum(hours for _, hours in rows[:30]) == 60
    assert list(book["Key figures"].values)[3][5:] == (4, None, 5, 3.6)
    assert [row[0] for row in book["Contents"].values][-3:] == ["Table 1", "Table 2", "Key figures"]
    assert book["Table 2"].row_dimensions[4].height > 25


def test_a_fragment_needs_no_cover_and_no_numbers():
    referring = blocks.text(Ref("tbl:absent"), " has more; see ", Ref("fig:absent"), " <too>.")
    page = fragment(block.item for block in [*SHOWN, referring])
    assert "<figcaption>Assets</figcaption>" in page and "<main" not in page
    assert "The full report has more; see the full report &lt;too&gt;." in page
