"""A result on a grid as a field, and one at points as dots."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gravapp.drawing.comparison.maps import Layer, Mapper, viewport_over
from gravapp.drawing.maps import picture
from gravapp.drawing.maps.nodes import nodes_in_view, pixel_means
from gravapp.drawing.maps.picture import MapStyle, Picture
from gravapp.drawing.maps.sampling import Sampling, Statistics, sample
from gravapp.drawing.maps.scales import Limits, automatic_limits
from gravapp.drawing.maps.viewport import Viewport
from gravapp.engine.geodesy.places import Grid, Where
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.numerics.angles import wrap_longitude
from gravapp.engine.quantities.evaluation import Evaluation
from gravapp.engine.quantities.table import functional
from gravapp.io.datasets import places_of

from .words import legend_of

_NO_VALUE = (226, 226, 226)
_ROOM_AROUND_ONE_VALUE = 0.01
_UNEVEN = 1e-3  # of a step
_MOST_EVENED_NODES = 4096
_WIDEST_SEAM = 1.5  # a grid whose ends lie within so many of its steps goes all around


class _Axis(NamedTuple):
    """Rising, with no place twice but at the two ends of a whole turn."""

    angles: np.ndarray
    indices: np.ndarray  # into the grid's own axis


def _latitudes(grid: Grid) -> _Axis:
    return _Axis(*np.unique(grid.lats, return_index=True))


def _longitudes(grid: Grid) -> _Axis:
    """They start after the widest gap, so a grid across the date line is one piece. A whole turn is closed."""
    lons, indices = np.unique(np.round(wrap_longitude(grid.lons), 10) % 360, return_index=True)
    gaps = np.diff(lons, append=lons[0] + 360)
    first = gaps.argmax() + 1
    lons = np.r_[lons[first:], lons[:first] + 360]
    indices = np.roll(indices, -first)
    if len(lons) > 2 and gaps.max() < _WIDEST_SEAM * np.diff(lons).max():
        lons = np.append(lons, lons[0] + 360)
        indices = np.append(indices, indices[0])
    return _Axis(lons - lons[0] + wrap_longitude(lons[0]), indices)


def _is_field(where: Where) -> bool:
    return isinstance(where, Grid) and len(_latitudes(where).angles) > 1 and len(_longitudes(where).angles) > 1


def region_of(where: Where) -> Region:
    """That of a grid's nodes, and up to a pole that lies within a step of them. Points get a margin."""
    if not isinstance(where, Grid) or not _is_field(where):
        return viewport_over(where, room=(100, 100)).region or WORLD
    lats = _latitudes(where).angles
    west, east = _longitudes(where).angles[[0, -1]]
    if east - west < 360 - 1e-6:
        return Region(west, east, lats[0], lats[-1])
    south = -90 if 2 * lats[0] - lats[1] < -90 else lats[0]
    north = 90 if 2 * lats[-1] - lats[-2] > 90 else lats[-1]
    return Region(-180, 180, south, north)


def _evened(angles: np.ndarray, values: np.ndarray, axis: int) -> tuple[np.ndarray, np.ndarray]:
    """An uneven axis, such as Gauss's latitudes, is interpolated at its finest step."""
    steps = np.diff(angles)
    if np.ptp(steps) < _UNEVEN * steps.min():
        return angles, values
    from scipy.interpolate import interp1d

    count = min(round(np.ptp(angles) / steps.min()) + 1, max(_MOST_EVENED_NODES, len(angles)))
    even = np.linspace(angles[0], angles[-1], count)
    return even, interp1d(angles, values, axis=axis)(even)


def _pixels(grid: Grid, values: np.ndarray, sampling: Sampling) -> np.ndarray:
    rows = _latitudes(grid)
    columns = _longitudes(grid)
    lats, values = _evened(rows.angles, values[np.ix_(rows.indices, columns.indices)], axis=0)
    lons, values = _evened(columns.angles, values, axis=1)
    # The last row stands for the rest of the way to the pole, which in Gauss's grid is more than half a step.
    if region_of(grid).north > lats[-1]:
        lats = np.append(lats, 2 * lats[-1] - lats[-2])
        values = np.vstack([values, values[-1]])
    if region_of(grid).south < lats[0]:
        lats = np.insert(lats, 0, 2 * lats[0] - lats[1])
        values = np.vstack([values[0], values])
    return pixel_means(values, lats, lons, sampling)


def _statistics(grid: Grid, values: np.ndarray, sampling: Sampling) -> Statistics | None:
    """Of the nodes in view, each weighted by its cell. A meridian that a grid holds twice counts once."""
    rows = _latitudes(grid)
    columns = _longitudes(grid)
    nodes = np.ix_(rows.indices, columns.indices)
    values = values[nodes]
    counts = nodes_in_view(grid, sampling)[nodes] & np.isfinite(values)
    if not counts.any():
        return None
    heights = np.diff(np.sin(np.radians(_cell_edges(rows.angles))))
    areas = np.outer(heights, np.diff(_cell_edges(columns.angles)))[counts]
    values = values[counts]
    rms = np.sqrt(np.average(values**2, weights=areas))
    return Statistics(values.min(), values.max(), mean=np.average(values, weights=areas), rms=rms)


def _cell_edges(angles: np.ndarray) -> np.ndarray:
    return np.r_[angles[0], (angles[:-1] + angles[1:]) / 2, angles[-1]]


def _limits_of_dots(values: np.ndarray, style: MapStyle, signed: bool) -> Limits:
    """A lone value gets some room around it, or its bar would be labelled to sixteen digits."""
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) == 1 and distinct[0] != 0:
        room = _ROOM_AROUND_ONE_VALUE * abs(distinct[0])
        return distinct[0] - room, distinct[0] + room
    return automatic_limits(style.scale, values, signed)


def picture_of(
    result: Evaluation, name: str, viewport: Viewport, style: MapStyle, body: str, pixel_ratio: float
) -> Picture:
    """Its statistics are those of the result's own values."""
    where = places_of(result)
    legend = legend_of(result, name)
    values = result[name] / functional(name).unit.in_si
    if name == "elevation" and body == "earth" and style.colours == "auto":
        style = replace(style, colours="oleron")
    if not isinstance(where, Grid) or not _is_field(where):
        mapper = Mapper(where, viewport, style, body, pixel_ratio)
        limits = style.limits or _limits_of_dots(values[mapper.in_view], style, legend.signed)
        return mapper.draw(Layer(legend, values, limits))
    sampling = sample(viewport)
    pixels = _pixels(where, values, sampling)
    drawn = picture.draw(legend, sampling, pixels, replace(style, blank=_NO_VALUE), body, pixel_ratio)
    return replace(drawn, statistics=_statistics(where, values, sampling), is_exact=True)
