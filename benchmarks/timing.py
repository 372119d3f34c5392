"""Times whole processes."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

FDHCG = sys.executable, "-m", "fdhcg"


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str
    code: int

    @property
    def capped(self) -> bool:
        return self.code == -signal.SIGKILL


def run_once(command: list[object], cap: float | None = None) -> Run:
    """Peak memory is that of the largest process. At the cap, all of them are killed."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryDirectory() as scratch:
        started = time.monotonic()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=output,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            env=os.environ | {"TMPDIR": scratch},
        )

        def kill() -> None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(cap or threading.TIMEOUT_MAX, kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.monotonic() - started
        finally:
            timer.cancel()
            kill()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(seconds, megabytes, output.read(), process.returncode)


def run_fdhcg(*arguments: object) -> Run:
    """The median of five runs, or of as many as fit in half a minute."""
    runs: list[Run] = []
    while len(runs) < 5 and sum(run.seconds for run in runs) < 30:
        runs.append(run_once([*FDHCG, *arguments]))
        if runs[-1].code not in (0, 3):
            raise SystemExit(f"fdhcg {' '.join(map(str, arguments))} failed")
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def print_row(*cells: object, heading: bool = False) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    if heading:
        print("|---" * len(cells) + "|")
