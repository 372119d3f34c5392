"""Branch and bound in exact arithmetic, which writes down a proof of its bound as it goes."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import permutations
from math import gcd
from typing import NamedTuple

from fdhcg.lp.interruption import Interrupt
from fdhcg.lp.tableau_simplex import LpStatus, Tableau
from fdhcg.model.problem import dot
from fdhcg.search.production_sets.programs import (
    LinearForm,
    Milp,
    MilpPoint,
    Terms,
    clear_denominators,
    evaluate,
)

# Of each eight times that a path finds one variable fractional, the first two split on it alone.
_PLAIN_SPLITS, _SPLIT_CYCLE = 2, 8
# Over a region, a variable or a form that changes by no more than this is narrow.
_NARROW = 4
_REDUCTION_PASSES = 200


class MilpSplit(NamedTuple):
    """The first side has form <= at_most, and the second form >= at_most + 1."""

    form: LinearForm
    at_most: int

    @property
    def opposite(self) -> "MilpSplit":
        return MilpSplit({at: -a for at, a in self.form.items()}, -self.at_most - 1)


class Leaf(NamedTuple):
    """A leaf of a proof: multiples of rows, which with the bounds limit `scale`·objective.

    A scale of 0 shows that there is no point. `rows` are numbered as in the program, and from -1
    down for the path's splits on several variables. `credits` are the multiples of the limits up to
    which `MilpRelaxation` counts a variable.
    """

    scale: int
    rows: LinearForm
    credits: LinearForm


NO_POINT = Leaf(0, {}, {})


@dataclass
class Maximum:
    """What branch and bound found. Each of `points` is better than the one before.

    `proof`, in preorder, shows that no point's objective exceeds `ceiling`.
    """

    ceiling: Fraction | None = None  # None: there is no point
    points: list[MilpPoint] = field(default_factory=list)
    proof: list[MilpSplit | Leaf] = field(default_factory=list)


class MilpRelaxation:
    """A program without its integrality, at a node of the tree.

    The objective counts each variable in `credits` only up to the amount given there.
    """

    def __init__(self, program: Milp, interrupt: Interrupt, credits: Terms | None = None) -> None:
        credits = credits or {}
        self._program, self._lp, self._interrupt = program, Tableau(interrupt), interrupt
        limits = (limit for _, limit in program.rows)
        # The tableau's variables are this many times the program's, so that all bounds are whole.
        _, self._unit = clear_denominators(
            [*program.lower, *filter(None, program.upper), *limits, *credits.values()]
        )
        self._empty = False
        for low, high in zip(program.lower, program.upper, strict=True):
            self._lp.add_variable(self._whole(low), None if high is None else self._whole(high), {})
            self._empty |= high is not None and high < low
        self._credited = {
            at: self._lp.add_variable(None, self._whole(most), {}) for at, most in credits.items()
        }
        for at, credited in self._credited.items():
            self._lp.add_row({credited: 1, at: -1}, 0)
        self._rows = self._add_rows()
        # A split can round down the limit of a row of integer variables.
        self._roundable = [
            MilpSplit(form, limit // 1)
            for form, limit in program.rows
            if limit.denominator > 1 and form.keys() <= set(program.integers)
        ]
        self._forms: dict[int, LinearForm] = {at: {at: 1} for at in program.integers}
        self._times: Mapping[int, int] = {}
        self._factor = 1
        self.verdict: LpStatus = "infeasible"

    def maximise(self, objective: Terms) -> LpStatus:
        """Solve for this objective. At an optimum, `value` and `point` then give the result."""
        costs, self._factor = clear_denominators(objective.values())
        variables = (self._credited.get(at, at) for at in objective)
        self._lp.aim(dict(zip(variables, costs, strict=True)))
        self.verdict = "infeasible" if self._empty else self._lp.solve()
        return self.verdict

    @property
    def value(self) -> Fraction:
        return self._lp.objective / (self._unit * self._factor)

    @property
    def point(self) -> MilpPoint:
        values = self._lp.values()
        ratios = (values[at] for at in range(len(self._program.lower)))
        return tuple(Fraction(top, bottom * self._unit) for top, bottom in ratios)

    def side(self, split: MilpSplit) -> "MilpRelaxation":
        """Return the child on the first side of the split, already solved."""
        if self.verdict == "infeasible":
            return self
        child = copy(self)
        child._lp, limit = self._lp.copy(), split.at_most * self._unit
        if len(split.form) == 1:
            ((at, sign),) = split.form.items()
            child._empty = not child._lp.restrict(at, sign, limit)
        else:
            row = child._lp.add_row(split.form, limit)
            child._forms = self._forms | {row: split.form}
            child._rows = self._rows | {(row, 1): len(self._program.integers) - len(child._forms)}
        child.verdict = "infeasible" if child._empty else child._lp.solve_again()
        return child

    def branch_and_bound(self, above: Fraction, nodes: int, patience: int | None) -> Maximum:
        """Look for the best point whose objective exceeds `above`, in about this many nodes.

        While there is no such point, go on up to `patience` nodes; if that is None, to the end.
        """
        found = Maximum()
        pending: list[tuple[MilpRelaxation, MilpSplit | None]] = [(self, None)]
        while pending:
            self._interrupt()
            node, split = pending.pop()
            node, split = node.side(split) if split else node, None
            if node.verdict != "infeasible":
                if (value := node.value) > above and not (split := node._choose_split(above)):
                    above = value
                    found.points.append(node.point)
                limit = nodes if found.points else patience
                if limit is not None and len(found.proof) >= limit:
                    split = None
                if not split and (found.ceiling is None or value > found.ceiling):
                    found.ceiling = value
            found.proof.append(split or node.leaf())
            if split:
                pending += (node, split.opposite), (node, split)
        return found

    def leaf(self) -> Leaf:
        """Return the duals that prove this node's bound, or that it has no point."""
        if self._empty:
            return NO_POINT
        scale, terms = self._lp.proof_terms()
        sides = {(at, 1 if m > 0 else -1): m for at, m in terms.items()}
        return Leaf(
            scale * self._factor,
            {self._rows[side]: abs(m) for side, m in sides.items() if side in self._rows},
            {at: terms[credited] for at, credited in self._credited.items() if credited in terms},
        )

    def _add_rows(self) -> dict[tuple[int, int], int]:
        """Number each side of the tableau's rows. The two halves of an equation share a row."""
        sides = {}
        opposites: dict[frozenset[tuple[int, int]], tuple[int, Fraction]] = {}
        for number, (form, limit) in enumerate(self._program.rows):
            if (other := opposites.pop(frozenset(form.items()), None)) and other[1] >= -limit:
                self._lp.restrict(other[0], -1, self._whole(limit))
                sides[other[0], -1] = number
            else:
                row = self._lp.add_row(form, self._whole(limit))
                sides[row, 1] = number
                opposites[frozenset((at, -a) for at, a in form.items())] = row, limit
        return sides

    def _whole(self, bound: Fraction) -> int:
        return bound.numerator * (self._unit // bound.denominator)

    def _choose_split(self, above: Fraction) -> MilpSplit | None:
        """Return a split that cuts off the LP's point, or None if the point is whole.

        The side that is nearer to the point comes first.
        """
        values = self._lp.values()
        for at in self._program.integers:
            top, bottom = values[at]
            if top % (bottom * self._unit):
                break
        else:
            return None
        times = self._times.get(at, 0)
        self._times = {**self._times, at: times + 1}
        form, level = {at: 1}, Fraction(top, bottom * self._unit)
        if times % _SPLIT_CYCLE >= _PLAIN_SPLITS:
            for rounded in self._roundable:
                if evaluate(rounded.form, self.point) > rounded.at_most:
                    return rounded
            if at not in self._program.narrow:
                form = self._wide_range_form(at, above)
                level = evaluate(form, self.point)
        split = MilpSplit(form, level // 1)
        return split if 2 * (level % 1) <= 1 else split.opposite

    def _wide_range_form(self, variable: int, above: Fraction) -> LinearForm:
        """Return a form to split on in place of a variable that ranges widely.

        Splits on one variable can creep along a face, a step at a time, over any distance. If the
        region that exceeds `above` is thin in some direction, a split across it ends that.
        """
        edges = self._lp.edges((self.value - above) * self._unit * self._factor)

        def wide_changes(at: int) -> list[Fraction]:
            rates = self._lp.rates(at)
            along = [rates.get(edge, 0) * length for edge, length in edges.items()]
            return along if max(map(abs, along), default=0) > _NARROW * self._unit else []

        if not wide_changes(variable):
            return {variable: 1}
        wide = {at: along for at in self._program.integers if (along := wide_changes(at))}
        point = self.point
        thin = _thin_forms(wide, _NARROW * self._unit, self._interrupt)
        cutting = (form for form in thin if evaluate(form, point) % 1)
        return next(cutting, None) or self._steady_form(variable)

    def _steady_form(self, variable: int) -> LinearForm:
        """The variable less whole multiples of those that move it, as in a Gomory cut."""
        form = {variable: 1}
        for other, rate in self._lp.rates(variable).items():
            for at, a in self._forms.get(other, {}).items():
                form[at] = form.get(at, 0) - round(rate) * a
        common = gcd(*form.values())
        return {at: a // common for at, a in form.items() if a}


def _thin_forms(
    changes: Mapping[int, Sequence[Fraction]], widest: int, interrupt: Interrupt
) -> list[LinearForm]:
    """The forms of a reduced basis that change by at most `widest`, the thinnest first.

    `changes` holds how far each variable moves along each edge of the region.
    """
    flat, unit = clear_denominators(x for along in changes.values() for x in along)
    edges = len(flat) // len(changes)
    moves = [flat[at : at + edges] for at in range(0, len(flat), edges)]
    forms = [tuple(int(at == other) for other in changes) for at in changes]
    sizes = [dot(move, move) for move in moves]
    for _ in range(_REDUCTION_PASSES):
        before = sum(sizes)
        for i, j in permutations(range(len(moves)), 2):
            interrupt()
            if sizes[j] and 2 * abs(overlap := dot(moves[i], moves[j])) > sizes[j]:
                times = (2 * overlap + sizes[j]) // (2 * sizes[j])
                for basis in (moves, forms):
                    basis[i] = tuple(a - times * b for a, b in zip(basis[i], basis[j], strict=True))
                sizes[i] = dot(moves[i], moves[i])
        if sum(sizes) == before:
            break
    return [
        {at: a for at, a in zip(changes, form, strict=True) if a}
        for size, form in sorted(zip(sizes, forms, strict=True))
        if size <= (widest * unit) ** 2
    ]
