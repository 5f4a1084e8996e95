"""What the program asks of grids and points: their heights, and their geocentric form."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Literal, overload

import numpy as np

from gravapp.engine.errors import InputError
from gravapp.engine.numerics.angles import sincos
from gravapp.engine.numerics.threads import Run, blocks

from .ellipsoid import Ellipsoid, to_geodetic, to_meridian_plane
from .relief import Relief
from .where import EXACT, Datum, Grid, Places, Points, Where, counted_from, with_terrain

__all__ = ["EXACT", "Datum", "Grid", "Places", "Points", "Where", "counted_from", "with_terrain"]

_POINTS_PER_TASK = 2**14
_located: ContextVar[dict[tuple[Where, Ellipsoid], "Sites"]] = ContextVar("located")


@dataclass(frozen=True, eq=False)
class Sites:
    """Places in geocentric terms: sine and cosine of the latitude, radius, and longitude in degrees.

    A grid has one entry per row, and its own `lon` axis.
    """

    sin: np.ndarray
    cos: np.ndarray
    radius: np.ndarray
    lon: np.ndarray
    is_grid: bool

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.sin), len(self.lon)) if self.is_grid else (len(self.sin),)

    def spread(self, per_row: np.ndarray) -> np.ndarray:
        """Shaped to broadcast against results."""
        return per_row[:, None] if self.is_grid else per_row

    def subset(self, points: np.ndarray | slice) -> "Sites":
        """Of scattered points."""
        return Sites(self.sin[points], self.cos[points], self.radius[points], self.lon[points], is_grid=False)

    def on_one_meridian(self) -> "Sites":
        """Enough for a field that does not depend on longitude."""
        return replace(self, lon=np.zeros(1)) if self.is_grid else self

    def in_meridian_plane(self) -> tuple[np.ndarray, np.ndarray]:
        """Distance from the axis and from the equator's plane."""
        return self.radius * self.cos, self.radius * self.sin


def _flattened(where: Where) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A grid on the terrain gives the lowest height of each row. A gap in the terrain lies on the ellipsoid."""
    if where._datum != "ellipsoid":
        heights = ellipsoidal_heights(where)
        if isinstance(where, Grid):
            return where.lats, where.lons, np.nan_to_num(np.fmin.reduce(heights, axis=1))
        return where.lat.ravel(), where.lon.ravel(), np.nan_to_num(heights.ravel())
    if isinstance(where, Grid):
        return where.lats, where.lons, np.full(len(where.lats), where._level)
    return where.lat.ravel(), where.lon.ravel(), where._level.ravel()


def _check_depth(ellipsoid: Ellipsoid, height: np.ndarray | float) -> None:
    least_curvature_radius = ellipsoid.semimajor_axis * (1 - ellipsoid.flattening) ** 2
    if np.any(height <= -least_curvature_radius):
        raise InputError(f"height {np.min(height):g} m reaches the centre of the body")


def geodetic_sites(
    ellipsoid: Ellipsoid, lat: np.ndarray, lon: np.ndarray, height: np.ndarray | float, is_grid: bool
) -> Sites:
    _check_depth(ellipsoid, height)
    p, z = to_meridian_plane(ellipsoid, lat, height)
    radius = np.hypot(p, z)
    return Sites(sin=z / radius, cos=p / radius, radius=radius, lon=lon, is_grid=is_grid)


@contextmanager
def locating_once() -> Iterator[None]:
    """Within this, `locate` remembers. Several steps of a synthesis ask it, and a million points take 0.1 s."""
    token = _located.set({})
    try:
        yield
    finally:
        _located.reset(token)


def locate(where: Where, ellipsoid: Ellipsoid, run: Run | None = None) -> Sites:
    known = _located.get({})
    if (where, ellipsoid) not in known:
        known[where, ellipsoid] = _sites_in_parts(where, ellipsoid, run or Run(threads=1))
    return known[where, ellipsoid]


def _sites_in_parts(where: Where, ellipsoid: Ellipsoid, run: Run) -> Sites:
    lat, lon, level = _flattened(where)
    reference = ellipsoid if where._geodetic else None
    if isinstance(where, Grid) or len(lat) <= _POINTS_PER_TASK:
        return _sites(reference, lat, lon, level, is_grid=isinstance(where, Grid))
    if reference is not None:
        _check_depth(reference, level)
    sin, cos, radius = np.empty((3, len(lat)))

    def fill(part: slice) -> None:
        sites = _sites(reference, lat[part], lon[part], level[part], is_grid=False)
        sin[part] = sites.sin
        cos[part] = sites.cos
        radius[part] = sites.radius

    run.map(fill, blocks(len(lat), _POINTS_PER_TASK))
    return Sites(sin=sin, cos=cos, radius=radius, lon=lon, is_grid=False)


def _sites(ellipsoid: Ellipsoid | None, lat: np.ndarray, lon: np.ndarray, level: np.ndarray, is_grid: bool) -> Sites:
    """From geodetic coordinates, or without an ellipsoid from spherical ones."""
    if ellipsoid is not None:
        return geodetic_sites(ellipsoid, lat, lon, level, is_grid)
    sin, cos = sincos(lat)
    return Sites(sin=sin, cos=cos, radius=level, lon=lon, is_grid=is_grid)


def geodetic_coordinates(where: Where, ellipsoid: Ellipsoid) -> tuple[np.ndarray, np.ndarray]:
    """Latitude and height of each point, or of each row of a grid."""
    lat, _, level = _flattened(where)
    if where._geodetic:
        return lat, level
    sin, cos = sincos(lat)
    return to_geodetic(ellipsoid, level * cos, level * sin)


def is_geodetic(where: Where) -> bool:
    return where._geodetic


def latitude_kind(where: Where) -> Literal["geodetic", "geocentric"]:
    return "geodetic" if where._geodetic else "geocentric"


@overload
def level_of(where: Grid) -> float: ...
@overload
def level_of(where: Points) -> np.ndarray: ...
def level_of(where: Where) -> np.ndarray | float:
    """Height above the ellipsoid if geodetic, else radius."""
    if where._datum == "ellipsoid":
        return where._level
    if isinstance(where, Grid):
        raise InputError("this needs a grid at one height, and not one on the terrain")
    return ellipsoidal_heights(where)


def with_tolerance(grid: Grid, tolerance: float) -> Grid:
    return replace(grid, _tolerance=tolerance)


def with_heights(where: Places, heights: np.ndarray) -> Places:
    return replace(where, _heights=heights.reshape(where.shape))


def datum_of_heights(where: Where) -> Datum:
    return where._datum


def chosen_terrain(where: Where) -> Relief | None:
    return where._terrain


def tolerance_of(grid: Grid) -> float:
    return grid._tolerance


def given_heights(where: Where) -> np.ndarray | float:
    """Above their datum."""
    return where._level


def ellipsoidal_heights(where: Where) -> np.ndarray:
    """Of each place of a result on the terrain or above the geoid."""
    if where._heights is None:
        raise InputError(f"this needs heights above the ellipsoid, and not above the {where._datum}")
    return where._heights


def first_points(points: Points, count: int) -> Points:
    return replace(points, lat=points.lat[:count], lon=points.lon[:count], _level=points._level[:count], _heights=None)


def nodes_of(grid: Grid, rows: np.ndarray, columns: np.ndarray) -> Points:
    return Points._checked(grid.lats[rows], grid.lons[columns], np.array(level_of(grid)), grid._geodetic)
