"""The options that prepare a table: defined columns, chosen rows and combined rows."""

import shlex
from decimal import Decimal

import pandas as pd
import pytest

import fdhcg
from fdhcg import FdhcgError
from fdhcg.model.read_options import ReadOptions, Wanted
from fdhcg.tables.prepared_table import calculation
from fdhcg.tables.reading import read_matching
from tests.support.files import write
from tests.support.reading import Recorder, numbers, read, refusal, warnings_of

PANEL = """firm,year,region,opex,capex,(O)sales,wage
A,2019,north,1,2,10,5
A,2020,north,2,2,11,6
B,2019,south,3,1,12,5
B,2020,south,4,3,14,8
C,2019,north,5,5,9,4
C,2020,north,6,1,8,4.0
"""
TOTEX = {"define": ("(I)totex=opex+capex",)}


def left_out(table):
    return list(zip(*table.left_out[:3], strict=True))


def test_the_options_together():
    feedback = Recorder()
    feedback.note = feedback.warnings.append
    options = {"where": ("year >= 2020",), "exclude": ("B",), "peers_where": "totex < 5"}
    table = read(PANEL, feedback=feedback, keep=("wage", "totex"), **TOTEX, **options)
    assert (table.names, table.rows) == (("A", "C"), numbers("4 11", "7 8"))
    assert table.copied == {"wage": ("6", "4.0"), "totex": ("4", "7")}
    assert (table.may_be_peer, list(table.lines)) == ((True, False), [3, 7])
    unmet = "does not meet --where year >= 2020"
    assert left_out(table) == [
        *(("A", 2, unmet), ("B", 4, unmet), ("B", 5, "named by --exclude B"), ("C", 6, unmet))
    ]
    assert table.left_out.counts == (("--where", 3), ("--exclude", 1))
    assert table.left_out.reasons[0] is table.left_out.reasons[1]
    assert "defined: totex" in feedback.warnings[0]
    assert "left out: 3 rows by --where, 1 row by --exclude" in feedback.warnings[0]


def test_the_columns_that_a_name_joins_are_copied_once():
    assert list(read(PANEL, keep=("year", "wage"), **TOTEX).copied) == ["year", "wage", "firm"]


def test_later_options_may_name_a_defined_column():
    define = ("totex=opex+capex", "t=year-2019", "key=totex*100+sales", "price=wage/2")
    wanted = Wanted(group="t", figures=(("--prices", "price"),), variables=(("--fixed", "totex"),))
    table = read(PANEL, wanted, define=define, inputs=("totex",), id=("key",), exclude=("412",))
    assert table.names == ("310", "411", "714", "1009", "708")
    assert (table.labels["t"][:2], table.figures["price"][0]) == (("0", "1"), Decimal("2.5"))
    assert left_out(table) == [("412", 4, "named by --exclude 412")]


def test_the_header_is_found_by_the_columns_of_a_formula():
    text = "Costs,in,thousands,of,euros\nfirm,opex,capex,sales\nA,1,2,3\nB,2,2,5\n"
    table = read(text, define=("totex=opex+capex",), inputs=("totex",), outputs=("sales",))
    assert table.rows == numbers("3 3", "4 5")


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("dmu;a;b;(O)y\nA;1.234;0,5;1\nB;2.000;(1,5);1\n", ("1234.5 1", "1998.5 1")),
        ("dmu\ta\tb\t(O)y\nA\t1.234\t1\t1,5\nB\t2.000\t2\t1\n", ("1235 1.5", "2002 1")),
        ("dmu\ta\tb\t(O)y\nA\t1\t0,5\t1.234\nB\t2\t2\t2.000\n", ("1.5 1234", "4 2000")),
        ('dmu,a,b,(O)y\nA,"$1,200.50",-$1,1\nB,$3,$4,1\n', ("1199.5 1", "7 1")),
    ],
)
def test_formulas_read_the_files_own_spelling(text, rows):
    assert read(text, define=("(I)z=a+b",)).rows == numbers(*rows)


