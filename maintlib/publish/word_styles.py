"""The theme applied to a Word file: styles, page, header and footer."""

import io
import uuid
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Mm

from maintlib import fonts
from maintlib.document.model import Document
from maintlib.publish.templating import render
from maintlib.publish.word_pages import LINE, paginate

TEXT_WIDTH_CM = 16.5
_LONGEST_WHOLE_ROW = 600  # characters
_FORM_RULES = ("left", "right", "insideH", "insideV")
_FONT_TYPE = "application/vnd.openxmlformats-officedocument.obfuscatedFont"
_PAPER = {"a4": (Mm(210), Mm(297)), "letter": (Mm(215.9), Mm(279.4))}


def _embed_fonts(word: Any, theme: dict[str, Any]) -> None:
    """The reader is unlikely to have the bundled typefaces, and a wider one would break the tables."""
    table = word.part.part_related_by(RELATIONSHIP_TYPE.FONT_TABLE)
    entries = []
    for family in dict.fromkeys([theme["body_font"], theme["heading_font"]]):
        embedded = []
        for role, file in zip(("Regular", "Bold", "Italic"), fonts.faces(family, bold="Bold")):
            # Word's format masks the first 32 bytes with a key that it stores beside them.
            key, content = uuid.uuid5(uuid.NAMESPACE_OID, file.name), file.read_bytes()
            masked = bytes(a ^ b for a, b in zip(content, 2 * key.bytes[::-1])) + content[32:]
            part = Part(PackURI(f"/word/fonts/{file.stem}.odttf"), _FONT_TYPE, masked, word.part.package)
            relation = table.relate_to(part, RELATIONSHIP_TYPE.FONT)
            embedded.append(f'<w:embed{role} r:id="{relation}" w:fontKey="{{{str(key).upper()}}}"/>')
        entries.append(f'<w:font w:name="{family}">{"".join(embedded)}</w:font>')
    table._blob = f"<w:fonts {nsdecls('w', 'r')}>{''.join(entries)}</w:fonts>".encode()


def _set_options(settings: Any) -> None:
    """Without these, Word opens the file in compatibility mode and drops its fonts on saving."""
    mode = 'w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"'
    notes = settings.findall(qn("w:footnotePr"))
    fonts_kept, compatibility = parse_xml(
        f"<w:settings {nsdecls('w')}><w:embedTrueTypeFonts/><w:compat><w:compatSetting {mode}/></w:compat></w:settings>"
    )
    # The schema fixes their order.
    settings[:] = [fonts_kept, *notes, compatibility, *settings.findall(qn("m:mathPr"))]


def _rule_forms(word: Any) -> None:
    for options in word.element.body.xpath("w:tbl[.//w:pStyle/@w:val='FormText']/w:tblPr"):
        lines = "".join(f'<w:{side} w:val="single" w:sz="2" w:color="5B646E"/>' for side in _FORM_RULES)
        borders = parse_xml(f"<w:tblBorders {nsdecls('w')}>{lines}</w:tblBorders>")
        options.insert_element_before(borders, "w:shd", "w:tblLayout", "w:tblCellMar", "w:tblLook", "w:tblCaption")


def _keep_together(word: Any) -> None:
    body = word.element.body
    for page_break in body.xpath("w:p[w:r/w:br/@w:type='page']"):
        # As a paragraph of its own it could fall on a page by itself.
        for following in page_break.xpath("following-sibling::*[self::w:p or self::w:tbl][1][self::w:p]"):
            following.get_or_add_pPr().pageBreakBefore_val = True
            body.remove(page_break)
    opening = "following-sibling::*[self::w:p or self::w:tbl][1][self::w:tbl or w:pPr/w:pStyle/@w:val='TableCaption']"
    for lead_in in body.xpath(f"w:p[w:pPr/w:pStyle[@w:val='BodyText' or @w:val='FirstParagraph']][{opening}]"):
        lead_in.get_or_add_pPr().keepNext_val = True
    for table in body.tbl_lst:
        rows, noted = table.tr_lst, bool(table.xpath("following-sibling::w:p[1][w:pPr/w:pStyle/@w:val='TableNote']"))
        for place, row in enumerate(rows, 1):
            if sum(len(text.text or "") for text in row.iter(qn("w:t"))) > _LONGEST_WHOLE_ROW:
                # Word cuts off a row that may not break and is taller than the page.
                continue
            row.get_or_add_trPr().append(row.makeelement(qn("w:cantSplit")))
            # A short table stays whole. A long one keeps its first rows with its caption, and its last with its note.
            if noted if place == len(rows) else len(rows) <= 9 or place < 4 or place == len(rows) - 1:
                for paragraph in row.iter(qn("w:p")):
                    paragraph.get_or_add_pPr().keepNext_val = True


def _number_contents(word: Any, family: str) -> None:
    links = word.element.body.xpath(
        "w:p[starts-with(translate(w:pPr/w:pStyle/@w:val, 'TOC', 'toc'), 'toc')]/w:hyperlink"
    )
    pages = paginate(word, family)
    for link in links:
        anchor = link.get(qn("w:anchor"))
        runs = (
            "<w:tab/>",
            '<w:fldChar w:fldCharType="begin"/>',
            f'<w:instrText xml:space="preserve"> PAGEREF {anchor} \\h </w:instrText>',
            '<w:fldChar w:fldCharType="separate"/>',
            f"<w:t>{pages[anchor]}</w:t>",
            '<w:fldChar w:fldCharType="end"/>',
        )
        link.extend(parse_xml(f"<w:r {nsdecls('w')}>{run}</w:r>") for run in runs)


def styled(content: bytes, document: Document) -> bytes:
    word: Any = docx.Document(io.BytesIO(content))
    parts = parse_xml(render("docx", "parts.xml.j2", document, values={"line": LINE}).encode())
    styles, header, footer = parts
    # Ours replace pandoc's styles of the same name, and take over their ids.
    for style in list(styles):
        name = style.find(qn("w:name")).get(qn("w:val"))
        for old in word.styles.element.findall(qn("w:style")):
            if old.find(qn("w:name")).get(qn("w:val")).lower() == name.lower():
                style.set(qn("w:styleId"), old.get(qn("w:styleId")))
                word.styles.element.remove(old)
        word.styles.element.append(style)

    section = word.sections[0]
    section.page_width, section.page_height = _PAPER[document.theme["paper"]]
    section.left_margin = section.right_margin = (section.page_width - Cm(TEXT_WIDTH_CM)) // 2
    section.top_margin = section.bottom_margin = Cm(2.4)
    section.header_distance = section.footer_distance = Cm(1.1)
    section.gutter = 0
    for place, paragraphs in ((section.header, header), (section.footer, footer)):
        place.paragraphs[0]._p.getparent()[:] = list(paragraphs)

    section.different_first_page_header_footer = bool(document.cover.fields) and not (
        document.cover.marking or document.cover.draft
    )
    _embed_fonts(word, document.theme)

    _set_options(word.settings.element)
    _rule_forms(word)
    _keep_together(word)
    _number_contents(word, document.theme["body_font"])

    facts = word.core_properties
    facts.title, facts.author = document.cover.title[:255], (document.cover.author or "")[:255]
    facts.created = facts.modified = document.date
    out = io.BytesIO()
    word.save(out)
    return out.getvalue()
