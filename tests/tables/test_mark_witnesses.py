"""An unused column settles the decimal mark, if it is sound evidence."""

import pytest

from tests.support.reading import TABLES, numbers, read, refusal, warnings_of


def table(title, cells, delimiter=",", x="1,234"):
    rows = [("dmu", "x", "y", title)]
    rows += [(f"u{at}", x, "5", cell) for at, cell in enumerate(cells.split("|"))]
    return "".join(delimiter.join(f'"{cell}"' for cell in row) + "\n" for row in rows)


def test_thousands_in_an_unused_column():
    file = TABLES / "quoted_thousands.csv"
    assert read(file).rows == numbers("1234 8000", "2468 8000", "3085 16000")
    assert warnings_of(file) == []


@pytest.mark.parametrize(
    ("cells", "delimiter", "x", "meant"),
    [
        ("1,234.50|NA", ",", "1,234", "1234"),
        ("2.5|3.75", ",", "1,234", "1234"),
        ("1.234,50|7", ",", "1,234", "1.234"),
        ("1,5 %|2,7 %", ",", "1,234", "1.234"),
        ("1,5|2,75", ";", "1.234", "1234"),
        ("12.345.678|987", ";", "1.234", "1234"),
        ("0.25|112.5", ";", "1.234", "1.234"),
        ("12,5|0,75", "\t", "1,234", "1.234"),
    ],
)
def test_sound_evidence(cells, delimiter, x, meant):
    assert read(table("assets", cells, delimiter, x)).rows[0] == numbers(f"{meant} 5")[0]


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("opened", "01.02.2020|15.03.2021"),
        ("opened", "3.2020|12.2021"),
        ("opened", "2020.01|2021.11"),
        ("opened", "31.12|15.03"),
        ("sector", "01.11|47.30"),
        ("ICD code", "250.01|401.9"),
        ("Softwareversion", "1.2|3.4"),
        ("app", "1.9|1.10"),
        ("app", "1.2.3|1.4"),
        ("wards", "1,2|3,14"),
        ("wards", "4,2|1,2,3"),
        ("rooms", "101,102,105|201,202,203"),
        ("host", "192.168.100.200|10.100.200.101"),
        ("assets", "12.5|7,5"),
        ("assets", "12,345|7"),
    ],
)
@pytest.mark.parametrize("delimiter", ",\t")
def test_what_is_no_evidence(title, cells, delimiter):
    assert "is ambiguous" in refusal(table(title, cells, delimiter))


def test_a_weak_sign_does_not_overturn_the_usual_mark():
    assert "is ambiguous" in refusal(table("app", "1.2|2.1", ";", "1.234"))


def test_unused_columns_that_disagree():
    assert "is ambiguous" in refusal("dmu;x;y;a;b\nA;1.234;5;1,234.5;1.234,5\n")


def test_the_used_columns_and_the_option_come_first():
    assert read("dmu;x;y;a\nA;1.234;5,5;1,234.5\n").rows == numbers("1234 5.5")
    assert read("dmu;x;y;a\nA;1.234;5;1,234.5\n", decimal="comma").rows == numbers("1234 5")