def test_rows_that_are_left_out_still_show_the_decimal_mark(monkeypatch):
    monkeypatch.setattr(calculation, "_BATCH_ROWS", 1)
    text = "dmu\t(I)a\t(O)b\nA\t1.234\t1\nB\t2.500\t1\nC\t7,5\t2\n"
    assert read(text, exclude=("C",)).rows == numbers("1234 1", "2500 1")
    assert read(text, where=("a > 2000",)).rows == numbers("2500 1")


def test_a_condition_and_the_scores_take_the_same_decimal_mark():
    text = "dmu\t(I)a\t(O)b\tsize\tcost\nA\t1.234\t1\t987\t12,5\nB\t2.500\t1\t1.200\t130,25\n"
    assert read(text, where=("size > 1000",)).rows == numbers("2500 1")


def test_an_ambiguous_number_in_a_condition_is_refused():
    text = "dmu;(I)a;(O)b;size\nA;1;1;1,234\nB;2;1;2,500\n"
    assert "ambiguous" in refusal(text, where=("size > 2",), drop_incomplete=True)
    assert read(text, where=("size > 2",), decimal="comma").names == ("B",)


def test_digits_round_only_what_is_scored():
    assert read(PANEL, where=("year == 2019",), digits=1, **TOTEX).rows[0] == numbers("3 10")[0]


def test_a_bad_cell_in_a_row_that_is_left_out_is_no_error():
    text = PANEL + "D,2018,north,x,,-1,\nTotal,,,21,14,64,\nSource: ours\n"
    options = {"where": ("opex > 0", "year == 2020"), "exclude": ("Total", "Source: ours")}
    assert read(text, **TOTEX, **options).names == ("A", "B", "C")
    assert "line 9, column 'year': the cell is missing" in refusal(
        text, where=options["where"], **TOTEX
    )


def test_a_row_that_has_slipped_is_not_judged_by_its_cells():
    text = PANEL + "D, Inc,2020,north,1,1,1,1\n"
    assert "the row has 8 cells" in refusal(text, where=("region == 'north'",), **TOTEX)


def test_rows_whose_expressions_fail_can_be_dropped():
    text = PANEL + "A,,north,1,1,1,1\nD,2020,north,1,0,1,1\nE,2020,north,1,1,,1\n"
    options = {"define": ("(I)x=opex/capex",), "where": ("year == 2020",), "drop_incomplete": True}
    table = read(text, **options)
    assert table.names == ("A", "B", "C")
    assert left_out(table)[3:] == [
        ("A", 8, "incomplete: year is missing (--where year == 2020, at character 1)"),
        ("D", 9, "incomplete: division by 0 (--define (I)x=opex/capex, at character 10)"),
        ("E", 10, "incomplete: sales is missing"),
    ]
    assert sum("left out" in each for each in warnings_of(text, **options)) == 3


def test_ragged_rows_of_a_wide_panel_are_listed():
    text = "dmu,x_2019,x_2020,y_2019,y_2020\na,2,3,4,5\nb,3,4\nc,1,2,3,4\n"
    table = read(text, layout="wide", inputs=("x",), outputs=("y",), drop_incomplete=True)
    assert [row[:2] for row in left_out(table)] == [("b", 3)]


def test_a_fault_in_a_wide_panel_is_placed_in_the_file():
    text = "dmu,a_2019,a_2020,b_2019,b_2020\np,2,3,4,5\nq,3,4,5,0\n"
    message = refusal(text, layout="wide", define=("(I)z=a/b",), outputs=("a",))
    assert "line 3, period 2020: division by 0" in message


