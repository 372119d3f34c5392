"""The tree that the Python search grows. A certificate and `explain` are both read from it."""

from dataclasses import dataclass, field
from fractions import Fraction

from fdhcg.certificates import tree
from fdhcg.model.problem import Portfolio, Vector
from fdhcg.search.reference.cuts import Cut


@dataclass(frozen=True)
class Take:
    """A step on a path: the upper child of a branch takes this many copies of the unit."""

    unit: int
    copies: int


@dataclass(frozen=True, eq=False)
class Disjunction:
    """A whole-number sum of copies, as a coefficient for each unit."""

    coefficients: dict[int, int]


@dataclass(frozen=True)
class Side:
    """The row sign·Σ coefficients·copies, which a split limits."""

    disjunction: Disjunction
    sign: int

    def __call__(self, unit: int) -> int:
        return self.sign * self.disjunction.coefficients.get(unit, 0)

    @property
    def opposite(self) -> "Side":
        return Side(self.disjunction, -self.sign)


@dataclass(frozen=True)
class Limit:
    """A step on a path: the side is at most so much, over the copies taken from here on."""

    side: Side
    at_most: int

    @property
    def opposite(self) -> "Limit":
        return Limit(self.side.opposite, -self.at_most - 1)


@dataclass(frozen=True)
class Solved:
    """A restricted master was solved. `value` bounds t, or is None if the duals are a ray."""

    value: Fraction | None
    duals: Vector
    copies: dict[int, float | Fraction]


@dataclass(frozen=True)
class Entered:
    """A unit joined the master, because one copy gains this much at the duals."""

    unit: int
    gain: int
    duals: Vector
    column: Vector


@dataclass(frozen=True)
class PricedOut:
    """The units outside the master, none of which gains. Kept by a plain search only."""

    duals: Vector
    reduced_costs: dict[int, int]


@dataclass(frozen=True)
class Fixed:
    """These units were dropped, because one copy loses more than the surplus at the duals."""

    duals: Vector
    units: list[int]


@dataclass(frozen=True)
class Found:
    """A portfolio became the incumbent. `value` is its t."""

    portfolio: Portfolio
    value: Fraction


@dataclass(frozen=True)
class Closed:
    """The node is a leaf, which these duals close.

    It needs no duals if an input is overdrawn, or if no unit is left to meet the demand.
    """

    duals: Vector | None


@dataclass(frozen=True)
class Branched:
    """The node branched: `up` takes the copies, and `down` allows fewer."""

    take: Take
    up: "Node"
    down: "Node"


@dataclass(frozen=True)
class Restarted:
    """Branching on units alone was slow. This is the last of the passes that followed."""

    nodes: int  # before it
    incumbent: Found | None


@dataclass(frozen=True)
class Reduced:
    """The nodes below may split on disjunctions over these units."""

    units: list[int]
    rows: int


@dataclass(frozen=True)
class Split:
    """The node was split on a disjunction."""

    limit: Limit  # of the first child
    first: "Node"
    second: "Node"


Event = (
    Solved
    | Entered
    | PricedOut
    | Fixed
    | Cut
    | Found
    | Closed
    | Branched
    | Restarted
    | Reduced
    | Split
)


@dataclass
class Node:
    """A node of the tree: the steps that lead to it, its units, and what happened in it."""

    path: tuple[Take | Cut | Limit, ...]  # never both cuts and limits
    bounds: dict[int, int | None]  # the live units, with any limit set by branching
    master: set[int]  # the units that have entered the restricted master
    duals: Vector | None = None  # the latest on the path
    events: list[Event] = field(default_factory=list)

    @property
    def sides(self) -> list[Side]:
        """The sides that the path limits, in the order of their rows, which come last."""
        return list(dict.fromkeys(step.side for step in self.path if isinstance(step, Limit)))


def encode_tree(root: Node) -> bytes:
    """Return a finished search's proof, in the bytes of docs/certificates/trees.md."""
    parts, pending = [], [root]
    units: list[int] = []
    numbers: dict[Side, int] = {}
    while pending:
        node = pending.pop()
        sides = [numbers[side] for side in node.sides]
        for event in node.events:
            match event:
                case Fixed(duals):
                    parts.append(_encode_duals(duals, sides, leaf=False))
                case Closed(None):
                    parts.append(tree.encode([tree.EMPTY]))
                case Closed(tuple() as duals):
                    parts.append(_encode_duals(duals, sides, leaf=True))
                case Cut(row_factors, divisor):
                    parts.append(tree.encode([tree.CUT, divisor, *row_factors]))
                case Branched(take, up, down):
                    parts.append(tree.encode([tree.BRANCH, take.unit, take.copies]))
                    pending += (down, up)
                case Reduced(units, rows):
                    scale = [0] * (rows + 1)
                    parts.append(tree.encode([tree.FRAME, len(units), *units, tree.SCALE, *scale]))
                case Split(Limit(side, at_most), first, second):
                    signed = [at_most]
                    if side not in numbers:
                        numbers |= {side: len(numbers), side.opposite: len(numbers) + 1}
                        signed += map(side, units)
                    parts.append(
                        tree.encode([tree.SPLIT, numbers[side], *map(tree.unsigned, signed)])
                    )
                    pending += (second, first)
    return b"".join(parts)


def _encode_duals(duals: Vector, sides: list[int], *, leaf: bool) -> bytes:
    rows = len(duals) - len(sides)
    if not any(duals[rows:]):
        return tree.encode_duals(tree.LEAF if leaf else tree.DUALS, duals[:rows])
    bits = (*range(rows), *(rows + side for side in sides))
    priced = sorted((bit, dual) for bit, dual in zip(bits, duals, strict=True) if dual)
    mask = sum(1 << bit for bit, _ in priced)
    return tree.encode([tree.SHORT + 2 * mask + leaf, *(dual for _, dual in priced)])
