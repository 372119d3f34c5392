"""The tree that the Python search grows. A certificate and `explain` are both read from it."""

from dataclasses import dataclass, field
from fractions import Fraction

from fdhcg.model.problem import Portfolio, Vector
from fdhcg.proof import tree
from fdhcg.search.cuts import Cut


@dataclass(frozen=True)
class Take:
    unit: int
    copies: int


@dataclass(frozen=True)
class Solved:
    """A restricted master: its bound on t, or None if the prices are a Farkas ray."""

    value: Fraction | None
    prices: Vector
    copies: dict[int, float | Fraction]


@dataclass(frozen=True)
class Entered:
    unit: int
    gain: int
    prices: Vector
    column: Vector


@dataclass(frozen=True)
class PricedOut:
    """The units outside the master, none of which gains. Kept by a plain search only."""

    prices: Vector
    losses: dict[int, int]


@dataclass(frozen=True)
class Fixed:
    prices: Vector
    units: list[int]


@dataclass(frozen=True)
class Found:
    portfolio: Portfolio
    value: Fraction


@dataclass(frozen=True)
class Closed:
    """No prices: an input is overdrawn, or no unit is left to meet the demand."""

    prices: Vector | None


@dataclass(frozen=True)
class Branched:
    take: Take
    up: "Node"
    down: "Node"


Event = Solved | Entered | PricedOut | Fixed | Cut | Found | Closed | Branched


@dataclass
class Node:
    path: tuple[Take | Cut, ...]
    bounds: dict[int, int | None]  # the live units, with any limit set by branching
    master: set[int]
    prices: Vector | None = None  # the latest on the path
    events: list[Event] = field(default_factory=list)


def encode_tree(root: Node) -> bytes:
    parts, pending = [], [root]
    while pending:
        for event in pending.pop().events:
            match event:
                case Fixed(prices):
                    parts.append(tree.encode_prices(tree.PRICES, prices))
                case Closed(None):
                    parts.append(tree.encode([tree.EMPTY]))
                case Closed(tuple() as prices):
                    parts.append(tree.encode_prices(tree.TERMINAL, prices))
                case Cut(multipliers, divisor):
                    parts.append(tree.encode([tree.CUT, divisor, *multipliers]))
                case Branched(take, up, down):
                    parts.append(tree.encode([tree.BRANCH, take.unit, take.copies]))
                    pending += (down, up)
    return b"".join(parts)