@pytest.mark.parametrize(
    ("options", "wanted", "names"),
    [
        ({"exclude": ("A", "B")}, None, "C-2019 C-2020"),
        ({"exclude": ("A", "B-2019")}, None, "B-2020 C-2019 C-2020"),
        ({"exclude": ("A", "B"), "id": ("firm", "year")}, None, "C-2019 C-2020"),
        ({"exclude": ("A", "B")}, Wanted(period="year"), "C-2019 C-2020"),
        ({"exclude": ("A", "B")}, Wanted(group="year"), "C-2019 C-2020"),
        ({"exclude": ("B", "A-2019"), "where": ("totex > 3", "opex != 3", "sales < 12")}, None, ""),
        ({"exclude": ("4",), "where": ("year == 2020",), "number_rows": True}, None, "2 6"),
        ({"exclude": ("A",), "sum_by": ("region",)}, None, "south north"),
        ({"exclude": ("north",), "sum_by": ("region",)}, None, "south"),
    ],
)
def test_exclude(options, wanted, names):
    table = read(PANEL, wanted, **TOTEX, **options)
    assert table.names == tuple((names or "A-2020 C-2019 C-2020").split())


def test_refusals_of_choices():
    assert "no unit is named 'b'. Did you mean 'B'?" in refusal(PANEL, exclude=("b",), **TOTEX)
    assert "leaves no unit" in refusal(PANEL, exclude=tuple("ABC"), **TOTEX)
    assert "no unit meets --peers-where" in refusal(PANEL, peers_where="year < 2000", **TOTEX)
    assert "(--keep)" in refusal(PANEL, keep=("wages",), **TOTEX)


def test_a_list_of_names_is_told_to_repeat_the_option():
    assert refusal(PANEL, exclude=("A, B",), **TOTEX).endswith("give --exclude once for each unit.")
    with pytest.raises(FdhcgError, match="give --dmu once for each unit"):
        read(PANEL, **TOTEX).find_units(["A-2019,B-2019"], "--dmu")


@pytest.mark.parametrize(
    ("options", "name", "reason"),
    [
        ({"exclude": ("A",)}, "A", "named by --exclude A"),
        ({"exclude": ("A",)}, "A-2019", "named by --exclude A"),
        ({"where": ("opex > 2",)}, "A-2019", "does not meet --where opex > 2"),
    ],
)
def test_a_unit_that_is_asked_for_is_said_to_be_left_out(options, name, reason):
    with pytest.raises(FdhcgError, match=f"It was left out: {reason}"):
        read(PANEL, **TOTEX, **options).find_units([name], "--dmu")


def test_averages():
    options = {"keep": ("region", "wage"), "peers_where": "region == 'north' and wage > 5"}
    table = read(PANEL, average_by=("firm",), **TOTEX, **options)
    assert (table.names, table.rows) == (tuple("ABC"), numbers("3.5 10.5", "5.5 13", "8.5 8.5"))
    assert table.copied == {"region": ("north", "south", "north"), "wage": ("5.5", "6.5", "4")}
    assert (table.may_be_peer, table.rows_combined) == ((True, False, False), 6)
    assert list(table.lines) == [2, 4, 6]


def test_sums_by_period():
    feedback = Recorder()
    table = read(PANEL, Wanted(period="year"), feedback, sum_by=("region", "year"), **TOTEX)
    assert table.names == ("north-2019", "north-2020", "south-2019", "south-2020")
    assert (table.subjects[0], table.rows[0]) == ("north", numbers("13 19")[0])
    assert "unequal numbers of rows: 'south-2019' has 1" in feedback.warnings[0]


@pytest.mark.parametrize(
    ("options", "wanted", "message"),
    [
        ({"keep": ("firm",)}, None, "line 6, column 'firm': 'C' is not the 'A' that the same"),
        ({"keep": ("year",)}, None, "does not combine 'year'"),
        ({"keep": ("wage",)}, None, "does not combine 'wage'"),
        ({}, Wanted(group="year"), "Add it to --sum-by"),
        ({}, Wanted(variables=(("--ratio", "sales"),)), "a sum of ratios means nothing"),
        ({}, Wanted(figures=(("--prices", "wage"),)), "a sum of prices means nothing"),
        ({"average_by": ("firm",)}, None, "does not go with"),
        ({"sum_by": ("sales",)}, None, "Give each column one role"),
    ],
)
def test_what_cannot_be_summed(options, wanted, message):
    assert message in refusal(PANEL, wanted, **({"sum_by": ("region",)} | TOTEX | options))


