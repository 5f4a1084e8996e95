"""The grid that a viewport needs, and the way from its nodes to the pixels."""

import threading
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.angles import wrap_longitude
from gravapp.engine.numerics.jit import is_without_compiler

from . import raster
from .projections import DEGREES, Azimuthal, Coordinates, Cylindrical, Directions, Globe, Polar, east_of
from .viewport import Viewport
from .views import middle_of

_LARGEST_AXIS = 8192
_LEAST_EXTENT = 1e-12  # degrees; keeps the step of an axis above zero
# Counts of longitudes around a parallel that the FFT likes.
_FAST_COUNTS = np.sort(np.outer([8, 9, 10, 12, 15], 2 ** np.arange(4, 40)).ravel())


class Statistics(NamedTuple):
    """Mean and RMS are weighted by area."""

    minimum: float
    maximum: float
    mean: float
    rms: float


@dataclass(frozen=True, eq=False)
class Sampling:
    viewport: Viewport
    lats: np.ndarray
    lons: np.ndarray
    rows: np.ndarray  # fractional index into lats, per pixel or per row of pixels
    columns: np.ndarray  # likewise into lons; NaN off the map
    inside: np.ndarray
    bounds: Region

    @property
    def key(self) -> tuple[bytes, bytes]:
        """Equal where two viewports need the same grid."""
        return self.lats.tobytes(), self.lons.tobytes()

    def to_pixels(self, grid: np.ndarray) -> np.ndarray:
        pixels = np.empty(self.columns.shape)
        raster.resample(np.ascontiguousarray(grid), self.rows, self.columns, pixels)
        return pixels

    def onto(self, lats: np.ndarray, lons: np.ndarray) -> "Sampling":
        """The same pixels, looked up in another evenly spaced grid with rising axes. Off that grid is off the map."""
        lat, lon = self.viewport.to_sphere(*self.viewport.pixel_centres())
        middle_lon = (lons[0] + lons[-1]) / 2
        east_of_first = middle_lon - lons[0] + (lon - middle_lon + 180) % 360 - 180
        rows = (lat - lats[0]) / (lats[1] - lats[0])
        columns = east_of_first / (lons[1] - lons[0])
        last_row = len(lats) - 1
        last_column = len(lons) - 1
        # Each node stands for its cell, so the grid reaches half a step beyond the outer ones.
        within_rows = abs(rows - last_row / 2) <= len(lats) / 2
        within_columns = abs(columns - last_column / 2) <= len(lons) / 2 + 1e-6
        inside = within_rows & within_columns
        return Sampling(
            viewport=self.viewport,
            lats=lats,
            lons=lons,
            rows=rows.clip(0, last_row),
            columns=np.where(inside, columns.clip(0, last_column), np.nan),
            inside=inside,
            bounds=self.bounds,
        )

    def statistics(self, pixels: np.ndarray) -> Statistics | None:
        """None where no pixel has a value."""
        weighted_sums = _plain_weighted_sums if is_without_compiler() else raster.weighted_sums
        values = np.ascontiguousarray(pixels, dtype=float)
        minimum, maximum, area, first_moment, second_moment = weighted_sums(values, _areas(_plane_of(self.viewport)))
        if minimum > maximum:
            return None
        return Statistics(minimum, maximum, mean=first_moment / area, rms=float(np.sqrt(second_moment / area)))


def _plain_weighted_sums(values: np.ndarray, weights: np.ndarray) -> tuple[float, float, float, float, float]:
    """The kernel's results, for the first map."""
    is_finite = np.isfinite(values)
    weights = np.broadcast_to(weights, values.shape)[is_finite]
    values = values[is_finite]
    weighted = weights * values
    second_moment = np.einsum("i,i", weighted, values)
    return values.min(initial=np.inf), values.max(initial=-np.inf), weights.sum(), weighted.sum(), second_moment


def _plane_of(viewport: Viewport) -> Viewport:
    """Equal for the views that differ only in how the sphere is turned under the map."""
    tilt = 0.0 if isinstance(viewport.projection, Azimuthal) else viewport.centre[0]
    return replace(viewport, centre=(tilt, 0.0), region=None)


# Two are kept, for a drag shows previews and full pictures in turn.
@cached(LRUCache(maxsize=2), lock=threading.Lock())
def _areas(plane: Viewport) -> np.ndarray:
    return plane.projection.area(*plane.to_plane(*plane.pixel_centres()), plane.centre)


@cached(LRUCache(maxsize=2), lock=threading.Lock())
def _directions(plane: Viewport) -> Directions:
    assert isinstance(plane.projection, Azimuthal)
    return plane.projection.directions(*plane.to_plane(*plane.pixel_centres()))


