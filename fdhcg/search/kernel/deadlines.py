"""Stops searches at their deadlines. The kernel has no clock, so one thread watches for all."""

import threading
import time

from fdhcg.search.kernel.workspace import Workspace

_TICK = 0.005  # seconds


class DeadlineTimer:
    """Sets a workspace's `stop` flag at its deadline. Its thread ends once no deadline is left."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._deadlines: dict[Workspace, float] = {}
        self._watching = False

    def set(self, workspace: Workspace, deadline: float) -> None:
        with self._lock:
            self._deadlines[workspace] = deadline
            self._stop_overdue()
            if not self._watching:
                self._watching = True
                threading.Thread(target=self._watch, daemon=True).start()

    def cancel(self, workspace: Workspace) -> None:
        with self._lock:
            self._deadlines.pop(workspace, None)

    def _watch(self) -> None:
        while True:
            time.sleep(_TICK)
            with self._lock:
                self._stop_overdue()
                if not self._deadlines:
                    self._watching = False
                    return

    def _stop_overdue(self) -> None:
        now = time.monotonic()
        for workspace, deadline in self._deadlines.items():
            if now >= deadline:
                workspace.stop[0] = 1
