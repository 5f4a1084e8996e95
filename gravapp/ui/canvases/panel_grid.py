"""The widget that holds a page's panels."""

import math
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QWidget

from gravapp.drawing.panels import Panel, Plot
from gravapp.ui.widgets import Message, Text, button
from gravapp.ui.workspace import Workspace

from .canvas import Canvas
from .map_canvas import MapCanvas


class PanelGrid(QWidget):
    """Equal cells, placed by hand so that a page's size never depends on what it shows."""

    resized = Signal()
    hovered = Signal(str)

    def __init__(self, workspace: Workspace, navigable: bool) -> None:
        super().__init__()
        self.cells: list[Canvas] = []
        self.enlarges = False  # whether a double click shows one of several panels alone
        self._workspace = workspace
        self._navigable = navigable
        self._panel_types: list[type[Panel]] = []
        self._columns = 1
        self.hint = Text()  # shown in place of panels
        self.hint.setParent(self)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.show_all = button("Show all", "Back to all the panels; a double click or Esc does it too", self._restore)
        self.show_all.setParent(self)
        self.show_all.hide()
        self.banner = Message()
        self.banner.setParent(self)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setMinimumSize(200, 120)

    def show_panels(self, panels: Sequence[Panel], columns: int) -> None:
        """Canvases are kept while they fit the panels, so that a drag goes on across new pictures."""
        panel_types = [type(panel) for panel in panels]
        if panel_types != self._panel_types:
            for cell in self.cells:
                cell.hide()
                cell.deleteLater()
            self.cells = [self._canvas_for(panel) for panel in panels]
            self._panel_types = panel_types
        self._columns = columns
        self._place_cells()
        self.hint.setVisible(not panels)
        for cell, panel in zip(self.cells, panels, strict=True):
            cell.show_panel(panel)
            cell.show()
        self.show_all.setVisible(self._is_enlarged)
        self.show_all.raise_()

    @property
    def _is_enlarged(self) -> bool:
        return self.enlarges and len(self.cells) == 1 and self._workspace.state.enlarged is not None

    def _pressed(self) -> None:
        self._workspace.takes_double_clicks = self._is_enlarged or (self.enlarges and len(self.cells) > 1)

    def _enlarge(self, canvas: Canvas) -> None:
        if self._is_enlarged:
            self._restore()
        elif self.enlarges and len(self.cells) > 1 and canvas in self.cells:
            self._workspace.enlarge(self.cells.index(canvas))

    def _restore(self) -> None:
        self._workspace.enlarge(None)

    def flag(self, text: str, is_error: bool) -> None:
        """Over the page, not in a layout: a new size would ask for a new page."""
        self.banner.say(text, is_error)
        self._place_banner()
        self.banner.raise_()

    def _canvas_for(self, panel: Panel) -> Canvas:
        canvas: Canvas
        if isinstance(panel, Plot):
            from .plot_canvas import PlotCanvas  # pyqtgraph is slow to import

            canvas = PlotCanvas(self)
            # Queued, since the new page would delete the band while it still handles the mouse.
            canvas.band_dragged.connect(self._set_band, Qt.ConnectionType.QueuedConnection)
        else:
            canvas = MapCanvas(self, self._workspace, navigable=self._navigable)
        canvas.hovered.connect(self.hovered)
        canvas.pressed.connect(self._pressed)
        canvas.double_clicked.connect(partial(self._enlarge, canvas))
        return canvas

    def _set_band(self, lowest_degree: int, highest_degree: int) -> None:
        self._workspace.edit(field={"nmin": lowest_degree, "nmax": highest_degree})

    def _place_cells(self) -> None:
        self.hint.setGeometry(self.rect().adjusted(40, 0, -40, 0))
        self.show_all.adjustSize()
        self.show_all.move(self.width() - self.show_all.width() - 6, self.height() - self.show_all.height() - 6)
        rows = max(math.ceil(len(self.cells) / self._columns), 1)
        width = self.width() // self._columns
        height = self.height() // rows
        for index, cell in enumerate(self.cells):
            row, column = divmod(index, self._columns)
            cell.setGeometry(column * width, row * height, width, height)

    def _place_banner(self) -> None:
        width = self.width() - 8
        height = self.banner.heightForWidth(width)
        self.banner.setGeometry(4, self.height() - height - 2, width, height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_cells()
        self._place_banner()
        self.resized.emit()
