"""Coastlines, borders and the user's overlays, as lines in a viewport's pixels."""

from typing import NamedTuple

import numpy as np

from gravapp.io.geography.bundled_lines import LineScale, read_lines
from gravapp.io.geography.overlay import Overlay
from gravapp.io.geography.polylines import Polylines

from .ground import DARK, Ground
from .lettering import Rgb
from .overlays import dots
from .paths import Lines, project_path

_OVERLAY_COLOURS = ((0, 240, 120), (255, 160, 0), (0, 225, 255), (255, 130, 190), (200, 170, 255))
_TOLERANCE = 0.4  # pixels by which a simplified line may stray
_MARGIN = 12  # pixels beyond the bounds; a globe's limb reaches a little beyond its outer pixels
_PRINT_PIXEL_RATIO = 2.5
_STEADYING = np.full(21, 1 / 21)  # over so many vertices, lest the ink flicker on a speckled field
_DOUBT = 55.0  # in brightness


class _Pen(NamedTuple):
    on_pale: tuple[int, int, int, int]
    on_dark: tuple[int, int, int, int]


_COAST = _Pen(on_pale=(10, 10, 10, 215), on_dark=(245, 245, 245, 205))
_BORDER = _Pen(on_pale=(30, 30, 30, 160), on_dark=(240, 240, 240, 140))


def coastlines(ground: Ground, width: float) -> list[Lines]:
    return _legible(ground, read_lines("coastlines", _line_scale(ground)), _COAST, width)


def borders(ground: Ground) -> list[Lines]:
    return _legible(ground, read_lines("borders", _line_scale(ground)), _BORDER, width=0.85)


def overlay_colour(number: int) -> Rgb:
    """By the file's place in the list."""
    return _OVERLAY_COLOURS[number % len(_OVERLAY_COLOURS)]


def overlay_lines(ground: Ground, overlay: Overlay, number: int) -> list[Lines]:
    """Bright with a dark casing, which shows on any colour."""
    rgb = overlay_colour(number)
    x, y = _projected(ground, overlay.lines)
    lines = [Lines(x, y, rgba=(0, 0, 0, 220), width=3.0), Lines(x, y, rgba=(*rgb, 255), width=1.5)]
    lines += dots(ground.viewport, overlay.point_lat, overlay.point_lon, rgb)
    return [line for line in lines if len(line.x)]


def _line_scale(ground: Ground) -> LineScale:
    """The coarsest of Natural Earth's scales that still looks smooth."""
    degrees = ground.degrees_per_logical_pixel
    if ground.pixel_ratio >= _PRINT_PIXEL_RATIO:
        degrees = 0.75 * ground.degrees_per_pixel
    if degrees > 0.17:
        return "110m"
    if degrees > 0.03:
        return "50m"
    return "10m"


def _projected(ground: Ground, polylines: Polylines) -> tuple[np.ndarray, np.ndarray]:
    pixel = ground.degrees_per_pixel
    lat, lon, joined = polylines.near(ground.bounds, margin=_MARGIN * pixel, tolerance=_TOLERANCE * pixel)
    if len(lat) < 2:
        return np.empty(0), np.empty(0)
    return project_path(ground.viewport, lat, lon, joined)


def _legible(ground: Ground, polylines: Polylines, pen: _Pen, width: float) -> list[Lines]:
    """Dark where the map is pale, and pale where it is dark."""
    x, y = _projected(ground, polylines)
    if not len(x):
        return []
    brightness = ground.brightness(x, y)
    half_window = len(_STEADYING) // 2
    steadied = np.convolve(brightness, _STEADYING)[half_window:-half_window]
    # The window reaches into other lines, so it only decides where the vertex itself leaves room for doubt.
    is_on_dark = steadied.clip(brightness - _DOUBT, brightness + _DOUBT) < DARK
    if not is_on_dark.any():
        return [Lines(x, y, pen.on_pale, width)]
    return [
        Lines(*_segments_from(x, y, ~is_on_dark), pen.on_pale, width),
        Lines(*_segments_from(x, y, is_on_dark), pen.on_dark, width),
    ]


def _segments_from(x: np.ndarray, y: np.ndarray, starts_segment: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The segments that start at these vertices. A single segment between two of them is kept too."""
    is_kept = starts_segment.copy()
    is_kept[1:] |= starts_segment[:-1]
    return np.where(is_kept, x, np.nan), np.where(is_kept, y, np.nan)
