"""No figure can be forged: not in its file, not in its certificate, and not in both together."""

import random
import shutil
from collections import defaultdict
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest

import fdhcg
from fdhcg.certificates.stored_report import StoredReport
from fdhcg.commands.solving.answering import _Case
from fdhcg.commands.verify.reopening import reopen
from fdhcg.model.hull import Hull
from tests.oracles import second_checker
from tests.support.data_warnings import (
    CRS_DISAGREES,
    NO_OUTPUT,
    may_warn,
)
from tests.support.files import read_rows
from tests.support.long_runs import long_except
from tests.support.report_kinds import KINDS, REPORT, failures_of, make_report
from tests.support.tampering import edit_certificate, edit_rows, edit_run, replace_text

TABLES = "data.csv", "reference.csv"


def without_a_peer(question, answer):
    used = [unit for unit in answer.portfolio or () if not question.peers.without]
    return question._replace(peers=question.peers.leaving_out(used[:1])) if used else question


def with_limits_moved(share):
    def distort(question, _):
        # Duals state no t, so where only t would move they would stay a true certificate.
        convex = question.peers.hull in ("crs", "vrs")
        pairs = zip(question.form.limits, question.form.direction, strict=True)
        limits = tuple(a if component and convex else a + share * abs(a) for a, component in pairs)
        return question._replace(form=question.form._replace(limits=limits))

    return distort


def with_any_portfolio(question, _):
    peers = question.peers._replace(where=(), without=frozenset())
    peers = peers._replace(hull={Hull.VRS: Hull.CRS}.get(peers.hull, peers.hull))
    return question._replace(peers=peers, most_copies=None)


DISTORTIONS = (
    without_a_peer,
    with_limits_moved(Fraction(-2, 5)),
    with_limits_moved(Fraction(1, 2)),
    with_any_portfolio,
)


def forge(monkeypatch, kind, topic, distort, skip=0):
    """Write a report in which one answer of each case is that of a slightly different question.

    So the portfolio, the tree or duals, the later questions and every file agree with each other.
    Return the cases that were lied to, each with whether its answer is too good.
    """
    honestly, lies, seen = _Case.answer, {}, defaultdict(int)

    def solve(case, question):
        scaled = case.searcher.scale(question)
        return case.searcher.answer(question, scaled, None, True, None)

    def answer(case, question):
        seen[case.case] += question.topic == topic
        if question.topic == topic and seen[case.case] > skip and case.case not in lies:
            truth = yield from solve(case, question)
            other = distort(question, truth)._replace(known=())
            lie = yield from solve(case, other)
            if lie.value != truth.value:
                better = truth.value is None or (lie.value is not None and lie.value < truth.value)
                lies[case.case] = better
                question = other
        return (yield from honestly(case, question))

    with monkeypatch.context() as patched:
        patched.setattr(_Case, "answer", answer)
        make_report(kind)
    _, inquiry = reopen(StoredReport.open(REPORT))
    return {inquiry.lead.name(case): better for case, better in lies.items()}


FIGURES = {
    "input": "score duals super fdh vrs crs slacks worst best influence",
    "output": "score duals slacks",
    "both": "score vrs worst",
    "direction": "score",
    "sbm": "score duals crs slacks best",
    "sbm-input": "score",
    "cost": "score technical duals slacks",
    "revenue": "score technical",
    "max-copies": "score slacks",
    "max-total": "score super",
    "groups": "score pooled",
    "reference": "score influence worst",
    "malmquist": "score crs",
    "global": "score",
    "merge": "overall member pure harmony",
    "frontier": "point",
    "elastic": "point",
}


@pytest.mark.grid
@may_warn(CRS_DISAGREES)
@pytest.mark.parametrize(
    ("kind", "topic"), [(kind, topic) for kind, each in FIGURES.items() for topic in each.split()]
)
def test_a_consistent_forgery_fails_where_it_lies(monkeypatch, kind, topic):
    directions = set()
    for distort in DISTORTIONS:
        if lies := forge(monkeypatch, kind, topic, distort):
            subjects = {failure.split(": ")[0].split(" ", 1)[1] for failure in failures_of()}
            assert subjects == {repr(name) + f", {topic}" * (topic != "score") for name in lies}
            directions |= set(lies.values())
    assert directions == {True, False}


