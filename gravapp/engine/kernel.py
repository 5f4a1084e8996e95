"""The tuned path: K coefficient sets summed against one column recursion, one latitude per lane.

Work in Z(n, m) = sqrt((n-m)!/(n+m)!) P(n, m). Along a column, Z grows by ρ = sqrt((n+m)/(n-m)) per
degree at the pole. Dividing that out and recurring on differences in y = 1 - |sin φ| (Reinsch) gives

    d(n) = ((n-m-1) d(n-1) - (2n-1) y p(n-1)) / (n+m),      p(n) = p(n-1) + d(n),

which never rounds sin φ, so the poles keep all their digits. The growth is restored every CHUNK
degrees; within a chunk it rides on the coefficients. Each lane carries a `level`: its true value is
p · TINY^level, and it counts once the level is back at 0.

A derivative of order h in Earth-fixed axes moves (n, m) to (n + h, m + j), |j| ≤ h (Cunningham):

    (∂X + i∂Y) Z(n, m) = -sqrt((n+m+1)(n+m+2)) Z(n+1, m+1)
    (∂X - i∂Y) Z(n, m) =  sqrt((n-m+1)(n-m+2)) Z(n+1, m-1)
            ∂Z Z(n, m) = -sqrt((n+m+1)(n-m+1)) Z(n+1, m)

for the solid harmonics, with Z(n, -m) = (-1)^m conj Z(n, m). Each (h, j) is one set, formed column by
column as it is needed, so no table is ever stored.
"""

from typing import Any

import numpy as np

from .jit import helper, kernel
from .simd import all_less, load, muladd, splat, store, where_less

Array = np.ndarray

CHUNK = 64
# A chunk grows by less than 2**345 at the highest degree allowed, so a lane that starts one at
# level 1 ends it below 2**-55.
TINY = 2.0**-400
_NEGLIGIBLE_SQUARE = 1e-44

# Rows of `lanes[group]`; the last CHUNK + 1 hold the powers of a/r.
VERSINE, COSINE, COSINE_ERROR, POWERS = 0, 1, 2, 3
LANE_ROWS = POWERS + CHUNK + 1
# Rows of `columns`; each set then has a real and an imaginary row.
_PULL, _KEEP, _GROWTH, _SETS = 0, 1, 2, 3
# Rows of `roots`: row k up to 6 is sqrt(x (x-1) ... (x-k+1)).
INVERSE, INVERSE_ROOT = 7, 8
# Rows of each group's state between orders.
_SECTORAL, _LEVEL, _POWER, STATE_ROWS = 0, 1, 2, 3


def column_rows(sets: int) -> int:
    return _SETS + 2 * sets


@helper
def _prepare_recursion(m: int, count: int, roots: Array, columns: Array) -> None:
    """Entry i steps from degree m + i to the next."""
    pull, keep, growth = columns[_PULL], columns[_KEEP], columns[_GROWTH]
    inverse, root, inverse_root = roots[INVERSE, 2 * m + 1 :], roots[1, 2 * m + 1 :], roots[INVERSE_ROOT, 1:]
    for i in range(count):
        pull[i] = -(2 * (m + i) + 1) * inverse[i]
        keep[i] = i * inverse[i]
        growth[i] = root[i] * inverse_root[i]


