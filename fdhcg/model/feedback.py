"""How long work tells whoever started it of its progress, its notes and its warnings."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, repr=False)
class NamedColumn:
    """A column in a suggested option. `position` is None where that number is another's title."""

    name: str
    position: int | None = None


OptionChanges = Mapping[str, bool | int | str | NamedColumn | tuple[NamedColumn | str, ...]]


def plain_value(value: object) -> object:
    """The value of a suggested option, with each column as just its name."""
    if isinstance(value, tuple):
        return list(map(plain_value, value))
    return value.name if isinstance(value, NamedColumn) else value


class Feedback:
    """The feedback of the Python API, which gives only warnings. The command line has its own."""

    def note(self, message: str) -> None:
        """Tell of something that the user may want to check, such as the chosen roles."""

    def warn(self, message: str) -> None:
        """Tell of something that may make the results wrong or misleading."""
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
        """Start a stretch of `total` steps, which ends the one before."""

    def advance(self, steps: int = 1) -> None:
        """Count some steps as done. Any thread may call this."""

    def end(self) -> None:
        """No stretch is under way any more."""


class Silent(Feedback):
    """Gives no warnings either. It serves work whose warnings have been given already."""

    def warn(self, message: str) -> None:
        pass
