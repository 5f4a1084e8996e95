"""The Qt application around the window."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from ..engine.errors import InputError
from .file_actions import save_image
from .preferences import Preferences, default_folder
from .state import ModelSource

_COLLECT_EVERY_MS = 500


def prepare_application() -> QApplication:
    # superqt and pyqtgraph would otherwise prefer another Qt binding, where one is installed.
    os.environ["QT_API"], os.environ["PYQTGRAPH_QT_LIB"] = "pyside6", "PySide6"
    application = QApplication.instance() or QApplication(["gravapp"])
    assert isinstance(application, QApplication)
    application.setApplicationName("gravapp")
    application.setStyle("Fusion")
    # Workers hand the interpreter back sooner, so the window stays responsive while they parse or compile.
    sys.setswitchinterval(2e-4)
    _collect_garbage_on_gui_thread(application)
    return application


def _collect_garbage_on_gui_thread(application: QApplication) -> None:
    """Python's collector runs on whichever thread allocates, and Qt objects must not die on a worker."""

    def collect() -> None:
        young, middle, old = gc.get_count()
        if young > 700:
            gc.collect(0 if middle < 10 else 1 if old < 30 else 2)

    gc.disable()
    timer = QTimer(application, interval=_COLLECT_EVERY_MS)
    timer.timeout.connect(collect)
    timer.start()


def run_window(source: ModelSource | None, screenshot: Path | None) -> int:
    application = prepare_application()
    from .window import MainWindow

    window = MainWindow(Preferences(None if screenshot else default_folder()))
    workspace, problems = window.workspace, []

    def fail(problem: object) -> None:
        problems.append(str(problem))
        window.close()

    def shoot() -> None:
        if screenshot and window.isVisible() and window.view.page and window.is_settled:
            try:
                save_image(window.grab().toImage(), screenshot)
            except InputError as error:
                problems.append(str(error))
            window.close()

    def fall_back(failed: ModelSource, error: InputError) -> None:
        """The window is never left empty; the message about the file stays."""
        if workspace.model is None and failed != ModelSource():
            workspace.open_model(ModelSource())
            window.files.message.say(str(error))

    if screenshot:
        workspace.model_failed.connect(lambda _, error: fail(error))
        for view in window.views.values():
            view.failed.connect(fail)
        poll = QTimer(window, interval=30)
        poll.timeout.connect(shoot)
        poll.start()
    else:
        workspace.model_failed.connect(fall_back)
        window.resize(window.size().boundedTo(window.screen().availableSize()))
    signal.signal(signal.SIGINT, lambda *_: window.close())
    window.show()
    workspace.open_model(source or ModelSource())
    application.exec()
    if problems:
        raise InputError(problems[0])
    return 0
