"""How results are spelt in CSV files. Reports write these cells, and `verify` expects them."""

import re
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from fdhcg.model.options import Orientation
from fdhcg.model.problem import Portfolio
from fdhcg.model.results import Design, Score

DIGITS = 15
PEER_COLUMNS = "dmu", "peer", "copies"
DESIGN_COLUMNS = "dmu", "peer", "copies", "variable", "value", "value_exact"

_ROUNDERS = {
    mode: Context(prec=DIGITS, rounding=mode)
    for mode in (ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_CEILING)
}
_FORMULA = re.compile(r"'*(?![+-]\d+(\.\d+)?\Z)\s*[=+\-@]|'*[\t\r]")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def decimal_text(value: Fraction | None, rounding: str = ROUND_HALF_EVEN) -> str:
    if value is None:
        return ""
    context = _ROUNDERS[rounding]
    rounded = context.divide(Decimal(value.numerator), value.denominator).normalize(context)
    return format(rounded, "f" if -7 < rounded.adjusted() < DIGITS else "e")


def exact_text(value: Fraction | None) -> str:
    return "" if value is None else str(value)


def guard(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run as a formula."""
    return "'" + name if _FORMULA.match(name) else name


def unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey instead of showing."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def by_name(portfolio: Portfolio, names: Sequence[str]) -> list[tuple[str, int]]:
    return [(names[unit], copies) for unit, copies in sorted(portfolio.items())]


def peer_list(score: Score, names: Sequence[str]) -> list[tuple[str, int]]:
    """The portfolio by name: observed units in the table's order, then designed ones."""
    peers = by_name(score.portfolio or {}, names)
    for number, design in enumerate(score.designs, 1):
        peers.append((design_name(design, number), design.copies))
    return peers


def portfolio_text(peers: Sequence[tuple[str, int]]) -> str:
    return " + ".join(f"{copies}*{name}" for name, copies in peers)


def score_cells(score: Score, names: Sequence[str], orientation: Orientation) -> dict[str, str]:
    efficiency = decimal_text(score.value)
    if orientation == "output" and score.value is not None:
        efficiency = decimal_text(1 / score.value) if score.value else "inf"
    # A bound that is not the score is rounded away from it, so that it stays a bound.
    outward = ROUND_FLOOR if orientation == "input" else ROUND_CEILING
    return {
        "score": decimal_text(score.value),
        "score_exact": exact_text(score.value),
        "efficiency": efficiency,
        "status": score.status,
        "bound": decimal_text(score.bound, outward if score.status == "limit" else ROUND_HALF_EVEN),
        "peers": portfolio_text(peer_list(score, names)),
        "bound_exact": exact_text(score.bound),
    }


def super_cells(score: Score, names: Sequence[str], orientation: Orientation) -> dict[str, str]:
    cells = score_cells(score, names, orientation)
    wanted = "score", "score_exact", "status", "bound", "peers"
    return {f"super_{column}": cells[column] for column in wanted}


def price_columns(inputs: Sequence[str], outputs: Sequence[str]) -> list[str]:
    return [*(f"u_{name}" for name in inputs), *(f"v_{name}" for name in outputs), "lp_bound"]


def peer_rows(dmu: str, score: Score, names: Sequence[str]) -> list[dict[str, str]]:
    return [
        dict(zip(PEER_COLUMNS, (dmu, peer, str(copies)), strict=True))
        for peer, copies in peer_list(score, names)
    ]


def design_rows(dmu: str, score: Score) -> list[dict[str, str]]:
    rows = []
    for number, design in enumerate(score.designs, 1):
        peer = dmu, design_name(design, number), str(design.copies)
        for variable, value in design.values.items():
            row = *peer, variable, decimal_text(value), exact_text(value)
            rows.append(dict(zip(DESIGN_COLUMNS, row, strict=True)))
    return rows


def design_name(design: Design, number: int) -> str:
    return f"{design.production_set}#{number}"
