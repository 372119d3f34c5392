"""Runs CBC on a PuLP model, in a way that can be stopped and that leaves nothing behind."""

import os
import shutil
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import pulp

from fdhcg.model.errors import FdhcgError, StoppedError

PATH_VARIABLE = "FDHCG_CBC"
_WAY_OUT = (
    f"Reinstall PuLP 3.3, set {PATH_VARIABLE} to a working cbc program, or use --solver native."
)
_POLL_SECONDS = 0.1


class CbcCrashError(FdhcgError):
    """CBC started, but did not end normally."""


class Cbc(pulp.COIN_CMD):  # type: ignore[misc]
    """PuLP writes the model and reads the answer; this class owns the process and its files."""

    def __init__(self, stop: threading.Event, *, mip: bool, deadline: float | None = None) -> None:
        super().__init__(mip=mip, msg=False, path=_find_program())
        self._stop, self._deadline = stop, deadline

    def actualSolve(self, lp: pulp.LpProblem, **_: Any) -> int:  # noqa: N802
        with tempfile.TemporaryDirectory(prefix="fdhcg-") as folder:
            variables, variable_names, row_names, _objective = lp.writeMPS(
                str(Path(folder, "model.mps")), rename=1
            )
            self._run(folder)
            try:
                status, values, _costs, prices, _slacks, detail = self.readsol_MPS(
                    Path(folder, "answer"), lp, variables, variable_names, row_names
                )
                if status == pulp.LpStatusUndefined:
                    raise ValueError(status)
            except (OSError, ValueError, IndexError):
                raise FdhcgError(f"CBC ({self.path}) gave no readable answer. {_WAY_OUT}") from None
        lp.assignVarsVals(values)
        lp.assignConsPi(prices)
        lp.assignStatus(status, detail)
        return int(status)

    def _run(self, folder: str) -> None:
        # No preprocessing and no gap: a pricing problem must be solved as it stands, to the end.
        mixed = ["-preprocess", "off", "-ratio", "0", "-allow", "0", "-increment", "1e-9", "-solve"]
        action = mixed if self.mip else ["-initialSolve"]
        command = [
            self.path,
            "model.mps",
            *action,
            "-printingOptions",
            "all",
            "-solution",
            "answer",
        ]
        quiet = subprocess.DEVNULL
        try:
            # In its own session, so that Ctrl-C reaches us alone and is not taken for a crash.
            process = subprocess.Popen(
                command,
                cwd=folder,
                stdin=quiet,
                stdout=subprocess.PIPE,
                stderr=quiet,
                start_new_session=True,
            )
        except OSError as error:
            raise FdhcgError(
                f"CBC ({self.path}) cannot be started: {error.strerror}. {_WAY_OUT}"
            ) from None
        with process:
            try:
                self._wait(process)
            finally:
                process.kill()
        if process.returncode:
            raise CbcCrashError(
                f"CBC ({self.path}) crashed with exit status {process.returncode}. {_WAY_OUT}"
            )

    def _wait(self, process: "subprocess.Popen[bytes]") -> None:
        while not self._stop.is_set():
            if self._deadline is not None and time.monotonic() > self._deadline:
                raise TimeoutError
            try:
                process.communicate(timeout=_POLL_SECONDS)
            except subprocess.TimeoutExpired:
                continue
            return
        raise StoppedError


def _find_program() -> str:
    chosen = os.environ.get(PATH_VARIABLE)
    for candidate in [chosen] if chosen else [pulp.PULP_CBC_CMD.pulp_cbc_path, "cbc"]:
        if found := shutil.which(candidate):
            return os.path.abspath(found)
    raise FdhcgError(f"CBC was not found{f' at {chosen}' if chosen else ''}. {_WAY_OUT}")
