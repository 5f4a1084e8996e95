"""From heights above the geoid or the terrain to heights above the ellipsoid: h = H + N."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.ellipsoid import crossing_of_normal
from gravapp.engine.geodesy.places import (
    Points,
    Where,
    datum_of_heights,
    ellipsoidal_heights,
    geodetic_coordinates,
    given_heights,
    locate,
    with_heights,
)
from gravapp.engine.geodesy.relief import Footprint
from gravapp.engine.numerics.threads import Run, blocks

from .fields import Fields
from .functional import Functional
from .geoid import geoid_height
from .request import Request

_VALUES_PER_TASK = 2**19


def placed(request: Request, run: Run) -> Where:
    """The places with their heights above the ellipsoid. Neither band nor filters move them."""
    where = request.where
    datum = datum_of_heights(where)
    if datum == "ellipsoid":
        return where
    if datum == "geoid":
        assert isinstance(where, Points)
        heights = _geoid_under(request, where.lat.ravel(), where.lon.ravel(), run)
    else:
        heights = _surface_under(request, run)
    heights = heights.reshape(where.shape)
    heights += given_heights(where)
    return with_heights(where, heights)


def _surface_under(request: Request, run: Run) -> np.ndarray:
    where = request.where
    relief = request.relief
    if relief is None:
        raise InputError(
            f"no terrain is bundled for the body of {request.model.name}; open one with load_terrain or --terrain"
        )
    if isinstance(where, Points):
        return Footprint(
            relief, request.ellipsoid, where.lat.ravel(), where.lon.ravel(), is_grid=False
        ).surface_height()
    heights = np.empty(where.shape)

    def fill(rows: slice) -> None:
        heights[rows] = Footprint(
            relief, request.ellipsoid, where.lats[rows], where.lons, is_grid=True
        ).surface_height()

    run.map(fill, blocks(len(where.lats), max(_VALUES_PER_TASK // len(where.lons), 1)))
    return heights


def geoid_source(request: Request) -> str:
    """The name of the field whose geoid is added to heights."""
    world = request.world
    return request.model.name if world is None or _has_best_geoid(request) else world.geoid_source


def _has_best_geoid(request: Request) -> bool:
    world = request.world
    return request.model.kind == "whole" and (world is None or request.model.max_degree >= world.geoid_degree)


def _geoid_under(request: Request, lat: np.ndarray, lon: np.ndarray, run: Run) -> np.ndarray:
    if _has_best_geoid(request):
        all_degrees = replace(request.settings.off_trial, ellipsoid=request.ellipsoid).checked(request.model)
        return geoid_height(Fields(replace(request, where=Points.geodetic(lat, lon), settings=all_degrees), [], run))
    world = request.world
    if world is None:
        raise InputError(f"heights above the geoid need a whole field of this body, and {request.model.name} is none")
    crossing = crossing_of_normal(request.ellipsoid, lat, world.ellipsoid)
    return crossing.height + world.geoid().at(crossing.latitude, lon, is_grid=False) / crossing.cos_tilt


def footprint(request: Request) -> Footprint:
    assert request.relief is not None
    sites = locate(request.where, request.ellipsoid)
    latitude = geodetic_coordinates(request.where, request.ellipsoid)[0]
    return Footprint(request.relief, request.ellipsoid, latitude, sites.lon, sites.is_grid)


def gaps_in_terrain(request: Request, rows: Sequence[Functional]) -> np.ndarray | None:
    """The places that a terrain which they need does not cover, if there are any."""
    is_on_terrain = datum_of_heights(request.where) == "terrain"
    if not is_on_terrain and not any(row.needs_relief for row in rows):
        return None
    if request.relief is None or request.relief.ground.is_whole:
        return None
    heights = ellipsoidal_heights(request.where) if is_on_terrain else footprint(request).ground()
    gaps = np.isnan(heights).reshape(request.where.shape)
    return gaps if gaps.any() else None


def with_gaps(request: Request, rows: Sequence[Functional], values: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    gaps = gaps_in_terrain(request, rows)
    if gaps is None:
        return values
    is_on_terrain = datum_of_heights(request.where) == "terrain"
    affected = [row.name for row in rows if row.needs_relief or (is_on_terrain and row.depends_on_height)]
    return values | {name: np.where(gaps, np.nan, values[name]) for name in affected}
