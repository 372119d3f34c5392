"""Keeps a run from writing over what it reads."""

import os
from collections.abc import Iterable
from pathlib import Path

from fdhcg.model.errors import FdhcgError

Inputs = Iterable[str | os.PathLike[str]]  # "-" is standard input


def identity(file: int | str | os.PathLike[str]) -> tuple[int, int | str] | None:
    """The same for every name of a file: links, another case, a descriptor. None if absent."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    # Some network drives number no files.
    return None if isinstance(file, int) else (0, os.path.normcase(os.path.realpath(file)))


def spare_inputs(inputs: Inputs, doomed: Iterable[Path], advice: str) -> None:
    read = {identity(0 if file == "-" else file): os.fspath(file) for file in inputs}
    for path in doomed:
        if (key := identity(path)) and key in read:
            name = "standard input" if read[key] == "-" else read[key]
            alias = "" if Path(os.path.abspath(name)) == path.absolute() else f" (as {name})"
            raise FdhcgError(f"{path} is read by this run{alias}, and would be lost. {advice}")