@pytest.mark.long
def test_a_frontier_with_a_false_or_a_missing_point(monkeypatch):
    def points():
        return {(row["staff"], row["area"]) for row in read_rows(REPORT / "frontier.csv")}

    make_report("frontier")
    truth, faults = points(), set()
    with edit_certificate(REPORT) as (_, records):
        questions = len(records)
    for skip in range(questions):
        for distort in DISTORTIONS[:3]:
            if forge(monkeypatch, "frontier", "point", distort, skip):
                assert failures_of()
                faults.add("false" if points() - truth else "missing" if truth - points() else "")
    assert {"false", "missing"} <= faults


def test_a_frontier_that_is_cut_short_says_so(cli):
    make_report("frontier", max_points=1)
    assert "whatever frontier.csv leaves out" in fdhcg.verify(REPORT).not_checked
    assert "not the whole frontier" in cli("verify", REPORT).out
    with edit_run(REPORT) as run:
        run["options"]["max_points"] = 1000
    assert "its certificate is missing" in failures_of()[0]


def change_a_cell(chance, at, rows):
    """To one that the column might well hold."""
    row = chance.choice(rows[1:])
    row[at] = next(cell for cell in [*(each[at] for each in rows[1:]), "0", "1"] if cell != row[at])


RESHAPINGS = (
    list.pop,
    lambda rows: rows.append(rows[-1]),
    lambda rows: [row.pop() for row in rows],
    lambda rows: [row.append("1") for row in rows],
)


@pytest.mark.parametrize(
    "kind",
    long_except(["input", "cost", "groups", "malmquist", "merge", "frontier"], "cost", "malmquist"),
)
def test_every_column_and_row_of_every_file_is_checked(kind):
    make_report(kind, **{"dmu": "=Cove"} if KINDS[kind][0] == "score" else {})
    chance = random.Random(kind)
    for path in (path for path in sorted(REPORT.glob("*.csv")) if path.name not in TABLES):
        honest, width = path.read_bytes(), len(read_rows(path)[0])
        for edit in (*(partial(change_a_cell, chance, at) for at in range(width)), *RESHAPINGS):
            with edit_rows(REPORT, path.name) as rows:
                edit(rows)
            assert fdhcg.verify(REPORT, jobs=1).failures[0].startswith(path.name)
            path.write_bytes(honest)


@pytest.mark.parametrize(
    ("kind", "option", "value"),
    [
        ("input", "orientation", "output"),
        ("input", "tolerance", "6%"),
        ("input", "slacks", False),
        ("input", "fixed", ["area"]),
        ("input", "dmu", ["Ash"]),
        ("input", "outputs", ["staff"]),
        ("direction", "direction", ["staff=2", "loans=0.5"]),
        ("sbm-input", "measure", "radial"),
        ("cost", "prices", ["staff=wage", "area=1.6"]),
        ("max-copies", "max_copies", 2),
        ("max-total", "max_total", None),
        ("max-total", "max_copies", 1),
        ("groups", "meta", False),
        ("malmquist", "base", "global"),
        ("merge", "units", [["=Cove", "Elm"], ["Glen", "Holt", "Bay"], ["Holt", "Bay"]]),
        ("frontier", "dmu", "Holt"),
    ],
)
def test_the_report_of_another_model(kind, option, value):
    make_report(kind)
    with edit_run(REPORT) as run:
        run["options"][option] = value
    assert failures_of()


