"""Makes report.png, the README's picture: `make picture`."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import fdhcg

DOCS = Path(__file__).resolve().parent
BROWSERS = "chromium", "chromium-browser", "google-chrome"
WIDTH = 1240

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    report = Path(folder, "report")
    fdhcg.score(DOCS.parent / "data" / "plants.csv", group="year", out=report)
    browser = playwright.chromium.launch(
        executable_path=next(filter(None, map(shutil.which, BROWSERS)), None),
        args=["--disable-background-networking", "--disable-lcd-text"],
    )
    page = browser.new_page(viewport={"width": WIDTH, "height": 1200})
    page.goto((report / "report.html").as_uri())
    bottom = page.locator("figure").nth(1).evaluate("e => e.getBoundingClientRect().bottom")
    clip = {"x": 0, "y": 0, "width": WIDTH, "height": bottom + 12}
    page.screenshot(path=DOCS / "report.png", clip=clip)
