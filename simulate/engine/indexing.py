"""Arrays of lanes, whose indices and slices mean what NumPy's do but take few instructions.

Most of a kernel is indexing. Numba's general form of it takes several times as long to compile.
"""

import operator
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.extending import lower_builtin, models, register_model
from numba.np import arrayobj

_INDEX = cgutils.intp_t


class LaneArrayType(types.Array):
    """Kernels cannot call its `copy`: Numba's would allocate less alignment than its own stores assume."""

    def __init__(self, lanes: Any, dimensions: int, layout: str) -> None:
        super().__init__(lanes, dimensions, layout, aligned=False)

    def copy(self, dtype: Any = None, ndim: Any = None, layout: Any = None, readonly: Any = None) -> Any:
        plain = super().copy(dtype, ndim, layout, readonly)
        return LaneArrayType(plain.dtype, plain.ndim, plain.layout) if plain.dtype == self.dtype else plain


register_model(LaneArrayType)(models.ArrayModel)


class _Part(NamedTuple):
    """What an index selects: an element, if it has no shape."""

    data: Any
    shape: list[Any]
    strides: list[Any]


def _is_plain(index_type: Any) -> bool:
    """Plain indices are whole numbers, and slices without a step."""
    return all(
        isinstance(one, types.Integer) or (isinstance(one, types.SliceType) and not one.has_step)
        for one in (index_type if isinstance(index_type, types.BaseTuple) else [index_type])
    )


def _from_the_end(builder: Any, index: Any, length: Any) -> Any:
    return builder.select(builder.icmp_signed("<", index, _INDEX(0)), builder.add(index, length), index)


def _within(builder: Any, index: Any, least: Any, most: Any) -> Any:
    index = builder.select(builder.icmp_signed("<", index, least), least, index)
    return builder.select(builder.icmp_signed(">", index, most), most, index)


def _select(context: Any, builder: Any, signature: Any, array: Any, index: Any) -> _Part:
    array_type, index_type = signature.args[:2]
    model = context.data_model_manager[array_type]
    shape, strides = (
        cgutils.unpack_tuple(builder, model.get(builder, array, field)) for field in ("shape", "strides")
    )
    indices = [(index_type, index)]
    if isinstance(index_type, types.BaseTuple):
        indices = list(zip(index_type, cgutils.unpack_tuple(builder, index, len(index_type)), strict=True))
    firsts, kept = [], dict(enumerate(shape))
    for axis, (kind, value) in enumerate(indices):
        if isinstance(kind, types.Integer):
            first = context.cast(builder, value, kind, types.intp)
            firsts.append(_from_the_end(builder, first, shape[axis]) if kind.signed else first)
            del kept[axis]
        else:
            start, stop = (
                _from_the_end(builder, builder.extract_value(value, end), shape[axis]) for end in (0, 1)
            )
            firsts.append(_within(builder, start, _INDEX(0), shape[axis]))
            kept[axis] = builder.sub(
                _within(builder, stop, firsts[-1], shape[axis]), firsts[-1], flags=["nsw"]
            )
    data = model.get(builder, array, "data")
    first = cgutils.get_item_pointer2(context, builder, data, shape, strides, array_type.layout, firsts)
    return _Part(first, list(kept.values()), [strides[axis] for axis in kept])


def _general(context: Any, signature: Any) -> bool:
    return context.enable_boundscheck or not _is_plain(signature.args[1])


@lower_builtin(operator.getitem, LaneArrayType, types.Integer)
@lower_builtin(operator.getitem, LaneArrayType, types.SliceType)
@lower_builtin(operator.getitem, LaneArrayType, types.BaseTuple)
def _get(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    if _general(context, signature):
        several = isinstance(signature.args[1], types.BaseTuple)
        general = arrayobj.getitem_array_tuple if several else arrayobj.getitem_arraynd_intp
        return general(context, builder, signature, values)
    part = _select(context, builder, signature, *values)
    if not part.shape:
        return builder.load(part.data, align=1)
    whole, model = (context.data_model_manager[one] for one in (signature.args[0], signature.return_type))
    count = _INDEX(1)
    for length in part.shape:
        count = builder.mul(count, length, flags=["nsw"])
    fields = {name: whole.get(builder, values[0], name) for name in ("meminfo", "parent", "itemsize")}
    fields |= {"data": part.data, "nitems": count}
    fields |= {name: cgutils.pack_array(builder, getattr(part, name)) for name in ("shape", "strides")}
    view = ir.Constant(model.get_value_type(), ir.Undefined)
    for name, value in fields.items():
        view = model.set(builder, view, value, name)
    return impl_ret_borrowed(context, builder, signature.return_type, view)


@lower_builtin(operator.setitem, LaneArrayType, types.Any, types.Any)
def _set(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    if _general(context, signature) or signature.args[2] != signature.args[0].dtype:
        return arrayobj.setitem_array(context, builder, signature, values)
    part = _select(context, builder, signature, *values[:2])
    with cgutils.loop_nest(builder, part.shape, _INDEX) as place:
        target = cgutils.get_item_pointer2(context, builder, *part, "A", place) if place else part.data
        builder.store(values[2], target, align=1)
    return context.get_dummy_value()


@lower_builtin(len, LaneArrayType)
def _length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    shape = context.data_model_manager[signature.args[0]].get(builder, values[0], "shape")
    return builder.extract_value(shape, 0)
