"""What every projection does, and the tables that cartopy has filled."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gravapp.engine.numerics.angles import wrap_longitude
from gravapp.io.resources import RESOURCES

if TYPE_CHECKING:
    from cartopy import crs as ccrs

Coordinate = float | np.ndarray  # one, or many that broadcast
Coordinates = tuple[np.ndarray, np.ndarray]  # with no dimensions where single numbers went in
Place = tuple[float, float]  # latitude and longitude
DEGREES = 180 / np.pi  # in a radian, and so the radius of the sphere
TABLES = RESOURCES / "projections.npz"
# A table's knots, as shares of its range. They crowd towards the pole or the rim, where projections bend most.
KNOTS = np.sin(np.linspace(0, np.pi / 2, 3001))

_CRS_RADIUS = 6378137.0  # cartopy's tolerances suit a sphere of the Earth's size
AREA_CELLS = 360  # areas come from differences, which want wider steps than the knots'
OVERRUN = 5.0  # degrees by which lines may run over the rim of a polar or conic map


class Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float


@cache
def read_table(name: str) -> np.ndarray:
    with np.load(TABLES) as tables:
        return np.asarray(tables[name])


def east_of(meridian: float, lon: Coordinate) -> np.ndarray:
    """From −180° to 180°, so that both edges of a map keep their side."""
    offset = np.asarray(np.subtract(lon, meridian))
    return np.where(abs(offset) <= 180 + 1e-9, offset, offset - 360 * np.round(offset / 360))


@dataclass(frozen=True)
class Projection(ABC):
    """Each projection uses as much of the `centre` as it can turn to."""

    name: str
    title: str
    cartopy_class: str

    @abstractmethod
    def forward(self, lat: Coordinate, lon: Coordinate, centre: Place) -> Coordinates:
        """x and y, NaN where hidden."""

    @abstractmethod
    def _locate(self, x: Coordinate, y: Coordinate, centre: Place) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Latitude, degrees east of the central meridian, and whether the point is on the map."""

    @abstractmethod
    def area(self, x: Coordinate, y: Coordinate, centre: Place) -> np.ndarray:
        """On the sphere, of a unit of area on the map."""

    @abstractmethod
    def box(self, centre: Place) -> Box:
        """Around the whole map."""

    def latitudes(self, centre: Place) -> tuple[float, float]:
        """The southernmost and the northernmost that can be shown."""
        return -90.0, 90.0

    def inverse(self, x: Coordinate, y: Coordinate, centre: Place) -> Coordinates:
        """Latitude, and longitude within 180° of the centre's; the longitude is NaN off the map."""
        lat, offset, on_map = self._locate(x, y, centre)
        return lat, np.where(on_map, centre[1] + offset, np.nan)

    def nearest_place(self, x: float, y: float, centre: Place) -> Place:
        """As `inverse`, but a point off the map gives a place on its edge."""
        lat, offset, _ = self._locate(x, y, centre)
        lon = centre[1] + np.clip(offset, -180, 180)
        return float(np.clip(lat, *self.latitudes(centre))), float(lon)

    def crs(self, centre: Place) -> "ccrs.Projection":
        from cartopy import crs as ccrs

        sphere = ccrs.Globe(semimajor_axis=_CRS_RADIUS, semiminor_axis=_CRS_RADIUS, ellipse=None)
        meridian = float(wrap_longitude(centre[1]))
        return getattr(ccrs, self.cartopy_class)(central_longitude=meridian, globe=sphere, **self._crs_options(centre))

    def _crs_options(self, centre: Place) -> dict[str, object]:
        return {}

    @property
    def crs_units(self) -> float:
        """In one unit of the map. cartopy counts in metres, except on the plate carrée."""
        return 1.0 if self.cartopy_class == "PlateCarree" else _CRS_RADIUS / DEGREES
