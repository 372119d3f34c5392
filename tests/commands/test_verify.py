"""The checker accepts the truth and nothing else."""

import random
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fdhcg
from fdhcg.certificates.certificate_file import CertificateFile
from fdhcg.certificates.tree import DUALS, LEAF
from fdhcg.checker.fast import checker
from fdhcg.checker.plain.replay import ProofError, ReplayNode, replay
from fdhcg.commands.solving.run import _SizeForecast
from fdhcg.commands.verify.checking import ReportChecker
from tests.oracles import enumeration
from tests.support.cluster import cluster
from tests.support.data_warnings import (
    random_data,
)
from tests.support.files import read_rows, write
from tests.support.paths import BRANCHES, CLINICS, CONFIGS, DATA, PAPER, ROOT
from tests.support.random_tables import samples
from tests.support.report_kinds import REPORT, failures_of, make_report
from tests.support.scoring import ORIENTATIONS, SOLVERS
from tests.support.tampering import (
    BRANCH,
    CUT,
    EMPTY,
    edit_certificate,
    read_steps,
    replace_text,
    write_steps,
)


@pytest.fixture(params=SOLVERS)
def paper(request):
    fdhcg.score(PAPER, out=REPORT, solver=request.param, super=True)


@pytest.fixture
def branches():
    fdhcg.score(BRANCHES, out=REPORT, solver="cbc")


def record_of(records, unit, kind="score"):
    return next(each for each in records if (each["kind"], each["case"]) == (kind, unit))


def failure(cli, *arguments):
    outcome = cli("verify", REPORT, *arguments)
    assert outcome.code == 1, outcome.out + outcome.err
    assert arguments or failures_of()
    return outcome.out


def test_rewriting_alone_breaks_nothing(cli, branches):
    with edit_certificate(REPORT) as (_, records):
        for record in records:
            record["tree"] = write_steps(read_steps(record["tree"], 4))
    assert cli("verify", REPORT, "--data", BRANCHES).code == 0


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ({"t": "1/2"}, "uses too much 'input': 3 > 5/2"),
        ({"t": "4/5"}, "does better than the stated t = 4/5"),
        ({"t": "4/5", "portfolio": [[1, 2]]}, "'C': node "),
        ({"portfolio": [[1, 1]]}, "makes too little 'output': 3 < 4"),
        ({"portfolio": [[3, 2], [1, -1]]}, "not positive"),
        ({"bound": "2/5"}, "does not go with"),
        ({"status": "infeasible", "t": None, "bound": "99", "portfolio": None}, "'C': node "),
        ({"status": "infeasible", "t": None, "bound": "3/5", "portfolio": None}, "rule out every"),
        ({"status": "unbounded", "t": None}, "does not go with"),
        ({"prices": [2, 1]}, "does not go with"),
    ],
)
def test_a_false_claim(cli, paper, claim, message):
    with edit_certificate(REPORT) as (_, records):
        record_of(records, 2).update(claim)
    told = failure(cli)
    assert "unit 'C'" in told
    assert message in told


def test_super_efficiency_may_not_use_the_unit_itself(cli, paper):
    with edit_certificate(REPORT) as (_, records):
        record_of(records, 0, "super").update(record_of(records, 0) | {"kind": "super"})
    assert "uses the unit that is to be left out" in failure(cli)


def test_a_changed_data_cell(cli, paper):
    replace_text(REPORT, "data.csv", "B,2,3", "B,2,4")
    assert "unit 'E': node 1" in failure(cli)


def test_data_that_is_not_the_reports(cli, paper):
    other = write("other.csv", PAPER.read_text().replace("E,8,7", "E,8,7.5\nF,1,1"))
    told = failure(cli, "--data", other)
    assert "'output' is 7.5 in the file but 7 in the report" in told
    assert "'F' is in the file but missing" in told


def test_a_dropped_unit(cli, paper):
    with edit_certificate(REPORT) as (_, records):
        records.remove(record_of(records, 2))
    assert "unit 'C': its certificate is missing" in failure(cli)


def test_a_circular_claim_of_dominance(cli):
    fdhcg.score(write("twins.csv", "dmu,x,y\nA,2,3\nB,2,3\nC,9,9\n"), out=REPORT)
    with edit_certificate(REPORT) as (replacements, records):
        replacements[:] = [0, [[1, 1]]], [1, [[0, 1]]]
        record_of(records, 2).update(t="1", portfolio=[[2, 1]], tree=bytes([EMPTY]))
    assert "circular" in failure(cli)


def test_a_false_claim_of_dominance(cli, paper):
    with edit_certificate(REPORT) as (replacements, _):
        replacements.append([3, [[1, 2]]])
    assert "unit 'D', left out as dominated: its replacement uses too much 'input'" in failure(cli)


