"""The projections on offer. After adding one, run scripts/make_projection_tables.py."""

from typing import Literal, cast

from .base import Projection
from .conic import Conic
from .cylindrical import Cylindrical
from .radial import Azimuthal, Globe, Polar

ProjectionName = Literal[
    "equal_earth",
    "robinson",
    "mollweide",
    "plate_carree",
    "mercator",
    "lambert_conformal",
    "lambert_azimuthal",
    "stereographic",
    "north_polar",
    "south_polar",
    "globe",
]
ProjectionChoice = Literal["auto", ProjectionName]

_MERCATOR = Cylindrical("mercator", "Mercator", "Mercator", highest_latitude=85)
_ROWS = (
    Cylindrical("equal_earth", "Equal Earth", "EqualEarth"),
    Cylindrical("robinson", "Robinson", "Robinson"),
    Cylindrical("mollweide", "Mollweide", "Mollweide"),
    Cylindrical("plate_carree", "Plate carrée", "PlateCarree"),
    _MERCATOR,
    Conic("lambert_conformal", "Lambert conic", "LambertConformal", mercator=_MERCATOR),
    Azimuthal("lambert_azimuthal", "Lambert azimuthal", "LambertAzimuthalEqualArea", rim=179.9),
    Azimuthal("stereographic", "Stereographic", "Stereographic", rim=130),
    Polar("north_polar", "North polar stereographic", "NorthPolarStereo", rim=90, sign=1),
    Polar("south_polar", "South polar stereographic", "SouthPolarStereo", rim=90, sign=-1),
    Globe("globe", "Globe", "Orthographic", rim=90),
)
PROJECTIONS: dict[ProjectionName, Projection] = {cast(ProjectionName, row.name): row for row in _ROWS}
