"""How long work talks to whoever started it."""

import warnings


class Feedback:
    """Quiet, but for Python warnings. The command line overrides all of it."""

    def note(self, message: str) -> None:
        """Something the user should be able to see, such as the roles that were chosen."""

    def warn(self, message: str) -> None:
        warnings.warn(message, stacklevel=2)

    def begin(self, activity: str, total: int) -> None:
        """A stretch of `total` steps starts, and ends the one before."""

    def advance(self, steps: int = 1) -> None:
        """Called from any thread."""

    def end(self) -> None:
        """No stretch is under way any more."""
