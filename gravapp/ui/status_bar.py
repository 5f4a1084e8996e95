"""The cursor's place and value, and the progress of whatever is running."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QProgressBar, QSizePolicy, QStatusBar

from .widgets import button
from .workspace import Workspace

# Work shorter than this shows no bar, which would only flash.
_DELAY_MS = 150


class StatusBar(QStatusBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._hint = workspace, ""
        self.readout = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.task, self.bar = QLabel(), QProgressBar(textVisible=False)
        self.bar.setMaximumWidth(180)
        self.cancel = button("Cancel", "Stop the work under way (Esc)", workspace.cancel)
        policy = self.cancel.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # or the bar's height would change, and with it the map's
        self.cancel.setSizePolicy(policy)
        self.addWidget(self.readout, 1)
        for widget in (self.task, self.bar, self.cancel):
            self.addPermanentWidget(widget)
        self._delay = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._delay.timeout.connect(lambda: self._show_progress(True))
        self._show_progress(False)
        self.messageChanged.connect(lambda: self.show_readout(""))
        workspace.activity.connect(self._refresh)
        workspace.said.connect(lambda text: self.showMessage(text, 6000 if text else 0))

    def show_hint(self, hint: str) -> None:
        if hint != self._hint:
            self._hint = hint
            self.show_readout("")

    def show_readout(self, text: str) -> None:
        self.readout.setText("" if self.currentMessage() else text or self._hint)

    def _show_progress(self, visible: bool) -> None:
        for widget in (self.task, self.bar, self.cancel):
            widget.setVisible(visible)

    def _refresh(self) -> None:
        busy = self._workspace.busy_channels()
        if not busy:
            self._delay.stop()
            self._show_progress(False)
            return
        self.task.setText(f"{busy[0].title}…")
        self.bar.setMaximum(1000 if busy[0].fraction else 0)
        self.bar.setValue(round(1000 * busy[0].fraction))
        if self.bar.isHidden() and not self._delay.isActive():
            self._delay.start()
