"""report.html in a real browser."""

import shutil
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest

from tests.support.files import read_rows, write
from tests.support.paths import BRANCHES, CLINICS, CONFIGS, DATA, PAPER

PLANTS = DATA / "plants.csv"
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
        window = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE).new_context()
        window.new_page()  # This keeps the window open, and a tab costs half as much as a window.
        yield window


@pytest.fixture
def open_report(cli, browser):
    page, trouble = browser.new_page(), []
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: trouble.append(message.text))
    page.on(
        "request",
        lambda request: request.url.endswith("report.html") or trouble.append(request.url),
    )

    def open_it(*arguments, command="score", code=0):
        assert cli(command, *arguments, "--out", "report").code == code
        page.goto(Path("report/report.html").resolve().as_uri())
        return page

    yield open_it
    page.close()
    assert trouble == []


def names(page):
    return page.locator("tr.unit > td:first-child").all_inner_texts()


def words(page, selector):
    return " ".join(page.inner_text(selector).split())


@pytest.mark.long
def test_no_line_of_the_summary_ends_within_a_flag(open_report):
    page = open_report(BRANCHES)
    flags = page.locator("#summary .flag")
    assert flags.all_inner_texts() == ["--compare", "--hull"]
    for width in range(320, 800, 20):
        page.set_viewport_size({"width": width, "height": 600})
        assert flags.evaluate_all("all => all.map(e => e.getClientRects().length)") == [1, 1]


def test_the_papers_report_by_keyboard(open_report):
    page = open_report(PAPER, "--slacks")
    assert "3 of 5 units are efficient" in page.inner_text("#summary")
    assert "fdhcg verify" in page.inner_text("#proof")
    page.get_by_role("button", name="score", exact=True).press("Enter")
    assert names(page)[:2] == ["C", "E"]
    assert words(page, "tr.unit") == "C 0.6000 inefficient 1 × D"
    opener = page.get_by_role("button", name="C", exact=True)
    opener.press("Enter")
    assert "exact score 3/5" in words(page, "tr.details")
    assert "input (input) 5 3 −40.0% 0.2" in words(page, "tr.details")
    opener.press("Space")
    assert page.locator("tr.details").count() == 0


def test_the_page_adds_up_the_portfolios_as_the_exact_targets_do(open_report):
    last_year = DATA / "branches-last-year.csv"
    page = open_report(BRANCHES, "--slacks", "--reference", last_year)
    page.focus("#choice")
    for row in read_rows("report/scores.csv")[:6]:
        page.select_option("#choice", label=row["dmu"])
        shown = page.locator("#chosen td:nth-child(3)").all_inner_texts()
        targets = [cell or "–" for name, cell in row.items() if name.startswith("target_")]
        assert [cell.replace(",", "") for cell in shown] == targets


def test_a_designed_peer_counts_in_the_portfolio(open_report):
    page = open_report(BRANCHES, "--technology", CONFIGS / "branch-designs.yaml", "--dmu", "Alder")
    (staff,) = (row for row in read_rows("report/designs.csv") if row["variable"] == "staff")
    assert f"design staff {staff['value']}," in words(page, "#chosen")
    assert f"staff (input) 7 {staff['value']} " in words(page, "#chosen")


def test_a_merger_is_its_members_together(open_report):
    page = open_report(PAPER, "--units", "C,E", command="merge")
    assert "input (input) 13 6 −53.8%" in words(page, "#chosen")


def test_a_limit_shows_with_its_bound(open_report):
    page = open_report(CLINICS, "--node-limit", 1, code=3)
    stopped = next(row for row in read_rows("report/scores.csv") if row["status"] == "limit")
    page.focus("#choice")
    page.select_option("#choice", label=stopped["dmu"])
    assert "status limit" in words(page, "#chosen")
    assert f"exact bound {stopped['bound_exact']} " in words(page, "#chosen")
    assert "a limit stopped a search" in page.inner_text("#method")


def test_searching_paging_printing_and_a_phone(open_report):
    page = open_report(CLINICS, "--compare", "--super")
    assert len(names(page)) == 50
    page.click("#next")
    assert names(page)[0] == "K051"
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert len(names(page)) == 120
    page.fill("#search", "k109")
    assert names(page) == ["K109"]
    page.set_viewport_size({"width": 360, "height": 640})
    page.get_by_role("button", name="K109", exact=True).click()
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_names_are_not_markup_on_the_page_or_in_a_saved_chart(open_report):
    awkward = ["</script><img src=x onerror=boom()>", "<!--<script>", 'Łódź & "Co"', "a\u202eb"]
    columns = {"dmu": awkward, "(I)<b>x": [2, 5, 7, 9], "(O)y": [3, 4, 4, 1]}
    page = open_report(write("t&.csv", pd.DataFrame(columns).to_csv(index=False)), "--tolerance=1%")
    page.locator("tr.unit").last.click()
    assert names(page) == [*awkward[:3], "a\\u202eb"]
    assert (page.locator("img, b").count(), page.locator("script").count()) == (0, 2)
    buttons = page.locator("button.save").all()
    assert len(buttons) == page.locator("svg").count() == 8
    for button in buttons[2], buttons[-1]:
        with page.expect_download() as saving:
            button.press("Enter")
        svg = ElementTree.parse(saving.value.path()).getroot()
        assert saving.value.suggested_filename.endswith(".svg")
        assert svg.tag == "{http://www.w3.org/2000/svg}svg"
        assert "<b>x" in [text.text for text in svg.findall(".//{*}text")]


