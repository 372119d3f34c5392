"""The rows of the page's table and their details, as compact JSON for its script."""

import json
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from fdhcg.model.cells import spell
from fdhcg.model.drawing import Drawing, Multipliers, Pairing
from fdhcg.model.findings import Column
from fdhcg.model.mix import Holdings
from fdhcg.model.presentation import Presentation, View
from fdhcg.model.study import Study
from fdhcg.model.text import printable
from fdhcg.model.wording import to_float
from fdhcg.reports.display import TIMES, displayed
from fdhcg.reports.markup import Markup


def page_data(
    findings: Presentation, drawings: Sequence[Drawing], pairing: Pairing | None
) -> Markup:
    """Return the JSON that the scripts in templates/ read, made safe for a script element."""
    main, shown = findings.main, [column for each in findings.summaries for column in each.shown]
    shown.sort(key=lambda column: column.kind == "portfolio")
    details = [main[name].headed(heading) for each in drawings for heading, name in each.details]
    details += (column for each in drawings for column in each.further_details)
    data = {
        "columns": [_column(column) for column in shown if column.kind != "exact"],
        "details": [(column.name, _in_full(column)) for column in details],
        "views": [_view(view) for view in findings.views if view.cases is not None],
        "verdicts": _coded(drawings[0].verdicts),
        "pairing": pairing and _pairing(pairing, findings),
        "multipliers": next(
            (_multipliers(each.multipliers) for each in drawings if each.multipliers), None
        ),
    }
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False, check_circular=False)
    return Markup(text.replace("<", "\\u003c"))


def _readable(texts: Sequence[str]) -> Sequence[str]:
    return texts if "".join(texts).isprintable() else list(map(printable, texts))


def _column(column: Column) -> dict[str, Any]:
    cells = _readable(displayed(column, TIMES))
    ties = _tie_breaks(column.cells, cells) if column.kind == "number" else None
    return {"name": printable(column.name), "kind": column.kind, "cells": cells, "ties": ties}


def _tie_breaks(values: Sequence[Any], texts: Sequence[str]) -> list[int] | None:
    """Return each value's rank among those that read as the same float, or None if all ranks are 0.

    With these the script sorts by the true values, which would take far more room to send.
    """
    alike: dict[float, list[int]] = {}
    for row, (value, text) in enumerate(zip(values, texts, strict=True)):
        if not (value is None or isinstance(value, str)):
            alike.setdefault(float(text.replace(",", "").lstrip("<>")), []).append(row)
    ranks = [0] * len(values)
    for rows in alike.values():
        if len(rows) > 1:
            rows.sort(key=values.__getitem__)
            for lower, row in pairwise(rows):
                ranks[row] = ranks[lower] + (values[row] != values[lower])
    return ranks if any(ranks) else None


def _coded(words: Sequence[str]) -> dict[str, Any]:
    """Encode a column of at most ten different words as those words and a digit for each row."""
    digits = {word: str(at) for at, word in enumerate(dict.fromkeys(words))}
    return {"words": list(digits), "digits": "".join(map(digits.__getitem__, words))}


def _in_full(column: Column) -> Sequence[str]:
    return _readable(displayed(column, TIMES) if column.kind == "portfolio" else spell(column))


def _view(view: View) -> dict[str, Any]:
    """Encode a view, without its first column, which only names the row that it is shown with."""
    columns = [(c.name, _readable(displayed(c, TIMES))) for c in view.columns[1:]]
    return {"cases": list(view.cases or ()), "columns": columns}


def _pairing(pairing: Pairing, findings: Presentation) -> dict[str, Any]:
    """Encode the data that sets each row's units beside their peers. Other units are left out."""
    study, keys = findings.study, findings.ranking.keys if findings.ranking else None
    units = {unit for members in pairing.units for unit in members}
    peers = {peer for portfolio in pairing.portfolios for peer in portfolio or ()}
    paired = (row for row, portfolio in enumerate(pairing.portfolios) if portfolio is not None)
    return {
        "sides": pairing.sides,
        "units": pairing.units,
        "portfolios": [None if each is None else _amounts(each) for each in pairing.portfolios],
        "designed": pairing.designed or {},
        "first": min(paired, key=keys.__getitem__ if keys else int, default=0),
        "variables": _readable(study.table.variables),
        "roles": _roles(study),
        "rows": _only(units if study.reference else units | peers, study.table.rows, _spaced),
        "peerRows": study.reference and _only(peers, study.reference.rows, _spaced),
        "peerNames": _only(peers, study.peer_table.names, _readable),
    }


def _only(
    units: Collection[int], cells: Sequence[Any], spelt: Callable[[Sequence[Any]], Sequence[str]]
) -> Sequence[str] | dict[int, str]:
    """Return the text of these units by their places in the table, or a list if that is all."""
    if len(units) == len(cells):
        return spelt(cells)
    places = sorted(units)
    return dict(zip(places, spelt([cells[at] for at in places]), strict=True))


def _amounts(portfolio: Holdings) -> dict[int, float]:
    held = sorted(portfolio.items())
    return {unit: k if isinstance(k, int) else float(f"{to_float(k):.10g}") for unit, k in held}


def _roles(study: Study) -> list[str]:
    table = study.table
    roles = {"input": table.inputs, "bad output": table.bads, "output": table.outputs}
    kinds = dict.fromkeys(study.model.fixed, "fixed ") | dict.fromkeys(study.model.ratio, "ratio ")
    return [kinds.get(name, "") + role for role, names in roles.items() for name in names]


def _multipliers(multipliers: Multipliers) -> dict[str, Any]:
    return {"note": multipliers.note, "rows": _spaced(multipliers.rows)}


def _spaced(rows: Sequence[Sequence[Decimal]]) -> list[str]:
    return [" ".join(map(str, row)) for row in rows]
