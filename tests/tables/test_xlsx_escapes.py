"""The escapes in an .xlsx workbook's text are decoded, and only once."""

import pytest

from fdhcg.model.read_options import Wanted
from tests.support.paths import CASES
from tests.support.reading import TABLES, edited, numbers, read
from tests.support.workbooks import changed, too_odd_for_openpyxl, workbook

READERS = pytest.mark.parametrize("spoil", [bytes, too_odd_for_openpyxl])
ROLES = {"inputs": ("staff (FTE)",), "outputs": ("loans",)}
BEECH = '<c r="A3" t="s"><v>4</v></c>'


def test_line_breaks_in_titles_and_names():
    table = read(TABLES / "crlf_title.xlsx", **ROLES)
    assert table.names == ("Ash\nRoad", "Beech", "Cedar")
    assert table.rows == numbers("4 8", "6 8", "10 16")


@READERS
@pytest.mark.parametrize(
    ("stored", "typed"),
    [
        ("a_x005F_x000D_b", "a_x000D_b"),
        ("a_x005f_x005F_b", "a_x005F_b"),
        ("_x0141__x00f3_d_x017A_", "Łódź"),
        ("_xD83C__xDFE5_", "\U0001f3e5"),
        ("box005F_1 _x12_", "box005F_1 _x12_"),
    ],
)
@pytest.mark.grid
def test_escapes_wherever_text_is_stored(spoil, stored, typed):
    cells = (
        f'<c r="A3" t="inlineStr"><is><t>{stored}</t></is></c>',
        f'<c r="A3" t="str"><f>Z1</f><v>{stored}</v></c>',
    )
    for data in (
        edited("crlf_title.xlsx", "xl/sharedStrings.xml", "Beech", stored),
        *(edited("crlf_title.xlsx", "xl/worksheets/sheet1.xml", BEECH, cell) for cell in cells),
    ):
        assert read(spoil(data), **ROLES).names[1] == typed


@READERS
def test_escapes_in_labels_and_in_the_name_of_a_sheet(spoil):
    data = workbook(["dmu", "zone", "x", "y"], ["A", "North_x000D_", 1, 2])
    data = changed(data, "xl/workbook.xml", 'name="Sheet"', 'name="a_x005F_x0020_b_x0020_c"')
    table = read(spoil(data), Wanted(group="zone"), sheet="a_x0020_b c")
    assert table.labels == {"zone": ("North",)}


def test_a_name_that_was_split_into_runs_stays_as_typed():
    file = CASES / "faults" / "reading" / "escape_runs.xlsx"
    table = read(file, inputs=("staff",), outputs=("loans",))
    assert table.names == ("Elm_x0041_x0042_", "FirAx0042_", "Oak")


@READERS
def test_each_run_is_decoded_alone_wherever_it_is_stored(spoil):
    runs = "<r><t>a_</t></r><r><t>x0041_</t></r><r><t>_x0042_</t></r>"
    inline = f'<c r="A3" t="inlineStr"><is>{runs}</is></c>'
    for data in (
        edited("crlf_title.xlsx", "xl/sharedStrings.xml", "<t>Beech</t>", runs),
        edited("crlf_title.xlsx", "xl/worksheets/sheet1.xml", BEECH, inline),
    ):
        assert read(spoil(data), **ROLES).names[1] == "a_x0041_B"


def test_runs_are_joined_without_their_phonetic_guide():
    runs = '<r><t>東</t></r><r><t>京</t></r><rPh sb="0" eb="2"><t>トウキョウ</t></rPh>'
    data = edited("crlf_title.xlsx", "xl/sharedStrings.xml", "<t>Beech</t>", runs)
    assert read(data, **ROLES).names[1] == "東京"
