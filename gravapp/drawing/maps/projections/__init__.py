"""Map projections, on a sphere whose radius makes the unit one degree of arc. It may import io and engine.

Each is a row that names a cartopy class. PROJ takes a tenth of a second for a screen of pixels, and as long again to
import; but each kind of projection has a symmetry that reduces it to a table along one line. cartopy fills those tables
in scripts/make_projection_tables.py, and the window only interpolates in them, which any thread may do.
"""

from .base import DEGREES, Box, Coordinate, Coordinates, Place, Projection, east_of
from .catalogue import PROJECTIONS, ProjectionChoice, ProjectionName
from .conic import Conic
from .cylindrical import Cylindrical
from .radial import Azimuthal, Directions, Globe, Polar

__all__ = [
    "DEGREES",
    "PROJECTIONS",
    "Azimuthal",
    "Box",
    "Conic",
    "Coordinate",
    "Coordinates",
    "Cylindrical",
    "Directions",
    "Globe",
    "Place",
    "Polar",
    "Projection",
    "ProjectionChoice",
    "ProjectionName",
    "east_of",
]
