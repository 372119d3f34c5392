"""Makes a question of a form: the model's restrictions become rows, or choose the peers."""

from collections.abc import Sequence
from fractions import Fraction
from typing import cast

from fdhcg.model.mix import Holdings
from fdhcg.model.problem import Portfolio
from fdhcg.model.question import Form, Number, Peers, Question, Row
from fdhcg.model.study import Study


def pose(
    study: Study,
    topic: str,
    form: Form,
    peers: Peers,
    known: tuple[Holdings, ...] = (),
    below: Fraction | None = None,
) -> Question:
    """Give the form the model's restrictions and the peers' edge, and put its rows in order."""
    whole = peers.hull.whole_copies
    total = study.model.max_total if whole else None
    if (
        form.rows is not study.variables.plain_rows
        or peers.edge
        or total
        or study.variables.rays
        or study.variables.ratios
    ):
        lines = [
            (_with_edge(study, row, peers.edge), limit, component)
            for row, limit, component in _at_allowed_weights(study, form)
        ]
        if study.variables.ratios:  # their rows choose the peers instead
            caps = [
                (row[0][0], Fraction(cap, row[0][1]))
                for row, cap, _ in lines
                if _is_ratio(study, row)
            ]
            lines = [line for line in lines if not _is_ratio(study, line[0])]
            peers = peers._replace(caps=tuple(caps))
        if total:
            lines.append((((len(study.variables.signs), 1),), total, 0))
        form = Form(*zip(*sorted(lines, key=lambda line: _rank(study, line[0])), strict=True))
    if whole:
        return Question(
            topic, form, peers, study.model.most_copies, cast(tuple[Portfolio, ...], known), below
        )
    # One copy of one unit is a portfolio on any hull.
    wanted = known if peers.hull == study.model.hull else ()
    single = [dict.fromkeys(each, 1) for each in wanted if [*each.values()] == [1]]
    return Question(topic, form, peers, None, tuple(single))


def _at_allowed_weights(study: Study, form: Form) -> list[tuple[Row, Number, Number]]:
    """A form that may have weights begins with a row for each variable."""
    lines = list(zip(*form, strict=True))
    if not study.variables.rays:
        return lines

    def worth(ray: Row, amounts: Sequence[Number]) -> Number:
        return sum([amounts[at] * weight for at, weight in ray if amounts[at]])

    weighted = [
        (ray, worth(ray, form.limits), worth(ray, form.direction)) for ray in study.variables.rays
    ]
    return weighted + lines[len(study.variables.signs) :]


def _is_ratio(study: Study, row: Row) -> bool:
    return len(row) == 1 and row[0][0] in study.variables.ratios


def _with_edge(study: Study, row: Row, edge: Number) -> Row:
    return tuple((at, a * (1 - study.variables.signs[at] * edge)) for at, a in row) if edge else row


def _rank(study: Study, row: Row) -> int:
    """0 for a row that is never negative, 1 for one that is never positive, else 2."""
    if not any(study.table.capped <= at < len(study.variables.signs) for at, _ in row):
        return 0
    return 1 if all(study.table.capped <= at < study.variables.clipped_end for at, _ in row) else 2