class _Extent(NamedTuple):
    """Of the pixels' centres. Unlike a Region's, its longitudes run on past ±180° with the map's."""

    west: float
    east: float
    south: float
    north: float


@cached(LRUCache(maxsize=4), lock=threading.Lock())
def sample(viewport: Viewport) -> Sampling:
    """A grid with about one node to a pixel. Its cost is its number of rows, less those that mirror another."""
    projection = viewport.projection
    lat, lon, inside = _places_under_pixels(viewport)
    poles = [pole for pole in (-90.0, 90.0) if viewport.shows(pole, viewport.central_meridian)]
    lon = _without_jump(viewport, lon, shows_pole=bool(poles))
    extent = _extent(viewport, lat, lon, inside, poles)
    west = extent.west
    bounds = viewport.region or _bounds(extent, viewport.scale)

    if isinstance(projection, Cylindrical):
        lats = _rows_of_pixels(viewport, projection)
        rows = np.arange(viewport.height, dtype=float)[:, None]
        lon_step = viewport.scale / projection.stretch(lats).max()
    else:
        if isinstance(projection, Globe) and viewport.scale * min(viewport.width, viewport.height) > 1.5 * DEGREES:
            extent = _Extent(west=-180.0, east=180.0, south=-90.0, north=90.0)  # serves every turn of the globe
        step = _ground_step(viewport, inside)
        lats = _latitudes(viewport, extent, step)
        rows = lat  # in place, since fresh memory costs more than the arithmetic
        rows -= lats[0]
        rows *= (len(lats) - 1) / max(lats[-1] - lats[0], _LEAST_EXTENT)
        lon_step = step / max(np.cos(lats / DEGREES).max(), 1e-15)

    lons = _longitudes(viewport, extent, lon_step)
    return Sampling(viewport, lats, lons, rows, _columns(lon, west, lons), inside, bounds)


def _places_under_pixels(viewport: Viewport) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Latitude, longitude, and whether the pixel is on the map."""
    lat, lon = _uncut_places(viewport)
    inside = ~np.isnan(lon)
    if viewport.is_cut:
        inside &= viewport.in_region(lat, lon)
    if not inside.any():
        # The region is a sliver thinner than a pixel: show what lies around it.
        return lat, np.where(np.isnan(lon), viewport.central_meridian, lon), np.ones_like(inside)
    if viewport.is_cut:
        lon[~inside] = np.nan
    return lat, lon, inside


def _uncut_places(viewport: Viewport) -> Coordinates:
    if not isinstance(viewport.projection, Azimuthal) or is_without_compiler():
        return viewport.projection.inverse(*viewport.to_plane(*viewport.pixel_centres()), viewport.centre)
    east, up, depth, on_map = _directions(_plane_of(viewport))
    tilt, central_meridian = viewport.centre
    lat = np.empty(on_map.shape)
    lon = np.empty(on_map.shape)
    raster.turn(east.ravel(), up.ravel(), depth.ravel(), float(tilt), lat.ravel(), lon.ravel())
    lon += central_meridian
    lon[~on_map] = np.nan
    return lat, lon


def _without_jump(viewport: Viewport, lon: np.ndarray, shows_pole: bool) -> np.ndarray:
    """Longitudes jump opposite the central meridian, which a region or a view beside a pole may straddle."""
    if viewport.region is not None and viewport.region.width < 360:
        _, middle_lon = middle_of(viewport.region)
    elif viewport.region is None and isinstance(viewport.projection, Polar) and not shows_pole:
        _, middle_lon = viewport.projection.nearest_place(viewport.x, viewport.y, viewport.centre)
    else:
        return lon
    if middle_lon == viewport.central_meridian:
        return lon
    return middle_lon + east_of(middle_lon, lon)


def _extent(viewport: Viewport, lat: np.ndarray, lon: np.ndarray, inside: np.ndarray, poles: list[float]) -> _Extent:
    """No pixel's centre need lie on a pole in view, yet the grid must reach it and go all around."""
    has_straight_parallels = isinstance(viewport.projection, Cylindrical)
    shown_lats = lat if has_straight_parallels or inside.all() else lat[inside]
    south = min([shown_lats.min(), *poles])
    north = max([shown_lats.max(), *poles])
    surrounds_pole = bool(poles) and not has_straight_parallels
    if surrounds_pole and (viewport.region is None or viewport.region.width >= 360):
        return _Extent(viewport.central_meridian - 180, viewport.central_meridian + 180, south, north)
    return _Extent(np.fmin.reduce(lon, axis=None), np.fmax.reduce(lon, axis=None), south, north)


