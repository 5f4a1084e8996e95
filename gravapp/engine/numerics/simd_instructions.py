"""What the operations of simd.py compile to. Importing this teaches them to numba; compiler.py does so.

Each is defined as a numba intrinsic is: by a function that takes the types of the arguments, and returns the signature
and a function that builds the LLVM instructions.
"""

import operator
from collections.abc import Callable, Sequence

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.base import BaseContext
from numba.core.datamodel.manager import DataModelManager
from numba.core.types import Type
from numba.core.typing.templates import AbstractTemplate, Signature, infer_global
from numba.extending import intrinsic, lower_builtin, models, overload, register_model

from . import simd
from .simd import DOUBLE_BYTES, LANES, Lanes, Operand

_Values = Sequence[ir.Value]
_Definition = tuple[Signature, Callable[[BaseContext, ir.IRBuilder, Signature, _Values], ir.Value]]

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _LanesType(Type):
    """The value as numba sees it."""

    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, frontend_type: Type) -> None:
        super().__init__(manager, frontend_type, _VECTOR)


def _defines(operation: Callable[..., object]) -> Callable[[Callable[..., _Definition]], None]:
    """Kernels that call `operation` get the instructions of the decorated definition in its place."""

    def register(definition: Callable[..., _Definition]) -> None:
        class Template(AbstractTemplate):
            def generic(self, argument_types: Sequence[Type], keywords: object) -> Signature:
                signature, _ = definition(*argument_types)
                return signature

        def lower(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
            _, build = definition(*signature.args)
            return build(context, builder, signature, arguments)

        infer_global(operation)(Template)
        lower_builtin(operation, types.VarArg(types.Any))(lower)

    return register


def _widened(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> list[ir.Value]:
    """The arguments as vectors: a plain number goes to every lane."""
    index_type = ir.IntType(32)
    all_from_first = ir.VectorType(index_type, LANES)(None)
    vectors = []
    for value, kind in zip(arguments, signature.args, strict=True):
        if kind != _lanes:
            number = context.cast(builder, value, kind, types.float64)
            in_first = builder.insert_element(_VECTOR(ir.Undefined), number, index_type(0))
            value = builder.shuffle_vector(in_first, in_first, all_from_first)
        vectors.append(value)
    return vectors


def _row_address(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
    """For the arguments (array, row, ...)."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    address = builder.gep(array.data, [builder.mul(row, row.type(LANES))])
    return builder.bitcast(address, _VECTOR.as_pointer())


@_defines(simd.load)
def _load(array: Type, row: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        address = _row_address(context, builder, signature, arguments)
        return builder.load(address, align=DOUBLE_BYTES, typ=_VECTOR)

    return _lanes(array, row), build


@_defines(simd.store)
def _store(array: Type, row: Type, value: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        address = _row_address(context, builder, signature, arguments)
        builder.store(arguments[2], address, align=DOUBLE_BYTES)
        return context.get_dummy_value()

    return types.void(array, row, value), build


@_defines(simd.splat)
def _splat(number: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        return _widened(context, builder, signature, arguments)[0]

    return _lanes(number), build


@_defines(simd.muladd)
def _muladd(a: Type, b: Type, c: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        prototype = ir.FunctionType(_VECTOR, [_VECTOR, _VECTOR, _VECTOR])
        function = cgutils.get_or_insert_function(builder.module, prototype, f"llvm.fmuladd.v{LANES}f64")
        return builder.call(function, _widened(context, builder, signature, arguments))

    return _lanes(a, b, c), build


@_defines(simd.where_less)
def _where_less(a: Type, b: Type, then: Type, otherwise: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        left, right, if_less, if_not = _widened(context, builder, signature, arguments)
        return builder.select(builder.fcmp_ordered("<", left, right), if_less, if_not)

    return _lanes(a, b, then, otherwise), build


@_defines(simd.all_less)
def _all_less(a: Type, b: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        left, right = _widened(context, builder, signature, arguments)
        mask_type = ir.IntType(LANES)
        mask = builder.bitcast(builder.fcmp_ordered("<", left, right), mask_type)
        return builder.icmp_unsigned("==", mask, mask_type(-1))

    return types.boolean(a, b), build


def _negated(_: object, a: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        return builder.fneg(arguments[0])

    return _lanes(a), build


# As overloads call it: without the typing context, and with values in place of types.
_operation: Callable[..., Callable] = intrinsic
_negate: Callable[[Lanes], Lanes] = _operation(_negated)


def _define_operator(operation: Callable[..., object], instruction: str) -> None:
    def definition(_: object, a: Type, b: Type) -> _Definition:
        def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
            return getattr(builder, instruction)(*_widened(context, builder, signature, arguments))

        return _lanes(a, b), build

    apply: Callable[[Operand, Operand], Lanes] = _operation(definition)
    # Lambdas, because numba wants the two signatures to be identical, annotations included.
    overload(operation)(lambda a, b: (lambda a, b: apply(a, b)) if _lanes in (a, b) else None)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
overload(operator.neg)(lambda a: (lambda a: _negate(a)) if a == _lanes else None)
