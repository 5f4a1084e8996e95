"""A window in a process of its own, ours or the release's, that does one round of a race whenever it is asked.

This module imports no gravapp, so that the process can still choose which one it runs.
"""

import json
import statistics
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Self

if TYPE_CHECKING:
    from .driver import Driver, ReleaseDriver

ROOT = Path(__file__).resolve().parents[1]
# The two windows give their maps different room, so each is resized until its map has this many pixels.
MAP_SIZE = (900, 480)
_PANS = ("Right", "Up", "Right", "Up")
_TURNING_SECONDS = 1.2


class Round(NamedTuple):
    milliseconds: float
    pixels: float  # of the pictures that were timed
    view: list[float]  # latitude, longitude and span, to make sure that both had the same


class Contestant:
    def __init__(self, tree: Path) -> None:
        command = [sys.executable, "-m", "benchmarks.contestant", str(tree)]
        self._process = subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.communicate()

    def race(self, name: str, quantity: str, number: int) -> Round:
        """Each `number` has a view of its own, so that no round finds the results of another."""
        print(json.dumps([name, quantity, number]), file=self._process.stdin, flush=True)
        return Round(*json.loads(self._process.stdout.readline()))


class _Races:
    def __init__(self, driver: "Driver | ReleaseDriver") -> None:
        self._driver = driver
        self._model_name = ""

    def _prepare(self, model_name: str, quantity: str, projection: str, view: tuple[float, float, float]) -> None:
        driver = self._driver
        if model_name != self._model_name:
            driver.open(model_name)
            self._model_name = model_name
        driver.show(quantity, projection, *view)
        viewport = driver.canvas.picture.viewport
        if (viewport.width, viewport.height) != MAP_SIZE:
            driver.size_map(*MAP_SIZE)

    def _view(self) -> list[float]:
        viewport = self._driver.canvas.picture.viewport
        lat, lon = viewport.to_sphere(viewport.width / 2, viewport.height / 2)
        return [float(lat), float(lon), float(viewport.scale * viewport.height)]

    def globe(self, quantity: str, number: int) -> Round:
        self._prepare("EGM2008-720", quantity, "globe", view=(10, 20 + 40 * number, 120))
        view = self._view()
        timing = self._driver.turn_globe(_TURNING_SECONDS)
        return Round(timing.frame, statistics.median(picture.pixels for picture in timing.painted), view)

    def pan(self, quantity: str, number: int) -> Round:
        self._prepare("EGM2008", quantity, "equal_earth", view=(25 + number, 80 - 30 * number, 20))
        timings = [self._driver.press(key) for key in _PANS]
        milliseconds = statistics.mean(timing.exact_picture for timing in timings)
        return Round(milliseconds, timings[-1].painted[-1].pixels, self._view())


def _serve(tree: str) -> None:
    sys.path.insert(0, tree)
    from .driver import Driver, ReleaseDriver

    driver = Driver() if Path(tree) == ROOT else ReleaseDriver()
    races = _Races(driver)
    for line in sys.stdin:
        name, quantity, number = json.loads(line)
        print(json.dumps(getattr(races, name)(quantity, number)), flush=True)
    driver.window.close()


if __name__ == "__main__":
    _serve(sys.argv[1])
