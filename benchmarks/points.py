"""Many scattered points: whole `synthesize` calls against ducc0 and pyharm, and the command `gravapp points`."""

import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np

import gravapp
from gravapp.cli import main
from gravapp.cli.commands import points as command
from gravapp.engine.geodesy.frames import components_of
from gravapp.engine.geodesy.orbits import GOCE, ground_track
from gravapp.engine.geodesy.places import level_of

from .common import GM, RADIUS, THREADS, agree, in_fresh_process, median, medians, peak_memory, random_model, seconds
from .peers import ducc_coefficients, pyharm_synthesis
from .reporting import Peer, report

GRADIENTS = ["V" + component for component in components_of(2)]
_DUCC_EPSILON = 1e-10
_HIGHEST = 9000.0
_STATIONS = 100_000
_ORBIT_POINTS = 2_000_000
_REVOLUTIONS = 372
_SPIN = 7.292115e-5
_PYHARM_SAMPLE = 6444
_DIRECT_SAMPLE = 500
_MOST_MEGABYTES = 2000

# Random coefficients do ring on the ellipsoid. Finding that out stays in the times.
warnings.filterwarnings("ignore", "The hard cut of")


class _Places(NamedTuple):
    lat: np.ndarray
    lon: np.ndarray
    height: np.ndarray


def _all_over(count: int) -> _Places:
    """Even by area."""
    sin, lon, height = np.random.default_rng(0).uniform([[-1], [0], [0]], [[1], [360], [_HIGHEST]], (3, count))
    return _Places(np.degrees(np.arcsin(sin)), lon, height)


def _stations() -> _Places:
    return _Places(*np.random.default_rng(0).uniform([[25], [80], [0]], [[35], [90], [_HIGHEST]], (3, _STATIONS)))


def _orbit() -> gravapp.Points:
    orbit = replace(GOCE, revolutions=_REVOLUTIONS)
    return ground_track(orbit, _ORBIT_POINTS, gm=GM, radius=RADIUS, omega=_SPIN).points


def _ours(model: gravapp.Model, names: str | list[str], points: gravapp.Points) -> Callable[[], gravapp.Result]:
    return partial(gravapp.synthesize, model, names, points, threads=THREADS)


def _ducc(model: gravapp.Model, places: _Places) -> Callable[[], np.ndarray]:
    """On the model's sphere, which is all that it offers."""
    import ducc0

    synthesise = partial(
        ducc0.sht.synthesis_general,
        alm=ducc_coefficients(model),
        spin=0,
        lmax=model.max_degree,
        loc=np.radians(np.column_stack([90 - places.lat, places.lon])),
        epsilon=_DUCC_EPSILON,
        nthreads=THREADS,
    )
    return lambda: synthesise()[0]


def _with_heights(model: gravapp.Model, places: _Places) -> Callable[[], gravapp.Result]:
    """Checked against the direct sum at a sample, and at the lowest, the highest and the most polar place."""
    ours = _ours(model, "V", gravapp.Points.geodetic(*places))
    extremes = [places.height.argmin(), places.height.argmax(), places.lat.argmin(), places.lat.argmax()]
    sample = np.append(np.arange(_DIRECT_SAMPLE), extremes)
    direct = gravapp.synthesize(model, "V", gravapp.Points.geodetic(*(axis[sample] for axis in places)), direct=True)
    agree(ours()["V"][sample], direct["V"], tolerance=1e-10)
    return ours


def _all_over_the_globe(model: gravapp.Model, count: int, title: str) -> None:
    places = _all_over(count)
    ducc = _ducc(model, places)
    on_sphere = _ours(model, "V", gravapp.Points.spherical(places.lat, places.lon, RADIUS))
    agree(on_sphere()["V"], ducc())
    on_ellipsoid = _ours(model, "V", gravapp.Points.geodetic(places.lat, places.lon))
    sphere_time, ellipsoid_time, ducc_time = medians(on_sphere, on_ellipsoid, ducc, repeats=7)
    peer = Peer("ducc0", ducc_time)
    report(f"{title} scattered points on a sphere, degree 2159", sphere_time, "s", peer, ratio=1.5)
    report("The same on the ellipsoid", ellipsoid_time, "s", Peer("ducc0 on the sphere", ducc_time))
    our_time, ducc_time = medians(_with_heights(model, places), ducc, repeats=3)
    report("The same at heights from 0 to 9 km", our_time, "s", Peer("ducc0 on the sphere", ducc_time), ratio=15)


