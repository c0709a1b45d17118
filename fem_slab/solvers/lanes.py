"""Four numbers in one register, for the kernels' innermost loops.

Numba's own vectoriser does not keep a tile of sums in registers, and is slow to enter a short loop. LLVM
turns these operations into those of any processor. Nothing checks an index, so arrays are flat, and each
caller leaves room for the lanes that overhang its last number.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 4
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_LANE = ir.IntType(32)


class _Lanes(types.Type):
    pass


_LANES = _Lanes("Lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


def _vector(builder: Any, value: Any) -> Any:
    """The value itself, or a single number in every lane."""
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(ir.Undefined), value, _LANE(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_LANE, WIDTH)(None))


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """array[start : start + 4]."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return _LANES(array, types.intp), build


@intrinsic
def one(_: Any, array: Any, index: Any) -> Any:
    """array[index] in every lane."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, values), ir.DoubleType().as_pointer())
        return _vector(builder, builder.load(address))

    return _LANES(array, types.intp), build


@intrinsic
def every(_: Any, number: Any) -> Any:
    """The number in every lane."""
    return _LANES(types.float64), lambda _, builder, __, values: _vector(builder, values[0])


@intrinsic
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    """array[start : start + 4] = lanes."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return types.none(array, types.intp, _LANES), build


@intrinsic
def times(_: Any, a: Any, b: Any) -> Any:
    """a·b."""
    return _LANES(_LANES, _LANES), lambda _, builder, __, values: builder.fmul(*values)


@intrinsic
def fnmadd(_: Any, c: Any, a: Any, b: Any) -> Any:
    """c − a·b."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        fused = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{WIDTH}f64")
        return builder.call(fused, [builder.fneg(values[1]), values[2], values[0]])

    return _LANES(_LANES, _LANES, _LANES), build


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    """The sum of the lanes."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b, c, d = (builder.extract_element(values[0], _LANE(lane)) for lane in range(WIDTH))
        return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))

    return types.float64(_LANES), build
