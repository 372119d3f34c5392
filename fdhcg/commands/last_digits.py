"""Finds the verdicts that hang on the seventh digit, which is where single precision ends."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from itertools import chain
from math import ulp
from operator import ne

from fdhcg.analyses.inquiry import Inquiry
from fdhcg.analyses.results import Results
from fdhcg.analyses.scores import Scores
from fdhcg.commands.solving.rescoring import solve_again
from fdhcg.model.feedback import Silent
from fdhcg.model.request import Request
from fdhcg.model.study import Study
from fdhcg.model.table import Table
from fdhcg.model.wording import some

_DIGITS = 6
_HAIR = Fraction(1, 10**_DIGITS)
_NODES = 10_000  # for each search on the rounded table, which is only a second opinion
_SHARE_OF_TIME_LIMIT = 0.1  # likewise, since it comes on top of a unit's own time
_NEARLY_ROUND = re.compile(r"\d{0,4}(0{3,}[1-9]|9{4,})\d{0,2}")
_ROUNDER = Context(prec=_DIGITS, rounding=ROUND_HALF_UP)


def digit_warnings(inquiry: Inquiry, request: Request, results: Results) -> list[str]:
    """A warning, if any is due, that names the cases whose verdict hangs on such a digit."""
    lead, study = inquiry.lead, inquiry.study
    if request.reading.digits is not None or not _has_long_cells(study):
        return []
    gaps = zip(lead.cases, *lead.shortfalls(results.found[0]).lists, strict=True)
    # These are the cases within ten hairs of the frontier, or beyond it.
    close = {
        case: Fraction(top, bottom)
        for case, top, bottom in gaps
        if bottom and top * _HAIR.denominator < 10 * bottom
    }
    hanging, verdict = {case for case, gap in close.items() if 0 < gap <= _HAIR}, "gains"
    if isinstance(lead, Scores):
        is_share = lead.measure.efficiency(lead.measure.neutral) is not None
        hanging = (hanging if is_share else set()) | _flipped(lead, request, close)
        verdict = "is efficient"
    if not hanging:
        return []
    names = some([repr(lead.name(case)) for case in sorted(hanging)])
    return [
        f"whether a {lead.noun} {verdict} hangs on the seventh digit of the data, or a later one, "
        f"for {names}. If those digits are noise, as from single precision, round them away with "
        f"--digits {_DIGITS}."
    ]


def _flipped(lead: Scores, request: Request, shortfalls: Mapping[int, Fraction]) -> set[int]:
    """The units whose verdict changes when cells that are nearly round are rounded."""
    if lead.study.technology or not _has_nearly_round_cells(lead.study):
        return set()
    again = solve_again(list(shortfalls), _rounded(lead.study), _limited(request), Silent())
    gaps = zip(again, lead.shortfalls(list(again.values())), strict=True)
    return {c for c, gap in gaps if gap is not None and (gap > 0) != (shortfalls[c] > 0)}


def _cells(study: Study, most_rows: int | None = None) -> Iterator[Decimal]:
    tables = filter(None, (study.table, study.reference))
    return chain.from_iterable(chain(*(table.rows[:most_rows] for table in tables)))


def _has_long_cells(study: Study) -> bool:
    return any(map(ne, map(_ROUNDER.plus, _cells(study)), _cells(study)))


def _is_long(cell: Decimal) -> bool:
    return _ROUNDER.plus(cell) != cell


def _has_nearly_round_cells(study: Study) -> bool:
    """Whether cells such as 4.9999996 are more common than chance would make them."""
    long = [cell for cell in _cells(study, 1000) if _is_long(cell)]
    digits = ("".join(map(str, cell.normalize().as_tuple().digits)) for cell in long[:1000])
    return 20 * sum(map(bool, map(_NEARLY_ROUND.fullmatch, digits))) > min(len(long), 1000)


def _rounded(study: Study) -> Study:
    def rounded(table: Table) -> Table:
        return replace(table, rows=tuple(tuple(map(_ROUNDER.plus, row)) for row in table.rows))

    reference = study.reference and rounded(study.reference)
    return replace(study, table=rounded(study.table), reference=reference)


def _limited(request: Request) -> Request:
    nodes = _NODES if request.model.hull.whole_copies else None
    seconds = request.search.time_limit
    if seconds is not None:
        seconds = max(seconds * _SHARE_OF_TIME_LIMIT, ulp(0))  # a limit of 0 would be refused
    return replace(request, search=replace(request.search, node_limit=nodes, time_limit=seconds))
