"""The first stage: opens a source, and gives the sheets of cells that its layout calls for."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback, Silent
from fdhcg.model.read_options import ReadOptions, joins_files
from fdhcg.model.wording import some
from fdhcg.tables import limits
from fdhcg.tables.cells.decoding import decode, label_of, read_bytes
from fdhcg.tables.cells.delimited import read_delimited
from fdhcg.tables.cells.r_files import is_r_file, read_r_file
from fdhcg.tables.cells.row_names import title_row_names
from fdhcg.tables.sheet import RawSheet, trim
from fdhcg.tables.sources import Source, files_of, measures_of_files, periods_of_files

# A ZIP archive, a compound document, and the bare records of Excel 2 to 4.
_WORKBOOK_STARTS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\t\0\4\0", b"\t\2\6\0", b"\t\4\6\0"
# Before Stata 13, a file starts with its format's number, its byte order and a 1.
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01")


class OpenedFiles(NamedTuple):
    """A sheet for each file of a source. Options can be tried on these without opening it again."""

    sheets: Sequence[RawSheet]

    @property
    def file(self) -> str | None:
        """The file as the user named it. None for several files, or for a DataFrame."""
        return None if self.sheets[1:] else self.sheets[0].file


class Cells(NamedTuple):
    """The result of the first stage. `label` names the whole source in messages.

    `sheets` has a sheet for each period or measure, under that name, if the layout has such
    sheets or files. Otherwise it has one.
    """

    opened: OpenedFiles
    label: str
    sheets: Mapping[str, RawSheet]


def read_cells(source: "Source | OpenedFiles", options: ReadOptions, feedback: Feedback) -> Cells:
    """Open the source, unless it is open already, and pick the sheets that hold the table."""
    opened = source if isinstance(source, OpenedFiles) else open_files(source, options, feedback)
    first = opened.sheets[0]
    if joins_files(options.layout):
        label = some([str(sheet.file) for sheet in opened.sheets], 3)
        return Cells(opened, label, _by_file_name(opened.sheets, options.layout))
    if options.layout.startswith("sheet"):
        return Cells(opened, _workbook_label(first), _tables(first, options, feedback))
    return Cells(opened, first.label, {first.label: first})


def open_files(source: Source, options: ReadOptions, feedback: Feedback) -> OpenedFiles:
    """Read each file in the format that its bytes show. Only some layouts join several."""
    if joins_files(options.layout):
        files = files_of(source, options.layout)
        if isinstance(source, list | tuple) and len(files) < len(source):
            raise FdhcgError(
                f"--layout {options.layout} takes paths, whose names tell the "
                f"{options.layout.removeprefix('file-per-')}s."
            )
        if files:
            return OpenedFiles([_read_sheet(file, options, feedback) for file in files])
    # A layout that reads every sheet needs no warning that the workbook has several.
    reads_all = options.layout.startswith("sheet")
    return OpenedFiles([_read_sheet(source, options, Silent() if reads_all else feedback)])


def _read_sheet(source: Source, options: ReadOptions, feedback: Feedback) -> RawSheet:
    if not isinstance(source, str | os.PathLike):
        import pandas as pd

        from fdhcg.tables.cells.frames import read_frame

        if not isinstance(source, pd.DataFrame):
            raise FdhcgError(f"Expected a DataFrame or a path, not {type(source).__name__}.")
        return read_frame(source, "DataFrame")
    path = source if isinstance(source, str) else Path(source)
    try:
        return replace(_read_file(path, options, feedback), file=os.fspath(source))
    except ImportError as error:
        raise FdhcgError(
            f"{label_of(path)}: a library that reads such files cannot be loaded ({error}). "
            "The file may well be sound. Install fdhcg again."
        ) from None
    except TimeoutError as error:
        raise FdhcgError(f"{label_of(path)}: reading was given up, since {error}.") from None


def _read_file(path: str | Path, options: ReadOptions, feedback: Feedback) -> RawSheet:
    label, data = label_of(path), read_bytes(path, limits.FILE_BYTES)
    if data.startswith(_WORKBOOK_STARTS):
        from fdhcg.tables.cells.workbooks.sheet_choice import read_workbook

        return read_workbook(data, label, options.sheet, feedback)
    if is_r_file(data, label):
        return read_r_file(data, label, options, feedback)
    if options.sheet is not None:
        feedback.warn(f"{label} is not a workbook, so --sheet has no effect on it.")
    if kind := _data_format(data):
        from fdhcg.tables.cells.data_files import read_data_file

        return read_data_file(data, kind, label, options.encoding, feedback)
    text = decode(data, label, options.encoding, feedback)
    sheet = read_delimited(text, label, options.delimiter)
    title_row_names(sheet, options, feedback)
    return sheet


def _data_format(data: bytes) -> str | None:
    """Name the format of a Stata or a Parquet file. None for any other."""
    if _STATA.match(data):
        return "Stata"
    if data.startswith(b"PAR1") and b"\0" in data[:4096]:  # PAR1 may be a CSV file's first title
        return "Parquet"
    return None


def _workbook_label(sheet: RawSheet) -> str:
    """Give the label of a sheet's workbook, which is its own without the sheet's title."""
    ends = (f", {word} {title!r}" for title in sheet.tabs for word in ("sheet", "table"))
    return min((sheet.label.removesuffix(end) for end in ends), key=len, default=sheet.label)


def _tables(sheet: RawSheet, options: ReadOptions, feedback: Feedback) -> dict[str, RawSheet]:
    """Read each sheet of a workbook that holds a table, and warn of those that are left out."""
    label, tables = _workbook_label(sheet), {t: read for t, read in sheet.tabs.items() if read}
    if len(tables) < 2:
        raise FdhcgError(
            f"{label}: --layout {options.layout} needs a workbook with two tables or more."
        )
    if others := [repr(title) for title in sheet.tabs if title not in tables]:
        feedback.warn(
            f"{label}: left out as hidden, or as no table of numbers: sheet {some(others, 30)}."
        )
    found = {trim(title): read() for title, read in tables.items()}
    if len(found) < len(tables):
        raise FdhcgError(f"{label}: the names of two sheets differ only in spaces. Rename one.")
    return found


def _by_file_name(sheets: Sequence[RawSheet], layout: str) -> dict[str, RawSheet]:
    """Key the files' sheets by the periods or the measures in their names."""
    paths = [str(sheet.file) for sheet in sheets]
    if layout == "file-per-period":
        names, example = periods_of_files(paths), "periods, as in data_2019.csv"
    else:
        names, example = measures_of_files(paths), "measures, as in data_staff.csv"
    if len(set(filter(None, names))) < max(len(sheets), 2):
        given = some([str(sheet.file or sheet.label) for sheet in sheets])
        raise FdhcgError(
            f"--layout {layout} needs two files or more, whose names differ by their {example}. "
            f"It was given {given}."
        )
    if other := next((each for each in sheets if each.delimiter != sheets[0].delimiter), None):
        raise FdhcgError(
            f"{sheets[0].label} and {other.label} are not written alike, so a number such as "
            "1.234 could mean two things. Save them in one format, with one delimiter."
        )
    return dict(zip(names, sheets, strict=True))
