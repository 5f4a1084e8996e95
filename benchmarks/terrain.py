"""Grids and maps on the terrain against those on the ellipsoid. The maps need a display, such as xvfb-run's."""

import statistics
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

import gravapp
from gravapp.ui.application import prepare_application

from .common import THREADS, agree, in_fresh_process, medians, peak_memory, seconds
from .reporting import Peer, report

if TYPE_CHECKING:
    from .driver import Driver

_LATS = np.linspace(90, -90, 2161)
_LONS = np.arange(4320) / 12
_REPEATS = 5


def _global_grid(name: str) -> None:
    gravapp.synthesize(gravapp.load_model("EGM2008"), name, gravapp.Grid.on_terrain(_LATS, _LONS), threads=THREADS)


def _first_bouguer_anomaly(name: str) -> float:
    synthesise = partial(gravapp.synthesize, gravapp.load_model(name), where=gravapp.Points.on_terrain(28, 87))
    synthesise("gravity_anomaly")
    return seconds(partial(synthesise, "bouguer_anomaly", threads=THREADS))


def _check_roughest_row(model: gravapp.Model, name: str, draped: gravapp.Result) -> None:
    """Against direct sums along the Himalaya."""
    nodes = np.s_[744, 960:1140]
    heights = draped.to_xarray()["height"].values[nodes]
    points = gravapp.Points.geodetic(_LATS[nodes[0]], _LONS[nodes[1]], heights)
    direct = gravapp.synthesize(model, name, points, direct=True)
    expected = draped[name].copy()
    expected[nodes] = direct[name]
    agree(draped[name], expected)


def _grids() -> None:
    model = gravapp.load_model("EGM2008")
    for name in ("T", "Tzz", "gravity_anomaly"):
        draped = partial(gravapp.synthesize, model, name, gravapp.Grid.on_terrain(_LATS, _LONS), threads=THREADS)
        level = partial(gravapp.synthesize, model, name, gravapp.Grid.geodetic(_LATS, _LONS), threads=THREADS)
        _check_roughest_row(model, name, draped())
        level()
        on_terrain, on_ellipsoid = medians(draped, level, repeats=3)
        title = f"{name} on the terrain, degree 2190, global 5′ grid"
        report(title, on_terrain, "s", Peer("our ellipsoid", on_ellipsoid), ratio=10)
    report("The same, peak memory", peak_memory(_global_grid, "gravity_anomaly"), "MB", most=2000)
    for name in ("EGM2008-720", "EGM2008"):
        time, megabytes = in_fresh_process(_first_bouguer_anomaly, name)
        report(f"The first Bouguer anomaly of {name}, which analyses the relief", time, "s")
    report("The same, peak memory", megabytes, "MB", most=2000)


def _maps(driver: "Driver", model: str) -> None:
    """Each map has a density of its own, so that none is taken from those kept."""
    densities = iter(range(2000, 3000))

    def milliseconds(**changes: object) -> float:
        return driver.edit(field={"density": float(next(densities)), **changes}).pictures[-1]

    driver.open(model)
    for name in ("gravity_anomaly", "Tzz"):
        rounds = [
            (milliseconds(quantity=name, surface="terrain"), milliseconds(surface="ellipsoid")) for _ in range(_REPEATS)
        ]
        on_terrain, on_ellipsoid = map(statistics.median, zip(*rounds, strict=True))
        report(
            f"{model}, world map of {name} on the terrain", on_terrain, "ms", Peer("ellipsoid", on_ellipsoid), ratio=3
        )

    rounds = []
    for _ in range(_REPEATS):
        milliseconds(quantity="geoid", surface="terrain")
        rounds.append((milliseconds(quantity="bouguer_anomaly"), milliseconds()))
    quantity, density = map(statistics.median, zip(*rounds, strict=True))
    report(f"{model}, Bouguer map: change of density", density, "ms", Peer("change of quantity", quantity), ratio=1.1)


def run() -> None:
    _grids()
    prepare_application()
    from .driver import Driver

    driver = Driver()
    for model in ("EGM2008-720", "EGM2008"):
        _maps(driver, model)
    driver.window.close()
