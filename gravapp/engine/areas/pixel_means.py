"""Means over the pixels of any projection, by Gauss's rule on a lattice's interpolant.

A pixel is the quadrilateral between its corners: bilinear in latitude and longitude, or in space where it lies so near
a pole that the parallels curve within it.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.jit import helper, inlined, kernel
from gravapp.engine.numerics.threads import Run, blocks

from .interpolation import interpolate, weight_table
from .lattice import Patch, Placement, column_at, row_at

_MOST_GAUSS_NODES = 48
_WIDEST_FLAT_PIXEL = 6.0  # degrees of longitude; a parallel then bulges by about 1 % of it
_ROWS_PER_TASK = 16
# Corners are numbered along the top of a pixel, and then along its bottom.
_CORNERS = 4
_LAT, _LON, _X, _Y, _Z = range(5)


class Pixels(NamedTuple):
    """In degrees. A longitude is NaN off the map."""

    lat: np.ndarray  # of the centres, as [row, column]
    lon: np.ndarray
    corner_lat: np.ndarray  # with one more row and column
    corner_lon: np.ndarray

    @classmethod
    def of(cls, centres: tuple[np.ndarray, np.ndarray], corners: tuple[np.ndarray, np.ndarray]) -> "Pixels":
        """From latitudes and longitudes that broadcast."""
        arrays = (*np.broadcast_arrays(*centres), *np.broadcast_arrays(*corners))
        return cls(*(np.array(array, float, order="C") for array in arrays))

    @classmethod
    def around_nodes(cls, lats: np.ndarray, lons: np.ndarray) -> "Pixels":
        """The cells of a grid, which meet half way between its nodes."""
        corners = (_edges(lats).clip(-90, 90)[:, None], _edges(lons))
        return cls.of((lats[:, None], lons), corners)


def _edges(axis: np.ndarray) -> np.ndarray:
    extended = np.pad(axis, 1, mode="reflect", reflect_type="odd")
    return np.asarray((extended[1:] + extended[:-1]) / 2)


class _Part(NamedTuple):
    """What one patch answers for. Its northern edge is left to the next."""

    south: float
    north: float
    middle_lon: float
    half_width: float


class _Rules(NamedTuple):
    """Gauss's, on the interval from 0 to 1, as [count, node]."""

    nodes: np.ndarray
    weights: np.ndarray


@cache
def _rules() -> _Rules:
    nodes = np.zeros((_MOST_GAUSS_NODES + 1, _MOST_GAUSS_NODES))
    weights = np.zeros_like(nodes)
    for count in range(1, len(nodes)):
        places, shares = np.polynomial.legendre.leggauss(count)
        nodes[count, :count] = (places + 1) / 2
        weights[count, :count] = shares / 2
    return _Rules(nodes, weights)


class PixelSums:
    """Gathers one quantity's means from patches that come one after another."""

    def __init__(self, pixels: Pixels, name: str) -> None:
        self._pixels = pixels
        self._name = name
        self._sums = np.zeros((*pixels.lat.shape, 2))  # of the values by area, and of the areas

    def add(self, patch: Patch, region: Region, run: Run) -> None:
        """Takes the parts of pixels that lie in the region, which no other patch may have."""
        north = math.inf if region.north == 90 else region.north
        part = _Part(region.south, north, (region.west + region.east) / 2, region.width / 2)
        nodes = np.ascontiguousarray(patch.values[self._name])
        table = weight_table()
        rules = _rules()

        def add_rows(rows: slice) -> None:
            _add_rows(nodes, patch.placement, table, rules, part, self._pixels, rows.start, rows.stop, self._sums)

        run.map(add_rows, blocks(len(self._sums), _ROWS_PER_TASK))

    def means(self) -> np.ndarray:
        """NaN where a pixel met no value."""
        with np.errstate(invalid="ignore"):
            return self._sums[..., 0] / self._sums[..., 1]


@kernel
def _add_rows(
    nodes: np.ndarray,
    placement: Placement,
    table: np.ndarray,
    rules: _Rules,
    part: _Part,
    pixels: Pixels,
    first_row: int,
    end_row: int,
    sums: np.ndarray,
) -> None:
    corners = np.empty((_Z + 1, _CORNERS))
    for y in range(first_row, end_row):
        for x in range(sums.shape[1]):
            if np.isnan(pixels.lon[y, x]) or not _may_reach(pixels, y, x, part):
                continue
            is_curved = _find_corners(pixels, y, x, corners)
            across = _node_count(corners, 1, placement.intervals, is_curved)
            down = _node_count(corners, 2, placement.intervals, is_curved)
            for i in range(down):
                for j in range(across):
                    lat, lon, area = _place(corners, rules.nodes[across, j], rules.nodes[down, i], is_curved)
                    if not (part.south <= lat < part.north and abs(_east_of(part.middle_lon, lon)) <= part.half_width):
                        continue
                    row = row_at(lat, placement.intervals) - placement.first_row
                    value = interpolate(nodes, table, row, column_at(lon, placement, nodes.shape[1]))
                    if math.isfinite(value):
                        area *= rules.weights[across, j] * rules.weights[down, i]
                        sums[y, x, 0] += area * value
                        sums[y, x, 1] += area


