"""Makes a question of a form: the model's restrictions become rows, or choose the peers."""

from collections.abc import Sequence
from fractions import Fraction
from typing import cast

from fdhcg.model.mix import Holdings
from fdhcg.model.problem import Portfolio
from fdhcg.model.question import Form, Line, Number, Peers, Question, Row
from fdhcg.model.study import Study
from fdhcg.model.variables import Variables


def pose(
    study: Study,
    topic: str,
    form: Form,
    peers: Peers,
    known: tuple[Holdings, ...] = (),
    below: Fraction | None = None,
) -> Question:
    """Make the question that a measure's `form` is in this study, against these peers.

    Weights, ratios, a limit on the copies and the peers' edge are applied, and the rows are put in
    the order that searches and checkers expect. For `known` and `below`, see `Question`.
    """
    variables, whole = study.variables, peers.hull.whole_copies
    total = study.model.max_total if whole else None
    is_plain = form.rows is variables.plain_rows and not (variables.rays or variables.ratios)
    if not is_plain or peers.edge or total:
        lines = [
            (_with_edge(variables, row, peers.edge), limit, component)
            for row, limit, component in _at_allowed_weights(variables, form)
        ]
        if variables.ratios:
            lines, peers = _choose_by_ratios(variables, lines, peers)
        if total:
            lines.append((variables.count_row, total, 0))
        form = Form(*zip(*sorted(lines, key=lambda line: _rank(study, line[0])), strict=True))
    if whole:
        portfolios = cast(tuple[Portfolio, ...], known)
        return Question(topic, form, peers, study.model.most_copies, portfolios, below)
    # Of the known portfolios, only one copy of one unit is sure to lie in any hull.
    wanted = known if peers.hull == study.model.hull else ()
    single = [dict.fromkeys(each, 1) for each in wanted if [*each.values()] == [1]]
    return Question(topic, form, peers, None, tuple(single))


def _at_allowed_weights(variables: Variables, form: Form) -> list[Line]:
    """Replace the form's first rows, one for each variable, by one for each ray of --weights."""
    lines = list(zip(*form, strict=True))
    if not variables.rays:
        return lines

    def worth(ray: Row, amounts: Sequence[Number]) -> Number:
        return sum([amounts[at] * weight for at, weight in ray.terms if amounts[at]])

    rays = [(ray, worth(ray, form.limits), worth(ray, form.direction)) for ray in variables.rays]
    return rays + lines[len(variables.signs) :]


def _choose_by_ratios(
    variables: Variables, lines: list[Line], peers: Peers
) -> tuple[list[Line], Peers]:
    """A ratio does not add up, so its row is taken out and must be met by each peer alone."""
    others, caps = [], []
    for line in lines:
        terms, limit = line[0].terms, line[1]
        if len(terms) == 1 and terms[0][0] in variables.ratios:
            caps.append((terms[0][0], Fraction(limit, terms[0][1])))
        else:
            others.append(line)
    return others, peers._replace(caps=tuple(caps))


def _with_edge(variables: Variables, row: Row, edge: Number) -> Row:
    if not edge:
        return row
    return row._replace(
        terms=tuple((at, a * (1 - variables.signs[at] * edge)) for at, a in row.terms)
    )


def _rank(study: Study, row: Row) -> int:
    """0 for a row that is never negative, 1 for one that is never positive, and else 2."""
    first_output, variables = study.table.capped, study.variables
    if not any(first_output <= at < len(variables.signs) for at, _ in row.terms):
        return 0
    return 1 if all(first_output <= at < variables.clipped_end for at, _ in row.terms) else 2
