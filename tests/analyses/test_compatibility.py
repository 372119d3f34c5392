"""Every pair of options runs and verifies, or is refused with a reason from the table."""

import runpy
from dataclasses import fields
from typing import get_args

import pytest

from fdhcg.analyses import compatibility
from fdhcg.analyses.catalogue import LEADS, analysis_options
from fdhcg.analyses.compatibility import CONFLICTS, refusal
from fdhcg.model.declared import flag_of, kind_of
from fdhcg.model.hull import Hull
from fdhcg.model.request import Model, Search, Sources
from tests.support.commands import COMMANDS
from tests.support.files import write
from tests.support.paths import ROOT

TABLE = """\
name,firm,year,region,staff,area,waste,loans,cards,profit
A,Ash,1,north,2,3,1,4,1,2
B,Bay,1,north,5,2,2,3,3,-1
C,Cove,1,south,9,9,5,7,4,3
D,Ash,2,north,3,4,1,5,3,1
E,Bay,2,north,4,8,4,2,2,2
F,Cove,2,south,3,1,1,2,1,1
"""
TECHNOLOGY = """\
sets:
  new:
    variables:
      staff: {type: integer, min: 2, max: 3}
      area: {min: 2, max: 2}
      waste: {min: 1, max: 1}
      profit: {max: 1}
    constraints: [loans <= 2 staff, cards <= 1]
"""
STUDIES = {
    "score": "--id name",
    "malmquist": "--id firm --period year",
    "merge": "--id name",
    "frontier": "--id name --dmu C",
}
# Each is an option, and after it any that it needs. A command gets those whose flags it takes.
LONG_SAMPLES = [
    "--outliers 1.2",
    *("--bootstrap --replicates 2", "--test-returns --replicates 2", "--by region --replicates 2"),
    *("--regress year --replicates 2", "--regression tobit", "--bandwidth 0.1", "--subsample 2"),
]
SAMPLES = [
    *LONG_SAMPLES,  # They come first, so that all of their pairs are in cases of their own.
    *(f"--hull {hull}" for hull in Hull if hull != "frh"),
    *("--orientation output", "--orientation both", "--measure directional", "--measure sbm"),
    *("--measure cost --prices staff=2,area=1", "--measure revenue --prices loans=2,cards=1"),
    *("--direction staff=1,loans=2", "--prices staff=2,area=1"),
    *("--fixed area", "--ratio cards", "--weights staff/area=0.5..2", "--group region"),
    *("--max-copies 1", "--max-total 2", "--reference t.csv", "--technology sets.yaml"),
    *("--bad waste", "--allow-negative --outputs loans,cards,profit", "--digits 1"),
    *("--peers-where loans>2", "--where name!='F'", "--keep region"),
    *("--meta --group region", "--super", "--compare", "--slacks", "--tolerance 5%"),
    *("--influence", "--scale", "--dmu {unit}"),
    *("--base sequential", "--base global", "--periods 2,1"),
    *("--all-pairs", "--elastic", "--max-points 1"),
    *("--solver cbc", "--solver native", "--method cuts", "--method branch-cut"),
    *("--time-limit 1000", "--node-limit 1", "--pricing-aids none"),
]
# These options have no sample, since they are in every study of their command or name a sheet.
UNSAMPLED = {"--period", "--units", "--reference-sheet"}
UNSAMPLED |= {"--replicates", "--seed", "--confidence"}  # And these only set figures of estimates.
SHARES = 8


def samples_of(command):
    options = {flag: each for each in COMMANDS[command].params for flag in each.opts}

    def is_taken(flag, value=None, *_):
        return flag in options and value in getattr(options[flag].type, "choices", [value])

    unit = "Bay" if command == "malmquist" else "C"
    samples = [sample.format(unit=unit).split() for sample in SAMPLES]
    return [words for words in samples if is_taken(*words)]


def cases():
    for command in STUDIES:
        for at, sample in enumerate(samples_of(command)):
            for share in range(SHARES):
                # `make test` gives each option one share of its partners, and `make test-all` all.
                is_long = " ".join(sample) in LONG_SAMPLES or share != at % SHARES
                name, marks = (
                    f"{command} {' '.join(sample[:2])} {share}",
                    [pytest.mark.long] * is_long,
                )
                yield pytest.param(command, at, share, id=name, marks=marks)


