"""The real window, from input event to paint. It needs a display, such as xvfb-run's.

`python -m benchmarks.window [start] [globe] [pan] [rest]` runs just those parts. The first three race the release.
"""

import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import psutil

from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.geodesy.region import WORLD
from gravapp.scenes.starting import rehearsal
from gravapp.scenes.starting.warming import ACTS

from . import release, reporting
from .contestant import MAP_SIZE, ROOT, Contestant, Round
from .driver import Driver
from .files import write_large_model
from .reporting import Peer, report

PARTS = ("start", "globe", "pan", "rest")
_TARGET_RATIO = 0.6
_STARTS = 9
_ROUNDS = 3
_QUANTITIES = ("gravity_anomaly", "xi", "Tzz", "Txy", "Txxx", "gravity", "height_anomaly", "geoid")
_KEYS = ("Plus", "Plus", "Up", "Right", "Plus", "Plus", "Right", "Plus", "Up")


class _Start(NamedTuple):
    """Seconds from the making of the process."""

    first_map: float  # ours is a preview, to degree 120 with half the pixels each way, and the release's is exact
    exact_map: float
    stall: float  # the longest of the event loop between the two


def _time_start(tree: Path, until: Literal["first", "exact"] = "exact", **environment: str) -> _Start:
    """With no preferences, so both open on the geoid of EGM2008-720 over the world, at 1280 × 720."""
    command = [sys.executable, "-m", "benchmarks.first_paint", str(tree), until]
    with tempfile.TemporaryDirectory() as folder:
        start = time.time()
        output = subprocess.check_output(
            command, cwd=ROOT, env={**os.environ, "XDG_CONFIG_HOME": folder, **environment}
        )
    found = json.loads(output)
    return _Start(found["first"] - start, found.get("exact", np.nan) - start, found["stall"])


def _time_very_first_start(until: Literal["first", "exact"]) -> _Start:
    with tempfile.TemporaryDirectory() as empty_cache:
        return _time_start(ROOT, until, NUMBA_CACHE_DIR=empty_cache)


def _starting(released: Path) -> None:
    for tree in (ROOT, released):
        compileall.compile_dir(tree / "gravapp", quiet=1)  # as pip does on installing
    for act in ACTS:  # or the starts that are timed would go on with them
        subprocess.run([sys.executable, "-m", rehearsal.__name__, act], cwd=ROOT, stdout=subprocess.DEVNULL, check=True)
    _time_start(released)  # compiles its kernels
    rounds = [(_time_start(ROOT), _time_start(released), _time_very_first_start("first")) for _ in range(_STARTS)]
    ours, theirs, very_first = (_Start(*np.median(starts, axis=0)) for starts in zip(*rounds, strict=True))
    whole = _time_very_first_start("exact")

    peer = Peer(f"{release.COMMIT}'s first, exact map", theirs.exact_map)
    report(
        "A later start: the first map, a preview to degree 120 at half resolution",
        ours.first_map,
        "s",
        peer,
        ratio=_TARGET_RATIO,
    )
    report("A later start: the exact map", ours.exact_map, "s", peer, ratio=1.0)
    later = Peer("a later start", ours.first_map)
    report("The very first start: that preview", very_first.first_map, "s", later, ratio=1.5)
    report("The very first start: the exact map, compiling included", whole.exact_map, "s", most=15)
    report("The longest stall of the event loop while compiling", 1e3 * whole.stall, "ms", most=100)


def _race(title: str, contestants: Sequence[Contestant], name: str, quantity: str) -> None:
    """They take turns. The first round compiles, and does not count."""
    rounds = [[contestant.race(name, quantity, number) for contestant in contestants] for number in range(_ROUNDS + 1)]
    for ours, theirs in rounds:
        if not np.allclose(ours.view, theirs.view, atol=0.01 * theirs.view[-1]):
            raise SystemExit(f"{title}: the views differ, {ours.view} against {theirs.view}")
    ours, theirs = (_median_round(results) for results in zip(*rounds[1:], strict=True))
    if ours.pixels != theirs.pixels:
        title += f", with {ours.pixels / theirs.pixels:.2f} × its pixels"
    report(title, ours.milliseconds, "ms", Peer(release.COMMIT, theirs.milliseconds), ratio=_TARGET_RATIO)


