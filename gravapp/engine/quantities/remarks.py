"""What to know when reading a request's values, and the reasons to doubt them."""

from collections.abc import Iterator, Mapping

import numpy as np

from gravapp.engine.geodesy.places import datum_of_heights, locate
from gravapp.engine.models.model import borrowed_geoids
from gravapp.engine.models.recognition import kind_of_coefficients, lacks_central_mass
from gravapp.engine.summation.methods import METHODS

from .degree_zero import degree_zero_notes, degree_zero_warnings
from .functional import Dependence
from .geoid import datum_of, is_level_surface
from .request import Request
from .table import functional, is_nonlinear
from .terrain_remarks import terrain_notes, terrain_warnings

Values = Mapping[str, np.ndarray]

# Deeper than any sea floor on the Earth, as a fraction of the semi-major axis.
_SAFE_DEPTH = 0.002
# The logarithm of how much the last degree may grow on the way down.
_SAFE_GROWTH = 3.0
_SINGULAR_ZONE = np.sin(np.radians(5))
# The Earth's normal zonals above this degree add less than a µGal.
_LAST_FELT_NORMAL_DEGREE = 8

MEAN_FIELD_REMEDY = "Subtract a mean field or another epoch first: with --minus, or as model - mean in Python."
MEAN_FIELD_WARNING = f"The water height of a whole field is its static signal, which is not water. {MEAN_FIELD_REMEDY}"


def notes_on(request: Request, values: Values) -> tuple[str, ...]:
    notes = (_geoid_notes, _meaning_notes, degree_zero_notes, _taper_notes, _method_notes, terrain_notes)
    return tuple(note for notes_of in notes for note in notes_of(request, values))


def warnings_on(request: Request, values: Values) -> tuple[str, ...]:
    warnings = (_depth_warnings, _meaning_warnings, degree_zero_warnings, terrain_warnings)
    return tuple(warning for warnings_of in warnings for warning in warnings_of(request, values))


def _geoid_notes(request: Request, values: Values) -> Iterator[str]:
    if "geoid" not in values:
        return
    model = request.model
    datum = datum_of(model, request.ellipsoid)
    offset = request.settings.geoid_offset(model)
    if is_level_surface(model):
        surface = "The geoid is the level surface" if model.kind == "whole" else "This is the rise of the level surface"
        yield f"{surface} that has the potential of the reference figure ({datum.name}), solved without approximation."
    if model.geoid_series is not None and model.kind == "anomaly":
        yield f"The geoid includes the difference of the correction series, and of the offsets ({offset:g} m)."
    elif model.geoid_series is not None:
        yield f"The geoid includes the model's correction series and an offset of {offset:g} m."
    elif borrowed_geoids(model):
        yield f"The geoid borrows the correction series of {request.earth.geoid_source}, with offset 0 m."
    elif not is_level_surface(model):
        yield "The geoid has no correction series and offset 0 m: it is T/γ on the reference figure."
    if datum != request.ellipsoid and model.kind == "whole":
        yield f"It is the same surface as over {datum.name}, measured from the chosen ellipsoid."


def _meaning_notes(request: Request, values: Values) -> Iterator[str]:
    model = request.model
    settings = request.settings
    rows = [functional(name) for name in values]
    if "water_height" in values and model.body != "earth":
        yield "The water height is undefined (NaN): load Love numbers are at hand for the Earth only."
    if model.kind == "anomaly" and any(row.name != "geoid" and is_nonlinear(row, model) for row in rows):
        background = "the normal field" if model.background is None else model.background.name
        yield f"A nonlinear quantity of an anomaly is the change that it makes to that of {background}."
    if model.kind != "whole" and any(row.dependence is Dependence.NONE for row in rows):
        yield "The normal field belongs to the ellipsoid, and does not depend on the model."
    if model.kind == "anomaly" and "rotational_potential" in values:
        yield "The rotational potential of an anomaly is 0: the spin is the same with it and without it."
    if model.kind != "whole":
        return
    if "gravity" in values and settings.nmin > 0:
        yield "Gravity of a band is that of the normal field and the band's part of T together."
    elif "gravity" in values and settings.highest_degree(model) < _LAST_FELT_NORMAL_DEGREE and settings.cut == "hard":
        yield "Gravity lacks the ellipsoid's zonals above the highest degree, so g − γ is not the disturbance."
    if settings.nmin > 0 and any(name[0] == "W" for name in values):
        yield "W of a band lacks the central mass, but holds the whole centrifugal potential."


def _taper_notes(request: Request, values: Values) -> Iterator[str]:
    settings = request.settings
    if settings.taper is not None and not settings.fades(request.model):
        yield f"The gentle cut starts at degree {settings.taper}, so it does nothing to a band that ends no higher."


def _method_notes(request: Request, values: Values) -> Iterator[str]:
    method = METHODS[request.settings.method]
    if not method.singular or locate(request.where, request.ellipsoid).cos.min() > _SINGULAR_ZONE:
        return
    if any(np.isnan(array).any() for array in values.values()):
        yield f"{method.title}'s method divides by cos φ: it is undefined (NaN) at the pole and loses digits near it."
    else:
        yield f"{method.title}'s method loses digits in horizontal derivatives near the poles."


def _depth_warnings(request: Request, values: Values) -> Iterator[str]:
    if not any(functional(name).depends_on_height for name in values):
        return
    ellipsoid = request.ellipsoid
    sites = locate(request.where, ellipsoid)
    if sites.radius.min() > (1 - _SAFE_DEPTH) * ellipsoid.semimajor_axis:
        return
    surface = ellipsoid.semimajor_axis / np.sqrt(sites.cos**2 + (sites.sin / (1 - ellipsoid.flattening)) ** 2)
    depth = (surface - sites.radius).max()
    safe_depth = _SAFE_DEPTH
    if datum_of_heights(request.where) == "terrain":  # a basin's floor is outside the masses, however deep
        safe_depth = max(_SAFE_DEPTH, _SAFE_GROWTH / max(request.settings.highest_degree(request.model), 1))
    if depth > safe_depth * ellipsoid.semimajor_axis:
        yield f"Points lie up to {depth / 1000:.0f} km below the ellipsoid, where the series may diverge."


def _meaning_warnings(request: Request, values: Values) -> Iterator[str]:
    model = request.model
    nonlinear = [name for name in values if is_nonlinear(functional(name), model)]
    if "water_height" in values and model.body == "earth" and model.kind != "anomaly":
        yield MEAN_FIELD_WARNING
    if model.kind == "multiple" and nonlinear:
        yield (
            f"{model.name} holds {model.multiple:g} whole fields, so {', '.join(nonlinear)} has no meaning (NaN). "
            "Scale it to one whole field, as a mean is, or subtract to none."
        )
    elif "geoid" in nonlinear and np.isnan(values["geoid"]).any():
        yield "In places there is no level surface near the ellipsoid that the series can give (NaN). Lower the degree."
    if model.kind == "whole" and lacks_central_mass(model.c):
        needs_mass = any(name[0] in "VW" or name in ("gravity", "gravitation") for name in values)
        if kind_of_coefficients(model.c, model.body) == "anomaly":
            yield f"{model.name} is taken as a whole field, but has neither the mass nor the flattening of one."
        elif request.settings.nmin == 0 and (needs_mass or request.settings.zero_degree):
            yield f"{model.name} is a whole field with C00 = {model.c[0, 0]:g}, so these values lack the central mass."