def _in_a_region(model: gravapp.Model) -> None:
    our_time, ducc_time = medians(_with_heights(random_model(2190), _stations()), _ducc(model, _all_over(200_000)))
    peer = Peer("ducc0's 200 000 on the sphere", ducc_time)
    report("100 000 stations in a 10° region, 0 to 9 km, degree 2190", our_time, "s", peer, ratio=2)


def _along_an_orbit() -> None:
    model = random_model(360)
    points = _orbit()
    ours = _ours(model, GRADIENTS, points)
    sample = np.linspace(0, _ORBIT_POINTS - 1, _PYHARM_SAMPLE).astype(int)
    pyharm = pyharm_synthesis(model, points.lat[sample], points.lon[sample], level_of(points)[sample], tensor=True)
    for our_values, their_values in zip(ours().values(), pyharm(), strict=True):
        agree(our_values[sample], their_values)
    our_time, sample_time = medians(ours, pyharm, repeats=3)
    peer = Peer(f"pyharm, scaled from {_PYHARM_SAMPLE} points,", sample_time * _ORBIT_POINTS / _PYHARM_SAMPLE)
    report("Two million orbit points, degree 360, six gradients", our_time, "s", peer, ratio=0.03)
    report("Their peak memory", peak_memory(_orbit_once), "MB", most=_MOST_MEGABYTES)


def _orbit_once() -> None:
    _ours(random_model(360), GRADIENTS, _orbit())()


def _heights_once() -> None:
    _ours(random_model(2159), "V", gravapp.Points.geodetic(*_all_over(10**6)))()


def _run_command(table: Path) -> dict[str, float]:
    """The seconds that each of its steps takes."""
    times = {}

    def timed(step: str) -> Callable[..., object]:
        work = getattr(command, step)

        def run_step(*arguments: object, **keywords: object) -> object:
            results = []
            times[step] = seconds(lambda: results.append(work(*arguments, **keywords)))
            return results[0]

        return run_step

    words = ["points", "EGM2008", str(table), "-f", "geoid,gravity_anomaly", "--threads", str(THREADS)]
    with mock.patch.multiple(command, **{step: timed(step) for step in ("table_from", "run_synthesis", "write_table")}):
        times["whole"] = seconds(lambda: main([*words, "-o", str(table.with_name("results.csv"))]))
    return times


def _command() -> None:
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "places.csv")
        np.savetxt(table, np.column_stack(_all_over(10**6)), "%.6f,%.6f,%.2f", header="lat,lon,height", comments="")
        times, megabytes = in_fresh_process(_run_command, table)
        results = np.loadtxt(table.with_name("results.csv"), delimiter=",", comments=("#", "lat"))
        savetxt_time = median(partial(np.savetxt, table, results, "%.17g", ","), repeats=1)
    whole = Peer("the whole command", times["whole"])
    title = "`gravapp points`, a million rows with heights, geoid and anomaly of EGM2008: computing"
    report(title, times["run_synthesis"], "s", whole)
    report("The same: reading", times["table_from"], "s", whole)
    report("The same: printing", times["write_table"], "s", whole, ratio=0.1)
    report("The same: printing, against numpy", times["write_table"], "s", Peer("numpy.savetxt", savetxt_time))
    report("Its peak memory", megabytes, "MB", most=_MOST_MEGABYTES)


def run() -> None:
    model = random_model(2159)
    _all_over_the_globe(model, 200_000, "200 000")
    _all_over_the_globe(model, 10**6, "A million")
    report("Their peak memory", peak_memory(_heights_once), "MB", most=_MOST_MEGABYTES)
    _in_a_region(model)
    _along_an_orbit()
    _command()
