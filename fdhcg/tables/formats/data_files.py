"""Stata and Parquet files to a sheet, by way of a DataFrame."""

import io
import re
import warnings
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from fdhcg.model.errors import FdhcgError
from fdhcg.tables import limits
from fdhcg.tables.sheet import RawSheet

if TYPE_CHECKING:
    import pandas as pd

# Before Stata 13, a file starts with its format's number, its byte order and a 1.
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01")


def is_data_file(data: bytes) -> bool:
    return _format_of(data) is not None


def _format_of(data: bytes) -> "tuple[str, Callable[[bytes, str], pd.DataFrame]] | None":
    if _STATA.match(data):
        return "Stata", _read_stata
    if data.startswith(b"PAR1") and b"\0" in data[:4096]:  # PAR1 may be a CSV file's first title
        return "Parquet", _read_parquet
    return None


def read_data_file(data: bytes, label: str) -> RawSheet:
    from fdhcg.tables.formats.frames import read_frame

    found = _format_of(data)
    assert found is not None
    kind, read = found
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return read_frame(read(data, label), label)
    except FdhcgError:
        raise
    except Exception as error:  # the libraries let through whatever their parsers raise
        reason = " ".join(str(error).split())[:200] or "it is damaged"
        raise FdhcgError(
            f"{label}: not a readable {kind} file ({reason}). Save it again, or as CSV."
        ) from None


def _read_stata(data: bytes, _label: str) -> "pd.DataFrame":
    import pandas as pd

    def read(*, labelled: bool) -> pd.DataFrame:
        return pd.read_stata(io.BytesIO(data), convert_categoricals=labelled)

    try:
        frame = read(labelled=True)
    except ValueError:  # two values share a label
        frame = read(labelled=False)
    if labelled := list(frame.select_dtypes("category")):
        # Beside labels, pandas widens a float32, and 0.1 becomes 0.10000000149.
        for title, stored in read(labelled=False)[labelled].select_dtypes("float32").items():
            cells = zip(frame[title], stored.to_numpy(), strict=True)
            typed = [shown if isinstance(shown, str) else value for shown, value in cells]
            frame[title] = pd.Series(typed, frame.index, dtype=object)
    for title in frame.select_dtypes("datetime"):
        if frame[title].dropna().dt.is_year_start.all():  # Stata's yearly format
            frame[title] = frame[title].dt.year.astype("Int64")
    return frame


def _read_parquet(data: bytes, label: str) -> "pd.DataFrame":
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
    except TypeError:  # pandas records some types by names that it cannot read back
        frame = convert(ignore_metadata=True)
    return frame
