"""nbconvert exporters: `jupyter nbconvert --to maintlib-pdf`, and -html, -docx and -xlsx."""

from pathlib import Path
from typing import Any

from nbconvert.exporters import Exporter
from nbconvert.utils.exceptions import ConversionException

from maintlib.document.model import Document
from maintlib.errors import InputError, MaintlibError
from maintlib.publish.document import build_document


class DocumentExporter(Exporter):
    """Lays out the notebook's prose and outputs. Code is left out unless a cell is tagged `show-code`."""

    extension = ""
    # The stock ones are all switched off, yet take longer to load than an export takes.
    default_preprocessors = [
        "nbconvert.preprocessors.TagRemovePreprocessor",
        "nbconvert.preprocessors.ExecutePreprocessor",
    ]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.file_extension = f".{self.extension}"

    @staticmethod
    def lay_out(document: Document) -> bytes:
        raise NotImplementedError

    def from_notebook_node(self, nb: Any, resources: Any = None, **options: Any) -> tuple[Any, Any]:
        nb, resources = super().from_notebook_node(nb, resources, **options)
        about = resources["metadata"]
        try:
            document = build_document(nb, about["name"], Path(about.get("path") or "."), self.extension == "docx")
            content = self.lay_out(document)
        except (InputError, MaintlibError) as error:
            self.log.error("%s", error)
            raise ConversionException(str(error)) from None
        return content.decode() if self.extension == "html" else content, resources


class PdfExporter(DocumentExporter):
    extension, output_mimetype, export_from_notebook = "pdf", "application/pdf", "maintlib PDF"

    @staticmethod
    def lay_out(document: Document) -> bytes:
        from maintlib.publish.pdf import to_pdf

        return to_pdf(document)


class HtmlExporter(DocumentExporter):
    extension, output_mimetype, export_from_notebook = "html", "text/html", "maintlib HTML"

    @staticmethod
    def lay_out(document: Document) -> bytes:
        from maintlib.publish.html import to_html

        return to_html(document)


class DocxExporter(DocumentExporter):
    extension, export_from_notebook = "docx", "maintlib Word"
    output_mimetype = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"

    @staticmethod
    def lay_out(document: Document) -> bytes:
        from maintlib.publish.word import to_docx

        return to_docx(document)


class XlsxExporter(DocumentExporter):
    extension, export_from_notebook = "xlsx", "maintlib Excel"
    output_mimetype = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

    @staticmethod
    def lay_out(document: Document) -> bytes:
        from maintlib.publish.workbook import to_xlsx

        return to_xlsx(document)


EXPORTERS = {kind.extension: kind for kind in (PdfExporter, HtmlExporter, DocxExporter, XlsxExporter)}
