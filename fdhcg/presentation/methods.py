"""What the paragraph on the method says of any study: its data, its hull, and how it was solved."""

from collections.abc import Iterator
from dataclasses import fields
from os import PathLike
from pathlib import Path

from fdhcg._version import __version__
from fdhcg.analyses import literature
from fdhcg.model.declared import flag_of
from fdhcg.model.drawing import Drawing, Passage
from fdhcg.model.findings import Tally
from fdhcg.model.labels import join_names
from fdhcg.model.request import Request
from fdhcg.model.study import Study
from fdhcg.model.weights import WeightRange
from fdhcg.model.wording import listed, plural
from fdhcg.presentation.hulls import hull_wording

_METHODS = {"branch": "branch and bound", "cuts": "cutting planes", "branch-cut": "branch and cut"}


def setting(study: Study) -> Iterator[Passage]:
    """Yield the passages on the data, the hull, and the options that change the model."""
    table, model, hull = study.table, study.model, hull_wording(study)
    roles = {"input": table.inputs, "undesirable output": table.bads, "output": table.outputs}
    columns = [f"{plural(len(n), role)} ({', '.join(n)})" for role, n in roles.items() if n]
    whole = ", and never a fraction of one" if model.hull.whole_copies else ""
    yield Passage(
        f"The data are {plural(len(table.names), 'observation')} of {listed(columns)}. We used "
        f"data envelopment analysis {hull.name}, in which a unit's benchmark is a portfolio that "
        f"holds {hull.portfolio}{whole}.",
        [hull.reference],
    )
    if study.reference:
        size = plural(len(study.reference.names), "unit")
        yield Passage(f"Portfolios were drawn from a separate reference set of {size}.")
    if model.group is not None:
        groups = listed(study.reference_set.groups)
        yield Passage(f"Each unit was compared only with those of the same {groups}.")
    if study.technology:
        sets = plural(len(study.technology), "production set")
        yield Passage(f"Portfolios could also hold units designed within {sets}.")
    limits = {"of any one unit": model.max_copies, "in all": model.max_total}
    if held := [f"{n:,} {'copies' if n > 1 else 'copy'} {of}" for of, n in limits.items() if n]:
        yield Passage(f"A portfolio held at most {listed(held)}.")
    if table.bads:
        yield Passage("As with inputs, less of an undesirable output counted as better.")
    if study.variables.negative:
        yield Passage(
            "A change in a negative output was measured as a share of its absolute value (Kerstens "
            "and Van de Woestyne, 2011).",
            [literature.KERSTENS_VAN_DE_WOESTYNE],
        )
    if model.ratio:
        yield Passage(
            f"We treated {listed(model.ratio)} as {'ratios' if model.ratio[1:] else 'a ratio'}, "
            "neither added up nor scaled: a portfolio held only units that were each at least as "
            "good as the unit there (Olesen, Petersen and Podinovski, 2015).",
            [literature.OLESEN_PETERSEN_PODINOVSKI],
        )
    if model.weights:
        yield Passage(
            f"We kept {listed(list(map(_range, model.ranges)))} (an assurance region; Thompson, "
            "Singleton, Thrall and Smith, 1986). A portfolio then had only to cost no more, and be "
            "worth no less, at every allowed set of weights.",
            [literature.THOMPSON_ET_AL],
        )
    if model.fixed:
        yield Passage(
            f"We treated {listed(model.fixed)} as fixed: respected by every portfolio, but not "
            "scaled (Banker and Morey, 1986).",
            [literature.BANKER_MOREY],
        )


def _range(each: WeightRange) -> str:
    span = f"at least {each.low}" if each.low else f"at most {each.high}"
    if each.low and each.high:
        span = f"between {each.low} and {each.high}" if each.low != each.high else f"at {each.low}"
    return f"the weight of {each.top} {span} times that of {each.bottom}"


def solving(request: Request, tally: Tally, solver: str, *, branches: bool) -> Drawing:
    """Return the passage on how the study was solved, and the words of its command.

    `solver` is the one that ran, and `branches` says whether any question is on whole copies.
    """
    digits, limited = request.reading.digits, len(tally.limited)
    text = (
        f"The data were first rounded to {plural(digits, 'significant digit')}. " if digits else ""
    )
    hull, tool = request.model.hull, f"exactly with fdhcg {__version__}"
    if hull.single_unit:
        text += f"Each unit was compared with each of its possible peers {tool}. "
    elif not hull.whole_copies:
        text += f"The linear programs were solved {tool}, {_how_linear(solver)}. "
    if branches:
        text += f"The integer programs were solved {tool}, {_how(request, solver)}. "
    text += (
        f"For {plural(limited, tally.noun)} a limit stopped a search before optimality was proven."
        if limited
        else "Every search ran to its end."
    )
    method = Passage(text, [literature.EHRGOTT_TIND] if branches else [])
    return Drawing(method=[method], command=list(_command_words(request)))


def _how_linear(solver: str) -> str:
    if solver != "cbc":
        return "by the simplex method, with each final basis solved and confirmed in integers"
    return (
        "by column generation with the restricted masters solved by CBC through PuLP, and each "
        "final basis confirmed in integers"
    )


def _how(request: Request, solver: str) -> str:
    if solver == "native" and not request.sources.technology:
        return (
            "by a compiled branch and bound that finds the reduced cost of every remaining unit "
            "at each node and keeps no restricted master, a variant of the method of Ehrgott and "
            "Tind (2007)"
        )
    on_cbc = solver == "cbc" and not request.sources.technology
    return (
        f"by column generation with {_METHODS[request.search.method]} (Ehrgott and Tind, 2007), "
        f"with the restricted masters solved {'by CBC through PuLP' if on_cbc else 'in fractions'}"
    )


def _command_words(request: Request) -> Iterator[str]:
    """Yield the command and the options that bear on the results, with files' bare names."""
    yield request.command
    parts = request.reading, *request.analyses, request.model, request.sources, request.search
    for part in parts:
        given = part.given if part is not request.sources else part.values
        for option in (each for each in fields(part) if given.get(each.name) is not None):
            flag, value = flag_of(option.name), given[option.name]
            if option.metadata["metavar"] == "FILE":
                value = Path(value).name if isinstance(value, str | PathLike) else "DataFrame"
            for each in value if option.metadata["repeated"] else [value]:
                yield from (flag,) if each is True else (flag, _spelt(each))


def _spelt(value: object) -> str:
    if not isinstance(value, tuple):
        return str(value)
    return join_names(value) or "none"