def sites(title, cells):
    """Three sites in two years, with one further column."""
    rows = ("A,2020,2,8", "A,2021,2,8", "B,2020,3,6", "B,2021,3,6", "C,2020,4,4", "C,2021,4,4")
    lines = (f"{row},{cell}\n" for row, cell in zip(rows, cells.split(), strict=True))
    return f"site,year,(I)staff,(O)loans,{title}\n" + "".join(lines)


@pytest.mark.parametrize("how", ["sum_by", "average_by"])
@pytest.mark.parametrize(
    ("title", "cells", "options"),
    [
        ("audited", "1 1 0 1 1 1", {"peers_where": "audited == 1"}),
        ("audited", "1 0 0 1 1 0", {"peers_where": "audited > 0"}),
        ("audited", "1 0 0 1 1 0", {"keep": ("audited",)}),
        ("audited", "1 0 0 1 1 0", {"define": ("ok=audited",), "peers_where": "not 1 == ok"}),
        ("owner", "10 20 20 30 30 10", {"peers_where": "staff > 0 and owner in (10, 30)"}),
        ("size class", "1 2 2 3 3 1", {"keep": ("size class",)}),
        ("owner", "01 02 02 03 03 01", {"keep": ("owner",)}),
        ("owner", "2 2 2 3 4 4", {"keep": ("owner",)}),
    ],
)
def test_a_code_that_differs_within_a_unit_is_refused(how, title, cells, options):
    assert "does not combine" in refusal(sites(title, cells), **{how: ("site",)}, **options)


def test_a_flag_chooses_the_peers_of_sums():
    table = read(sites("audited", "1 1 0 0 1 1"), sum_by=("site",), peers_where="audited == 1")
    assert table.may_be_peer == (True, False, True)


@pytest.mark.parametrize(
    ("how", "title", "cells", "kept", "said"),
    [
        ("sum_by", "class", "2 2 1 1 3 3", "2 1 3", ""),
        ("sum_by", "latitude", "52.1 52.10 50 50 48 48", "52.1 50 48", ""),
        ("sum_by", "north", "52.1 52.10 50 50 48 48", "52.1 50 48", "note: does not add it up"),
        ("sum_by", "beds", "20 20 30 30 9 9", "20 30 9", "warning: does not add it up"),
        ("sum_by", "(I)beds", "20 20 30 30 9 9", "40 60 18", "note: adds up"),
        ("sum_by", "visits", "0 0 0 0 5 7", "0 0 12", "note: adds up 'visits'"),
        ("sum_by", "owner", "1 2 2 3 3 1", "3 5 4", "warning: adds up 'owner'"),
        ("average_by", "owner", "10 20 20 30 30 10", "15 25 20", "warning: averages 'owner'"),
        ("average_by", "km", "1.5 1.5 2 2 3 4", "1.5 2 3.5", "note: averages 'km'"),
    ],
)
def test_no_kept_column_is_combined_unsaid(how, title, cells, kept, said):
    feedback, notes = Recorder(), []
    feedback.note = notes.append
    options = {how: ("site",), "keep": (title,), "inputs": ("staff",)}
    table = read(sites(title, cells), feedback=feedback, **options)
    assert list(table.copied.values()) == [tuple(kept.split())]
    kind, _, words = said.partition(": ")
    told = [("note", n) for n in notes[1:]] + [("warning", w) for w in feedback.warnings]
    assert [(k, words in text) for k, text in told] == ([(kind, True)] if said else [])


def test_a_defined_copy_of_a_flag_is_added_up():
    options = {"define": ("audits=audited",), "peers_where": "audits >= 2"}
    table = read(sites("audited", "1 1 0 1 1 1"), sum_by=("site",), **options)
    assert table.may_be_peer == (True, False, True)


