"""A Numba number type that holds one value for each of ``LANES`` replications.

Arithmetic on it compiles to vector instructions on any processor, so a kernel is written as the
formula for one draw and computes ``LANES`` of them. Ordinary numbers mix in freely. Lanes cannot
branch apart, so the only comparison is `if_less`, which chooses between two values.
"""

import ctypes
import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .compiler import for_kernels
from .indexing import LaneArrayType
from .machine_code import entry_point

# Two 512-bit registers: enough to hide latency, while a path of 200 steps still fits the first cache.
LANES = 16
# Arrays start on a cache line of this many bytes: a vector load across two lines takes twice as long.
_LINE = 64

# These exist only inside compiled code.
Lanes: TypeAlias = Any
LaneArray: TypeAlias = Any

# For functions that take or return lanes, which Python cannot call.
compiled = partial(for_kernels, inline=False)
inlined = partial(for_kernels, inline=True)


class LanesType(types.Type):
    def __init__(self, scalar: Any) -> None:
        self.scalar = scalar
        super().__init__(name=f"Lanes({scalar})")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.scalar).get_value_type(), LANES))


_DOUBLES, _SINGLES = LanesType(types.float64), LanesType(types.float32)
_WORDS = LanesType(types.uint32)
_FLOATS = {_DOUBLES, _SINGLES}


def _broadcast(context: Any, builder: Any, value: Any, given: Any, wanted: LanesType) -> Any:
    if given == wanted:
        return value
    empty = ir.Constant(context.get_value_type(wanted), ir.Undefined)
    scalar = context.cast(builder, value, given, wanted.scalar)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _define_operator(function: Any, on_floats: str | None, on_words: str | None) -> None:
    @type_callable(function)
    def _(context: Any) -> Callable[..., Any]:
        def result_type(left, right):  # type: ignore[no-untyped-def]
            lanes, *others = {side for side in (left, right) if not isinstance(side, types.Number)} or {None}
            supported = isinstance(lanes, LanesType) and (on_floats if lanes in _FLOATS else on_words)
            return lanes if supported and not others else None

        return result_type

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = signature.return_type
        sides = [_broadcast(context, builder, values[i], signature.args[i], lanes) for i in (0, 1)]
        if lanes in _FLOATS:
            # "contract" allows fused multiply-adds and no other reordering.
            return getattr(builder, str(on_floats))(*sides, flags=("contract",))
        return getattr(builder, str(on_words))(*sides)

    for operands in (LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType):
        lower_builtin(function, *operands)(lower)


for _name, *_instructions in [
    ("add", "fadd", "add"),
    ("sub", "fsub", "sub"),
    ("mul", "fmul", None),
    ("truediv", "fdiv", None),
    ("and", None, "and_"),
    ("or", None, "or_"),
    ("xor", None, "xor"),
    ("lshift", None, "shl"),
    ("rshift", None, "lshr"),
]:
    _define_operator(getattr(operator, f"__{_name}__"), *_instructions)
    _define_operator(getattr(operator, f"__i{_name}__"), *_instructions)


@intrinsic
def constant(typing: Any, value: Any) -> Any:
    """Return the same double in every lane."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _broadcast(context, builder, values[0], signature.args[0], _DOUBLES)

    return _DOUBLES(value), lower


@intrinsic
def if_less(typing: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """Each lane gets `then` if left < right, else `otherwise`. NaN is neither less nor more."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b, yes, no = [
            _broadcast(context, builder, values[i], signature.args[i], _DOUBLES) for i in range(4)
        ]
        return builder.select(builder.fcmp_ordered("<", a, b), yes, no)

    return _DOUBLES(left, right, then, otherwise), lower


