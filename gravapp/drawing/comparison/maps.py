"""Maps of values that are given at places: a grid as a field, and stations as dots in the colour of their value."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gravapp.drawing.maps import picture, raster
from gravapp.drawing.maps.bodies import MappedBody
from gravapp.drawing.maps.colours import robust_limits
from gravapp.drawing.maps.nodes import is_finer_than_pixels, pixel_means
from gravapp.drawing.maps.picture import Legend, MapStyle, Picture
from gravapp.drawing.maps.sampling import Sampling, Statistics, sample
from gravapp.drawing.maps.viewport import Viewport, fit
from gravapp.engine.comparison.placement import coordinates_of, lattice_of
from gravapp.engine.comparison.residuals import statistics_of
from gravapp.engine.geodesy.places import Grid, Where
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.numerics.angles import wrap_longitude

_BACKGROUND = (226, 226, 226, 255)
_RIM = (70, 70, 70, 255)
_RING = (0, 0, 0, 255)
_MARGIN = 0.06  # of the stations' extent
_LEAST_EXTENT = 0.01  # degrees
_POLAR = 60.0  # places all beyond this latitude, and around the pole, get a polar map
# The radius of a dot in logical pixels. Smaller ones than the middle get no rim, which would hide their colour.
_SMALLEST_DOT = 1.2
_SMALLEST_WITH_RIM = 2.5
_LARGEST_DOT = 4.5
_MOST_RINGS = 200


class Layer(NamedTuple):
    legend: Legend
    values: np.ndarray  # in the legend's unit, and the shape of the places
    limits: tuple[float, float] | None = None  # None follows the values
    ringed: np.ndarray | None = None  # the stations to mark


def viewport_over(where: Where, room: tuple[int, int]) -> Viewport:
    lat, lon = (where.lats, where.lons) if isinstance(where, Grid) else coordinates_of(where)
    lons = np.unique(wrap_longitude(lon))
    gaps = np.diff(lons, append=lons[0] + 360)
    west = lons[(gaps.argmax() + 1) % len(lons)]
    width = 360 - gaps.max()
    margin = _MARGIN * max(width, np.ptp(lat), _LEAST_EXTENT)
    if width < 180:
        south = max(lat.min() - margin, -90)
        north = min(lat.max() + margin, 90)
        region = Region(west - margin, west + width + margin, south, north)
        return fit("auto", region, *room)
    cap = max((1 + _MARGIN) * (90 - abs(lat).min()), _LEAST_EXTENT)
    if lat.min() > _POLAR:
        return fit("north_polar", Region(-180, 180, 90 - cap, 90), *room)
    if lat.max() < -_POLAR:
        return fit("south_polar", Region(-180, 180, -90, cap - 90), *room)
    return fit("equal_earth", WORLD, *room)


class Mapper:
    """Draws any values at the same places on one viewport."""

    def __init__(
        self, where: Where, viewport: Viewport, style: MapStyle, body: MappedBody | str, pixel_ratio: float
    ) -> None:
        self._where = where
        self._sampling = sample(viewport)
        self._style = replace(style, shading=False, contours=False)
        self._body = body
        self._pixel_ratio = pixel_ratio
        self._nodes = _even_nodes(where)
        self.in_view = viewport.shows(*coordinates_of(where))

    def draw(self, layer: Layer) -> Picture:
        in_view = layer.values[self.in_view]
        style = replace(self._style, limits=layer.limits or robust_limits(in_view, layer.legend.signed))
        is_averaged = False
        if self._nodes is None:
            pixels, rims = self._dots(layer)
        else:
            lats, lons, indices = self._nodes
            on_nodes = np.append(layer.values.ravel(), np.nan)[indices]
            pixels = pixel_means(on_nodes, lats, lons, self._sampling)
            is_averaged = is_finer_than_pixels(lats, lons, self._sampling)
            rims = np.zeros(pixels.shape, np.uint8)
        drawn = picture.draw(layer.legend, self._sampling, pixels, style, self._body, self._pixel_ratio)
        found = statistics_of(in_view)
        statistics = Statistics(found.minimum, found.maximum, found.mean, found.rms) if found.size else None
        return replace(
            self._with_background(drawn, self._sampling, rims),
            statistics=statistics,
            is_exact=True,
            is_averaged=is_averaged,
        )

    def _with_background(self, drawn: Picture, sampling: Sampling, rims: np.ndarray) -> Picture:
        """Where there is no station, nothing is undefined."""
        bare = drawn.bare.copy()
        bare[np.isnan(drawn.values) & sampling.inside] = _BACKGROUND
        is_dot = np.isfinite(drawn.values) & (self._nodes is None)
        bare[is_dot, 3] = 255  # also at the edge of the map
        bare[rims == 1] = _RIM
        bare[rims == 2] = _RING
        image = bare.copy()
        for x, y, rgba, width in drawn.lines:
            raster.stroke(x, y, max(width * self._pixel_ratio, 0.6), np.array(rgba, float), image)
        image[is_dot] = bare[is_dot]
        return replace(drawn, bare=bare, image=image)

    def _dots(self, layer: Layer) -> tuple[np.ndarray, np.ndarray]:
        """The value at each pixel; and 1 on the rim of a dot, 2 on a ring. The farthest from the median lie on top."""
        viewport = self._sampling.viewport
        shape = (viewport.height, viewport.width)
        pixels = np.full(shape, np.nan)
        rims = np.zeros(shape, np.uint8)
        shown = np.flatnonzero(self.in_view & np.isfinite(layer.values))
        if not shown.size:
            return pixels, rims
        values = layer.values.flat[shown]
        shown = shown[np.argsort(abs(values - np.median(values)))]
        lat, lon = coordinates_of(self._where)
        x, y = viewport.to_pixels(lat.flat[shown], lon.flat[shown])

        spacing = np.sqrt(pixels.size / len(shown)) / self._pixel_ratio
        size = float(np.clip(0.3 * spacing, _SMALLEST_DOT, _LARGEST_DOT))
        radius = size * self._pixel_ratio
        has_rim = size >= _SMALLEST_WITH_RIM
        owners = _topmost(x, y, radius + has_rim * self._pixel_ratio, shape)
        rows, columns = np.nonzero(owners >= 0)
        owner = owners[rows, columns]
        pixels[rows, columns] = layer.values.flat[shown[owner]]
        if has_rim:
            rims[rows, columns] = np.hypot(columns - np.floor(x[owner]), rows - np.floor(y[owner])) > radius

        if layer.ringed is not None:
            ringed = np.flatnonzero(layer.ringed.flat[shown])[-_MOST_RINGS:]
            inner = radius + 2 * self._pixel_ratio
            within = _topmost(x[ringed], y[ringed], inner, shape) >= 0
            rims[(_topmost(x[ringed], y[ringed], inner + 1.2 * self._pixel_ratio, shape) >= 0) & ~within] = 2
        return pixels, rims


def _topmost(x: np.ndarray, y: np.ndarray, radius: float, shape: tuple[int, int]) -> np.ndarray:
    """For each pixel, the index of the last disc that covers it, or −1."""
    reach = int(radius)
    height, width = shape
    centres = np.full((height + 2 * reach, width + 2 * reach), -1)
    rows = np.floor(y).clip(0, height - 1).astype(int)
    columns = np.floor(x).clip(0, width - 1).astype(int)
    np.maximum.at(centres, (rows + reach, columns + reach), np.arange(len(x)))
    owners = np.full(shape, -1)
    for down, right in np.ndindex(2 * reach + 1, 2 * reach + 1):
        if np.hypot(down - reach, right - reach) <= radius:
            np.maximum(owners, centres[down : down + height, right : right + width], out=owners)
    return owners


class _Nodes(NamedTuple):
    """Rising, evenly spaced axes."""

    lats: np.ndarray
    lons: np.ndarray
    indices: np.ndarray  # [lat, lon], into the flattened values; −1 where a table leaves a node out


def _even_nodes(where: Where) -> _Nodes | None:
    if isinstance(where, Grid):
        grid = where
        indices = np.arange(np.prod(where.shape)).reshape(where.shape)
    elif lattice := lattice_of(where):
        grid = lattice.grid
        indices = np.full(grid.shape, -1)
        indices.flat[lattice.nodes.ravel()] = np.arange(lattice.nodes.size)
    else:
        return None
    rows = np.argsort(grid.lats)
    columns = np.argsort(grid.lons)
    lats = grid.lats[rows]
    lons = grid.lons[columns]
    for axis in (lats, lons):
        steps = np.diff(axis)
        if not steps.size or np.ptp(steps) >= 0.02 * steps.mean():
            return None
    return _Nodes(lats, lons, indices[np.ix_(rows, columns)])