@pytest.mark.parametrize(
    ("kind", "where", "replacement", "message"),
    [
        ("max-copies", [], [8, [[0, 1]]], "no unit can stand in"),
        ("max-total", [], [6, [[0, 2], [1, 2]]], "too much 'copies'"),
        ("groups", [["region", "north"]], [6, [[0, 2], [5, 1], [9, 4]]], "names no peer"),
        ("groups", [["wage", "2"]], [8, [[0, 1]]], "of no column"),
    ],
)
def test_a_replacement_that_the_model_does_not_allow(kind, where, replacement, message):
    make_report(kind)
    line = f'{{"where":{where},"replacements":[{replacement}]}}\n'.replace("'", '"')
    path = REPORT / "certificates.bin"
    path.write_bytes(path.read_bytes().replace(b'{"case"', line.encode() + b'{"case"', 1))
    assert message in "\n".join(failures_of())


@pytest.mark.parametrize(
    ("topic", "claim"),
    [
        ("duals", {"t": "1/9"}),
        ("duals", {"tree": b"\0"}),
        ("duals", {"fee": 1}),
        ("duals", {"divisor": 0, "portfolio": []}),
        ("duals", {"status": "infeasible", "portfolio": None}),
        ("duals", {"status": "unbounded"}),
        ("vrs", {"prices": [0, 0, 0, 0, 0], "fee": -1, "status": "infeasible", "portfolio": None}),
        ("fdh", {"status": "limit"}),
        ("fdh", {"portfolio": [[0, 1], [1, 1]], "t": "7/9"}),
        ("score", {"fee": 3}),
        ("score", {"divisor": 2}),
        ("slacks", {"status": "infeasible", "portfolio": None, "t": None, "bound": "99999"}),
        ("worst", {"portfolio": [[2, 1]]}),
    ],
)
def test_a_record_that_says_more_than_it_proves(topic, claim):
    make_report("input", dmu="=Cove")
    with edit_certificate(REPORT) as (_, records):
        next(each for each in records if each["kind"] == topic).update(claim)
    assert failures_of()[0].startswith("unit '=Cove'" + f", {topic}:" * (topic != "score"))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("counts", {"units": 10, "scored": 10, "optimal": 9, "limit": 1, "nodes": 1}),
        ("files", ["scores.csv"]),
        ("not_certified", ["nothing"]),
        ("tool", "other"),
        ("source", {"Ash": "is the best"}),
        ("best_unit", "Ash"),
    ],
)
def test_a_false_entry_of_run_json(key, value):
    make_report("sbm-input")
    with edit_run(REPORT) as run:
        run[key] = value
    assert failures_of()[0].startswith(f"run.json: {key} is ")


def test_whatever_else_is_in_the_folder_is_listed():
    make_report("sbm-input")
    assert fdhcg.verify(REPORT).not_checked == ("report.html",)
    shutil.copy(REPORT / "scores.csv", REPORT / "influence.csv")
    shutil.copy(REPORT / "data.csv", REPORT / "reference.csv")
    (REPORT / "more").mkdir()
    listed = "influence.csv", "more", "reference.csv", "report.html"
    assert fdhcg.verify(REPORT).not_checked == listed


def test_a_column_of_the_data_that_nothing_uses():
    make_report("sbm-input")
    with edit_rows(REPORT, "data.csv") as rows:
        for row in rows:
            row.append("efficient")
    with edit_run(REPORT) as run:
        run["further_columns"]["data.csv"]["labels"] = ["efficient"]
    with pytest.raises(fdhcg.FdhcgError, match="no option uses the tables' column 'efficient'"):
        fdhcg.verify(REPORT)


def test_a_report_that_leaves_out_a_marked_column(cli):
    make_report("sbm-input", inputs="staff")
    told = "'area' is marked as an input in the file, but is not in the report"
    assert f"Note: {told}" in cli("verify", REPORT, "--data", "table.csv").out
    with edit_run(REPORT) as run:
        run["options"]["inputs"] = []
    assert failures_of(data="table.csv") == (f"--data: {told}",)


@may_warn(NO_OUTPUT)
def test_roles_that_are_not_those_of_the_options():
    with pytest.warns(UserWarning, match="is marked as a bad output, but is ignored"):
        make_report("sbm-input", inputs="4", outputs="7")
    with edit_run(REPORT) as run:
        run["options"].update(inputs=["5"])
    told = "the file has area, loans, but the report has staff, loans"
    with pytest.warns(UserWarning, match="is marked as a bad output, but is ignored"):
        assert told in failures_of(data="table.csv")[0]


