"""The hulls, in one table. A hull says what a portfolio may hold of its peers."""

from enum import StrEnum
from typing import Literal, Self

from fdhcg.model.declared import check_choice

_ALSO_SPELT = {"add": "frh", "ccr": "crs", "bcc": "vrs", "drs": "nirs", "irs": "ndrs"}


class Hull(StrEnum):
    """Each hull is equal to its name, such as "vrs", and knows what kind of question it makes.

    On a hull of `whole_copies` a question is an integer program, and its proof is a tree. On one
    that `is_convex` it is an LP, proven by duals. On that of a `single_unit` it is a pass over the
    peers. Each sign s of `convexity` stands for the row s·Σλ <= s on the portfolio's amounts λ.
    """

    whole_copies: bool
    single_unit: bool
    is_convex: bool
    convexity: tuple[int, ...]

    FRH = "frh", "whole copies", ()
    FDH = "fdh", "one unit", (1, -1)
    CRS = "crs", "fractions", ()
    VRS = "vrs", "fractions", (1, -1)  # The amounts sum to 1,
    NIRS = "nirs", "fractions", (1,)  # to at most 1,
    NDRS = "ndrs", "fractions", (-1,)  # or to at least 1.

    def __new__(
        cls,
        name: str,
        holds: Literal["whole copies", "one unit", "fractions"],
        convexity: tuple[int, ...],
    ) -> Self:
        hull = str.__new__(cls, name)
        hull._value_, hull.convexity = name, convexity
        hull.whole_copies, hull.single_unit = holds == "whole copies", holds == "one unit"
        hull.is_convex = holds == "fractions"
        return hull

    def __repr__(self) -> str:
        return repr(self.value)


def hull_named(name: str) -> Hull:
    """The hull that --hull names, in any letter case or by another tool's word for it."""
    hull = _ALSO_SPELT.get(name.lower(), name.lower())
    check_choice("--hull", hull, tuple(Hull))
    return Hull[hull.upper()]
