"""A value that holds LANES doubles, so that kernels read like scalar code but run in registers.

LLVM splits the value into whatever vectors the processor has. The kernel holds seven values at once, so a
value is four registers where there are 32 of them (AVX-512, ARM) and two where there are 16 (AVX2).

The operations exist only inside kernels. They are declared here, which needs no numba, and simd_instructions.py
says what each compiles to.
"""

import math
import os
from typing import Protocol

import numpy as np

DOUBLE_BYTES = 8
_CACHE_LINE_BYTES = 64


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


def _has_avx512() -> bool:
    """Of the processor that numba compiles for: this one, unless the user names another."""
    named_features = os.environ.get("NUMBA_CPU_FEATURES")
    if named_features is not None:
        return "+avx512f" in named_features
    if os.environ.get("NUMBA_CPU_NAME", "").lower() == "generic":
        return False
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {})
    present = [*extensions.get("baseline", []), *extensions.get("found", [])]
    return any(name.startswith(("AVX512", "X86_V4")) for name in present)


LANES = 32 if _has_avx512() else 8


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


def load(array: np.ndarray, row: int, /) -> Lanes:
    """Row `row` of a contiguous array seen as [-1, LANES]. Bounds are not checked."""
    raise _OutsideKernel


def store(array: np.ndarray, row: int, value: Lanes, /) -> None:
    """The reverse of `load`."""
    raise _OutsideKernel


def splat(number: float, /) -> Lanes:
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
