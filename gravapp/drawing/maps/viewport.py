"""Which part of a projection lies under which pixel."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.numerics.angles import wrap_longitude

from .projections import (
    Azimuthal,
    Conic,
    Coordinate,
    Coordinates,
    Cylindrical,
    Globe,
    Place,
    Polar,
    Projection,
    ProjectionChoice,
    east_of,
)
from .views import SMALLEST_SPAN, Camera, View, middle_of, projection_for, takes_meridian

if TYPE_CHECKING:
    from cartopy import crs as ccrs

__all__ = ["SMALLEST_SPAN", "Camera", "Pixel", "Viewport", "centre_for", "fit", "whole_map_scale"]

Pixel = tuple[float, float]  # column and row


@dataclass(frozen=True)
class Viewport:
    """Pixel (0, 0) is the top left corner. (x, y) is the middle, and `scale` projected degrees per pixel."""

    projection: Projection
    centre: Place
    x: float
    y: float
    scale: float
    width: int
    height: int
    region: Region | None = None  # nothing outside it is shown

    @property
    def central_meridian(self) -> float:
        return self.centre[1]

    @property
    def is_cut(self) -> bool:
        """Whether its region leaves anything out."""
        return self.region is not None and self.region != WORLD

    @property
    def ground_scale(self) -> float:
        """Degrees of arc on the sphere per pixel, in the middle."""
        return self.scale * float(np.sqrt(self.projection.area(self.x, self.y, self.centre)))

    def crs(self) -> "ccrs.Projection":
        """The cartopy projection in which the pixels are laid out, on a sphere. Not for the GUI thread."""
        return self.projection.crs(self.centre)

    def crs_extent(self) -> tuple[float, float, float, float]:
        """The left, right, bottom and top edges of the picture, in the units of `crs`."""
        units = self.projection.crs_units
        left, top = self.to_plane(0, 0)
        right, bottom = self.to_plane(self.width, self.height)
        return float(left * units), float(right * units), float(bottom * units), float(top * units)

    def pixel_centres(self) -> Coordinates:
        """Columns and rows, which broadcast to the whole picture."""
        return np.arange(self.width)[None, :] + 0.5, np.arange(self.height)[:, None] + 0.5

    def to_pixels(self, lat: Coordinate, lon: Coordinate) -> Coordinates:
        x, y = self.projection.forward(lat, lon, self.centre)
        column = (x - self.x) / self.scale + self.width / 2
        row = (self.y - y) / self.scale + self.height / 2
        return column, row

    def to_plane(self, column: Coordinate, row: Coordinate) -> Coordinates:
        x = self.x + np.subtract(column, self.width / 2) * self.scale
        y = self.y - np.subtract(row, self.height / 2) * self.scale
        return x, y

    def to_sphere(self, column: Coordinate, row: Coordinate) -> Coordinates:
        """The longitude is NaN where nothing is shown."""
        lat, lon = self.projection.inverse(*self.to_plane(column, row), self.centre)
        if self.is_cut:
            lon = np.where(self.in_region(lat, lon), lon, np.nan)
        return lat, lon

    def in_region(self, lat: Coordinate, lon: Coordinate) -> np.ndarray:
        if self.region is None:
            return np.ones(np.shape(lat), bool)
        inside = np.greater_equal(lat, self.region.south) & np.less_equal(lat, self.region.north)
        if self.region.width < 360:
            _, middle_lon = middle_of(self.region)
            inside = inside & (abs(east_of(middle_lon, lon)) <= self.region.width / 2 + 1e-9)
        return inside

    def shows(self, lat: Coordinate, lon: Coordinate) -> np.ndarray:
        return self.shows_at(lat, lon, *self.to_pixels(lat, lon))

    def shows_at(self, lat: Coordinate, lon: Coordinate, column: np.ndarray, row: np.ndarray) -> np.ndarray:
        """The same, for places whose pixels are known."""
        in_frame = (column >= -1) & (column <= self.width + 1) & (row >= -1) & (row <= self.height + 1)
        south, north = self.projection.latitudes(self.centre)
        return in_frame & self.in_region(lat, lon) & (lat >= south) & (lat <= north)

    def place_at(self, column: float, row: float) -> Place | None:
        lat, lon = self.to_sphere(column, row)
        in_frame = 0 <= column <= self.width and 0 <= row <= self.height
        if np.isnan(lon) or not in_frame:
            return None
        return float(lat), float(wrap_longitude(lon))

    def coarser(self, factor: int) -> "Viewport":
        width = max(round(self.width / factor), 2)
        height = max(round(self.height / factor), 2)
        return replace(self, scale=self.scale * self.width / width, width=width, height=height)


def fit(projection: ProjectionChoice, view: View, width: int, height: int, meridian: float | None = None) -> Viewport:
    """The largest viewport of this view within so many pixels. Without a central `meridian`, that follows the view."""
    width = max(width, 8)
    height = max(height, 8)
    if not takes_meridian(projection, view):
        meridian = None
    chosen = projection_for(projection, view)
    if isinstance(view, Region):
        return _fit_region(chosen, view, width, height, meridian)
    return _fit_camera(chosen, view, width, height, meridian)


def centre_for(projection: Projection, lat: float, meridian: float) -> Place:
    """As much of this place as the projection can turn to."""
    if isinstance(projection, Conic):
        return projection.centre_for(lat, meridian)
    if isinstance(projection, Azimuthal):
        return lat, meridian
    return 0.0, meridian


def whole_map_scale(projection: Projection, centre: Place, width: int, height: int) -> float:
    """At which all of the map just fits into so many pixels."""
    left, right, bottom, top = projection.box(centre)
    return max((right - left) / width, (top - bottom) / height)


def _region_centre(projection: Projection, region: Region, meridian: float | None) -> Place:
    lat, lon = middle_of(region)
    if region.width >= 360:
        if isinstance(projection, Polar):
            lon = 0.0
        if isinstance(projection, Conic):  # a narrow cone would pull the pole out into a spike
            lat = float(np.copysign(max(abs(lat), 45), lat))
        is_polar_cap = (region.north == 90) != (region.south == -90)
        if is_polar_cap and isinstance(projection, Azimuthal):
            lat = 90.0 if region.north == 90 else -90.0
    return centre_for(projection, lat, lon if meridian is None else meridian)


def _project_region(projection: Projection, region: Region, centre: Place) -> Coordinates:
    """A mesh over the region, dense enough to give its extent on the map."""
    _, central_meridian = centre
    lats = np.linspace(region.south, region.north, 91)
    lons = np.linspace(region.west, region.east, 73)
    if region.width >= 360:
        lons = central_meridian + np.linspace(-180, 180, 73)
    elif 0 < (central_meridian + 180 - region.west) % 360 < region.width:
        lons = np.append(lons, [central_meridian - 180, central_meridian + 180])  # it lies on both edges of the map
    x, y = np.broadcast_arrays(*projection.forward(lats[:, None], lons, centre))
    return x, y


def _within(region: Region, south: float, north: float) -> Region:
    """The part between these latitudes; failing that, the region's longitudes from the one to the other."""
    if min(region.north, north) <= max(region.south, south):
        return replace(region, south=south, north=north)
    return replace(region, south=max(region.south, south), north=min(region.north, north))


