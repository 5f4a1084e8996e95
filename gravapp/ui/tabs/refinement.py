"""Refining the page on show, once the user has paused."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from gravapp.engine.errors import InputError
from gravapp.engine.numerics.threads import Run
from gravapp.scenes.page import Page
from gravapp.ui.workspace import Workspace

_PAUSE_MS = 250


class Refinement(QObject):
    """It has a thread of its own, so the next page never waits for it to stop."""

    finished = Signal(Page)
    failed = Signal(InputError)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.is_enabled = True
        self.channel = workspace.channel(f"{type(parent).__name__}-refinement")
        self._workspace = workspace
        self._refine: Callable[[Run], Page] | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._begin)

    @property
    def is_pending(self) -> bool:
        return self._pause.isActive() or self.channel.busy

    def follow(self, page: Page) -> None:
        self.stop()
        if self.is_enabled and page.refine is not None:
            self._refine = page.refine
            self._pause.start()

    def stop(self) -> None:
        self._refine = None
        self._pause.stop()
        if self.channel.busy:
            self.channel.stop()

    def _begin(self) -> None:
        is_dragging = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        if is_dragging or self._workspace.is_playing:
            self._pause.start()
        elif self._refine is not None:
            self.channel.submit("Refining", work=self._refine, done=self.finished.emit, failed=self.failed.emit)
