"""Projections with straight parallels."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from .base import (
    AREA_CELLS,
    DEGREES,
    KNOTS,
    Box,
    Coordinate,
    Coordinates,
    Place,
    Projection,
    east_of,
    read_table,
)


class _Parallels(NamedTuple):
    lat: np.ndarray
    y: np.ndarray
    stretch: np.ndarray  # x per degree of longitude


@cache
def _parallels(name: str) -> _Parallels:
    """The table holds the northern half."""
    y, stretch = read_table(name)
    lat = 90 * KNOTS
    return _Parallels(
        lat=np.concatenate([-lat[:0:-1], lat]),
        y=np.concatenate([-y[:0:-1], y]),
        stretch=np.concatenate([stretch[:0:-1], stretch]),
    )


@dataclass(frozen=True)
class Cylindrical(Projection):
    """Any with straight parallels: a table of y, and of x per degree of longitude, against latitude."""

    highest_latitude: float = 90.0

    def stretch(self, lat: Coordinate) -> np.ndarray:
        """x per degree of longitude."""
        table = _parallels(self.name)
        return np.asarray(np.interp(lat, table.lat, table.stretch))

    def y_of(self, lat: Coordinate) -> np.ndarray:
        table = _parallels(self.name)
        return np.asarray(np.interp(lat, table.lat, table.y))

    def lat_of(self, y: Coordinate) -> np.ndarray:
        """Opposite y give exactly opposite latitudes, which share their sums."""
        table = _parallels(self.name)
        return np.asarray(np.copysign(np.interp(np.abs(y), table.y, table.lat), y))

    @property
    def has_pointed_poles(self) -> bool:
        return bool(self.stretch(90) < 1e-3)

    def forward(self, lat: Coordinate, lon: Coordinate, centre: Place) -> Coordinates:
        return east_of(centre[1], lon) * self.stretch(lat), self.y_of(lat)

    def _locate(self, x: Coordinate, y: Coordinate, centre: Place) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        lat = self.lat_of(y)
        offset = x / self.stretch(lat)
        return lat, offset, (np.abs(offset) <= 180) & (np.abs(y) <= self.y_of(self.highest_latitude))

    def area(self, x: Coordinate, y: Coordinate, centre: Place) -> np.ndarray:
        edges = np.linspace(-self.highest_latitude, self.highest_latitude, AREA_CELLS + 1)
        middles = (edges[:-1] + edges[1:]) / 2
        on_sphere = DEGREES * np.diff(np.sin(edges / DEGREES))
        on_map = self.stretch(middles) * np.diff(self.y_of(edges))
        return np.asarray(np.interp(y, self.y_of(middles), on_sphere / on_map))

    def box(self, centre: Place) -> Box:
        right = 180 * float(self.stretch(0))
        top = float(self.y_of(self.highest_latitude))
        return Box(-right, right, -top, top)

    def latitudes(self, centre: Place) -> tuple[float, float]:
        return -self.highest_latitude, self.highest_latitude

    def _crs_options(self, centre: Place) -> dict[str, object]:
        if self.highest_latitude == 90:
            return {}
        return {"min_latitude": -self.highest_latitude, "max_latitude": self.highest_latitude}