@helper
def _accumulate_growth(count: int, growth: Array, chunk_growth: Array) -> None:
    """Turn the steps into the growth since the start of each chunk."""
    for start in range(0, count, CHUNK):
        product = 1.0
        for i in range(np.uint64(start), np.uint64(min(start + CHUNK, count))):
            growth[i], product = product, product * growth[i]
        chunk_growth[start // CHUNK] = product


@helper
def _prepare_set(
    c: Array, s: Array, zonal: Array, weight: Array, nmax: int, m: int, h: int, j: int, count: int,
    roots: Array, growth: Array, real: Array, imaginary: Array,
) -> None:  # fmt: skip
    order = abs(m - j)
    first = min(max(order + h - m, 0), count)
    last = min(nmax + h - m + 1, count) if order < c.shape[0] else 0
    for i in range(first):
        real[i] = imaginary[i] = 0.0
    for i in range(max(first, last), count):
        real[i] = imaginary[i] = 0.0
    if last <= first:
        return
    factor = (2.0 if m else 1.0) * (np.sqrt(0.5) if order else 1.0)
    if (h + min(j, 0) + min(m - j, 0)) & 1:
        factor = -factor
    sine_sign = 0.0 if order == 0 else -1.0 if m > j else 1.0
    n = m + first - h
    if order:
        cosines, sines = c[order, n:], s[order, n:]
        _scale_set(cosines, sines, weight[n:], roots[h + j, 2 * m + first :], roots[h - j, first:],
                   growth[first:], factor, sine_sign, real[first:last], imaginary[first:last])  # fmt: skip
    else:
        for i in range(first, last):
            n = m + i - h
            real[i] = zonal[n] * factor * weight[n] * roots[h + j, 2 * m + i] * roots[h - j, i] * growth[i]
            imaginary[i] = 0.0


@helper
def _scale_set(
    c: Array, s: Array, weight: Array, upper: Array, lower: Array, growth: Array, factor: float,
    sine_sign: float, real: Array, imaginary: Array,
) -> None:  # fmt: skip
    for i in range(len(real)):
        real[i] = factor * weight[i] * upper[i] * lower[i] * growth[i]
    for i in range(len(real)):
        imaginary[i] = real[i] * s[i] * sine_sign
        real[i] *= c[i]


@helper
def _next_sectoral(m: int, roots: Array, lanes: Array, state: Array) -> None:
    value = load(state, _SECTORAL) * load(lanes, COSINE) * (roots[1, 2 * m - 1] * roots[INVERSE_ROOT, 2 * m])
    store(state, _LEVEL, load(state, _LEVEL) + where_less(value, TINY, 1.0, 0.0))
    store(state, _SECTORAL, value * where_less(value, TINY, 1 / TINY, 1.0))
    store(state, _POWER, load(state, _POWER) * load(lanes, POWERS + 1))


@helper
def _sum_column(
    m: int, count: int, first: int, columns: Array, chunk_growth: Array, lanes: Array, state: Array,
    values: Array, sums: Array,
) -> None:  # fmt: skip
    """sums[set, parity, real or imaginary, lane] for one order and one group of lanes."""
    y, level, power = load(lanes, VERSINE), load(state, _LEVEL), load(state, _POWER)
    p = load(state, _SECTORAL) * muladd(load(lanes, COSINE_ERROR), m, 1.0)
    d = splat(0.0)
    for row in range(4 * len(sums)):
        store(sums, row, d)
    counts = False
    for start in range(0, count, CHUNK):
        length = min(CHUNK, count - start)
        pull, keep = columns[_PULL, start:], columns[_KEEP, start:]
        for i in range(length):
            store(values, i, p * load(lanes, POWERS + i))
            d = muladd(y * pull[i], p, d * keep[i])
            p = p + d
        p, d = p * chunk_growth[start // CHUNK], d * chunk_growth[start // CHUNK]
        size = muladd(p, p, d * d)
        counts = counts or not all_less(where_less(level, 0.5, size, 0.0), _NEGLIGIBLE_SQUARE)
        if counts and start + length > first:
            weight = where_less(level, 0.5, power, 0.0)
            for k in range(len(sums)):
                real, imaginary = columns[_SETS + 2 * k, start:], columns[_SETS + 2 * k + 1, start:]
                for parity in range(2):
                    real_sum, imaginary_sum = splat(0.0), splat(0.0)
                    for pair in range(length // 2):
                        i = np.uint64(2 * pair + parity)
                        real_sum = muladd(load(values, i), real[i], real_sum)
                        imaginary_sum = muladd(load(values, i), imaginary[i], imaginary_sum)
                    row = 4 * k + 2 * parity
                    store(sums, row, muladd(weight, real_sum, load(sums, row)))
                    store(sums, row + 1, muladd(weight, imaginary_sum, load(sums, row + 1)))
        risen = where_less(level, 0.5, 0.0, where_less(size, 1.0, 0.0, 1.0))
        rescale = where_less(risen, 0.5, 1.0, TINY)
        p, d, level = p * rescale, d * rescale, level - risen
        power = power * load(lanes, POWERS + CHUNK)


@kernel
def lump(
    c: Array, s: Array, zonal: Array, nmin: int, nmax: int, sets: Array, weights: Array, roots: Array,
    lanes: Array, reach: Array, m_start: int, m_stop: int, m_base: int, resume: bool, states: Array,
    columns: Array, chunk_growth: Array, values: Array, lumped: Array,
) -> None:  # fmt: skip
    """Fill lumped[group, m - m_base, set, parity, real or imaginary, lane], for m up to reach[group].

    `sets` holds (h, j) and `weights` a factor per set and degree. `states` to `values` are scratch;
    with `resume`, they are as the call that stopped at m_start left them.
    """
    top = nmax
    for k in range(len(sets)):
        top = max(top, nmax + sets[k, 0])
    for group in range(0 if resume else len(lanes)):
        store(states[group], _SECTORAL, splat(1.0))
        store(states[group], _LEVEL, splat(0.0))
        store(states[group], _POWER, splat(1.0))
        if reach[group] >= m_start:
            group_lanes, state = lanes[group], states[group]
            for m in range(1, m_start):
                _next_sectoral(m, roots, group_lanes, state)
    for m in range(m_start, m_stop):
        count = (top - m + 2) // 2 * 2
        _prepare_recursion(m, count, roots, columns)
        _accumulate_growth(count, columns[_GROWTH], chunk_growth)
        for k in range(len(sets)):
            _prepare_set(c, s, zonal, weights[k], nmax, m, sets[k, 0], sets[k, 1], count, roots,
                         columns[_GROWTH], columns[_SETS + 2 * k], columns[_SETS + 2 * k + 1])  # fmt: skip
        for group in range(len(lanes)):
            if m <= reach[group]:
                if m:
                    _next_sectoral(m, roots, lanes[group], states[group])
                _sum_column(m, count, nmin - m, columns, chunk_growth, lanes[group], states[group], values,
                            lumped[group, m - m_base])  # fmt: skip


@helper
def _weighted_term(lumped: Array, row: int, sign: float, weights: Array, term: int) -> tuple[Any, Any]:
    real = muladd(load(lumped, row + 2), sign, load(lumped, row))
    imaginary = muladd(load(lumped, row + 3), sign, load(lumped, row + 1))
    weight_real, weight_imaginary = load(weights, 2 * term), load(weights, 2 * term + 1)
    return (
        real * weight_real - imaginary * weight_imaginary,
        real * weight_imaginary + imaginary * weight_real,
    )


@kernel
def combine_rows(
    lumped: Array, reach: int, first_set: int, sign: float, weights: Array, lanes: Array, tile: Array,
    spectra: Array,
) -> None:  # fmt: skip
    """The Fourier coefficients spectra[row, (m, real or imaginary)] of one component along some rows.

    Term j of 2h + 1 takes set first_set + h + j times weights[h + j], shifted down by j orders. `sign`
    is -1 in the south, and row i lies in lane lanes[i].
    """
    h, set_count, orders = len(weights) // 2, lumped.shape[1], spectra.shape[1] // 2
    for start in range(0, orders, len(tile) // 2):
        length = min(len(tile) // 2, orders - start)
        for m in range(start, start + length):
            real, imaginary = splat(0.0), splat(0.0)
            for j in range(-h, h + 1):
                for side in range(1, -2 if 0 < m <= j else 0, -2):  # negative orders fold back conjugated
                    if 0 <= side * m + j <= reach:
                        row = 4 * ((side * m + j) * set_count + first_set + h + j)
                        term_real, term_imaginary = _weighted_term(lumped, row, sign, weights, h + j)
                        real, imaginary = real + term_real, muladd(term_imaginary, side, imaginary)
            store(tile, 2 * (m - start), real)
            store(tile, 2 * (m - start) + 1, imaginary)
        for row in range(len(lanes)):
            lane, target = np.uint64(lanes[row]), spectra[row, 2 * start :]
            for i in range(2 * length):
                target[i] = tile[i, lane]


@kernel
def combine_points(lumped: Array, reach: Array, m_start: int, m_stop: int, turns: Array, sums: Array) -> None:
    """sums[group, set, real or imaginary, lane] += Σ lumped · exp(imλ).

    turns[group] holds exp(i m_start λ), which is advanced, then exp(iλ) and the hemisphere's sign.
    """
    for group in range(len(lumped)):
        turn, total = turns[group], sums[group]
        cos, sin, sign = load(turn, 0), load(turn, 1), load(turn, 4)
        for m in range(min(m_stop, reach[group] + 1) - m_start):
            parts = lumped[group, m]
            for k in range(len(total)):
                real = muladd(load(parts, 4 * k + 2), sign, load(parts, 4 * k))
                imaginary = muladd(load(parts, 4 * k + 3), sign, load(parts, 4 * k + 1))
                store(total, 2 * k, load(total, 2 * k) + (real * cos - imaginary * sin))
                store(total, 2 * k + 1, load(total, 2 * k + 1) + (real * sin + imaginary * cos))
            cos, sin = cos * load(turn, 2) - sin * load(turn, 3), sin * load(turn, 2) + cos * load(turn, 3)
        store(turn, 0, cos)
        store(turn, 1, sin)


def root_tables(top_degree: int) -> Array:
    x = np.arange(2 * top_degree + 8, dtype=float)
    falling = np.cumprod([np.ones_like(x)] + [np.maximum(x - k, 0) for k in range(6)], axis=0)
    inverse = 1 / np.maximum(x, 1)
    return np.vstack([np.sqrt(falling), inverse, np.sqrt(inverse)])
