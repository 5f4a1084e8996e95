"""The methods' times on a grid and along an orbit, after Fantino and Casotto's Table 16."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from gravapp.engine.geodesy.frames import ALL_COMPONENTS, components_of
from gravapp.engine.geodesy.orbits import GOCE, ground_track
from gravapp.engine.geodesy.places import Grid
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.synthesis import Request, evaluate
from gravapp.engine.summation.methods import METHODS, MethodName

from .subject import Subject
from .verdict import Verdict, relative_to, rms

GRID_LATS = np.arange(-89, 90)
ORBIT_POINTS = 64
ORDERS = range(4)
HIGHEST_DEGREE = 360
_GRID_HEIGHT = 250e3
AGREEMENT = 1e-10
_NAMES = tuple("V" + component for component in ALL_COMPONENTS)


@dataclass(frozen=True)
class Findings:
    """Per method, the seconds for V and all its derivatives up to each of ORDERS."""

    degree: int
    on_grid: dict[MethodName, np.ndarray]
    on_orbit: dict[MethodName, np.ndarray]
    agreement: Verdict


def measure(subject: Subject, run: Run) -> Findings:
    model = subject.model
    degree = min(subject.highest_degree, HIGHEST_DEGREE)
    grid = Grid.spherical(GRID_LATS, np.arange(-179, 181), model.radius + _GRID_HEIGHT)
    track = ground_track(GOCE, ORBIT_POINTS, gm=model.gm, radius=model.radius, omega=subject.ellipsoid.omega)

    results = {}
    on_grid = {}
    on_orbit = {}
    for (name, method), share in zip(METHODS.items(), run.split([1] * len(METHODS)), strict=True):
        settings = replace(subject.settings, nmin=0, nmax=degree, method=name, frame=method.frame, up="radial")
        # These two also compile whatever the timed calls need.
        results[name] = evaluate(Request(model, _NAMES, track.points, replace(settings, frame="nwu")), run.quiet())
        evaluate(Request(model, _NAMES, grid, replace(settings, nmax=0)), run.quiet())

        grid_share, orbit_share = share.split([1, 1])
        on_grid[name] = _seconds_by_order(Request(model, _NAMES, grid, settings), grid_share)
        on_orbit[name] = _seconds_by_order(Request(model, _NAMES, track.points, settings), orbit_share)

    largest = np.max([disagreement(result, results["auto"]) for result in results.values()])
    agreement = Verdict("The methods agree along the orbit", float(largest), AGREEMENT)
    return Findings(degree, on_grid, on_orbit, agreement)


def names_up_to(order: int) -> tuple[str, ...]:
    return tuple("V" + component for component in ALL_COMPONENTS if len(component) <= order)


def _seconds_by_order(request: Request, run: Run) -> np.ndarray:
    seconds = []
    for order, share in zip(ORDERS, run.split([1] * len(ORDERS)), strict=True):
        names = names_up_to(order)
        start = time.perf_counter()
        evaluate(replace(request, names=names), share)
        seconds.append(time.perf_counter() - start)
    return np.array(seconds)


def disagreement(result: Mapping[str, np.ndarray], default: Mapping[str, np.ndarray]) -> float:
    """The largest difference, as a share of the largest RMS among the components of its order."""
    differences = []
    for order in ORDERS:
        names = ["V" + component for component in components_of(order)]
        size = max(rms(default[name]) for name in names)
        differences += [relative_to(size, abs(result[name] - default[name])) for name in names]
    return float(np.max(differences))