def test_numbered_units_do_not_read_as_arithmetic(open_report):
    page = open_report(write("t.csv", "dmu,x,y\n177,1,2\n851,2,5\n9,9,12\n"), "--slacks")
    page.locator("tr.unit").last.click()
    assert "177, 851 (2 copies)" in words(page, "tr.details")
    assert not {"*", "×"} & set(page.text_content("main"))


def test_a_right_to_left_name_keeps_the_peers_in_order(open_report):
    page = open_report(write("t.csv", "dmu,x,y\nאבג,1,2\nB,2,5\nC,9,12\n"))
    across = """cell => ["1", "ב", "2", "B"].map((letter) => {
        const [range, at] = [new Range(), cell.textContent.indexOf(letter)];
        range.setStart(cell.firstChild, at);
        range.setEnd(cell.firstChild, at + 1);
        return range.getBoundingClientRect().x;
    })"""
    places = page.locator("#units td.portfolio").last.evaluate(across)
    assert places == sorted(set(places))


@pytest.mark.long
@pytest.mark.parametrize(
    ("options", "ending"),
    [
        ("", "in some columns, which --slacks shows."),
        ("--slacks", "in some columns, and the table then calls it weak."),
        ("--weights staff/floor_m2=1..20", "in some columns."),
        ("--measure sbm", "in some columns, which --slacks shows."),
        ("--measure sbm --orientation both", "no portfolio improves on their score."),
    ],
)
def test_the_first_note_claims_no_more_than_the_score_shows(open_report, options, ending):
    note = words(open_report(BRANCHES, *options.split()), "figcaption p")
    assert note.endswith(ending)
    assert "no portfolio beats" not in note


def test_a_multiplier_is_not_called_a_price(open_report):
    plants = "plant,(I)staff,(I)fuel,(O)heat\nOak,2,8,10\nElm,6,3,10\nAsh,6,8,10\nYew,9,5,10\n"
    options = "--measure", "cost", "--prices", "staff=30,fuel=5", "--hull", "crs"
    page = open_report(write("t.csv", plants), *options)
    page.get_by_role("button", name="Oak", exact=True).click()
    details = words(page, "tr.details")
    assert "change multiplier staff (input) 2 2 0.0% 0.3 fuel (input) 8 8 0.0% 0.05" in details
    assert "price" not in details.lower()


def search(page, query):
    page.fill("#search", query)
    return names(page)


@pytest.mark.long
def test_a_search_takes_words_in_any_order_and_without_accents(open_report):
    rows = "Zürich Nord,1,1\nZürich,2,1\nŁódź,3,1\nGroßweil (Süd),4,1\n"
    page = open_report(write("t.csv", "dmu,(I)x,(O)y\n" + rows))
    assert search(page, "zurich") == ["Zürich", "Zürich Nord", "Łódź", "Großweil (Süd)"]
    assert search(page, "lodz") == search(page, "nord ŁÓDŹ") == ["Łódź"]
    assert search(page, "(sud grossweil") == ["Großweil (Süd)"]
    page = open_report(BRANCHES, "--units", "Rowan,Upland", "--units", "Elm,Ivy", command="merge")
    assert search(page, "Rowan + Upland") == search(page, "Upland Rowan") == ["Rowan and Upland"]
    page = open_report(PLANTS, "--group", "year")
    assert search(page, "Denton 2021")[0] == search(page, "2021 denton")[0] == "Denton-2021"
    page = open_report(PLANTS, "--id", "plant", "--period", "year", command="malmquist")
    assert search(page, "Denton 2021") == ["Denton"]


@pytest.mark.long
@pytest.mark.parametrize("options", [(), ("--slacks",)])
def test_a_search_for_a_verdict_finds_just_its_units(open_report, options):
    page = open_report(PAPER, *options)
    assert search(page, "efficient") == ["A", "B", "D"]
    assert search(page, "inefficient") == ["C", "E"]


def test_an_exact_name_comes_first_however_the_table_is_sorted(open_report):
    rows = "1-1,1,9\n11-1,1,1\n1-10,1,2\n2-2,1,3\n"
    page = open_report(write("t.csv", "dmu,(I)x,(O)y\n" + rows), "--hull", "crs")
    page.get_by_role("button", name="score", exact=True).click()
    assert search(page, "1-1") == ["1-1", "11-1", "1-10", "2-2"]


