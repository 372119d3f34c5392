"""Gets a program's machine code by the shortest way: ready, from bitcode, or from source."""

from collections.abc import Callable
from pathlib import Path

from fdhcg.compiled import cache, llvm_backend
from fdhcg.compiled.cache import Key
from fdhcg.compiled.program import Program
from fdhcg.model.errors import FdhcgError


def machine_code(program: Program, on_compile: Callable[[], None]) -> bytes:
    """Return an object file for this processor. If none is cached, call `on_compile` and build."""
    processors = llvm_backend.usable()

    def ready() -> bytes | None:
        found = (cache.read(_code_key(program, each)) for each in processors)
        return next(filter(None, found), None)

    if code := ready():
        return code
    on_compile()
    with cache.turn_to_compile(program.name):
        return ready() or _code(program, processors[0])


def prepare(program: Program, folder: Path) -> None:
    """Write what a wheel ships: the bitcode, and ready code for the likeliest processors."""
    cache.write(folder, _bitcode_key(program), _bitcode(program))
    for processor in llvm_backend.shipped():
        key = _code_key(program, processor)
        cache.write(folder, key, cache.read(key) or _code(program, processor))


def _bitcode_key(program: Program) -> Key:
    return Key(program.name, ".bitcode", f"{program.digest} {llvm_backend.platform()}")


def _code_key(program: Program, processor: llvm_backend.Processor) -> Key:
    return Key(program.name, ".code", f"{program.digest} {llvm_backend.describe(processor)}")


def _code(program: Program, processor: llvm_backend.Processor) -> bytes:
    code = llvm_backend.generate(_bitcode(program), processor)
    cache.keep(_code_key(program, processor), code)
    return code


def _bitcode(program: Program) -> bytes:
    if ready := cache.read(_bitcode_key(program)):
        return ready
    from fdhcg.compiled.numba_process import translate

    bitcode = translate(program)
    if program.read_digest() != program.digest:
        raise FdhcgError("fdhcg's own files changed while it was running. Run it again.")
    cache.keep(_bitcode_key(program), bitcode)
    return bitcode