@inlined
def _east_of(meridian: float, lon: float) -> float:
    return lon - meridian - 360 * math.floor((lon - meridian) / 360 + 0.5)


@inlined
def _may_reach(pixels: Pixels, y: int, x: int, part: _Part) -> bool:
    lat = pixels.lat[y, x]
    reach = 0.0
    for corner in range(_CORNERS):
        if not np.isnan(pixels.corner_lon[y + corner // 2, x + corner % 2]):
            reach = max(reach, abs(pixels.corner_lat[y + corner // 2, x + corner % 2] - lat))
    if abs(lat) + 4 * reach > 90:  # a pole in the pixel lies beyond all its corners
        reach *= 4
    return bool(part.south - reach <= lat <= part.north + reach)


@helper
def _find_corners(pixels: Pixels, y: int, x: int, corners: np.ndarray) -> bool:
    """Returns whether the parallels curve within the pixel. A corner that is off the map moves to the centre."""
    centre_lon = pixels.lon[y, x]
    is_curved = False
    for corner in range(_CORNERS):
        lat = pixels.corner_lat[y + corner // 2, x + corner % 2]
        east = _east_of(centre_lon, pixels.corner_lon[y + corner // 2, x + corner % 2])
        if np.isnan(pixels.corner_lon[y + corner // 2, x + corner % 2]):
            lat = pixels.lat[y, x]
            east = 0.0
        corners[_LAT, corner] = lat
        corners[_LON, corner] = centre_lon + east
        is_curved = is_curved or abs(east) > _WIDEST_FLAT_PIXEL / 2
    if is_curved:
        for corner in range(_CORNERS):
            lat = math.radians(corners[_LAT, corner])
            lon = math.radians(corners[_LON, corner])
            corners[_X, corner] = math.cos(lat) * math.cos(lon)
            corners[_Y, corner] = math.cos(lat) * math.sin(lon)
            corners[_Z, corner] = math.sin(lat)
    return is_curved


@helper
def _node_count(corners: np.ndarray, stride: int, intervals: int, is_curved: bool) -> int:
    """Along the two sides whose corners are `stride` apart. Gauss's rule needs half as many as the lattice has."""
    longest = 0.0
    for start in (0, _CORNERS - 1 - stride):
        north = corners[_LAT, start + stride] - corners[_LAT, start]
        east = abs(corners[_LON, start + stride] - corners[_LON, start])
        # The distance from the pole is never less than the cosine, and nearly equal to it where it matters.
        polar_distance = 90 - min(abs(corners[_LAT, start]), abs(corners[_LAT, start + stride]))
        east *= min(math.radians(polar_distance), 1.0)
        longest = max(longest, math.sqrt(north * north + east * east))
    fewest = 4 if is_curved else 2
    return min(int(0.5 * longest * intervals / 180) + fewest, _MOST_GAUSS_NODES)


@inlined
def _blend(corners: np.ndarray, coordinate: int, across: float, down: float) -> tuple[float, float, float]:
    """One coordinate, and its rates across and down."""
    top_rate = corners[coordinate, 1] - corners[coordinate, 0]
    bottom_rate = corners[coordinate, 3] - corners[coordinate, 2]
    top = corners[coordinate, 0] + across * top_rate
    bottom = corners[coordinate, 2] + across * bottom_rate
    return top + down * (bottom - top), top_rate + down * (bottom_rate - top_rate), bottom - top


@inlined
def _place(corners: np.ndarray, across: float, down: float, is_curved: bool) -> tuple[float, float, float]:
    """Latitude and longitude within a pixel, and the density of area there."""
    if is_curved:
        x = _blend(corners, _X, across, down)[0]
        y = _blend(corners, _Y, across, down)[0]
        z = _blend(corners, _Z, across, down)[0]
        return math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x)), 1.0
    lat, lat_across, lat_down = _blend(corners, _LAT, across, down)
    lon, lon_across, lon_down = _blend(corners, _LON, across, down)
    return lat, lon, abs(lat_across * lon_down - lat_down * lon_across) * math.cos(math.radians(lat))
