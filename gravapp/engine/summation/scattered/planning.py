"""Which points repay a grid.

A point summed directly costs about as much as a row of a grid at one height. So a grid pays where there are more
points than rows times levels, and the longitudes hardly matter. The points are counted in layers of height and zones
of latitude. The cheapest way through the zones, for every run of layers, and then the cheapest way through the layers
are found by dynamic programming. Outliers and thinly covered zones are left to the direct sum.
"""

import math
from collections import deque
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gravapp.engine.summation.strength import last_felt_degree

from .job import Job
from .shell import Scatter, Shell
from .stencils import likely_width

_ZONES = 90  # from the equator to either pole
_EVEN_LAYERS = 32
_WIDE_GAP = 0.25  # as a share of its layer
_MOST_GAPS = 32
_FEWEST_TO_CUT = 32
# For few points and for many. A patch chooses among more.
_OVERSAMPLINGS = (1.4, 3.0)
# Within a patch. Beyond these, the bound on the levels' error is a poor one.
_MOST_LEVELS = 24
_MOST_SPAN = 0.1  # half of it, in radii
# The logarithm of how much the last degree may have grown on the way down, which is far from overflowing.
_MOST_GROWTH = 200.0
# Any sum is off by this share of the signal for each degree, from the rounding of its place.
ROUNDING_PER_DEGREE = 1e-15
_LEAST_ALLOWED_DECAY = 2.0


class Patch(NamedTuple):
    members: np.ndarray  # indices of points
    cost: float


class _Layers(NamedTuple):
    lowest: np.ndarray
    highest: np.ndarray


class _Prices(NamedTuple):
    """For each run of layers, which comes once with each oversampling."""

    opening: np.ndarray  # a patch, with the rows beyond its ends
    zone: np.ndarray
    point: np.ndarray


def patches_of(job: Job, scatter: Scatter) -> list[Patch]:
    """They share no point, and need not hold them all."""
    least_radius = job.series.radius * math.exp(-_MOST_GROWTH / (job.series.nmax + 1))
    layers = _layers(scatter, least_radius - scatter.shell.radius)
    count = len(layers.lowest)
    if not count:
        return []
    cell, in_cell = _counted(scatter, layers)

    first, last = np.repeat(np.triu_indices(count), len(_OVERSAMPLINGS), axis=1)
    below = np.vstack([np.zeros(_ZONES), np.cumsum(in_cell, axis=0)])
    in_zone = below[last + 1] - below[first]
    prices = _prices(job, scatter.shell, layers, first, last)
    gridded_cost = prices.zone[:, None] + prices.point[:, None] * in_zone
    cost, is_gridded = _through_zones(job.costs.direct_point() * in_zone, gridded_cost, prices.opening)

    patches = []
    for run in _through_layers(cost, first, last):
        ends = np.flatnonzero(np.diff(is_gridded[run], prepend=False, append=False))
        for start, stop in ends.reshape(-1, 2):
            is_inside = np.zeros((count + 1, _ZONES), bool)
            is_inside[first[run] + 1 : last[run] + 2, start:stop] = True
            members = np.flatnonzero(is_inside.ravel()[cell])
            patches.append(Patch(members, prices.opening[run] + gridded_cost[run, start:stop].sum()))
    return patches


def _layers(scatter: Scatter, least_height: float) -> _Layers:
    """Of even numbers of points, but cut at wide gaps, and ever thinner towards both ends, where outliers are."""
    lowest = np.fmin.reduce(scatter.height)
    highest = np.fmax.reduce(scatter.height)
    if lowest > least_height and scatter.shell.half_span(lowest, highest) == 0:
        return _Layers(np.array([lowest]), np.array([highest]))
    heights = np.sort(scatter.height[scatter.height > least_height])
    count = len(heights)
    if count < 2:
        return _Layers(heights, heights)
    few = 4 ** np.arange(math.ceil(math.log(count, 4)))
    even = np.linspace(0, count - 1, _EVEN_LAYERS + 1).astype(int)
    ranks = np.array([*even[:-1], *few, *(count - few), *_after_wide_gaps(heights, even)])
    floors = np.unique(heights[ranks.clip(max=count - 1)])
    stops = np.append(np.searchsorted(heights, floors[1:]), count)
    return _Layers(floors, heights[stops - 1])


def _after_wide_gaps(heights: np.ndarray, ranks: np.ndarray) -> list[int]:
    """Within the layers between these ranks of the sorted heights, and then within their parts."""
    cuts: list[int] = []
    waiting = deque(pairwise(ranks))
    while waiting and len(cuts) < _MOST_GAPS:
        first, last = waiting.popleft()
        gaps = np.diff(heights[first : last + 1])
        if len(gaps) >= _FEWEST_TO_CUT and gaps.max() > _WIDE_GAP * (heights[last] - heights[first]):
            cut = first + int(gaps.argmax()) + 1
            cuts.append(cut)
            waiting.extend([(first, cut - 1), (cut, last)])
    return cuts


