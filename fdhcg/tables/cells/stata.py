"""Reads a Stata file into a DataFrame, with its value labels in place of the values."""

import io
from collections.abc import Mapping
from typing import Any

import pandas as pd
from pandas.io.stata import StataReader

from fdhcg.model.feedback import Feedback
from fdhcg.tables.cells.decoding import decode_cells

_UNDECODED = "latin-1"  # It gives each byte a character, and so loses nothing.
_FIRST_UNICODE_FORMAT = 118  # Stata 14


class _Reader(StataReader):
    """Leaves text undecoded, since an old file does not say what its code page is."""

    _lbllist: list[str]
    _format_version: int

    def _set_encoding(self) -> None:
        self._encoding = _UNDECODED

    @property
    def is_unicode(self) -> bool:
        return self._format_version >= _FIRST_UNICODE_FORMAT

    def labels_by_column(self) -> list[Mapping[Any, str]]:
        """Give each column's value labels. pandas applies none if two values share one."""
        label_sets = self.value_labels()
        return [label_sets.get(name, {}) for name in self._lbllist]


def read_stata(data: bytes, label: str, encoding: str | None, feedback: Feedback) -> pd.DataFrame:
    """Read a .dta file. `encoding` is that of any text that its format does not fix as UTF-8."""
    reader: Any = _Reader(io.BytesIO(data), convert_categoricals=False)
    with reader:
        frame = reader.read()
        labels_by_column, is_unicode = reader.labels_by_column(), reader.is_unicode
    for title, labels in zip(list(frame), labels_by_column, strict=True):
        column = frame[title]
        if column.dtype.kind == "M":
            if column.dropna().dt.is_year_start.all():  # Stata's yearly format
                frame[title] = column.dt.year.astype("Int64")
        elif labels:
            # NumPy's own scalars keep a float32 from becoming 0.10000000149.
            shown = [labels.get(value) or value for value in column.to_numpy()]
            frame[title] = pd.Series(shown, frame.index, dtype=object)
    return _decoded(frame, label, encoding, feedback, is_unicode=is_unicode)


def _decoded(
    frame: pd.DataFrame, label: str, encoding: str | None, feedback: Feedback, *, is_unicode: bool
) -> pd.DataFrame:
    texts = {title: frame[title].tolist() for title in frame if frame[title].dtype.kind == "O"}
    stored = {
        text: text.encode(_UNDECODED)
        for cells in (list(frame), *texts.values())
        for text in cells
        if isinstance(text, str) and not text.isascii()
    }
    if not stored:
        return frame
    decoded = decode_cells(stored.values(), label, encoding, feedback, prefer_utf8=is_unicode)
    meant = {text: decoded[raw] for text, raw in stored.items()}
    for title, cells in texts.items():
        shown = [meant.get(cell, cell) for cell in cells]
        frame[title] = pd.Series(shown, frame.index, dtype=object)
    return frame.rename(columns=meant)
