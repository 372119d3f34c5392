"""The one way in for tables: a file, standard input or a DataFrame."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import ReadOptions, Wanted
from fdhcg.model.table import Table
from fdhcg.tables import limits
from fdhcg.tables.checked_table import check_table
from fdhcg.tables.checks.remedies import advised
from fdhcg.tables.formats.data_files import is_data_file, read_data_file
from fdhcg.tables.formats.decoding import decode, label_of, read_bytes
from fdhcg.tables.formats.delimited import read_delimited
from fdhcg.tables.layout.header import Header, find_header
from fdhcg.tables.sheet import RawSheet

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"


_NOTHING_MORE = Wanted()
# A ZIP archive, a compound document, and the bare records of Excel 2 to 4.
_WORKBOOK_STARTS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\t\0\4\0", b"\t\2\6\0", b"\t\4\6\0"


def read_table(
    source: Source, options: ReadOptions, feedback: Feedback, wanted: Wanted = _NOTHING_MORE
) -> Table:
    sheet = _read_sheet(source, options, feedback)

    def read(options: ReadOptions, feedback: Feedback) -> Table:
        return check_table(sheet, find_header(sheet, options), options, wanted, feedback)

    return advised(read, options, sheet.file, feedback)


def read_matching(
    source: Source,
    like: Table,
    options: ReadOptions,
    feedback: Feedback,
    wanted: Wanted = _NOTHING_MORE,
) -> Table:
    """Read a second table, finding the first one's columns in it by name."""
    options = replace(options, inputs=like.inputs, bad=like.bads, outputs=like.outputs)
    sheet = _read_sheet(source, options, feedback)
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


def _read_sheet(source: Source, options: ReadOptions, feedback: Feedback) -> RawSheet:
    if not isinstance(source, str | os.PathLike):
        import pandas as pd

        from fdhcg.tables.formats.frames import read_frame

        if not isinstance(source, pd.DataFrame):
            raise FdhcgError(f"Expected a DataFrame or a path, not {type(source).__name__}.")
        return read_frame(source, "DataFrame")
    path = source if isinstance(source, str) else Path(source)
    return replace(_read_file(path, options, feedback), file=os.fspath(source))


def _read_file(path: str | Path, options: ReadOptions, feedback: Feedback) -> RawSheet:
    label, data = label_of(path), read_bytes(path, limits.FILE_BYTES)
    if data.startswith(_WORKBOOK_STARTS):
        from fdhcg.tables.formats.workbooks.choosing import read_workbook

        return read_workbook(data, label, options.sheet, feedback)
    if options.sheet is not None:
        feedback.warn(f"{label} is not a workbook, so --sheet has no effect on it.")
    if is_data_file(data):
        return read_data_file(data, label)
    return read_delimited(decode(data, label, options.encoding, feedback), label, options.delimiter)