def test_price_columns_whose_titles_are_swapped():
    table = Path("prices.csv")
    table.write_text("dmu,p,q,(I)a,(I)b,(O)y\nA,1,9,1,4,1\nB,1,9,4,1,1\n")
    fdhcg.score(table, measure="cost", prices={"a": "p", "b": "q"}, out=REPORT)
    replace_text(REPORT, "data.csv", "p,q", "q,p")
    with edit_run(REPORT) as run:
        run["options"]["prices"] = ["a=q", "b=p"]
        run["further_columns"]["data.csv"]["figures"] = ["q", "p"]
    assert failures_of() == ()
    assert "'q' is 9 in the file but 1 in the report" in failures_of(data=table)[0]


def test_a_fixed_mark_that_the_report_drops():
    make_report("sbm-input")
    marked = Path("marked.csv")
    marked.write_text(Path("table.csv").read_text().replace("(I)area", "area {IN}"))
    assert "marked as fixed" in failures_of(data=marked)[0]


def test_rounded_data_is_not_passed_off_as_the_file(cli):
    make_report("sbm-input", digits=1)
    assert "rounded, by --digits 1" in cli("verify", REPORT, "--data", "table.csv").out


def edit_at_random(chance):
    """One plausible edit of a table, an option or a certificate."""

    def nudged(value):
        if isinstance(value, list) and value:
            at = chance.randrange(len(value))
            middle = chance.choice([[], [value[at]] * 2, *[[nudged(value[at])]] * 4])
            return [*value[:at], *middle, *value[at + 1 :]]
        if isinstance(value, bytes):
            return bytes(byte % 256 for byte in nudged(list(value)) or ())
        if isinstance(value, int):
            return chance.choice([0, value + 1, max(value - 1, 0), 2 * value])
        if isinstance(value, str) and value[-1:].isdigit() and "x" not in value:
            return str(Fraction(value) * chance.choice([Fraction(9, 10), Fraction(11, 10), 2, -1]))
        return chance.choice([None, "optimal", "limit", "infeasible", "unbounded"])

    place = chance.random()
    if place < 0.3:
        with edit_rows(REPORT, chance.choice([n for n in TABLES if (REPORT / n).exists()])) as rows:
            row, at = chance.choice(rows[1:]), chance.randrange(1, len(rows[0]))
            row[at] = chance.choice([chance.choice(rows[1:])[at], str(chance.randint(0, 20))])
    elif place < 0.4:
        with edit_run(REPORT) as run:
            name = chance.choice(["max_copies", "max_total"])
            run["options"][name] = chance.choice([None, 1, 2, 3, 5, 20])
    else:
        with edit_certificate(REPORT) as (replacements, records):
            record = chance.choice(records)
            if place < 0.5:
                replacements.append([chance.randrange(10), record.get("portfolio", [])])
            elif place < 0.6:
                record.update(chance.choice(records) | {k: record[k] for k in ("case", "kind")})
            else:
                key = chance.choice([key for key, value in record.items() if value != b""])
                record[key] = nudged(record[key])


@pytest.mark.parametrize(
    "kind",
    long_except(
        [kind for kind in KINDS if kind != "cuts"],
        "input",
        "cost",
        "malmquist",
        "merge",
        "frontier",
    ),
)
def test_whatever_passes_after_an_edit_is_still_true(kind):
    """Some edits are harmless. The second checker, which shares no code, says which."""
    some = {"dmu": ["=Cove", "Holt", "Fen"]} if KINDS[kind][0] == "score" else {}
    make_report(kind, "honest", **some)
    chance, refused = random.Random(kind), 0
    for _ in range(10):
        shutil.copytree("honest", REPORT, dirs_exist_ok=True)
        edit_at_random(chance)
        try:
            failures = failures_of()
        except fdhcg.FdhcgError:
            failures = ("damaged",)
        refused += bool(failures)
        if not failures:
            second_checker.check(REPORT)
    assert refused
