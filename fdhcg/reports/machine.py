"""CSV and JSON, for programs and spreadsheets."""

import csv
import io
import json
from collections.abc import Callable
from math import isfinite
from typing import Any

from fdhcg.model.cells import guard
from fdhcg.reports.sheets import Findings, Sheet, column_type

ColumnType = Callable[[str], Callable[[str], Any]]


def csv_text(sheet: Sheet) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(guard, sheet.columns))
    writer.writerows([guard(row.get(column, "")) for column in sheet.columns] for row in sheet.rows)
    return text.getvalue()


def records(sheet: Sheet, type_of: ColumnType = column_type) -> list[dict[str, Any]]:
    """Rows with numbers as numbers. A blank, or a number that JSON cannot hold, is None."""
    types = {column: type_of(column) for column in sheet.columns}

    def convert(column: str, text: str) -> Any:
        value = types[column](text) if text or types[column] is str else None
        return None if isinstance(value, float) and not isfinite(value) else value

    return [{column: convert(column, text) for column, text in row.items()} for row in sheet.rows]


def findings_to_json(findings: Findings, label: str) -> dict[str, Any]:
    study = findings.study
    document = {
        "file": label,
        "orientation": study.options.orientation,
        "inputs": study.table.inputs,
        "outputs": study.table.outputs,
        "nodes": findings.nodes,
        "scores": records(findings.scores),
    }
    if study.technology:
        document["designs"] = records(findings.designs)
    if study.options.influence:
        document["influence"] = records(findings.influence)
    return document


def json_text(document: Any) -> str:
    return json.dumps(document, indent=2) + "\n"
