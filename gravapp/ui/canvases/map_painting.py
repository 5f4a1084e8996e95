"""Painting a picture with its title, labels and colour bar, and the marks that the user has put on it."""

from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPalette, QPen, QPolygonF

from gravapp.drawing.maps.paths import project_path
from gravapp.drawing.maps.picture import Picture, SummaryPart
from gravapp.drawing.maps.profile_line import LineEnds
from gravapp.drawing.maps.projections import Place
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.great_circle import great_circle

from .map_labels import paint_labels
from .map_layout import MapLayout

_CENTRED = Qt.AlignmentFlag.AlignCenter
_SAME_PLACE = 1.5  # logical pixels
# Each mark is drawn twice, so that it shows on any colour: a white halo, then a black line.
_MARK_PENS = (("white", 4.0), ("black", 1.6))


class Marks(NamedTuple):
    probe: Place | None
    profile_line: LineEnds | None
    rubber_band: QRectF | None


class Link(NamedTuple):
    """Text that leads to a place."""

    box: QRectF
    place: Place


def _as_image(rgba: np.ndarray) -> QImage:
    """It shares the array's memory, so the array must outlive it."""
    height, width, _ = rgba.shape
    return QImage(rgba.data, width, height, rgba.strides[0], QImage.Format.Format_RGBA8888)


def _scaled(base: QFont, scale: float, bold: bool = False) -> QFont:
    font = QFont(base)
    font.setPointSizeF(base.pointSizeF() * scale)
    font.setBold(bold)
    return font


