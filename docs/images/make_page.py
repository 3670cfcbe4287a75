"""Takes page.png again. Needs the extra `test`, and Chromium on the PATH."""

import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import exactdd as xd

HERE = Path(__file__).resolve().parent
EXAMPLE = "examples/upper-image.ine"


def main() -> None:
    chromium = shutil.which("chromium") or sys.exit("chromium is not on the PATH")
    report = xd.crosscheck(xd.read(HERE.parent.parent / EXAMPLE), tol=1e-7)  # as docs/page.md has it
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "page.html")
        path.write_text(report.to_html(EXAMPLE))
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-lcd-text"])
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.goto(path.as_uri())
        page.click("#jump")
        page.screenshot(path=HERE / "page.png")
        browser.close()


if __name__ == "__main__":
    main()
