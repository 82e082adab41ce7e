"""Copy the rendered examples into reports/, and renew the schema and the README's pictures."""

import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps
from playwright.sync_api import sync_playwright

from maintlib.deliver.starter import json_schema

ROOT = Path(__file__).resolve().parent.parent


def picture_of_the_page() -> None:
    server = subprocess.Popen(
        [sys.executable, "-m", "maintlib", "app", "--no-browser"], stdout=subprocess.PIPE, text=True
    )
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1360, "height": 720})
            page.goto(server.stdout.readline().strip())
            page.click("#example-repair-times")
            page.wait_for_selector(".tiles")
            page.screenshot(path=ROOT / "docs" / "page.png")
    finally:
        server.send_signal(signal.SIGTERM)
        server.wait()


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
    picture_of_the_page()
    (ROOT / "docs" / "report.schema.json").write_text(json_schema(), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
