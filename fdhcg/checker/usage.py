"""What a portfolio uses of each variable, and the message for one that uses too much."""

from fractions import Fraction
from operator import add

from fdhcg.checker.plain.replay import ProofError
from fdhcg.checker.scaling import Scaling
from fdhcg.model.cells import decimal_text
from fdhcg.model.problem import Portfolio
from fdhcg.model.question import Peers
from fdhcg.model.study import Study
from fdhcg.model.table import Table


def usage_of(study: Study, scaling: Scaling, portfolio: Portfolio, peers: Peers) -> list[int]:
    """Add up a portfolio's columns. The last entry of the result counts its copies.

    Raise ProofError unless each of its units is one of the `peers`, with at least one copy.
    """
    base, usage = scaling.base, [0] * (len(study.variables.signs) + 1)
    for unit, copies in portfolio.items():
        if unit in peers.without:
            raise ProofError("the portfolio uses the unit that is to be left out")
        if copies < 1 or not (
            study.reference_set.admits(peers, unit)
            if peers.where or peers.caps or study.peer_table.may_be_peer
            else 0 <= unit < len(base)
        ):
            raise ProofError("the portfolio names no peer, or has copies that are not positive")
        usage = list(map(add, usage, map(copies.__mul__, base[unit])))
    return usage


def excess_error(
    table: Table, who: str, places: list[int], used: Fraction | int, limit: Fraction | int
) -> ProofError:
    """Return the error for `who` having `used` more than `limit` of a row.

    The row is the sum of the variables at `places`. Amounts of outputs come negated.
    """
    name = repr(" + ".join([*table.variables, "copies"][at] for at in places))
    if all(table.capped <= at < len(table.variables) for at in places):
        return ProofError(f"{who} makes too little {name}: {shown(-used)} < {shown(-limit)}")
    return ProofError(f"{who} uses too much {name}: {shown(used)} > {shown(limit)}")


def shown(number: Fraction | int | None) -> str:
    """Spell a number for a message: exactly, unless it is very long."""
    if number is None or max(abs(number.numerator), number.denominator) < 10**40:
        return str(number)
    return "about " + decimal_text(Fraction(number))
