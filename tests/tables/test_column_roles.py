"""Roles, bad outputs, fixed columns, groups, periods and prices, as the reader hands them on."""

from decimal import Decimal

import pandas as pd
import pytest

from fdhcg import FdhcgError
from fdhcg.model.read_options import ReadOptions, Wanted
from fdhcg.tables.reading import read_matching, read_table
from tests.support.files import write
from tests.support.reading import TABLES, Recorder, numbers, read, warnings_of

PANEL = (
    "firm,region,x,y,wage,year\nA,N,2,4,7,2020\nB,S,4,4,8,2020\nA,N,2,5,9,2021\nB,S,3,5,6,2021\n"
)


@pytest.mark.parametrize(
    ("title", "options"),
    [
        ("(OBad)waste", {}),
        ("waste {obad}", {}),
        ("(O)waste", {"bad": ("WASTE",)}),
        ("waste", {"bad": ("4",)}),
    ],
)
def test_bad_outputs_stand_between_inputs_and_outputs(title, options):
    table = read(f"dmu,(I)staff,(O)sales,{title}\nA,2,4,9\n", **options)
    assert (table.variables, table.bads) == (("staff", "waste", "sales"), ("waste",))
    assert table.rows == numbers("2 9 4")


@pytest.mark.parametrize("title", ["area {IN}", "(IN)area", "{in} area", "area (IN)", "(ON)area"])
def test_marks_for_fixed_columns(title):
    table = read(f"dmu,staff (I),{title},sales (O)\nA,2,9,4\n")
    assert (table.marked_fixed, table.variables) == (("area",), ("staff", "area", "sales"))
    assert ("area" in table.outputs) == ("ON" in title)


def test_inches_are_no_mark():
    assert read("dmu,staff (I),width (in),sales (O)\nA,2,9,4\n").variables == ("staff", "sales")


def test_marks_are_known_though_options_overrule_them():
    table = read("dmu,(I)a,(O)b\nA,1,2\n", inputs=("b",), outputs=("a",))
    assert table.marked_roles == {"a": "input", "b": "output"}


@pytest.mark.parametrize("ids", [(), ("firm",), ("year", "firm")])
def test_periods(ids):
    table = read(PANEL, Wanted(period="YEAR"), id=ids)
    assert table.names == ("A-2020", "B-2020", "A-2021", "B-2021")
    assert table.subjects == tuple("ABAB")
    assert table.labels == {table.spellings["YEAR"]: ("2020", "2020", "2021", "2021")}


def test_a_year_stored_as_a_float():
    frame = pd.DataFrame({"dmu": ["A"], "t": [2020.0], "x": [1], "y": [2]})
    assert read_table(frame, ReadOptions(), Recorder(), Wanted(period="t")).names == ("A-2020",)


def test_a_group_joins_only_names_that_repeat():
    assert read(PANEL, Wanted(group="6")).names[0] == "A-2020"
    assert read(PANEL, Wanted(group="region")).names[0] == "A-2020"
    assert read("dmu,g,x,y\nA,N,1,1\nB,S,1,1\n", Wanted(group="g")).names == ("A", "B")
    assert read("dmu,g,x,y\nA,N,1,1\nA,S,1,1\n", Wanted(group="g")).names == ("A-N", "A-S")


@pytest.mark.parametrize("options", [{}, {"id": ("firm", "year")}, {"number_rows": True}])
def test_a_panel_is_recognised(options):
    assert [each.name for each in read(PANEL, **options).panel[1:3]] == ["year", "firm"]
    assert read("dmu,year,x,y\nA,2020,1,1\nB,2020,1,1\n").panel is None


def test_prices_and_ranges():
    wanted = Wanted(
        figures=(("--prices", "Wage"),), variables=(("--fixed", "3-4"), ("--fixed", "X"))
    )
    table = read(PANEL.replace(",8,", ",0,"), wanted, drop_incomplete=True)
    assert table.figures == {"wage": tuple(map(Decimal, "796"))}
    assert (table.resolve(["3-4"]), table.resolve(["X", "Wage"])) == (("x", "y"), ("x", "wage"))


@pytest.mark.parametrize(
    ("content", "wanted", "message"),
    [
        (PANEL.replace("2021", "2020"), Wanted(period="year"), "line 4: 'A' .* twice.* line 2"),
        (PANEL.replace(",S,", ",,"), Wanted(group="region"), "line 3, column 'region'.* missing"),
        (PANEL, Wanted(group="x"), "--group names 'x', which is an input"),
        (PANEL, Wanted(period="when"), r"'when' \(--period\).*'firm', 'region'"),
        (PANEL, Wanted(variables=(("--fixed", "wage"),)), "--fixed: no input or output"),
        (PANEL.replace(",8,", ",0,"), Wanted(figures=(("--prices", "5"),)), "line 3, .*'wage'"),
    ],
)
def test_refusals(content, wanted, message):
    with pytest.raises(FdhcgError, match=message):
        read(content, wanted)


def test_a_second_table_is_matched_by_name():
    wanted = Wanted(group="2")
    first = read("dmu,region,x,y,(OBad)w\nA,N,1,2,3\n", wanted)
    second = write("r.csv", "dmu,w,y,x,REGION\nB,6,5,4,S\n")
    table = read_matching(second, first, ReadOptions(), Recorder(), wanted)
    assert (table.rows, table.labels) == (numbers("4 6 5"), {"region": ("S",)})


@pytest.mark.parametrize(
    "titles",
    [
        *("in1,out1", "x1,out1", "i_staff,o_sales", "x_staff,y_sales", "staff_in,sales_out"),
        *("Input: staff,Output: sales", "staff (input),sales (output)", "[I]staff,[O]sales"),
        *("投入1,产出1", "劳动投入,期望产出", "투입,산출", "Insumo 1,Producto 1", "Вход,Выход"),
    ],
)
def test_loose_spellings_of_the_roles(titles):
    assert read(f"dmu,{titles}\nA,2,4\n").variables == tuple(titles.split(","))


def test_naming_the_roles_that_were_found_changes_nothing():
    content = "plant,in1,out1\n7,2,4\n9,4,4\n"
    assert read(content) == read(content, inputs=("in1",), outputs=("out1",))


def test_loose_spellings_yield_to_marks_and_to_text():
    content = "dmu,x,i_rate,y\nA,2,3,4\n"
    assert read(content).inputs == ("x",)
    assert "'i_rate' looks as if it marks a role" in warnings_of(content)[0]
    assert read("Producto,Insumo,Salida\nA,2,4\n").names == ("A",)
    assert read("dmu,投入,期望产出,非期望产出\nA,2,4,5\n").bads == ("非期望产出",)
    assert "leaves out 'labour'" in warnings_of("dmu,Input cost,labour,Output\nA,2,3,4\n")[0]


@pytest.mark.parametrize("title", ["(OB)waste", "waste {B}", "(C)wage", "[I]area", "b1", "bad_co2"])
def test_a_title_that_looks_like_a_mark(title):
    (warning,) = warnings_of(f"dmu,(I)staff,(O)sales,{title}\nA,2,4,9\n")
    assert repr(title) in warning


def test_a_bad_output_that_options_leave_out():
    assert "Name it with --bad" in warnings_of(TABLES / "obad.csv", outputs=("sales",))[0]
    assert warnings_of("dmu,x,y,cost (USD),in stock\nA,1,2,3,4\n") == []
