"""The relief's series, with the same band, cut and filters as the gravity that they are set against."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from gravapp.engine.geodesy.places import Sites
from gravapp.engine.geodesy.raster import Raster
from gravapp.engine.geodesy.relief import Footprint, Relief, counts_from_geoid
from gravapp.engine.models.model import GravityModel
from gravapp.engine.numerics.angles import sincos
from gravapp.engine.numerics.threads import Run
from gravapp.engine.summation import series
from gravapp.engine.summation.series import Series
from gravapp.engine.terrain.coupling import last_agreeing_degree, powers_of
from gravapp.engine.terrain.masses import analysis_degree, relief_series, terrain_series

from .potentials import Potential, shaped, value_of
from .request import Request
from .settings import Settings

_agreeing_degrees: WeakKeyDictionary[GravityModel, WeakKeyDictionary[Raster, dict[int, int | None]]]
_agreeing_degrees = WeakKeyDictionary()


def relief_of(request: Request) -> Relief:
    assert request.relief is not None
    return request.relief


def common_degree(request: Request) -> int:
    return min(request.settings.highest_degree(request.model), relief_of(request).max_degree)


def matched(request: Request) -> Request:
    """With gravity cut where the relief ends; or the request itself, if the relief reaches far enough."""
    settings = request.settings
    degree = common_degree(request)
    if degree == settings.highest_degree(request.model):
        return request
    cut = "ellipsoidal" if request.model.body == "earth" else settings.cut
    return replace(request, settings=replace(settings, nmax=degree, cut=cut))


def keeps_degree_0(request: Request) -> bool:
    """Sea level is a natural zero. Elsewhere the mean height depends on an arbitrary radius."""
    return counts_from_geoid(relief_of(request)) or request.settings.zero_degree


def _in_band(terms: Series, request: Request) -> Series:
    zonal = terms.zonal.copy()
    if not keeps_degree_0(request):
        zonal[0] = 0.0
    return replace(terms, zonal=zonal, nmin=request.settings.nmin)


def masses(request: Request, run: Run, *, with_roots: bool) -> Potential:
    model = request.model
    crust = request.settings.crust(model)
    terms = terrain_series(relief_of(request), crust, common_degree(request), run, with_roots=with_roots)
    return Potential(shaped(_in_band(terms, request), model, request.settings))


def agreeing_degree(request: Request) -> int | None:
    """Beyond which the model and the relief no longer agree, if the band reaches that far."""
    model = request.model
    relief = relief_of(request)
    degree = min(model.max_degree, analysis_degree(relief, common_degree(request)))
    known = _agreeing_degrees.setdefault(model, WeakKeyDictionary()).setdefault(relief.ground, {})
    if degree not in known:
        terrain = terrain_series(relief, Settings().crust(model), degree, Run())
        known[degree] = last_agreeing_degree(powers_of(series.gravitational(model, 0, degree), terrain).correlation)
    last = known[degree]
    return last if last is not None and last < common_degree(request) else None


def heights_in_band(request: Request, share_of_sea: float, latitude: np.ndarray, sites: Sites, run: Run) -> np.ndarray:
    """The relief at these geodetic latitudes, with depths times this share."""
    relief = relief_of(request)
    settings = request.settings
    terms = _in_band(relief_series(relief, share_of_sea, common_degree(request), run.quiet()), request)
    terms = replace(terms.to_order(settings.max_order), weights=settings.weights(request.model)[: terms.nmax + 1])
    sin, cos = sincos(Footprint(relief, request.ellipsoid, latitude, sites.lon, sites.is_grid).raster_latitude)
    unit_sphere = Sites(sin=sin, cos=cos, radius=np.ones(len(sin)), lon=sites.lon, is_grid=sites.is_grid)
    return value_of(Potential(terms), unit_sphere, settings.off_trial, run)
