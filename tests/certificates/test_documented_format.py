"""The docs say enough, and truly enough, for a second checker to check any report."""

import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

import fdhcg
from tests.oracles import second_checker
from tests.oracles.second_checker_proofs import RefutedError
from tests.support.data_warnings import ALONE_IN_GROUP, FIXED_AND_PRICED, OF_RANDOM_PANELS, ignoring
from tests.support.paths import CLINICS, ROOT
from tests.support.random_tables import Sample, samples
from tests.support.report_kinds import KINDS, REPORT, failures_of, make_report
from tests.support.tampering import edit_certificate, replace_text


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_report_is_accepted(kind):
    make_report(kind)
    second_checker.check(REPORT)
    assert failures_of(data="table.csv") == ()


def test_larger_trees_are_accepted():
    fdhcg.score(CLINICS, out=REPORT, orientation="output", jobs=1)
    second_checker.check(REPORT)


def test_the_second_checker_shares_nothing_with_the_package():
    for path in ROOT.glob("tests/oracles/second_checker*.py"):
        assert "fdhcg" not in path.read_text()


def test_the_second_checker_can_refuse():
    make_report("sbm-input")
    replace_text(REPORT, "peers.csv", "Ash,Ash,1", "Ash,Ash,2")
    with pytest.raises(RefutedError, match=r"peers\.csv"):
        second_checker.check(REPORT)
    with edit_certificate(REPORT) as (_, records):
        records[4].update(t="0", portfolio=[[2, 1]])
    with pytest.raises(RefutedError, match=r"not empty|does not close"):
        second_checker.check(REPORT)


@st.composite
def studies(draw):
    def maybe(*values):
        return draw(st.sampled_from([None, None, *values]))

    sample = draw(samples(units=(3, 7), magnitudes=(1, 1, 1, 10**9, 10**40)))
    inputs, outputs = sample.variables[: sample.inputs], sample.variables[sample.inputs :]
    frame = sample.frame().assign(group=[str(n % 2) for n in range(len(sample.rows))])
    frame = frame.assign(waste=frame.x0[::-1].to_numpy(), year="1")
    options = {"inputs": inputs, "outputs": outputs, "id": "dmu", "bad": maybe("waste")}
    options |= {"max_copies": maybe(1, 2), "max_total": maybe(2, 3), "group": maybe("group")}
    options["node_limit"] = maybe(1)
    if draw(st.sampled_from([False, False, True])):
        others = Sample(sample.inputs, sample.rows[1:]).frame("r")
        options["reference"] = others.assign(group="0", waste="1", year="1")
    command = draw(st.sampled_from(["score"] * 5 + ["malmquist", "merge", "frontier"]))
    if command == "frontier":
        options |= {"dmu": "u0", "elastic": maybe(True), "max_points": maybe(1)}
        return command, frame, options
    options |= {"orientation": maybe("output"), "fixed": maybe("x1", "y1")}
    if command == "merge":
        options["all_pairs"] = True
    elif command == "malmquist":
        frame["dmu"], frame["year"] = zip(*(divmod(n, 3) for n in frame.index), strict=True)
        options |= {"period": "year", "base": maybe("global")}
    else:
        options |= draw(
            st.sampled_from(
                [
                    {"super": "reference" not in options},
                    {"orientation": "both", "super": "reference" not in options},
                    {"orientation": None, "direction": {"x0": 1.5, "y0": 2}},
                    {"measure": "sbm"},
                    {"measure": "sbm", "orientation": "both"},
                    {"orientation": None, "measure": "cost", "prices": dict.fromkeys(inputs, 0.3)},
                    {
                        "orientation": None,
                        "measure": "revenue",
                        "prices": dict.fromkeys(outputs, 7),
                    },
                ]
            )
        )
        options |= {"slacks": True, "compare": True, "influence": True, "tolerance": "10%"}
        options["meta"] = bool(options["group"])
    if options["fixed"] not in sample.variables:
        del options["fixed"]
    return command, frame, options


@given(study=studies())
def test_any_report_is_accepted(study):
    command, frame, options = study
    with ignoring(*OF_RANDOM_PANELS, ALONE_IN_GROUP, FIXED_AND_PRICED):
        try:
            getattr(fdhcg, command)(frame, out=REPORT, jobs=1, **options)
        except fdhcg.FdhcgError:
            reject()
    second_checker.check(REPORT)
    assert failures_of() == ()
