"""The inner loops: the column recursion in its three forms, a pair of degrees at a time.

Work in Z(n, m) = sqrt((n-m)!/(n+m)!) P(n, m) = σ(n) p(n), with σ chosen so that, for t = sin φ,

    p(n+1) = α t p(n) - p(n-1).

SINGLE_STEPS. Let e(k) be p at n = m + 2k, and o(k) the next p divided by t. With α numbered from n = m, that leaves
three operations for two degrees:

    e(k+1) = α(2k+1) t² o(k) - e(k),      o(k+1) = α(2k+2) e(k+1) - o(k).

DOUBLE_STEPS (after Ishioka). By the second of these, e(k) = (o(k) + o(k-1))/α(2k), so the even terms can ride on the
odd functions. With g(k) = α(2k+2)/α(2k), o(k) = τ(k) q(k) and τ(k+1) = g(k) τ(k-1), two operations remain:

    q(k+1) = (α(2k+1) α(2k+2) t² - 1 - g(k)) τ(k)/τ(k+1) q(k) - q(k-1).

It mixes degrees, so it needs all rings on one sphere. Its rounding grows like 1/t, so it keeps off the equator.

DIFFERENCES. Near a pole, rounding t² would cost digits. There the recursion runs on y = 1 - |t| (Reinsch):

    d(n+1) = α ((n-m) d(n)/(2n+1) - y p(n)),      p(n+1) = α (n+m+1) p(n)/(2n+1) + d(n+1).

The loops take an even number of pairs. Powers of a/r come from a table per lane, a chunk long, so they never enter
the recursion. Both degrees of a pair take the even one's power, and the sum of the odd terms gets one more in the end.
"""

from typing import NamedTuple

import numpy as np

from gravapp.engine.numerics.jit import helper, inlined
from gravapp.engine.numerics.simd import STRIP, STRIPS, ComplexLanes, Lanes, item, load, muladd, splat, store

from .columns import EVEN_IMAGINARY, EVEN_REAL, ODD_IMAGINARY, ODD_REAL, PARTS, Column
from .rings import ARGUMENT, DOUBLE_STEPS, SINGLE_STEPS

# Rows of `Walk.values`. The two that the recursion holds are e(k) and o(k), q(k) and q(k-1), or p(n) and d(n).
# The weight is what the sums of this chunk count for.
FIRST, SECOND, WEIGHT = range(3)
VALUE_ROWS = 3

Sums = tuple[Lanes, Lanes, Lanes, Lanes]


class Walk(NamedTuple):
    """Working memory for one group's way down one column."""

    values: np.ndarray  # [row, lane]
    functions: np.ndarray  # [(pair within a chunk, even or odd), lane], or one row to a pair for double steps
    totals: np.ndarray  # [set, part, lane]


class Group(NamedTuple):
    """One group of Rings."""

    form: int
    table: np.ndarray
    even_powers: np.ndarray
    odd_powers: np.ndarray
    on_sphere: bool


@inlined
def begin(form: int, sectoral: Lanes, column: Column, walk: Walk) -> None:
    first = sectoral
    second = splat(0.0)
    if form == SINGLE_STEPS:
        second = sectoral * column.alpha[0]
    elif form == DOUBLE_STEPS:
        first = sectoral * column.alpha[0]
    store(walk.values, FIRST, first)
    store(walk.values, SECOND, second)


@inlined
def _single_steps(alpha: np.ndarray, pair: int, t_square: Lanes, even: Lanes, odd: Lanes) -> tuple[Lanes, Lanes]:
    even = muladd(t_square * item(alpha, 2 * pair + 1), odd, -even)
    odd = muladd(even, item(alpha, 2 * pair + 2), -odd)
    return even, odd


@inlined
def _double_step(column: Column, pair: int, t_square: Lanes, last: Lanes, older: Lanes) -> Lanes:
    """They are taken two at a time, so that the two values need not change registers."""
    return muladd(muladd(t_square, item(column.slope, pair), item(column.offset, pair)), last, -older)


