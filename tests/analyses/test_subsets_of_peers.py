"""A question's peers may be any subset of the rows, whatever presolve has replaced."""

from pathlib import Path
from unittest.mock import patch

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fdhcg
from fdhcg.analyses.measures.measure import Subject
from fdhcg.analyses.scores import AddOn
from fdhcg.model.declared import Names, declares, option
from fdhcg.model.findings import Section, rational
from fdhcg.model.question import Peers
from fdhcg.model.request import StudyOptions
from tests.support.add_ons import add_to_the_catalogue
from tests.support.data_warnings import random_data
from tests.support.paths import BRANCHES
from tests.support.report_kinds import failures_of

TABLE = pd.read_csv(BRANCHES)
NAMES = list(TABLE.iloc[:, 0])


class Without(AddOn):
    @declares
    class Options(StudyOptions):
        without: Names = option((), "Also score each unit without these peers.")

    def __init__(self, options, scores):
        super().__init__(options, scores)
        self.left_out = self.study.table.find_units(options.without, "--without")

    def ask(self, unit, score):
        peers = self.study.reference_set.peers_of(unit).leaving_out(self.left_out)
        return (yield from self.measure.score("subset", Subject.of(self.study, unit), peers)).value

    def tabulate(self, found):
        return Section(rational("subset", found))


@pytest.fixture(autouse=True)
def offer_the_analysis(monkeypatch):
    add_to_the_catalogue(monkeypatch, Without)


@random_data
@given(
    left_out=st.sets(st.sampled_from(NAMES), min_size=2, max_size=len(NAMES) - 1),
    hull=st.sampled_from(["frh", "frh", "fdh", "vrs", "crs"]),
    measure=st.sampled_from(["radial", "sbm"]),
)
def test_the_scores_are_those_against_a_table_of_the_subset(left_out, hull, measure):
    model = {"hull": hull, "measure": measure, "jobs": 1}
    with patch("fdhcg.search.dominance._ENTRIES_PER_TRY", 0.01):
        found = fdhcg.score(TABLE, without=sorted(left_out), out="report", **model).scores
    subset = TABLE[~TABLE.iloc[:, 0].isin(left_out)]
    expected = fdhcg.score(TABLE, reference=subset, **model).scores
    assert list(found.subset_exact) == list(expected.score_exact)
    assert failures_of(Path("report")) == ()


@pytest.mark.parametrize(
    ("search", "failure"),
    [("fdhcg.search.presolve.Presolved._helped_by", "subset"), (None, "to be left out")],
)
def test_a_search_that_revives_no_unit_or_leaves_none_out_is_caught(monkeypatch, search, failure):
    efficient = list(fdhcg.score(TABLE).scores.query("score == 1").dmu)
    with monkeypatch.context() as careless:
        if search:
            careless.setattr(search, {})
        else:
            careless.setattr(Peers, "leaving_out", lambda peers, units: peers)
        fdhcg.score(TABLE, without=efficient, out="report", jobs=1)
    assert any(failure in each for each in failures_of(Path("report")))
