"""The hulls: what a portfolio may make of its peers."""

from typing import Literal

# Whole copies; one copy of one unit; any amounts; amounts that sum to 1.
Hull = Literal["frh", "fdh", "crs", "vrs"]

CONVEX: tuple[Hull, ...] = "crs", "vrs"  # a question on these is an LP
ADDITIVE: tuple[Hull, ...] = "frh", "crs"  # here a portfolio of others can stand in for a unit
