"""A zero that stands in for the result of a formula does not pass for that result."""

import re
import struct

import pytest

from tests.support.reading import TABLES, edited, read, refusal, unzipped, warnings_of, zipped
from tests.support.workbooks import Result, binary_workbook, changed

DOUBT = "every formula in the column 'y2' gives 0"
SAVED_BY_EXCEL, CALCULATE_ON_LOAD = 0x6A, 0x01


def xlsb(calculation, result=0):
    rows = ["dmu", "x", "y1", "y2"], ["A", 2, 4, Result(0)], ["B", 4, 4, Result(result)]
    return binary_workbook(*rows, calculation=calculation)


def xls(old, new):
    data = (TABLES / "zeros_kept.xls").read_bytes()
    assert old in data and len(old) == len(new)
    return data.replace(old, new)


def xls_by_library(flags):
    """nocache_row.xls, with 0 where it has no result."""
    data = (TABLES / "nocache_row.xls").read_bytes()
    return data.replace(b"\3\0\0\0\0\0\xff\xff\0", bytes(8) + bytes([flags]))


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_libreoffice_keeps_the_zeros_that_it_finds(kind):
    (warning,) = warnings_of(TABLES / f"zeros_kept.{kind}")
    assert DOUBT in warning


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_column_of_results_shows_that_the_zeros_are_true(kind):
    assert warnings_of(TABLES / f"zeros_calculated.{kind}") == []


def test_a_single_result_shows_nothing():
    stamp = '<table:table-cell table:formula="of:=TODAY()" office:value="46000"/>'
    parts = unzipped((TABLES / "zeros_kept.ods").read_bytes())
    padding = rb'<table:table-cell table:number-columns-repeated="\d{4,}"/>'
    content, stamps = re.subn(padding, stamp.encode(), parts["content.xml"], count=1)
    assert stamps
    assert DOUBT in warnings_of(zipped(parts | {"content.xml": content}))[0]


def test_zeros_that_excel_saved_are_true():
    engine = b"\xc1\x01\x08\0\xc1\x01\0\0"
    links = "xl/_rels/workbook.xml.rels"
    chain = '<Relationship Id="c" Type="x/calcChain" Target="calcChain.xml"/></Relationships>'
    xlsx = unzipped(edited("zeros_kept.xlsx", links, "</Relationships>", chain))
    for data in (
        zipped(xlsx | {"xl/calcChain.xml": "<calcChain/>"}),
        xlsb(SAVED_BY_EXCEL),
        xls(engine + struct.pack("<I", 101716), engine + struct.pack("<I", 191029)),
        edited("zeros_kept.ods", "meta.xml", "generator>LibreOffice", "generator>MicrosoftOffice"),
    ):
        assert warnings_of(data) == []


def test_a_workbook_that_asks_to_be_calculated_is_refused():
    assert "D2, D3" in refusal(xlsb(SAVED_BY_EXCEL | CALCULATE_ON_LOAD))
    assert read(xlsb(SAVED_BY_EXCEL | CALCULATE_ON_LOAD, result=5)).rows[1][-1] == 5
    assert "B4, C4" in refusal(xls_by_library(flags=2), drop_incomplete=True)
    iteration_count, uncalculated = b"\x0c\0\2\0\x64\0", b"\x5e\0\2\0\0\0"
    assert "D2, D3" in refusal(xls(iteration_count, uncalculated))


def test_the_zeros_of_an_unknown_writer_draw_a_warning():
    saved = (TABLES / "zeros_calculated.ods").read_bytes()
    for data in (xlsb(None), changed(saved, "meta.xml", "Office", "Library")):
        (warning,) = warnings_of(data)
        assert DOUBT in warning


def test_a_unit_without_inputs_is_traced_to_its_formulas():
    assert "perhaps since its formulas were never calculated" in refusal(xls_by_library(flags=0))
