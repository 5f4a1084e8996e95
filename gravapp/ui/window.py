"""The main window: it places the panels and tabs, and takes dropped files."""

from pathlib import Path

from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QTabWidget

from .file_actions import FileActions
from .menus import build_menus
from .panels.probe_panel import ProbePanel
from .panels.sidebar import Sidebar
from .preferences import Preferences
from .status_bar import StatusBar
from .views.checks_view import ChecksView
from .views.map_view import MapView
from .views.page_view import PageView
from .views.poles_view import PolesView
from .widgets import column, holding, row, watch
from .workspace import Workspace

VIEWS: tuple[type[PageView], ...] = (MapView, PolesView, ChecksView)
_PROBE_WIDTH_LINES = 20


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.workspace = workspace = Workspace(self)
        self.preferences = preferences
        self.files = FileActions(self)
        self.sidebar = Sidebar(workspace, self.files.browse_model)
        self.probe = ProbePanel(workspace)
        self.status = StatusBar(workspace)
        self.tabs = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self.views = {kind.title: kind(workspace) for kind in VIEWS}
        for title, view in self.views.items():
            self.tabs.setTabToolTip(self.tabs.addTab(view, title), view.tip)
            view.hovered.connect(self.status.show_readout)
        self.tabs.currentChanged.connect(lambda index: workspace.edit(tab=self.tabs.tabText(index)))
        self.middle = column(self.files.message, self.tabs)
        layout = row(self.sidebar, self.middle, self.probe)
        layout.setStretch(1, 1)
        layout.setSpacing(0)
        self.setCentralWidget(holding(layout))
        self.setStatusBar(self.status)
        self.commands = build_menus(self)
        self.setAcceptDrops(True)
        self.resize(1280, 720)
        watch(workspace, self._refresh)

    @property
    def view(self) -> PageView:
        return self.views[self.workspace.state.tab]

    @property
    def is_settled(self) -> bool:
        return not self.workspace.busy_channels() and self.view.is_settled

    def _refresh(self) -> None:
        state, model = self.workspace.state, self.workspace.model
        self.tabs.setCurrentWidget(self.view)
        self.probe.setFixedWidth(_PROBE_WIDTH_LINES * self.fontMetrics().height())
        self.probe.setVisible(state.probe is not None)
        self.setWindowTitle(f"{model.name.replace('[*]', '')} – gravapp" if model else "gravapp")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            event.acceptProposedAction()
            self.files.open(paths[0])

    def closeEvent(self, event: QCloseEvent) -> None:
        self.hide()
        self.workspace.close()
        super().closeEvent(event)