@inlined
def climb(start: int, stop: int, table: np.ndarray, column: Column, walk: Walk) -> None:
    """Single steps through these pairs, where nothing is to be summed."""
    t_square = load(table, ARGUMENT)
    even = load(walk.values, FIRST)
    odd = load(walk.values, SECOND)
    for pair in range(start, stop):
        even, odd = _single_steps(column.alpha, pair, t_square, even, odd)
    store(walk.values, FIRST, even)
    store(walk.values, SECOND, odd)


@inlined
def tabulate(start: int, stop: int, group: Group, column: Column, walk: Walk) -> None:
    """Go through these pairs of one chunk, and keep their functions.

    The argument is loaded anew at each step, since sixteen registers have no room for it.
    """
    form, table, even_powers, odd_powers, on_sphere = group
    functions = walk.functions
    first = load(walk.values, FIRST)
    second = load(walk.values, SECOND)
    if form == SINGLE_STEPS:
        for pair in range(start, stop):
            row = pair - start
            store(functions, 2 * row, first * load(even_powers, row))
            store(functions, 2 * row + 1, second * load(odd_powers, row))
            first, second = _single_steps(column.alpha, pair, load(table, ARGUMENT), first, second)
    elif form == DOUBLE_STEPS:
        for turn in range((stop - start) // 2):
            row = 2 * turn
            store(functions, row, first)
            second = _double_step(column, start + row, load(table, ARGUMENT), first, second)
            store(functions, row + 1, second)
            first = _double_step(column, start + row + 1, load(table, ARGUMENT), second, first)
    else:
        for i in range(2 * start, 2 * stop):
            row = i - 2 * start
            store(functions, row, first if on_sphere else first * load(even_powers, row >> 1))
            minus_alpha_y = load(table, ARGUMENT) * item(column.alpha, i)
            second = muladd(minus_alpha_y, first, second * item(column.keep, i))
            first = muladd(first, item(column.carry, i), second)
    store(walk.values, FIRST, first)
    store(walk.values, SECOND, second)


@inlined
def _with_term(total: ComplexLanes, function: Lanes, terms: np.ndarray, index: int) -> ComplexLanes:
    real, imaginary = total
    return muladd(function, item(terms, index), real), muladd(function, item(terms, index + 1), imaginary)


@inlined
def _add_strip(totals: np.ndarray, parity: int, strip: int, weight: Lanes, total: ComplexLanes) -> None:
    """To the even or the odd part of one set."""
    real = 2 * parity * STRIPS + strip
    imaginary = real + STRIPS
    store(totals, real, muladd(weight, total[0], load(totals, real, STRIP)))
    store(totals, imaginary, muladd(weight, total[1], load(totals, imaginary, STRIP)))


@helper
def _sum_three_sets(start: int, stop: int, rows_per_pair: int, terms: np.ndarray, k: int, walk: Walk) -> None:
    """Sets k to k + 2, which fill the registers and share each load of a function."""
    zero = splat(0.0, STRIP)
    for parity in range(2):
        for strip in range(STRIPS):
            row = parity * (rows_per_pair - 1) * STRIPS + strip
            first = second = third = (zero, zero)
            for turn in range((stop - start) // 2):
                for step in range(2):  # which halves the work of counting
                    function = load(walk.functions, row, STRIP)
                    index = PARTS * (start + 2 * turn + step) + 2 * parity
                    first = _with_term(first, function, terms[k], index)
                    second = _with_term(second, function, terms[k + 1], index)
                    third = _with_term(third, function, terms[k + 2], index)
                    row += rows_per_pair * STRIPS
            weight = load(walk.values, WEIGHT * STRIPS + strip, STRIP)
            _add_strip(walk.totals[k], parity, strip, weight, first)
            _add_strip(walk.totals[k + 1], parity, strip, weight, second)
            _add_strip(walk.totals[k + 2], parity, strip, weight, third)


@inlined
def sum_tabulated(form: int, start: int, stop: int, column: Column, walk: Walk) -> None:
    """Add the terms of these pairs to the totals of every set."""
    rows_per_pair = 1 if form == DOUBLE_STEPS else 2
    terms = column.terms[int(form == DOUBLE_STEPS)]
    in_threes = len(terms) - len(terms) % 3
    for k in range(0, in_threes, 3):
        _sum_three_sets(start, stop, rows_per_pair, terms, k, walk)
    for k in range(in_threes, len(terms)):
        totals = walk.totals[k]
        for parity in range(2):
            row = parity * (rows_per_pair - 1)
            total = (splat(0.0), splat(0.0))
            for pair in range(start, stop):
                total = _with_term(total, load(walk.functions, row), terms[k], PARTS * pair + 2 * parity)
                row += rows_per_pair
            weight = load(walk.values, WEIGHT)
            store(totals, 2 * parity, muladd(weight, total[0], load(totals, 2 * parity)))
            store(totals, 2 * parity + 1, muladd(weight, total[1], load(totals, 2 * parity + 1)))


@inlined
def _with_terms(sums: Sums, even: Lanes, odd: Lanes, terms: np.ndarray, pair: int) -> Sums:
    even_real, even_imaginary, odd_real, odd_imaginary = sums
    return (
        muladd(even, item(terms, PARTS * pair + EVEN_REAL), even_real),
        muladd(even, item(terms, PARTS * pair + EVEN_IMAGINARY), even_imaginary),
        muladd(odd, item(terms, PARTS * pair + ODD_REAL), odd_real),
        muladd(odd, item(terms, PARTS * pair + ODD_IMAGINARY), odd_imaginary),
    )


@inlined
def sum_one_set(start: int, stop: int, group: Group, column: Column, walk: Walk) -> None:
    """`tabulate` and `sum_tabulated` in one, straight from the registers, for single or double steps.

    On a sphere the pairs may be more than a chunk.
    """
    form, table, even_powers, odd_powers, on_sphere = group
    terms = column.terms[int(form == DOUBLE_STEPS), 0]
    for strip in range(STRIPS):
        t_square = load(table, ARGUMENT * STRIPS + strip, STRIP)
        first = load(walk.values, FIRST * STRIPS + strip, STRIP)
        second = load(walk.values, SECOND * STRIPS + strip, STRIP)
        zero = splat(0.0, STRIP)
        sums = (zero, zero, zero, zero)
        if form == DOUBLE_STEPS:
            for turn in range((stop - start) // 2):
                pair = start + 2 * turn
                sums = _with_terms(sums, first, first, terms, pair)
                second = _double_step(column, pair, t_square, first, second)
                sums = _with_terms(sums, second, second, terms, pair + 1)
                first = _double_step(column, pair + 1, t_square, second, first)
        elif on_sphere:
            for pair in range(start, stop):
                sums = _with_terms(sums, first, second, terms, pair)
                first, second = _single_steps(column.alpha, pair, t_square, first, second)
        else:
            for pair in range(start, stop):
                row = (pair - start) * STRIPS + strip
                even = first * load(even_powers, row, STRIP)
                odd = second * load(odd_powers, row, STRIP)
                sums = _with_terms(sums, even, odd, terms, pair)
                first, second = _single_steps(column.alpha, pair, t_square, first, second)
        store(walk.values, FIRST * STRIPS + strip, first)
        store(walk.values, SECOND * STRIPS + strip, second)
        weight = load(walk.values, WEIGHT * STRIPS + strip, STRIP)
        for part in range(PARTS):
            row = part * STRIPS + strip
            store(walk.totals, row, muladd(weight, sums[part], load(walk.totals, row, STRIP)))
