"""Turns a pandas DataFrame into a sheet."""

from datetime import timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from fdhcg.tables.notation.durations import duration_text
from fdhcg.tables.sheet import RawCell, RawRow, RawSheet, append_row, trim


def read_frame(frame: pd.DataFrame, label: str) -> RawSheet:
    """Give a frame's cells. Its index counts as a column if it is named or not of integers."""
    titles = [str(title) for title in _scalars(frame.columns.to_flat_index().array)]
    columns = [frame.iloc[:, at].array for at in range(frame.shape[1])]
    index = frame.index
    if any(index.names) or not pd.api.types.is_integer_dtype(index):
        for level in reversed(range(index.nlevels)):
            title = str(index.names[level] or "")
            if title not in titles or not title:
                titles.insert(0, title)
                columns.insert(0, index.get_level_values(level).array)
    rows = [RawRow(0, [trim(title) for title in titles])]
    cells = [[_read_cell(value) for value in _scalars(column)] for column in columns]
    for line, row in enumerate(zip(*cells, strict=True), 1):
        append_row(rows, label, line, list(row))
    return RawSheet(label, rows, row_word="row", header_is_first=True)


def _scalars(column: Any) -> Any:
    """Give a column's values, floats as NumPy's, so that a float32 prints as it was typed."""
    if isinstance(column, pd.Categorical):
        categories = [*_scalars(column.categories.array), None]  # the code -1 is for none
        return [categories[code] for code in column.codes]
    if isinstance(column.dtype, pd.ArrowDtype) and hasattr(
        column.dtype.pyarrow_dtype, "index_type"
    ):
        column = column.astype(pd.ArrowDtype(column.dtype.pyarrow_dtype.value_type))  # a dictionary
    if column.dtype.kind != "f":
        return column
    if isinstance(column.dtype, pd.SparseDtype):
        return np.asarray(column, column.dtype.subtype)
    return column.to_numpy(column.dtype.numpy_dtype, na_value=np.nan)


def _read_cell(value: Any) -> RawCell:
    if isinstance(value, Decimal):
        return "" if value.is_nan() else value
    if pd.isna(value) is True or value is None:
        return ""
    if isinstance(value, timedelta):
        return duration_text(value)
    text = trim(value.decode(errors="replace") if isinstance(value, bytes) else str(value))
    if isinstance(value, Real) and not isinstance(value, bool) and "/" not in text:
        return Decimal(text)
    return text
