"""The hulls: what a portfolio may make of its peers."""

from typing import Literal, cast, get_args

from fdhcg.model.declared import check_choice

# Whole copies; one copy of one unit; any amounts; amounts that sum to 1, at most 1, at least 1.
Hull = Literal["frh", "fdh", "crs", "vrs", "nirs", "ndrs"]
CONVEX: tuple[Hull, ...] = "crs", "vrs", "nirs", "ndrs"  # a question on these is an LP

# Each sign s is a convexity row, s·Σλ <= s.
CONVEXITY: dict[Hull, tuple[int, ...]] = {
    "frh": (),
    "fdh": (1, -1),
    "crs": (),
    "vrs": (1, -1),
    "nirs": (1,),
    "ndrs": (-1,),
}
_ALSO_SPELT = {"add": "frh", "ccr": "crs", "bcc": "vrs", "drs": "nirs", "irs": "ndrs"}


def hull_named(name: str) -> Hull:
    hull = _ALSO_SPELT.get(name.lower(), name.lower())
    check_choice("--hull", hull, get_args(Hull))
    return cast(Hull, hull)
