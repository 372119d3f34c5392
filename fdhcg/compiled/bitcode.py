"""From Python source to LLVM bitcode that needs neither Numba nor any particular CPU."""

import importlib
import sys
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba.core import codegen
from numba.core.registry import cpu_target
from numba.np.arrayobj import populate_array

from fdhcg.compiled.llvm_backend import simplify
from fdhcg.compiled.program import SYMBOL, Array, Program

_SLOT = ir.IntType(64)
# Numba's own helpers that the C library can stand in for.
_STAND_INS = {"numba_frexp": "frexp", "numba_ldexp": "ldexp"}


def translate(program: Program) -> bytes:
    """Compile the program with Numba in this process, and return its bitcode.

    The bitcode exports only `SYMBOL`. Raises TypeError if it would need Numba's runtime.
    """
    kinds = tuple(map(_numba_type, program.parameters))
    entry = importlib.import_module(program.module).entry
    entry.compile(numba.int64(*kinds))
    module = llvm.parse_assembly(entry.inspect_llvm(kinds))
    module.link_in(llvm.parse_assembly(_unpacker(entry.overloads[kinds].fndesc, module)))
    for value in (*module.functions, *module.global_variables):
        if value.name in _STAND_INS:
            value.name = _STAND_INS[value.name]
        elif value.is_declaration:
            if value.name.startswith(("numba", "NRT", "Py", "_Py")):
                raise TypeError(f"{program.module} needs {value.name} of Numba's runtime")
        elif value.name != SYMBOL:
            value.linkage = "internal"
    module.verify()
    simplify(module)
    return bytes(module.as_bitcode())


def _numba_type(parameter: Array | type) -> Any:
    if isinstance(parameter, Array):
        return numba.types.Array(numba.from_dtype(parameter.dtype), parameter.dimensions, "C")
    return numba.int64 if parameter is int else numba.types.Array(numba.uint8, 1, "C", True)


def _unpacker(described: Any, target: Any) -> str:
    """Return the LLVM text of a function that reads a frame's arguments and calls `entry`."""
    context = cpu_target.target_context
    module = ir.Module()
    module.triple, module.data_layout = target.triple, target.data_layout
    function = ir.Function(module, ir.FunctionType(_SLOT, [_SLOT.as_pointer()]), SYMBOL)
    builder = ir.IRBuilder(function.append_basic_block())
    frame = function.args[0]
    slots = (builder.load(builder.gep(frame, [_SLOT(at)])) for at in range(1, sys.maxsize))
    arguments = []
    for kind in described.argtypes:
        if kind == numba.int64:
            arguments.append(next(slots))
            continue
        array = context.make_array(kind)(context, builder)
        data = builder.inttoptr(next(slots), array.data.type)
        shape = [next(slots) for _ in range(kind.ndim)]
        strides = [_SLOT(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
        for length in shape[:0:-1]:
            strides.insert(0, builder.mul(strides[0], length))
        populate_array(array, data, shape, strides, itemsize=strides[-1], meminfo=None)
        arguments.append(array._getvalue())
    callee = context.declare_function(module, described)
    status, result = context.call_conv.call_function(
        builder, callee, described.restype, described.argtypes, arguments
    )
    builder.store(result, frame)
    builder.ret(builder.zext(status.is_error, _SLOT))
    return str(module)


def forgo_running() -> None:
    """Stop Numba from making functions runnable, which takes a quarter of its time.

    This cannot be undone, so it is only for a process that does nothing but translate.
    """
    codegen.JITCodeLibrary._finalize_specific = codegen.JITCPUCodegen.set_env = lambda *_: None
