"""Where the parts of a map go in its widget."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from gravapp.drawing.maps.margins import COMPACT, FULL, colour_bar_for, margins_for
from gravapp.drawing.maps.navigation import Pixel
from gravapp.drawing.maps.projections import Globe, Place
from gravapp.drawing.maps.viewport import Viewport


class MapLayout:
    """The map, its title and its colour bar stay together. `line` is the height of a line of text.

    Points are in the widget's logical pixels; a `Pixel` is one of the viewport's.
    """

    def __init__(self, panel: QRectF, viewport: Viewport, line: float) -> None:
        self.panel = panel
        self.viewport = viewport
        self.line = line
        margins = margins_for(panel.width(), panel.height(), line)
        self.is_full = margins == FULL
        self.has_coordinates = margins != COMPACT
        top, side, bottom = (margin * line for margin in margins)
        room = panel.adjusted(side, top, -side, -bottom)
        self.zoom = max(min(room.width() / viewport.width, room.height() / viewport.height), 1e-3)
        self.frame = QRectF(0, 0, viewport.width * self.zoom, viewport.height * self.zoom)
        self.frame.moveCenter(room.center())
        self.frame.moveTopLeft(QPointF(self.frame.topLeft().toPoint()))  # on whole pixels it stays sharp
        self.title = QRectF(panel.left(), self.frame.top() - top + 0.1 * line, panel.width(), 1.3 * line)
        length, thickness, gap = colour_bar_for(panel.width(), panel.height(), line)
        self.bar = QRectF(panel.center().x() - length / 2, self.frame.bottom() + gap, length, thickness)
        self.point_length = 1.1 * thickness  # of a bar's end, where the colours clip

    def to_widget(self, column: float, row: float) -> QPointF:
        return self.frame.topLeft() + QPointF(column * self.zoom, row * self.zoom)

    def to_pixels(self, point: QPointF) -> Pixel:
        offset = point - self.frame.topLeft()
        return offset.x() / self.zoom, offset.y() / self.zoom

    def position_of(self, lat: float, lon: float) -> QPointF:
        column, row = self.viewport.to_pixels(lat, lon)
        return self.to_widget(float(column), float(row))

    def place_at(self, point: QPointF) -> Place | None:
        return self.viewport.place_at(*self.to_pixels(point))

    def is_near_bar(self, point: QPointF) -> bool:
        """On the colour bar or on the numbers below it."""
        return self.bar.adjusted(-6, -4, 6, self.line).contains(point)

    def frame_for(self, drawn: Viewport) -> QRectF:
        """Where a picture of another view goes, until the right one is ready."""
        wanted = self.viewport
        middle = self.to_widget(wanted.width / 2, wanted.height / 2)
        if drawn != wanted and not isinstance(drawn.projection, Globe):  # a globe turns, and stays in place
            lat, lon = drawn.projection.inverse(drawn.x, drawn.y, drawn.centre)
            column, row = np.nan_to_num(wanted.to_pixels(lat, lon))
            middle = self.to_widget(float(column), float(row))
        zoom = min(self.zoom * drawn.scale / wanted.scale, 1e3)
        frame = QRectF(0, 0, drawn.width * zoom, drawn.height * zoom)
        frame.moveCenter(middle)
        return frame
