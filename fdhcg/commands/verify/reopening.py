"""Builds a stored report's request again, from its options. No question is read from the report."""

import json
from dataclasses import replace

from fdhcg.analyses.catalogue import LEADS, build_request
from fdhcg.analyses.inquiry import Inquiry
from fdhcg.certificates.run_file import stored_options
from fdhcg.certificates.stored_report import RUN_FILE, StoredReport
from fdhcg.certificates.values import MALFORMED, damaged
from fdhcg.legacy_v1 import report as legacy
from fdhcg.model.errors import FdhcgError
from fdhcg.model.request import Request, Search
from fdhcg.model.study import Study


def reopen(report: StoredReport) -> tuple[Request, Inquiry]:
    """Of a report of format 1, only the analyses that it proves are opened."""
    try:
        command, options = "score", report.run["options"]
        if report.version == 1:
            options = legacy.options_of(report, options)
        elif (command := report.run["command"]) not in LEADS:
            raise ValueError(f"there is no command {command!r:.40}")
        understood = stored_options(build_request(command, options))
        for name, value in options.items():
            if name not in understood:
                raise ValueError(f"the option {name!r:.40} is unknown to this fdhcg")
            if understood[name] != value:
                raise ValueError(f"the option {name} cannot be {json.dumps(value):.60}")
        request = build_request(command, options)
        study = Study(
            report.table, request.model, report.reference, report.technology, report.version
        )
        # How the report was searched bears on nothing that it proves.
        inquiry = Inquiry.of(replace(request, search=Search()), study, files=True)
        _require_every_column_used(report, request, study)
        _require_covariates(report, inquiry)
    except (FdhcgError, *MALFORMED) as error:
        raise damaged(report.folder / RUN_FILE, error) from None
    return request, inquiry


def _require_covariates(report: StoredReport, inquiry: Inquiry) -> None:
    """The table must have just the columns that the estimates need."""
    if report.version < 4 and (inquiry.estimating or inquiry.later_cases):
        raise ValueError("its format has neither estimates nor outliers")
    needed = inquiry.estimating.covariates.values() if inquiry.estimating else ()
    if {name for names in needed for name in names} != report.table.covariates.keys():
        raise ValueError("the table's covariates are not the columns of the options regress and by")
    if report.reference and report.reference.covariates:
        raise ValueError("the reference table has a column that only the scored one may have")


def _require_every_column_used(report: StoredReport, request: Request, study: Study) -> None:
    """Any other column of a table would be a statement that nothing checks."""
    wanted, reading = request.wanted, request.reading
    if report.version < 4 and (reading.prepares or report.table.copied):
        raise ValueError("its format has no options that prepare a table")
    if bool(report.table.may_be_peer) != (reading.peers_where is not None):
        raise ValueError("the option peers_where and the column of peers do not go together")
    if (reference := report.reference) and (reference.copied or reference.may_be_peer):
        raise ValueError("the reference table has a column that only the scored one may have")
    if reference and report.table.may_be_peer:
        raise ValueError("it has both a reference table and a column of peers")
    for table in filter(None, (report.table, report.reference)):
        unused = table.labels.keys() - {*study.reference_set.groups, wanted.period}
        unused |= table.figures.keys() - {name for _, name in wanted.figures}
        if unused := unused or ({"unit"} if table.subjects and wanted.period is None else set()):
            raise ValueError(f"no option uses the tables' column {min(unused)!r:.40}")
