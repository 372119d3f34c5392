"""Any text can be shown on a terminal and written as XML."""

import sys
from xml.etree import ElementTree

import pytest

from fdhcg.model.text import printable
from fdhcg.reports.junit import Case, junit_xml

EVERY_CHARACTER = "".join(map(chr, range(sys.maxunicode + 1)))


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("a\nb\tc\x1b[2J\x9b", r"a\nb\tc\x1b[2J\x9b"),
        ("\u202egpj\u2069\u200f", r"\u202egpj\u2069\u200f"),
        ("\ud800\ufffe", r"\ud800\ufffe"),
    ],
)
def test_what_would_be_obeyed_is_spelt_out(text, shown):
    assert printable(text) == shown


def test_ordinary_names_stay():
    name = "Łódź 投入 می\u200cرود C:\\data 👩\u200d🌾"
    assert printable(name) == name


def test_any_text_becomes_one_line_of_well_formed_xml():
    assert len(printable(EVERY_CHARACTER).splitlines()) == 1
    case = ElementTree.fromstring(junit_xml("suite", [Case(EVERY_CHARACTER)])).find(".//testcase")
    assert case.get("name") == printable(EVERY_CHARACTER)
