"""The compiled steps that go over every point: sorting them into tiles, and interpolating at them.

Row j of a grid lies at the latitude (j + 1/2) times its step, so that rows j and -1 - j are mirror images.
"""

from typing import NamedTuple

import numpy as np

from gravapp.engine.numerics.jit import in_place_kernel, inlined
from gravapp.engine.numerics.simd import aligned_empty

from .stencils import WINDOW, Stencil
from .windows import Window, dot, prefetch, read, scale_add, write, zeros

# A tile is a strip of rows by a sector of longitudes, the first of which starts at 0°.
ROWS_PER_STRIP = 32
SECTORS = 256
# Their weights stay in the cache while one plane after the other is read.
_POINTS_AT_ONCE = 256
# The points move east along a strip, through more rows than the processor would fetch ahead by itself.
_COLUMNS_AHEAD = 48
_POINTS_AHEAD = 16
# Columns of `spans`, for the part of a point's stencil that lies in the rows at hand.
_FIRST_VALUE, _FIRST_WEIGHT, _ROW_COUNT = range(3)


class Coordinates(NamedTuple):
    lat: np.ndarray  # in radians
    lon: np.ndarray  # in degrees
    height: np.ndarray


class Rows(NamedTuple):
    """Some neighbouring rows of a grid, as the points see them."""

    per_radian: float  # a point lies at row `origin + per_radian * lat`
    origin: float
    start: int
    stop: int
    first_index: int  # of row `start` in a plane
    stencil: Stencil


class Columns(NamedTuple):
    west: float  # the longitude of column 0, with few digits
    cut: float  # longitudes are taken within a turn east of this
    step: float  # with few digits, so that its multiples are exact
    step_rest: float
    stencil: Stencil


class Heights(NamedTuple):
    """All the levels, of which `planes` holds those from `first` on."""

    nodes: np.ndarray
    scales: np.ndarray  # of their Lagrange polynomials
    first: int


class Scratch(NamedTuple):
    spans: np.ndarray  # [point, column]
    row_weights: np.ndarray  # point after point
    column_weights: np.ndarray
    level_weights: np.ndarray
    totals: np.ndarray


def new_scratch(rows: Rows, heights: Heights) -> Scratch:
    return Scratch(
        spans=np.empty((_POINTS_AT_ONCE, 3), np.int64),
        row_weights=aligned_empty(_POINTS_AT_ONCE * WINDOW * len(rows.stencil.polynomials)),
        column_weights=aligned_empty(_POINTS_AT_ONCE, WINDOW),
        level_weights=np.empty((_POINTS_AT_ONCE, len(heights.nodes))),
        totals=aligned_empty(_POINTS_AT_ONCE, WINDOW),
    )


@inlined
def _within_some_turns(lon: float) -> float:
    return lon if abs(lon) < 1000 else np.fmod(lon, 360.0)


@in_place_kernel
def find_tiles(
    points: Coordinates, members: np.ndarray, rings: int, tiles: np.ndarray, counts: np.ndarray, ranges: np.ndarray
) -> None:
    """Each member's tile, and the number in each tile, on a grid with so many rows in either hemisphere.

    Strip 0 starts at the South Pole. `ranges` becomes the least and the greatest height of each strip.
    """
    strips_per_radian = rings / (np.pi / 2) / ROWS_PER_STRIP
    for k in range(len(members)):
        i = np.uint64(members[k])
        strip = min(np.uint64(max(points.lat[i] + np.pi / 2, 0.0) * strips_per_radian), np.uint64(len(ranges) - 1))
        sector = np.int64(np.floor(_within_some_turns(points.lon[i]) * (SECTORS / 360))) & (SECTORS - 1)
        tile = strip * np.uint64(SECTORS) + np.uint64(sector)
        tiles[k] = tile
        counts[tile] += 1
        ranges[strip, 0] = min(ranges[strip, 0], points.height[i])
        ranges[strip, 1] = max(ranges[strip, 1], points.height[i])


@in_place_kernel
def sort_by_tile(members: np.ndarray, tiles: np.ndarray, next_place: np.ndarray, ordered: np.ndarray) -> None:
    """`next_place` comes with the start of each tile in `ordered`."""
    for k in range(len(members)):
        tile = tiles[k]
        ordered[np.uint64(next_place[tile])] = members[k]
        next_place[tile] += 1


@inlined
def _weigh(polynomials: np.ndarray, fraction: float, weights: np.ndarray, start: int) -> None:
    """Writes a stencil's weights from this flat index on, for a place so far between its middle nodes."""
    t = 2 * fraction - 1
    windows, terms, _ = polynomials.shape
    for window in range(windows):
        # In t², as two chains that do not wait for each other.
        even = odd = zeros()
        for term in range(window * terms, (window + 1) * terms, 2):
            odd = scale_add(odd, t * t, read(polynomials, WINDOW * term))
            even = scale_add(even, t * t, read(polynomials, WINDOW * (term + 1)))
        write(weights, start + WINDOW * window, scale_add(odd, t, even))


