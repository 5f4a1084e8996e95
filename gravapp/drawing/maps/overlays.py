"""What lies over a field: arrows, dots and hatching."""

import numpy as np

from .lettering import Rgb
from .paths import Lines, project_visible
from .viewport import Viewport

# An arrow of length one along the real axis: the shaft, one barb, back to the tip, the other barb, a gap.
_ARROW = np.array([-0.5, 0.5, 0.2 + 0.17j, 0.5, 0.2 - 0.17j, complex(np.nan, np.nan)])
_YELLOW = (255, 225, 0)


def arrows(viewport: Viewport, lat: np.ndarray, lon: np.ndarray, north: np.ndarray, east: np.ndarray) -> Lines:
    """Centred on the places, with `north` and `east` in pixels."""
    # The projection turns directions, so each is found from a small step along it on the sphere.
    step = min(viewport.scale, 0.01)
    lat = lat.clip(-90 + 2 * step, 90 - 2 * step)
    length = np.maximum(np.hypot(north, east), 1e-30)
    lat_ahead = lat + step * north / length
    lon_ahead = lon + step * east / length / np.cos(np.radians(lat))
    x, y = viewport.to_pixels(lat, lon)
    x_ahead, y_ahead = viewport.to_pixels(lat_ahead, lon_ahead)
    shafts = length * np.exp(1j * np.arctan2(y_ahead - y, x_ahead - x))
    centres = x + 1j * y
    path = (centres[:, None] + shafts[:, None] * _ARROW).ravel()
    return Lines(path.real.copy(), path.imag.copy(), rgba=(0, 0, 0, 235), width=1.2)


def dots(viewport: Viewport, lat: np.ndarray, lon: np.ndarray, rgb: Rgb = _YELLOW) -> list[Lines]:
    """With a black rim. Of the places within one square of two pixels, only one is drawn."""
    x, y = project_visible(viewport, lat, lon)
    squares = np.round(x / 2) * 1e6 + np.round(y / 2)
    _, distinct = np.unique(squares, return_index=True)
    twice_then_gap = [1, 1, np.nan]
    x = np.outer(x[distinct], twice_then_gap).ravel()
    y = np.outer(y[distinct], twice_then_gap).ravel()
    diameter = 8.0 if len(distinct) < 1000 else 4.5
    rims = Lines(x, y, rgba=(0, 0, 0, 255), width=diameter)
    fillings = Lines(x, y, rgba=(*rgb, 255), width=0.7 * diameter)
    return [rims, fillings]


def hatching(mask: np.ndarray, pixel_ratio: float) -> Lines:
    """Diagonal strokes over the pixels where `mask` is true."""
    gap = max(round(7 * pixel_ratio), 2)
    rows, columns = np.nonzero(mask[::gap, ::gap])
    x = gap * columns + 0.5
    y = gap * rows + 0.5
    stroke = np.array([-gap / 2, gap / 2, np.nan])
    return Lines((x[:, None] + stroke).ravel(), (y[:, None] - stroke).ravel(), rgba=(0, 0, 0, 130), width=0.7)
