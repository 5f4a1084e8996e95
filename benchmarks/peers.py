"""A model as ducc0 and pyharm take it."""

from collections.abc import Callable
from functools import partial

import numpy as np

import gravapp


def ducc_coefficients(model: gravapp.Model) -> np.ndarray:
    """Of V on the model's sphere: complex, order by order, orthonormal and with the Condon-Shortley phase."""
    columns = []
    for m in range(model.max_degree + 1):
        norm = np.sqrt(2) if m else 1.0
        columns.append((model.c[m:, m] - 1j * model.s[m:, m]) * (-1) ** m / norm)
    return np.concatenate(columns)[None] * (model.gm / model.radius * np.sqrt(4 * np.pi))


def pyharm_synthesis(
    model: gravapp.Model, lat: np.ndarray, lon: np.ndarray, radius: np.ndarray, *, tensor: bool
) -> Callable[[], np.ndarray]:
    """At scattered points if there are as many latitudes as longitudes; or else on their grid."""
    import pyharm

    degree = model.max_degree
    c = np.concatenate([model.c[m:, m] for m in range(degree + 1)])
    s = np.concatenate([model.s[m:, m] for m in range(degree + 1)])
    coefficients = pyharm.shc.Shc.from_arrays(degree, c, s, np.float64(model.gm), np.float64(model.radius))
    layout = pyharm.crd.PointSctr if len(lat) == len(lon) else pyharm.crd.PointGrid
    places = layout.from_arrays(np.radians(lat), np.radians(lon), radius)
    synthesise = pyharm.shs.point_grad2 if tensor else pyharm.shs.point
    return partial(synthesise, places, coefficients, degree)
