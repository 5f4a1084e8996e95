"""Where a hard cut rings, by how much, and which cut to choose."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gravapp.engine.geodesy.places import Sites, geodetic_coordinates, geodetic_sites, locate
from gravapp.engine.geodesy.units import EOTVOS, MILLIGAL
from gravapp.engine.models import cuts
from gravapp.engine.models.cuts import Cut
from gravapp.engine.models.model import GravityModel
from gravapp.engine.numerics.threads import Run
from gravapp.engine.summation import series

from .functional import Dependence, Functional
from .potentials import Potential, Summed
from .relief_terms import matched
from .request import Request
from .settings import Conventions, Settings
from .table import functional
from .terrain_rows import is_undefined

# Higher up, the degrees that would ring have died away.
_NEAR_THE_ELLIPSOID = 100e3
# Ringing is lost cancellation, and terms cancel only where (a/r)^n has grown at least this much.
_LEAST_AMPLIFICATION = 4.0
_LOWEST_RINGING_DEGREE = 250  # below it, not even the deepest sea floor sees that much
_FELT_GRAVITY = 0.5 * MILLIGAL.in_si  # RMS
_TAKEN_ON_THE_ELLIPSOID = {"geoid", "geoid_icgem", "gravity_anomaly_cl"}  # whatever the height
_WITHOUT_CUT = {"water_height", "elevation"}
_SAMPLED_ROWS = 32
_SAMPLED_COLUMNS = 24

RINGING_REMEDY = 'Cut in ellipsoidal harmonics instead: cut="ellipsoidal", or --cut ellipsoidal.'


def best_cut(model: GravityModel, settings: Conventions, height: float | None, names: Sequence[str] = ("T",)) -> Cut:
    """For places at this height above the ellipsoid or the terrain; None is a sphere, where a hard cut is exact."""
    is_near = height is not None and height < _NEAR_THE_ELLIPSOID
    is_near = is_near or not _TAKEN_ON_THE_ELLIPSOID.isdisjoint(names)
    return "ellipsoidal" if is_near and _heed_the_cut(names) and _can_ring(model, settings) else "hard"


def _heed_the_cut(names: Sequence[str]) -> bool:
    return any(functional(name).dependence is not Dependence.NONE for name in names if name not in _WITHOUT_CUT)


def _can_ring(model: GravityModel, settings: Conventions) -> bool:
    """Only the Earth's models come from data on an ellipsoid."""
    if model.body != "earth" or not settings.cuts(model):
        return False
    q = cuts.focal_ratio_squared(settings.reference_ellipsoid(model), model.radius)
    return settings.highest_degree(model) <= cuts.highest_safe_degree(q)


def ringing_warnings(request: Request, run: Run) -> tuple[str, ...]:
    """It measures the difference from the ellipsoidal cut, at a sample of the places that lie deepest."""
    model = request.model
    if request.settings.cut != "hard" or request.settings.highest_degree(model) < _LOWEST_RINGING_DEGREE:
        return ()
    settings = request.settings.checked(model)
    is_affected = _heed_the_cut([name for name in request.names if _keeps_its_cut(functional(name), request)])
    if not is_affected or not _can_ring(model, settings) or 0 in request.where.shape:
        return ()
    sites = _deepest_sites(request, settings.highest_degree(model))
    if sites is None:
        return ()

    degree = settings.highest_degree(model)
    # Higher orders have died away this near the pole.
    felt_order = int(1.1 * degree * sites.cos.max()) + 50
    hard = series.disturbing(model, request.ellipsoid, settings.nmin, degree, settings.zero_degree)
    hard = replace(hard.to_order(settings.max_order).to_order(felt_order), weights=settings.taper_weights(model))
    missing = series.cut_ellipsoidally(hard, request.ellipsoid, edges_only=True)
    missing = replace(missing, weights=settings.smoothing_weights(model, missing.nmax))
    summed = Summed(Potential(missing), [("", "nwu"), ("z", "nwu"), ("zz", "nwu")], sites, Settings(), run.quiet())
    gravity = summed.component("z", "nwu")
    if np.sqrt(np.mean(gravity**2)) < _FELT_GRAVITY:
        return ()

    geoid = abs(summed.component("", "nwu")).max() * model.radius**2 / model.gm
    gradient = abs(summed.component("zz", "nwu")).max() / EOTVOS.in_si
    return (
        f"The hard cut of {model.name} to degrees {settings.nmin}-{degree} rings here, by about "
        f"{abs(gravity).max() / MILLIGAL.in_si:.0f} mGal in gravity, {100 * geoid:.1f} cm in the geoid and "
        f"{gradient:.0f} E in Tzz. {RINGING_REMEDY}",
    )


def _keeps_its_cut(row: Functional, request: Request) -> bool:
    """Where the relief ends first, gravity is cut there, and ellipsoidally."""
    return not row.holds_masses or (not is_undefined(row, request) and matched(request) is request)


def _deepest_sites(request: Request, degree: int) -> Sites | None:
    sites = locate(request.where, request.ellipsoid)
    if _TAKEN_ON_THE_ELLIPSOID.intersection(request.names):
        latitude, height = geodetic_coordinates(request.where, request.ellipsoid)
        sites = geodetic_sites(request.ellipsoid, latitude, sites.lon, np.minimum(height, 0.0), sites.is_grid)
    deep = np.flatnonzero(sites.radius < request.model.radius * _LEAST_AMPLIFICATION ** (-1 / degree))
    if not deep.size:
        return None
    if deep.size > _SAMPLED_ROWS:  # spares the sorting of a million points
        radii = sites.radius[deep]
        deep = deep[radii <= np.partition(radii, _SAMPLED_ROWS)[_SAMPLED_ROWS]]
    rows = deep[np.argsort(sites.radius[deep], kind="stable")[:_SAMPLED_ROWS]]
    lon = sites.lon[:: -(-len(sites.lon) // _SAMPLED_COLUMNS)] if sites.is_grid else sites.lon[rows]
    return replace(sites, sin=sites.sin[rows], cos=sites.cos[rows], radius=sites.radius[rows], lon=lon)
