"""Puts an error from a library or from another process into a line for the user."""

_LONGEST = 300


class CompilingError(Exception):
    """Machine code cannot be made or run here. The message says why, in words for the user."""


def describe(error: BaseException) -> str:
    text = " ".join(str(error).split())[:_LONGEST].rstrip(".")
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
