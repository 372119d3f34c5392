"""A sound file is never blamed for what is amiss in the Python that reads it."""

import sys
from pathlib import Path

import pytest

import fdhcg
from fdhcg.tables.cells.workbooks import calamine
from tests.support.paths import CASES
from tests.support.reading import TABLES, refusal, unzipped, zipped

SHOPS = CASES / "faults" / "reading" / "shops.ods"


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("path", [*sys.path, Path("lib")]),
        ("executable", ""),
        ("executable", None),
        ("executable", "no-such-python"),
        ("frozen", True),
    ],
    ids=["a Path", "empty", "none", "missing", "frozen"],
)
def test_a_workbook_is_read_however_python_was_started(monkeypatch, setting, value):
    monkeypatch.setattr(sys, setting, value, raising=False)
    assert list(fdhcg.score(SHOPS, hull="crs").scores.score_exact) == ["1", "3/5", "2/5"]


def test_damage_is_still_named_without_a_second_python(monkeypatch):
    monkeypatch.setattr(sys, "executable", "")
    damaged = zipped(unzipped(SHOPS.read_bytes()) | {"content.xml": b"<a></b>"})
    assert "not a readable .ods workbook" in refusal(damaged)


@pytest.mark.parametrize(
    ("file", "module"),
    [
        (SHOPS, "python_calamine"),
        (TABLES / "old.xls", "fdhcg.tables.cells.workbooks.xls"),
        (TABLES / "stata.dta", "pandas.io.stata"),
    ],
)
def test_a_library_that_does_not_load_is_named(monkeypatch, file, module):
    monkeypatch.setattr(sys, "executable", "")
    monkeypatch.delitem(sys.modules, "fdhcg.tables.cells.stata", raising=False)
    monkeypatch.setitem(sys.modules, module, None)
    message = refusal(file)
    assert module in message and "cannot be loaded" in message


def test_running_out_of_time_is_no_damage(monkeypatch):
    monkeypatch.setattr(calamine, "_MOST_SECONDS", 0)
    assert "given up, since it took more than 0 seconds" in refusal(SHOPS)
