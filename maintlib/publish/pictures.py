"""Pictures in a form that every format takes."""

import base64
import io
import mimetypes
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import unquote, unquote_to_bytes
from xml.parsers import expat

from maintlib.document.model import Figure, Prose
from maintlib.errors import InputError

IMAGE_TYPES = ("image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp", "image/bmp", "image/tiff")
_PLACE = re.compile("\ufdd0(\\d+)\ufdd1")
_AS_THEY_ARE = {"PNG": "image/png", "JPEG": "image/jpeg", "GIF": "image/gif"}


def picture(content: bytes, mime: str, alt: str = "") -> Figure | None:
    """None for what is damaged. A bitmap is known by its content, and one in CMYK is converted for archival PDF."""
    if "svg" in mime:
        # Matplotlib stamps the time of drawing into its metadata.
        svg = re.sub(rb"(?s)<metadata>.*?</metadata>", b"", content)
        svg = svg[0 if b"<!ENTITY" in svg else max(svg.find(b"<svg"), 0) :]
        if b"xmlns=" not in svg:
            svg = svg.replace(b"<svg", b'<svg xmlns="http://www.w3.org/2000/svg"', 1)
        try:
            expat.ParserCreate().Parse(svg, True)
        except expat.ExpatError:
            return None
        return Figure(svg, alt=alt or "Figure")
    from PIL import Image

    try:
        image = Image.open(io.BytesIO(content))
        image.load()
        if image.format in _AS_THEY_ARE and image.mode != "CMYK":
            return Figure(content, _AS_THEY_ARE[image.format], alt=alt or "Figure")
        out = io.BytesIO()
        _in_rgb(image).save(out, "PNG", icc_profile=None)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return Figure(out.getvalue(), "image/png", alt=alt or "Figure")


def _in_rgb(image: Any) -> Any:
    from PIL import ImageCms

    if image.mode == "CMYK" and (profile := image.info.get("icc_profile")):
        try:
            return ImageCms.profileToProfile(
                image, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
            )
        except ImageCms.PyCMSError:
            pass
    return image.convert("RGB" if image.mode == "CMYK" else "RGBA")


def with_usable_logo(theme: dict[str, Any]) -> dict[str, Any]:
    logo = theme["logo"]
    if not logo or "svg" in logo["mime"]:
        return theme
    usable = picture(base64.b64decode(logo["data"]), logo["mime"])
    if usable is None:
        name = logo.get("name", "file")
        raise InputError(f"The theme's logo {name} cannot be read as a picture. Save it again as PNG, JPEG or SVG.")
    return theme | {"logo": logo | {"mime": usable.mime, "data": base64.b64encode(usable.content).decode()}}


def named_picture(source: str, alt: str, cell: Any, folder: Path | None) -> Figure | None:
    """A picture that is attached to the cell, held in its own address, or in a file. None if there is no such."""
    name = unquote(source)
    if bundle := cell.get("attachments", {}).get(name.removeprefix("attachment:")):
        mime, data = next(iter(bundle.items()))
        return picture(decoded(data), mime, alt)
    if inline := re.fullmatch(r"data:([\w/+]+)([^,]*),(.*)", source, re.S):
        content = decoded(unquote(inline[3])) if "base64" in inline[2] else unquote_to_bytes(inline[3])
        return picture(content, inline[1], alt)
    try:
        return picture((folder / name).read_bytes(), mimetypes.guess_type(name)[0] or "", alt) if folder else None
    except (OSError, ValueError):
        return None


def decoded(data: str) -> bytes:
    """A picture as a notebook stores it. Nothing, if it is damaged."""
    try:
        return data.encode() if data.lstrip().startswith("<") else base64.b64decode(data)
    except ValueError:
        return b""


def with_pictures(markup: str, prose: Prose, written: Callable[[Figure], str]) -> str:
    """The markup of some prose, with the pictures of its tables in their places."""
    return _PLACE.sub(lambda found: written(one) if (one := prose.pictures[int(found[1]) - 1]) else "", markup)
