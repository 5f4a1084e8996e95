"""What the operations of simd.py compile to. Importing this teaches them to numba; compiler.py does so.

Each is defined as a numba intrinsic is: by a function that takes the types of the arguments, and returns the signature
and a function that builds the LLVM instructions.
"""

import operator
from collections.abc import Callable, Sequence
from itertools import product

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.base import BaseContext
from numba.core.datamodel.manager import DataModelManager
from numba.core.errors import TypingError
from numba.core.types import Type
from numba.core.typing.templates import AbstractTemplate, Signature, infer_global
from numba.extending import lower_builtin, models, register_model

from . import simd
from .simd import BUNDLE, DOUBLE_BYTES, LANES

_Values = Sequence[ir.Value]
_Definition = tuple[Signature, Callable[[BaseContext, ir.IRBuilder, Signature, _Values], ir.Value]]

_INT32 = ir.IntType(32)
# The arguments of llvm.prefetch.
_FOR_READING = _INT32(0)
_INTO_SECOND_CACHE = _INT32(2)
_DATA = _INT32(1)


class _LanesType(Type):
    """The value as numba sees it."""

    def __init__(self, width: int) -> None:
        super().__init__(name=f"Lanes{width}")
        self.width = width
        self.vector = ir.VectorType(ir.DoubleType(), width)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, frontend_type: _LanesType) -> None:
        super().__init__(manager, frontend_type, frontend_type.vector)


def _of_width(width: Type | None = None) -> _LanesType:
    """For the type of an optional argument, which must be a constant."""
    if width is None:
        return _LanesType(LANES)
    if not isinstance(width, types.IntegerLiteral):
        raise TypingError("the width of lanes must be a constant")
    return _LanesType(width.literal_value)


def _shared_by(*operands: Type) -> _LanesType:
    """The type of those that are not plain numbers."""
    kinds = {kind for kind in operands if isinstance(kind, _LanesType)}
    if len(kinds) != 1:
        raise TypingError("the operands must be lanes of one width, and plain numbers")
    return kinds.pop()