@inlined
def _weigh_levels(heights: Heights, position: float, weights: np.ndarray) -> None:
    """Lagrange's polynomials, each as the product over the nodes before it and over those after it."""
    product = 1.0
    for level in range(len(weights)):
        weights[level] = product * heights.scales[level]
        product *= position - heights.nodes[level]
    product = 1.0
    for level in range(len(weights) - 1, -1, -1):
        weights[level] *= product
        product *= position - heights.nodes[level]


@inlined
def _column_of(columns: Columns, lon: float) -> tuple[int, float]:
    """The column west of it, and the share of a step from there. Only that small remainder is rounded."""
    lon = _within_some_turns(lon)
    west = columns.west + 360 * np.floor((lon - columns.cut) * (1 / 360))
    per_degree = 1 / (columns.step + columns.step_rest)
    column = np.floor((lon - west) * per_degree)
    remainder = (lon - (west + column * columns.step)) - column * columns.step_rest
    return int(column), remainder * per_degree


@inlined
def _down_the_rows(planes: np.ndarray, index: int, weights: np.ndarray, first_weight: int, count: int) -> Window:
    """The weighted sum of so many windows below each other, in two chains that do not wait for each other."""
    row_length = planes.shape[3]
    even = odd = zeros()
    row = 0
    while row + 1 < count:
        even = scale_add(read(planes, index), weights[np.uint64(first_weight + row)], even)
        odd = scale_add(read(planes, index + row_length), weights[np.uint64(first_weight + row + 1)], odd)
        prefetch(planes, index + _COLUMNS_AHEAD)
        prefetch(planes, index + row_length + _COLUMNS_AHEAD)
        index += 2 * row_length
        row += 2
    if row < count:
        even = scale_add(read(planes, index), weights[np.uint64(first_weight + row)], even)
    return scale_add(odd, 1.0, even)


@in_place_kernel
def gather(
    points: Coordinates,
    members: np.ndarray,
    positions: np.ndarray,
    rows: Rows,
    columns: Columns,
    heights: Heights,
    planes: np.ndarray,
    signs: np.ndarray,
    scratch: Scratch,
    out: np.ndarray,
) -> None:
    """Adds to out[component, member] the terms of its stencil that lie in these rows, times the component's sign.

    `planes` is [component, level, row, column], and `positions` are those of the members among the levels.
    """
    spans, row_weights, column_weights, level_weights, totals = scratch
    components, levels, plane_rows, row_length = planes.shape
    width = rows.stencil.width
    weights_per_point = len(row_weights) // _POINTS_AT_ONCE
    for chunk_start in range(0, len(members), _POINTS_AT_ONCE):
        chunk = members[chunk_start : chunk_start + _POINTS_AT_ONCE]
        for k in range(len(chunk)):
            coming = members[min(chunk_start + k + _POINTS_AHEAD, len(members) - 1)]
            prefetch(points.lat, coming)
            prefetch(points.lon, coming)
            point = np.uint64(chunk[k])
            for component in range(components):
                prefetch(out, component * out.shape[1] + chunk[k])
            row = rows.origin + rows.per_radian * points.lat[point]
            row_below = np.floor(row)
            first_row = int(row_below) + 1 - width // 2
            start = max(first_row, rows.start)
            row_count = min(first_row + width, rows.stop) - start
            spans[k, _ROW_COUNT] = row_count
            if row_count <= 0:
                continue
            column, fraction = _column_of(columns, points.lon[point])
            first_column = min(max(column + 1 - WINDOW // 2, 0), row_length - WINDOW)
            spans[k, _FIRST_VALUE] = (rows.first_index + start - rows.start) * row_length + first_column
            spans[k, _FIRST_WEIGHT] = k * weights_per_point + start - first_row
            _weigh(rows.stencil.polynomials, row - row_below, row_weights, k * weights_per_point)
            _weigh(columns.stencil.polynomials, fraction, column_weights, k * WINDOW)
            _weigh_levels(heights, positions[chunk_start + k], level_weights[k])

        for component in range(components):
            for k in range(len(chunk)):
                write(totals, k * WINDOW, zeros())
            for level in range(levels):
                plane_start = (component * levels + level) * plane_rows * row_length
                for k in range(len(chunk)):
                    if spans[k, _ROW_COUNT] > 0:
                        index = plane_start + spans[k, _FIRST_VALUE]
                        window = _down_the_rows(
                            planes, index, row_weights, spans[k, _FIRST_WEIGHT], spans[k, _ROW_COUNT]
                        )
                        weight = level_weights[k, np.uint64(heights.first + level)]
                        write(totals, k * WINDOW, scale_add(window, weight, read(totals, k * WINDOW)))
            for k in range(len(chunk)):
                if spans[k, _ROW_COUNT] > 0:
                    value = dot(read(totals, k * WINDOW), read(column_weights, k * WINDOW))
                    out[component, np.uint64(chunk[k])] += signs[component] * value
