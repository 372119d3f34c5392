"""Notes, warnings and progress, on standard error."""

import sys
import threading
import time
from typing import Any

from fdhcg.cli.console import say
from fdhcg.model.feedback import Feedback, OptionChanges

_PROGRESS_AFTER_SECONDS = 0.7


class TerminalFeedback(Feedback):
    """Tells the user of a run on standard error. With `quiet`, only warnings are shown.

    The progress bar appears only on a terminal, and only once the work has taken a while.
    """

    def __init__(self, *, quiet: bool = False) -> None:
        self._quiet = quiet
        self._lock = threading.Lock()
        self._timer: threading.Timer | None = None
        self._bar: Any = None
        self._activity, self._total, self._done = "", 0, 0
        self._started = time.monotonic()

    def note(self, message: str) -> None:
        if not self._quiet:
            say(message)

    def warn(self, message: str) -> None:
        say(f"Warning: {message}")

    def silence_libraries(self) -> None:
        import logging

        logging.disable()

    def rerun(self, file: str | None, changes: OptionChanges, command: str | None = None) -> str:
        from fdhcg.cli.suggestions import suggest_command

        return suggest_command(file, changes, command)

    def takes_ratios(self) -> bool:
        from fdhcg.cli.suggestions import takes_ratios

        return takes_ratios()

    def begin(self, activity: str, total: int) -> None:
        self.end()
        self._activity, self._total, self._done = activity, total, 0
        if sys.stderr.isatty() and not self._quiet:
            wait = self._started + _PROGRESS_AFTER_SECONDS - time.monotonic()
            self._timer = threading.Timer(max(wait, 0.1), self._show_bar)
            self._timer.daemon = True
            self._timer.start()

    def _show_bar(self) -> None:
        from rich import progress
        from rich.console import Console

        columns = *progress.Progress.get_default_columns(), progress.MofNCompleteColumn()
        bar = progress.Progress(
            *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
        )
        with self._lock:
            bar.add_task(self._activity, total=self._total, completed=self._done)
            bar.start()
            self._bar = bar

    def advance(self, steps: int = 1) -> None:
        with self._lock:
            self._done += steps
            if self._bar:
                self._bar.update(self._bar.task_ids[0], completed=self._done)

    def end(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer.join()
        with self._lock:
            if self._bar:
                self._bar.stop()
            self._timer = self._bar = None
