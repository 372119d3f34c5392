"""Loads a program's machine code, once in a process, and calls it without the GIL."""

import ctypes
import threading
from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np

from fdhcg.compiled import fallback
from fdhcg.compiled.fallback import describe
from fdhcg.compiled.program import CompilingError, Program
from fdhcg.model.errors import FdhcgError

_Function = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)


class CompiledError(RuntimeError):
    """Compiled code raised an exception."""


class Entry(threading.local):
    """A loaded program, to be called with NumPy arrays, bytes and integers as it declares.

    The arguments are passed in a frame (see `program.SYMBOL`). Each thread has its own, and writes
    to it only the arguments that are not the same objects as in its last call.
    """

    def __init__(self, program: Program, address: int) -> None:
        self._program = program
        self._function = _Function(address)
        widths = [1 + getattr(each, "dimensions", each is bytes) for each in program.parameters]
        self._slots = list(accumulate(widths, initial=1))
        self._frame = (ctypes.c_int64 * self._slots[-1])()
        self._address = ctypes.addressof(self._frame)
        self._last: list[Any] = [object()] * len(widths)  # also keeps the arrays alive

    def __call__(self, *arguments: Any) -> int:
        last = self._last
        if len(arguments) != len(last):
            raise TypeError(f"{self._program.name} takes {len(last)} arguments")
        for at, argument in enumerate(arguments):
            if argument is not last[at]:
                self._place(at, argument)
        if self._function(self._address):
            raise CompiledError(f"the compiled {self._program.name} raised an exception")
        return int(self._frame[0])

    def _place(self, at: int, argument: Any) -> None:
        wanted, slot = self._program.parameters[at], self._slots[at]
        if wanted is int:
            self._frame[slot] = self._last[at] = argument
        elif wanted is bytes:  # or a view of them. Not kept, since they may be many
            view = np.frombuffer(argument, np.uint8)
            self._frame[slot : slot + 2] = [view.ctypes.data, len(view)]
        elif (argument.dtype, argument.ndim) == wanted and argument.flags.c_contiguous:
            self._frame[slot : self._slots[at + 1]] = [argument.ctypes.data, *argument.shape]
            self._last[at] = argument
        else:
            raise TypeError(f"argument {at} of {self._program.name} must be a contiguous {wanted}")


_locks: dict[str, threading.Lock] = {}
_loaded: dict[str, Entry] = {}


def load(program: Program, on_compile: Callable[[], None]) -> Entry | None:
    """Return the program as a function, or None if Python must do its work instead.

    The reason for a None is left in `fallback.causes`. `on_compile` is called first if no machine
    code is ready, so that the caller can explain the wait.
    """
    name = program.name
    with _locks.setdefault(name, threading.Lock()):
        if name not in _loaded and name not in fallback.causes:
            try:
                _loaded[name] = Entry(program, _address(program, on_compile))
            except FdhcgError:
                raise
            except Exception as error:  # a broken or unknown llvmlite may raise anything
                worded = isinstance(error, CompilingError)
                fallback.causes[name] = str(error) if worded else describe(error)
        return _loaded.get(name)


def _address(program: Program, on_compile: Callable[[], None]) -> int:
    from fdhcg.compiled import llvm_backend, pipeline

    llvm_backend.require_executable_memory()
    return llvm_backend.link(pipeline.machine_code(program, on_compile))
