"""Whole `synthesize` calls against ducc0 and pyharm. Nothing is cached between calls."""

from collections.abc import Callable
from functools import partial

import numpy as np

import gravapp
from gravapp.engine.geodesy.frames import components_of

from .common import GM, RADIUS, THREADS, agree, median, medians, peak_memory, random_model, seconds
from .reporting import Peer, report

GRADIENTS = ["V" + component for component in components_of(2)]
CURVATURES = ["V" + component for component in components_of(3)]


def _axes(per_degree: int) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and longitudes of a global grid."""
    return np.linspace(90, -90, 180 * per_degree + 1), np.arange(360 * per_degree) / per_degree


def _sphere(per_degree: int) -> gravapp.Grid:
    return gravapp.Grid.spherical(*_axes(per_degree), RADIUS)


def _ours(
    model: gravapp.Model, names: str | list[str], places: gravapp.Grid | gravapp.Points
) -> Callable[[], gravapp.Result]:
    return partial(gravapp.synthesize, model, names, places, threads=THREADS)


def _ducc(model: gravapp.Model, per_degree: int) -> Callable[[], np.ndarray]:
    import ducc0

    lats, lons = _axes(per_degree)
    # ducc0 takes complex coefficients, order by order, orthonormal and with the Condon-Shortley phase.
    columns = []
    for m in range(model.max_degree + 1):
        norm = np.sqrt(2) if m else 1.0
        columns.append((model.c[m:, m] - 1j * model.s[m:, m]) * (-1) ** m / norm)
    coefficients = np.concatenate(columns)[None] * (GM / RADIUS * np.sqrt(4 * np.pi))

    def work() -> np.ndarray:
        maps = ducc0.sht.synthesis_2d(
            alm=coefficients,
            spin=0,
            lmax=model.max_degree,
            geometry="CC",
            ntheta=len(lats),
            nphi=len(lons),
            nthreads=THREADS,
        )
        return maps[0]

    return work


def _pyharm(
    model: gravapp.Model, lat: np.ndarray, lon: np.ndarray, radius: np.ndarray, *, tensor: bool
) -> Callable[[], np.ndarray]:
    """At scattered points if there are as many latitudes as longitudes; or else on their grid."""
    import pyharm

    degree = model.max_degree
    c = np.concatenate([model.c[m:, m] for m in range(degree + 1)])
    s = np.concatenate([model.s[m:, m] for m in range(degree + 1)])
    coefficients = pyharm.shc.Shc.from_arrays(degree, c, s, np.float64(GM), np.float64(RADIUS))
    layout = pyharm.crd.PointSctr if len(lat) == len(lon) else pyharm.crd.PointGrid
    places = layout.from_arrays(np.radians(lat), np.radians(lon), radius)
    synthesise = pyharm.shs.point_grad2 if tensor else pyharm.shs.point
    return partial(synthesise, places, coefficients, degree)


def _pyharm_on_sphere(model: gravapp.Model, per_degree: int, *, tensor: bool) -> Callable[[], np.ndarray]:
    lats, lons = _axes(per_degree)
    return _pyharm(model, lats, lons, np.full(len(lats), RADIUS), tensor=tensor)


def _our_scalar_once() -> None:
    _ours(random_model(2159), "V", _sphere(12))()


def _ducc_scalar_once() -> None:
    _ducc(random_model(2159), 12)()


def _multiply_adds_per_second() -> float:
    """The processor's peak rate, from six chains that do not wait for each other."""
    from gravapp.engine.numerics.jit import kernel
    from gravapp.engine.numerics.simd import LANES, load, muladd, store
    from gravapp.engine.numerics.threads import Run

    @kernel
    def spin(count: int, row: np.ndarray) -> None:
        x = load(row, 0)
        a = x
        b = x + 1
        c = x + 2
        d = x + 3
        e = x + 4
        f = x + 5
        for _ in range(count):
            a = muladd(a, x, x)
            b = muladd(b, x, x)
            c = muladd(c, x, x)
            d = muladd(d, x, x)
            e = muladd(e, x, x)
            f = muladd(f, x, x)
        store(row, 0, a + b + c + d + e + f)

    count = 10**7

    def spin_all_threads() -> None:
        Run(THREADS).map(lambda _: spin(count, np.full(LANES, 0.5)), range(THREADS))

    best_time = min(seconds(spin_all_threads) for _ in range(30))
    return 6 * count * LANES * THREADS / best_time


