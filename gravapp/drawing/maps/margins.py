"""The room that titles, labels and the colour bar take around a map, in lines of text."""

from typing import NamedTuple


class Margins(NamedTuple):
    top: float
    side: float
    bottom: float


FULL = Margins(top=4.1, side=3.6, bottom=5.3)
# For small maps: a title, coordinates and a colour bar.
SMALL = Margins(top=1.7, side=2.3, bottom=3.0)
# For the smallest: no coordinates.
COMPACT = Margins(top=1.3, side=0.3, bottom=2.1)


def margins_for(width: float, height: float, line: float) -> Margins:
    if width > 19 * line and height > 22 * line:
        return FULL
    if width > 13 * line and height > 9.5 * line:
        return SMALL
    return COMPACT


def map_room(width: float, height: float, line: float, pixel_ratio: float) -> tuple[int, int]:
    """The device pixels left for the map in a panel of this size."""
    margins = margins_for(width, height, line)
    room_width = width - 2 * margins.side * line
    room_height = height - (margins.top + margins.bottom) * line
    return int(room_width * pixel_ratio), int(room_height * pixel_ratio)


class ColourBar(NamedTuple):
    """In logical pixels; `gap` lies between the map and the bar."""

    length: float
    thickness: float
    gap: float


def colour_bar_for(width: float, height: float, line: float) -> ColourBar:
    """The colour bar in a panel of this size, alike on the screen and in an exported figure."""
    length = min(0.72 * width, 30 * line)
    margins = margins_for(width, height, line)
    if margins == FULL:
        return ColourBar(length, thickness=0.8 * line, gap=1.7 * line)
    if margins == SMALL:
        return ColourBar(length, thickness=0.5 * line, gap=1.25 * line)
    return ColourBar(length, thickness=0.5 * line, gap=0.35 * line)
