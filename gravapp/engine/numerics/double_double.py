"""Double-double arithmetic: a value is the unevaluated sum of two doubles, good to about 31 digits.

It needs nothing but IEEE doubles, so it is the same on every platform. The functions work on numpy
arrays as they are, and inside kernels on numbers and lanes.
"""

from typing import TypeAlias, TypeVar

import numpy as np

from .angles import sincos
from .jit import also_in_kernels
from .simd import Lanes

Part = TypeVar("Part", float, np.ndarray, Lanes)
Divisible = TypeVar("Divisible", float, np.ndarray)  # lanes have no division
Pair: TypeAlias = tuple[Part, Part]  # the high part and the low part
Operand: TypeAlias = "Twofold | np.ndarray | float"

_SPLITTER = 2.0**27 + 1
_PI_LOW = 1.2246467991473532e-16  # π less its nearest double
_HIGHEST_TAYLOR_POWER = 28  # enough for 32 digits at 45°


@also_in_kernels
def exact_product(a: Part, b: Part | float) -> Pair[Part]:
    """Dekker's product: each factor is split into halves whose products are exact."""
    a_spread = _SPLITTER * a
    a_high = a_spread - (a_spread - a)
    a_low = a - a_high
    b_spread = _SPLITTER * b
    b_high = b_spread - (b_spread - b)
    b_low = b - b_high
    product = a * b
    error = ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low
    return product, error


@also_in_kernels
def _renormalised(high: Part, low: Part) -> Pair[Part]:
    total = high + low
    return total, low - (total - high)


@also_in_kernels
def add(a: Pair[Part], b: Pair[Part]) -> Pair[Part]:
    """Knuth's exact sum of the high parts, to whose error the low parts are added."""
    total = a[0] + b[0]
    from_b = total - a[0]
    error = (a[0] - (total - from_b)) + (b[0] - from_b)
    return _renormalised(total, error + (a[1] + b[1]))


@also_in_kernels
def multiply(a: Pair[Part], b: tuple[Part | float, Part | float]) -> Pair[Part]:
    product, error = exact_product(a[0], b[0])
    return _renormalised(product, error + (a[0] * b[1] + a[1] * b[0]))


@also_in_kernels
def divide(a: Pair[Divisible], b: Pair[Divisible]) -> Pair[Divisible]:
    quotient = a[0] / b[0]
    remainder, _ = add(a, multiply(b, (-quotient, 0.0)))
    return _renormalised(quotient, remainder / b[0])


@also_in_kernels
def root_of_ratio(numerator: float, denominator: float) -> Pair[float]:
    """sqrt(numerator/denominator) for exact, positive doubles, by one step of Newton's method."""
    ratio = divide((numerator, 0.0), (denominator, 0.0))
    root = ratio[0] ** 0.5
    remainder, _ = add(ratio, exact_product(-root, root))
    return _renormalised(root, remainder / (2 * root))


class Twofold:
    """Arrays of such pairs, with the usual operators."""

    __array_ufunc__ = None  # so that numpy leaves `array * twofold` to this class

    def __init__(self, high: np.ndarray | float, low: np.ndarray | float = 0.0) -> None:
        high_parts, low_parts = np.broadcast_arrays(np.asarray(high, float), low)
        self.pair: Pair[np.ndarray] = (high_parts, low_parts)

    def __getitem__(self, index: int | slice | tuple[int | slice | None, ...]) -> "Twofold":
        high, low = self.pair
        return Twofold(high[index], low[index])

    def __neg__(self) -> "Twofold":
        high, low = self.pair
        return Twofold(-high, -low)

    def __add__(self, other: Operand) -> "Twofold":
        return Twofold(*add(self.pair, _as_pair(other)))

    def __sub__(self, other: Operand) -> "Twofold":
        return self + -other

    def __rsub__(self, other: Operand) -> "Twofold":
        return -self + other

    def __mul__(self, other: Operand) -> "Twofold":
        return Twofold(*multiply(self.pair, _as_pair(other)))

    def __truediv__(self, other: Operand) -> "Twofold":
        return Twofold(*divide(self.pair, _as_pair(other)))

    __radd__ = __add__
    __rmul__ = __mul__


def _as_pair(value: Operand) -> Pair[np.ndarray]:
    if isinstance(value, Twofold):
        return value.pair
    return Twofold(value).pair


def sincos_twofold(degrees: np.ndarray) -> tuple[Twofold, Twofold]:
    """By Taylor series about the nearest multiple of 90°."""
    quarters = np.round(degrees / 90)
    angle = Twofold(degrees - 90 * quarters) * Twofold(np.pi, _PI_LOW) / 180
    sin_over_angle = Twofold(1.0)
    cos = Twofold(1.0)
    for k in range(_HIGHEST_TAYLOR_POWER, 0, -2):  # Horner's scheme
        sin_over_angle = 1 - sin_over_angle * angle * angle / (k * (k + 1))
        cos = 1 - cos * angle * angle / (k * (k - 1))
    sin = sin_over_angle * angle
    quarter_sin, quarter_cos = sincos(90 * quarters)
    return sin * quarter_cos + cos * quarter_sin, cos * quarter_cos - sin * quarter_sin
