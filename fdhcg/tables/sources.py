"""A source to its sheets: files, standard input or a DataFrame."""

import glob
import os
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

from fdhcg.model.request import Request

if TYPE_CHECKING:
    import pandas as pd

FilePath = str | os.PathLike[str]

Source: TypeAlias = "FilePath | Sequence[FilePath] | pd.DataFrame"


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


def periods_of_files(paths: Sequence[str]) -> list[str]:
    """The part of each name that differs, in whole words and numbers."""
    names = [re.findall(r"\d+|[^\W\d_]+|.", os.path.splitext(path)[0]) for path in paths]
    for _ in range(2):
        same = len(os.path.commonprefix(names))  # noqa: RUF071
        names = [name[same:][::-1] for name in names]
    return ["".join(name).strip("_-. /\\") for name in names]
