"""fdhcg frontier"""

from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from fdhcg.analyses.catalogue import build_request
from fdhcg.analyses.frontier import Frontier
from fdhcg.cli import options
from fdhcg.cli.console import DONE, LIMITED, emit
from fdhcg.cli.feedback import TerminalFeedback
from fdhcg.cli.help_page import Explained
from fdhcg.cli.options import MEASURE, OUTPUT, PEERS, SEARCH, declared
from fdhcg.cli.studies import files_read, workbook_of
from fdhcg.model.errors import FdhcgError
from fdhcg.model.request import Model, Output, Resources, Search, Sources


@click.command(
    "frontier",
    cls=Explained,
    short_help="Every non-dominated input mix for one unit's outputs.",
    examples=[
        "frontier branches.csv --dmu Cedar --plot cedar.svg",
        "frontier branches.csv --dmu Cedar --out cedar-report",
    ],
    scope="a frontier lists every mix of the inputs, and scales nothing.",
)
@click.argument("file")
@options.one_unit
@declared(MEASURE, Frontier.Options, but=["dmu"])
@options.roles
@declared(PEERS, Model, but=["fixed"])
@declared(PEERS, Sources, but=["technology"])
@options.output_format
@options.flag(OUTPUT, "--plot", type=options.PATH, metavar="FILE.svg", help="Also draw the points.")
@declared(OUTPUT, Output, but=["resume"])
@options.quiet
@options.reading
@declared(SEARCH, Search, but=["pricing_aids"])
@declared(SEARCH, Resources)
@options.config
def command(file: str, plot: str | None, **values: Any) -> int:
    """List every non-dominated input vector that delivers the outputs of one unit of FILE.

    With --out it also writes a report, which proves each point and that none is missing.
    """
    from fdhcg.commands.study import run_study
    from fdhcg.model.cells import csv_text
    from fdhcg.reports.csv_json import json_text, records
    from fdhcg.reports.disk.file_kinds import CHART, sealed_chart
    from fdhcg.reports.disk.single_file import check_writable, write_whole
    from fdhcg.reports.terminal import print_findings

    if plot is not None and not plot.lower().endswith(".svg"):
        raise FdhcgError(f"--plot {plot}: the plot is an SVG image, so name a file ending in .svg.")
    # A config that is shared with `score` names that command's folder.
    context = click.get_current_context()
    if context.get_parameter_source("out") is ParameterSource.DEFAULT_MAP:
        values["out"] = context.params["out"] = None  # Suggested commands lose it too.
    inputs = files_read(file, *filter(None, [values["reference"]]))
    if plot is not None:
        check_writable(Path(plot), inputs, CHART)
    feedback = TerminalFeedback(quiet=values["quiet"])
    request = build_request("frontier", values)
    with workbook_of(request, [file], [*filter(None, [values["out"]])], feedback) as keep:
        findings = run_study(file, request, feedback, spare=inputs)
        keep(file, findings)
        columns = findings.main.columns
        if values["format"] == "csv":
            emit(csv_text(columns))
        elif values["format"] == "json":
            emit(json_text({**findings.facts, "points": records(columns)}))
        else:
            print_findings(findings, all_rows=True, all_tables=True)
    if plot is not None:
        from fdhcg.reports.charts import stacked

        chart = sealed_chart(stacked(findings.draw()[0].charts).encode())
        write_whole(Path(plot), chart, inputs, CHART)
    for caveat in findings.caveats:
        feedback.warn(caveat)
    if values["out"] is not None:
        feedback.note(f"Report: {Path(values['out'], 'report.html')}")
    return LIMITED if findings.caveats else DONE
