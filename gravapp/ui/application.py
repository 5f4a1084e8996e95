"""The Qt application around the window. Prepare it before importing any module that has widgets."""

import gc
import os
import sys

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from .file_requests import FileRequests

_COLLECT_EVERY_MS = 500


def prepare_application() -> QApplication:
    # pyqtgraph would otherwise prefer another Qt binding, where one is installed.
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    application = QApplication.instance() or QApplication(["gravapp"])
    assert isinstance(application, QApplication)
    application.setApplicationName("gravapp")
    application.setDesktopFileName("gravapp")  # Wayland finds the launcher's icon by it
    if sys.platform == "darwin":  # where files that are double-clicked come as events
        FileRequests(application)
    application.setStyle("Fusion")
    # Workers hand the interpreter back sooner, so the window stays responsive while they parse or compile.
    sys.setswitchinterval(2e-4)
    # Python's collector runs on whichever thread allocates, and Qt objects must not die on a worker.
    gc.disable()
    timer = QTimer(application, interval=_COLLECT_EVERY_MS)
    timer.timeout.connect(_collect_garbage)
    timer.start()
    return application


def _collect_garbage() -> None:
    """As Python would: the older a generation, the more rarely."""
    allocations, young_collections, middle_collections = gc.get_count()
    if allocations <= 700:
        return
    if young_collections < 10:
        gc.collect(0)
    elif middle_collections < 30:
        gc.collect(1)
    else:
        gc.collect(2)
