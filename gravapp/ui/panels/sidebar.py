"""The column of controls on the left."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea
from superqt import QCollapsible

from ..widgets import column, holding
from ..workspace import Workspace
from .conventions_panel import ConventionsPanel
from .field_panel import FieldPanel
from .model_panel import ModelPanel
from .quantity_picker import QuantityPicker
from .region_panel import RegionPanel


class Sidebar(QScrollArea):
    def __init__(self, workspace: Workspace, browse: Callable[[], object]) -> None:
        super().__init__(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.model = ModelPanel(workspace, browse)
        self.quantity = QuantityPicker(workspace)
        self.field = FieldPanel(workspace)
        self.region = RegionPanel(workspace)
        self.conventions = ConventionsPanel(workspace)
        self.fold = QCollapsible("Conventions", expandedIcon="▼", collapsedIcon="▶")
        self.fold.setDuration(0)
        self.fold.addWidget(self.conventions)
        self.fold.toggleButton().setToolTip("Ellipsoid, surface, axes and method")
        self.fold.layout().setContentsMargins(0, 0, 0, 0)
        self.fold.content().layout().setContentsMargins(0, 2, 0, 0)
        # superqt fixes the height on opening, but rows come and go.
        self.fold.toggled.connect(lambda is_open: self.fold.content().setMaximumHeight(2000 if is_open else 0))
        self.fold.toggled.connect(self.conventions.setVisible)
        self.conventions.hide()
        layout = column(self.model, self.quantity, self.field, self.region, self.fold)
        layout.setStretch(1, 1)
        layout.setSpacing(9)
        layout.setContentsMargins(8, 8, 6, 4)
        self.setWidget(holding(layout))

    def sizeHint(self) -> QSize:
        return QSize(19 * self.fontMetrics().height(), 400)

    def minimumSizeHint(self) -> QSize:
        return QSize(self.sizeHint().width(), 100)
