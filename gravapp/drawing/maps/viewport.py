"""Which part of a projection lies under which pixel."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.numerics.angles import wrap_longitude

from .projections import DEGREES, PROJECTIONS, Coordinate, Coordinates, Globe, Place, Polar, Projection, ProjectionName

if TYPE_CHECKING:
    from cartopy import crs as ccrs

_CRS_RADIUS = 6378137.0  # cartopy's tolerances suit a sphere of the Earth's size
SMALLEST_SPAN = 1e-5  # about a metre on the Earth


@dataclass(frozen=True)
class Camera:
    """A free view: the place at its centre, and its height in projected degrees."""

    lat: float
    lon: float
    span: float
    meridian: float = 0.0  # runs up and down in the polar projections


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

    def crs(self) -> "ccrs.Projection":
        """The cartopy projection in which the pixels are laid out, on a sphere. Not for the GUI thread."""
        from cartopy import crs as ccrs

        sphere = ccrs.Globe(semimajor_axis=_CRS_RADIUS, semiminor_axis=_CRS_RADIUS, ellipse=None)
        lat, lon = self.centre
        if isinstance(self.projection, Globe):
            return ccrs.Orthographic(central_longitude=lon, central_latitude=lat, globe=sphere)
        classes = {
            "Equal Earth": ccrs.EqualEarth,
            "Robinson": ccrs.Robinson,
            "Plate carrée": ccrs.PlateCarree,
            "North polar stereographic": ccrs.NorthPolarStereo,
            "South polar stereographic": ccrs.SouthPolarStereo,
        }
        return classes[self.projection.title](central_longitude=lon, globe=sphere)

    def crs_extent(self) -> tuple[float, float, float, float]:
        """The left, right, bottom and top edges of the picture, in the units of `crs`."""
        units = 1.0 if self.projection == PROJECTIONS["plate_carree"] else _CRS_RADIUS / DEGREES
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
        if self.region is not None and self.region != WORLD:
            lon = np.where(self.in_region(lat, lon), lon, np.nan)
        return lat, lon

    def in_region(self, lat: Coordinate, lon: Coordinate) -> np.ndarray:
        if self.region is None:
            return np.ones(np.shape(lat), bool)
        inside = np.greater_equal(lat, self.region.south) & np.less_equal(lat, self.region.north)
        if self.region.width < 360:
            east_of_edge = (lon - self.region.west + 1e-9) % 360
            inside = inside & (east_of_edge <= self.region.width + 2e-9)
        return inside

    def shows(self, lat: Coordinate, lon: Coordinate) -> np.ndarray:
        column, row = self.to_pixels(lat, lon)
        in_frame = (column >= -1) & (column <= self.width + 1) & (row >= -1) & (row <= self.height + 1)
        return in_frame & self.in_region(lat, lon)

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


def fit(projection: ProjectionName, view: Region | Camera, width: int, height: int) -> Viewport:
    """The largest viewport of this view within so many pixels."""
    width = max(width, 8)
    height = max(height, 8)
    if isinstance(view, Region):
        return _fit_region(PROJECTIONS[projection], view, width, height)
    return _fit_camera(PROJECTIONS[projection], view, width, height)


def _middle(region: Region) -> Place:
    return (region.south + region.north) / 2, (region.west + region.east) / 2


def _project_region(projection: Projection, region: Region, centre: Place) -> Coordinates:
    """A mesh over the region, dense enough to give its extent on the map."""
    lat, lon = np.meshgrid(np.linspace(region.south, region.north, 181), np.linspace(region.west, region.east, 73))
    return projection.forward(lat, lon, centre)


def _within_hemisphere(projection: Polar, region: Region) -> Region:
    """The part on the pole's side of the equator; failing that, the region's longitudes from equator to pole."""
    nearest, farthest = sorted(90 - projection.sign * lat for lat in (region.south, region.north))
    if nearest >= 90:
        nearest = 0
    polar_distances = (nearest, min(farthest, 90))
    south, north = sorted(projection.sign * (90 - distance) for distance in polar_distances)
    return Region(region.west, region.east, south, north)


def _fit_region(projection: Projection, region: Region, width: int, height: int) -> Viewport:
    if isinstance(projection, Globe):
        return _fit_camera(projection, _camera_over(projection, region, aspect=width / height), width, height)
    centre = _middle(region)
    if isinstance(projection, Polar):
        region = _within_hemisphere(projection, region)
        if region.width >= 360:
            centre = (0.0, 0.0)
    x, y = _project_region(projection, region, centre)
    scale = max(np.ptp(x) / width, np.ptp(y) / height, 1e-12)
    return Viewport(
        projection,
        centre,
        x=(x.min() + x.max()) / 2,
        y=(y.min() + y.max()) / 2,
        scale=scale,
        width=max(round(np.ptp(x) / scale), 2),
        height=max(round(np.ptp(y) / scale), 2),
        region=region,
    )


def _camera_over(globe: Globe, region: Region, aspect: float) -> Camera:
    lat, lon = _middle(region)
    is_polar_cap = region.width >= 360 and (region.north == 90) != (region.south == -90)
    if is_polar_cap:
        lat = 90 if region.north == 90 else -90
    x, y = _project_region(globe, region, (lat, lon))
    if np.isnan(x).any():  # part of it lies behind the horizon
        return Camera(lat, lon, span=180.0)
    return Camera(lat, lon, span=2 * max(abs(x).max() / aspect, abs(y).max()))


def _fit_camera(projection: Projection, camera: Camera, width: int, height: int) -> Viewport:
    half_width, half_height = projection.half_size
    scale_of_whole_map = max(2 * half_width / width, 2 * half_height / height)
    scale = min(max(camera.span, SMALLEST_SPAN) / height, scale_of_whole_map)
    width = max(min(width, round(2 * half_width / scale)), 2)
    height = max(min(height, round(2 * half_height / scale)), 2)
    lat = camera.lat
    if isinstance(projection, Polar):
        centre = (0.0, camera.meridian)
        lat = projection.sign * max(projection.sign * lat, 0)
    elif isinstance(projection, Globe):
        centre = (lat, camera.lon)
    else:
        centre = (0.0, camera.lon)
    x, y = projection.forward(lat, camera.lon, centre)
    # The frame may slide only as far as the map's edges.
    play_x = max(half_width - width * scale / 2, 0)
    play_y = max(half_height - height * scale / 2, 0)
    return Viewport(
        projection,
        centre,
        x=float(np.clip(x, -play_x, play_x)),
        y=float(np.clip(y, -play_y, play_y)),
        scale=scale,
        width=width,
        height=height,
    )
