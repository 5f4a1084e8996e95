"""A real window, and a user who works it."""

import gc
import threading

import PySide6
import pytest
from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit

from gravapp.scenes.preferences import Preferences
from gravapp.scenes.state import ModelSource
from gravapp.ui.appearance import use_theme
from gravapp.ui.application import prepare_application
from gravapp.ui.window import MainWindow

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


@pytest.fixture(scope="session")
def qapp():
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    return prepare_application()


class User:
    """Works the window with real mouse and key events, and waits for it to settle after each action."""

    def __init__(self, qtbot, window):
        self.qtbot = qtbot
        self.window = window
        self.workspace = window.workspace
        self.sidebar = window.sidebar

    @property
    def state(self):
        return self.workspace.state

    @property
    def view(self):
        return self.window.current_tab

    @property
    def page(self):
        return self.view.page

    @property
    def canvas(self):
        return self.view.canvases()[0]

    @property
    def picture(self):
        return self.canvas.picture

    def settle(self):
        for _ in range(2):
            QApplication.processEvents()
            self.qtbot.waitUntil(lambda: self.window.is_settled, timeout=180_000)

    def set(self, **changes):
        self.workspace.edit(**changes)
        self.settle()

    def type(self, entry, text):
        entry.setFocus()
        entry.selectAll()
        self.qtbot.keyClicks(entry, text)
        self.key(entry, Qt.Key.Key_Return)

    def key(self, widget, key, modifier=PLAIN):
        self.qtbot.keyClick(widget, key, modifier)
        self.settle()

    def click(self, widget, point=None):
        self.qtbot.mouseClick(widget, LEFT, pos=point or QPoint(8, widget.height() // 2))
        self.settle()

    def double_click(self, widget, point=None):
        """As a mouse does it: the first click comes whole."""
        point = point or widget.rect().center()
        self.qtbot.mouseClick(widget, LEFT, pos=point)
        self.qtbot.mouseDClick(widget, LEFT, pos=point)
        self.qtbot.mouseRelease(widget, LEFT, pos=point)
        self.settle()

    def choose(self, choice, key):
        choice.showPopup()
        choice.view().setCurrentIndex(choice.model().index(choice.keys.index(key), 0))
        self.key(choice.view(), Qt.Key.Key_Return)

    def open_tab(self, title):
        bar = self.window.tab_widget.tabBar()
        self.click(bar, bar.tabRect(list(self.window.tabs).index(title)).center())

    def at(self, lat, lon):
        return self.canvas.placement().position_of(lat, lon).toPoint()

    def drag(self, start, end, modifier=PLAIN, widget=None, pause=0):
        widget = widget or self.canvas
        self.qtbot.mousePress(widget, LEFT, modifier, start)
        for step in (0.3, 0.6, 1):
            self.qtbot.mouseMove(widget, start + (end - start) * step)
            self.qtbot.wait(pause)
        self.qtbot.mouseRelease(widget, LEFT, modifier, end)
        self.settle()

    def wheel(self, point, notches):
        self.turn_wheel(point, notches)
        self.settle()

    def turn_wheel(self, point, notches):
        spot = QPointF(point)
        no_button = Qt.MouseButton.NoButton
        event = QWheelEvent(
            spot,
            spot,
            QPoint(),
            QPoint(0, 120 * notches),
            no_button,
            PLAIN,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(self.canvas, event)

    def command(self, title, path=None):
        self.window.commands[title].trigger()
        if path:
            self.pick_file(path)
        else:
            self.settle()

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        rest = (Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, PLAIN)
        entry_point = QPointF(600, 300) if PySide6.__version_info__ >= (6, 12) else QPoint(600, 300)
        QApplication.sendEvent(self.window, QDragEnterEvent(entry_point, *rest))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(600, 300), *rest))
        self.settle()

    def pick_file(self, path):
        for preview in self.window.findChildren(QDialog, "figure"):  # a figure's size is asked for before its name
            if preview.isVisible():
                preview.buttons.accepted.emit()
        dialog = self.dialog(QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.settle()

    def dialog(self, kind):
        return next(dialog for dialog in self.window.findChildren(kind) if dialog.isVisible())

    def accept(self, dialog):
        self.click(next(button for button in dialog.buttons.buttons() if button.isDefault()))

    def value_at(self, lat, lon, picture=None):
        picture = picture or self.picture
        column, row = picture.viewport.to_pixels(lat, lon)
        return picture.values[int(row), int(column)]


@pytest.fixture
def user(qtbot, tmp_path):
    window = MainWindow(Preferences(tmp_path / "config"))
    crashes = []
    window.workspace.crashed.connect(crashes.append)
    for tab in window.tabs.values():
        tab.refinement.is_enabled = False  # tests/ui/test_refinement.py and the random walk switch it on
    window.show()
    window.activateWindow()
    window.workspace.edit(field={"surface": "ellipsoid"})  # where expected values need no terrain
    window.workspace.open_model(ModelSource("EGM96"))
    user = User(qtbot, window)
    user.crashes = crashes
    user.settle()
    yield user
    window.present(False)
    use_theme("system")
    window.close()
    window.status.showMessage("")
    our_timers = [
        timer for timer in window.findChildren(QTimer) if type(timer.parent()).__module__.startswith("gravapp")
    ]
    qtbot.waitUntil(
        lambda: not any(timer.isActive() and not timer.isSingleShot() for timer in our_timers), timeout=1000
    )
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    if crashes:
        raise crashes[0]
    assert [t.name for t in threading.enumerate() if t.name.startswith("gravapp") and "pool" not in t.name] == []
