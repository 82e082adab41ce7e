"""Copy the rendered examples into reports/, and redraw the README's picture."""

import shutil
import sys
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps

ROOT = Path(__file__).resolve().parent.parent


def main(rendered: Path) -> None:
    (ROOT / "reports").mkdir(exist_ok=True)
    for folder in rendered.iterdir():
        for ending in ("pdf", "html"):
            shutil.copy(folder / f"report.{ending}", ROOT / "reports" / f"{folder.name}.{ending}")
    document = pypdfium2.PdfDocument(ROOT / "reports" / "branded.pdf")
    plot = next(page for page in document if "probability plot. Times" in page.get_textpage().get_text_range())
    pages = [ImageOps.expand(page.render(scale=1).to_pil(), 10, "#dfe3e7") for page in (document[0], document[1], plot)]
    picture = Image.new("RGB", (3 * pages[0].width, pages[0].height))
    for place, page in enumerate(pages):
        picture.paste(page, (place * page.width, 0))
    picture.save(ROOT / "docs" / "report.png", optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
