"""Eight single-precision numbers that compiled code computes on at once.

numba does not vectorise table look-ups by itself. These few operations are plain LLVM vector instructions, which
become AVX, SSE or NEON, whichever the machine has. Wherever lanes are expected, a number stands for eight of itself.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8
Lanes: TypeAlias = Any

_I32, _I64 = ir.IntType(32), ir.IntType(64)
_FLOATS, _INTS = ir.VectorType(ir.FloatType(), WIDTH), ir.VectorType(_I32, WIDTH)
_FAST = ("contract", "nnan", "nsz")
_ROW_BITS, _SHARE_BITS = 17, 14
"""Binary places of a look-up's row, and of the shares of the two rows that it blends. Both then fit an int16."""


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


def _mask(indices: Any) -> Any:
    indices = list(indices)
    return ir.Constant(ir.VectorType(_I32, len(indices)), indices)


def _splat(builder: Any, value: Any) -> Any:
    vector = builder.insert_element(ir.Constant(ir.VectorType(value.type, WIDTH), None), value, _I32(0))
    return builder.shuffle_vector(vector, vector, _mask([0] * WIDTH))


def _typed(result: Any, emit: Callable[..., Any], *kinds: Any) -> Any:
    """The signature and generator of an intrinsic whose operands are each lanes or a number."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = [
            value if kind == _LANES else _splat(builder, context.cast(builder, value, kind, types.float32))
            for kind, value in zip(signature.args, values, strict=True)
        ]
        return emit(builder, *operands)

    return result(*kinds), generate


def _unary(result: Any, emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a: _typed(result, emit, a))


def _binary(result: Any, emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a, b: _typed(result, emit, a, b))


def _overload_operator(symbol: Any, instruction: str) -> None:
    operation = _binary(_LANES, lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FAST))

    @overload(symbol, jit_options={"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True})
    def resolve(a, b):  # type: ignore[no-untyped-def]  # numba wants this signature to equal the lambda's
        return (lambda a, b: operation(a, b)) if _LANES in (a, b) else None


_overload_operator(operator.add, "fadd")
_overload_operator(operator.sub, "fsub")
_overload_operator(operator.mul, "fmul")


def _lesser(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


def _call(builder: Any, name: str, *values: Any) -> Any:
    kind = ir.FunctionType(values[0].type, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _bits(builder: Any, a: Any, b: Any) -> Any:
    return builder.zext(builder.bitcast(builder.fcmp_ordered("<=", a, b), ir.IntType(WIDTH)), _I64)


def _least(builder: Any, least: Any) -> Any:
    for stride in (4, 2, 1):
        least = _lesser(builder, least, builder.shuffle_vector(least, least, _mask(k ^ stride for k in range(WIDTH))))
    return builder.extract_element(least, _I32(0))


lesser = _binary(_LANES, _lesser)
greater = _binary(_LANES, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
spread = _unary(_LANES, lambda builder, a: a)
magnitude = _unary(_LANES, lambda builder, a: _call(builder, "llvm.fabs.v8f32", a))
floor = _unary(_LANES, lambda builder, a: _call(builder, "llvm.floor.v8f32", a))
root = _unary(_LANES, lambda builder, a: _call(builder, "llvm.sqrt.v8f32", a))
where_positive = _binary(
    _LANES, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, _FLOATS(None)), b, _FLOATS(None))
)
"""b where a is positive, and 0 elsewhere."""
at_most = _binary(types.int64, _bits)
"""An integer whose bit k is set if a ≤ b in lane k."""
least_of = _unary(types.float32, _least)


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, values: builder.cttz(
        values[0], cgutils.true_bit
    )


@intrinsic
def lane(_: Any, lanes: Any, index: Any) -> Any:
    return types.float32(lanes, types.int64), lambda context, builder, signature, values: builder.extract_element(
        *values
    )


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any, pointee: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), pointee.as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Eight numbers of a contiguous float32 array, from a flat index on."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, values[0], values[1], _FLOATS), align=4)

    return _LANES(array, types.int64), generate


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, values[0], values[1], _FLOATS), align=4)

    return types.void(array, types.int64, lanes), generate


@intrinsic
def fetch_and_add(_: Any, counter: Any) -> Any:
    """Add 1 to counter[0] and return what it was, safely among threads."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.atomic_rmw(
            "add", _address(context, builder, counter, values[0], _I64(0), _I64), _I64(1), "monotonic"
        )

    return types.int64(counter), generate


