"""A numba value that holds WINDOW neighbouring doubles, read from anywhere in an array.

It is to a stencil what the lanes of numerics/simd.py are to the recursion, but has one length on every processor.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.base import BaseContext
from numba.core.datamodel.manager import DataModelManager
from numba.core.types import Type
from numba.core.typing.templates import Signature
from numba.extending import intrinsic, models, register_model

from .stencils import WINDOW

_VECTOR = ir.VectorType(ir.DoubleType(), WINDOW)
_INDEX = ir.IntType(32)
_DOUBLE_BYTES = 8

_Values = Sequence[ir.Value]
_Definition = tuple[Signature, Callable[[BaseContext, ir.IRBuilder, Signature, _Values], ir.Value]]


class Window(Protocol):
    """The value as type checkers see it."""


class _WindowType(Type):
    """The value as numba sees it."""

    def __init__(self) -> None:
        super().__init__(name="Window")


_window = _WindowType()


@register_model(_WindowType)
class _WindowModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, frontend_type: Type) -> None:
        super().__init__(manager, frontend_type, _VECTOR)


def _address(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
    """For the arguments (array, start, ...)."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    start = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(array.data, [start]), _VECTOR.as_pointer())


def _picked(builder: ir.IRBuilder, vector: ir.Value, indices: Sequence[int]) -> ir.Value:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INDEX, len(indices))(list(indices)))


def _read(_: object, array: Type, start: Type) -> _Definition:
    """From this flat index of a contiguous array on. Bounds are not checked."""

    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        return builder.load(_address(context, builder, signature, arguments), align=_DOUBLE_BYTES, typ=_VECTOR)

    return _window(array, start), build


def _write(_: object, array: Type, start: Type, window: Type) -> _Definition:
    """The reverse of `read`."""

    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=_DOUBLE_BYTES)
        return context.get_dummy_value()

    return types.void(array, start, window), build


def _prefetch(_: object, array: Type, index: Type) -> _Definition:
    """Starts to bring that value into the second cache. An index beyond the array does no harm."""

    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        address = builder.bitcast(_address(context, builder, signature, arguments), cgutils.voidptr_t)
        prototype = ir.FunctionType(ir.VoidType(), [address.type, _INDEX, _INDEX, _INDEX])
        # Without the pointer's type in the name, which differs between versions of LLVM. Each adds its own.
        function = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch")
        for_reading, locality, of_data = _INDEX(0), _INDEX(2), _INDEX(1)
        builder.call(function, [address, for_reading, locality, of_data])
        return context.get_dummy_value()

    return types.void(array, index), build


def _zeros(_: object) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        return _VECTOR(None)

    return _window(), build


def _scale_add(_: object, window: Type, factor: Type, addend: Type) -> _Definition:
    """window * factor + addend, for a plain number as the factor."""

    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        in_first = builder.insert_element(_VECTOR(ir.Undefined), arguments[1], _INDEX(0))
        prototype = ir.FunctionType(_VECTOR, [_VECTOR, _VECTOR, _VECTOR])
        function = cgutils.get_or_insert_function(builder.module, prototype, f"llvm.fmuladd.v{WINDOW}f64")
        return builder.call(function, [arguments[0], _picked(builder, in_first, [0] * WINDOW), arguments[2]])

    return _window(window, types.float64, addend), build


def _dot(_: object, first: Type, second: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        sums = builder.fmul(*arguments)
        length = WINDOW
        while length > 1:
            half = length // 2
            sums = builder.fadd(_picked(builder, sums, range(half)), _picked(builder, sums, range(half, length)))
            length = half
        return builder.extract_element(sums, _INDEX(0))

    return types.float64(first, second), build


# As kernels call them: without the typing context, and with values in place of types.
_operation: Callable[..., Callable] = intrinsic
read: Callable[[np.ndarray, int], Window] = _operation(_read)
write: Callable[[np.ndarray, int, Window], None] = _operation(_write)
prefetch: Callable[[np.ndarray, int], None] = _operation(_prefetch)
zeros: Callable[[], Window] = _operation(_zeros)
scale_add: Callable[[Window, float, Window], Window] = _operation(_scale_add)
dot: Callable[[Window, Window], float] = _operation(_dot)
