"""Painting the words on and around a map."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from gravapp.drawing.maps.picture import Picture

from .map_layout import MapLayout


def paint_labels(painter: QPainter, layout: MapLayout, picture: Picture, muted_ink: QColor) -> None:
    """In the painter's font. Labels that would overlap an earlier one are left out."""
    metrics = QFontMetricsF(painter.font())
    taken = [layout.bar, layout.title]
    for label in picture.labels:
        if not layout.has_coordinates and label.text != "NaN":  # a small map keeps only the warning
            continue
        box = QRectF(0, 0, metrics.horizontalAdvance(label.text) + 4, metrics.height())
        offset = QPointF(label.dx * (box.width() / 2 + 3), label.dy * (box.height() / 2 + 2))
        box.moveCenter(layout.to_widget(label.x, label.y) + offset)
        room = layout.frame if label.is_on_map else layout.panel
        padded = box.adjusted(-2, 0, 2, 0)
        if not room.contains(box) or any(padded.intersects(other) for other in taken):
            continue
        taken.append(box)
        if label.is_on_map:
            painter.fillRect(box, QColor(255, 255, 255, 170))
            painter.setPen(QColor(20, 20, 20))
        else:
            painter.setPen(muted_ink)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, label.text)
