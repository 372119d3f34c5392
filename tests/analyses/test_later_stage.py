"""An analysis may see all scores and ask again, and that is searched, resumed and verified."""

from fractions import Fraction
from pathlib import Path
from statistics import median

import pandas as pd
import pytest

import fdhcg
from fdhcg.analyses.analysis import TwoStage
from fdhcg.analyses.measures.measure import Subject
from fdhcg.analyses.scores import AddOn
from fdhcg.commands.solving import checkpoint
from fdhcg.model.declared import declares, option
from fdhcg.model.findings import Section, rational
from fdhcg.model.request import StudyOptions
from tests.support.add_ons import add_to_the_catalogue
from tests.support.files import snapshot
from tests.support.paths import CLINICS
from tests.support.report_kinds import failures_of
from tests.support.tampering import edit_certificate

REPORT = Path("report")
TABLE = pd.read_csv(CLINICS).head(40)


class Catching(AddOn, TwoStage):
    """Scores each unit below the median again, against the lower half alone."""

    @declares
    class Options(StudyOptions):
        catching: bool = option(False, "Score the lower half among themselves.")

    def ask(self, unit, score):
        yield from ()
        return score.value

    def survey(self, scores, found):
        middle = median(score.value for score in scores)
        upper = [unit for unit, value in enumerate(found) if value >= middle]
        return self.study.reference_set.peers_of(0).leaving_out(upper)

    def ask_again(self, unit, found, peers):
        if unit in peers.without:
            return None
        return (yield from self.measure.score("lower", Subject.of(self.study, unit), peers)).value

    def tabulate(self, found):
        return Section(rational("lower", found))


@pytest.fixture(autouse=True)
def offer_the_analysis(monkeypatch):
    add_to_the_catalogue(monkeypatch, Catching)


def score(**options):
    return fdhcg.score(TABLE, catching=True, **{"out": REPORT, "jobs": 1, "hull": "vrs"} | options)


@pytest.mark.parametrize("options", [{}, {"hull": "frh"}, {"solver": "cbc", "jobs": 2}])
def test_the_later_scores_are_those_of_the_subset_and_verify(options):
    scores = score(**options).scores
    values = list(map(Fraction, scores.score_exact))
    lower = [value < median(values) for value in values]
    model = {"hull": "vrs", "keep_index": True} | options
    expected = fdhcg.score(TABLE[lower], **model).scores
    assert list(scores.lower_exact[lower]) == list(expected.score_exact)
    assert scores.lower.notna().sum() == sum(lower)
    assert failures_of() == ()


@pytest.mark.parametrize(
    ("forge", "failure"),
    [
        (lambda records: records.pop(), "lower: its certificate is missing"),
        (lambda records: records[-1]["portfolio"][0].__setitem__(1, 10**30), "lower: its duals"),
        (lambda records: records.append(records[-1] | {"case": 80}), "case 80 are one too many"),
    ],
)
def test_a_forged_later_answer_fails(forge, failure):
    score()
    with edit_certificate(REPORT) as (_, records):
        forge(records)
    assert failure in failures_of()[0]


@pytest.mark.parametrize("finished", [10, 55])
def test_a_run_resumes_from_either_stage_with_the_same_bytes(monkeypatch, finished):
    score(out="whole")
    add = checkpoint.Checkpoint.add

    def add_and_stop(self, case, records):
        add(self, case, records)
        if len(self.finished) == finished:
            raise KeyboardInterrupt

    with monkeypatch.context() as stopping, pytest.raises(KeyboardInterrupt):
        stopping.setattr(checkpoint, "LONG_JOURNAL", 5000)
        stopping.setattr(checkpoint.Checkpoint, "add", add_and_stop)
        score()
    score(resume=True)
    assert snapshot(REPORT) == snapshot("whole")


def test_one_unit_cannot_be_verified_alone():
    name = score().scores.dmu[0]
    with pytest.raises(fdhcg.FdhcgError, match="each unit's result rests on all"):
        fdhcg.verify(REPORT, dmu=name)
