"""How fine the detail of a field is, which decides how densely it must be sampled."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gravapp.engine.geodesy.ellipsoid import NORMAL_DEGREE
from gravapp.engine.geodesy.places import Grid, datum_of_heights, given_heights, is_geodetic, with_tolerance
from gravapp.engine.geodesy.raster import Raster
from gravapp.engine.quantities.functional import Dependence, Functional
from gravapp.engine.quantities.request import Request
from gravapp.engine.quantities.table import functional

# The normal field dwarfs T in these, so their squares of T are lost in rounding to any printed digits.
_NEARLY_LINEAR = {"gravity_anomaly", "gravity_disturbance", "gravity"}
# A degree has died away once (R/r)^n has fallen by e to this power, even in a third derivative.
_FADED = 40.0


class Detail(NamedTuple):
    """Degree n has half waves of 180°/n."""

    degree: int  # the highest that is felt in the sums
    # Of what has kinks or no last degree: the cells of a terrain, and the roots and products of sums. Otherwise 0.
    rough_degree: float = 0.0

    @property
    def is_smooth(self) -> bool:
        """Whether a few samples to the shortest wave give the field everywhere."""
        return not self.rough_degree

    @property
    def finest_degree(self) -> float:
        return max(self.degree, self.rough_degree)


def detail_of(request: Request) -> Detail:
    """Of the most detailed of its quantities, on its grid's surface. It may have to read the terrain."""
    rows = [functional(name) for name in request.names]
    degree = max(_felt_degree(request, row) for row in rows)
    rough_degree = 0.0
    if any(_is_far_from_linear(row) for row in rows):
        rough_degree = 2.0 * degree
    ground = ground_of(request)
    if ground is not None:
        rough_degree = max(rough_degree, 180 / min(ground.lat_step, ground.lon_step))
    return Detail(degree, rough_degree)


def ground_of(request: Request) -> Raster | None:
    """The terrain's heights, if the values depend on them."""
    rows = [functional(name) for name in request.names]
    is_draped = datum_of_heights(request.where) == "terrain" and any(row.depends_on_height for row in rows)
    if not is_draped and not any(row.needs_relief for row in rows):
        return None
    return None if request.relief is None else request.relief.ground


def _is_far_from_linear(row: Functional) -> bool:
    is_of_gravity_alone = row.dependence is Dependence.NONLINEAR and not row.needs_relief
    return is_of_gravity_alone and row.name not in _NEARLY_LINEAR


def _felt_degree(request: Request, row: Functional) -> int:
    if row.dependence is Dependence.NONE or row.name == "elevation":
        return NORMAL_DEGREE
    radius = request.model.radius
    degree = request.settings.highest_degree(request.model)
    height = float(given_heights(request.where))
    if is_geodetic(request.where):
        height -= radius * request.ellipsoid.flattening  # at the poles
    else:
        height -= radius
    if row.depends_on_height and height > 0:
        degree = min(degree, request.settings.nmin + math.ceil(_FADED / math.log1p(height / radius)))
    return max(degree, NORMAL_DEGREE)


def on_nodes(request: Request, lats: np.ndarray, lons: np.ndarray, tolerance: float | None = None) -> Request:
    """The same on other nodes of its grid's surface. `tolerance` is that of a grid on the terrain."""
    assert isinstance(request.where, Grid)
    grid = replace(request.where, lats=lats, lons=lons)
    if tolerance is not None:
        grid = with_tolerance(grid, tolerance)
    return replace(request, where=grid)
