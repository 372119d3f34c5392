"""The influence of each peer against enumeration."""

import pytest
from hypothesis import given

import fdhcg
from fdhcg.search.searcher import Searcher
from tests.oracles import enumeration
from tests.support.data_warnings import (
    random_data,
)
from tests.support.files import write
from tests.support.random_tables import SMALL, samples
from tests.support.scoring import (
    both_ways,
    exact,
)


@pytest.mark.grid
@random_data
@both_ways
@given(sample=samples(units=(3, 7), **SMALL))
def test_influence(sample, solver, orientation):
    result = fdhcg.score(sample.frame(), influence=True, solver=solver, orientation=orientation)
    listed = {(row.peer, row.dmu): row for row in result.influence_units.itertuples()}
    for gone in range(len(sample.rows)):
        rest, moved = sample.rows[:gone] + sample.rows[gone + 1 :], 0
        for at, own in enumerate(sample.rows):
            before, after = (
                enumeration.score(r, own, sample.inputs, orientation) for r in (sample.rows, rest)
            )
            if row := listed.get((f"u{gone}", f"u{at}")):
                assert (
                    exact([row.score_without_exact])[0]
                    if row.status_without == "optimal"
                    else row.status_without
                ) == after
                moved += before != after
            elif at != gone:
                assert before == after
        assert result.influence[result.influence.peer == f"u{gone}"].changed.sum() == moved


@pytest.mark.filterwarnings("ignore::UserWarning")  # The large unit is far beyond the others.
def test_a_portfolio_of_many_peers_tries_only_a_few_earlier_answers(monkeypatch):
    rows = [f"u{n},{100 + n},100" for n in range(14)]
    table = write("t.csv", "\n".join(["dmu,(I)x,(O)y", *rows, "big,2000,1000"]))
    tried, scale = [], Searcher.scale

    def noting(self, question, **options):
        tried.append(len(question.known))
        return scale(self, question, **options)

    monkeypatch.setattr(Searcher, "scale", noting)
    assert len(fdhcg.score(table, dmu="big", max_copies=1, influence=True).influence) == 10
    assert max(tried) == 4
