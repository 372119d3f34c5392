"""CSV and JSON, for programs and spreadsheets."""

import json
import os
import re
import sys
from collections.abc import Sequence
from decimal import Decimal
from math import inf
from typing import Any

from fdhcg.model.cells import guard, rows_to_csv, spell, written
from fdhcg.model.findings import Column, Findings


def rows_of(columns: Sequence[Column]) -> list[dict[str, str]]:
    """Return each row as its cells by column name, in the text that a CSV file has."""
    names = [column.name for column in columns]
    return [dict(zip(names, row, strict=True)) for row in zip(*map(written, columns), strict=True)]


def joined_csv(rows: Sequence[dict[str, str]]) -> str:
    """Join rows of several sheets into one CSV text, under all of their columns.

    The cells come from `rows_of`, and are guarded against being read as formulas. A first column
    `file` holds names as they were typed, so it is guarded here.
    """
    names = list(dict.fromkeys(name for row in rows for name in row))
    cells = (
        [guard(row[n]) if n == "file" and not at else row.get(n, "") for at, n in enumerate(names)]
        for row in rows
    )
    return rows_to_csv((map(guard, names), *cells))


def records(columns: Sequence[Column]) -> list[dict[str, Any]]:
    """Return each row for JSON, with numbers as numbers. A blank or infinite number is None."""

    def values(column: Column) -> Sequence[Any]:
        if column.kind != "number":
            return column.cells if column.kind == "whole" else spell(column)
        return list(map(_number, spell(column)))

    names = [column.name for column in columns]
    return [dict(zip(names, row, strict=True)) for row in zip(*map(values, columns), strict=True)]


def _number(text: str) -> float | Decimal | None:
    if text in ("", "0", "inf"):
        return 0.0 if text == "0" else None
    return number if sys.float_info.min <= abs(number := float(text)) < inf else Decimal(text)


def findings_to_json(findings: Findings, label: str) -> dict[str, Any]:
    """Return the document that --format json prints for one study. `label` names its file."""
    table = findings.study.table
    return {
        "file": label,
        **findings.facts,
        "inputs": table.inputs,
        "outputs": table.outputs,
        **({"bad": table.bads} if table.bads else {}),
        "nodes": findings.tally.nodes,
        **{sheet.name: records(sheet.columns) for sheet in findings.sheets if sheet.in_json},
    }


def json_text(document: Any) -> str:
    """Write a document as indented JSON, in which a Decimal is a bare number.

    A Decimal stands for a number that no float holds, such as 1e-600. `json` can only write it as a
    string, so it is marked, and its quotes are then removed.
    """
    marker = os.urandom(16).hex()
    text = json.dumps(document, indent=2, default=lambda number: f"{marker}{number:e}")
    return re.sub(f'"{marker}(.*?)"', r"\1", text) + "\n"
