"""An analysis is one file: this one is added to the catalogue, and needs no other edit."""

import json
from fractions import Fraction
from pathlib import Path

import fdhcg
from fdhcg.analyses.analysis import proven
from fdhcg.analyses.measures.measure import Subject
from fdhcg.analyses.scores import AddOn
from fdhcg.model.declared import declares, option
from fdhcg.model.findings import Section, Sheet, rational, text
from fdhcg.model.request import StudyOptions
from tests.support.add_ons import add_to_the_catalogue
from tests.support.files import read_rows
from tests.support.paths import PAPER, ROOT


class Doubling(AddOn):
    sheets = proven("doubling")

    @declares
    class Options(StudyOptions):
        doubled: bool = option(False, "Score two copies of each unit.")

    def ask(self, unit, score):
        subject = Subject(tuple(2 * amount for amount in self.study.amounts(unit)))
        return (
            yield from self.measure.score(
                "doubled", subject, self.study.reference_set.peers_of(unit)
            )
        ).value

    def tabulate(self, found):
        columns = rational("doubled", found)
        sheet = Sheet("doubling", [text("dmu", self.scores.names), *columns], in_json=True)
        return Section(columns, [sheet])


def test_it_reaches_every_output_and_is_proven(cli, monkeypatch):
    add_to_the_catalogue(monkeypatch, Doubling)
    printed = cli("score", PAPER, "--doubled").out
    assert "doubled" in printed
    assert "0.5000" in printed
    assert '"name":"doubled"' in Path("paper-report/report.html").read_text()
    assert read_rows("paper-report/doubling.csv")[2]["doubled_exact"] == "1/2"
    assert (
        json.loads(cli("score", PAPER, "--doubled", "--format", "json").out)["doubling"][2][
            "doubled"
        ]
        == 0.5
    )
    assert Fraction(fdhcg.score(PAPER, doubled=True).tables["doubling"].doubled_exact[2]) == 0.5
    assert cli("verify", "paper-report").out.endswith("Not checked: report.html.\n")
    sheet = Path("paper-report/doubling.csv")
    sheet.write_text(sheet.read_text().replace("1/2", "1/3"))
    assert cli("verify", "paper-report").code == 1


def test_few_files_name_an_analysis():
    sources = [
        path for path in (ROOT / "fdhcg").rglob("*") if path.suffix in (".py", ".html", ".js")
    ]
    assert 0 < sum("influence" in path.read_text().lower() for path in sources) <= 6
