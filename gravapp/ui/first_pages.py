"""The pages of a window that has just opened: a sketch of the map at once, and the rest when the kernels are ready."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal

from gravapp.engine.numerics.threads import Run
from gravapp.scenes.page import Build, Page, Scene
from gravapp.scenes.starting.sketch import FINE, ROUGH, Detail, sketch
from gravapp.scenes.starting.warming import Warming

from .tabs.tab import PageTab
from .window import MainWindow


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
            if not self._warming.is_over("map"):
                scene = self._wait_for_kernels(scene, run, has_sketch=has_sketch)
            page = build(scene, run)
            if page.refine is None or self._warming.is_over("refinement"):
                return page
            return replace(page, refine=partial(self._refine_when_ready, page))

        return build_when_ready

    def _wait_for_kernels(self, scene: Scene, run: Run, *, has_sketch: bool) -> Scene:
        """Returns the scene that is left to build: after a sketch, the map's own preview would be a step back."""
        # Not cancellable: during a drag every request is superseded, and these are all that shows.
        is_sketched = has_sketch and _show_sketch(scene, ROUGH, Run())
        self._kernels_wanted.emit()
        if has_sketch and self._warming.has_to_compile(run):
            is_sketched |= _show_sketch(scene, FINE, run)
        self._warming.wait_for("map", run)
        return replace(scene, preview=None) if is_sketched else scene

    def _refine_when_ready(self, page: Page, run: Run) -> Page:
        self._warming.wait_for("refinement", run)
        return page.refined(run)

    def _begin_warming(self) -> None:
        """The sketch is painted first, since importing numba would take the interpreter from the painting."""
        self._window.current_tab.grid.repaint()
        self._warming.begin()


def _show_sketch(scene: Scene, detail: Detail, run: Run) -> bool:
    """Whether there was one to show."""
    if scene.preview is None:
        return False
    page = sketch(scene, detail, run)
    if page is not None:
        scene.preview(page)
    return page is not None
