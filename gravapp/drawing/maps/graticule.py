"""Meridians and parallels at round angles, with their labels."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from gravapp.drawing.formatting import format_angle
from gravapp.engine.geodesy.region import Region

from .paths import Label, Lines, shown_part
from .projections import Azimuthal, Conic, Cylindrical, Polar
from .viewport import Viewport

_DECIMAL_STEPS = [factor * 10.0**-exponent for exponent in range(10) for factor in (5, 2, 1)]
_STEPS = np.array([90, 60, 30, 20, 10, *_DECIMAL_STEPS])
_POINTS = 181  # along a line
_FINER = np.linspace(0, 1, 33)  # between two of them, where the line leaves the map
_NEAR_FRAME = 1.0  # pixels
_SMALL_MAP = 260  # logical pixels
_DOWN = (0.0, 1.0)
_LEFT = (-1.0, 0.0)


class _Layout(Enum):
    UPRIGHT = auto()  # meridians are labelled below the map, and parallels to its left
    AROUND_POLE = auto()  # meridians are labelled all round, and parallels on the map
    DISC = auto()  # both are labelled on the map


class _Path(NamedTuple):
    """A line's places, its pixels, and the indices of those that show."""

    lat: np.ndarray
    lon: np.ndarray
    x: np.ndarray
    y: np.ndarray
    shown: np.ndarray


class _End(NamedTuple):
    """Where a line leaves the map, and the way out from there."""

    x: float
    y: float
    outwards: tuple[float, float]


def graticule(viewport: Viewport, bounds: Region, pixel_ratio: float) -> tuple[Lines, list[Label]]:
    layout = _layout(viewport, bounds)
    west = bounds.west
    east = bounds.east
    if bounds.width >= 360:
        west = viewport.central_meridian - 180
        east = viewport.central_meridian + 180
    lon_step, lat_step = _spacing(viewport, layout, bounds, pixel_ratio)
    lons = _multiples(west, east, lon_step)
    lats = _multiples(bounds.south, bounds.north, lat_step)
    has_two_edges = isinstance(viewport.projection, Cylindrical | Conic)
    if not has_two_edges and len(lons) * lon_step > 360:
        lons = lons[:-1]  # the last is the first again
    if not _has_poles_as_lines(viewport):
        lats = lats[abs(lats) < 90]

    along_meridian = np.linspace(bounds.south, bounds.north, _POINTS)
    along_parallel = np.linspace(west, east, _POINTS)
    lat = np.concatenate([np.tile(along_meridian, (len(lons), 1)), np.repeat(lats[:, None], _POINTS, axis=1)])
    lon = np.concatenate([np.repeat(lons[:, None], _POINTS, axis=1), np.tile(along_parallel, (len(lats), 1))])
    x, y = viewport.to_pixels(lat, lon)
    is_shown = viewport.shows_at(lat, lon, x, y)
    labels = []
    for index in np.flatnonzero(is_shown.sum(axis=1) >= 2):
        path = _Path(lat[index], lon[index], x[index], y[index], np.flatnonzero(is_shown[index]))
        if index < len(lons):
            labels.append(_meridian_label(viewport, layout, path, format_angle(path.lon[0], "EW", lon_step)))
        else:
            labels.append(_parallel_label(viewport, layout, path, format_angle(path.lat[0], "NS", lat_step)))

    joined = np.ones(lat.shape, bool)
    joined[:, -1] = False
    line_x = line_y = np.empty(0)
    if lat.size:
        line_x, line_y = shown_part(viewport, lon.ravel(), x.ravel(), y.ravel(), joined.ravel())
    return Lines(line_x, line_y, rgba=(40, 40, 40, 70), width=0.8), [label for label in labels if label is not None]


def _has_poles_as_lines(viewport: Viewport) -> bool:
    return isinstance(viewport.projection, Cylindrical) and not viewport.projection.has_pointed_poles


def _layout(viewport: Viewport, bounds: Region) -> _Layout:
    projection = viewport.projection
    if isinstance(projection, Cylindrical):
        return _Layout.UPRIGHT
    if isinstance(projection, Azimuthal):
        shows_rim = np.hypot(viewport.width, viewport.height) * viewport.scale / 2 > projection.radius_at(
            projection.rim
        )
        shows_both_poles = bounds.north - bounds.south == 180
        if shows_both_poles or (shows_rim and not viewport.is_cut):
            return _Layout.DISC
    if isinstance(projection, Conic) and viewport.region is not None:
        return _Layout.UPRIGHT
    if bounds.width >= 360 or (isinstance(projection, Polar) and viewport.region is None):
        return _Layout.AROUND_POLE
    return _Layout.UPRIGHT


def _spacing(viewport: Viewport, layout: _Layout, bounds: Region, pixel_ratio: float) -> tuple[float, float]:
    """Between meridians and between parallels, in degrees."""
    width = viewport.width / pixel_ratio
    height = viewport.height / pixel_ratio
    lat_range = bounds.north - bounds.south
    is_small = height <= _SMALL_MAP
    if layout is _Layout.DISC and lat_range > 80:
        return (60.0 if is_small else 30.0), 30.0
    if bounds.width >= 360 and not isinstance(viewport.projection, Cylindrical):
        return (90.0 if is_small else 30.0), _round_step(lat_range, most=height / 110)
    return _round_step(bounds.width, most=width / 70), _round_step(lat_range, most=height / 55)


