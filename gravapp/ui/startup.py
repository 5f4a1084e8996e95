"""Running the window: what it opens on, and the screenshot that can be taken in place of a session."""

import gc
import signal
import sys
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from gravapp.engine.errors import InputError
from gravapp.io import library
from gravapp.io.files import atomic
from gravapp.scenes.preferences import Preferences, default_folder
from gravapp.scenes.state import ModelSource, ViewState

from .file_requests import FileRequests
from .first_pages import FirstPages
from .window import MainWindow

_POLL_MS = 30


def start(window: MainWindow, source: ModelSource | None) -> None:
    """With what was asked for, or else the last state. The window is never left empty."""
    workspace = window.workspace

    def fall_back(error: InputError, wanted: ViewState | None = None) -> None:
        if workspace.model is None and wanted != ViewState():
            workspace.restore(ViewState())
            window.files.message.say(str(error))

    def resume_asking() -> None:
        window.opener.asks_for_moved_files = True

    workspace.model_failed.connect(fall_back)
    window.files.failed.connect(fall_back)
    if source is None:
        # Nobody asked for the last model, so nobody is asked where it has gone.
        window.opener.asks_for_moved_files = False
        workspace.model_opened.connect(resume_asking)
        workspace.restore(window.preferences.last_state)
    elif source == ModelSource(source.name) and not library.known_name(source.name):
        window.opener.open(Path(source.name))  # without a model's options, it may be any kind of file
    else:
        workspace.open_model(source)


class _Screenshot:
    """Saves the window once it has settled, and closes it. The first failure closes it too."""

    def __init__(self, window: MainWindow, path: Path) -> None:
        self.errors: list[InputError] = []
        self._window = window
        self._path = path
        window.files.failed.connect(self._fail)
        window.workspace.model_failed.connect(self._fail)
        window.workspace.model_failed.disconnect(window.opener.offer_remedy)  # nobody is there to ask
        window.opener.asks_about_network = False
        for tab in window.tabs.values():
            tab.failed.connect(self._fail)
        poll = QTimer(window, interval=_POLL_MS)
        poll.timeout.connect(self._take_if_settled)
        poll.start()

    def _fail(self, error: InputError) -> None:
        self.errors.append(error)
        self._window.close()

    def _take_if_settled(self) -> None:
        window = self._window
        if not (window.isVisible() and window.current_tab.page and window.is_settled):
            return
        try:
            with atomic(self._path) as scratch:
                if not window.grab().save(str(scratch), "PNG"):
                    raise InputError(f"{self._path}: cannot be written; is the disk full?")
        except InputError as error:
            self.errors.append(error)
        window.close()


def _run(window: MainWindow, source: ModelSource | None) -> None:
    signal.signal(signal.SIGINT, lambda *_: window.close())
    window.show()
    start(window, source)
    application = QApplication.instance()
    assert application is not None
    for requests in application.findChildren(FileRequests):
        requests.deliver_to(window.opener.open_dropped)
    gc.freeze()  # what exists by now lasts, and looking through it for garbage would stall the window
    QApplication.exec()


def run_window(source: ModelSource | None) -> None:
    """Returns when the user has closed it."""
    window = MainWindow(Preferences(default_folder()))
    window.resize(window.size().boundedTo(window.screen().availableSize()))
    sys.excepthook = lambda kind, error, trace: window.report_crash(error)
    with closing(FirstPages(window)):
        _run(window, source)


def take_screenshot(source: ModelSource | None, path: Path) -> None:
    """Of the window as a new user would see it: no preferences are read or kept."""
    window = MainWindow(Preferences(None))
    screenshot = _Screenshot(window, path)
    _run(window, source)
    if screenshot.errors:
        raise InputError(str(screenshot.errors[0]))