def _counted(scatter: Scatter, layers: _Layers) -> tuple[np.ndarray, np.ndarray]:
    """Each point's flat index in [1 + layer, zone], and the counts as [layer, zone]. Row 0 is for those in no layer."""
    is_in_a_layer = scatter.height >= layers.lowest[0]
    with np.errstate(invalid="ignore"):
        cell = (abs(scatter.lat) * (_ZONES / (np.pi / 2))).astype(np.int16).clip(0, _ZONES - 1)
    if len(layers.lowest) == 1:
        cell += is_in_a_layer * np.int16(_ZONES)
    else:
        layer = np.searchsorted(layers.lowest, scatter.height, side="right")
        cell += np.where(is_in_a_layer, _ZONES * layer, 0).astype(np.int16)
    counts = np.bincount(cell, minlength=(len(layers.lowest) + 1) * _ZONES)
    return cell, counts.reshape(-1, _ZONES)[1:]


def _prices(job: Job, shell: Shell, layers: _Layers, first: np.ndarray, last: np.ndarray) -> _Prices:
    floors = shell.radius + layers.lowest
    ceilings = shell.radius + layers.highest
    felt = [last_felt_degree(job.strength.in_allowed_errors(job.order, job.tolerance, r, r)) for r in floors]
    degree = np.array(felt)[first]
    span = shell.half_span(layers.lowest[first], layers.highest[last]) / floors[first]
    levels = _likely_levels(degree, span, job.wave_error)

    # The top of a patch inherits the rounding of its floor, where the signal is stronger.
    at_floors = np.array([job.strength.log_signal(job.order, radius) for radius in floors])
    at_ceilings = np.array([job.strength.log_signal(job.order, radius) for radius in ceilings])
    allowed_decay = np.maximum(job.tolerance / (ROUNDING_PER_DEGREE * (degree + 1)), _LEAST_ALLOWED_DECAY)
    is_possible = at_floors[first] - at_ceilings[last] <= np.log(allowed_decay)
    is_possible &= (levels <= _MOST_LEVELS) & (span <= _MOST_SPAN)

    oversampling = np.resize(_OVERSAMPLINGS, len(first))
    width = np.resize([likely_width(each, job.wave_error) for each in _OVERSAMPLINGS], len(first))
    row = job.costs.rows(degree, levels)
    return _Prices(
        opening=np.where(is_possible, job.costs.start_of_patch(degree) + width * row, np.inf),
        zone=oversampling * degree / 2 / _ZONES * row,
        point=np.asarray(job.costs.interpolated_point(levels, width)),
    )


def _likely_levels(degree: np.ndarray, span: np.ndarray, error: float) -> np.ndarray:
    """The bound of levels.py for the last degree alone, with a third off each factor for the bend."""
    counts = np.arange(1, _MOST_LEVELS + 1)
    widest = 3 * (error / 2 * np.cumprod(counts, dtype=float)) ** (1 / counts)
    return 1 + np.searchsorted(widest, (degree + _MOST_LEVELS / 2) * span)


def _through_zones(direct: np.ndarray, gridded: np.ndarray, opening: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From the costs as [run of layers, zone]: the least cost of each run, and the zones that it puts on grids."""
    ending_direct = np.zeros(len(opening))
    ending_gridded = np.full(len(opening), np.inf)
    closes = np.empty(direct.shape, bool)  # whether the best way to a direct zone comes from a gridded one
    continues = np.empty(direct.shape, bool)  # and likewise to a gridded zone
    for zone in range(_ZONES):
        closes[:, zone] = ending_gridded < ending_direct
        continues[:, zone] = ending_gridded < ending_direct + opening
        to_direct = np.minimum(ending_gridded, ending_direct)
        ending_gridded = np.minimum(ending_gridded, ending_direct + opening) + gridded[:, zone]
        ending_direct = to_direct + direct[:, zone]

    is_gridded = np.empty(direct.shape, bool)
    state = ending_gridded < ending_direct
    for zone in reversed(range(_ZONES)):
        is_gridded[:, zone] = state
        state = np.where(state, continues[:, zone], closes[:, zone])
    return np.minimum(ending_direct, ending_gridded), is_gridded


def _through_layers(cost: np.ndarray, first: np.ndarray, last: np.ndarray) -> list[int]:
    """The runs that cover all layers at the least cost."""
    cost_below = np.zeros(last.max() + 2)
    best_ending_at = []
    for layer in range(last.max() + 1):
        runs = np.flatnonzero(last == layer)
        totals = cost_below[first[runs]] + cost[runs]
        best_ending_at.append(int(runs[totals.argmin()]))
        cost_below[layer + 1] = totals.min()
    chosen = [best_ending_at[-1]]
    while first[chosen[-1]] > 0:
        chosen.append(best_ending_at[first[chosen[-1]] - 1])
    return chosen
