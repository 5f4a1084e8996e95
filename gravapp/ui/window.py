"""The main window: it places the panels and tabs, and ties them to files and preferences."""

from pathlib import Path

from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QTabWidget

from gravapp.io.resources import RESOURCES
from gravapp.scenes.heeded import Control, heeded
from gravapp.scenes.preferences import Preferences, Theme

from . import appearance
from .dialogs.notices import show_crash
from .dialogs.points_dialog import PointsDialog
from .file_actions.copying import Copier
from .file_actions.opening import Opener
from .file_actions.prompt import FilePrompt
from .file_actions.saving import Saver
from .lesson_bar import LessonBar
from .menus import Menus
from .probe_panel import ProbePanel
from .sidebar.panel import Sidebar
from .status_bar import StatusBar
from .tabs.checks import ChecksTab
from .tabs.compare import CompareTab
from .tabs.integrals import IntegralsTab
from .tabs.legendre import LegendreTab
from .tabs.map import MapTab
from .tabs.poles import PolesTab
from .tabs.series import SeriesTab
from .tabs.spectrum import SpectrumTab
from .tabs.tab import PageTab
from .widgets import column, holding, row, watch
from .workspace import Workspace

_PROBE_WIDTH_LINES = 23


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences = preferences
        self.is_presenting = False
        self.workspace = workspace = Workspace(self)

        self.files = FilePrompt(self)
        self.opener = Opener(workspace, self.files, preferences)
        self.saver = Saver(workspace, self.files)
        self.copier = Copier(workspace, self.files.message)
        self.points = PointsDialog(self, workspace)
        self.sidebar = Sidebar(workspace)
        self.probe = ProbePanel(workspace)
        self.status = StatusBar(workspace)
        self.lesson = LessonBar(workspace)

        self.map = MapTab(workspace)
        poles = PolesTab(workspace)
        checks = ChecksTab(workspace)
        self.integrals = IntegralsTab(workspace)
        self.spectrum = SpectrumTab(workspace)
        legendre = LegendreTab(workspace)
        self.compare = CompareTab(workspace)
        self.series = SeriesTab(workspace)
        self.tabs: dict[str, PageTab] = {}  # by title
        self.tab_widget = QTabWidget(documentMode=True)
        for tab in (self.map, poles, checks, self.integrals, self.spectrum, legendre, self.compare):
            self._add_tab(tab)
        self._add_tab(self.series)
        self.tab_widget.currentChanged.connect(lambda index: workspace.edit(tab=list(self.tabs)[index]))

        self._connect_files()
        self._connect_series()
        self._lay_out()
        self.commands = self._add_menus().commands
        self.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
        self.setAcceptDrops(True)
        if preferences.theme != "system":
            appearance.use_theme(preferences.theme)
        self.lesson.toggled.connect(self._refresh)
        workspace.crashed.connect(self.report_crash)
        watch(workspace, self._refresh)

    def _add_tab(self, tab: PageTab) -> None:
        self.tabs[tab.title] = tab
        tab.grid.enlarges = True
        index = self.tab_widget.addTab(tab, tab.title)
        self.tab_widget.setTabToolTip(index, tab.tip)
        tab.hovered.connect(self.status.show_readout)
        tab.shown.connect(self._show_hint)

    def _connect_files(self) -> None:
        """The panels ask for files by signals, and know nothing of how these are opened or saved."""
        opener = self.opener
        opener.points_opened.connect(self.points.present)
        opener.grid_opened.connect(self.integrals.open_grid)
        opener.lesson_opened.connect(self.lesson.play)
        self.sidebar.model.browse_requested.connect(opener.browse_model)
        self.sidebar.model.library_requested.connect(opener.show_library)
        self.sidebar.compare.browse_requested.connect(opener.browse_other_model)
        self.sidebar.terrain.browse_requested.connect(opener.browse_terrain)
        opener.terrain_opened.connect(self.sidebar.terrain.open_file)
        self.integrals.file_requested.connect(self.files.ask_to_open)
        self.spectrum.browse_requested.connect(lambda: self.files.ask_to_open("Add a model", self.spectrum.add_model))
        opener.values_opened.connect(self.compare.open_file)
        self.points.compare_requested.connect(self.compare.open_source)
        self.compare.browse_requested.connect(opener.browse_values)
        self.compare.model_requested.connect(lambda: self.files.ask_to_open("Rank a model", self.compare.add_model))

        saver = self.saver
        self.compare.report_requested.connect(lambda: saver.save_report(self.compare))
        self.points.save_requested.connect(saver.save_points)
        self.map.profile.save_requested.connect(lambda: saver.save_figure_or_table(self.map.profile))
        self.map.sweep.save_requested.connect(lambda states: saver.save_sweep(self.map.scene(), states))
        self.lesson.save_requested.connect(lambda: saver.save_lesson(self.lesson.draft))

    def _connect_series(self) -> None:
        tab = self.series
        panel = self.sidebar.series
        self.opener.series_opened.connect(tab.show_afresh)
        tab.shown.connect(lambda: panel.show_page(tab.page))
        tab.browse_requested.connect(lambda: self.files.ask_to_open("Open a basin's outline", tab.open_basin))
        tab.save_requested.connect(lambda: self.saver.save_series_plot(tab.plot))
        panel.browse_requested.connect(
            lambda: self.files.ask_to_open("Open a glacial adjustment", panel.open_adjustment)
        )

    def _lay_out(self) -> None:
        middle = column(self.files.message, self.lesson, self.tab_widget)
        layout = row(self.sidebar, middle, self.probe)
        layout.setStretchFactor(middle, 1)
        layout.setSpacing(0)
        self.setCentralWidget(holding(layout))
        self.setStatusBar(self.status)
        self.setMinimumSize(900, 560)
        self.resize(1280, 720)

    def _add_menus(self) -> Menus:
        menus = Menus(self, self.workspace, current_tab=lambda: self.current_tab)
        menus.add_file_menu(self.opener, self.saver, self.preferences)
        menus.add_edit_menu(
            self.copier,
            self.opener,
            find_quantity=self._find_quantity,
            find_place=self._find_place,
            escape=self._escape,
        )
        menus.add_view_menu(
            self.tabs,
            self.opener.overlayer,
            toggle_sidebar=self._toggle_sidebar,
            toggle_presentation=lambda: self.present(not self.is_presenting),
            use_theme=self.use_theme,
        )
        menus.add_tools_menu(self.map, show_points=self.points.present)
        menus.add_lessons_menu(self.lesson, self.opener, self.files.message)
        menus.add_help_menu()
        return menus

    @property
    def current_tab(self) -> PageTab:
        return self.tabs[self.workspace.state.tab]

    @property
    def is_settled(self) -> bool:
        """Whether it shows the present state, with nothing more to come."""
        return self.workspace.is_idle and self.current_tab.is_settled

    def _refresh(self) -> None:
        state = self.workspace.state
        model = self.workspace.model
        has_series_tab = bool(state.series.files) or state.tab == "Series"
        self._show_current_tab()
        self.tab_widget.setTabVisible(self.tab_widget.indexOf(self.series), has_series_tab)
        self.probe.setFixedWidth(_PROBE_WIDTH_LINES * self.fontMetrics().height())
        self.probe.setVisible(state.probe is not None and state.tab in ("Map", "Poles"))
        self._show_hint()
        # A projected lesson gives its room to the picture, until the side panel is asked for.
        is_bare = self.is_presenting and self.sidebar.isHidden() and self.lesson.is_playing
        self.current_tab.set_bare(is_bare)
        self.tab_widget.tabBar().setVisible(not is_bare)
        if model is None or state.tab == "Series":
            self.setWindowTitle("gravapp")
        else:
            name = model.name.replace("[*]", "")  # Qt's placeholder for unsaved changes
            self.setWindowTitle(f"{name} – gravapp")

    def _show_hint(self) -> None:
        tab = self.current_tab
        has_small_panels = len(tab.grid.cells) > 1
        self.status.show_hint(f"{tab.hint} · double-click enlarges" if has_small_panels else tab.hint)

    def _show_current_tab(self) -> None:
        """The Compare tab is there only while it has a file, or is asked for."""
        state = self.workspace.state
        compare_index = self.tab_widget.indexOf(self.compare)
        if state.tab == self.compare.title:
            self.tab_widget.setTabVisible(compare_index, True)
        self.tab_widget.setCurrentWidget(self.current_tab)
        if state.tab != self.compare.title:
            self.tab_widget.setTabVisible(compare_index, state.compare.file is not None)

    def use_theme(self, theme: Theme) -> None:
        appearance.use_theme(theme)
        self.preferences.theme = theme

    def present(self, is_presenting: bool) -> None:
        self.is_presenting = is_presenting
        appearance.use_large_type(is_presenting)
        self.sidebar.setVisible(not is_presenting)
        if is_presenting:
            self.showFullScreen()
            self.workspace.said.emit("Esc or F5 leaves presentation mode; F9 shows the controls.")
        else:
            self.showNormal()
            self.workspace.said.emit("")
        self._refresh()

    def _toggle_sidebar(self) -> None:
        self.sidebar.setVisible(self.sidebar.isHidden())
        self._refresh()

    def _find_quantity(self) -> None:
        if Control.QUANTITY not in heeded(self.workspace.state):
            self.workspace.edit(tab="Map")
        self.sidebar.show()
        self.sidebar.quantity.search.setFocus()
        self.sidebar.quantity.search.selectAll()

    def _find_place(self) -> None:
        if Control.REGION not in heeded(self.workspace.state):
            self.workspace.edit(tab="Map")
        self.sidebar.show()
        self.sidebar.region.search.start()

    def _escape(self) -> None:
        """Stops the work under way; where there is none, shows all panels again, or leaves presentation mode."""
        if self.workspace.is_idle and self.workspace.state.enlarged is not None:
            self.workspace.enlarge(None)
            return
        if self.is_presenting and self.workspace.is_idle:
            self.present(False)
        self.series.time_bar.stop()
        self.map.sweep.stop()
        self.workspace.cancel()

    def report_crash(self, error: BaseException) -> None:
        show_crash(self, error, self.preferences.folder)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _local_paths(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _local_paths(event):
            event.acceptProposedAction()
            if self.current_tab is self.series and paths[0].suffix.lower() == ".geojson":
                self.series.open_basin(paths[0])
            else:
                self.opener.open_dropped(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.workspace.model is not None:
            self.preferences.last_state = self.workspace.state
        # Out of sight first, since the workers may take a moment to stop.
        self.points.hide()
        self.hide()
        self.workspace.close()
        super().closeEvent(event)


def _local_paths(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
