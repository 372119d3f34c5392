"""A small report of every kind, and the two checkers' verdicts on one."""

from pathlib import Path
from unittest.mock import patch

import fdhcg
from tests.support.data_warnings import OVERLOOKED_OUTPUT, ignoring
from tests.support.files import write

REPORT = Path("report")

TABLE = """\
name,region,wage,(I)staff,(I)area,(OBad)waste,(O)loans,(O)cards
Ash,north,2,2,3.5,1,4,1
Bay,north,3,5,2,2,3,3
=Cove,north,2.5,9,9,5,7,4
Dale,south,1,4,4,1,0,3
Elm,south,2,13,8,4,2,5
Fen,south,4,3,1,1,2,1
Glen,north,1,16,14,9,11,7
Holt,south,2,12,15,8,6,7
Isle,north,2,2,5,1,4,1
Jura,south,3,1,2,0.5,1,1
"""
OTHERS = """\
name,region,(I)staff,(I)area,(OBad)waste,(O)loans,(O)cards
Kew,north,2,1.75,1,3,2
Lea,south,3,3,0.5,2,3
Moor,north,1,2,1,2,0
Ness,south,2,1,1,1,1
Oak,north,30,40,9,1,1
"""
PANEL = """\
name,year,region,(I)staff,(I)area,(O)loans
Ash,2021,north,2,3,4
Bay,2021,north,7,8,7
Cove,2021,south,11,9,9
Dale,2021,south,3,1,3
Ash,2022,north,2,2,5
Bay,2022,north,8,9,11
Cove,2022,south,9,9,13
Dale,2022,south,2,1,2
Bay,2023,north,3,3,4
Cove,2023,south,12,13,10
"""

_ADD_ONS = {"slacks": True, "compare": True, "influence": True, "tolerance": "5%"}
_COST = {"measure": "cost", "prices": {"staff": "wage", "area": 1.5}}

KINDS = {
    "input": ("score", {**_ADD_ONS, "super": True}),
    "output": ("score", {**_ADD_ONS, "super": True, "orientation": "output", "fixed": "cards"}),
    "both": ("score", {**_ADD_ONS, "super": True, "orientation": "both"}),
    "direction": ("score", {"direction": {"staff": 1, "loans": 0.5}, "slacks": True}),
    "sbm": ("score", {**_ADD_ONS, "measure": "sbm", "orientation": "both"}),
    "sbm-input": ("score", {"measure": "sbm"}),
    "cost": ("score", {**_COST, "slacks": True}),
    "revenue": ("score", {"measure": "revenue", "prices": {"loans": 2, "cards": "wage"}}),
    "max-copies": ("score", {"max_copies": 1, "slacks": True}),
    "max-total": ("score", {"max_total": 2, "super": True}),
    "groups": ("score", {"group": "region", "meta": True}),
    "reference": ("score", {**_ADD_ONS, "reference": "others.csv"}),
    "limit": ("score", {**_ADD_ONS, "super": True, "node_limit": 1}),
    "cuts": ("score", {"method": "branch-cut", "dmu": ["Glen", "Holt"]}),
    "malmquist": ("malmquist", {"period": "year"}),
    "global": ("malmquist", {"period": "year", "base": "global", "group": "region"}),
    "merge": ("merge", {"units": [["=Cove", "Elm"], ["Glen", "Holt", "Ash"], ["Holt", "Bay"]]}),
    "pairs": ("merge", {"all_pairs": True, "dmu": "Glen", "orientation": "output"}),
    "frontier": ("frontier", {"dmu": "Glen"}),
    "elastic": ("frontier", {"dmu": "Glen", "elastic": True}),
}


def make_report(kind, out=REPORT, **changes):
    command, options = KINDS[kind]
    write("others.csv", OTHERS)
    table = write("table.csv", PANEL if command == "malmquist" else TABLE)
    with ignoring(OVERLOOKED_OUTPUT):  # Dale makes no loans.
        return getattr(fdhcg, command)(table, id="name", out=out, jobs=1, **options | changes)


def failures_of(report=REPORT, **options):
    """Those of the plain checker, which the compiled one must match word for word."""
    plain = fdhcg.verify(report, plain=True, jobs=1, **options).failures
    with patch("fdhcg.commands.verify.checking._TO_LOAD", -1):
        assert fdhcg.verify(report, jobs=1, **options).failures == plain
    return plain


SCORED = [kind for kind, (command, _) in KINDS.items() if command == "score" and kind != "limit"]
ALONE = {"slacks": False, "compare": False, "influence": False, "tolerance": None}
