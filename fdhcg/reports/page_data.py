"""The rows of the page's table and their details, as compact JSON for its script."""

import json
from collections.abc import Callable, Collection, Iterator, Sequence
from decimal import Decimal
from itertools import chain, pairwise
from typing import Any, NamedTuple

from fdhcg.model.cells import decimal_texts, in_parts, spell
from fdhcg.model.drawing import Drawing, Multipliers, Pairing
from fdhcg.model.figures import to_floats
from fdhcg.model.findings import Column
from fdhcg.model.mix import Holdings
from fdhcg.model.packed import Mixes, Ratios, joined_in_runs, shared_lines, units_held
from fdhcg.model.presentation import Presentation, View
from fdhcg.model.study import Study
from fdhcg.model.text import printable
from fdhcg.model.wording import to_float
from fdhcg.reports.display import TIMES, are_numbered, displayed, spoken

_to_json = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False, check_circular=False).encode


class _LongList(NamedTuple):
    """A list that is made part by part as it is written.

    `make` gives the items of some rows, or with `is_json` the JSON text of each.
    """

    length: int
    make: Callable[[slice], Sequence[Any]]
    is_json: bool = False


def page_data(
    findings: Presentation, drawings: Sequence[Drawing], pairing: Pairing | None
) -> Iterator[str]:
    """Yield the JSON that the scripts in templates/ read, made safe for a script element."""
    main, shown = findings.main, [column for each in findings.summaries for column in each.shown]
    shown.sort(key=lambda column: column.kind == "portfolio")
    details = [main[name].headed(heading) for each in drawings for heading, name in each.details]
    details += (column for each in drawings for column in each.further_details)
    data = {
        "columns": [_column(column) for column in shown if column.kind != "exact"],
        "details": [[column.name, _texts(column, spell)] for column in details],
        "views": [_view(view) for view in findings.views if view.cases is not None],
        "verdicts": _coded(drawings[0].verdicts),
        "pairing": pairing and _pairing(pairing, findings),
        "multipliers": next(
            (_multipliers(each.multipliers) for each in drawings if each.multipliers), None
        ),
    }
    return (part.replace("<", "\\u003c") for part in _json_parts(data))


def _json_parts(value: Any) -> Iterator[str]:
    """Yield a value's JSON. Lists, and dicts with text for keys, may hold a `_LongList`."""
    if isinstance(value, _LongList):
        yield "["
        for rows in in_parts(value.length):
            items = value.make(rows)
            yield "," * bool(rows.start) + (
                ",".join(items) if value.is_json else _to_json(items)[1:-1]
            )
        yield "]"
    elif isinstance(value, dict) and isinstance(next(iter(value), None), str):
        for at, (key, item) in enumerate(value.items()):
            yield f"{',' if at else '{'}{_to_json(key)}:"
            yield from _json_parts(item)
        yield "}"
    elif isinstance(value, list) and value and isinstance(value[-1], dict | list | _LongList):
        for at, item in enumerate(value):
            yield "," if at else "["
            yield from _json_parts(item)
        yield "]"
    else:
        yield _to_json(value)


def _readable(texts: Sequence[str]) -> Sequence[str]:
    return texts if "".join(texts).isprintable() else list(map(printable, texts))


def _texts(column: Column, spelling: Callable[[Column], Sequence[str]]) -> _LongList:
    """A column's cells in this `spelling`. Portfolios are always written for people."""
    cells: Sequence[Any] = column.cells
    if column.kind != "portfolio":
        return _LongList(len(cells), lambda rows: _readable(spelling(column.part(rows))))
    numbered = are_numbered(cells)
    return _LongList(
        len(cells), lambda rows: _readable(spoken(cells[rows], numbered=numbered, times=TIMES))
    )


