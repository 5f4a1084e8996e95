"""The cursor's place and value, and the progress of whatever is running."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QProgressBar, QSizePolicy, QStatusBar

from .widgets import button
from .workspace import Workspace

# Work shorter than this shows no bar, which would only flash.
_DELAY_MS = 150
_MESSAGE_MS = 6000
_BAR_STEPS = 1000
_COMPILING = "Compiling for this processor, just this once"


class StatusBar(QStatusBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._hint = ""
        self._is_compiling = False
        self.readout = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.task = QLabel()
        self.bar = QProgressBar(textVisible=False)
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
        workspace.said.connect(lambda text: self.showMessage(text, _MESSAGE_MS if text else 0))

    def show_hint(self, hint: str) -> None:
        if hint != self._hint:
            self._hint = hint
            self.show_readout("")

    def show_readout(self, text: str) -> None:
        """The hint stands in for an empty text. Both give way to a passing message."""
        if self.currentMessage():
            self.readout.setText("")
        else:
            self.readout.setText(text or self._hint)

    def show_compiling(self, is_compiling: bool) -> None:
        """Whether that is what the work under way waits for."""
        self._is_compiling = is_compiling
        self._refresh()

    def _show_progress(self, visible: bool) -> None:
        for widget in (self.task, self.bar, self.cancel):
            widget.setVisible(visible)

    def _refresh(self) -> None:
        busy = self._workspace.busy_channels()
        if not busy:
            self._delay.stop()
            self._show_progress(False)
            return
        channel = busy[0]
        is_waiting = self._is_compiling and not channel.fraction and channel is not self._workspace.loading
        title = _COMPILING if is_waiting else channel.title
        self.task.setText(f"{title}…")
        self.bar.setMaximum(_BAR_STEPS if channel.fraction else 0)  # a maximum of 0 shows a bar that sways
        self.bar.setValue(round(_BAR_STEPS * channel.fraction))
        if self.bar.isHidden() and not self._delay.isActive():
            self._delay.start()
