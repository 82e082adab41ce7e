"""nbconvert exporters: `jupyter nbconvert --to maintlib_pdf`, and _html, _docx and _xlsx."""

import sys
from copy import deepcopy
from pathlib import Path
from typing import Any

from nbconvert.exporters import Exporter
from nbconvert.utils.exceptions import ConversionException
from traitlets import default
from traitlets.config import Application, Config

from maintlib.document.model import Document
from maintlib.errors import MaintlibError
from maintlib.publish.document import build_document
from maintlib.publish.export import lay_out

# In nbconvert's own order. The others only prepare outputs for its templates.
_PREPROCESSORS = ("TagRemove", "RegexRemove", "ClearOutput", "Execute")


class DocumentExporter(Exporter):
    """Lays out the notebook's prose and outputs. Code is left out unless a cell is tagged `show-code`."""

    extension = ""
    default_preprocessors = [f"nbconvert.preprocessors.{name}Preprocessor" for name in _PREPROCESSORS]

    @property
    def default_config(self) -> Config:
        # As in the stock exporters, naming a tag or a pattern is enough to remove cells.
        config = Config({f"{name}Preprocessor": {"enabled": True} for name in _PREPROCESSORS[:2]})
        config.merge(super().default_config)
        return config

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.file_extension = f".{self.extension}"

    @classmethod
    def lay_out(cls, document: Document) -> bytes:
        return lay_out(document, cls.extension)

    def from_notebook_node(self, nb: Any, resources: Any = None, **options: Any) -> tuple[Any, Any]:
        nb = deepcopy(nb)
        for place, cell in enumerate(nb.cells, 1):
            # Warnings count the cells as the user sees them, the removed ones included.
            cell.metadata["maintlib_place"] = place
        nb, resources = super().from_notebook_node(nb, resources, **options)
        self._exclude(nb)
        about = resources["metadata"]
        try:
            document = build_document(nb, about["name"], Path(about.get("path") or "."), self.extension == "docx")
            content = self.lay_out(document)
        except MaintlibError as error:
            self.log.error("%s", error)
            if Application.initialized() and Application.instance().name == "jupyter-nbconvert":
                # It would follow our message with a traceback.
                Application.instance().exit(1)
            raise ConversionException(str(error)) from None
        for warning in document.warnings:
            self.log.warning("%s", warning)
        resources["maintlib_warnings"] = document.warnings
        return content.decode() if self.extension == "html" else content, resources

    def _exclude(self, nb: Any) -> None:
        """Honour the options by which nbconvert's templates leave things out, `--no-input` among them."""
        excluded = {name.removeprefix("exclude_") for name, on in self.config.TemplateExporter.items() if _is_on(on)}
        for cell in nb.cells:
            tags = ["remove-cell"] * bool({cell.cell_type, f"{cell.cell_type}_cell"} & excluded)
            tags += [f"remove-{part}" for part in ("input", "output") if part in excluded and cell.cell_type == "code"]
            cell.metadata["tags"] = [*cell.metadata.get("tags", []), *tags]


def _is_on(setting: object) -> bool:
    return str(setting).lower() in ("true", "1")


class PdfExporter(DocumentExporter):
    extension, output_mimetype, export_from_notebook = "pdf", "application/pdf", "maintlib PDF"


class HtmlExporter(DocumentExporter):
    extension, output_mimetype, export_from_notebook = "html", "text/html", "maintlib HTML"


class DocxExporter(DocumentExporter):
    extension, export_from_notebook = "docx", "maintlib Word"
    output_mimetype = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


class XlsxExporter(DocumentExporter):
    extension, export_from_notebook = "xlsx", "maintlib Excel"
    output_mimetype = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class _Hyphenated(DocumentExporter):
    """Under a name such as `maintlib-pdf`. Jupyter's server has no route to one, so its menu must not offer it."""

    @default("enabled")
    def _outside_a_server(self) -> bool:
        server = sys.modules.get("jupyter_server.serverapp")
        return not (server and server.ServerApp.initialized())


class HyphenatedPdf(_Hyphenated, PdfExporter):
    pass


class HyphenatedHtml(_Hyphenated, HtmlExporter):
    pass


class HyphenatedDocx(_Hyphenated, DocxExporter):
    pass


class HyphenatedXlsx(_Hyphenated, XlsxExporter):
    pass


EXPORTERS = {kind.extension: kind for kind in (PdfExporter, HtmlExporter, DocxExporter, XlsxExporter)}
