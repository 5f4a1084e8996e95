"""A map on a sheet: the field as an image, all else as vectors, and its colour bar below."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import Transform

from gravapp.drawing.maps.paths import Lines
from gravapp.drawing.maps.picture import Picture

from .colour_bar import ColourBar
from .frame import framed_axes, outline
from .map_words import MapWords, label_margins
from .options import LINE
from .panel import Need
from .sheet import Box, Margins, Sheet
from .text import BODY, REMARK, SEPARATOR, SMALL, Paragraph, Style, height_of, paragraph

_BAR_GAP = 0.55 * LINE
_NARROW_CELL = 19 * LINE
_THINNING = 0.55  # print shows finer lines than a screen can


class MapPanel:
    def __init__(self, picture: Picture, unit: str, *, names_quantity: bool, has_statistics: bool) -> None:
        """`unit` stands beside the colour bar. With no title that does so, the bar `names_quantity`."""
        self._picture = picture
        self._unit = unit
        self._names_quantity = names_quantity
        self._has_statistics = has_statistics
        self._aspect = picture.viewport.width / picture.viewport.height

    def _style(self, cell_width: float) -> Style:
        return BODY if cell_width > _NARROW_CELL else SMALL

    def _bar(self, cell_width: float) -> ColourBar:
        unit = "" if self._names_quantity else self._unit
        return ColourBar(self._picture, self._style(cell_width), unit)

    def _under_bar(self, cell_width: float) -> list[Paragraph]:
        legend = self._picture.legend
        paragraphs = []
        if self._names_quantity:
            label = f"{legend.title} [{legend.unit}]" if legend.unit else legend.title
            paragraphs.append(paragraph(label, BODY, cell_width))
        if self._has_statistics or legend.remark:
            paragraphs.append(paragraph(self._picture.summary(SEPARATOR), REMARK, cell_width))
        return paragraphs

    def _label_margins(self, cell_width: float) -> Margins:
        """On a curved edge, labels reach the farther beyond the frame the smaller that is."""
        style = self._style(cell_width)
        rough = label_margins(self._picture, style, cell_width)
        return label_margins(self._picture, style, max(cell_width - rough.left - rough.right - LINE, LINE))

    def need(self, cell_width: float) -> Need:
        margins = self._label_margins(cell_width)
        below = _BAR_GAP + self._bar(cell_width).height + height_of(self._under_bar(cell_width))
        frame_width = max(cell_width - margins.left - margins.right, LINE)
        return Need(margins._replace(bottom=margins.bottom + below), frame_height=frame_width / self._aspect)

    def draw(self, sheet: Sheet, room: Box, cell: Box) -> None:
        picture = self._picture
        width = room.height * self._aspect
        frame = Box(room.middle - width / 2, room.top, width, room.height)
        rings = outline(picture.viewport)
        axes, from_pixels = framed_axes(sheet, picture.viewport, frame, rings)
        axes.imshow(picture.bare, extent=picture.viewport.crs_extent(), transform=axes.transData, aspect="auto")
        for lines in picture.lines:
            _draw_lines(sheet, axes, lines, from_pixels)
        MapWords(sheet, picture, frame, rings).draw(self._style(cell.width))

        bar = self._bar(cell.width)
        bar_top = frame.bottom + self._label_margins(cell.width).bottom + _BAR_GAP
        bar.draw(sheet, bar_top, frame, cell)
        sheet.write(self._under_bar(cell.width), top=bar_top + bar.height, middle=frame.middle, within=cell)


def _draw_lines(sheet: Sheet, axes: Axes, lines: Lines, from_pixels: Transform) -> None:
    """Matplotlib draws nothing for a segment of no length, so those become markers."""
    colour = tuple(np.array(lines.rgba) / 255)
    lengths = np.hypot(np.diff(lines.x), np.diff(lines.y))
    if (lengths > 0).any():
        line = Line2D(lines.x, lines.y, color=colour, linewidth=sheet.points(_THINNING * lines.width))
        line.set(transform=from_pixels, solid_capstyle="round", snap=False)
        axes.add_artist(line)
    gap_before = np.isnan(np.r_[np.nan, lengths[:-1]])
    gap_after = np.isnan(np.r_[lengths[1:], np.nan])
    dots = np.flatnonzero((lengths == 0) & gap_before & gap_after)
    if dots.size:
        markers = Line2D(lines.x[dots], lines.y[dots], color=colour, linestyle="none", marker="o")
        markers.set(transform=from_pixels, markersize=sheet.points(0.85 * lines.width), markeredgewidth=0)
        axes.add_artist(markers)
