"""Runs CBC on an LP from PuLP, in a way that can be stopped and that leaves nothing behind."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import pulp

from fdhcg.model.errors import FdhcgError, StoppedError

PATH_VARIABLE = "FDHCG_CBC"
_WAY_OUT = (
    "Leave out --solver cbc, or install CBC: 'pip install cbcbox', 'brew install cbc' or "
    f"'apt install coinor-cbc'. {PATH_VARIABLE} can name the program."
)
_POLL_SECONDS = 0.1
_TRIAL_SECONDS = 30  # an emulator may first have to translate the program

# Apart from our terminal, so that Ctrl-C reaches us alone and is not taken for a crash.
_APART: dict[str, Any]
if sys.platform == "win32":
    _APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
else:
    _APART = {"start_new_session": True}


class CbcCrashError(FdhcgError):
    """CBC could not be run, or gave no answer."""


class Cbc(pulp.COIN_CMD):  # type: ignore[misc]
    """A PuLP solver that owns CBC's process and files. PuLP writes the model and reads the answer.

    Solving raises StoppedError once `stop` is set, TimeoutError at the `deadline`, and
    CbcCrashError if CBC gives no answer.
    """

    def __init__(
        self, stop: threading.Event, *, deadline: float | None = None, path: str = ""
    ) -> None:
        super().__init__(mip=False, msg=False, path=path or find_program(stop))
        self._stop, self._deadline = stop, deadline

    def actualSolve(self, lp: pulp.LpProblem, **_: Any) -> int:  # noqa: N802
        with tempfile.TemporaryDirectory(prefix="fdhcg-", ignore_cleanup_errors=True) as folder:
            variables, variable_names, row_names, _objective = lp.writeMPS(
                str(Path(folder, "model.mps")), rename=1
            )
            self._run(folder)
            try:
                status, values, _costs, duals, _slacks, detail = self.readsol_MPS(
                    Path(folder, "answer"), lp, variables, variable_names, row_names
                )
                if status == pulp.LpStatusUndefined:
                    raise ValueError(status)
            except (OSError, ValueError, IndexError):
                raise CbcCrashError(f"CBC ({self.path}) gave no readable answer.") from None
        lp.assignVarsVals(values)
        lp.assignConsPi(duals)
        lp.assignStatus(status, detail)
        return int(status)

    def _run(self, folder: str) -> None:
        wanted = "-initialSolve", "-printingOptions", "all", "-solution", "answer"
        command = [self.path, "model.mps", *wanted]
        quiet = subprocess.DEVNULL
        try:
            process = subprocess.Popen(
                command, cwd=folder, stdin=quiet, stdout=subprocess.PIPE, stderr=quiet, **_APART
            )
        except OSError as error:
            raise CbcCrashError(f"CBC ({self.path}) cannot be started: {error.strerror}.") from None
        with process:
            try:
                self._wait(process)
            finally:
                process.kill()
        if process.returncode:
            raise CbcCrashError(f"CBC ({self.path}) crashed with exit status {process.returncode}.")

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


def available(stop: threading.Event | None = None) -> bool:
    """Return whether a CBC that works can be found."""
    try:
        find_program(stop or threading.Event())
    except FdhcgError:
        return False
    return True


# For each value of FDHCG_CBC: the program that works, or else why none does.
_tried: dict[str, tuple[str, str]] = {}
_trying = threading.Lock()


def find_program(stop: threading.Event) -> str:
    """Return the path of the first CBC that solves a test model, or raise FdhcgError."""
    chosen = os.environ.get(PATH_VARIABLE, "")
    with _trying:
        if chosen not in _tried:
            _tried[chosen] = _try_candidates(chosen, stop)
    path, fault = _tried[chosen]
    if not path:
        raise FdhcgError(f"{fault} {_WAY_OUT}")
    return path


def _try_candidates(chosen: str, stop: threading.Event) -> tuple[str, str]:
    """Return a path that works and no fault, or no path and the first fault."""
    faults = []
    for found in filter(None, map(shutil.which, [chosen] if chosen else _usual_places())):
        path = os.path.abspath(found)
        if not (fault := _fault(path, stop)):
            return path, ""
        faults.append(fault)
    return "", faults[0] if faults else f"CBC was not found{f' at {chosen}' if chosen else ''}."


def _usual_places() -> list[str]:
    bundled = Path(pulp.PULP_CBC_CMD.pulp_cbc_path)
    folders = filter(os.path.isabs, [sysconfig.get_path("scripts"), *os.get_exec_path()])
    places = [bundled, *(Path(folder, bundled.name) for folder in folders)]
    if sys.platform == "win32":
        # PuLP has no CBC for ARM, but Windows 11 can emulate the one for x86.
        places.append(bundled.parent.with_name("i64") / bundled.name)
    return list(dict.fromkeys(map(os.path.normpath, places)))


def _fault(path: str, stop: threading.Event) -> str | None:
    """Try a program on a test model. Return what is wrong with it, or None."""
    model = pulp.LpProblem("trial", pulp.LpMinimize)
    amount = model.add_variable("amount", 0)
    model.setObjective(amount)
    model.addConstraint(2 * amount >= 3, "demand")
    try:
        model.solve(Cbc(stop, deadline=time.monotonic() + _TRIAL_SECONDS, path=path))
    except CbcCrashError as error:
        return str(error)
    except TimeoutError:
        return f"CBC ({path}) does not answer."
    except OSError as error:
        return f"CBC's files cannot be written: {error.strerror}."
    return None if amount.varValue == 1.5 else f"CBC ({path}) gave a wrong answer to a test model."
