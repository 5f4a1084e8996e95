"""One order's column: the factors of its recursion, and its coefficients in every set. Entry i is for degree m + i.

A derivative of order h in Earth-fixed axes moves (n, m) to (n + h, m + j), |j| ≤ h (Cunningham):

    (∂X + i∂Y) Z(n, m) = -sqrt((n+m+1)(n+m+2)) Z(n+1, m+1)
    (∂X - i∂Y) Z(n, m) =  sqrt((n-m+1)(n-m+2)) Z(n+1, m-1)
            ∂Z Z(n, m) = -sqrt((n+m+1)(n-m+1)) Z(n+1, m)

for the solid harmonics, with Z(n, -m) = (-1)^m conj Z(n, m). Each (h, j) is one set, formed column by
column as it is needed, so no table is ever stored. Z, α, σ and τ are those of recursions.py.

The loops run over slices from index 0, because LLVM vectorises them only if it knows that no index is negative.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gravapp.engine.numerics.jit import helper
from gravapp.engine.numerics.simd import aligned_empty, item

# Row k of `roots`, up to 6, is sqrt(x (x-1) ... (x-k+1)). The last two are 1/sqrt(x), and x itself,
# since few processors convert whole numbers in vectors.
ROOT = 1
INVERSE_ROOT = 7
_NUMBER = 8

# Two degrees have four terms in a set, and their sums four rows of lanes.
EVEN_REAL, EVEN_IMAGINARY, ODD_REAL, ODD_IMAGINARY = range(4)
PARTS = 4


class Coefficients(NamedTuple):
    """A band of a series, as [m, n]. The arrays may go on past `nmax`, and may lack the higher orders."""

    c: np.ndarray
    s: np.ndarray
    zonal: np.ndarray  # replaces c[0]
    nmin: int
    nmax: int


class Sets(NamedTuple):
    shifts: np.ndarray  # [set, h or j]
    weights: np.ndarray  # [set, n]: a factor for each degree of the series
    roots: np.ndarray
    highest_degree: int  # nmax plus the largest h


class Column(NamedTuple):
    """Working memory, filled anew for each order. Pair k is entries 2k and 2k + 1."""

    alpha: np.ndarray
    sigma: np.ndarray
    keep: np.ndarray  # near a pole, the share of d(n) in d(n+1)
    carry: np.ndarray  # and of p(n) in p(n+1)
    slope: np.ndarray  # per pair: q(k+1) = (slope t² + offset) q(k) - q(k-1)
    offset: np.ndarray
    tau: np.ndarray
    shares: np.ndarray  # [this pair or the next, (pair, part)]: of their terms in the terms of q(k)
    terms: np.ndarray  # [for p or for q, set, (pair, part)]


def new_column(sets: Sets) -> Column:
    length = sets.highest_degree // 8 * 8 + 24  # whole cache lines, with room for the recursion's overshoot
    alpha, sigma, keep, carry, slope, offset, tau = aligned_empty(7, length)
    return Column(
        alpha=alpha,
        sigma=sigma,
        keep=keep,
        carry=carry,
        slope=slope,
        offset=offset,
        tau=tau,
        shares=aligned_empty(2, 2 * length),
        terms=aligned_empty(2, len(sets.shifts), 2 * length),
    )


@lru_cache(maxsize=4)
def root_tables(highest_degree: int) -> np.ndarray:
    x = np.arange(2 * highest_degree + 16, dtype=float)
    factors = [np.ones_like(x)] + [np.maximum(x - k, 0) for k in range(INVERSE_ROOT - 1)]
    falling_factorials = np.cumprod(factors, axis=0)
    return np.vstack([np.sqrt(falling_factorials), np.sqrt(1 / np.maximum(x, 1)), x])


@helper
def _alternate_products(ratios: np.ndarray, second: float, pairs: int, products: np.ndarray) -> None:
    """From 1 and `second` on, products[i + 2] = products[i] ratios[i]."""
    even = 1.0
    odd = second
    for pair in range(pairs):
        products[2 * pair] = even
        products[2 * pair + 1] = odd
        even *= ratios[2 * pair]
        odd *= ratios[2 * pair + 1]


@helper
def prepare_recursion(m: int, count: int, roots: np.ndarray, column: Column) -> None:
    """α and σ, for `count` degrees."""
    alpha = column.alpha
    sigma = column.sigma
    sigma_ratio = column.keep  # σ(n+1)/σ(n-1), in memory that is not needed yet
    upper = roots[ROOT, 2 * m :]  # sqrt(n + m)
    lower = roots[ROOT]  # sqrt(n - m)
    next_upper_inverse = roots[INVERSE_ROOT, 2 * m + 1 :]
    next_lower_inverse = roots[INVERSE_ROOT, 1:]
    for i in range(count + 3):
        alpha[i] = next_upper_inverse[i] * next_lower_inverse[i]
        sigma_ratio[i] = upper[i] * lower[i] * alpha[i]

    _alternate_products(sigma_ratio[1:], alpha[0], count // 2 + 1, sigma)

    next_sigma = sigma[1:]
    numbers = roots[_NUMBER]
    for i in range(count + 1):  # by division, so that the rounding of σ cannot build up in the recursion
        alpha[i] *= (2 * numbers[i] + (2 * m + 1)) * sigma[i] / next_sigma[i]


@helper
def prepare_polar_recursion(m: int, count: int, roots: np.ndarray, column: Column) -> None:
    """The further factors of the recursion in differences."""
    for i in range(count):
        above_order = roots[_NUMBER, i]
        share = column.alpha[i] / (2 * above_order + (2 * m + 1))
        column.keep[i] = share * above_order
        column.carry[i] = share * (above_order + (2 * m + 1))


@helper
def prepare_double_steps(pairs: int, column: Column) -> None:
    """The factors of the recursion in double steps, and what turns the terms of p into those of q."""
    alpha = column.alpha
    tau = column.tau
    inverse = column.slope  # 1/α(2k), and g(k), in memory that is not needed yet
    growth = column.offset
    for k in range(pairs + 1):
        inverse[k] = 1 / alpha[2 * k]
    for k in range(pairs):
        growth[k] = alpha[2 * k + 2] * inverse[k]
    _alternate_products(growth[1:], growth[0], pairs // 2 + 1, tau)

    of_this = column.shares[0]
    of_next = column.shares[1]
    for k in range(pairs):
        share = tau[k] * inverse[k]
        scale = tau[k]
        of_this[PARTS * k + EVEN_REAL] = of_this[PARTS * k + EVEN_IMAGINARY] = share
        of_this[PARTS * k + ODD_REAL] = of_this[PARTS * k + ODD_IMAGINARY] = scale
    for k in range(pairs):
        share = tau[k] * inverse[k + 1]
        of_next[PARTS * k + EVEN_REAL] = of_next[PARTS * k + EVEN_IMAGINARY] = share
        of_next[PARTS * k + ODD_REAL] = of_next[PARTS * k + ODD_IMAGINARY] = 0.0

    for k in range(pairs):
        ratio = tau[k] / tau[k + 1]
        slope = alpha[2 * k + 1] * alpha[2 * k + 2] * ratio
        column.offset[k] = -(1 + growth[k]) * ratio
        column.slope[k] = slope


@helper
def prepare_set_for_double_steps(k: int, pairs: int, column: Column) -> None:
    of_p = column.terms[0, k]
    of_q = column.terms[1, k]
    of_this = column.shares[0]
    of_next = column.shares[1]
    for i in range(PARTS * pairs):
        of_q[i] = of_p[i] * of_this[i] + item(of_p, i + PARTS) * of_next[i]


@helper
def prepare_set(coefficients: Coefficients, sets: Sets, k: int, m: int, count: int, column: Column) -> None:
    """The terms of set k at order m, which come from order m - j of the series."""
    h = sets.shifts[k, 0]
    j = sets.shifts[k, 1]
    source_order = abs(m - j)
    terms = column.terms[0, k]

    # Entries `first` to `stop` have a term in the series.
    first = min(max(source_order + h - m, 0), count)
    stop = min(coefficients.nmax + h - m + 1, count) if source_order < len(coefficients.c) else 0
    for i in range(2 * first):
        terms[i] = 0.0
    for i in range(2 * max(first, stop), 2 * count + PARTS):  # a double step looks one pair ahead
        terms[i] = 0.0
    if stop <= first:
        return

    # Orders above 0 stand for their negative twins too, in the series and in the set.
    factor = (2.0 if m else 1.0) * (np.sqrt(0.5) if source_order else 1.0)
    if (h + min(j, 0) + min(m - j, 0)) & 1:
        factor = -factor

    first_degree = m + first - h  # in the series
    weight = sets.weights[k, first_degree:]
    upper = sets.roots[h + j, 2 * m + first :]
    lower = sets.roots[h - j, first:]
    sigma = column.sigma[first:]
    terms = terms[2 * first :]
    c = coefficients.c[source_order, first_degree:]
    s = coefficients.s[source_order, first_degree:]
    if source_order == 0:
        zonal = coefficients.zonal[first_degree:]
        for i in range(stop - first):
            terms[2 * i] = zonal[i] * factor * weight[i] * upper[i] * lower[i] * sigma[i]
            terms[2 * i + 1] = 0.0
        return

    sine_sign = -1.0 if m > j else 1.0  # a negative order is conjugated
    for i in range(stop - first):
        scale = factor * weight[i] * upper[i] * lower[i] * sigma[i]
        real = scale * c[i]
        imaginary = scale * s[i] * sine_sign
        terms[2 * i] = real
        terms[2 * i + 1] = imaginary
