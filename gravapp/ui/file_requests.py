"""Files that the system asks a running program to open. macOS does so in place of passing arguments."""

import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent


class FileRequests(QObject):
    """Make it before any event is processed. What arrives before there is a window waits for it.

    It sees each of the application's events, so it is for macOS alone.
    """

    def __init__(self, application: QObject) -> None:
        super().__init__(application)
        self._waiting: list[Path] = []
        self._open: Callable[[Sequence[Path]], object] | None = None
        # Cocoa also announces the words of Python's own command line as files, such as the script's name.
        self._own_arguments = {os.path.abspath(word) for word in sys.orig_argv[1:]}
        # Files that were opened together arrive one by one, and may be the months of a series.
        self._gathering = QTimer(self, singleShot=True, interval=0)
        self._gathering.timeout.connect(self._deliver)
        application.installEventFilter(self)

    def deliver_to(self, open_files: Callable[[Sequence[Path]], object]) -> None:
        self._open = open_files
        self._gathering.start()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent) or not event.file():
            return False
        path = os.path.abspath(event.file())
        if path in self._own_arguments:
            self._own_arguments.remove(path)
        else:
            self._waiting.append(Path(path))
            self._gathering.start()
        return True

    def _deliver(self) -> None:
        if self._open is not None and self._waiting:
            paths = self._waiting
            self._waiting = []
            self._open(paths)
