"""What the widgets for a map and for a plot have in common."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gravapp.drawing.panels import Panel


class Canvas(QWidget):
    hovered = Signal(str)  # what lies under the mouse, for the status bar
    pressed = Signal()
    double_clicked = Signal()

    def show_panel(self, panel: Panel) -> None:
        """Each subclass shows one kind of panel."""
        raise NotImplementedError

    def show_cursor(self, x: float | None) -> None:
        """Marks a position along a plot's horizontal axis, until the next panel. A map has no such axis."""
