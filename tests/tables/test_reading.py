"""Files as people save them give the clean table, or an error that names the place."""

import io
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fdhcg
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.table import Table
from fdhcg.tables import limits
from fdhcg.tables.notation.numbers import Unreadable, read_number
from fdhcg.tables.reading import read_table
from tests.support.commands import run_program
from tests.support.files import read_rows, write
from tests.support.paths import DATASETS, PAPER, needs_datasets
from tests.support.reading import Recorder, numbers, read, refusal

CLEAN = Table(("Zürich", "007"), ("staff",), ("sales",), numbers("1234.5 3", "2 0.25"))
TEXT = "dmu,(I)staff,(O)sales\nZürich,1234.5,3\n007,2,0.25\n"


@pytest.mark.parametrize(
    "content",
    [
        *(
            TEXT.encode(e)
            for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        *(TEXT.replace("\n", end) for end in ("\r", "\r\n", "\r\r\n", ",,\n", "\n\n,,\n")),
        *(TEXT.replace(",", gap) for gap in (";", "\t", "|", " , ", ",\t", ",\xa0")),
        TEXT.rstrip() + "\x1a",
        "sep=;\n" + TEXT.replace(",", ";"),
        "Survey, 2024\nInput, Output\n\n" + TEXT,
        "Branches;;\n" + TEXT.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
        TEXT.replace("1234.5", '"1,234.5"'),
        TEXT.replace("1234.5", "1'234.5").replace("0.25", ".25"),
        TEXT.replace("1234.5", "1\u202f234.5").replace("0.25", "+2.5E-1"),
        TEXT.replace("1234.5", "１２３４．５").replace("(I)", "（I）"),
        TEXT.replace("1234.5", "€1234.5").replace(",2,", ",€ 2,"),
        ",dmu,,(I)staff,(O)sales\n,Zürich,,1234.5,3\n,007,,2,0.25\n",
        ",dmu,(I)staff,(O)sales\n0,Zürich,1234.5,3\n1,007,2,0.25\n",
        'Sales {o},note,STAFF {i},Name\n3,"a, b",1234.5,Zürich\n0.25,,2,007\n'.replace(
            "Sales", "sales"
        ).replace("STAFF", "staff"),
    ],
)
def test_variants_of_one_table(content):
    assert read(content) == CLEAN


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("(i) a,(o) b", ("a", "b")),
        ("a {I},b {O}", ("a", "b")),
        ("Input,OUTPUT", ("Input", "OUTPUT")),
        ("input1,output2", ("input1", "output2")),
        ("in_a,OUT_b", ("a", "b")),
        ("in_a,out_a", ("in_a", "out_a")),
        ("X,y1", ("X", "y1")),
        ("I1,o1", ("I1", "o1")),
    ],
)
def test_role_marks(header, names):
    table = read(f"index,income,{header}\nA,9,1,2\n")
    assert (table.inputs, table.outputs, table.rows) == (names[:1], names[1:], numbers("1 2"))


def test_roles_are_never_guessed():
    message = refusal("dmu,staff,net sales\nA,1,2\n")
    assert "'dmu', 'staff', 'net sales'" in message
    assert "inputs=['staff'], outputs=['net sales']" in message
    assert "Did you mean 'staff'" in refusal("dmu,staff,y\nA,1,2\n", inputs=("staf",))


def test_units_are_numbered_or_their_names_joined():
    roles = {"inputs": ("b",), "outputs": ("c",)}
    assert read("a,b,c\n681,1,2\n559,2,2\n", **roles).names == ("1", "2")
    panel = "Country,Year,b,c\nAUS,2010,1,2\nAUS,2011,2,2\n"
    assert read(panel, id=("Year", "Country"), **roles).names == ("2010-AUS", "2011-AUS")
    assert read(panel, **roles).names == ("AUS-2010", "AUS-2011")


@pytest.mark.parametrize(
    "content",
    [
        'dmu,x,y\nA,"1,234",5\nB,"2,500",7\n',
        "dmu;x;y\nA;1.234;5\nB;2.500;7\n",
        "dmu\tx\ty\nA\t1.234\t5\nB\t987\t7\n",
    ],
)
def test_an_ambiguous_column_names_the_flag_that_settles_it(content):
    assert "line 2, column 'x'" in refusal(content)
    assert "--decimal point or --decimal comma" in refusal(content, drop_incomplete=True)
    found = {read(content, decimal=mark).rows[0][0] for mark in ("point", "comma")}
    assert found == {1234, Decimal("1.234")}


def test_other_columns_settle_the_decimal_mark():
    assert read("dmu;x;y\nA;1.234;5,5\n").rows == numbers("1234 5.5")
    assert read("dmu;x;y\nA;1.234;5.5\n").rows == numbers("1.234 5.5")
    assert "not written with a decimal point" in refusal("dmu;x;y\nA;1.5;5\nB;2.5;5\nC;1,5;5\n")


