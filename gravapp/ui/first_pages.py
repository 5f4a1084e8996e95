"""The pages of a window that has just opened: a sketch of the map at once, and the rest when the kernels are ready."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, Qt, Signal

from gravapp.engine.numerics.threads import Run
from gravapp.scenes.page import Page, Scene
from gravapp.scenes.starting.sketch import sketch
from gravapp.scenes.starting.warming import Warming

from .tabs.tab import PageTab
from .window import MainWindow

Build = Callable[[Scene, Run], Page]


class FirstPages(QObject):
    """Stands before each tab's `build`. Close it when the window has closed."""

    _kernels_wanted = Signal()
    _compiling = Signal(bool)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._warming = Warming(report=self._compiling.emit)
        self._kernels_wanted.connect(self._begin_warming, Qt.ConnectionType.QueuedConnection)
        self._compiling.connect(window.status.show_compiling, Qt.ConnectionType.QueuedConnection)
        for tab in window.findChildren(PageTab):
            tab.build = self._when_ready(tab.build, has_sketch=tab is window.map)

    def close(self) -> None:
        self._warming.close()

    def _when_ready(self, build: Build, *, has_sketch: bool) -> Build:
        def build_when_ready(scene: Scene, run: Run) -> Page:
            if not self._warming.is_map_ready:
                if has_sketch:
                    scene = _after_sketch(scene)
                self._kernels_wanted.emit()
                self._warming.wait_for_map(run)
            return build(scene, run)

        return build_when_ready

    def _begin_warming(self) -> None:
        """The sketch is painted first, since importing numba would take the interpreter from the painting."""
        self._window.current_tab.grid.repaint()
        self._warming.begin()


def _after_sketch(scene: Scene) -> Scene:
    """Shows the sketch, if there is one. The map's own preview would then only be a coarser one."""
    if scene.preview is None:
        return scene
    page = sketch(scene)
    if page is None:
        return scene
    scene.preview(page)
    return replace(scene, preview=None)
