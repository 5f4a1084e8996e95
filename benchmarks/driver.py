"""Working a real window, and timing it from input event to paint.

It imports gravapp only when a window is made, because contestant.py drives the release with it too.
"""

import time
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtGui import QPaintEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget


class Painted(NamedTuple):
    """A new picture on the screen."""

    moment: float  # in milliseconds
    is_preview: bool
    pixels: int


class Timing(NamedTuple):
    """Counted from an action."""

    painted: list[Painted]
    settled: float  # milliseconds until all work was done

    @property
    def pictures(self) -> list[float]:
        """Milliseconds until each new one."""
        return [picture.moment for picture in self.painted]

    @property
    def first_picture(self) -> float:
        return self.pictures[0]

    @property
    def exact_picture(self) -> float:
        return next(picture.moment for picture in self.painted if not picture.is_preview)

    @property
    def frame(self) -> float:
        """The mean milliseconds from one picture to the next."""
        return (self.pictures[-1] - self.pictures[0]) / (len(self.pictures) - 1)


class BaseDriver:
    """What works alike on our window and on the release's."""

    def __init__(self, window: QMainWindow, canvas_class: type[QWidget]) -> None:
        self.window = window
        self.workspace = window.workspace
        self.longest_stall = 0.0  # seconds in which the event loop did not turn
        self._last_tick = time.perf_counter()
        self._painted: list[Painted] = []
        self._last_picture_id = 0  # the picture itself would count towards the memory
        self._watch_painting(canvas_class)
        self._ticker = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self._ticker.timeout.connect(self._tick)
        self._ticker.start()
        window.show()

    @property
    def canvas(self) -> QWidget:
        return self.window.map.canvases()[0]

    def _watch_painting(self, canvas_class: type[QWidget]) -> None:
        paint = canvas_class.paintEvent

        def paint_and_note(canvas: QWidget, event: QPaintEvent) -> None:
            paint(canvas, event)
            picture = canvas.picture
            if id(picture) != self._last_picture_id:
                self._last_picture_id = id(picture)
                is_preview = "preview" in picture.legend.title or self.window.map.page.is_preview
                self._painted.append(Painted(1e3 * time.perf_counter(), is_preview, picture.values.size))

        canvas_class.paintEvent = paint_and_note

    def _tick(self) -> None:
        now = time.perf_counter()
        self.longest_stall = max(self.longest_stall, now - self._last_tick)
        self._last_tick = now

    def wait(self, until: Callable[[], bool]) -> None:
        while not until():
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    def pause(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        self.wait(until=lambda: time.perf_counter() > end)

    def timed(self, action: Callable[[], object]) -> Timing:
        self.pause(0.01)
        painted_before = len(self._painted)
        start = 1e3 * time.perf_counter()
        action()
        self.wait(until=lambda: self.window.is_settled)
        QApplication.processEvents()
        end = 1e3 * time.perf_counter()
        self.pause(0.02)  # for the last picture to be painted
        pictures = [picture._replace(moment=picture.moment - start) for picture in self._painted[painted_before:]]
        return Timing(pictures, settled=end - start)

    def edit(self, **changes: object) -> Timing:
        return self.timed(lambda: self.workspace.edit(**changes))

    def press(self, key: str) -> Timing:
        """A key over the map, by its name in Qt."""
        return self.timed(lambda: QTest.keyClick(self.canvas, Qt.Key[f"Key_{key}"]))

    def pick(self, quantity: str) -> Timing:
        search = self.window.sidebar.quantity.search
        search.setText(quantity)
        return self.timed(lambda: QTest.keyClick(search, Qt.Key.Key_Return))

    def frame_rate(self, action: Callable[[], object]) -> float:
        return 1e3 / self.timed(action).frame

    def turn_globe(self, seconds: float) -> Timing:
        """With a mouse that reports 250 times a second. What is painted after it is let go does not count."""
        canvas = self.canvas
        centre = canvas.rect().center()

        def drag() -> None:
            QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=centre)
            for step in range(round(250 * seconds)):
                QTest.mouseMove(canvas, centre + QPoint(step, step // 4))
                self.pause(0.004)

        timing = self.timed(drag)
        self.timed(lambda: QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton))
        return timing

    def size_map(self, width: int, height: int) -> None:
        """Resizes the window until a free view has so many pixels."""
        viewport = self.canvas.picture.viewport
        size = self.window.size()
        self.window.resize(size.width() + width - viewport.width, size.height() + height - viewport.height)
        self.timed(lambda: self.pause(0.3))


class Driver(BaseDriver):
    """Of our window. Its maps are not refined after a pause, except by `time_refining`."""

    def __init__(self) -> None:
        from gravapp.ui.application import prepare_application

        prepare_application()
        from gravapp.scenes.preferences import Preferences
        from gravapp.ui.canvases.map_canvas import MapCanvas
        from gravapp.ui.window import MainWindow

        super().__init__(MainWindow(Preferences(None)), MapCanvas)
        for tab in self.window.tabs.values():
            tab.refinement.is_enabled = False

    def open(self, name: str) -> None:
        from gravapp.scenes.state import ModelSource

        self.timed(lambda: self.workspace.open_model(ModelSource(name)))

    def show(self, quantity: str, projection: str, lat: float, lon: float, span: float) -> None:
        """On the ellipsoid, as the release has it."""
        from gravapp.drawing.maps.viewport import Camera

        self.edit(
            field={"quantity": quantity, "surface": "ellipsoid"},
            map={"projection": projection, "view": Camera(lat, lon, span)},
        )

    def time_refining(self, **changes: object) -> float:
        """Milliseconds from the exact picture of this edit to the refined one, with the pause between them."""
        refinement = self.window.map.refinement
        refinement.is_enabled = True
        timing = self.edit(**changes)
        refinement.is_enabled = False
        return timing.settled - timing.exact_picture

    def time_cancelling(self) -> float:
        """Milliseconds from Cancel until the map's worker takes up another job."""
        freed_at: list[float] = []
        start = time.perf_counter()
        self.window.status.cancel.click()
        self.window.map.channel.submit("", work=lambda run: time.perf_counter(), done=freed_at.append, failed=print)
        self.wait(until=lambda: bool(freed_at))
        return 1e3 * (freed_at[0] - start)


class ReleaseDriver(BaseDriver):
    """Of the release's window, in a process that has the release first on its path."""

    def __init__(self) -> None:
        from gravapp.ui.application import prepare_application

        prepare_application()
        from gravapp.ui.map.canvas import MapCanvas
        from gravapp.ui.preferences import Preferences

        from gravapp.ui.window import MainWindow

        super().__init__(MainWindow(Preferences(None)), MapCanvas)

    def open(self, name: str) -> None:
        from gravapp.ui.state import ModelSource

        self.timed(lambda: self.workspace.open_model(ModelSource(name)))

    def show(self, quantity: str, projection: str, lat: float, lon: float, span: float) -> None:
        from gravapp.ui.state import Camera

        self.edit(quantity=quantity, projection=projection, view=Camera(lat, lon, span))
