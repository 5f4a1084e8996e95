"""A value that holds many doubles, so that kernels read like scalar code but run in registers.

LLVM splits the value into whatever vectors the processor has. It comes in three widths, in lanes:

                                                              AVX-512   AVX2   NEON   SSE2
    LANES    four registers, which hide a recursion's latency    32      16      8      8
    STRIP    the most at which seven values fit the registers    32       8      8      4
    BUNDLE   one register, for work that the caches limit         8       4      2      2

The operations exist only inside kernels. They are declared here, which needs no numba, and simd_instructions.py
says what each compiles to.
"""

import math
import os
from typing import NamedTuple, Protocol

import numpy as np

DOUBLE_BYTES = 8
_CACHE_LINE_BYTES = 64
CACHE_LINE = _CACHE_LINE_BYTES // DOUBLE_BYTES  # in doubles


class Lanes(Protocol):
    """The value as type checkers see it. A plain number beside it goes to every lane."""

    def __add__(self, other: "Lanes | float", /) -> "Lanes": ...
    def __radd__(self, other: float, /) -> "Lanes": ...
    def __sub__(self, other: "Lanes | float", /) -> "Lanes": ...
    def __rsub__(self, other: float, /) -> "Lanes": ...
    def __mul__(self, other: "Lanes | float", /) -> "Lanes": ...
    def __rmul__(self, other: float, /) -> "Lanes": ...
    def __neg__(self) -> "Lanes": ...


ComplexLanes = tuple[Lanes, Lanes]
Operand = Lanes | float


class _Registers(NamedTuple):
    lanes: int
    number: int


def _named_extensions() -> list[str]:
    """Of the processor that numba compiles for: this one, unless the user names another."""
    named_features = os.environ.get("NUMBA_CPU_FEATURES")
    if named_features is not None:
        return [feature[1:].upper() for feature in named_features.split(",") if feature.startswith("+")]
    if os.environ.get("NUMBA_CPU_NAME", "").lower() == "generic":
        return []
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {})
    return [*extensions.get("baseline", []), *extensions.get("found", [])]


def _vector_registers() -> _Registers:
    extensions = _named_extensions()
    if any(name.startswith(("AVX512", "X86_V4")) for name in extensions):
        return _Registers(lanes=8, number=32)
    if any(name.startswith(("AVX", "X86_V3")) for name in extensions):
        return _Registers(lanes=4, number=16)
    if any(name.startswith(("NEON", "ASIMD")) for name in extensions):
        return _Registers(lanes=2, number=32)
    return _Registers(lanes=2, number=16)


_REGISTERS = _vector_registers()
BUNDLE = _REGISTERS.lanes
BUNDLES = 4  # in LANES
LANES = BUNDLES * BUNDLE
STRIP = _REGISTERS.number // 8 * BUNDLE
STRIPS = LANES // STRIP


def aligned_empty(*shape: int) -> np.ndarray:
    """Uninitialised doubles that start on a cache line, so that no vector load straddles two."""
    size = DOUBLE_BYTES * math.prod(shape)
    raw = np.empty(size + _CACHE_LINE_BYTES, np.uint8)
    address, _ = raw.__array_interface__["data"]
    start = -address % _CACHE_LINE_BYTES
    return raw[start : start + size].view(np.float64).reshape(shape)


class _OutsideKernel(TypeError):
    def __init__(self) -> None:
        super().__init__("lanes exist only inside kernels")


def load(array: np.ndarray, row: int, width: int = LANES, /) -> Lanes:
    """Row `row` of a contiguous array seen as [-1, width]. The width is a constant. Bounds are not checked."""
    raise _OutsideKernel


def store(array: np.ndarray, row: int, value: Lanes, /) -> None:
    """The reverse of `load`, at the width of the value."""
    raise _OutsideKernel


def item(array: np.ndarray, index: int, /) -> float:
    """Double `index` of a contiguous array, real or complex, without the test for a negative index."""
    raise _OutsideKernel


def prefetch(array: np.ndarray, index: int, /) -> None:
    """Start to fetch the cache line of `array.flat[index]`. An index out of bounds does no harm."""
    raise _OutsideKernel


def transpose(array: np.ndarray, rows: np.ndarray, square: np.ndarray, /) -> None:
    """square[lane, i] = array[rows[i], lane], for i and lane below BUNDLE. The arrays are BUNDLE wide."""
    raise _OutsideKernel


def splat(number: float, width: int = LANES, /) -> Lanes:
    """The number in every lane."""
    raise _OutsideKernel


def muladd(a: Operand, b: Operand, c: Operand, /) -> Lanes:
    """a * b + c, fused where the processor can."""
    raise _OutsideKernel


def where_less(a: Operand, b: Operand, then: Operand, otherwise: Operand, /) -> Lanes:
    """Lane by lane, `then` if a < b, or else `otherwise`."""
    raise _OutsideKernel


def all_less(a: Operand, b: Operand, /) -> bool:
    """Whether a < b in every lane."""
    raise _OutsideKernel