class MapPainter:
    """Paints one frame."""

    def __init__(self, painter: QPainter, layout: MapLayout, picture: Picture, font: QFont, palette: QPalette) -> None:
        self._painter = painter
        self._layout = layout
        self._picture = picture
        self._font = font
        self._ink = palette.color(QPalette.ColorRole.Text)
        self._link_ink = palette.color(QPalette.ColorRole.Link)
        self._muted_ink = QColor(self._ink)
        self._muted_ink.setAlphaF(0.72)

    def paint(self, marks: Marks) -> list[Link]:
        self._painter.setRenderHints(QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing)
        is_in_place = self._paint_image()
        is_preview = self._layout.viewport.width != self._picture.viewport.width
        if is_in_place and not is_preview:
            self._painter.setFont(_scaled(self._font, 0.85 if self._layout.is_full else 0.72))
            paint_labels(self._painter, self._layout, self._picture, self._muted_ink)
        self._painter.setPen(self._ink)
        self._paint_title()
        self._paint_colour_bar()
        links = self._paint_small_print() if self._layout.is_full else []
        self._paint_marks(marks)
        return links

    def _paint_image(self) -> bool:
        """Whether the picture is of the view asked for. One of an earlier view is shifted and scaled to match."""
        frame = self._layout.frame
        target = self._layout.frame_for(self._picture.viewport)
        shift = (target.topLeft() - frame.topLeft()).manhattanLength()
        is_in_place = shift < _SAME_PLACE and abs(target.width() - frame.width()) < _SAME_PLACE
        self._painter.save()
        self._painter.setClipRect(frame)
        self._painter.drawImage(frame if is_in_place else target, _as_image(self._picture.image))
        self._painter.restore()
        return is_in_place

    def _fitted_text(self, box: QRectF, text: str, font: QFont) -> None:
        """Shrinks a little before it shortens."""
        excess = QFontMetricsF(font).horizontalAdvance(text) / max(box.width() - 12, 1)
        if excess > 1:
            font = _scaled(font, max(0.97 / excess, 0.8), bold=font.bold())
        self._painter.setFont(font)
        shortened = QFontMetricsF(self._painter.font()).elidedText(text, Qt.TextElideMode.ElideMiddle, box.width() - 4)
        self._painter.drawText(box, _CENTRED, shortened)

    def _paint_title(self) -> None:
        legend = self._picture.legend
        if self._layout.is_full:
            self._fitted_text(self._layout.title, legend.title, _scaled(self._font, 1.25, bold=True))
        else:
            self._fitted_text(self._layout.title, legend.title_with_unit, _scaled(self._font, 0.95, bold=True))

    def _paint_colour_bar(self) -> None:
        """It ends in a point where values lie beyond its limit."""
        painter = self._painter
        bar = self._layout.bar
        colours = self._picture.scale.colours
        strip = np.full((1, len(colours), 4), 255, np.uint8)
        strip[0, :, :3] = colours
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)  # steps stay sharp
        painter.drawImage(bar, _as_image(strip))
        clips_low, clips_high = self._picture.clips
        outline = [bar.topLeft(), bar.topRight(), bar.bottomRight(), bar.bottomLeft()]
        if clips_low:
            outline.append(self._paint_point(bar.left(), -self._layout.point_length, colours[0]))
        if clips_high:
            outline.insert(2, self._paint_point(bar.right(), self._layout.point_length, colours[-1]))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(self._muted_ink, 0.7))
        painter.drawPolygon(QPolygonF(outline))
        painter.restore()
        self._paint_ticks()

    def _paint_point(self, end: float, length: float, rgb: np.ndarray) -> QPointF:
        """Returns its tip."""
        bar = self._layout.bar
        tip = QPointF(end + length, bar.center().y())
        colour = QColor(*map(int, rgb))
        self._painter.setPen(QPen(colour, 0.7))
        self._painter.setBrush(colour)
        self._painter.drawPolygon(QPolygonF([QPointF(end, bar.top()), tip, QPointF(end, bar.bottom())]))
        return tip

    def _paint_ticks(self) -> None:
        painter = self._painter
        picture = self._picture
        bar = self._layout.bar
        line = self._layout.line
        is_small = bar.width() < 6 * line
        painter.setFont(_scaled(self._font, 0.75 if is_small else 0.92))
        metrics = QFontMetricsF(painter.font())
        low, high = picture.limits
        widest_number = metrics.horizontalAdvance(picture.format(-max(abs(low), abs(high))))
        most_ticks = int(min(bar.width() / (widest_number + 0.3 * line), 9))
        tick_end = bar.bottom() + 0.2 * line
        for position, text in picture.scale.ticks(most_ticks):
            x = bar.left() + bar.width() * position
            painter.drawLine(QPointF(x, bar.bottom()), QPointF(x, tick_end))
            if is_small:  # keeps clear of the neighbouring panel
                overhang = metrics.horizontalAdvance(text) / 2 - 0.3 * line
                x = min(max(x, bar.left() + overhang), bar.right() - overhang)
            painter.drawText(QRectF(x - 100, tick_end, 200, line), _CENTRED, text)

    def _paint_small_print(self) -> list[Link]:
        """The subtitle, the statistics, and the unit: beside the bar if it fits, or else before the statistics."""
        layout = self._layout
        legend = self._picture.legend
        line = layout.line
        unit_start = QPointF(layout.bar.right() + layout.point_length + 0.5 * line, layout.bar.bottom() - 0.1 * line)
        unit_width = QFontMetricsF(self._font).horizontalAdvance(legend.unit)
        parts = self._picture.summary_parts()
        if unit_start.x() + unit_width < layout.panel.right():
            self._painter.setFont(self._font)
            self._painter.drawText(unit_start, legend.unit)
        else:
            parts.insert(0, SummaryPart(f"{legend.unit}:"))
        self._painter.setPen(self._muted_ink)
        self._fitted_text(layout.title.translated(0, 1.25 * line), legend.subtitle, self._font)
        box = QRectF(layout.panel.left(), layout.bar.bottom() + 1.4 * line, layout.panel.width(), 1.2 * line)
        if len(parts) == 1:
            self._fitted_text(box, parts[0].text, self._font)
            return []
        return self._paint_summary(box, parts)

    def _paint_summary(self, box: QRectF, parts: list[SummaryPart]) -> list[Link]:
        gap = "    "
        whole = gap.join(part.text for part in parts)
        excess = QFontMetricsF(self._font).horizontalAdvance(whole) / max(box.width() - 12, 1)
        font = _scaled(self._font, min(0.97 / excess, 1.0))
        metrics = QFontMetricsF(font)
        left = box.center().x() - metrics.horizontalAdvance(whole) / 2
        links = []
        for text, place in parts:
            part_box = QRectF(left, box.top(), metrics.horizontalAdvance(text), box.height())
            font.setUnderline(place is not None)
            self._painter.setFont(font)
            self._painter.setPen(self._muted_ink if place is None else self._link_ink)
            self._painter.drawText(part_box, _CENTRED | Qt.TextFlag.TextDontClip, text)
            if place is not None:
                links.append(Link(part_box, place))
            left += metrics.horizontalAdvance(text + gap)
        self._painter.setFont(self._font)
        return links

    def _paint_marks(self, marks: Marks) -> None:
        for colour, width in _MARK_PENS:
            self._painter.setPen(QPen(QColor(colour), width))
            if marks.probe is not None and self._layout.viewport.shows(*marks.probe):
                self._painter.drawEllipse(self._layout.position_of(*marks.probe), 6, 6)
            if marks.profile_line is not None:
                self._paint_profile_line(marks.profile_line)
            if marks.rubber_band is not None:
                self._painter.drawRect(marks.rubber_band)

    def _paint_profile_line(self, ends: LineEnds) -> None:
        painter = self._painter
        layout = self._layout
        painter.setClipRect(layout.frame.adjusted(-8, -8, 8, 8))
        with suppress(InputError):  # no one great circle joins these ends, and the plot says so
            lat, lon, _ = great_circle(ends, 120)
            columns, rows = project_path(layout.viewport, lat, lon)
            points = [layout.to_widget(column, row) for column, row in zip(columns, rows, strict=True)]
            segments = [QLineF(start, end) for start, end in pairwise(points) if np.isfinite(start.x() + end.x())]
            painter.drawLines(segments)
        for letter, place in (("A", ends[:2]), ("B", ends[2:])):
            if layout.viewport.shows(*place):
                handle = QRectF(-8, -8, 16, 16).translated(layout.position_of(*place))
                painter.fillRect(handle, QColor("white"))
                painter.drawRect(handle)
                painter.drawText(handle.adjusted(-9, -9, 9, 9), _CENTRED, letter)
        painter.setClipping(False)
