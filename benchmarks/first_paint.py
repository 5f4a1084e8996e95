"""python -m benchmarks.first_paint TREE [first|exact]

Starts the gravapp in the folder TREE as a user would, and quits once the first map, or the exact one, is painted.
It prints the moments of both, and the longest stall of the event loop between them, as JSON. It serves the release
too, so it touches only what both have.
"""

import json
import sys
import time
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PySide6.QtGui import QPaintEvent
    from PySide6.QtWidgets import QWidget

_CANVAS_MODULES = ("gravapp.ui.canvases.map_canvas", "gravapp.ui.map.canvas")  # ours, and the release's


class _Watch:
    """An import hook. Importing Qt ahead of gravapp would change what is timed: PySide slows every later import."""

    def __init__(self, last_event: str) -> None:
        self.found = {"stall": 0.0}
        self._last_event = last_event
        self._last_tick = 0.0

    def find_spec(self, name: str, path: list[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in _CANVAS_MODULES:
            return None
        spec = PathFinder.find_spec(name, path)
        execute = spec.loader.exec_module

        def execute_and_watch(module: ModuleType) -> None:
            execute(module)
            self._watch(module.MapCanvas)

        spec.loader.exec_module = execute_and_watch
        return spec

    def _watch(self, canvas_class: "type[QWidget]") -> None:
        paint = canvas_class.paintEvent

        def paint_and_note(canvas: "QWidget", event: "QPaintEvent") -> None:
            paint(canvas, event)
            self._note(canvas)

        canvas_class.paintEvent = paint_and_note

    def _note(self, canvas: "QWidget") -> None:
        from PySide6.QtCore import Qt, QTimer

        if "first" not in self.found:
            self.found["first"] = time.time()
            self._last_tick = time.perf_counter()
            ticker = QTimer(canvas.window(), interval=5, timerType=Qt.TimerType.PreciseTimer)
            ticker.timeout.connect(self._tick)
            ticker.start()
        if "preview" not in canvas.picture.legend.title:
            self.found.setdefault("exact", time.time())
        if self._last_event in self.found:
            QTimer.singleShot(0, canvas.window().close)

    def _tick(self) -> None:
        now = time.perf_counter()
        if "exact" not in self.found:
            self.found["stall"] = max(self.found["stall"], now - self._last_tick)
        self._last_tick = now


def main(tree: str, last_event: str = "exact") -> None:
    sys.path.insert(0, tree)
    watch = _Watch(last_event)
    sys.meta_path.insert(0, watch)
    from gravapp import cli

    cli.main([])
    print(json.dumps(watch.found))


if __name__ == "__main__":
    main(*sys.argv[1:])
