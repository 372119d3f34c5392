"""Finds whole combinations of variables that vary little over a region, to branch on."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import permutations

from fdhcg.lp.tableau_simplex import Watch
from fdhcg.model.problem import dot
from fdhcg.search.production_sets.programs import LinearForm, clear_denominators

_PASSES = 200


def thin_forms(
    changes: Mapping[int, Sequence[Fraction]], widest: int, watch: Watch
) -> list[LinearForm]:
    """The forms of a reduced basis that change by at most `widest`, the thinnest first.

    `changes` holds how far each variable moves along each edge of the region.
    """
    flat, unit = clear_denominators(x for along in changes.values() for x in along)
    edges = len(flat) // len(changes)
    moves = [flat[at : at + edges] for at in range(0, len(flat), edges)]
    forms = [tuple(int(at == other) for other in changes) for at in changes]
    sizes = [dot(move, move) for move in moves]
    for _ in range(_PASSES):
        before = sum(sizes)
        for i, j in permutations(range(len(moves)), 2):
            watch()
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