def tamper_with_trees(change):
    with edit_certificate(REPORT) as (_, records):
        for record in filter(lambda each: each["tree"], records):
            record["tree"] = write_steps(change(read_steps(record["tree"], 4)))


def test_a_changed_branch_bound(cli, branches):
    tamper_with_trees(lambda steps: [[*s[:2], s[2] + 1] if s[0] == BRANCH else s for s in steps])
    assert "<= " in failure(cli)


def test_a_changed_binding_dual(cli, branches):
    tamper_with_trees(lambda steps: [[*s[:3], 0, 0] if s[0] == LEAF else s for s in steps])
    assert "a leaf needs u·caps - v·demand + profits < 0" in failure(cli)


def test_a_dropped_leaf(cli, branches):
    tamper_with_trees(lambda steps: steps[:-1])
    assert "still open" in failure(cli)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("scores.csv", "C,0.6,", "C,0.61,"),
        ("scores.csv", "3/5", "4/5"),
        ("scores.csv", "1*D,", "2*B,"),
        ("peers.csv", "C,D,1\n", ""),
        ("peers.csv", "C,D,1", "C,D,2"),
        ("duals.csv", "C,0.2,0.1", "C,0.2,0.11"),
    ],
)
def test_a_file_that_says_something_else(cli, paper, file, old, new):
    replace_text(REPORT, file, old, new)
    assert f"{file}, line" in failure(cli)


def test_a_newer_format(cli, paper):
    replace_text(REPORT, "run.json", '"format_version": 4', '"format_version": 5')
    outcome = cli("verify", REPORT)
    assert outcome.code == 2
    assert "Upgrade fdhcg" in outcome.err


def test_a_report_without_certificates(cli):
    cli("score", PAPER, "--no-certificates")
    assert not Path("paper-report/certificates.bin").exists()
    assert "--no-certificates" in cli("verify", "paper-report").err


@random_data
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@given(sample=samples(units=(3, 6)), solver=st.sampled_from(SOLVERS))
def test_no_score_passes_that_enumeration_beats(sample, solver, orientation):
    """Claim that each unit is efficient, with every tree of the report in turn."""
    fdhcg.score(sample.frame(), out=REPORT, solver=solver, orientation=orientation)
    truth = [enumeration.score(sample.rows, own, sample.inputs, orientation) for own in sample.rows]
    for shift in range(len(truth)):
        with edit_certificate(REPORT) as (_, records):
            records = [record for record in records if record["kind"] == "score"]
            trees = [record["tree"] for record in records]
            for record, tree in zip(
                records, trees[1:] + trees[:1] if shift else trees, strict=True
            ):
                record.update(
                    status="optimal",
                    t="1" if orientation == "input" else "-1",
                    portfolio=[[record["case"], 1]],
                    tree=tree,
                )
        failures = "\n".join(fdhcg.verify(REPORT).failures)
        assert all(f"unit 'u{unit}':" in failures for unit, best in enumerate(truth) if best != 1)


def random_tree(chance, rows, units, depth):
    steps = []
    while chance.random() < 0.4:
        if chance.random() < 0.5:
            steps.append([DUALS, *(chance.randint(0, 4) for _ in range(rows))])
        else:
            steps.append([CUT, chance.randint(1, 9), *(chance.randint(0, 2) for _ in range(rows))])
            rows += 1
    if depth and chance.random() < 0.5:
        steps.append([BRANCH, chance.randrange(units), chance.randint(1, 3)])
        return steps + [s for _ in "ud" for s in random_tree(chance, rows, units, depth - 1)]
    return [
        *steps,
        chance.choice([[EMPTY], *[[LEAF, *(chance.randint(0, 4) for _ in range(rows))]] * 4]),
    ]