FAULTY = "dmu,x,y\nA,,1\nB,-2,1\nC,inf,1\nD,1,ten\nE,1\nF,1,2,3\nG,0,4\n,1,1\nH,2,2\n"


def test_one_message_lists_every_place(cli):
    outcome = cli("score", write("t.csv", FAULTY))
    assert (outcome.code, outcome.out) == (2, "")
    for part in (
        "t.csv: 8 problems",
        "line 2, column 'x': the cell is missing",
        "line 3, column 'x': '-2' is negative",
        "line 4, column 'x': 'inf' is infinite",
        "line 5, column 'y': 'ten' is not a number",
        "line 6: the row has 2 cells",
        "line 7: the row has 4 cells",
        "line 8: the unit 'G' has no input",
        "line 9: the unit has no name",
        "--drop-incomplete",
    ):
        assert part in outcome.err


def test_dropped_rows_are_listed(cli):
    outcome = cli("score", write("t.csv", FAULTY), "--drop-incomplete", "--format", "csv")
    assert outcome.scores == {"H": "1"}
    assert all(f"left out '{name}'" in outcome.err for name in "ABCDEFG")
    assert cli("verify", "t-report", "--data", "t.csv").code == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the table is empty"),
        ("dmu,x,y\n", "a header but no units"),
        ("dmu,x,y\nA,1,2\nA,2,3\n", "line 3: 'A' is a duplicate of the unit name on line 2"),
        ("dmu,x,x,y\nA,1,2,3\n", "both column 2 and column 3"),
        ("A,1,2\nB,2,3\n", "no header was found"),
        ('dmu,x,y\n"A,1,2\nB,2,3\nC",3,4\n', "line 2: a quotation mark is left open"),
        ("dmu,x,y,note\nA,1,2,\nB,1,234,5,\nC,2,2,\n", "line 3: the row has 5 cells"),
        ("dmu,x,y\nA,5%,2\nB,0.04,2\n", "'5%' is not a number"),
        ("dmu,x,y\nA,1_000,2\n", "not a number"),
        ("dmu,x,y\nA,1e999999999,2\n", "the limit"),
        ("dmu,x,y\nA,1e-301,2\n", "the limit"),
        (f"dmu,x,y\nA,{'7' * 61},2\n", "longer than 60 digits"),
        (f"dmu,x,y\n{'A' * 501},1,2\n", "longer than 500 characters"),
        (f"dmu,x,y\nA,1,{'2' * 200_000}\n", "a cell is longer"),
        (
            ",".join(["y", *(f"x{n}" for n in range(60))]) + "\n" + "1," * 60 + "1",
            "the limit is 60",
        ),
        ("x,y" + ",a" * 2000, "more than 2,000 columns"),
        (b"PK\x03\x04broken", "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0....", "Excel workbook"),
        (b"\xef\xbb\xbfdmu,x,y\n\xff,1,2\n", "line 2: not valid utf-8"),
    ],
    ids=lambda value: ascii(value[:25]),
)
def test_refusals(content, message):
    assert message in refusal(content)


def test_size_limits(monkeypatch):
    monkeypatch.setattr(limits, "UNITS", 3)
    assert "more than 3 units" in refusal(PAPER.read_text())
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "larger than" in refusal(PAPER.read_text())


def test_warnings(cli):
    assert (
        "'Total' looks like a summary row" in cli("score", write("t.csv", TEXT + "Total,9,9\n")).err
    )
    russian = write("t.csv", "dmu,x,y\nТверь,1,2\n".encode("cp1251"))
    assert "--encoding" in cli("score", russian).err
    assert list(cli("score", russian, "--encoding", "cp1251", "--format", "csv").scores) == [
        "Тверь"
    ]
    assert read(TEXT.encode().replace(b"007", b"Gen\xc3\xa8ve \xc3\xa9\xff")).names[0] == "Zürich"


def test_workbooks(cli):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("2024")
    for row in (
        ["Survey"],
        [],
        [None, "dmu", "(I)staff", "(O)sales"],
        [None, "Zürich", 1234.5, 3],
        [None, 7, "2", 0.55 - 0.3],
    ):
        sheet.append(row)
    sheet["B5"].number_format = "000"
    book.save("t.xlsx")
    for name in ("2024", "2"):
        assert read_table("t.xlsx", ReadOptions(sheet=name), Recorder()) == CLEAN
    assert "Warning" not in cli("score", "t.xlsx").err
    book.copy_worksheet(sheet)
    book.save("t.xlsx")
    assert "choose another with --sheet" in cli("score", "t.xlsx").err
    assert "Did you mean '2024'" in cli("score", "t.xlsx", "--sheet", "2025").err


