"""Interpolation, to within rounding, of a function on [-1, 1] whose waves are no shorter than exp(icx).

A polynomial needs over c nodes for that, because Chebyshev's nodes are π/2 times too sparse in the middle. These need
little more than Nyquist's 2c/π. They are the zeros of ψ(x) = cos Φ(θ), with x = cos θ, b a little above 1, and

    Φ(θ) = c ∫ sqrt(b² - cos²θ) dθ,      Φ(π) a multiple of π,

which is the WKB form of a Mathieu function. ψ is analytic but for cuts along the real axis beyond ±b, and far from
that axis it grows like exp(c |Im x|), as fast as the function may. So by the residue theorem

    f(x) = Σ f(xj) ψ(x) / ((x - xj) ψ'(xj)),

except for an integral along the cuts. There ψ has grown by exp(c ∫ sqrt((b² - x²)/(x² - 1)) dx), from 1 to b. That is
at least exp(πc (b - 1)/2), and the error is its inverse. Dividing by the same formula for f = 1 cancels ψ(x).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .jit import in_place_kernel
from .simd import CACHE_LINE, STRIP, aligned_empty, item, load, muladd, prefetch, splat, store

_SAMPLES = 1024  # of Φ', over its period
_NEWTON_STEPS = 3
_ROWS_AT_ONCE = 4


class Nodes(NamedTuple):
    positions: np.ndarray  # symmetric about 0
    weights: np.ndarray  # proportional to 1/ψ'

    def shares(self, x: np.ndarray) -> np.ndarray:
        """[x, node]: of the nodes' values in the values at x."""
        distances = x[:, None] - self.positions
        distances[distances == 0] = 1e-100  # that node then outweighs all others
        shares = self.weights / distances
        shares /= shares.sum(axis=1, keepdims=True)
        return shares

    def moved_to(self, positions: np.ndarray) -> "Nodes":
        """Where rounding has put them. The weights follow to first order, from ψ Π (x - new)/(x - old)."""
        shifts = positions - self.positions
        distances = self.positions[:, None] - self.positions
        np.fill_diagonal(distances, np.inf)
        by_others = (shifts / distances).sum(axis=1) * self.weights
        by_itself = (self.weights / distances).sum(axis=1) * shifts
        return Nodes(positions, self.weights + (by_others + by_itself))


def _rate(theta: np.ndarray, frequency: int, exponent: int) -> np.ndarray:
    """Φ', before it is raised to end at a multiple of π."""
    excess = 2 * exponent / math.pi  # c (b - 1)
    return np.sqrt(excess * (2 * frequency + excess) + (frequency * np.sin(theta)) ** 2)


def _sampled_rate(frequency: int, exponent: int) -> np.ndarray:
    return _rate(np.pi / _SAMPLES * np.arange(_SAMPLES), frequency, exponent)


@lru_cache(maxsize=256)
def node_count(frequency: int, exponent: int) -> int:
    """For c = `frequency`, and an error of exp(-exponent) times the function's largest value on the real axis."""
    return 2 * math.ceil(_sampled_rate(frequency, exponent).mean() / 2)


@lru_cache(maxsize=16)
def nodes_for(frequency: int, exponent: int) -> Nodes:
    """As many as `node_count` says."""
    count = node_count(frequency, exponent)
    rate = _sampled_rate(frequency, exponent)
    spectrum = np.fft.rfft(rate / rate.mean()).real / _SAMPLES
    harmonics = np.flatnonzero(abs(spectrum) > 1e-16)[1:]

    # With an even count, ψ = ±cos Φ also if Φ counts from the middle, where x = sin(angle) rounds least.
    amplitudes = spectrum[harmonics] * (-1.0) ** harmonics / harmonics
    goal = (np.arange(count // 2) + 0.5) * np.pi / count  # Φ/count

    def phase(angle: np.ndarray) -> np.ndarray:
        return angle + (np.sin(np.outer(angle, 2 * harmonics)) * amplitudes).sum(axis=1)

    def slope(angle: np.ndarray) -> np.ndarray:
        return _rate(np.pi / 2 - angle, frequency, exponent) / rate.mean()

    coarse = np.linspace(0, np.pi / 2, 129)
    angle = np.interp(goal, phase(coarse), coarse)
    for _ in range(_NEWTON_STEPS):
        angle -= (phase(angle) - goal) / slope(angle)
    positions = np.sin(angle)
    weights = (-1.0) ** np.arange(len(angle)) * np.cos(angle) / slope(angle)
    return Nodes(np.append(-positions[::-1], positions), np.append(-weights[::-1], weights))


def blend_rows(shares: np.ndarray, values: np.ndarray, out: np.ndarray, rows: np.ndarray) -> None:
    """out[rows] = shares @ values, where each row of `shares` adds up to 1.

    numpy's product would start threads of its own, and round a large mean value again at every term.
    """
    padded = np.zeros((len(shares) + -len(shares) % _ROWS_AT_ONCE, len(values)))
    padded[: len(shares)] = shares
    _blend(padded, values, aligned_empty(len(values), STRIP), aligned_empty(_ROWS_AT_ONCE, STRIP), out, rows)


@in_place_kernel
def _blend(
    shares: np.ndarray, values: np.ndarray, panel: np.ndarray, tile: np.ndarray, out: np.ndarray, rows: np.ndarray
) -> None:
    """STRIP columns at a time, as departures from the middle row, which `panel` keeps in the cache."""
    count, columns = values.shape
    zero = splat(0.0, STRIP)
    for start in range(0, columns, STRIP):
        middle = values[count // 2, start : start + STRIP]
        for node in range(count):
            source = values[node, start:]
            for ahead in range(STRIP, 2 * STRIP, CACHE_LINE):
                prefetch(source, ahead)
            store(panel, node, zero)
            for column in range(len(middle)):
                panel[node, column] = source[column] - middle[column]
        for top in range(0, len(rows), _ROWS_AT_ONCE):
            block = shares[top]
            first = second = third = fourth = zero
            for node in range(count):
                departure = load(panel, node, STRIP)
                first = muladd(departure, item(block, node), first)
                second = muladd(departure, item(block, count + node), second)
                third = muladd(departure, item(block, 2 * count + node), third)
                fourth = muladd(departure, item(block, 3 * count + node), fourth)
            store(tile, 0, first)
            store(tile, 1, second)
            store(tile, 2, third)
            store(tile, 3, fourth)
            for row in range(min(_ROWS_AT_ONCE, len(rows) - top)):
                target = out[rows[top + row], start:]
                for column in range(len(middle)):
                    target[column] = middle[column] + tile[row, column]
