"""SIMD for Numba: a type of eight floats, or *lanes*, that has the arithmetic of one float.

The kernel's loops are too short for the compiler's own vectorising to pay. So each line of numbers
is padded to whole groups of LANES with entries that have no effect, and loops take a group at a
time. A plain float may stand wherever lanes are expected. Nothing is fused or reordered within a
lane. The operations are listed at the end of the file.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from fdhcg.search.kernel.workspace import LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(32)


class _Lanes(types.Type):  # type: ignore[misc]
    pass


_LANES = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, LANES), order))


def _as_vector(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    return _shuffle(builder, builder.insert_element(_VECTOR(None), value, _INDEX(0)), [0] * LANES)


def _operation(emit: Callable[..., Any], arguments: int, result: Any = _LANES) -> Any:
    def typed(*kinds: Any) -> tuple[Any, Any]:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return emit(builder, *(_as_vector(builder, value) for value in values))

        return result(*(kind if kind == _LANES else types.float64 for kind in kinds)), generate

    by_count = {
        1: lambda context, a: typed(a),
        2: lambda context, a, b: typed(a, b),
        4: lambda context, a, b, c, d: typed(a, b, c, d),
    }
    return intrinsic(by_count[arguments])


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _fold(join: Callable[..., Any]) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        for distance in (4, 2, 1):
            partners = _shuffle(builder, vector, [lane ^ distance for lane in range(LANES)])
            vector = join(builder, vector, partners)
        return builder.extract_element(vector, _INDEX(0))

    return _operation(emit, 1, types.float64)


def _of_llvm(name: str) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        kind, spelt = ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.{name}.v{LANES}f64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, spelt), [vector])

    return _operation(emit, 1)


def _bits_above(builder: Any, a: Any, b: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", a, b), ir.IntType(LANES))
    return builder.zext(bits, ir.IntType(64))


def _if_above(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), then, otherwise)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    line = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.bitcast(builder.gep(line.data, [values[1]]), _VECTOR.as_pointer())


def _load(typing: Any, line: Any, at: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8, typ=_VECTOR)

    return _LANES(line, types.int64), generate


def _store(typing: Any, line: Any, at: Any, lanes: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values)
        builder.store(_as_vector(builder, values[2]), address, align=8)
        return context.get_dummy_value()

    return types.none(line, types.int64, lanes if lanes == _LANES else types.float64), generate


def _of_bits(emit: Callable[..., Any]) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, values[0])

    return intrinsic(lambda typing, bits: (types.int64(types.int64), generate))


def _only(typing: Any, lane: Any, value: Any, lanes: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        wanted = _as_vector(builder, builder.sitofp(values[0], ir.DoubleType()))
        here = builder.fcmp_ordered("==", wanted, _VECTOR(list(map(float, range(LANES)))))
        return builder.select(here, _as_vector(builder, values[1]), values[2])

    return _LANES(types.int64, types.float64, _LANES), generate


def _power_of_two(typing: Any, number: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], ir.IntType(64))
        return builder.bitcast(builder.and_(bits, bits.type(0x7FF << 52)), ir.DoubleType())

    return types.float64(types.float64), generate


_ARITHMETIC = {
    (operator.add, operator.iadd): ir.IRBuilder.fadd,
    (operator.sub, operator.isub): ir.IRBuilder.fsub,
    (operator.mul, operator.imul): ir.IRBuilder.fmul,
    (operator.truediv, operator.itruediv): ir.IRBuilder.fdiv,
}


def _define(symbol: Any, emit: Callable[..., Any]) -> None:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *(_as_vector(builder, value) for value in values))

    operands = (_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES)
    type_callable(symbol)(lambda context: lambda a, b: _LANES if (a, b) in operands else None)
    for kinds in operands:
        lower_builtin(symbol, *kinds)(generate)


load: Any = intrinsic(_load)  # (line, at): the entries from `at` on, of a line of floats
store: Any = intrinsic(_store)  # (line, at, lanes)
spread = _operation(lambda builder, a: a, 1)  # one float in every lane
larger = _operation(_larger, 2)  # the maximum in each lane
if_above = _operation(_if_above, 4)  # (a, b, x, y): x in the lanes where a > b, and y elsewhere
bits_above = _operation(_bits_above, 2, types.int64)  # bit k is set if a > b in lane k
lowest_bit = _of_bits(lambda builder, bits: builder.cttz(bits, cgutils.false_bit))
count_bits = _of_bits(ir.IRBuilder.ctpop)
only: Any = intrinsic(_only)  # (k, value, lanes): the lanes, with any lane k set to the value
power_of_two: Any = intrinsic(_power_of_two)  # the largest that is within one float's magnitude
absolute, rounded, floored = map(_of_llvm, ("fabs", "rint", "floor"))
total, largest = _fold(ir.IRBuilder.fadd), _fold(_larger)  # the sum and maximum of all lanes

for _symbols, _emit in _ARITHMETIC.items():
    for _symbol in _symbols:
        _define(_symbol, _emit)