@pytest.mark.parametrize(("command", "at", "share"), list(cases()))
def test_every_pair(cli, command, at, share):
    write("t.csv", TABLE)
    write("sets.yaml", TECHNOLOGY)
    first, *later = samples_of(command)[at:]
    for second in [[], *(each for each in later if each[0] != first[0])][share::SHARES]:
        study = [*STUDIES[command].split(), *first, *second]
        if command == "merge" and "--all-pairs" not in study:
            study += ["--all-pairs"] if "--dmu" in study else ["--units", "A,B"]
        if "revenue" in study and "--allow-negative" in study:
            study += "--prices", "loans=2,cards=1,profit=1"
        roles = "--inputs", "staff,area", "--outputs", "loans,cards"
        outcome = cli(command, "t.csv", *roles, *study, "--jobs", 1, "--out", "r", "-q")
        lacks_estimates = outcome.code == 2 and " gives no " in outcome.err  # in so small a table
        if outcome.code == 2 and not lacks_estimates:
            said = " ".join(outcome.err.split())
            assert is_from_the_table(said) or is_about_columns(said, study), (study, said)
        else:
            assert outcome.code in (0, 3) or lacks_estimates, study
            assert cli("verify", "r", "--data", "t.csv", "--jobs", 1).code == 0, study


def is_from_the_table(message):
    reasons = (
        each.reason.removeprefix("it ") if "{" in each.wording else each.wording
        for each in CONFLICTS
    )
    return any(reason in message for reason in reasons)


def is_about_columns(message, study):
    """These refusals depend on the columns that the options name, and are not in the table."""
    pairs = {
        ("--weights", "--fixed"): "ties the fixed column 'area' to 'staff'",
        ("revenue", "--ratio"): "'cards' is a column of --ratio, which has no price",
        ("revenue", "--prices", "staff=2,area=1"): "'staff' is not an output",
    }
    return any(set(given) <= set(study) and said in message for given, said in pairs.items())


@pytest.mark.parametrize("command", LEADS)
def test_every_option_and_choice_has_a_sample(command):
    taken = {flag for each in COMMANDS[command].params for flag in each.opts} - UNSAMPLED
    sampled = {" ".join(words[:length]) for words in samples_of(command) for length in (1, 2)}
    for kind in (Model, Sources, Search, *analysis_options(command)):
        for option in (each for each in fields(kind) if flag_of(each.name) in taken):
            choices = [each for each in get_args(kind_of(option)) if isinstance(each, str)]
            # The first choice is the default, which every other pair has.
            wanted = [f"{flag_of(option.name)} {each}" for each in choices[1:]]
            assert {flag_of(option.name), *wanted} <= sampled


def test_every_term_names_a_real_command_option_or_fact():
    declared = *COMMANDS["malmquist"].params, *COMMANDS["score"].params
    options = {flag: each for each in declared for flag in each.opts}
    facts = {each for each in vars(compatibility).values() if isinstance(each, str)}
    for term in {term for each in CONFLICTS for term in (*each.these, *each.those, *each.when)}:
        if term not in {*facts, *COMMANDS}:
            flag, *values = term.removeprefix("no ").replace("other than ", "").split()
            choices = getattr(options[flag].type, "choices", list(Hull))
            assert set(values) - {"or"} <= set(choices), term


def test_a_new_measure_is_kept_from_weights_and_generated_units():
    new = {"score": "", "--measure": "novel"}
    assert refusal(new | {"--slacks": ""}) is None
    assert "--weights does not go with --measure novel" in refusal(new | {"--weights": ""})
    assert "--measure novel works on observed units only" in refusal(new | {"--technology": ""})


def test_the_manual_has_the_table():
    page = runpy.run_path(str(ROOT / "docs/combinations.py"))["page"]()
    assert (ROOT / "docs/combinations.md").read_text(encoding="utf-8") == page