def _processor_limit(model: gravapp.Model, lats: np.ndarray) -> float:
    """Seconds for the multiply-adds alone: 3.5 for each Legendre function past its turning point."""
    functions = (model.max_degree + 1) ** 2 / 2 * np.cos(np.radians(lats[lats >= 0])).sum()
    return float(3.5 * functions / _multiply_adds_per_second())


def _scalar_at_high_degree(model: gravapp.Model) -> None:
    lats, lons = _axes(12)
    ours = _ours(model, "V", _sphere(12))
    ducc = _ducc(model, 12)
    pyharm = _pyharm_on_sphere(model, 12, tensor=False)
    our_first_time = seconds(ours)
    ducc_first_time = seconds(ducc)
    agree(ours()["V"], ducc())
    agree(ours()["V"], pyharm())
    on_ellipsoid = _ours(model, "V", gravapp.Grid.geodetic(lats, lons))
    our_time, ducc_time, ellipsoid_time = medians(ours, ducc, on_ellipsoid, repeats=21)
    report("One scalar, degree 2159, global 5′ grid, sphere", our_time, "s", Peer("ducc0", ducc_time), ratio=0.9)
    report("The same, first call on the model", our_first_time, "s", Peer("ducc0", ducc_first_time))
    report("The same, against pyharm", our_time, "s", Peer("pyharm", median(pyharm, repeats=3)))
    limit = Peer("multiply-adds alone", _processor_limit(model, lats))
    report("The same, against the processor's limit", our_time, "s", limit)
    our_memory = peak_memory(_our_scalar_once)
    report("The same, peak memory", our_memory, "MB", Peer("ducc0", peak_memory(_ducc_scalar_once)), most=1000)
    report("The same on the ellipsoid", ellipsoid_time, "s", Peer("our sphere", our_time), ratio=1.5)


def _tensors_at_high_degree(model: gravapp.Model) -> None:
    gradients = _ours(model, GRADIENTS, _sphere(12))
    curvatures = _ours(model, CURVATURES, _sphere(12))
    pyharm = _pyharm_on_sphere(model, 12, tensor=True)
    for ours, theirs in zip(gradients().values(), pyharm(), strict=True):
        agree(ours[12:-12], theirs[12:-12])  # pyharm loses digits near the poles
    gradients_time, curvatures_time, pyharm_time = medians(gradients, curvatures, pyharm, repeats=3)
    report("Six second derivatives, degree 2159, 5′", gradients_time, "s", Peer("pyharm", pyharm_time), ratio=0.2)
    report("Ten third derivatives, the same", curvatures_time, "s", Peer("pyharm's six", pyharm_time), ratio=0.35)


def _scalar_at_low_degree(model: gravapp.Model) -> None:
    ours = _ours(model, "V", _sphere(6))
    ducc = _ducc(model, 6)
    our_first_time = seconds(ours)
    ducc_first_time = seconds(ducc)
    agree(ours()["V"], ducc())
    our_time, ducc_time = medians(ours, ducc, repeats=101)
    report("One scalar, degree 360, global 10′ grid", 1e3 * our_time, "ms", Peer("ducc0", 1e3 * ducc_time), ratio=1.3)
    report("The same, first call on the model", 1e3 * our_first_time, "ms", Peer("ducc0", 1e3 * ducc_first_time))


def _scattered_points(model: gravapp.Model) -> None:
    count = 6444
    rng = np.random.default_rng(0)
    lat = rng.uniform(-89, 89, count)
    lon = rng.uniform(0, 360, count)
    radius = RADIUS + rng.uniform(0, 300e3, count)
    for title, names in (("V", ["V"]), ("the tensor", GRADIENTS)):
        ours = _ours(model, names, gravapp.Points.spherical(lat, lon, radius))
        pyharm = _pyharm(model, lat, lon, radius, tensor=names == GRADIENTS)
        agree(list(ours().values()), np.atleast_2d(pyharm()))
        our_time, pyharm_time = medians(ours, pyharm, repeats=7)
        peer = Peer("pyharm", pyharm_time)
        report(f"{count} points at differing heights, degree 360, {title}", our_time, "s", peer, ratio=0.33)


def run() -> None:
    for places in (_sphere(1), gravapp.Points.spherical(0, 0, RADIUS)):
        _ours(random_model(8), "V", places)()  # loads the compiled kernels
    model = random_model(2159)
    _scalar_at_high_degree(model)
    _tensors_at_high_degree(model)
    model = random_model(360)
    _scalar_at_low_degree(model)
    _scattered_points(model)