def _round_step(length: float, most: float) -> float:
    """The smallest that gives no more than about `most` intervals."""
    wide_enough = int(np.count_nonzero(length / max(most, 2) <= _STEPS))
    return float(_STEPS[max(wide_enough - 1, 0)])


def _multiples(low: float, high: float, step: float) -> np.ndarray:
    return step * np.arange(np.ceil(low / step - 1e-6), np.floor(high / step + 1e-6) + 1)


def _end(viewport: Viewport, path: _Path, index: int, onwards: int) -> _End:
    """`index` is the last point that shows, going along the path in the direction `onwards`, which is 1 or −1."""
    x = path.x[index]
    y = path.y[index]
    beyond = index + onwards
    if 0 <= beyond < _POINTS:
        lat = path.lat[index] + _FINER * (path.lat[beyond] - path.lat[index])
        lon = path.lon[index] + _FINER * (path.lon[beyond] - path.lon[index])
        last = max(int(np.argmin(viewport.shows(lat, lon))) - 1, 0)
        x, y = viewport.to_pixels(lat[last], lon[last])
    x = float(np.clip(x, 0, viewport.width))
    y = float(np.clip(y, 0, viewport.height))
    if viewport.region is None:
        gaps = {_DOWN: viewport.height - y, _LEFT: x, (0.0, -1.0): y, (1.0, 0.0): viewport.width - x}
        outwards = min(gaps, key=gaps.__getitem__)
        if gaps[outwards] <= _NEAR_FRAME:
            return _End(x, y, outwards)
    # On the edge of the map or of its region, the label continues the line.
    before = int(np.clip(index - onwards, 0, _POINTS - 1))
    dx = np.nan_to_num(path.x[index] - path.x[before])
    dy = np.nan_to_num(path.y[index] - path.y[before])
    length = max(np.hypot(dx, dy), 1e-30)
    return _End(x, y, (float(dx / length), float(dy / length)))


def _beside(end: _End, text: str) -> Label:
    return Label(end.x, end.y, text, *end.outwards)


def _on_map(path: _Path, index: int, text: str) -> Label:
    return Label(float(path.x[index]), float(path.y[index]), text)


def _meridian_label(viewport: Viewport, layout: _Layout, path: _Path, text: str) -> Label | None:
    projection = viewport.projection
    southernmost = path.shown[0]
    northernmost = path.shown[-1]
    ends_in_south_pole = path.lat[southernmost] < -89.99 and not _has_poles_as_lines(viewport)
    ends_in_north_pole = path.lat[northernmost] > 89.99
    if layout is _Layout.DISC or (ends_in_south_pole and ends_in_north_pole):
        return _meridian_label_on_map(viewport, path, text)
    is_southern = path.lat[path.shown].mean() < 0
    is_fan = isinstance(projection, Polar | Conic) and viewport.region is not None
    is_crowded_below = ends_in_south_pole or (is_fan and path.lat[southernmost] < -70)
    if is_crowded_below or (layout is _Layout.AROUND_POLE and is_southern):
        return _beside(_end(viewport, path, northernmost, onwards=1), text)
    end = _end(viewport, path, southernmost, onwards=-1)
    if isinstance(projection, Cylindrical):
        reaches_bottom = end.y >= viewport.height - 2 * _NEAR_FRAME
        return Label(end.x, viewport.height, text, *_DOWN) if reaches_bottom else None
    if layout is _Layout.UPRIGHT and viewport.region is None and end.outwards[1] == 0:
        return None  # the sides belong to the parallels
    return _beside(end, text)


def _meridian_label_on_map(viewport: Viewport, path: _Path, text: str) -> Label | None:
    """On a parallel between those that are drawn, on the side of the equator that faces the viewer."""
    central_lat, _ = viewport.centre
    wanted_lat = 15 if central_lat >= 20 else -15
    nearest = path.shown[np.argmin(abs(path.lat[path.shown] - wanted_lat))]
    across = path.x[nearest] / viewport.width - 0.5
    down = path.y[nearest] / viewport.height - 0.5
    is_clear_of_limb = np.hypot(across, down) < 0.45
    return _on_map(path, nearest, text) if is_clear_of_limb else None


def _parallel_label(viewport: Viewport, layout: _Layout, path: _Path, text: str) -> Label | None:
    region = viewport.region
    if isinstance(viewport.projection, Cylindrical):
        leftmost = path.shown[np.argmin(path.x[path.shown])]
        end = _end(viewport, path, leftmost, onwards=-1)
        return Label(end.x, end.y, text, *_LEFT)
    if layout is _Layout.UPRIGHT:
        end = _end(viewport, path, path.shown[0], onwards=-1)
        if region is not None or end.outwards == _LEFT:
            return _beside(end, text)
    elif region is not None and path.lat[0] in (region.south, region.north):
        return None  # the rim belongs to the meridians' labels
    # All of them line up, half way between two meridians where the map goes all round.
    goes_round = path.lon[-1] - path.lon[0] >= 360
    wanted_lon = 30 * np.floor(viewport.central_meridian / 30) + 15 if goes_round else path.lon[_POINTS // 2]
    nearest = path.shown[np.argmin(abs(path.lon[path.shown] - wanted_lon))]
    if not _is_well_inside(viewport, path.x[nearest], path.y[nearest]):
        nearest = path.shown[len(path.shown) // 3]
    return _on_map(path, nearest, text)


def _is_well_inside(viewport: Viewport, x: float, y: float) -> bool:
    return abs(x / viewport.width - 0.5) < 0.47 and abs(y / viewport.height - 0.5) < 0.47