@settings(max_examples=settings().max_examples * 5 // 2)
@given(sample=samples(units=(1, 4), magnitudes=(1,)), seed=st.integers(0, 999))
def test_no_tree_refutes_caps_that_a_portfolio_meets(sample, seed):
    chance, inputs = random.Random(seed), sample.inputs
    columns = {
        at: (*row[:inputs], *(-y for y in row[inputs:])) for at, row in enumerate(sample.rows)
    }
    copies = [chance.randint(0, 3) for _ in columns]
    caps = [
        sum(k * a for k, a in zip(copies, row, strict=True))
        for row in zip(*columns.values(), strict=True)
    ]
    for _ in range(100):
        tree = write_steps(random_tree(chance, len(caps), len(columns), 3))
        with pytest.raises(ProofError):
            replay(ReplayNode.root(columns, caps, inputs), tree, "ABCD")


def test_one_unit_is_checked_alone_and_said_to_be(cli, monkeypatch):
    make_report("input")
    with edit_certificate(REPORT) as (_, records):
        record_of(records, 7, "slacks")["tree"] = bytes([EMPTY])
    replace_text(REPORT, "peers.csv", "Glen,Ash,", "Glen,Bay,")
    cases, check_case = [], ReportChecker.check_case
    monkeypatch.setattr(
        ReportChecker, "check_case", lambda *a: cases.append(a[1].case) or check_case(*a)
    )
    outcome = cli("verify", REPORT, "--dmu", "=Cove")
    assert (outcome.code, cases) == (0, [2])
    assert "Verified 1 of 10 units" in outcome.out
    assert "Only =Cove was checked" in outcome.out
    assert fdhcg.verify(REPORT, dmu="=Cove").not_checked[0] == "any unit but =Cove"
    assert failures_of(dmu=["Holt", "Ash"])[0].startswith("unit 'Holt', slacks: node 1")
    assert failures_of(dmu="Glen")[0].startswith("peers.csv")
    assert "Did you mean 'Glen'?" in cli("verify", REPORT, "--dmu", "Glenn").err


def test_one_unit_of_the_other_commands(cli):
    make_report("malmquist")
    replace_text(REPORT, "malmquist.csv", "Bay,2022,2023", "Bay,2021,2023")
    assert failures_of(dmu="Cove") == ()
    assert failures_of(dmu="Bay")[0].startswith("malmquist.csv")
    make_report("merge")
    assert "check it whole" in cli("verify", REPORT, "--dmu", "Elm").err


def test_a_cluster_gives_the_same_verdict(monkeypatch):
    fdhcg.score(CLINICS, out=REPORT, jobs=1)
    # Some cases are too large to be sent, and are checked here.
    monkeypatch.setattr("fdhcg.commands.verify.verdict._SENT_TO_A_CLUSTER", 400)
    with cluster(1) as (address, _):
        assert fdhcg.verify(REPORT, scheduler=address)
        with edit_certificate(REPORT) as (_, records):
            for record in records[::2]:
                record["tree"] = bytes([EMPTY] * (1 + 500 * (record["case"] % 2)))
        failures = fdhcg.verify(REPORT, scheduler=address).failures
    assert len(failures) > 100
    assert failures == failures_of() == fdhcg.verify(REPORT, jobs=2).failures


@pytest.mark.parametrize("kind", ["cuts", "technology", "format 1"])
def test_cases_that_are_read_in_place(cli, monkeypatch, kind):
    if kind == "technology":
        fdhcg.score(DATA / "route.csv", technology=CONFIGS / "paths.yaml", out=REPORT)
    elif kind == "format 1":
        shutil.copytree(ROOT / "tests/format-1/branches", REPORT)
    else:
        make_report(kind)
    export = "export", REPORT, "--dmu", read_rows(REPORT / "scores.csv")[0]["dmu"], "--to", "vipr"
    carried, spans = cli(*export), CertificateFile.spans
    monkeypatch.setattr(CertificateFile, "spans", lambda *a, **k: spans(*a, **k | {"carried": 0}))
    assert failures_of() == ()
    assert cli(*export) == carried


def test_compiling_the_checker_is_announced(cli, monkeypatch, paper):
    load = checker.load
    monkeypatch.setattr(checker, "load", lambda program, tell: tell() or load(program, tell))
    assert "Compiling" not in cli("verify", REPORT).err
    monkeypatch.setattr("fdhcg.commands.verify.checking._TO_LOAD", -1)
    assert "Compiling the checker" in cli("verify", REPORT).err
    assert "Compiling" not in cli("verify", REPORT, "--plain").err


def test_verify_loads_no_search_and_no_solver(paper):
    script = (
        "import sys; from fdhcg.cli.main import run; assert run(['verify', 'report']) == 0\n"
        "banned = 'fdhcg.search', 'fdhcg.lp', 'pulp', 'numba', 'numpy', 'pickle'\n"
        "print([name for name in sys.modules if name.startswith(banned)])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).endswith("[]\n")


def test_huge_certificates_are_announced_early(cli, monkeypatch):
    monkeypatch.setattr("fdhcg.commands.solving.run.HUGE_CERTIFICATES", 1000)
    assert cli("score", BRANCHES).err.count("use --no-certificates") == 1


def test_the_forecast_waits_for_a_sample_and_gives_the_whole_size():
    feedback = Mock()
    forecast = _SizeForecast(100_000, feedback)
    for _ in range(1000):
        forecast.add(1, 23_000)
    feedback.warn.assert_called_once()
    assert "about 2,300 MB" in feedback.warn.call_args.args[0]