def test_percentages_are_not_summed_and_quotients_draw_a_warning():
    text = "firm,(I)x,(O)served\nA,1,40%\nA,2,50%\n"
    assert "a sum of ratios means nothing" in refusal(text, sum_by=("firm",))
    (warning,) = warnings_of(PANEL, define=("(I)x=opex/wage", "(I)k=capex/2"), sum_by=("firm",))
    assert "(I)x=opex/wage divides in each row" in warning


def test_a_bad_cell_does_not_vanish_in_an_average():
    text, options = PANEL + "A,2021,north,1,1,-9,1\n", {"average_by": ("firm",), **TOTEX}
    assert "line 8, column '(O)sales': '-9' is negative" in refusal(text, **options)
    table = read(text, drop_incomplete=True, **options)
    assert (table.rows[0], table.rows_combined) == (numbers("3.5 10.5")[0], 6)
    assert [row[:2] for row in left_out(table)] == [("A", 8)]


def test_a_combined_unit_that_is_dropped_lists_all_its_rows():
    text = PANEL + "D,2019,north,0,0,1,1\nD,2020,north,0,0,1,1\n"
    table = read(text, average_by=("firm",), drop_incomplete=True, **TOTEX)
    assert (list(table.left_out.lines), table.rows_combined) == ([8, 9], 6)


def test_a_data_frame_is_prepared_and_left_unchanged():
    frame = pd.read_csv(write("t.csv", PANEL)).assign(listed=[True, False] * 3)
    before = frame.copy()
    assert read(frame, where=("listed == 'True'",), **TOTEX).rows == numbers("3 10", "4 12", "10 9")
    assert frame.equals(before)


def test_what_pandas_has_worked_out_is_no_option():
    frame = pd.read_csv(write("t.csv", PANEL))
    mask, total = frame.year > 2019, frame.opex + frame.capex
    for options, wanted in (
        ({"where": mask}, "--where takes a condition as text"),
        ({"where": [mask, mask]}, "--where takes a condition as text"),
        ({"peers_where": mask.to_numpy()}, "--peers-where takes a condition as text"),
        ({"define": {"totex": total}}, "--define takes a formula as text"),
        ({"exclude": mask}, "--exclude takes names"),
    ):
        with pytest.raises(FdhcgError, match=wanted):
            fdhcg.score(frame, inputs="opex", **options)
    assert ReadOptions.pick({"exclude": frame.firm[:1]}).exclude == ("A",)


def test_a_second_table_gets_only_the_definitions_that_it_needs():
    define = ("pay=wage*2", "half=opex/2", "(I)totex=2*half+capex")
    options = {"define": define, "where": ("year == 2020",), "exclude": ("A",), "keep": ("pay",)}
    first, feedback = read(PANEL, **options), Recorder()
    for_reference = ReadOptions(**options).for_reference(None)

    def second(text):
        return read_matching(write("r.csv", text), first, for_reference, feedback).rows

    assert second("firm,capex,opex,sales\nA,1,2,3\n") == numbers("3 3")
    assert second("firm,totex,sales\nA,7,3\n") == numbers("7 3")
    assert not feedback.warnings
    assert second("firm,totex,capex,opex,sales\nA,7,1,2,3\n") == numbers("7 3")
    assert "its own column 'totex' is used" in feedback.warnings[0]
    with pytest.raises(FdhcgError, match=r"r\.csv: --define half=opex/2.* no column 'opex'"):
        second("firm,capex,sales\nA,1,3\n")


@pytest.mark.parametrize("years", [("2019", "2020"), ("2019Q4", "2020Q1")])
def test_repeated_names_suggest_commands_that_run(cli, years):
    text = PANEL.replace("year", "fiscal year").replace("2020", years[1]).replace("2019", years[0])
    given = "--id", "firm", "--inputs", "opex", "--where", "opex < 5", "--no-report"
    message = cli("score", write("t.csv", text), *given).err
    commands = [line for line in message.splitlines() if line.startswith("  fdhcg ")]
    assert [c.count("--where") for c in commands] == [1, 2, 1, 1]
    assert "--average-by firm" in commands[2] and "malmquist" in commands[3]
    assert [cli(*shlex.split(command)[1:]).code for command in commands] == [0] * 4
