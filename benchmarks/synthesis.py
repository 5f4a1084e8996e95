"""Whole `synthesize` calls against ducc0 and pyharm. Nothing is cached between calls."""

import numpy as np

import gravapp
from gravapp.engine.geodesy.frames import components_of

from . import workloads
from .common import RADIUS, THREADS, agree, median, medians, peak_memory, random_model, seconds
from .peers import pyharm_synthesis
from .reporting import Peer, report
from .workloads import GRADIENTS, ducc_on_sphere, global_axes, pyharm_on_sphere, sphere

CURVATURES = ["V" + component for component in components_of(3)]


def _our_scalar_once() -> None:
    workloads.ours(random_model(2159), "V", sphere(12))()


def _ducc_scalar_once() -> None:
    ducc_on_sphere(random_model(2159), 12)()


def _multiply_adds_per_second() -> float:
    """The processor's peak rate, from twelve registers that do not wait for each other."""
    from gravapp.engine.numerics.jit import kernel
    from gravapp.engine.numerics.simd import LANES, load, muladd, store
    from gravapp.engine.numerics.threads import Run

    @kernel
    def spin(count: int, row: np.ndarray) -> None:
        a = load(row, 0)
        b = a + 1
        c = a + 2
        for _ in range(count):
            a = muladd(a, 0.5, 0.5)
            b = muladd(b, 0.5, 0.5)
            c = muladd(c, 0.5, 0.5)
        store(row, 0, a + b + c)

    count = 10**7

    def spin_all_threads() -> None:
        Run(THREADS).map(lambda _: spin(count, np.full(LANES, 0.5)), range(THREADS))

    best_time = min(seconds(spin_all_threads) for _ in range(30))
    return 3 * count * LANES * THREADS / best_time


def _processor_limit(model: gravapp.Model, lats: np.ndarray) -> float:
    """Seconds for the multiply-adds alone: 3 for each Legendre function past its turning point."""
    functions = (model.max_degree + 1) ** 2 / 2 * np.cos(np.radians(lats[lats >= 0])).sum()
    return float(3 * functions / _multiply_adds_per_second())


def _scalar_at_high_degree(model: gravapp.Model) -> None:
    lats, lons = global_axes(12)
    ours = workloads.ours(model, "V", sphere(12))
    ducc = ducc_on_sphere(model, 12)
    pyharm = pyharm_on_sphere(model, 12, tensor=False)
    our_first_time = seconds(ours)
    ducc_first_time = seconds(ducc)
    agree(ours()["V"], ducc())
    agree(ours()["V"], pyharm())
    on_ellipsoid = workloads.ours(model, "V", gravapp.Grid.geodetic(lats, lons))
    our_time, ducc_time, ellipsoid_time = medians(ours, ducc, on_ellipsoid, repeats=21)
    report("One scalar, degree 2159, global 5′ grid, sphere", our_time, "s", Peer("ducc0", ducc_time), ratio=0.7)
    report("The same, first call on the model", our_first_time, "s", Peer("ducc0", ducc_first_time))
    report("The same, against pyharm", our_time, "s", Peer("pyharm", median(pyharm, repeats=3)))
    limit = Peer("multiply-adds alone", _processor_limit(model, lats))
    report("The same, against the processor's limit", our_time, "s", limit)
    our_memory = peak_memory(_our_scalar_once)
    report("The same, peak memory", our_memory, "MB", Peer("ducc0", peak_memory(_ducc_scalar_once)), most=1000)
    report("The same on the ellipsoid", ellipsoid_time, "s", Peer("our sphere", our_time), ratio=1.5)


def _tensors_at_high_degree(model: gravapp.Model) -> None:
    gradients = workloads.ours(model, GRADIENTS, sphere(12))
    curvatures = workloads.ours(model, CURVATURES, sphere(12))
    pyharm = pyharm_on_sphere(model, 12, tensor=True)
    for ours, theirs in zip(gradients().values(), pyharm(), strict=True):
        agree(ours[12:-12], theirs[12:-12])  # pyharm loses digits near the poles
    gradients_time, curvatures_time, pyharm_time = medians(gradients, curvatures, pyharm, repeats=3)
    report("Six second derivatives, degree 2159, 5′", gradients_time, "s", Peer("pyharm", pyharm_time), ratio=0.1)
    report("Ten third derivatives, the same", curvatures_time, "s", Peer("pyharm's six", pyharm_time), ratio=0.35)


def _scalar_at_low_degree(model: gravapp.Model) -> None:
    ours = workloads.ours(model, "V", sphere(6))
    ducc = ducc_on_sphere(model, 6)
    our_first_time = seconds(ours)
    ducc_first_time = seconds(ducc)
    agree(ours()["V"], ducc())
    our_time, ducc_time = medians(ours, ducc, repeats=101)
    report("One scalar, degree 360, global 10′ grid", 1e3 * our_time, "ms", Peer("ducc0", 1e3 * ducc_time), ratio=1.0)
    report("The same, first call on the model", 1e3 * our_first_time, "ms", Peer("ducc0", 1e3 * ducc_first_time))


def _scattered_points(model: gravapp.Model) -> None:
    count = 6444
    rng = np.random.default_rng(0)
    lat = rng.uniform(-89, 89, count)
    lon = rng.uniform(0, 360, count)
    radius = RADIUS + rng.uniform(0, 300e3, count)
    for title, names in (("V", ["V"]), ("the tensor", GRADIENTS)):
        ours = workloads.ours(model, names, gravapp.Points.spherical(lat, lon, radius))
        pyharm = pyharm_synthesis(model, lat, lon, radius, tensor=names == GRADIENTS)
        agree(list(ours().values()), np.atleast_2d(pyharm()))
        our_time, pyharm_time = medians(ours, pyharm, repeats=7)
        peer = Peer("pyharm", pyharm_time)
        report(f"{count} points at differing heights, degree 360, {title}", our_time, "s", peer, ratio=0.33)


def run() -> None:
    for places in (sphere(1), gravapp.Points.spherical(0, 0, RADIUS)):
        workloads.ours(random_model(8), "V", places)()  # loads the compiled kernels
    model = random_model(2159)
    _scalar_at_high_degree(model)
    _tensors_at_high_degree(model)
    model = random_model(360)
    _scalar_at_low_degree(model)
    _scattered_points(model)