def _fit_region(projection: Projection, region: Region, width: int, height: int, meridian: float | None) -> Viewport:
    centre = _region_centre(projection, region, meridian)
    region = _within(region, *projection.latitudes(centre))
    x, y = _project_region(projection, region, centre)
    passes_rim = bool(np.isnan(x).any())
    if isinstance(projection, Globe):
        span = 180.0 if passes_rim else 2 * max(abs(x).max() * height / width, abs(y).max())
        return _fit_camera(projection, Camera(*centre, span), width, height, meridian=None)
    left, right, bottom, top = projection.box(centre) if passes_rim else (x.min(), x.max(), y.min(), y.max())
    scale = max((right - left) / width, (top - bottom) / height, 1e-12)
    return Viewport(
        projection,
        centre,
        x=float(left + right) / 2,
        y=float(bottom + top) / 2,
        scale=float(scale),
        width=max(round((right - left) / scale), 2),
        height=max(round((top - bottom) / scale), 2),
        region=region,
    )


def _slid_within(middle: float, length: float, low: float, high: float) -> float:
    """The frame may slide only as far as the map's edges."""
    play = max((high - low - length) / 2, 0)
    map_middle = (low + high) / 2
    return float(np.clip(middle, map_middle - play, map_middle + play))


def _fit_camera(projection: Projection, camera: Camera, width: int, height: int, meridian: float | None) -> Viewport:
    if meridian is None:
        meridian = (camera.meridian or 0.0) if isinstance(projection, Polar) else camera.lon
    centre = centre_for(projection, camera.lat, meridian)
    left, right, bottom, top = projection.box(centre)
    scale = min(max(camera.span, SMALLEST_SPAN) / height, whole_map_scale(projection, centre, width, height))
    width = max(min(width, round((right - left) / scale)), 2)
    height = max(min(height, round((top - bottom) / scale)), 2)
    if isinstance(projection, Azimuthal):
        return Viewport(projection, centre, x=0.0, y=0.0, scale=scale, width=width, height=height)
    lat = np.clip(camera.lat, *projection.latitudes(centre))
    camera_x, camera_y = projection.forward(lat, camera.lon, centre)
    x = _slid_within(float(camera_x), width * scale, left, right)
    y = _slid_within(float(camera_y), height * scale, bottom, top)
    if isinstance(projection, Cylindrical):
        # A quarter of a pixel at most gives the rows mirror images across the equator, which share their sums.
        y = round(2 * y / scale) * scale / 2
    return Viewport(projection, centre, x=x, y=y, scale=scale, width=width, height=height)
