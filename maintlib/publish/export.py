"""An executed notebook to the documents of a report, and to the notebook that is stored beside them."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import nbformat

from maintlib.document.model import Cover, Document
from maintlib.publish.document import build_document, convert_ahead
from maintlib.publish.stored_notebook import add_numbers, add_pngs
from maintlib.theme import BUILT_IN, load_theme

_WRITERS = {"pdf": "pdf:to_pdf", "html": "html:to_html", "docx": "word:to_docx", "xlsx": "workbook:to_xlsx"}
_warm: set[tuple[Any, ...]] = set()


def lay_out(document: Document, form: str) -> bytes:
    return resolve_name(f"maintlib.publish.{_WRITERS[form]}")(document)


def export(notebook: Any, title: str, folder: Path, formats: Sequence[str]) -> tuple[Document, dict[str, bytes]]:
    """The document, and its file in each format. The notebook gains the report's numbers and a PNG of each figure."""
    document = build_document(notebook, title, folder, "docx" in formats)
    add_numbers(notebook, document)
    with ThreadPoolExecutor(2) as pool:
        jobs = {form: pool.submit(lay_out, document, form) for form in formats}
        pool.submit(add_pngs, notebook, document.theme).result()
        files = {f"report.{form}": job.result() for form, job in jobs.items()}
    # The formats ran side by side, so the order of their warnings was left to chance.
    document.warnings.sort(key=lambda words: "" if words.startswith("Cell") else words)
    return document, files


def warm_up(source: str, theme: str, formats: Sequence[str]) -> None:
    """While the kernel works, load on the idle core what exporting this notebook will need."""
    key = (hash(source), theme, *formats)
    if key in _warm:
        return
    _warm.add(key)
    # Whatever is wrong will be met again, and reported, by the export itself.
    with suppress(Exception):
        convert_ahead(nbformat.v4.reads(source), "docx" in formats)
        blank = Document(
            Cover("Blank", "2000-01-01", load_theme(theme if theme in BUILT_IN else "modern")), [], [], [], {}
        )
        for form in {"pdf", "html"}.intersection(formats):
            lay_out(blank, form)
