"""Loads a program, once in a process, or records why it cannot be had."""

import threading
from collections.abc import Callable

from fdhcg.compiled import fallback
from fdhcg.compiled.entry import Entry
from fdhcg.compiled.fallback import CompilingError, describe
from fdhcg.compiled.program import Program
from fdhcg.model.errors import FdhcgError

_locks: dict[str, threading.Lock] = {}
_loaded: dict[str, Entry] = {}


def load(program: Program, on_compile: Callable[[], None]) -> Entry | None:
    """None: Python must do the work. `on_compile` is called first if no machine code is ready."""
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
