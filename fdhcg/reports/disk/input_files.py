"""Keeps a run from writing over what it reads."""

import os
from collections.abc import Iterable
from pathlib import Path

from fdhcg.model.errors import FdhcgError

Inputs = Iterable[str | os.PathLike[str]]  # "-" is standard input


def identity(file: int | str | os.PathLike[str]) -> tuple[int, int | str] | None:
    """Return a key that is the same for every name of a file, or None if there is no such file.

    A link, a name in another case and an open descriptor all give the same key.
    """
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    # Some network drives number no files.
    return None if isinstance(file, int) else (0, os.path.normcase(os.path.realpath(file)))


def spare_inputs(inputs: Inputs, doomed: Iterable[Path], advice: str) -> None:
    """Raise FdhcgError, ending in `advice`, if a path in `doomed` is a file that the run reads.

    `doomed` are the files that are about to be replaced or removed.
    """
    read = {identity(0 if file == "-" else file): os.fspath(file) for file in inputs}
    for path in doomed:
        if (key := identity(path)) and key in read:
            name = "standard input" if read[key] == "-" else read[key]
            alias = "" if Path(os.path.abspath(name)) == path.absolute() else f" (as {name})"
            raise FdhcgError(f"{path} is read by this run{alias}, and would be lost. {advice}")