def test_standard_input():
    outcome = run_program("score", "-", "--format", "csv", input=PAPER.read_text().encode("utf-16"))
    assert outcome.scores["C"] == "3/5"
    assert Path("stdin-report/run.json").exists()


def test_data_frames():
    frame = pd.read_csv(io.StringIO(TEXT), dtype={"dmu": str})
    for variant in (
        frame,
        frame.set_index("dmu"),
        frame.set_index("dmu").rename_axis(None),
        frame.convert_dtypes(),
    ):
        assert read_table(variant, ReadOptions(), Recorder()) == CLEAN
    narrow = pd.DataFrame({"x": [0.1, 1.234], "y": [1, 2]}).astype("float32")
    assert read_table(narrow, ReadOptions(), Recorder()).rows == numbers("0.1 1", "1.234 2")
    with pytest.raises(fdhcg.FdhcgError, match="row 2, column 'x': the cell is missing"):
        fdhcg.score(pd.DataFrame({"x": [1, None], "y": [1, 2]}))


@needs_datasets
@pytest.mark.parametrize(
    ("file", "flags", "clean"),
    [
        ("charnes1981.csv", [], "schools"),
        (
            "electricityFirms.csv",
            ["--inputs", "TOTEX", "--outputs", "Energy,Length,Customers"],
            "electricity",
        ),
        (
            "abatementCost.csv",
            ["--inputs", "HRSN,CPNK,GHG", "--outputs", "VALK", "--id", "Country,Year"],
            "countries",
        ),
    ],
)
def test_files_as_published(cli, file, flags, clean):
    scores = cli(
        "score", DATASETS / "as-published" / file, *flags, "--format", "csv", "--no-report"
    ).scores
    assert scores == {
        r["dmu"]: r["score_exact"] for r in read_rows(DATASETS / f"expected/{clean}.input.csv")
    }


@needs_datasets
def test_a_published_file_with_an_empty_first_column(cli):
    outcome = cli("score", DATASETS / "as-published/DEA_example2_data.csv", "--format", "csv")
    assert "".join(outcome.scores) == "ABCDEFGHIJK"
    assert "inputs: I1, I2, I3; outputs: O1, O2" in outcome.err


amounts = st.builds(
    lambda digits, places: Decimal(digits).scaleb(-places), st.integers(1, 10**8), st.integers(0, 4)
)
styles = st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")])


def spell(number, style):
    return f"{number:,f}".translate({ord("."): style[0], ord(","): style[1]})


@settings(max_examples=300)
@given(number=amounts, style=styles)
def test_a_number_reads_back_in_its_own_style(number, style):
    mark = "point" if style[0] == "." else "comma"
    assert read_number(spell(number, style), mark) == number
    assert read_number(f"{number:E}".replace(".", style[0]), mark) == number


@settings(max_examples=300)
@given(text=st.text("0123456789.,eE+- _", max_size=12))
def test_any_text_is_a_number_or_a_reason(text):
    number = read_number(text, "point")
    if not isinstance(number, Unreadable):
        assert number == Decimal(text.replace(",", "").replace(" ", "")) >= 0


@settings(max_examples=400)
@given(
    rows=st.lists(st.tuples(amounts, amounts), min_size=1, max_size=4),
    style=styles,
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", "Survey 2024", "Source: a, b; c"]),
)
def test_a_table_is_read_right_or_called_ambiguous(rows, style, delimiter, encoding, end, title):
    lines = [
        ["dmu", "x", "y"],
        *([f"u{n}", *(spell(c, style) for c in row)] for n, row in enumerate(rows)),
    ]
    quoted = (delimiter.join(f'"{c}"' if delimiter in c else c for c in line) for line in lines)
    content = end.join([title, *quoted]).encode(encoding)
    assert read(content, decimal="point" if style[0] == "." else "comma").rows == tuple(rows)
    try:
        found = read(content).rows
    except fdhcg.FdhcgError as error:
        assert "is ambiguous" in str(error)
    else:
        # Outside semicolon files, 1.234 has a decimal point unless another cell says otherwise.
        no_comma = not any("," in cell for line in lines for cell in line)
        by_convention = style == (",", ".") and delimiter != ";" and no_comma
        assert found == tuple(rows) or by_convention


@settings(max_examples=300)
@given(
    content=st.text('xy12.,;\t"\n\r -e', max_size=40),
    header=st.sampled_from(["", "x,y\n", "dmu;x;y\n"]),
)
def test_any_file_is_a_table_or_a_clear_error(content, header):
    try:
        table = read(header + content)
    except fdhcg.FdhcgError as error:
        assert "t.csv" in str(error)
    else:
        assert all(min(row) >= 0 and any(row[: len(table.inputs)]) for row in table.rows)
