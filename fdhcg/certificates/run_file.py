"""run.json: what was asked, of which data, and how it ended."""

import json
from typing import Any

from fdhcg._version import __version__
from fdhcg.certificates import record_format, stored_report
from fdhcg.certificates.stored_tables import further_columns
from fdhcg.certificates.values import FORMAT_VERSION
from fdhcg.model.findings import Findings
from fdhcg.model.request import Request

# They record how the report was made, and bear on none of its figures.
NOTES = "version", "source", "solver"
# Only the original files can bear this entry out, so only verify --data and --reference check it.
USED_CELLS = "used_cells_sha256"


def counts(findings: Findings) -> dict[str, int]:
    """The entry `counts`: the units, the cases by their status, and the nodes searched."""
    statuses = findings.tally.statuses
    units = len(findings.study.table.names)
    return {"units": units, "scored": statuses.total(), **statuses, "nodes": findings.tally.nodes}


def stored_options(request: Request) -> dict[str, Any]:
    """The options that decide the results or the reading, as JSON gives them back."""
    options: dict[str, Any] = json.loads(json.dumps(request.deciding | request.reading.values))
    return options


def describe_run(
    request: Request, findings: Findings, hashes: dict[str, str], source: str, solver: str
) -> dict[str, Any]:
    """The whole of run.json. `hashes` are those of the tables' files, by name."""
    study, certified = findings.study, not request.output.no_certificates
    tables = {stored_report.DATA_FILE: study.table, stored_report.REFERENCE_FILE: study.reference}
    files = [
        stored_report.RUN_FILE,
        stored_report.HTML_FILE,
        *hashes,
        *(f"{name}.csv" for name in findings.standings),
    ]
    if certified:
        files.append(record_format.FILE_NAME)
    if study.technology:
        files.append(stored_report.TECHNOLOGY_FILE)
    used = {name: table.used_cells for name, table in tables.items() if table and table.used_cells}
    return {
        "tool": "fdhcg",
        "version": __version__,
        "format_version": FORMAT_VERSION,
        "command": request.command,
        "source": source,
        "options": stored_options(request),
        "solver": solver,
        "further_columns": {name: further_columns(t) for name, t in tables.items() if t},
        "data_sha256": hashes[stored_report.DATA_FILE],
        "reference_sha256": hashes.get(stored_report.REFERENCE_FILE),
        **({USED_CELLS: used} if used else {}),
        "technology": bool(study.technology),
        "certificates": certified,
        "not_certified": [],
        "counts": counts(findings),
        "files": sorted(files),
    }
