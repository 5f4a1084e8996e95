"""Lambert's conformal conic projection."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .base import (
    AREA_CELLS,
    DEGREES,
    OVERRUN,
    Box,
    Coordinate,
    Coordinates,
    Place,
    Projection,
    east_of,
)
from .cylindrical import Cylindrical


class _Cone(NamedTuple):
    sign: float  # of the latitude of the pole at its apex
    opening: float  # the angle between two meridians on the map, for a unit of longitude
    apex: float  # its distance from the standard parallel
    mercator_y: float  # of the standard parallel, counted towards the apex


@dataclass(frozen=True)
class Conic(Projection):
    """Lambert's conformal cone, which touches the sphere along the centre's parallel.

    It is Mercator's map bent around the apex, with y turned into the logarithm of the radius. So Mercator's table
    serves every cone.
    """

    mercator: Cylindrical
    cutoff: float = 60.0  # degrees beyond the equator; the far pole lies at infinity

    def centre_for(self, lat: float, meridian: float) -> Place:
        """A cone is of no use at the equator, where it is a cylinder, or at the pole."""
        return float(np.copysign(np.clip(abs(lat), 15, 85), lat)), meridian

    def _cone(self, centre: Place) -> _Cone:
        parallel = abs(centre[0])
        return _Cone(
            sign=np.copysign(1, centre[0]),
            opening=np.sin(parallel / DEGREES),
            apex=DEGREES / np.tan(parallel / DEGREES),
            mercator_y=float(self.mercator.y_of(parallel)),
        )

    def forward(self, lat: Coordinate, lon: Coordinate, centre: Place) -> Coordinates:
        cone = self._cone(centre)
        towards_apex = cone.sign * np.asarray(lat)
        towards_apex = np.where(towards_apex >= -self.cutoff - OVERRUN, towards_apex, np.nan)
        radius = cone.apex * np.exp(cone.opening * (cone.mercator_y - self.mercator.y_of(towards_apex)) / DEGREES)
        turn = cone.opening * east_of(centre[1], lon) / DEGREES
        return radius * np.sin(turn), cone.sign * (cone.apex - radius * np.cos(turn))

    def _locate(self, x: Coordinate, y: Coordinate, centre: Place) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        cone = self._cone(centre)
        from_apex = cone.apex - cone.sign * y
        squared_ratio = np.maximum((x * x + from_apex * from_apex) / cone.apex**2, 1e-300)
        towards_apex = self.mercator.lat_of(cone.mercator_y - DEGREES / (2 * cone.opening) * np.log(squared_ratio))
        offset = DEGREES / cone.opening * np.arctan2(x, from_apex)
        return cone.sign * towards_apex, offset, (np.abs(offset) <= 180) & (towards_apex >= -self.cutoff)

    def area(self, x: Coordinate, y: Coordinate, centre: Place) -> np.ndarray:
        """The map is conformal, so this is the square of a parallel's length on the sphere over that on the map."""
        cone = self._cone(centre)
        lats = cone.sign * np.linspace(89.9, -self.cutoff, AREA_CELLS)
        _, parallels_y = self.forward(lats, centre[1], centre)
        radii = cone.apex - cone.sign * parallels_y
        areas = (DEGREES * np.cos(lats / DEGREES) / (cone.opening * radii)) ** 2
        from_apex = cone.apex - cone.sign * y
        return np.asarray(np.interp(x * x + from_apex * from_apex, radii**2, areas))

    def box(self, centre: Place) -> Box:
        lats = np.array(self.latitudes(centre))[:, None]
        x, y = self.forward(lats, centre[1] + np.linspace(-180, 180, 181), centre)
        return Box(x.min(), x.max(), y.min(), y.max())

    def latitudes(self, centre: Place) -> tuple[float, float]:
        return (-self.cutoff, 90.0) if centre[0] > 0 else (-90.0, self.cutoff)

    def _crs_options(self, centre: Place) -> dict[str, object]:
        parallel = float(centre[0])
        cutoff = -np.copysign(self.cutoff, parallel)
        return {"central_latitude": parallel, "standard_parallels": (parallel,), "cutoff": cutoff}
