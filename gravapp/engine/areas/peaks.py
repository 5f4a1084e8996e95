"""Finding the highest and the lowest value: among a lattice's nodes, then between them, then in the field itself.

A trough is a peak of the field times -1, which is its `sign`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.jit import kernel

# Takes the axes of several small grids as rows, and gives values as [grid, lat, lon].
OnGrids = Callable[[np.ndarray, np.ndarray], np.ndarray]

_REACH = 7  # nodes from the middle of a window to its edge; fifteen rows fill two groups of lanes
_OFFSETS = np.linspace(-1, 1, 2 * _REACH + 1)
_SHRINKING = 1.25 / _REACH  # the next window reaches a little beyond the neighbours of the best node
_MOST_ROUNDS = 14
# A window's nodes from the middle outwards, so that among equals the nearest wins.
_OUTWARDS = np.argsort(np.hypot(_OFFSETS[:, None], _OFFSETS), axis=None, kind="stable")


@dataclass(frozen=True)
class Area:
    """A box, or the part of it for which `contains(lat, lon)` holds. The two broadcast."""

    box: Region
    contains: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None


@dataclass(frozen=True)
class Peak:
    sign: int
    lat: float
    lon: float
    lat_reach: float  # how far around to look for better, in degrees
    lon_reach: float
    height: float = -np.inf  # the value times the sign
    doubt: float = np.inf  # how much higher it may yet turn out


class _Round(NamedTuple):
    peak: Peak
    is_moving: bool  # whether the best node was on the window's edge


def climb(peaks: list[Peak], on_grids: OnGrids, area: Area, tolerance: float) -> list[Peak]:
    """Closes in on each, until its doubt is within the tolerance or it cannot be the highest of its sign."""
    peaks = list(peaks)
    active = list(range(len(peaks)))
    for _ in range(_MOST_ROUNDS):
        if not active:
            break
        rounds = dict(zip(active, _look_around([peaks[index] for index in active], on_grids, area), strict=True))
        for index, outcome in rounds.items():
            peaks[index] = outcome.peak
        best = {sign: max((peak.height for peak in peaks if peak.sign == sign), default=-np.inf) for sign in (1, -1)}
        active = [
            index
            for index, (peak, is_moving) in rounds.items()
            if peak.doubt > tolerance and (is_moving or peak.height + peak.doubt >= best[peak.sign])
        ]
    return [peak for peak in peaks if np.isfinite(peak.height)]


def _look_around(peaks: list[Peak], on_grids: OnGrids, area: Area) -> list[_Round]:
    box = area.box
    lats = np.array([peak.lat + peak.lat_reach * _OFFSETS for peak in peaks]).clip(box.south, box.north)
    lons = np.array([peak.lon + peak.lon_reach * _OFFSETS for peak in peaks])
    if box.width < 360:
        lons = lons.clip(box.west, box.east)
    signs = np.array([peak.sign for peak in peaks])
    heights = signs[:, None, None] * on_grids(lats, lons)
    heights[~np.isfinite(heights)] = np.nan
    counts = ~np.isnan(heights)
    if area.contains is not None:
        counts &= area.contains(lats[:, :, None], lons[:, None, :])
    return [_best_in_window(*window) for window in zip(peaks, lats, lons, heights, counts, strict=True)]


def _best_in_window(peak: Peak, lats: np.ndarray, lons: np.ndarray, heights: np.ndarray, counts: np.ndarray) -> _Round:
    if not counts.any():
        return _Round(replace(peak, height=-np.inf, doubt=0.0), is_moving=False)
    ranked = np.where(counts, heights, -np.inf).ravel()[_OUTWARDS]
    row, column = divmod(int(_OUTWARDS[ranked.argmax()]), len(_OFFSETS))
    height = float(heights[row, column])
    neighbours = heights[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2]
    doubt = float(np.nanmax(abs(neighbours - height)))
    moves_in_lat = abs(row - _REACH) == _REACH
    moves_in_lon = abs(column - _REACH) == _REACH
    is_moving = moves_in_lat or moves_in_lon
    if is_moving:
        doubt *= _REACH
        lat_reach = 2 * peak.lat_reach if moves_in_lat else peak.lat_reach
        lon_reach = 2 * peak.lon_reach if moves_in_lon else peak.lon_reach
    else:
        lat_reach = _SHRINKING * peak.lat_reach
        lon_reach = _SHRINKING * peak.lon_reach
    found = Peak(peak.sign, float(lats[row]), float(lons[column]), lat_reach, lon_reach, height, doubt)
    return _Round(found, is_moving)


def promising_nodes(values: np.ndarray, counts: np.ndarray, rows: slice, sign: int, most: int) -> np.ndarray:
    """Rows and columns of the local peaks that could rise highest between the nodes.

    They are among those that `counts` marks in `rows`, which must not hold the array's outer nodes.
    """
    promises = np.full(most, -np.inf)
    nodes = np.zeros((most, 2), np.int64)
    _rank_nodes(values, counts, rows.start, rows.stop, float(sign), promises, nodes)
    return nodes[promises > -np.inf]


@kernel
def _rank_nodes(
    values: np.ndarray,
    counts: np.ndarray,
    first_row: int,
    end_row: int,
    sign: float,
    promises: np.ndarray,
    nodes: np.ndarray,
) -> None:
    weakest = 0
    for i in range(first_row, end_row):
        for j in range(1, values.shape[1] - 1):
            height = sign * values[i, j]
            if not counts[i, j] or (counts[i, j + 1] and sign * values[i, j + 1] >= height):
                continue
            is_peak = True
            is_on_edge = False
            steepest = 0.0
            for row in range(i - 1, i + 2):
                for column in range(j - 1, j + 2):
                    drop = height - sign * values[row, column]
                    is_on_edge = is_on_edge or not counts[row, column]
                    is_peak = is_peak and not (counts[row, column] and drop < 0)
                    if abs(drop) > steepest:
                        steepest = abs(drop)
                if not is_peak:
                    break
            # A smooth top lies at most an eighth of the steepest drop above its best node. A third allows for kinks.
            promise = height + (steepest if is_on_edge else steepest / 3)
            if is_peak and promise > promises[weakest]:
                promises[weakest] = promise
                nodes[weakest, 0] = i
                nodes[weakest, 1] = j
                weakest = int(np.argmin(promises))
