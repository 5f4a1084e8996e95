"""The tuned kernel: the sets of coefficients summed over the degrees, against one column recursion.

Each lane carries a `level`: its true value is p · TINY^level, and it counts once the level is back at 0.
Terms with n - m even and odd are summed apart, so that one sum serves a ring and its mirror image.
"""

import math
from typing import NamedTuple

import numpy as np

from gravapp.engine.numerics.jit import helper, in_place_kernel, inlined
from gravapp.engine.numerics.simd import (
    BUNDLE,
    BUNDLES,
    CACHE_LINE,
    DOUBLE_BYTES,
    LANES,
    Lanes,
    aligned_empty,
    all_less,
    load,
    muladd,
    prefetch,
    splat,
    store,
    where_less,
)

from . import columns, recursions
from .columns import INVERSE_ROOT, ODD_REAL, PARTS, ROOT, Coefficients, Column, Sets
from .recursions import FIRST, SECOND, VALUE_ROWS, WEIGHT, Group, Walk
from .rings import (
    CHUNK,
    COSINE,
    COSINE_ERROR,
    DIFFERENCES,
    DOUBLE_STEPS,
    ODD_FACTOR,
    RATIO,
    SINGLE_STEPS,
    Rings,
)

# A chunk grows by less than 2**345 at the highest degree allowed, so a lane that starts one at
# level 1 ends it below 2**-55.
_TINY = 2.0**-400
_NEGLIGIBLE_SQUARE = 1e-38  # the functions are near 1 where they have risen

# Rows of a group's state between orders: Z(m, m), its level, and (a/r)^m.
_SECTORAL, _LEVEL, _POWER = range(3)
_STATE_ROWS = 3


class Orders(NamedTuple):
    start: int
    stop: int
    first_in_output: int  # the order that has index 0 in `lumped`


class Scratch(NamedTuple):
    """For one thread and one set of rings. It saves work where the orders of successive calls rise."""

    order: np.ndarray  # one number: the order that the states are at
    states: np.ndarray  # [group, row, lane]
    walk: Walk
    column: Column


def new_scratch(sets: Sets, rings: Rings) -> Scratch:
    walk = Walk(
        values=aligned_empty(VALUE_ROWS, LANES),
        functions=aligned_empty(2 * CHUNK, LANES),
        totals=aligned_empty(len(sets.shifts), PARTS, LANES),
    )
    return Scratch(
        order=np.array([np.iinfo(np.int64).max]),  # past any order, so that the first call starts afresh
        states=aligned_empty(len(rings.tables), _STATE_ROWS, LANES),
        walk=walk,
        column=columns.new_column(sets),
    )


def lumped_shape(groups: int, orders: int, sets: int) -> tuple[int, ...]:
    """[bundle, m, set, part, lane]. A bundle's coefficients lie together, since the next steps take one at a time."""
    return groups * BUNDLES, orders, sets, PARTS, BUNDLE


def lumped_bytes(groups: int, orders: int, sets: int) -> int:
    return DOUBLE_BYTES * math.prod(lumped_shape(groups, orders, sets))


@helper
def _advance_sectorals(order: int, roots: np.ndarray, rings: Rings, scratch: Scratch) -> None:
    """Bring the states to that order, for the groups that reach it."""
    if scratch.order[0] > order:
        scratch.order[0] = 0
        for group in range(len(rings.tables)):
            store(scratch.states[group], _SECTORAL, splat(1.0))
            store(scratch.states[group], _LEVEL, splat(0.0))
            store(scratch.states[group], _POWER, splat(1.0))
    for m in range(scratch.order[0] + 1, order + 1):
        factor = roots[ROOT, 2 * m - 1] * roots[INVERSE_ROOT, 2 * m]
        for group in range(len(rings.tables)):
            if order <= rings.reach[group]:
                table = rings.tables[group]
                state = scratch.states[group]
                sectoral = load(state, _SECTORAL) * load(table, COSINE) * factor
                store(state, _LEVEL, load(state, _LEVEL) + where_less(sectoral, _TINY, 1.0, 0.0))
                store(state, _SECTORAL, sectoral * where_less(sectoral, _TINY, 1 / _TINY, 1.0))
                store(state, _POWER, load(state, _POWER) * load(table, RATIO))
    scratch.order[0] = order


@inlined
def _square(values: np.ndarray) -> Lanes:
    first = load(values, FIRST)
    second = load(values, SECOND)
    return muladd(first, first, second * second)


@inlined
def _matters(values: np.ndarray, level: Lanes) -> bool:
    """Whether any lane has grown large enough to count."""
    return not all_less(where_less(level, 0.5, _square(values), 0.0), _NEGLIGIBLE_SQUARE)


@inlined
def _rescale(values: np.ndarray, level: Lanes) -> Lanes:
    """Lanes that have grown past 1 come down a level. The new levels are returned."""
    step = where_less(level, 0.5, 0.0, where_less(_square(values), 1.0, 0.0, 1.0))
    factor = where_less(step, 0.5, 1.0, _TINY)
    store(values, FIRST, load(values, FIRST) * factor)
    store(values, SECOND, load(values, SECOND) * factor)
    return level - step