def _median_round(rounds: Sequence[Round]) -> Round:
    return sorted(rounds)[len(rounds) // 2]


def _racing(released: Path, parts: Sequence[str]) -> None:
    size = "{} × {}".format(*MAP_SIZE)
    with Contestant(ROOT) as ours, Contestant(released) as theirs:
        if "globe" in parts:
            _race(f"A frame of the turning globe, {size}", (ours, theirs), "globe", "geoid")
        if "pan" in parts:
            for quantity, words in (("geoid", "geoid"), ("gravity_anomaly", "gravity anomaly on the ellipsoid")):
                _race(f"The exact degree-2190 {words} after a pan, {size}", (ours, theirs), "pan", quantity)


def _default_model(driver: Driver) -> None:
    driver.open("EGM2008-720")
    slowest = max(driver.pick(name).exact_picture for name in _QUANTITIES)
    report("Degree 720, world: change of quantity, slowest of 8", slowest, "ms", most=300)

    sweep = driver.window.map.sweep
    driver.timed(sweep.show)
    report("A sweep to degree 360", driver.frame_rate(sweep.toggle), "frames/s", least=20)
    driver.timed(sweep.hide)

    driver.edit(tab="Poles", map={"limits": None})
    report("Both caps' ten-component sheet, degree 360", driver.edit(poles={"sheet": 3}).settled, "ms", most=1000)
    driver.edit(tab="Map", field={"nmax": None})


def _full_model(driver: Driver) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.gfc")
        write_large_model(path)
        driver.pause(0.05)
        driver.longest_stall = 0.0
        driver.open(str(path))
    driver.open("EGM2008")
    changes = {
        "change of quantity": [driver.pick(name) for name in _QUANTITIES],
        "zoom or pan": [driver.press(key) for key in _KEYS],
    }
    for title, timings in changes.items():
        first_picture = max(timing.first_picture for timing in timings)
        exact_picture = max(timing.exact_picture for timing in timings)
        report(f"EGM2008, {title}: first picture, slowest of {len(timings)}", first_picture, "ms", most=100)
        report("The exact picture, slowest", exact_picture, "ms", most=700)

    driver.time_refining(field={"quantity": "height_anomaly"})  # compiles
    zoomed = driver.workspace.state.map.view
    refining = driver.time_refining(field={"quantity": "geoid"}, map={"view": WORLD})
    report("EGM2008, the world's geoid: then its pixel means and own extremes", refining / 1e3, "s")
    driver.edit(map={"view": zoomed})

    driver.press("Return")  # opens the probe, which also resizes the map
    probing = statistics.median(driver.edit(probe=(28.0 + step, 87.0)).settled for step in range(5))
    report("The probe's full table", probing, "ms", most=300)
    driver.edit(probe=None)
    report("Longest stall of the event loop in all this, loading included", 1e3 * driver.longest_stall, "ms", most=50)

    waits = []
    for tensor_order in (2, 3):
        driver.workspace.edit(map={"sheet": tensor_order})
        driver.pause(0.1)
        waits.append(driver.time_cancelling())
    report("From Cancel until the worker is free", max(waits), "ms", most=200)
    driver.edit(map={"sheet": 0})


def _memory(driver: Driver) -> None:
    driver.open("EGM2008-720")
    rng = np.random.default_rng(0)
    megabytes = []
    for _ in range(1000):
        view = Camera(lat=rng.uniform(-80, 80), lon=rng.uniform(-180, 180), span=10 ** rng.uniform(0, 2.2))
        driver.workspace.edit(map={"view": view}, field={"quantity": str(rng.choice(["geoid", "Tzz", "xi"]))})
        driver.wait(until=lambda: driver.window.is_settled)
        megabytes.append(psutil.Process().memory_info().rss / 1e6)
    early = Peer("changes 101 to 300", max(megabytes[100:300]))
    report("Memory over changes of view 801 to 1000", max(megabytes[800:]), "MB", early, ratio=1.1)


def run(parts: Sequence[str] = PARTS) -> None:
    if "start" in parts:
        _starting(release.checkout())
    if "globe" in parts or "pan" in parts:
        _racing(release.checkout(), parts)
    if "rest" in parts:
        driver = Driver()
        _default_model(driver)
        _full_model(driver)
        _memory(driver)
        driver.window.close()


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"unknown part {min(unknown)}; choose from {', '.join(PARTS)}")
    reporting.start_table("Window")
    run(sys.argv[1:] or PARTS)
    sys.exit(1 if reporting.missed else 0)