def _defines(operation: Callable[..., object]) -> Callable[[Callable[..., _Definition]], None]:
    """Kernels that call `operation` get the instructions of the decorated definition in its place."""

    def register(definition: Callable[..., _Definition]) -> None:
        class Template(AbstractTemplate):
            prefer_literal = True

            def generic(self, argument_types: Sequence[Type], keywords: object) -> Signature:
                signature, _ = definition(*argument_types)
                return signature

        def lower(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
            _, build = definition(*signature.args)
            return build(context, builder, signature, arguments)

        infer_global(operation)(Template)
        lower_builtin(operation, types.VarArg(types.Any))(lower)

    return register


def _shuffled(builder: ir.IRBuilder, first: ir.Value, second: ir.Value, picks: list[int]) -> ir.Value:
    """`picks` counts through the lanes of the first vector, and on through those of the second."""
    return builder.shuffle_vector(first, second, ir.VectorType(_INT32, len(picks))(picks))


def _widened(context: BaseContext, builder: ir.IRBuilder, lanes: _LanesType, kind: Type, value: ir.Value) -> ir.Value:
    """As a vector: a plain number goes to every lane."""
    if kind == lanes:
        return value
    number = context.cast(builder, value, kind, types.float64)
    in_first = builder.insert_element(lanes.vector(ir.Undefined), number, _INT32(0))
    return _shuffled(builder, in_first, in_first, [0] * lanes.width)


def _vectors(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> list[ir.Value]:
    lanes = _shared_by(*signature.args)
    operands = zip(signature.args, arguments, strict=True)
    return [_widened(context, builder, lanes, kind, value) for kind, value in operands]


def _address(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values, width: int
) -> ir.Value:
    """For the arguments (array, row, ...), where a row has so many doubles."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    doubles = builder.bitcast(array.data, ir.DoubleType().as_pointer())
    return builder.gep(doubles, [builder.mul(row, row.type(width))])


def _loaded(builder: ir.IRBuilder, address: ir.Value, lanes: _LanesType) -> ir.Value:
    return builder.load(builder.bitcast(address, lanes.vector.as_pointer()), align=DOUBLE_BYTES, typ=lanes.vector)


def _put(builder: ir.IRBuilder, address: ir.Value, vector: ir.Value) -> None:
    builder.store(vector, builder.bitcast(address, vector.type.as_pointer()), align=DOUBLE_BYTES)


@_defines(simd.load)
def _load(*kinds: Type) -> _Definition:
    lanes = _of_width(*kinds[2:])

    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        return _loaded(builder, _address(context, builder, signature, arguments, lanes.width), lanes)

    return lanes(*kinds), build


@_defines(simd.store)
def _store(array: Type, row: Type, value: _LanesType) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        _put(builder, _address(context, builder, signature, arguments, value.width), arguments[2])
        return context.get_dummy_value()

    return types.void(array, row, value), build


@_defines(simd.item)
def _item(array: Type, index: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        return builder.load(_address(context, builder, signature, arguments, width=1), typ=ir.DoubleType())

    return types.float64(array, index), build


@_defines(simd.prefetch)
def _prefetch(array: Type, index: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        address = builder.bitcast(_address(context, builder, signature, arguments, width=1), cgutils.voidptr_t)
        prototype = ir.FunctionType(ir.VoidType(), [address.type, _INT32, _INT32, _INT32])
        function = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
        builder.call(function, [address, _FOR_READING, _INTO_SECOND_CACHE, _DATA])
        return context.get_dummy_value()

    return types.void(array, index), build


@_defines(simd.transpose)
def _transpose(array: Type, rows: types.Array, square: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        source, indices, target = (
            context.make_array(kind)(context, builder, value).data
            for kind, value in zip(signature.args, arguments, strict=True)
        )
        vectors = []
        for i in range(BUNDLE):
            row = builder.load(builder.gep(indices, [_INT32(i)]), typ=context.get_value_type(rows.dtype))
            address = builder.gep(source, [builder.mul(row, row.type(BUNDLE))])
            vectors.append(_loaded(builder, address, _LanesType(BUNDLE)))
        for lane, vector in enumerate(_transposed(builder, vectors)):
            _put(builder, builder.gep(target, [_INT32(lane * BUNDLE)]), vector)
        return context.get_dummy_value()

    return types.void(array, rows, square), build


def _transposed(builder: ir.IRBuilder, vectors: list[ir.Value]) -> list[ir.Value]:
    """Each round swaps the corners off the diagonal, in squares of twice the size of the last round's."""
    width = len(vectors)
    vectors = list(vectors)
    for size in (2**power for power in range(width.bit_length() - 1)):
        upper_picks = [width + lane - size if lane & size else lane for lane in range(width)]
        lower_picks = [pick + size for pick in upper_picks]
        for row in range(width):
            if not row & size:
                upper = vectors[row]
                lower = vectors[row + size]
                vectors[row] = _shuffled(builder, upper, lower, upper_picks)
                vectors[row + size] = _shuffled(builder, upper, lower, lower_picks)
    return vectors


@_defines(simd.splat)
def _splat(*kinds: Type) -> _Definition:
    lanes = _of_width(*kinds[1:])

    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        return _widened(context, builder, lanes, kinds[0], arguments[0])

    return lanes(*kinds), build


@_defines(simd.muladd)
def _muladd(a: Type, b: Type, c: Type) -> _Definition:
    lanes = _shared_by(a, b, c)

    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        prototype = ir.FunctionType(lanes.vector, [lanes.vector] * 3)
        function = cgutils.get_or_insert_function(builder.module, prototype, f"llvm.fmuladd.v{lanes.width}f64")
        return builder.call(function, _vectors(context, builder, signature, arguments))

    return lanes(a, b, c), build


@_defines(simd.where_less)
def _where_less(a: Type, b: Type, then: Type, otherwise: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        left, right, if_less, if_not = _vectors(context, builder, signature, arguments)
        return builder.select(builder.fcmp_ordered("<", left, right), if_less, if_not)

    return _shared_by(a, b, then, otherwise)(a, b, then, otherwise), build


@_defines(simd.all_less)
def _all_less(a: Type, b: Type) -> _Definition:
    def build(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        left, right = _vectors(context, builder, signature, arguments)
        mask_type = ir.IntType(_shared_by(a, b).width)
        mask = builder.bitcast(builder.fcmp_ordered("<", left, right), mask_type)
        return builder.icmp_unsigned("==", mask, mask_type(-1))

    return types.boolean(a, b), build


def _define_operator(operation: Callable[..., object], instruction: str, operand_count: int) -> None:
    """For lanes of any width, with a plain number on either side."""

    class Template(AbstractTemplate):
        def generic(self, operands: Sequence[Type], keywords: object) -> Signature | None:
            if any(isinstance(kind, _LanesType) for kind in operands):
                return _shared_by(*operands)(*operands)
            return None

    def lower(context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values) -> ir.Value:
        return getattr(builder, instruction)(*_vectors(context, builder, signature, arguments))

    infer_global(operation)(Template)
    for operands in product((_LanesType, types.Number), repeat=operand_count):
        if _LanesType in operands:
            lower_builtin(operation, *operands)(lower)


_define_operator(operator.add, "fadd", operand_count=2)
_define_operator(operator.sub, "fsub", operand_count=2)
_define_operator(operator.mul, "fmul", operand_count=2)
_define_operator(operator.neg, "fneg", operand_count=1)
