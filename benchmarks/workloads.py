"""The grids that synthesis is raced on. Only public names are used, so the release can run them too."""

from collections.abc import Callable
from functools import partial

import numpy as np

import gravapp

from .common import RADIUS, THREADS
from .peers import ducc_coefficients, pyharm_synthesis

GRADIENTS = ["Vxx", "Vxy", "Vxz", "Vyy", "Vyz", "Vzz"]


def global_axes(per_degree: int) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and longitudes."""
    return np.linspace(90, -90, 180 * per_degree + 1), np.arange(360 * per_degree) / per_degree


def sphere(per_degree: int) -> gravapp.Grid:
    return gravapp.Grid.spherical(*global_axes(per_degree), RADIUS)


def regional_map(span: float) -> gravapp.Grid:
    """As the window asks for it: 500 rows over so many degrees, on the ellipsoid."""
    return gravapp.Grid.geodetic(np.linspace(15.3, 15.3 + span, 500), np.linspace(60.1, 60.1 + 2.07 * span, 1000))


def ours(
    model: gravapp.Model, names: str | list[str], places: gravapp.Grid | gravapp.Points
) -> Callable[[], gravapp.Result]:
    return partial(gravapp.synthesize, model, names, places, threads=THREADS)


def ducc_on_sphere(model: gravapp.Model, per_degree: int) -> Callable[[], np.ndarray]:
    import ducc0

    lats, lons = global_axes(per_degree)
    coefficients = ducc_coefficients(model)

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


def pyharm_on_sphere(model: gravapp.Model, per_degree: int, *, tensor: bool) -> Callable[[], np.ndarray]:
    lats, lons = global_axes(per_degree)
    return pyharm_synthesis(model, lats, lons, np.full(len(lats), RADIUS), tensor=tensor)
