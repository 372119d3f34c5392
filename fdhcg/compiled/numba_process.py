"""Runs Numba in a process of its own, so that our settings and the user's Numba never meet."""

import gc
import os
import pickle
import threading
from typing import IO

from fdhcg.compiled import child_process
from fdhcg.compiled.fallback import describe
from fdhcg.compiled.program import CompilingError, Program

# Numba only translates. Optimising is left to llvmlite, which knows the processor.
_NUMBA_SETTINGS = {"NUMBA_OPT": "0", "NUMBA_LOOP_VECTORIZE": "0", "NUMBA_SLP_VECTORIZE": "0"}


def translate(program: Program) -> bytes:
    """Return the program's bitcode. If no child process can start, Numba runs in this one."""
    try:
        return _translate_apart(program)
    except child_process.NotStartedError:
        from fdhcg.compiled import bitcode

        return bitcode.translate(program)


def _translate_apart(program: Program) -> bytes:
    settings = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    with child_process.start(_serve, settings | _NUMBA_SETTINGS) as child:
        assert child.stdin and child.stdout
        child_process.await_ready(child.stdout, child.kill)
        pickle.dump(program, child.stdin)
        child.stdin.flush()
        answer = child.stdout.read()
        if status := child.wait():
            fault = answer.decode(errors="replace") or f"it crashed with exit status {status}"
            raise CompilingError(f"Numba could not compile the {program.name} ({fault})")
    return answer


def _serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    def leave_with_the_caller() -> None:
        requests.read(1)
        os._exit(1)

    child_process.say_ready(replies)
    gc.set_threshold(200_000, 50, 100)
    try:
        program = pickle.load(requests)
        threading.Thread(target=leave_with_the_caller, daemon=True).start()
        from fdhcg.compiled import bitcode

        bitcode.forgo_running()
        answer, status = bitcode.translate(program), 0
    except Exception as error:
        answer, status = describe(error).encode(errors="replace"), 1
    replies.write(answer)
    replies.flush()
    os._exit(status)
