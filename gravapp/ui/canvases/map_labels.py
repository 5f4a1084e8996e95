"""Painting the words on and around a map."""

import math
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QPen

from gravapp.drawing.maps.lettering import DOT_RADIUS, HALO_WIDTH, Box, Ink, Name, ScaleBar
from gravapp.drawing.maps.picture import Picture

from .map_layout import MapLayout

_HALO_ALPHA = 215
_OUTLINE_SIZE = 64  # pixels; letters are shaped this large and scaled down, since a font's size is a whole number
_WARNING = "NaN"


def paint_labels(painter: QPainter, layout: MapLayout, picture: Picture, muted_ink: QColor) -> None:
    """In the painter's font. Labels that would overlap a name or an earlier label are left out."""
    lettered = _paint_geography(painter, layout, picture)
    metrics = QFontMetricsF(painter.font())
    taken = [layout.bar, layout.title]
    for label in picture.labels:
        is_warning = label.text == _WARNING
        if not layout.has_coordinates and not is_warning:
            continue
        box = QRectF(0, 0, metrics.horizontalAdvance(label.text) + 4, metrics.height())
        offset = QPointF(label.dx * (box.width() / 2 + 3), label.dy * (box.height() / 2 + 2))
        box.moveCenter(layout.to_widget(label.x, label.y) + offset)
        room = layout.frame if label.is_on_map else layout.panel
        padded = box.adjusted(-2, 0, 2, 0)
        obstacles = taken if is_warning else taken + lettered
        if not room.contains(box) or any(padded.intersects(other) for other in obstacles):
            continue
        taken.append(box)
        if label.is_on_map:
            painter.fillRect(box, QColor(255, 255, 255, 170))
            painter.setPen(QColor(20, 20, 20))
        else:
            painter.setPen(muted_ink)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, label.text)


def _paint_geography(painter: QPainter, layout: MapLayout, picture: Picture) -> list[QRectF]:
    """Returns the room that the names and the scale bar take."""
    names = picture.geography.names
    bar = picture.geography.scale_bar
    boxes = [name.box for name in names]
    painter.save()
    for name in names:
        _paint_name(painter, layout, name)
    if bar is not None:
        _paint_scale_bar(painter, layout, bar)
        boxes.append(bar.box)
    painter.restore()
    return [_in_widget(layout, box) for box in boxes]


def _in_widget(layout: MapLayout, box: Box) -> QRectF:
    return QRectF(layout.to_widget(box.left, box.top), layout.to_widget(box.right, box.bottom))


def _pen(colour: QColor, width: float) -> QPen:
    return QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def _paint_name(painter: QPainter, layout: MapLayout, name: Name) -> None:
    box = _in_widget(layout, name.box)
    font = QFont(painter.font())
    font.setItalic(name.is_italic)
    font.setBold(name.is_bold)
    ratio = painter.device().devicePixelRatioF()
    image = _lettered(name.text, font.toString(), name.size, round(box.width()), name.ink, ratio)
    target = QRectF(QPointF(), image.deviceIndependentSize())
    target.moveCenter(box.center())
    if name.dot is not None:
        dot = layout.to_widget(*name.dot)
        # A font that is narrower than the box allows for must not drift away from its dot.
        if dot.x() < box.left():
            target.moveLeft(box.left() - HALO_WIDTH)
        elif dot.x() > box.right():
            target.moveRight(box.right() + HALO_WIDTH)
        painter.setPen(QPen(QColor(*name.ink.halo), 0.9))
        painter.setBrush(QColor(*name.ink.letters))
        painter.drawEllipse(dot, DOT_RADIUS + 0.45, DOT_RADIUS + 0.45)
    on_whole_pixels = QPointF((target.topLeft() * ratio).toPoint()) / ratio
    painter.drawImage(on_whole_pixels, image)


@lru_cache(maxsize=1024)
def _lettered(text: str, font_description: str, size: float, widest: int, ink: Ink, ratio: float) -> QImage:
    """The text over its halo. Stroking letters is slow, and a moving map shows the same names frame after frame."""
    font = QFont()
    font.fromString(font_description)
    font.setPixelSize(_OUTLINE_SIZE)
    metrics = QFontMetricsF(font)
    outline = QPainterPath()
    outline.setFillRule(Qt.FillRule.WindingFill)
    outline.addText(0, metrics.ascent(), font, text)
    advance = max(metrics.horizontalAdvance(text), 1.0)
    upright_scale = size / _OUTLINE_SIZE
    level_scale = min(upright_scale, widest / advance)
    width = advance * level_scale + 2 * HALO_WIDTH
    height = metrics.height() * upright_scale + 2 * HALO_WIDTH

    image = QImage(math.ceil(width * ratio), math.ceil(height * ratio), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    painter = QPainter(image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(HALO_WIDTH, HALO_WIDTH)
    painter.scale(level_scale, upright_scale)
    painter.strokePath(outline, _pen(QColor(*ink.halo, _HALO_ALPHA), HALO_WIDTH / upright_scale))
    painter.fillPath(outline, QColor(*ink.letters))
    painter.end()
    return image


def _paint_scale_bar(painter: QPainter, layout: MapLayout, bar: ScaleBar) -> None:
    ink = bar.caption.ink
    line = QPainterPath(layout.to_widget(bar.left, bar.row - bar.tick))
    line.lineTo(layout.to_widget(bar.left, bar.row))
    line.lineTo(layout.to_widget(bar.right, bar.row))
    line.lineTo(layout.to_widget(bar.right, bar.row - bar.tick))
    painter.strokePath(line, _pen(QColor(*ink.halo, _HALO_ALPHA), 1.4 + HALO_WIDTH))
    painter.strokePath(line, _pen(QColor(*ink.letters), 1.4))
    _paint_name(painter, layout, bar.caption)