def _ints(value: int) -> Any:
    return ir.Constant(_INTS, [value] * WIDTH)


def _cell_columns(builder: Any, grid: Any, cells: Any) -> list[Any]:
    """The left and the right corners of eight cells, each lane a pair of int16."""
    # x86 shuffles within each half of a vector, and with this order needs no step across the halves.
    order = (0, 1, 4, 5, 2, 3, 6, 7)
    corners = ir.Constant(ir.VectorType(_I64, WIDTH), None)
    for at, k in enumerate(order):
        cell = builder.gep(grid, [builder.zext(builder.extract_element(cells, _I32(k)), _I64)])
        quad = builder.load(builder.bitcast(cell, _I64.as_pointer()), align=4)
        corners = builder.insert_element(corners, quad, _I32(at))
    corners = builder.bitcast(corners, ir.VectorType(_I32, 2 * WIDTH))
    return [builder.shuffle_vector(corners, corners, _mask(2 * at + side for at in order)) for side in (0, 1)]


def _dot_pairs(builder: Any, a: Any, b: Any) -> Any:
    """In each lane, the dot product of two pairs of int16. On x86 that is one instruction."""
    shorts, wide = ir.VectorType(ir.IntType(16), 2 * WIDTH), ir.VectorType(_I32, 2 * WIDTH)
    products = builder.mul(*(builder.sext(builder.bitcast(pairs, shorts), wide) for pairs in (a, b)))
    return builder.add(*(builder.shuffle_vector(products, products, _mask(range(k, 2 * WIDTH, 2))) for k in (0, 1)))


@intrinsic
def interpolate(_: Any, depths: Any, start: Any, side: Any, u: Any, v: Any) -> Any:
    """Bilinear look-ups at 0 ≤ u, v < side - 1 < 255, in the grid that starts at depths[start].

    They are int16. Each grid point is stored with the one in the next row, so a cell's corners are 8 bytes.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array, first, row_length, along, across = values
        column = builder.fptosi(along, _INTS)
        fixed_point = builder.fptosi(builder.fmul(across, _FLOATS([2.0**_ROW_BITS] * WIDTH)), _INTS)
        stride = _splat(builder, builder.and_(builder.trunc(row_length, _I32), _I32(255)))
        cells = builder.add(builder.mul(builder.lshr(fixed_point, _ints(_ROW_BITS)), stride), column)
        lower = builder.and_(builder.lshr(fixed_point, _ints(_ROW_BITS - _SHARE_BITS)), _ints(2**_SHARE_BITS - 1))
        shares = builder.add(builder.shl(lower, _ints(16)), builder.sub(_ints(2**_SHARE_BITS), lower))

        columns = _cell_columns(builder, _address(context, builder, depths, array, first, _I32), cells)
        left, right = (_dot_pairs(builder, corners, shares) for corners in columns)
        onward = builder.fsub(along, builder.sitofp(column, _FLOATS))
        rise = builder.fmul(builder.sitofp(builder.sub(right, left), _FLOATS), onward, flags=_FAST)
        blended = builder.fadd(builder.sitofp(left, _FLOATS), rise, flags=_FAST)
        return builder.fmul(blended, _FLOATS([2.0**-_SHARE_BITS] * WIDTH))

    return _LANES(depths, types.int64, types.int64, _LANES, _LANES), generate