def test_sorting_goes_by_true_values_and_leaves_blanks_last(open_report):
    close = "b,2.00000000000000000001,1\nc,2,1\na,2.00001,1\ne,1,1\nd,1.000001,1\nf,0.999999,1\n"
    write("t.csv", "dmu,(I)x,(O)y\nblank,1,9\n" + close)
    write("r.csv", "dmu,(I)x,(O)y\nR,1,1\n")
    page = open_report("t.csv", "--reference", "r.csv", "--hull", "fdh")
    heading = page.locator("#units th button", has_text="score")
    heading.click()
    assert names(page) == [*"abcdef", "blank"]
    heading.click()
    assert names(page) == [*"fedcba", "blank"]
    for _ in range(2):
        page.locator("#units th button", has_text="peers").click()
        assert names(page)[-1] == "blank"


@pytest.mark.long
def test_an_opened_row_is_printed_wherever_it_stands(open_report):
    rows = "".join(f"u{at},{1 + at},1\n" for at in range(520))
    page = open_report(write("t.csv", "dmu,(I)x,(O)y\n" + rows), "--hull", "fdh")
    page.get_by_role("button", name="u3", exact=True).click()
    search(page, "u519")
    page.get_by_role("button", name="u519", exact=True).click()
    search(page, "")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("tr.details dd").all_inner_texts() == ["1/4", "1/520"]
    assert page.locator("#units.folded").count() == 0
    assert page.text_content("#printed") == "501 of 520 rows are printed."
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert (len(names(page)), page.locator("tr.details").count()) == (50, 1)


def is_in_sight(locator):
    return locator.evaluate("""element => {
        const { top, right, bottom, left } = element.getBoundingClientRect();
        return top >= 0 && left >= 0 && bottom <= innerHeight && right <= innerWidth;
    }""")


@pytest.mark.long
def test_turning_pages_shows_their_top_and_keeps_the_focus(open_report):
    page = open_report(CLINICS)
    for first, focused in (("K051", "next"), ("K101", "previous")):
        page.locator("tr.unit").last.scroll_into_view_if_needed()
        page.press("#next", "Enter")
        assert names(page)[0] == first
        assert is_in_sight(page.locator("tr.unit").first)
        assert page.evaluate("document.activeElement.id") == focused
        assert is_in_sight(page.locator(":focus"))


@pytest.mark.long
def test_back_after_a_search_filters_the_rows_again(open_report):
    page = open_report(CLINICS)
    page.type("#search", "k109")
    page.goto("about:blank")
    page.go_back()
    page.locator("tr.unit").nth(1).wait_for(state="detached", timeout=10_000)
    assert (page.input_value("#search"), names(page)) == ("k109", ["K109"])


def saved_text(page, button):
    with page.expect_download() as saving:
        button.click()
    svg = ElementTree.parse(saving.value.path()).getroot()
    return " ".join(text.text.strip() for text in svg.findall(".//{*}text"))


def test_a_saved_chart_has_its_title_its_note_its_data_and_its_peers(open_report):
    page = open_report(BRANCHES, "--dmu", "Cedar")
    first = saved_text(page, page.locator("button.save").first)
    assert first.startswith(words(page, "figcaption"))
    assert first.endswith("Data: branches.csv")
    paired = saved_text(page, page.locator("#chosen button.save"))
    assert paired.startswith("Cedar beside its portfolio The upper bar is the unit.")
    assert "Cedar 2 × Elm 1 × Vale staff" in paired


SMALLEST_CHART_TEXT = """() => Math.min(...[...document.querySelectorAll("svg text")].map(
    (text) => parseFloat(getComputedStyle(text).fontSize) * Math.hypot(
        text.getScreenCTM().a, text.getScreenCTM().b)))"""


@pytest.mark.parametrize("options", [(), ("--slacks", "--compare", "--scale", "--super")])
def test_a_phone_shows_the_peers_and_legible_charts(open_report, options):
    page = open_report(BRANCHES, *options)
    page.set_viewport_size({"width": 360, "height": 740})
    page.wait_for_selector("#units.folded")
    assert page.evaluate(SMALLEST_CHART_TEXT) >= 11.5
    link = page.get_by_role("link", name="table")
    assert is_in_sight(link)
    link.click()
    assert all(map(is_in_sight, page.locator("tr.unit").first.locator("td").all()))
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.long
def test_a_printed_page_has_legible_charts_and_every_column(open_report):
    options = "--slacks", "--compare", "--scale", "--super", "--tolerance=1%", "--meta"
    page = open_report(PLANTS, "--group", "region", "--hull", "vrs", *options)
    a4_within_margins, pixels_per_point = 672, 4 / 3
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": a4_within_margins, "height": 1000})
    assert page.evaluate(SMALLEST_CHART_TEXT) >= 8 * pixels_per_point
    assert page.evaluate("document.documentElement.scrollWidth") == a4_within_margins
