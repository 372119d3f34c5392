"""Opening a report takes work in proportion to its size. Quadratic work would not end here."""

import json

import pytest

import fdhcg
from tests.support.files import write
from tests.support.report_kinds import REPORT

UNITS = 40_000
PANEL = "dmu,year,x,y\nA,1,1,1\nA,2,1,1\n"


def craft(rows, **options):
    """Swap the report's table for a large one, and change its options."""
    data, run = REPORT / "data.csv", REPORT / "run.json"
    data.write_text("\n".join([data.read_text().splitlines()[0], *rows, ""]))
    stored = json.loads(run.read_text())
    run.write_text(json.dumps(stored | {"options": stored["options"] | options}))


def malmquist_row(unit, period):
    return f"{unit}-{period},1,1,{period},{unit}"


@pytest.mark.long
@pytest.mark.parametrize("named", [False, True])
def test_every_unit_in_periods_of_its_own(cli, named):
    fdhcg.malmquist(write("t.csv", PANEL), period="year", out=REPORT)
    rows = [malmquist_row(f"u{n}", n + step) for n in range(UNITS) for step in (0, 1)]
    craft(rows, dmu=[f"u{n}" for n in range(UNITS if named else 0)])
    outcome = cli("verify", REPORT)
    assert outcome.code == 1 and "Not verified" in outcome.out


def test_every_period_spelt_twice(cli):
    fdhcg.malmquist(write("t.csv", PANEL), period="year", out=REPORT)
    craft(malmquist_row("A", f"{n}{end}") for n in range(UNITS) for end in ("", ".00"))
    assert "spelt another way" in cli("verify", REPORT).err


@pytest.mark.long
def test_a_merger_for_every_unit(cli):
    fdhcg.merge(write("t.csv", "dmu,x,y\nA,1,1\nB,2,1\n"), units=["A", "B"], out=REPORT)
    rows = [f"u{n},1,1" for n in range(UNITS)]
    craft(rows, units=[[f"u{n}", f"u{n + 1}"] for n in range(UNITS - 1)])
    outcome = cli("verify", REPORT)
    assert outcome.code == 1 and "Not verified" in outcome.out
