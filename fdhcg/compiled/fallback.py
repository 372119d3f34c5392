"""Why Python does the work of compiled code in this process, and the one warning of that."""

import threading
from weakref import WeakSet

from fdhcg.model.feedback import Feedback

_LONGEST = 300  # characters of a library's error
causes: dict[str, str] = {}  # by the name of each program that could not be had

_warned: WeakSet[Feedback] = WeakSet()
_warning = threading.Lock()


def first_cause() -> str | None:
    return next(iter(list(causes.values())), None)


def warn(feedback: Feedback, cause: str | None) -> None:
    """Once for a command or a call, however many programs, workers and files it has."""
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
    text = " ".join(str(error).split())[:_LONGEST].rstrip(".")
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