@intrinsic
def multiply_add(typing: Any, left: Any, right: Any, addend: Any) -> Any:
    """Return left·right + addend, rounded once where possible. Written out, the product might be shared."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        declaration = ir.FunctionType(values[0].type, [value.type for value in values])
        symbol = f"llvm.fmuladd.v{LANES}f64"
        return builder.call(cgutils.get_or_insert_function(builder.module, declaration, symbol), values)

    return _DOUBLES(_DOUBLES, _DOUBLES, _DOUBLES), lower


def _unary(name: str, result_types: dict[LanesType, Any], emit: Callable[..., Any]) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, values[0], context.get_value_type(signature.return_type))

    def declare(typing: Any, value: Any) -> Any:
        return (result_types[value](value), lower) if value in result_types else None

    declare.__name__ = declare.__qualname__ = name
    return intrinsic(declare)


def _llvm_function(name: str) -> Any:
    def emit(builder: Any, value: Any, vector: Any) -> Any:
        symbol = f"llvm.{name}.v{LANES}{vector.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(vector, [vector]), symbol)
        return builder.call(function, [value])

    return _unary(name, {lanes: lanes for lanes in _FLOATS}, emit)


sqrt = _llvm_function("sqrt")
absolute = _llvm_function("fabs")


def _largest(builder: Any, value: Any, scalar: Any) -> Any:
    declaration = ir.FunctionType(scalar, [value.type])
    symbol = f"llvm.vector.reduce.fmax.v{LANES}f64"
    return builder.call(cgutils.get_or_insert_function(builder.module, declaration, symbol), [value])


# The one operation across lanes: it lets an iteration stop when all of them have converged.
largest = _unary("largest", {_DOUBLES: types.float64}, _largest)
to_single = _unary("to_single", {_DOUBLES: _SINGLES}, ir.IRBuilder.fptrunc)
to_double = _unary("to_double", {_SINGLES: _DOUBLES}, ir.IRBuilder.fpext)
signed_value = _unary("signed_value", {_WORDS: _SINGLES}, ir.IRBuilder.sitofp)
to_bits = _unary("to_bits", {_SINGLES: _WORDS}, ir.IRBuilder.bitcast)
from_bits = _unary("from_bits", {_WORDS: _SINGLES}, ir.IRBuilder.bitcast)


@intrinsic
def as_lanes(typing: Any, array: Any) -> Any:
    """View a contiguous array whose last axis has length ``LANES`` as an array of lanes."""
    if array.layout != "C":
        return None
    view = LaneArrayType(LanesType(array.dtype), array.ndim - 1, "C")

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        source = context.make_array(array)(context, builder, values[0])
        target = context.make_array(view)(context, builder)
        context.populate_array(
            target,
            data=builder.bitcast(source.data, target.data.type),
            shape=cgutils.unpack_tuple(builder, source.shape)[:-1],
            strides=cgutils.unpack_tuple(builder, source.strides)[:-1],
            itemsize=context.get_constant(types.intp, array.dtype.bitwidth // 8 * LANES),
            meminfo=source.meminfo,
        )
        return impl_ret_borrowed(context, builder, view, target._getvalue())

    return view(array), lower


def aligned_blocks(groups: int, rows: int) -> np.ndarray:
    """Return zeros as [group, row, lane], the layout of every kernel's shocks and outputs."""
    size = groups * rows * LANES
    buffer = np.zeros(size + _LINE // 8)
    skip = -ctypes.addressof(ctypes.c_char.from_buffer(buffer.data)) % _LINE // 8
    return buffer[skip : skip + size].reshape(groups, rows, LANES)


@entry_point
def copy_lanes(source: np.ndarray, draws: np.ndarray, target: np.ndarray) -> None:
    """Fill the first lanes of one block with the given lanes of another, counted across its groups."""
    for place, draw in enumerate(draws):
        for row in range(source.shape[1]):
            target[place // LANES, row, place % LANES] = source[draw // LANES, row, draw % LANES]


def _zeros(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Do what `np.zeros` and `reshape` would take a second to compile."""
    array_type, index = signature.return_type, cgutils.intp_t
    lengths = zip(cgutils.unpack_tuple(builder, values[0]), signature.args[0], strict=True)
    shape = [context.cast(builder, length, kind, types.intp) for length, kind in lengths]
    shape += [index(LANES)] * (array_type.ndim - len(shape))
    # The stride of each axis is the size of all that follows it.
    sizes = [index(context.get_abi_sizeof(context.get_data_type(array_type.dtype)))]
    for length in reversed(shape):
        sizes.insert(0, builder.mul(sizes[0], length))
    with cgutils.if_unlikely(builder, cgutils.is_neg_int(builder, reduce(builder.or_, shape))):
        context.call_conv.return_user_exc(builder, ValueError, ("an array cannot have a negative length",))
    memory = context.nrt.meminfo_alloc_aligned_unchecked(builder, sizes[0], _LINE)
    cgutils.guard_memory_error(context, builder, memory, "no memory for a kernel's scratch space")
    data = context.nrt.meminfo_data(builder, memory)
    cgutils.memset(builder, data, sizes[0], 0)
    array = context.make_array(array_type)(context, builder)
    data = builder.bitcast(data, array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=sizes[1:], itemsize=sizes[-1], meminfo=memory
    )
    return array._getvalue()


@intrinsic
def array_by_lane(typing: Any, shape: Any) -> Any:
    """Return zeros with the lanes as a last axis, for work that indexes each lane differently."""
    return types.Array(types.float64, len(shape) + 1, "C")(shape), _zeros


@intrinsic
def typed_by_lane(typing: Any, shape: Any, kind: Any) -> Any:
    """This is `array_by_lane` for another kind of number, such as `np.float32`."""
    return types.Array(kind.dtype, len(shape) + 1, "C")(shape, kind), _zeros


@intrinsic
def lane_array(typing: Any, shape: Any) -> Any:
    """Return zeros, as an array of lanes."""
    return LaneArrayType(_DOUBLES, len(shape), "C")(shape), _zeros
