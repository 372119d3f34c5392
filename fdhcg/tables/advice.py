"""A refusal comes with a command only if that command has been tried, and reads the table."""

from collections.abc import Callable
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback, OptionChanges, Silent, plain_value
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.table import Table

_MOST_REMEDIES = 4


class Remedy(NamedTuple):
    lead_in: str
    changes: OptionChanges


class RemediableError(FdhcgError):
    """Its message stands alone, in case the remedy turns out not to be enough."""

    def __init__(self, message: str, remedy: Remedy | None = None) -> None:
        super().__init__(message)
        self.remedy = remedy


def advised(
    read: Callable[[ReadOptions, Feedback], Table],
    options: ReadOptions,
    file: str | None,
    feedback: Feedback,
) -> Table:
    try:
        return read(options, feedback)
    except RemediableError as error:
        message = str(error)
        if error.remedy and (changes := working_changes(read, options, error.remedy)):
            message += f"\n{error.remedy.lead_in}:\n  {feedback.rerun(file, changes)}"
        raise FdhcgError(message) from None


def working_changes(
    read: Callable[[ReadOptions, Feedback], Table], options: ReadOptions, remedy: Remedy | None
) -> OptionChanges | None:
    """One remedy may uncover the need for the next."""
    changes: OptionChanges = {}
    for _ in range(_MOST_REMEDIES):
        if remedy is None:
            break
        changes = {**changes, **remedy.changes}
        values = {name: plain_value(value) for name, value in changes.items()}
        try:
            read(ReadOptions.pick(options.values | values), Silent())
        except FdhcgError as error:
            remedy = error.remedy if isinstance(error, RemediableError) else None
        else:
            return changes
    return None