@inlined
def _sum_column(m: int, pairs: int, first_pair: int, rings: Rings, group: int, scratch: Scratch) -> None:
    """The totals of the walk for one order and one group. Pairs before `first_pair` have no terms."""
    _, states, walk, column = scratch
    state = states[group]
    table = rings.tables[group]
    form = rings.forms[group]
    of_group = Group(form, table, rings.even_powers[group], rings.odd_powers[group], rings.on_sphere)
    stays_in_registers = len(walk.totals) == 1 and form != DIFFERENCES

    for row in range(PARTS * len(walk.totals)):
        store(walk.totals, row, splat(0.0))
    level = load(state, _LEVEL)
    power = load(state, _POWER)
    sectoral = load(state, _SECTORAL) * muladd(load(table, COSINE_ERROR), m, 1.0)
    recursions.begin(form, sectoral, column, walk)
    has_risen = _matters(walk.values, level)

    start = 0
    while start < pairs:
        stop = min(start + CHUNK, pairs)
        in_band = stop > first_pair
        is_scaled = not all_less(level, 0.5)
        store(walk.values, WEIGHT, where_less(level, 0.5, power, 0.0))
        if has_risen and in_band and stays_in_registers:
            # The first chunk may hold the largest terms by far, which would swallow the last bits of all the others.
            if rings.on_sphere and not is_scaled and start > 0:
                stop = pairs
            recursions.sum_one_set(start, stop, of_group, column, walk)
        elif form == SINGLE_STEPS and not in_band:
            recursions.climb(start, stop, table, column, walk)
        else:
            recursions.tabulate(start, stop, of_group, column, walk)
            has_risen = has_risen or _matters(walk.values, level)
            if has_risen and in_band:
                recursions.sum_tabulated(form, start, stop, column, walk)
        if is_scaled:
            level = _rescale(walk.values, level)
        power = power * load(of_group.even_powers, CHUNK)
        start = stop


@helper
def _prepare_column(m: int, pairs: int, coefficients: Coefficients, sets: Sets, rings: Rings, column: Column) -> None:
    """With what the groups that reach this order need."""
    has_differences = False
    has_double_steps = False
    for group in range(len(rings.forms)):
        if m <= rings.reach[group]:
            has_differences |= rings.forms[group] == DIFFERENCES
            has_double_steps |= rings.forms[group] == DOUBLE_STEPS
    columns.prepare_recursion(m, 2 * pairs, sets.roots, column)
    if has_differences:
        columns.prepare_polar_recursion(m, 2 * pairs, sets.roots, column)
    if has_double_steps:
        columns.prepare_double_steps(pairs, column)
    for k in range(len(sets.shifts)):
        columns.prepare_set(coefficients, sets, k, m, 2 * pairs, column)
        if has_double_steps:
            columns.prepare_set_for_double_steps(k, pairs, column)


@inlined
def _announce(cell: np.ndarray) -> None:
    """The processor cannot foresee stores that lie as far apart as those of successive groups."""
    for k in range(len(cell)):
        for line in range(PARTS * BUNDLE // CACHE_LINE):
            prefetch(cell[k], line * CACHE_LINE)


@inlined
def _deliver(totals: np.ndarray, table: np.ndarray, bundle: int, cell: np.ndarray) -> None:
    """cell[set, part, lane], for one of the group's bundles."""
    odd_factor = load(table, ODD_FACTOR * BUNDLES + bundle, BUNDLE)
    for k in range(len(cell)):
        for part in range(PARTS):
            total = load(totals[k], part * BUNDLES + bundle, BUNDLE)
            store(cell[k], part, total if part < ODD_REAL else total * odd_factor)


@in_place_kernel
def lump(
    coefficients: Coefficients, sets: Sets, rings: Rings, orders: Orders, scratch: Scratch, lumped: np.ndarray
) -> None:
    """Fill lumped[bundle, m - orders.first_in_output, set, part, lane], for the orders within each group's reach."""
    for m in range(orders.start, orders.stop):
        pairs = (sets.highest_degree - m + 4) // 4 * 2  # an even number, for the double steps
        first_pair = (coefficients.nmin - m) // 2 - 1  # a double step holds a share of the next pair
        index = m - orders.first_in_output
        _prepare_column(m, pairs, coefficients, sets, rings, scratch.column)
        _advance_sectorals(m, sets.roots, rings, scratch)
        for group in range(len(rings.tables)):
            if m > rings.reach[group]:
                continue
            for bundle in range(BUNDLES):
                _announce(lumped[group * BUNDLES + bundle, index])
            _sum_column(m, pairs, first_pair, rings, group, scratch)
            for bundle in range(BUNDLES):
                _deliver(scratch.walk.totals, rings.tables[group], bundle, lumped[group * BUNDLES + bundle, index])
