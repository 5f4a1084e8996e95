"""A map on a sheet, with its titles, labels and colour bar."""

from typing import TYPE_CHECKING

import numpy as np

from gravapp.drawing.formatting import colour_ticks, format_value
from gravapp.drawing.maps.margins import FULL, colour_bar_for, margins_for
from gravapp.drawing.maps.picture import Picture

from .sheet import Box, Sheet, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDEST_LINE = 3  # logical pixels; anything wider is a set of dots
_LABEL_BACKING = {"facecolor": "white", "alpha": 0.65, "linewidth": 0, "pad": 1}


def draw_map(sheet: Sheet, picture: Picture, panel: Box) -> None:
    line = sheet.line
    viewport = picture.viewport
    margins = margins_for(panel.width, panel.height, line)
    is_full = margins == FULL
    room_width = panel.width - 2 * margins.side * line
    room_height = panel.height - (margins.top + margins.bottom) * line
    zoom = min(room_width / viewport.width, room_height / viewport.height)
    frame = Box(
        left=panel.middle - viewport.width * zoom / 2,
        top=panel.top + margins.top * line + (room_height - viewport.height * zoom) / 2,
        width=viewport.width * zoom,
        height=viewport.height * zoom,
    )
    axes = sheet.axes(frame)
    axes.set_axis_off()
    axes.imshow(picture.bare, extent=(0, viewport.width, viewport.height, 0), interpolation="none", aspect="auto")
    _draw_lines(axes, picture)
    if is_full:
        _draw_labels(sheet, axes, picture, zoom)

    length, thickness, gap = colour_bar_for(panel.width, panel.height, line)
    bar = Box(left=panel.middle - length / 2, top=frame.bottom + gap, width=length, height=thickness)
    _draw_colour_bar(sheet, picture, bar, is_full)

    title_y = frame.top - (margins.top - 0.75) * line
    title = picture.legend.title_with_unit
    sheet.text(panel.middle, title_y, title, room=panel.width, scale=1.25 if is_full else 0.95, weight="bold")
    if is_full:
        sheet.text(panel.middle, title_y + 1.25 * line, picture.legend.subtitle, room=panel.width)
        sheet.text(panel.middle, bar.top + 2.9 * line, picture.summary(), room=panel.width)


def _draw_lines(axes: "Axes", picture: Picture) -> None:
    viewport = picture.viewport
    for x, y, rgba, width in picture.lines:
        colour = np.array(rgba) / 255
        if width > _WIDEST_LINE:
            axes.plot(x, y, ".", markersize=width * 1.5, markeredgewidth=0, color=colour, scalex=False, scaley=False)
            continue
        if viewport.region is not None:  # the frame clips lines, but a region's curved edge does not
            _, lon = viewport.to_sphere(np.nan_to_num(x), np.nan_to_num(y))
            x = np.where(np.isnan(lon), np.nan, x)
        axes.plot(x, y, linewidth=0.6 * width, color=colour, scalex=False, scaley=False)


def _draw_labels(sheet: Sheet, axes: "Axes", picture: Picture, zoom: float) -> None:
    """Labels that would overlap an earlier one are left out."""
    line = sheet.line / zoom  # in the picture's pixels
    taken: list[tuple[float, float]] = []
    for label in picture.labels:
        letters = len(label.text)
        x = label.x + label.dx * (0.24 * letters + 0.3) * line
        y = label.y + label.dy * 0.7 * line
        if any(abs(x - other_x) <= 0.5 * letters * line and abs(y - other_y) <= line for other_x, other_y in taken):
            continue
        taken.append((x, y))
        backing = _LABEL_BACKING if label.is_on_map else None
        axes.text(x, y, printable(label.text), size=0.85 * sheet.font_size, ha="center", va="center", bbox=backing)


def _draw_colour_bar(sheet: Sheet, picture: Picture, box: Box, is_full: bool) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize

    if is_full:
        most_ticks = 9
    elif box.width > 12 * sheet.line:
        most_ticks = 4
    else:
        most_ticks = 2
    ticks, precision = colour_ticks(*picture.limits, most=most_ticks)
    bar = sheet.figure.colorbar(
        ScalarMappable(Normalize(*picture.limits), ListedColormap(picture.scale.colours / 255)),
        sheet.axes(box),
        orientation="horizontal",
        ticks=ticks,
        format=lambda value, _: format_value(value, precision),
    )
    text_scale = 0.9 if box.width > 6 * sheet.line else 0.65
    bar.ax.tick_params(labelsize=text_scale * sheet.font_size, length=2, pad=1)
