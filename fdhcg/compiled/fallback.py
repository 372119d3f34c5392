"""Records why this process lacks compiled code, and warns the user of that once."""

import threading
from weakref import WeakSet

from fdhcg.model.feedback import Feedback

_LONGEST = 300  # characters of a library's error
causes: dict[str, str] = {}  # by the name of each program that could not be had

_warned: WeakSet[Feedback] = WeakSet()
_warning = threading.Lock()


def first_cause() -> str | None:
    """Return why the first program failed to load, or None if none has."""
    return next(iter(list(causes.values())), None)


def warn(feedback: Feedback, cause: str | None) -> None:
    """Warn of the cause, if there is one: once for a command or a call, however often it is met."""
    if cause is None:
        return
    with _warning:
        if feedback in _warned:
            return
        _warned.add(feedback)
    feedback.warn(
        f"compiled code cannot be used: {cause}. Python does its work instead, which is as exact "
        "but much slower."
    )


def describe(error: BaseException) -> str:
    """Put an error's type and message on one short line."""
    text = " ".join(str(error).split())[:_LONGEST].rstrip(".")
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
