"""A packed column reads as the list of its cells does, in every file and on the page."""

import csv
import io
from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from fdhcg.model import cells
from fdhcg.model.figures import to_floats
from fdhcg.model.findings import Column, text
from fdhcg.model.packed import Mixes, NamedMixes, Ratios, Rounded
from fdhcg.model.wording import to_float
from fdhcg.reports.display import displayed

SIZES = st.integers(1, 99) | st.integers(1, 10**20) | st.integers(0, 700).map(lambda n: 10**n)
TOPS = st.just(0) | SIZES | SIZES.map(int.__neg__)
PAIRS = st.lists(st.tuples(TOPS, SIZES) | st.just((0, 0)), max_size=12)
# These lie at the edges of a notation, or halfway between two roundings.
EDGES = [(1, 1), (7, 7), (100, 1), (10**15 - 1, 1), (10**16 - 1, 10), (1, 10**6), (1, 10**7)]
EDGES += [(99_996, 10**5), (100_004, 10**5), (12_345, 10**5), (1, 10**4), (9, 10**5), (10**6, 1)]
EDGES += [(10**15 + 5, 10**16), (10**15 + 15, 10**16), (10**30 - 1, 10**30), (0, 5), (0, 0)]


def ratios(pairs):
    return Ratios([top for top, _ in pairs], [bottom for _, bottom in pairs])


@given(PAIRS, st.sampled_from(["number", "exact"]))
@example(EDGES, "number")
@example([*EDGES, (10**5000 + 1, 3)], "exact")
@example(EDGES, "exact")
def test_ratios_are_spelt_as_their_fractions_are(pairs, kind):
    fractions = [Fraction(*pair) if pair[1] else None for pair in pairs]
    packed, plain = Column("", kind, ratios(pairs)), Column("", kind, fractions)
    assert list(packed.cells) == fractions
    assert cells.spell(packed) == cells.spell(plain)
    assert displayed(packed) == displayed(plain)
    assert to_floats(packed.cells) == [
        each if each is None else to_float(each) for each in fractions
    ]


@given(st.lists(st.tuples(TOPS, SIZES), max_size=12))
@example([(10**40, 10**40 + 1), (10**40 - 1, 10**40), (2, 4), (1, 2)])
def test_sort_keys_compare_as_the_fractions_do(pairs):
    keyed = list(zip(ratios(pairs).sort_keys(), ratios(pairs), strict=True))
    for key, value in keyed:
        assert [key < other for other, _ in keyed] == [value < other for _, other in keyed]


@given(st.lists(st.tuples(st.lists(SIZES, max_size=3), SIZES), max_size=6), st.booleans())
@example([([6, 3, 10**16 * 3], 3), ([], 0), ([12_345_678], 10)], False)
@example([([6, 3, 10**16 * 3], 3), ([], 0), ([12_345_678], 10)], True)
def test_mixes_are_spelt_as_their_lists_are(mixes, numbered):
    units = [tuple(range(len(parts))) for parts, _ in mixes]
    column = Mixes(units, [tuple(parts) for parts, _ in mixes], [divisor for _, divisor in mixes])
    packed = Column("", "portfolio", NamedMixes(column, ["17" if numbered else "A", "B", "=C"]))
    plain = packed._replace(cells=list(packed.cells))
    assert cells.written(packed) == cells.written(plain)
    assert displayed(packed) == displayed(plain)


def test_a_column_is_cut_reordered_and_joined():
    column = Rounded(["0.5", "", "2"])
    assert list(column[1:]) == [None, 2]
    assert column.followed_by([column[:1]]).taken([3, 2, 1]).texts == ["0.5", "2", ""]


@pytest.mark.parametrize(
    "name", ["a,b", 'say "x"', "two\nlines", "=1+1", " @x", "'=x", "-1.5", "\t"]
)
def test_a_file_in_parts_quotes_and_guards_wherever_it_must(name, monkeypatch):
    monkeypatch.setattr(cells, "ROWS_AT_ONCE", 2)
    names = ["A", "B", "C", name, "E"]
    columns = [text("dmu", names), Column("n", "whole", range(5))]
    rows = list(csv.reader(io.StringIO(cells.csv_text(columns))))
    assert rows == [["dmu", "n"], *([cells.guard(each), str(n)] for n, each in enumerate(names))]
