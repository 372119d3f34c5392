"""What the tests of layouts and bands share."""

import re
import shlex
from pathlib import Path

import openpyxl

from tests.support.paths import CASES

FAULTS = CASES / "faults" / "reading"
ROLES = {"inputs": ("staff",), "outputs": ("loans",)}
FLAGS = "--inputs", "staff", "--outputs", "loans"
CRS = "--hull", "crs", "--format", "csv"


def workbook(text, *merged):
    """Write comma-separated text as a workbook, with these ranges merged."""
    book = openpyxl.Workbook()
    for line in text.splitlines():
        book.active.append([int(c) if c.isdigit() else c or None for c in line.split(",")])
    for cells in merged:
        book.active.merge_cells(cells)
    book.save("t.xlsx")
    return Path("t.xlsx")


def follow_advice(cli, outcome, layout):
    """Run the one command that a run suggested for this layout."""
    (advice,) = re.findall(rf"^  fdhcg (.*--layout {layout}.*)", outcome.err, re.MULTILINE)
    return cli(*shlex.split(advice))


def column(outcome, title):
    assert outcome.code == 0, outcome.err
    return [row[title] for row in outcome.rows]