def _rows_of_pixels(viewport: Viewport, projection: Cylindrical) -> np.ndarray:
    """Their latitudes. Those that mirror each other do so to the last bit, and then share their sums."""
    middle = viewport.y / viewport.scale
    if abs(2 * middle - round(2 * middle)) < 1e-6:
        middle = round(2 * middle) / 2
    above_middle = (viewport.height - 1) / 2 - np.arange(viewport.height)
    return projection.lat_of((middle + above_middle) * viewport.scale)


def _ground_step(viewport: Viewport, inside: np.ndarray) -> float:
    """The size of a typical pixel on the sphere, in degrees of arc."""
    areas = _areas(_plane_of(viewport))
    if isinstance(viewport.projection, Azimuthal) and areas[::4, ::4].mean() > 0.5:
        return viewport.scale  # that of the centre serves, unless most of the map is much magnified
    typical_size = float(np.sqrt(areas.mean(where=inside)))
    if viewport.region is None:
        typical_size = 2 ** (np.floor(8 * np.log2(typical_size) + 0.1) / 8)  # so that a pan seldom changes it
    return viewport.scale * typical_size


def _axis(low: float, high: float, step: float) -> np.ndarray:
    high = max(high, low + _LEAST_EXTENT)
    intervals = int(np.clip(round((high - low) / step), 1, _LARGEST_AXIS))
    return np.linspace(low, high, intervals + 1)


def _latitudes(viewport: Viewport, extent: _Extent, step: float) -> np.ndarray:
    """A free view's are multiples of a step. So a pan keeps most of them, and mirrored rows share their sums."""
    if viewport.is_cut:
        return _axis(extent.south, extent.north, step).clip(-90, 90)
    steps_to_pole = max(round(90 / max(step, (extent.north - extent.south) / _LARGEST_AXIS)), 1)
    first = min(np.floor(extent.south / 90 * steps_to_pole), steps_to_pole - 1)
    last = max(np.ceil(extent.north / 90 * steps_to_pole), first + 1)
    return 90 * np.arange(first, last + 1) / steps_to_pole


def _longitudes(viewport: Viewport, extent: _Extent, step: float) -> np.ndarray:
    """A step that divides the circle suits the FFT, and a pan keeps the nodes.

    Most of a turn becomes a whole one, which serves every central meridian. But the plate carrée of a region keeps
    its nodes on its pixels.
    """
    width = extent.east - extent.west
    keeps_pixels = viewport.projection.name == "plate_carree" and viewport.region is not None
    is_whole_turn = width >= 360 or (width > 330 and not keeps_pixels)
    if viewport.region is not None and not is_whole_turn:
        return _axis(extent.west, extent.east, step)
    fine_enough = np.searchsorted(_FAST_COUNTS, 360 / step)
    too_fine = np.searchsorted(_FAST_COUNTS, _LARGEST_AXIS * 360 / max(width, _LEAST_EXTENT))
    count = int(_FAST_COUNTS[min(fine_enough, too_fine - 1)])
    if is_whole_turn:
        return np.linspace(-180, 180, count + 1)
    first = np.floor(extent.west / 360 * count)
    last = max(np.ceil(extent.east / 360 * count), first + 1)
    return 360 * np.arange(first, last + 1) / count


def _columns(lon: np.ndarray, west: float, lons: np.ndarray) -> np.ndarray:
    """Fractional indices into `lons`. `lon` lies within a turn east of `west`, and is used up."""
    width = lons[-1] - lons[0]
    if width == 360:
        whole_turns = 360 * np.floor((west - lons[0]) / 360)
        lon -= lons[0] + whole_turns
        np.subtract(lon, 360, out=lon, where=lon > 360)
    else:
        lon -= lons[0]
    lon *= (len(lons) - 1) / width
    return lon


def _bounds(extent: _Extent, degrees_per_pixel: float) -> Region:
    """Out from the pixels' centres to their edges."""
    half_pixel = degrees_per_pixel / 2
    decimals = max(0, -int(np.floor(np.log10(half_pixel * 4))))
    whole_turns = extent.west - wrap_longitude(extent.west)
    west = np.round(extent.west - half_pixel - whole_turns, decimals)
    east = np.round(extent.east + half_pixel - whole_turns, decimals)
    south = max(np.round(extent.south - half_pixel, decimals), -90)
    north = min(np.round(extent.north + half_pixel, decimals), 90)
    if east - west >= 360 - 4 * half_pixel:
        return Region(-180, 180, south, north)
    return Region(west, east, south, north)
