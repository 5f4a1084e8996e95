"""A scale bar that is true where it stands, on maps whose scale is even enough to have one."""

import numpy as np

from .ground import Ground
from .lettering import LINE_HEIGHT, ON_DARK, ON_PALE, Box, Name, ScaleBar, text_width
from .viewport import Viewport

# In logical pixels.
_LONGEST = 130.0
_INSET = 14.0
_TICK = 5.0
_TYPE_SIZE = 10.5
_HEIGHT = 20.0  # with its caption

_LARGEST_SHARE = 0.35  # of the map's width
_MOST_VARIATION = 1.2  # the scale anywhere on the map, against the bar's
_PROBES = np.linspace(0.02, 0.98, 9)
_ROUND_LENGTHS = np.array([1, 2, 5])


def scale_bar(ground: Ground, radius: float) -> ScaleBar | None:
    """Distances are on the sphere of this radius, in metres."""
    viewport = ground.viewport
    ratio = ground.pixel_ratio
    room = _lower_left_room(ground, width=min(_LONGEST * ratio, _LARGEST_SHARE * viewport.width))
    if room is None:
        return None
    columns = np.linspace(room.left, room.right, 33)
    rows = np.full_like(columns, room.bottom)
    steps = np.linalg.norm(np.diff(_directions(viewport, columns, rows), axis=0), axis=-1)
    arcs = np.append(0, np.cumsum(steps))
    if not arcs[-1] > 0:
        return None
    qualifier = _qualifier(viewport, arc_per_pixel=arcs[-1] / (room.right - room.left))
    if qualifier is None:
        return None

    metres = _round_length(radius * arcs[-1])
    right = float(np.interp(metres / radius, arcs, columns))
    text = _length_as_text(metres) + qualifier
    half_width = text_width(text) * _TYPE_SIZE * ratio / 2
    middle = max((room.left + right) / 2, room.left + half_width)
    baseline = room.bottom - _TICK * ratio
    box = Box(middle - half_width, baseline - LINE_HEIGHT * _TYPE_SIZE * ratio, middle + half_width, baseline)
    caption = Name(text, box, size=_TYPE_SIZE, ink=ON_DARK if ground.is_dark_in(room) else ON_PALE)
    return ScaleBar(left=room.left, right=right, row=room.bottom, tick=_TICK * ratio, caption=caption)


def _lower_left_room(ground: Ground, width: float) -> Box | None:
    """As low as it fits, since the corner itself may be off a round or fan-shaped map."""
    inset = _INSET * ground.pixel_ratio
    height = _HEIGHT * ground.pixel_ratio
    is_on_map = ground.colours[..., 3]
    for bottom in np.arange(ground.viewport.height - inset, ground.viewport.height / 2 + height, -inset / 2):
        free_columns = np.flatnonzero(is_on_map[int(bottom + inset / 2)] & is_on_map[int(bottom - height)])
        if len(free_columns):
            left = float(free_columns[0] + inset)
            room = Box(left, float(bottom - height), left + width, float(bottom))
            if ground.holds(room.grown(inset / 2)):
                return room
    return None


def _directions(viewport: Viewport, columns: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Unit vectors, along the last axis. They hold NaN off the map."""
    lat, lon = map(np.radians, viewport.to_sphere(columns, rows))
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def _qualifier(viewport: Viewport, arc_per_pixel: float) -> str | None:
    """Nothing if the bar serves in all directions, " E–W" if only along the parallels, and None if not even so."""
    columns, rows = np.meshgrid(_PROBES * viewport.width, _PROBES * viewport.height)
    here = _directions(viewport, columns, rows)
    steps = np.stack([_directions(viewport, columns + 1, rows), _directions(viewport, columns, rows + 1)]) - here
    across, down = steps[:, np.isfinite(steps).all(axis=(0, -1))] / arc_per_pixel
    if not len(across):
        return None
    # The singular values are the semi-axes of Tissot's ellipse.
    if _is_near_one(np.linalg.svd(np.stack([across, down], axis=-1), compute_uv=False)):
        return ""
    rows_are_parallels = abs(across[:, 2]).max() < 1e-3
    if rows_are_parallels and _is_near_one(np.linalg.norm(across, axis=-1)):
        return " E–W"
    return None


def _is_near_one(scales: np.ndarray) -> bool:
    return bool(scales.max() < _MOST_VARIATION and scales.min() > 1 / _MOST_VARIATION)


def _round_length(longest: float) -> float:
    lengths = _ROUND_LENGTHS * 10.0 ** np.floor(np.log10(longest))
    return float(lengths[lengths <= longest].max(initial=lengths[0]))


def _length_as_text(metres: float) -> str:
    if metres >= 1000:
        return f"{metres / 1000:g} km"
    return f"{metres:g} m"
