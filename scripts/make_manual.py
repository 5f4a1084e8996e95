"""Remakes the pictures and the table of quantities in docs/. Needs a display, such as that of xvfb-run."""

import re
import time
from pathlib import Path
from typing import TYPE_CHECKING

from PIL import Image

from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.geodesy.region import Region
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.scenes.state import ViewState

if TYPE_CHECKING:
    from PySide6.QtWidgets import QWidget

    from gravapp.ui.window import MainWindow

DOCS = Path(__file__).resolve().parent.parent / "docs"
_ROUNDS_TO_SETTLE = 30  # of 10 ms; a new page may resize the map, which asks for another
_START = ViewState()
VIEWS = {
    "region": _START.edited(
        probe=(27.99, 86.93),
        field={"quantity": "gravity_anomaly"},
        map={"view": Region(68, 105, 20, 42)},
        profile={"kind": "line", "line": (23.0, 84.0, 38.0, 90.0)},
    ),
    "globe": _START.edited(map={"projection": "globe", "view": Camera(12, 75, 180)}, style={"contours": True}),
    "poles": _START.edited(
        tab="Poles",
        poles={"sheet": 3, "shown": "north"},
        field={"nmax": 360, "surface": "sphere", "ellipsoid": "GRS80"},
    ),
    "digits": _START.edited(tab="Checks", checks={"check": "digits"}, field={"nmax": 360}),
    "integrals": _START.edited(tab="Integrals", integrals={"output": 1}),
}


_ANOMALIES = _START.edited(field={"quantity": "gravity_anomaly"})
_GLOBE = _START.edited(map={"projection": "globe"})
# Each frame of the README's animation, and the milliseconds that it stays.
TOUR = [
    *((_START.edited(field={"nmax": degree}), 450) for degree in (2, 4, 10, 40)),
    (_START, 1400),
    *((_GLOBE.edited(map={"view": Camera(15, lon, 180)}), 220) for lon in range(20, 81, 15)),
    *((_ANOMALIES.edited(map={"view": Camera(29, 86, span)}), 700) for span in (70, 35)),
    (_ANOMALIES.edited(map={"view": Camera(29, 86, 14)}, probe=(27.99, 86.93)), 2000),
    (VIEWS["poles"], 2000),
]
_TOUR_SIZE = (800, 450)
_TOUR_COLOURS = 128


def quantities_table() -> str:
    lines = ["| name | unit | formula | meaning |", "|---|---|---|---|"]
    for name, quantity in FUNCTIONALS.items():
        is_derivative = re.fullmatch("[TVWU]([xyz]+|_(r|phi|lambda)+)", name)  # the page describes those in words
        if not is_derivative:
            cells = (f"`{name}`", quantity.unit.symbol, quantity.formula.replace("|", r"\|"), quantity.explanation)
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def write_quantities() -> None:
    page = DOCS / "quantities.md"
    text = re.sub(r"(?m)^\| name \| unit .*(\n\|.*)*", lambda _: quantities_table(), page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")


def _settle(window: "MainWindow") -> None:
    from PySide6.QtWidgets import QApplication

    settled_rounds = 0
    while settled_rounds < _ROUNDS_TO_SETTLE:
        QApplication.processEvents()
        time.sleep(0.01)
        settled_rounds = settled_rounds + 1 if window.is_settled else 0


def _grabbed(widget: "QWidget") -> Image.Image:
    from PIL import ImageQt

    return ImageQt.fromqpixmap(widget.grab()).convert("RGB")


def _screenshot(window: "MainWindow", state: ViewState) -> Image.Image:
    window.workspace.restore(state)
    _settle(window)
    return _grabbed(window)


def _figure_dialog(window: "MainWindow") -> Image.Image:
    from gravapp.ui.dialogs.figure_dialog import FigureDialog

    _screenshot(window, _ANOMALIES.edited(map={"view": Region(4, 18, 43, 49)}, style={"scale": "stepped"}))
    window.saver.save_figure(window.map)
    (dialog,) = window.findChildren(FigureDialog)
    dialog.preset.show_key("column")
    dialog.preset.activated.emit(dialog.preset.currentIndex())
    while not dialog.is_settled:
        _settle(window)
    image = _grabbed(dialog)
    dialog.reject()
    return image


def write_pictures() -> None:
    from gravapp.ui.application import prepare_application

    prepare_application()
    from gravapp.scenes.preferences import Preferences
    from gravapp.ui.window import MainWindow

    images = DOCS / "images"
    window = MainWindow(Preferences(None))
    window.show()
    for name, state in VIEWS.items():
        _screenshot(window, state).save(images / f"{name}.png", optimize=True)
    _figure_dialog(window).save(images / "figure.png", optimize=True)

    frames = [_screenshot(window, state).resize(_TOUR_SIZE, Image.Resampling.LANCZOS) for state, _ in TOUR]
    first, *others = (frame.quantize(_TOUR_COLOURS, dither=Image.Dither.NONE) for frame in frames)
    durations = [milliseconds for _, milliseconds in TOUR]
    first.save(images / "tour.gif", save_all=True, append_images=others, duration=durations, loop=0)
    window.close()


if __name__ == "__main__":
    write_quantities()
    write_pictures()
