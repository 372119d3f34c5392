"""What a table can be read from, and the files that such a source stands for."""

import glob
import os
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

from fdhcg.model.read_options import joins_files
from fdhcg.model.request import Request

if TYPE_CHECKING:
    import pandas as pd

FilePath = str | os.PathLike[str]

Source: TypeAlias = "FilePath | Sequence[FilePath] | pd.DataFrame"


def files_of(source: object, layout: str = "long") -> list[FilePath]:
    """List the files that a source reads. A DataFrame has none.

    If the layout joins files, a name that does not exist is a pattern, in which * and ? match.
    """
    if isinstance(source, list | tuple):
        return [each for each in source if isinstance(each, str | os.PathLike)]
    if not isinstance(source, str | os.PathLike):
        return []
    is_pattern = joins_files(layout) and not os.path.lexists(source)
    return (
        [*sorted(glob.glob(os.fspath(source).replace("[", "[[]")))] or [source]
        if is_pattern
        else [source]
    )


def request_files(source: Source, request: Request) -> list[FilePath]:
    """List all files that a study reads, so that none of them is written over."""
    sources, layout = request.sources, request.reading.layout
    return [
        *files_of(source, layout),
        *files_of(sources.reference, layout),
        *files_of(sources.technology),
    ]


def periods_of_files(paths: Sequence[str]) -> list[str]:
    """Give each file's period: the words and numbers in which its path differs from the others."""
    return _differing_parts(paths, r"\d+|[^\W\d_]+|.")


def measures_of_files(paths: Sequence[str]) -> list[str]:
    """Give each file's measure: the part of its name that differs, with a mark like (I) whole.

    The folders count only if the names are alike.
    """
    names = [os.path.basename(path) for path in paths]
    distinct = names if len(set(names)) == len(names) else paths
    return _differing_parts(distinct, r"\(\w+\)|\{\w+\}|\b[xy]\d+|(?<=_)[xy]\d+|\d+|[^\W\d_]+|.")


def _differing_parts(paths: Sequence[str], word: str) -> list[str]:
    """Strip the paths of their suffixes, and of the words with which all start or end."""
    names = [re.findall(word, os.path.splitext(path)[0]) for path in paths]
    for _ in range(2):
        same = len(os.path.commonprefix(names))  # noqa: RUF071
        names = [name[same:][::-1] for name in names]
    return ["".join(name).strip("_-. /\\") for name in names]
