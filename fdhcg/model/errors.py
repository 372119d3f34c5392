"""Errors that reach the user as a message, without a traceback."""

from collections.abc import Iterable


class FdhcgError(Exception):
    """Bad input, bad usage or a broken environment. The message names the cause and the place."""


class TableError(FdhcgError):
    """A table cannot be read. The message names its file."""


class StoppedError(Exception):
    """Raised in a worker thread when the run has been told to stop."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return ' Did you mean ...?' for the nearest choice, or nothing if none is near."""
    from difflib import get_close_matches

    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.5)
    return f" Did you mean {by_folded[nearest[0]]!r}?" if nearest else ""
