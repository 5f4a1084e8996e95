"""What all tabs share: asking for a page whenever the state changes, and showing it."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import ClassVar

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from gravapp.drawing.maps.picture import Picture
from gravapp.drawing.panels import Plot
from gravapp.engine.errors import InputError
from gravapp.engine.numerics.threads import Run
from gravapp.scenes.page import Build, Page, Scene
from gravapp.scenes.state import ViewState
from gravapp.ui.canvases.map_canvas import MapCanvas
from gravapp.ui.canvases.panel_grid import PanelGrid
from gravapp.ui.canvases.table_view import TableView
from gravapp.ui.widgets import Message, Part, Text, as_tooltip, button, column, row
from gravapp.ui.workspace import Workspace

from .refinement import Refinement

_RESIZE_DELAY_MS = 60


class PageTab(QWidget):
    """A subclass passes its scene's two functions, makes its controls, and hands them to `lay_out`."""

    title: ClassVar[str]
    tip: ClassVar[str]
    hint: ClassVar[str] = "The wheel zooms a plot, and dragging moves it"
    navigable: ClassVar[bool] = False  # whether its maps zoom and pan
    table_below: ClassVar[bool] = True  # or else beside the panels
    most_table_rows: ClassVar[int] = 7  # below the panels; more are reached by scrolling
    caption_lines: ClassVar[int] = 3

    shown = Signal()
    failed = Signal(InputError)
    hovered = Signal(str)

    def __init__(
        self,
        workspace: Workspace,
        build: Build,
        used_part: Callable[[ViewState], ViewState],
    ) -> None:
        super().__init__()
        self.workspace = workspace
        self.build = build
        self.channel = workspace.channel(type(self).__name__)
        self.refinement = Refinement(workspace, self)
        self.page: Page | None = None
        self._used_part = used_part
        self._asked: Scene | None = None
        self._is_bare = False

        self.toolbar = QWidget()
        self.message = Message()  # for the controls
        self.grid = PanelGrid(workspace, navigable=self.navigable)
        self.grid.hint.setText("Computing…")
        self.table = TableView(below=self.table_below, most_rows=self.most_table_rows)
        self.caption = Text()
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.retry = button("Resume", "Compute what was cancelled", self.resume)
        self.retry.hide()
        self.body: QBoxLayout = column(self.grid, self.table) if self.table_below else row(self.grid, self.table)
        self.body.setStretchFactor(self.grid, 1)
        self.footer = row(self.caption, self.retry)
        self._fit_caption()

        self._resize_delay = QTimer(self, singleShot=True, interval=_RESIZE_DELAY_MS)
        self._resize_delay.timeout.connect(self.refresh)
        self.grid.resized.connect(self._resize_delay.start)
        self.grid.hovered.connect(self.hovered)
        self.channel.cancelled.connect(self._cancelled)
        self.refinement.finished.connect(self._show)
        self.refinement.failed.connect(self._refinement_failed)
        self.refinement.channel.cancelled.connect(self.retry.show)

    def lay_out(self, *control_rows: Part) -> QBoxLayout:
        """Puts the controls over the page, and starts to follow the state. Returns the tab's layout."""
        self.toolbar.setLayout(column(*control_rows))
        layout = column(self.toolbar, self.message, self.body, self.footer)
        layout.setStretchFactor(self.body, 1)
        layout.setContentsMargins(6, 6, 6, 2)
        self.setLayout(layout)
        self.workspace.changed.connect(self.refresh)
        return layout

    def set_bare(self, is_bare: bool) -> None:
        """Leaves out the controls and the caption."""
        self._is_bare = is_bare
        self.toolbar.setVisible(not is_bare)
        self._fit_caption()

    def _fit_caption(self) -> None:
        """Its height never follows its text, or the page would change size with what it says."""
        if self._is_bare or not self.caption_lines:
            self.caption.setFixedHeight(0)
        else:
            self.caption.setFixedHeight(self.caption_lines * self.fontMetrics().lineSpacing() + 2)

    def canvases(self) -> list[MapCanvas]:
        return [cell for cell in self.grid.cells if isinstance(cell, MapCanvas)]

    def first_picture(self) -> Picture | None:
        canvases = self.canvases()
        return canvases[0].picture if canvases else None

    def scene(self) -> Scene | None:
        """The request for the page that it should be showing; None until there is a model."""
        workspace = self.workspace
        if workspace.model is None:
            return None
        enlarged = workspace.state.enlarged if self.grid.enlarges else None
        return Scene(
            state=replace(self._used_part(workspace.state), enlarged=enlarged),
            model=workspace.model,
            width=self.grid.width(),
            height=self.grid.height(),
            line=self.fontMetrics().height(),
            pixel_ratio=self.devicePixelRatioF(),
            compared=workspace.compared,
        )

    @property
    def is_settled(self) -> bool:
        """Whether the page will stay as it is until the user acts, which it does only once it is refined."""
        is_working = self.channel.busy or self.refinement.is_pending or self._resize_delay.isActive()
        return not is_working and self._asked == self.scene()

    def refresh(self) -> None:
        scene = self.scene()
        if scene is None or scene == self._asked or not self.isVisible():
            return
        self._asked = scene
        self.retry.hide()
        self.refinement.stop()
        show_preview = None if self.workspace.is_playing else self.channel.interim(self._show)
        request = replace(scene, preview=show_preview)
        build = self.build

        def work(run: Run) -> Page:
            page = build(request, run)
            if any(isinstance(panel, Plot) for panel in page.panels):
                import_module("pyqtgraph")  # slow the first time, so not on the GUI thread
            return page

        self.channel.submit("Computing", work=work, done=self._show_latest, failed=self._failed, overtaken=self._show)

    def forget_page(self) -> None:
        """For when the last good view would be of something else altogether."""
        self.refinement.stop()
        self.page = None
        self._asked = None
        self.table.show_table(None)
        self.grid.show_panels([], 1)
        self.grid.hint.setText("")
        self.caption.setText("")

    def _show_latest(self, page: Page) -> None:
        self.refinement.follow(page)  # first, since showing it may ask for the next
        self._show(page)

    def _show(self, page: Page) -> None:
        self.page = page
        self.table.show_table(page.table)
        self.grid.show_panels(page.figure.panels, page.figure.columns)
        self.grid.hint.setText(page.caption)  # which shows only where there are no panels
        self.caption.setText(page.caption if page.panels else "")
        self.caption.setToolTip(as_tooltip(page.caption))
        self.grid.flag(" ".join(page.all_warnings), is_error=False)
        self.shown.emit()

    def _failed(self, error: InputError) -> None:
        text = str(error)
        if self.page is not None:
            text += "  The last good view stays."
        self.grid.flag(text, is_error=True)
        self.grid.hint.setText("Nothing to show; the reason is below.")
        self.failed.emit(error)

    def _refinement_failed(self, error: InputError) -> None:
        warnings = self.page.all_warnings if self.page else ()
        self.grid.flag(" ".join([*warnings, f"The statistics stay approximate: {error}"]), is_error=False)

    def _cancelled(self) -> None:
        self.grid.flag("Cancelled. What is shown was made for the settings in its title.", is_error=False)
        self.grid.hint.setText("")
        self.retry.show()

    def resume(self) -> None:
        self._asked = None
        self.refresh()

    @property
    def banner(self) -> Message:
        """Where the page's errors and warnings appear."""
        return self.grid.banner

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if self.channel.busy or self.refinement.is_pending:
            self.channel.stop()
            self.refinement.stop()
            self._asked = None

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._fit_caption()
            self._resize_delay.start()
