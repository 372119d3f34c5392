"""Reads Stata and Parquet files, by way of a DataFrame."""

import re
import warnings
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.tables import limits
from fdhcg.tables.cells.decoding import NO_SIGN_OF_DAMAGE, decode_cells
from fdhcg.tables.sheet import RawSheet

if TYPE_CHECKING:
    import pandas as pd

_CONTROL = re.compile(rb"[\x00-\x08]")


def read_data_file(
    data: bytes, kind: str, label: str, encoding: str | None, feedback: Feedback
) -> RawSheet:
    """Read a file of the `kind` "Stata" or "Parquet".

    `encoding` is that of any text that the file stores as bare bytes.
    """
    from fdhcg.tables.cells.frames import read_frame
    from fdhcg.tables.cells.stata import read_stata

    held = _HeldWarnings()
    read = read_stata if kind == "Stata" else _read_parquet
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sheet = read_frame(read(data, label, encoding, held), label)
    except NO_SIGN_OF_DAMAGE:
        raise
    except Exception as error:  # the libraries let through whatever their parsers raise
        reason = " ".join(str(error).split())[:200] or "it is damaged"
        raise FdhcgError(
            f"{label}: not a readable {kind} file ({reason}). Save it again, or as CSV."
        ) from None
    for message in held.messages:
        feedback.warn(message)
    return sheet


class _HeldWarnings(Feedback):
    """Keeps our own warnings from being silenced with those of the libraries."""

    def __init__(self) -> None:
        self.messages: list[str] = []

    def warn(self, message: str) -> None:
        self.messages.append(message)


def _read_parquet(
    data: bytes, label: str, encoding: str | None, feedback: Feedback
) -> "pd.DataFrame":
    try:
        from pyarrow import BufferReader, parquet
    except ImportError:
        raise FdhcgError(
            f"{label}: a Parquet file needs the extra fdhcg[parquet]. Run: pip install pyarrow"
        ) from None
    file: Any = parquet.ParquetFile(BufferReader(data))
    about = file.metadata
    groups = [about.row_group(at) for at in range(about.num_row_groups)]
    rows = max(about.num_rows, sum(group.num_rows for group in groups))
    for size, most, unit in (
        (rows, limits.UNITS, "units"),
        (about.num_columns, limits.COLUMNS, "columns"),
        (rows * about.num_columns, limits.SHEET_CELLS, "cells"),
        (sum(group.total_byte_size for group in groups) >> 20, limits.FILE_BYTES >> 20, "MiB"),
    ):
        if size > most:
            raise FdhcgError(f"{label}: holds more than {most:,} {unit}, the limit.")
    table = file.read(use_threads=False)
    table.validate(full=True)
    convert = partial(table.to_pandas, integer_object_nulls=True, use_threads=False)
    try:
        frame: pd.DataFrame = convert()
    except (TypeError, ValueError):  # pandas records some types by names that it cannot read back
        frame = convert(ignore_metadata=True)
    return _with_bytes_decoded(frame, label, encoding, feedback)


def _with_bytes_decoded(
    frame: "pd.DataFrame", label: str, encoding: str | None, feedback: Feedback
) -> "pd.DataFrame":
    """Decode the columns of text that is stored as bytes. Control codes show other data."""
    columns = {
        at: column for at, (_, column) in enumerate(frame.items()) if column.dtype.kind == "O"
    }
    found = {
        at: [cell for cell in column.tolist() if isinstance(cell, bytes)]
        for at, column in columns.items()
    }
    texts = {
        at: cells for at, cells in found.items() if cells and not _CONTROL.search(b"".join(cells))
    }
    decoded = decode_cells(chain(*texts.values()), label, encoding, feedback, prefer_utf8=False)
    for at in texts:
        frame.isetitem(at, columns[at].astype(object).map(decoded).array)
    return frame
