"""Each sheet is declared proven, estimated or copied, and verify goes by the code alone."""

from pathlib import Path

import pytest

import fdhcg
from fdhcg.analyses.scores import AddOn
from fdhcg.model.declared import declares, option
from fdhcg.model.findings import Section, Sheet, number, text
from fdhcg.model.request import StudyOptions
from tests.support.add_ons import add_to_the_catalogue
from tests.support.files import read_rows
from tests.support.paths import PAPER
from tests.support.tampering import edit_run, replace_text

REPORT = Path("report")


class Guesswork(AddOn):
    sheets = {"facts": "proven", "guesses": "estimated", "notes": "copied"}  # noqa: RUF012

    @declares
    class Options(StudyOptions):
        guess: bool = option(False, "Write a sheet of each standing.")

    def ask(self, unit, score):
        yield from ()
        return score.value

    def tabulate(self, found):
        return Section(sheets=[Sheet("facts", [number("score", found)])])

    def unproven_sheets(self, found):
        guesses = number("guess", (score / 2 for score in found))
        return [Sheet("guesses", [guesses]), Sheet("notes", [text("note", ["as typed"])])]


@pytest.fixture(autouse=True)
def result(monkeypatch):
    add_to_the_catalogue(monkeypatch, Guesswork)
    return fdhcg.score(PAPER, guess=True, out=REPORT)


def test_all_are_written_and_verify_names_those_that_it_did_not_check(cli, result, monkeypatch):
    assert read_rows(REPORT / "guesses.csv")[2] == {"guess": "0.3"}
    assert list(result.tables["notes"].note) == ["as typed"]
    monkeypatch.delattr(Guesswork, "unproven_sheets")
    replace_text(REPORT, "guesses.csv", "0.3\n", "0.9\n")
    outcome = cli("verify", REPORT)
    assert outcome.code == 0
    assert outcome.out.endswith(
        "Not checked: guesses.csv (estimates); notes.csv (copied from the original file); "
        "report.html.\n"
    )


@pytest.mark.parametrize(
    "claim",
    [
        lambda run: None,
        lambda run: run.update(not_certified=["facts.csv"]),
        lambda run: run.update(standings={"facts": "estimated"}),
        lambda run: run["files"].remove("facts.csv"),
    ],
)
def test_a_report_cannot_excuse_a_proven_sheet(claim):
    replace_text(REPORT, "facts.csv", "0.6\n", "0.9\n")
    with edit_run(REPORT) as run:
        claim(run)
    assert any("facts.csv, line 4" in each for each in fdhcg.verify(REPORT).failures)


@pytest.mark.parametrize("change", [{"guesses": "proven"}, {"facts": "copied"}, {"x": "proven"}])
def test_a_sheet_that_is_not_as_declared_is_a_fault_of_the_code(monkeypatch, change):
    monkeypatch.setattr(Guesswork, "sheets", Guesswork.sheets | change)
    with pytest.raises(TypeError, match="Guesswork does not make the sheets that it declares"):
        fdhcg.score(PAPER, guess=True)
