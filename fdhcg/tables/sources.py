"""A source to its sheets: files, standard input or a DataFrame."""

import glob
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback, Silent
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.request import Request
from fdhcg.tables import limits
from fdhcg.tables.cells.data_files import is_data_file, read_data_file
from fdhcg.tables.cells.decoding import decode, label_of, read_bytes
from fdhcg.tables.cells.delimited import read_delimited
from fdhcg.tables.cells.row_names import title_row_names
from fdhcg.tables.long_table.transposition import measures_as_units
from fdhcg.tables.sheet import RawSheet

if TYPE_CHECKING:
    import pandas as pd

FilePath = str | os.PathLike[str]

Source: TypeAlias = "FilePath | Sequence[FilePath] | pd.DataFrame"

# A ZIP archive, a compound document, and the bare records of Excel 2 to 4.
_WORKBOOK_STARTS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\t\0\4\0", b"\t\2\6\0", b"\t\4\6\0"


def files_of(source: object, layout: str = "long") -> list[FilePath]:
    """The files that a source reads. For a file per period, a name with * or ? is a pattern."""
    if isinstance(source, list | tuple):
        return [each for each in source if isinstance(each, str | os.PathLike)]
    if not isinstance(source, str | os.PathLike):
        return []
    is_pattern = layout == "file-per-period" and not os.path.lexists(source)
    return (
        [*sorted(glob.glob(os.fspath(source).replace("[", "[[]")))] or [source]
        if is_pattern
        else [source]
    )


def request_files(source: Source, request: Request) -> list[FilePath]:
    """All that a study reads, none of which may be written over."""
    sources, layout = request.sources, request.reading.layout
    return [
        *files_of(source, layout),
        *files_of(sources.reference, layout),
        *files_of(sources.technology),
    ]


def read_sheets(source: Source, options: ReadOptions, feedback: Feedback) -> list[RawSheet]:
    if options.layout == "file-per-period":
        files = files_of(source, options.layout)
        if isinstance(source, list | tuple) and len(files) < len(source):
            raise FdhcgError("--layout file-per-period takes paths, whose names tell the periods.")
        if files:
            return [_read_sheet(file, options, feedback) for file in files]
    # Under such a layout, that a workbook has several sheets is no news.
    sheet = _read_sheet(
        source, options, Silent() if options.layout.startswith("sheet") else feedback
    )
    if options.layout == "long":
        sheet = replace(sheet, doubts=tuple(measures_as_units(sheet, options)))
    return [sheet]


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
    if options.sheet is not None:
        feedback.warn(f"{label} is not a workbook, so --sheet has no effect on it.")
    if is_data_file(data):
        return read_data_file(data, label, options.encoding, feedback)
    text = decode(data, label, options.encoding, feedback)
    sheet = read_delimited(text, label, options.delimiter)
    title_row_names(sheet, options, feedback)
    return sheet
