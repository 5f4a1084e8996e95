"""From lumped coefficients to the values of a component along rows, or to sums over the orders at points."""

from typing import NamedTuple

import numpy as np

from gravapp.engine.numerics import lane_fft
from gravapp.engine.numerics.jit import helper, in_place_kernel, inlined
from gravapp.engine.numerics.lane_fft import get, put, times
from gravapp.engine.numerics.simd import BUNDLE, BUNDLES, ComplexLanes, Lanes, load, muladd, splat, store

from .columns import EVEN_IMAGINARY, EVEN_REAL, ODD_IMAGINARY, ODD_REAL, PARTS
from .rings import complex_in_bundles

NORTH = 1.0
SOUTH = -1.0

# In a bundle's `turns`: exp(imλ) for the next order m, exp(iλ), and the hemisphere.
_PHASE, _STEP, _HEMISPHERE = range(3)


class Mixture(NamedTuple):
    """A component at some bundles: term j of 2h + 1 is set first_set + h + j, shifted down by j orders."""

    first_set: int
    weights: np.ndarray  # [bundle, (h + j, north or south), real or imaginary, lane]
    reach: np.ndarray  # per bundle, the highest order that has been lumped


def new_turns(first: np.ndarray, step: np.ndarray, hemisphere: np.ndarray) -> np.ndarray:
    """For `combine_points`: exp(imλ) at its first order, exp(iλ), and NORTH or SOUTH."""
    return complex_in_bundles(np.array([first, step, hemisphere]))


@inlined
def _in_hemisphere(lumped: np.ndarray, index: int, hemisphere: Lanes | float) -> ComplexLanes:
    """The lumped coefficient at that flat index. Its odd part changes sign in the south."""
    row = PARTS * index
    return (
        muladd(load(lumped, row + ODD_REAL, BUNDLE), hemisphere, load(lumped, row + EVEN_REAL, BUNDLE)),
        muladd(load(lumped, row + ODD_IMAGINARY, BUNDLE), hemisphere, load(lumped, row + EVEN_IMAGINARY, BUNDLE)),
    )


@inlined
def _plus_product(total: ComplexLanes, first: ComplexLanes, second: ComplexLanes) -> ComplexLanes:
    real, imaginary = total
    return (
        muladd(first[0], second[0], muladd(-first[1], second[1], real)),
        muladd(first[0], second[1], muladd(first[1], second[0], imaginary)),
    )


@helper
def _spectra(
    lumped: np.ndarray, first_set: int, weights: np.ndarray, phase: np.ndarray, north: np.ndarray, south: np.ndarray
) -> None:
    """The Fourier coefficients along one bundle's rings, each times its `phase`. `lumped` ends at their reach."""
    h = len(weights) // 4
    set_count = lumped.shape[1]
    zero = splat(0.0, BUNDLE)
    for m in range(len(phase)):
        in_north = in_south = (zero, zero)
        # Order -m is reached too where a shift takes it to 0 or above. It folds back conjugated.
        order = -m if m <= h else m
        while True:
            for j in range(max(-h, -order), min(h + 1, len(lumped) - order)):
                index = (order + j) * set_count + first_set + h + j
                in_north = _plus_product(in_north, _in_hemisphere(lumped, index, NORTH), get(weights, 2 * (h + j)))
                in_south = _plus_product(in_south, _in_hemisphere(lumped, index, SOUTH), get(weights, 2 * (h + j) + 1))
            if order == m:
                break
            in_north = (in_north[0], -in_north[1])
            in_south = (in_south[0], -in_south[1])
            order = m
        put(north, m, times(in_north, phase, m))
        put(south, m, times(in_south, phase, m))


@in_place_kernel
def combine_rows(
    lumped: np.ndarray, mixture: Mixture, plan: lane_fft.Plan, work: np.ndarray, out: np.ndarray, rows: np.ndarray
) -> None:
    """One component along the rings of some bundles, into out[rows[bundle, north or south, lane]].

    A row below 0 is not wanted. `work` is three buffers for the plan.
    """
    h = mixture.weights.shape[1] // 4
    for bundle in range(len(lumped)):
        lumped_orders = mixture.reach[bundle] + 1
        orders = min(len(plan.phase), lumped_orders + h)
        weights = mixture.weights[bundle]
        _spectra(lumped[bundle, :lumped_orders], mixture.first_set, weights, plan.phase[:orders], work[0], work[1])
        for side in range(2):
            lane_fft.write(plan, work[side], orders, work[2], out, rows[bundle, side])


@in_place_kernel
def combine_points(
    lumped: np.ndarray, reach: np.ndarray, start: int, stop: int, turns: np.ndarray, sums: np.ndarray
) -> None:
    """sums[bundle, set, real or imaginary, lane] += Σ lumped · exp(imλ), over the orders from `start` to `stop`.

    `lumped` is [bundle, m - start, set, part, lane], and `reach` is per group.
    `turns` is left ready for the next orders.
    """
    zero = splat(0.0, BUNDLE)
    for bundle in range(len(lumped)):
        turn = turns[bundle]
        of_bundle = lumped[bundle]
        totals = sums[bundle]
        hemisphere, _ = get(turn, _HEMISPHERE)
        step = get(turn, _STEP)
        phase = get(turn, _PHASE)
        for index in range(min(stop, reach[bundle // BUNDLES] + 1) - start):
            for k in range(len(totals)):
                coefficient = _in_hemisphere(of_bundle, index * len(totals) + k, hemisphere)
                real, imaginary = _plus_product((zero, zero), coefficient, phase)
                store(totals, 2 * k, load(totals, 2 * k, BUNDLE) + real)
                store(totals, 2 * k + 1, load(totals, 2 * k + 1, BUNDLE) + imaginary)
            phase = _plus_product((zero, zero), phase, step)
        put(turn, _PHASE, phase)
