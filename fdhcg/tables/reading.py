"""The one way in for tables, with the advice on a panel's layout."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback, Silent
from fdhcg.model.read_options import PERIOD, ReadOptions, Wanted
from fdhcg.model.table import Table
from fdhcg.tables.advice import Remedy, advised, working_changes
from fdhcg.tables.checks.checked_table import check_table
from fdhcg.tables.header.columns import Header, find_header, fold
from fdhcg.tables.notation.kinds import DATE_IN_TITLE
from fdhcg.tables.sheet import RawSheet
from fdhcg.tables.sources import Source, read_sheets

_NOTHING_MORE = Wanted()


def read_table(
    source: Source, options: ReadOptions, feedback: Feedback, wanted: Wanted = _NOTHING_MORE
) -> Table:
    sheets = read_sheets(source, options, feedback)
    read, file = partial(_as_table, sheets, wanted), None if sheets[1:] else sheets[0].file
    try:
        table = advised(read, options, file, feedback)
    except FdhcgError as error:
        advice = _layout_advice(sheets, options, wanted, feedback)
        raise FdhcgError(f"{error}\n{advice}") if advice else error from None
    if _may_mix_periods(sheets[0], table) and (
        advice := _layout_advice(sheets, options, wanted, feedback)
    ):
        feedback.warn(f"{sheets[0].label}: {advice}")
    return table


def advise_on_files(
    files: Sequence[str], options: ReadOptions, wanted: Wanted, feedback: Feedback
) -> None:
    """Before a batch: say so if its files are the periods of one panel."""
    from fdhcg.tables.long_table.several_sheets import periods_of_files

    if (
        options.layout == "long"
        and all(map(DATE_IN_TITLE.fullmatch, periods_of_files(files)))
        and all(map(os.path.isfile, files))
    ):
        with suppress(FdhcgError):
            sheets = read_sheets(files, replace(options, layout="file-per-period"), Silent())
            if advice := _layout_advice(sheets, options, wanted, feedback):
                feedback.note(advice)


def _as_table(
    sheets: Sequence[RawSheet], wanted: Wanted, options: ReadOptions, feedback: Feedback
) -> Table:
    sheet, options = _long(sheets, options, feedback)
    return check_table(sheet, find_header(sheet, options), options, wanted, feedback)


def _long(
    sheets: Sequence[RawSheet], options: ReadOptions, feedback: Feedback
) -> tuple[RawSheet, ReadOptions]:
    if options.layout == "long":
        return sheets[0], options
    from fdhcg.tables.long_table.layouts import long_sheet

    return long_sheet(sheets, options, feedback)


def _may_mix_periods(sheet: RawSheet, table: Table) -> bool:
    """Whether a table that could be read may still be a misreading of another layout."""
    dated = {
        (DATE_IN_TITLE.sub("", fold(name)), m[0])
        for name in table.variables
        if (m := DATE_IN_TITLE.search(name))
    }
    return len({measure for measure, _ in dated}) < len(dated) or bool(sheet.several_tables)


def _layout_advice(
    sheets: Sequence[RawSheet], options: ReadOptions, wanted: Wanted, feedback: Feedback
) -> str | None:
    from fdhcg.tables.long_table.layouts import SHAPES, likely_layout

    if options.layout != "long" or (layout := likely_layout(sheets, options)) is None:
        return None
    lead_in, changes = f"This looks like a panel with {SHAPES[layout]}", {"layout": layout}
    renamed = {"period": PERIOD} if wanted.period not in (None, PERIOD) else {}
    read = partial(_as_table, sheets, replace(wanted, period=wanted.period and PERIOD))
    if found := working_changes(read, options, Remedy(lead_in, changes)):
        file = None if sheets[1:] else sheets[0].file
        roles = ", with roles that the titles suggest; check them" if "inputs" in found else ""
        return (
            f"{lead_in}. This reads it so{roles}:\n  {feedback.rerun(file, {**found, **renamed})}"
        )
    return f"{lead_in}. If so, add --layout {layout}, and name the roles without their periods."


def read_matching(
    source: Source,
    like: Table,
    options: ReadOptions,
    feedback: Feedback,
    wanted: Wanted = _NOTHING_MORE,
) -> Table:
    """Read a second table, finding the first one's columns in it by name."""
    options = replace(options, inputs=like.inputs, bad=like.bads, outputs=like.outputs)
    sheet, options = _long(read_sheets(source, options, feedback), options, feedback)
    header = _matching_header(sheet, like, options)
    for names, role in ((like.inputs, "input"), (like.bads, "bad"), (like.outputs, "output")):
        for name in names:
            if len(columns := header.select(name)) != 1:
                raise FdhcgError(
                    f"{sheet.label}: there is no column {name!r}. Columns are matched by name, so "
                    f"it needs {', '.join(like.variables)}; it has {', '.join(header.titles)}."
                )
            title, marked = header.titles[columns[0]], header.roles[columns[0]]
            overruled_in_both = marked == like.marked_roles.get(name)
            if (
                marked not in (None, role)
                and title != header.names[columns[0]]
                and not overruled_in_both
            ):
                used = "a bad output" if role == "bad" else f"an {role}"
                feedback.warn(
                    f"{sheet.label}: {title!r} is used as {used}, as in the first table. If its "
                    "mark is right, correct the first table or the options."
                )
    if not all(map(header.select, options.id)):
        options = replace(options, id=())
    # A position means the first table's column, wherever the second one has it.
    by_name = Wanted(
        group=wanted.group and like.spelt(wanted.group),
        period=wanted.period and like.resolve([wanted.period])[0],
        figures=tuple((flag, like.resolve([name])[0]) for flag, name in wanted.figures),
    )
    table = check_table(sheet, header, options, by_name, feedback, second=True)
    theirs = dict(zip(table.variables, like.variables, strict=True))
    theirs |= {own: first for first, own in table.spellings.items()}
    return replace(
        table,
        inputs=like.inputs,
        bads=like.bads,
        outputs=like.outputs,
        marked_fixed=tuple(theirs[name] for name in table.marked_fixed),
        marked_roles={theirs[name]: role for name, role in table.marked_roles.items()},
        labels={theirs[name]: cells for name, cells in table.labels.items()},
        figures={theirs[name]: cells for name, cells in table.figures.items()},
        spellings=like.spellings,
        ranges=like.ranges,
    )


def _matching_header(sheet: RawSheet, like: Table, options: ReadOptions) -> Header:
    """--header-row describes the first table. The second may have its titles elsewhere."""
    if options.header_row is not None:
        detected = find_header(sheet, replace(options, header_row=None))
        if all(detected.find(name) is not None and not name.isdigit() for name in like.variables):
            return detected
    return find_header(sheet, options)
