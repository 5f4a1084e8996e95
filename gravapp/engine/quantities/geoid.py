"""The geoid: one level surface per model, and its height along the normal of whichever ellipsoid is chosen.

The model's own ellipsoid is the datum, which says which level surface is meant. The Earth's follows NGA's recipe,
Bruns's T/γ on the datum plus a correction series and an offset. On other bodies the geoid strays up to kilometres
from the datum, where Bruns's formula is metres off, so W = U0 is solved.
"""

from dataclasses import replace

import numpy as np

from gravapp.engine.geodesy.ellipsoid import NAMED, NORMAL_DEGREE, Ellipsoid, crossing_of_normal
from gravapp.engine.geodesy.normal_field import normal_gravity, normal_potential
from gravapp.engine.geodesy.places import Sites, geodetic_sites
from gravapp.engine.models.model import GeoidSeries, GravityModel, borrowed_geoids, whole_fields
from gravapp.engine.numerics.threads import Run
from gravapp.engine.summation import series
from gravapp.engine.summation.series import Series

from . import level_surface, potentials
from .fields import Fields
from .potentials import Potential
from .request import Request
from .settings import Settings


def datum_of(model: GravityModel, chosen: Ellipsoid) -> Ellipsoid:
    default = model.reference_ellipsoid
    # For a model that names no ellipsoid, published geoids follow the recipe on either of these; they agree to 2 mm.
    are_standard = model.ellipsoid is None and default in NAMED.values() and chosen in NAMED.values()
    # A body whose spin is not known has no geoid of its own, until the chosen ellipsoid gives it one.
    gives_spin = default.omega == 0 and chosen.omega != 0
    return chosen if are_standard or gives_spin else default


def is_level_surface(model: GravityModel) -> bool:
    """Otherwise the geoid is linear in the model."""
    return model.body != "earth"


def geoid_height(fields: Fields) -> np.ndarray:
    request = fields.request
    datum = datum_of(request.model, fields.ellipsoid)
    settings = replace(request.settings, ellipsoid=datum, zero_degree=False)
    crossing = crossing_of_normal(fields.ellipsoid, fields.geodetic_latitude, datum)
    on_datum = geodetic_sites(datum, crossing.latitude, fields.sites.lon, 0.0, fields.sites.is_grid)
    spread = on_datum.spread

    disturbing = potentials.disturbing(request.model, settings)
    corrections = _correction_series(request)
    solving_cost = level_surface.USUAL_LEVELS * disturbing.size if is_level_surface(request.model) else 0
    summing, solving, *correcting = fields.run.split(
        [disturbing.size, solving_cost, *(terms.size for terms in corrections)]
    )
    height = potentials.value_of(disturbing, on_datum, settings, summing)
    height /= spread(normal_gravity(datum, *on_datum.in_meridian_plane()))
    if is_level_surface(request.model):
        height = _solved(fields, disturbing, settings, crossing.height, height, solving)

    unit_sphere = replace(on_datum, radius=np.ones_like(on_datum.radius))
    for terms, share in zip(corrections, correcting, strict=True):
        height += potentials.value_of(Potential(terms), unit_sphere, settings.off_trial, share)
    height += settings.geoid_offset(request.model)
    if datum != fields.ellipsoid:
        if not is_level_surface(request.model):
            height /= spread(crossing.cos_tilt)
        if settings.holds_longest_waves:
            height += whole_fields(request.model) * spread(crossing.height)
    return height


def _solved(
    fields: Fields, disturbing: Potential, settings: Settings, datum_height: np.ndarray, guess: np.ndarray, run: Run
) -> np.ndarray:
    """From the datum to W = U0, along the chosen ellipsoid's normals."""
    datum = settings.reference_ellipsoid(fields.request.model)
    level = normal_potential(datum, np.array([datum.semimajor_axis]), np.zeros(1))
    # W is the model's own, which ends where the band does. A band of short waves rides on the whole normal field.
    normal_degree = NORMAL_DEGREE
    if settings.holds_longest_waves:
        normal_degree = potentials.highest_normal_degree(fields.request.model, settings)

    def sites_at(height: np.ndarray) -> Sites:
        places = fields.sites
        return geodetic_sites(
            fields.ellipsoid, fields.geodetic_latitude, places.lon, datum_height + height, places.is_grid
        )

    def excess_potential(height: np.ndarray, share: Run) -> np.ndarray:
        sites = sites_at(height)
        excess = potentials.value_of(disturbing, sites, settings, share)
        excess += sites.spread(normal_potential(datum, *sites.in_meridian_plane(), normal_degree) - level)
        return excess

    assert disturbing.series is not None
    return level_surface.solve(excess_potential, guess, disturbing.series, run)


def _correction_series(request: Request) -> list[Series]:
    """The model's own, and that which it borrows. Only a sum of models has both."""
    model = request.model
    parts: list[tuple[float, GeoidSeries]] = []
    if model.geoid_series is not None:
        parts.append((1.0, model.geoid_series))
    if borrowed_geoids(model):
        parts.append((borrowed_geoids(model), request.earth.geoid_series()))

    settings = request.settings
    lowest = 0 if settings.holds_longest_waves else settings.nmin
    weights = settings.weights(model)
    corrections = []
    for factor, geoid in parts:
        terms = series.geoid_correction(geoid, lowest, settings.highest_degree(model)).to_order(settings.max_order)
        corrections.append(replace(terms, weights=factor * weights[: terms.nmax + 1]))
    return corrections
