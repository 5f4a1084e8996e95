"""The column of controls on the left."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QToolButton, QWidget

from gravapp.scenes.heeded import COMPARE_AND_SMOOTH, CONVENTIONS, Control, heeded
from gravapp.scenes.state import ViewState
from gravapp.ui.widgets import Text, column, holding, watch
from gravapp.ui.workspace import Workspace

from .band import BandPanel
from .compare import ComparePanel
from .conventions import ConventionsPanel
from .model import ModelPanel
from .quantity import QuantityPicker
from .region import RegionPanel
from .series import SeriesPanel
from .terrain import TerrainPanel


def _fold(title: str, tip: str, content: QWidget) -> QToolButton:
    """A button that shows and hides `content`, which may gain and lose rows while it is open."""
    toggle = QToolButton(autoRaise=True, arrowType=Qt.ArrowType.RightArrow)
    toggle.setText(title)
    toggle.setToolTip(tip)
    toggle.setCheckable(True)
    toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    toggle.setIconSize(QSize(10, 10))

    def unfold(is_open: bool) -> None:
        content.setVisible(is_open)
        toggle.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)

    toggle.toggled.connect(unfold)
    content.hide()
    return toggle


class Sidebar(QScrollArea):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.model = ModelPanel(workspace)
        self.quantity = QuantityPicker(workspace)
        self.band = BandPanel(workspace)
        self.terrain = TerrainPanel(workspace)
        self.region = RegionPanel(workspace)
        self.compare = ComparePanel(workspace)
        self.conventions = ConventionsPanel(workspace)
        self.compare_fold = _fold("Compare and smooth", "A second model, and filters", self.compare)
        self.conventions_fold = _fold("Conventions", "Ellipsoid, tides, axes and method", self.conventions)

        self._compare_part = holding(column(self.compare_fold, self.compare))
        self._conventions_part = holding(column(self.conventions_fold, self.conventions))
        folds = column(self._compare_part, self._conventions_part)
        folds.setSpacing(2)
        self._remark = Text("This tab draws one function. The model gives it only coastlines.")
        self._filler = QWidget()  # takes the spare room while the list of quantities is away
        parts = (self.model, self._remark, self.quantity, self.band, self.terrain, self.region, folds, self._filler)
        layout = column(*parts)
        layout.setStretchFactor(self.quantity, 1)
        layout.setStretchFactor(self._filler, 1)
        layout.setSpacing(8)
        layout.setContentsMargins(8, 8, 6, 2)
        self._of_model = holding(layout)
        self.series = SeriesPanel(workspace)
        self.setWidget(holding(column(self._of_model, self.series)))
        watch(workspace, lambda: self._show_controls(workspace.state))

    def _show_controls(self, state: ViewState) -> None:
        self._of_model.setVisible(state.tab != "Series")
        self.series.setVisible(state.tab == "Series")
        self._remark.setVisible(state.tab == "Legendre")
        controls = heeded(state)
        self.quantity.setVisible(Control.QUANTITY in controls)
        self._filler.setVisible(Control.QUANTITY not in controls)
        self.region.setVisible(Control.REGION in controls)
        self._compare_part.setVisible(bool(controls & COMPARE_AND_SMOOTH))
        self._conventions_part.setVisible(bool(controls & CONVENTIONS))

    def sizeHint(self) -> QSize:
        return QSize(20 * self.fontMetrics().height(), 400)

    def minimumSizeHint(self) -> QSize:
        return QSize(self.sizeHint().width(), 100)
