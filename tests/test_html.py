"""report.html in a real browser."""

import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fdhcg.reports import charts
from tests import brute_force
from tests.support import CLINICS, PAPER, write

CHROMIUM = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@pytest.fixture
def open_report(cli, browser):
    page, trouble = browser.new_page(), []
    page.on("pageerror", trouble.append)
    page.on(
        "request",
        lambda request: request.url.endswith("report.html") or trouble.append(request.url),
    )

    def open_it(*arguments):
        assert cli("score", *arguments, "--out", "report").code == 0
        page.goto(Path("report/report.html").resolve().as_uri())
        return page

    yield open_it
    page.close()
    assert trouble == []


def names(page):
    return page.locator("tr.unit td:first-child").all_inner_texts()


def test_the_papers_report(open_report):
    page = open_report(PAPER, "--slacks")
    assert "3 of 5 units are efficient" in page.inner_text("#summary")
    assert "Not certified, though computed exactly: slacks" in page.inner_text("#proof")
    assert page.locator("#staircase polyline").count() == 3
    page.get_by_role("button", name="score").click()
    assert names(page)[:2] == ["C", "E"]
    page.locator("tr.unit").first.click()
    details = " ".join(page.inner_text("tr.details").split())
    assert "1 × D" in details
    assert "input input 5 3 -40.0% 0.2" in details


def test_searching_and_paging(open_report):
    page = open_report(CLINICS)
    assert (len(names(page)), page.locator("#staircase").count()) == (50, 0)
    page.click("#next")
    assert names(page)[0] == "K051"
    page.fill("#search", "k109")
    assert names(page) == ["K109"]
    assert "K036" in page.inner_text("#peers")


def test_names_are_not_markup(open_report):
    name = "</script><img src=x onerror=boom()>"
    page = open_report(write("t.csv", f"dmu,(I)<b>x,y\n{name},2,3\nB,5,4\n"))
    page.locator("tr.unit").last.click()
    assert names(page) == [name, "B"]
    assert page.locator("img, h1 b, td b").count() == 0


@given(points=st.lists(st.tuples(st.integers(1, 12), st.integers(1, 20)), min_size=1, max_size=5))
def test_the_staircase_is_that_of_enumeration(points):
    expected = charts.undominated(list(brute_force.totals_within(points, [30])))
    assert charts.replicated(charts.undominated(points), 30) == expected
