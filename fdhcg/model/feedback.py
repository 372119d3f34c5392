"""How long work talks to whoever started it."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class NamedColumn:
    """A column in a suggested option. `position` is None where that number is another's title."""

    name: str
    position: int | None = None


OptionChanges = Mapping[str, bool | int | str | NamedColumn | tuple[NamedColumn | str, ...]]


def plain_value(value: object) -> object:
    if isinstance(value, tuple):
        return list(map(plain_value, value))
    return value.name if isinstance(value, NamedColumn) else value


class Feedback:
    """Quiet, but for Python warnings. The command line overrides all of it."""

    def note(self, message: str) -> None:
        """Something the user should be able to see, such as the roles that were chosen."""

    def warn(self, message: str) -> None:
        warnings.warn(message, stacklevel=2)

    def silence_libraries(self) -> None:
        """Keep what libraries log from the user, unless the process is the user's own."""

    def rerun(self, file: str | None, changes: OptionChanges, command: str | None = None) -> str:
        """How to work on this file again with these options changed, by this command or another."""
        keywords = (f"{name}={plain_value(value)!r}" for name, value in changes.items())
        return f"add to the call: {', '.join(keywords)}"

    def takes_ratios(self) -> bool:
        """Whether the running command would accept --ratio, so that it can be advised."""
        return True

    def begin(self, activity: str, total: int) -> None:
        """A stretch of `total` steps starts, and ends the one before."""

    def advance(self, steps: int = 1) -> None:
        """Called from any thread."""

    def end(self) -> None:
        """No stretch is under way any more."""


class Silent(Feedback):
    """For a second reading of what has been read, and warned of, already."""

    def warn(self, message: str) -> None:
        pass
