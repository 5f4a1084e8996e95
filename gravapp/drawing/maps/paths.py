"""Lines and labels in a viewport's pixels, and the way there from places on the sphere."""

from typing import NamedTuple

import numpy as np

from .projections import Azimuthal, Conic, Cylindrical, east_of
from .viewport import Viewport


class Lines(NamedTuple):
    """Polylines with NaN between them. A segment of no length is a dot."""

    x: np.ndarray
    y: np.ndarray
    rgba: tuple[int, int, int, int]
    width: float  # in logical pixels


class Label(NamedTuple):
    """Set off from (x, y) in the direction (dx, dy), or centred on the map itself if that is zero."""

    x: float
    y: float
    text: str
    dx: float = 0.0
    dy: float = 0.0

    @property
    def is_on_map(self) -> bool:
        return self.dx == 0 and self.dy == 0


def _reaches_frame(positions: np.ndarray, size: int) -> np.ndarray:
    """For each segment, whether it overlaps the pixels from 0 to `size` along one axis."""
    starts = positions[:-1]
    ends = positions[1:]
    return (np.maximum(starts, ends) >= 0) & (np.minimum(starts, ends) <= size)


def _leaps(viewport: Viewport, lon: np.ndarray, x: np.ndarray, y: np.ndarray, segments: np.ndarray) -> np.ndarray:
    """Which of these segments leave the map at one edge and come back at another."""
    projection = viewport.projection
    if isinstance(projection, Cylindrical | Conic):
        starts = east_of(viewport.central_meridian, lon[segments])
        ends = east_of(viewport.central_meridian, lon[segments + 1])
        return abs(ends - starts) > 90
    if isinstance(projection, Azimuthal) and projection.rim > 170:  # the antipode is spread all around the rim
        rim_radius = projection.radius_at(projection.rim)
        lengths = viewport.scale * np.hypot(x[segments + 1] - x[segments], y[segments + 1] - y[segments])
        radii = np.hypot(*viewport.to_plane(x[segments], y[segments]))
        return (radii > 0.95 * rim_radius) & (lengths > 0.15 * rim_radius)
    return np.zeros(len(segments), bool)


def project_path(
    viewport: Viewport, lat: np.ndarray, lon: np.ndarray, joined: np.ndarray | bool = True
) -> tuple[np.ndarray, np.ndarray]:
    """Broken where the path leaves one edge of the map for the other, and cut down to what shows.

    `joined` says of each point whether a segment leads from it to the next.
    """
    return shown_part(viewport, lon, *viewport.to_pixels(lat, lon), joined)


def shown_part(
    viewport: Viewport, lon: np.ndarray, x: np.ndarray, y: np.ndarray, joined: np.ndarray | bool
) -> tuple[np.ndarray, np.ndarray]:
    """The same, for a path whose pixels are known."""
    is_shown = _reaches_frame(x, viewport.width) & _reaches_frame(y, viewport.height)
    segments = np.flatnonzero(is_shown)
    is_shown[segments[_leaps(viewport, lon, x, y, segments)]] = False
    starts_segment = np.append(is_shown, False) & joined
    ends_segment = np.roll(starts_segment, 1)
    kept = np.flatnonzero(starts_segment | ends_segment)
    gaps = np.flatnonzero(~starts_segment[kept]) + 1
    return np.insert(x[kept], gaps, np.nan), np.insert(y[kept], gaps, np.nan)


def project_visible(viewport: Viewport, lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pixels of those places that show."""
    x, y = viewport.to_pixels(lat, lon)
    shown = viewport.shows_at(lat, lon, x, y)
    return x[shown], y[shown]
