"""The files that a PDF carries."""

import io
import logging


def attached_results(pdf: bytes) -> bytes | None:
    """The results.json inside a report's PDF. None if the PDF is damaged, or does not carry exactly one."""
    import pypdf

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        found = pypdf.PdfReader(io.BytesIO(pdf)).attachments.get("results.json") or []
    except Exception:
        # A damaged file makes pypdf raise errors of many types besides its own.
        return None
    return found[0] if len(found) == 1 else None
