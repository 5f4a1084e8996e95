"""The weights that interpolate between evenly spaced values of a function without short waves.

Let the nodes be at ξ = -(w-1)/2 … (w-1)/2, and the place at t/2 with |t| ≤ 1. The weights W(t) must carry every wave
of the band, |ω| ≤ π/σ for an oversampling σ, from the nodes to the place:

    s(ω) Σ W(t) exp(iωξ) = exp(iωt/2).

That is solved by least squares for each power of t, so the weights are polynomials, and the residual is their error.
With s = 1 the error falls like tan(π/4σ)^w. That serves the meridians, where a region holds only part of the circle.
Along a row the waves are at hand before they are summed, and are first divided by the transform of a Kaiser-Bessel
window, as in a non-uniform FFT. Then the error falls like exp(-πw √(1 - 1/σ)), and a third of the nodes will do.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

# So many neighbouring values are read at once.
WINDOW = 16
_ROW_OVERSAMPLINGS = (1.3, 1.35, 1.4, 1.45, 1.5, 1.55, 1.6, 1.7, 1.8, 1.9, 2.0)
# The weights are fitted to every third of the waves that their error is taken from.
_FITTED_WAVES = np.s_[::3]
# Rounding keeps a stencil from doing better than this.
LEAST_ERROR = 2e-14


class Stencil(NamedTuple):
    polynomials: np.ndarray  # [window, power of t from an odd one down, node within the window]
    width: int
    oversampling: float


def likely_width(oversampling: float, error: float) -> int:
    """Of `along_meridians`, without building it."""
    nodes = math.log(error) / math.log(math.tan(math.pi / 4 / oversampling))
    return 2 * math.ceil(nodes / 2)


@lru_cache(maxsize=32)
def along_meridians(oversampling: float, error: float) -> Stencil:
    """The narrowest that misses no wave by more than this share of its amplitude."""
    narrowest = likely_width(oversampling, error)
    for width in range(narrowest, 2 * narrowest, 2):
        stencil, residual = _fitted(oversampling, width, np.ones_like, error)
        if residual <= error:
            break
    return stencil


@lru_cache(maxsize=32)
def along_rows(error: float) -> Stencil:
    """One window wide, with the least oversampling that reaches this error. It needs the waves `sharpened`."""
    for oversampling in _ROW_OVERSAMPLINGS:
        stencil, residual = _fitted(oversampling, WINDOW, partial(sharpened, oversampling=oversampling), error)
        if residual <= error:
            break
    return stencil


def sharpened(waves: np.ndarray, oversampling: float) -> np.ndarray:
    """s(ω), for waves in radians per node."""
    shape = math.pi * WINDOW * (1 - 0.5 / oversampling)
    # The root less `shape`, without the cancellation.
    square = (WINDOW * waves / 2) ** 2
    root = np.sqrt(shape**2 - square)
    return root / shape * np.exp(square / (root + shape))


def _waves(oversampling: float, width: int) -> np.ndarray:
    """Crowded towards the band's edge as Chebyshev's nodes are, which makes the error about even."""
    angles = np.linspace(0, np.pi / 2, 3 * (width + 8) + 1)
    return 2 * np.arcsin(math.sin(np.pi / 2 / oversampling) * np.sin(angles))


def _fitted(
    oversampling: float, width: int, gain_of: Callable[[np.ndarray], np.ndarray], error: float
) -> tuple[Stencil, float]:
    """With its largest error."""
    waves = _waves(oversampling, width)
    gain = gain_of(waves)
    terms = next(power for power in count(2, 2) if (waves[-1] / 2) ** power / math.factorial(power) < error / 8)
    steps = 0.5j * waves[:, None] / np.arange(1, terms)
    taylor = np.cumprod(np.column_stack([np.ones(len(waves)), steps]), axis=1)
    phases = np.outer(waves, np.arange(width) - (width - 1) / 2)
    cosines = gain[:, None] * np.cos(phases)
    sines = gain[:, None] * np.sin(phases)

    # The weights of the even powers are symmetric about the middle, and those of the odd ones antisymmetric.
    even = _least_squares(2 * cosines[_FITTED_WAVES, width // 2 :], taylor.real[_FITTED_WAVES])
    odd = _least_squares(2 * sines[_FITTED_WAVES, width // 2 :], taylor.imag[_FITTED_WAVES])
    by_power = np.vstack([(even - odd)[::-1], even + odd])

    places = np.linspace(0, 1, 7)
    carried = np.einsum("wj,jt->wt", cosines + 1j * sines, polynomial.polyval(places, by_power.T))
    residual = abs(carried - np.exp(0.5j * np.outer(waves, places))).max()

    padded = np.pad(by_power[:, ::-1], [(0, -width % WINDOW), (0, 0)])
    polynomials = np.ascontiguousarray(padded.reshape(-1, WINDOW, terms).transpose(0, 2, 1))
    return Stencil(polynomials, width, oversampling), float(residual)


def _least_squares(system: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """By QR, as `lstsq` would drop the small singular values that the last digits need."""
    orthogonal, triangular = np.linalg.qr(system)
    return np.linalg.solve(triangular, orthogonal.T @ wanted)
