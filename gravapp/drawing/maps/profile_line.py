"""A profile's line on a map that is to be saved. The window paints its own, which follows the mouse."""

from dataclasses import replace

import numpy as np

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.great_circle import great_circle

from .lettering import ON_PALE, Box, Name
from .paths import Lines, project_path
from .picture import Picture

LineEnds = tuple[float, float, float, float]  # latitude and longitude of both ends

_POINTS = 240
_LETTER_SIZE = 15.0  # logical pixels


def with_profile_line(picture: Picture, ends: LineEnds) -> Picture:
    """Only its vectors gain the line. Names give way to the letters A and B."""
    try:
        lat, lon, _ = great_circle(ends, _POINTS)
    except InputError:  # no one great circle joins these ends, and the plot says so
        return picture
    x, y = project_path(picture.viewport, lat, lon)
    lines = [*picture.lines, Lines(x, y, (255, 255, 255, 255), 5.0), Lines(x, y, (0, 0, 0, 255), 2.2)]
    letters = [
        _letter(picture, text, lat[end_and_next], lon[end_and_next])
        for text, end_and_next in (("A", [0, 1]), ("B", [-1, -2]))
        if picture.viewport.shows(lat[end_and_next[0]], lon[end_and_next[0]])
    ]
    names = [name for name in picture.geography.names if not any(_overlap(name.box, end.box) for end in letters)]
    return replace(picture, lines=lines, geography=picture.geography._replace(names=(*letters, *names)))


def _letter(picture: Picture, text: str, lat: np.ndarray, lon: np.ndarray) -> Name:
    """It stands beyond the first place, as seen from the second, and within the frame."""
    viewport = picture.viewport
    x, y = viewport.to_pixels(lat, lon)
    away = np.nan_to_num(np.arctan2(y[0] - y[1], x[0] - x[1]))
    reach = 0.6 * _LETTER_SIZE * picture.pixel_ratio
    column = float(np.clip(x[0] + 1.3 * reach * np.cos(away), reach, viewport.width - reach))
    row = float(np.clip(y[0] + 1.3 * reach * np.sin(away), reach, viewport.height - reach))
    box = Box(column, row, column, row).grown(reach)
    return Name(text, box, _LETTER_SIZE, ON_PALE, is_bold=True, dot=(float(x[0]), float(y[0])))


def _overlap(first: Box, second: Box) -> bool:
    shares_columns = first.left < second.right and second.left < first.right
    return shares_columns and first.top < second.bottom and second.top < first.bottom
