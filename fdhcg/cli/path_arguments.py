"""A command's arguments are paths: shells complete them, and on Windows we expand wildcards.

click's own expansion is not used. It also rewrites the values of options, such as `--dmu "A*"`,
and would read data1.csv when asked for data[1].csv.
"""

import glob
import os
import sys
from typing import Any

import click

from fdhcg.model.errors import FdhcgError

_SHELL_EXPANDS = sys.platform != "win32"


def treat_arguments_as_paths(command: click.Command) -> click.Command:
    """Make each positional argument of the command a path, and return the same command."""
    for parameter in command.params:
        if isinstance(parameter, click.Argument):
            # The readers explain what is wrong with a path, so click checks nothing.
            parameter.type = click.Path(readable=False)
            parameter.callback = _expand
    return command


def _expand(_context: click.Context, parameter: click.Parameter, value: Any) -> Any:
    if _SHELL_EXPANDS or value is None:
        return value
    if parameter.nargs != 1:
        return tuple(path for pattern in value for path in _matches(pattern))
    first, *others = _matches(value)
    if others:
        raise FdhcgError(f"{value} matches both {first} and {others[0]}. Name one.")
    return first


def _matches(pattern: str) -> list[str]:
    """Expand a leading ~ and any wildcards, as Windows shells do not.

    No name on Windows holds * or ?, so they can only be wildcards. Brackets are ordinary
    characters.
    """
    if pattern.startswith(("~/", "~\\")):
        pattern = os.path.expanduser(pattern)
    drive, rest = os.path.splitdrive(pattern)  # a long path starts with \\?\
    if "*" not in rest and "?" not in rest:
        return [pattern]
    found = glob.glob(drive + rest.replace("[", "[[]"), recursive=True)
    # Excel keeps a hidden ~$book.xlsx beside each workbook that is open.
    if paths := [path for path in found if not os.path.basename(path).startswith("~$")]:
        return sorted(paths, key=str.casefold)
    raise FdhcgError(f"Nothing matches {pattern}.")
