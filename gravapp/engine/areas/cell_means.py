"""Means over the cells of a grid, weighted by area on the unit sphere of its latitudes.

A synthesis takes any latitudes, so across the rows the rule is Gauss's. Along them it is quick only on even steps.
There the samples are four to the shortest wave, and the weights are the integrals of a windowed sinc over the cell.
Both rules keep 1e-9 of a band-limited field. What is rough converges like the square of the step.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.legendre import leggauss

from gravapp.engine.geodesy.places import Grid
from gravapp.engine.numerics.threads import Run, blocks
from gravapp.engine.quantities.evaluation import Evaluation
from gravapp.engine.quantities.request import Request

from .detail import Detail, detail_of, ground_of, on_nodes

_TOLERANCE = 1e-9
_LONGEST_PIECE = 40.0  # radians of the shortest wave's phase; a longer cell gets several of Gauss's rules
_SAMPLES_PER_ROUGH_CELL = 3
_MOST_ROUGH_SAMPLES = 1000  # along a side of a cell, however fine the terrain
_SINC_REACH = 16
_KAISER_SHAPE = 22.0
_SHORTFALL = 0.98  # lets degree 2190 have the samples of degree 2160


def cell_means(
    request: Request,
    steps: tuple[float, float],
    evaluate: Callable[[Request, Run], Evaluation],
    most_nodes: int,
    run: Run,
) -> Evaluation:
    """The request's grid has the cells' centres, `steps` apart in longitude and latitude. Its longitudes rise.

    No call of `evaluate` gets more than `most_nodes`, unless one row has more.
    """
    grid = request.where
    assert isinstance(grid, Grid)
    lon_step, lat_step = steps
    detail = detail_of(request)
    ground = ground_of(request)
    has_gaps = ground is not None and not ground.is_whole
    lats, lat_weights = _across_rows(grid.lats, lat_step, detail)
    samples = _samples_along(lon_step, detail)
    # The sinc would reach into gaps that lie outside the cell.
    lon_weights = np.convolve(np.full(samples, 1 / samples), np.ones(1) if has_gaps else _sinc_weights())
    overhang = (len(lon_weights) - 1) / 2 * lon_step / samples
    count = (len(grid.lons) - 1) * samples + len(lon_weights)
    lons = np.linspace(grid.lons[0] - overhang, grid.lons[-1] + overhang, count)

    means = {name: np.zeros(grid.shape) for name in request.names}
    warnings: tuple[str, ...] = ()
    by_ring = np.argsort(abs(lats).round(9), axis=None, kind="stable")  # mirror images share their sums
    parts = blocks(len(by_ring), most_nodes // len(lons))
    for part, share in zip(parts, run.split([part.stop - part.start for part in parts]), strict=True):
        chosen = by_ring[part]
        result = evaluate(on_nodes(request, lats.flat[chosen], lons), share)
        warnings = result.warnings or warnings
        for name, values in result.items():
            for index, row in zip(chosen, values, strict=True):
                windows = sliding_window_view(row, len(lon_weights))[::samples]
                means[name][index // lats.shape[1]] += lat_weights.flat[index] * (windows @ lon_weights)
            share.check()
    return Evaluation(means, result.metadata, result.notes, warnings, ellipsoid=result.ellipsoid)


def _samples_along(step: float, detail: Detail) -> int:
    """In each cell of a row."""
    for_sums = math.ceil(_SHORTFALL * step * detail.degree / 90)
    return max(for_sums, _rough_samples(step, detail))


def _rough_samples(step: float, detail: Detail) -> int:
    if detail.is_smooth:
        return 1
    samples = math.ceil(_SHORTFALL * _SAMPLES_PER_ROUGH_CELL * step * detail.rough_degree / 180)
    return min(max(samples, 2), _MOST_ROUGH_SAMPLES)


def _across_rows(centres: np.ndarray, step: float, detail: Detail) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and their weights, as [cell, node]."""
    phase = (detail.degree + 2) * math.radians(step)  # the area's cosine adds a degree, and a derivative another
    pieces = math.ceil(phase / _LONGEST_PIECE)
    count = _gauss_count(phase / pieces)
    rough_samples = _rough_samples(step, detail)
    if rough_samples > count * pieces:  # kinks gain nothing from a high order
        pieces = math.ceil(rough_samples / 2)
        count = max(_gauss_count(phase / pieces), 2)
    nodes, weights = leggauss(count)
    offsets = ((np.arange(pieces)[:, None] + (nodes + 1) / 2) / pieces - 0.5).ravel()
    lats = (centres[:, None] + step * offsets).clip(-90, 90)
    areas = np.tile(weights, pieces) * np.sin(np.radians(90 - abs(lats)))
    return lats, areas / areas.sum(axis=1, keepdims=True)


def _gauss_count(phase: float) -> int:
    """For the mean of a wave over so many radians. With k nodes the error is below phase^2k k!⁴/((2k + 1) (2k)!³)."""
    count = 1
    while True:
        factorials = math.factorial(count) ** 4 / ((2 * count + 1) * math.factorial(2 * count) ** 3)
        if phase ** (2 * count) * factorials <= _TOLERANCE:
            return count
        count += 1


@cache
def _sinc_weights() -> np.ndarray:
    """From samples to the mean over the step around the middle one."""
    nodes, weights = leggauss(12)
    distances = np.arange(-_SINC_REACH, _SINC_REACH + 1)[:, None] + nodes / 2
    window = np.i0(_KAISER_SHAPE * np.sqrt(1 - (distances / (_SINC_REACH + 0.5)) ** 2))
    integrals = (np.sinc(distances) * window) @ weights
    return np.asarray(integrals / integrals.sum())
