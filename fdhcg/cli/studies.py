"""What score, malmquist and merge share: their flags, and a run over each file."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fdhcg.analyses.catalogue import analysis_options, build_request
from fdhcg.analyses.compatibility import require_compatible
from fdhcg.analyses.estimate_options import EstimateOptions
from fdhcg.cli import options
from fdhcg.cli.console import BAD_INPUT, DONE, LIMITED, emit, report_error, show
from fdhcg.cli.feedback import TerminalFeedback
from fdhcg.cli.options import MEASURE, OUTPUT, PEERS, SEARCH, Command, declared, flag
from fdhcg.model.errors import FdhcgError, TableError
from fdhcg.model.feedback import Feedback
from fdhcg.model.presentation import Presentation
from fdhcg.model.read_options import joins_files
from fdhcg.model.request import Model, Output, Request, Resources, Search, Sources
from fdhcg.model.text import printable


def flags(command: str) -> Callable[[Command], Command]:
    """Return a decorator that adds FILE and all the options of score, malmquist or merge."""
    lead, *further = analysis_options(command)
    of_sets = () if command == "score" else ("technology", "pricing_aids")
    return options.together(
        click.argument("files", nargs=-1, required=True, metavar="FILE..."),
        options.roles,
        declared(options.COLUMNS, Model, "fixed", "ratio"),
        declared(MEASURE, lead),
        declared(MEASURE, Model, "weights"),
        declared(PEERS, Model, but=["fixed", "ratio", "weights"]),
        declared(PEERS, Sources, but=of_sets),
        *(
            declared(
                options.ESTIMATES if issubclass(each, EstimateOptions) else options.FURTHER, each
            )
            for each in further
        ),
        options.output_format,
        flag(OUTPUT, "--all-rows", is_flag=True, help="List every row in the table, however many."),
        flag(
            OUTPUT, "--all-tables", is_flag=True, help="Also print what one table has no room for."
        ),
        declared(OUTPUT, Output),
        flag(OUTPUT, "--no-report", is_flag=True, help="Write no report folder."),
        options.quiet,
        options.reading,
        declared(SEARCH, Search, but=of_sets),
        declared(SEARCH, Resources),
        options.config,
    )


def files_read(*files: str) -> list[str]:
    """Return these files and the --config file, if any. No output may replace one of them."""
    config = click.get_current_context().meta.get("fdhcg.config")
    return [*files, *filter(None, [config])]


@contextmanager
def workbook_of(
    request: Request, files: Sequence[str], folders: Sequence[str | Path], feedback: Feedback
) -> Iterator[Callable[[str, Presentation], None]]:
    """Give a function that takes a file's name and findings, and keeps them for --xlsx.

    The workbook is written when the block ends. Without --xlsx the function does nothing. `folders`
    are the report folders that the run will make.
    """
    if (path := request.output.xlsx) is None:
        yield lambda file, findings: None
        return
    from fdhcg.reports.display import source_label
    from fdhcg.reports.workbook import Workbook
    from fdhcg.tables.sources import request_files

    read = [str(each) for file in files for each in request_files(file, request)]
    several = len(files) > 1 and not joins_files(request.reading.layout)
    workbook = Workbook(path, files_read(*read), folders)
    try:
        yield lambda file, findings: workbook.add(file if several else source_label(file), findings)
    except BrokenPipeError:  # as after `| head`, which is no reason to go without the workbook
        if not several:
            workbook.write(feedback)
        raise
    if workbook.write(feedback, several=several):
        feedback.note(f"Workbook: {path}")


def run_on_files(command: str, files: Sequence[str], values: dict[str, Any]) -> int:
    """Run a command on each file, print the results, and return the exit code.

    `values` are the options as click parsed them. An error in one file is reported, and the other
    files still run.
    """
    from fdhcg.commands.study import run_study
    from fdhcg.reports.csv_json import findings_to_json, joined_csv, json_text, rows_of
    from fdhcg.tables.reading import advise_on_files

    is_one_panel = joins_files(values["layout"])
    tables = [_common_stem(files)] if is_one_panel else files
    reported, several = not values["no_report"], len(tables) > 1
    folders = _report_folders(tables, values["out"], "" if command == "score" else f"-{command}")
    request = build_request(command, values | {"out": folders[0] if reported else None})
    require_compatible(request)  # Once, and not for each file of a batch.
    feedback = TerminalFeedback(quiet=values["quiet"])
    if several:
        advise_on_files(files, request.reading, request.wanted, feedback)
    written = reported or request.output.xlsx is not None
    codes, rows, documents = {DONE}, [], []
    with workbook_of(request, files, folders if reported else (), feedback) as keep:
        for file, out in zip(tables, folders, strict=True):
            source = (files if files[1:] else files[0]) if is_one_panel else file
            if reported:
                request = replace(request, output=replace(request.output, out=str(out)))
            try:
                findings = run_study(
                    source, request, feedback, files=written, spare=files_read(*files)
                )
            except FdhcgError as error:
                is_named = not several or isinstance(error, TableError)
                report_error(error if is_named else f"{file}: {error}")
                codes.add(BAD_INPUT)
                continue
            codes.add(LIMITED if findings.tally.limited else DONE)
            codes.add(BAD_INPUT if findings.lacks_estimates else DONE)
            keep(file, findings)
            if values["format"] == "csv":
                rows += [
                    {"file": file, **row} if several else row
                    for row in rows_of(findings.main.columns)
                ]
            elif values["format"] == "json":
                documents.append(findings_to_json(findings, file))
            else:
                from fdhcg.reports.terminal import print_findings

                if several:
                    show(f"\n{printable(file)}")
                print_findings(
                    findings, all_rows=values["all_rows"], all_tables=values["all_tables"]
                )
            if reported:
                feedback.note(f"Report: {out / 'report.html'}")
        if rows:
            emit(joined_csv(rows))
        if documents:
            emit(json_text(documents if several else documents[0]))
    return BAD_INPUT if BAD_INPUT in codes else max(codes)


def _report_folders(files: Sequence[str], out: str | None, suffix: str) -> list[Path]:
    """Choose a report folder for each file.

    Files with one stem are told apart by their folders, and failing that by a number.
    """
    if out is not None and len(files) == 1:
        return [Path(out)]
    stems = ["stdin" if file == "-" else Path(file).stem.strip(".") or "table" for file in files]
    counts, taken = Counter(stem.casefold() for stem in stems), set()
    folders = []
    for file, stem in zip(files, stems, strict=True):
        parent = Path(file).parent.name.strip(".")
        name = base = f"{parent}-{stem}" if counts[stem.casefold()] > 1 and parent else stem
        number = 1
        while name.casefold() in taken:
            number += 1
            name = f"{base}-{number}"
        taken.add(name.casefold())
        folders.append(Path(f"{name}{suffix}-report") if out is None else Path(out, name))
    return folders


def _common_stem(files: Sequence[str]) -> str:
    """Name a panel after its files: data_2019.csv and data_2020.csv are the panel `data`."""
    shared = os.path.commonprefix([Path(file).stem for file in files])  # noqa: RUF071
    return re.sub(r"[\W\d_]+\Z", "", re.split(r"[*?]", shared)[0]) or "panel"