def _column(column: Column) -> dict[str, Any]:
    cells, ties = _texts(column, displayed), None
    if column.kind == "number":
        texts = [text for rows in in_parts(cells.length) for text in cells.make(rows)]
        cells, ties = _LongList(len(texts), texts.__getitem__), _tie_breaks(column.cells, texts)
    return {"name": printable(column.name), "kind": column.kind, "cells": cells, "ties": ties}


def _tie_breaks(cells: Sequence[Any], texts: Sequence[str]) -> list[int] | None:
    """Return each value's rank among those that read as the same float, or None if all ranks are 0.

    With these the script sorts by the true values, which would take far more room to send.
    """
    values: Sequence[Any] = cells.sort_keys() if isinstance(cells, Ratios) else cells
    by_text: dict[str, list[int]] = {}
    for row, (value, text) in enumerate(zip(values, texts, strict=True)):
        if not (value is None or isinstance(value, str)):
            by_text.setdefault(text, []).append(row)
    alike: dict[float, list[int]] = {}
    for text, rows in by_text.items():
        alike.setdefault(float(text.replace(",", "").lstrip("<>")), []).extend(rows)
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


def _view(view: View) -> dict[str, Any]:
    """Encode a view, without its first column, which only names the row that it is shown with."""
    columns = [(c.name, _readable(displayed(c, TIMES))) for c in view.columns[1:]]
    return {"cases": list(view.cases or ()), "columns": columns}


def _pairing(pairing: Pairing, findings: Presentation) -> dict[str, Any]:
    """Encode the data that sets each row's units beside their peers. Other units are left out."""
    study, keys = findings.study, findings.ranking.keys if findings.ranking else None
    units = set(chain.from_iterable(pairing.units))
    portfolios = pairing.portfolios
    held = units_held(portfolios)
    peers = set(chain.from_iterable(filter(None, held)))
    paired = (row for row, each in enumerate(held) if each is not None)
    return {
        "sides": pairing.sides,
        "units": _LongList(len(pairing.units), pairing.units.__getitem__),
        "portfolios": _LongList(len(portfolios), lambda rows: _amounts(portfolios[rows]), True),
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
) -> _LongList | dict[int, str]:
    """Return the text of these units by their places in the table, or a list if that is all."""
    if len(units) == len(cells):
        return _LongList(len(cells), lambda rows: spelt(cells[rows]))
    places = sorted(units)
    return dict(zip(places, spelt([cells[at] for at in places]), strict=True))


def _amounts(portfolios: Sequence[Holdings | None]) -> list[str]:
    """The JSON of each portfolio's amounts by unit, with fractions to ten digits."""
    held = units_held(portfolios)
    if isinstance(portfolios, Mixes):
        pairs = zip(
            chain.from_iterable(portfolios.units), to_floats(portfolios.amounts()), strict=True
        )
        entries = list(map('"%d":%.10g'.__mod__, pairs))
    else:
        entries = [
            f'"{unit}":{k}' if isinstance(k, int) else f'"{unit}":{to_float(k):.10g}'
            for each in portfolios
            for unit, k in sorted((each or {}).items())
        ]
    texts = joined_in_runs(entries, [len(each or ()) for each in held], ",")
    return [
        "null" if each is None else f"{{{text}}}" for each, text in zip(held, texts, strict=True)
    ]


def _roles(study: Study) -> list[str]:
    table = study.table
    roles = {"input": table.inputs, "bad output": table.bads, "output": table.outputs}
    kinds = dict.fromkeys(study.model.fixed, "fixed ") | dict.fromkeys(study.model.ratio, "ratio ")
    return [kinds.get(name, "") + role for role, names in roles.items() for name in names]


def _multipliers(multipliers: Multipliers) -> dict[str, Any]:
    def spaced(rows: slice) -> list[str]:
        return shared_lines(decimal_texts(column[rows]) for column in multipliers.columns)

    return {"note": multipliers.note, "rows": _LongList(len(multipliers.columns[0]), spaced)}


def _spaced(rows: Sequence[Sequence[Decimal]]) -> list[str]:
    return [" ".join(map(str, row)) for row in rows]
