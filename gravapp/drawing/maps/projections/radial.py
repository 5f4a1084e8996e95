"""Azimuthal projections, about a pole or about any place."""

from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from .base import (
    AREA_CELLS,
    DEGREES,
    KNOTS,
    OVERRUN,
    Box,
    Coordinate,
    Coordinates,
    Place,
    Projection,
    read_table,
)


class _Circles(NamedTuple):
    distance: np.ndarray  # from the centre, in degrees of arc
    radius: np.ndarray
    cosine: np.ndarray  # of the distance
    sine_by_radius: np.ndarray


@cache
def _circles(name: str, farthest: float) -> _Circles:
    distance = farthest * KNOTS
    radius = read_table(name)
    sine_by_radius = np.full(len(radius), 1 / DEGREES)
    sine_by_radius[1:] = np.sin(distance[1:] / DEGREES) / radius[1:]
    return _Circles(distance, radius, np.cos(distance / DEGREES), sine_by_radius)


@dataclass(frozen=True)
class Radial(Projection):
    """Any that is the same in all directions from its centre: a table of the radius against the distance."""

    rim: float  # the distance that is shown, in degrees of arc

    @property
    def farthest(self) -> float:
        """The last distance in the table."""
        return self.rim

    @property
    def _circles(self) -> _Circles:
        return _circles(self.name, self.farthest)

    def radius_at(self, distance: Coordinate) -> np.ndarray:
        return np.asarray(np.interp(distance, self._circles.distance, self._circles.radius))

    def area(self, x: Coordinate, y: Coordinate, centre: Place) -> np.ndarray:
        edges = np.linspace(0, self.rim, AREA_CELLS + 1)
        squared_radii = self.radius_at(edges) ** 2
        areas = -2 * DEGREES**2 * np.diff(np.cos(edges / DEGREES)) / np.diff(squared_radii)
        # A pixel on the limb of the globe must not outweigh all others.
        areas = np.minimum(areas, 32)
        return np.asarray(np.interp(x * x + y * y, (squared_radii[:-1] + squared_radii[1:]) / 2, areas))

    def box(self, centre: Place) -> Box:
        radius = float(self.radius_at(self.rim))
        return Box(-radius, radius, -radius, radius)


@dataclass(frozen=True)
class Polar(Radial):
    """Centred on a pole, whose latitude has this `sign`."""

    sign: Literal[1, -1]

    @property
    def farthest(self) -> float:
        return 150.0

    def forward(self, lat: Coordinate, lon: Coordinate, centre: Place) -> Coordinates:
        distance = 90 - self.sign * np.asarray(lat)
        radius = np.where(distance <= self.rim + OVERRUN, self.radius_at(distance), np.nan)
        turn = np.subtract(lon, centre[1]) / DEGREES
        return radius * np.sin(turn), -self.sign * radius * np.cos(turn)

    def _locate(self, x: Coordinate, y: Coordinate, centre: Place) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        distance = np.asarray(np.interp(np.sqrt(x * x + y * y), self._circles.radius, self._circles.distance))
        return self.sign * (90 - distance), DEGREES * np.arctan2(x, -self.sign * y), distance <= self.rim

    def latitudes(self, centre: Place) -> tuple[float, float]:
        return (90 - self.rim, 90.0) if self.sign > 0 else (-90.0, self.rim - 90)


class Directions(NamedTuple):
    """Unit vectors to places, as seen from above the map's centre."""

    east: np.ndarray
    up: np.ndarray
    depth: np.ndarray  # towards the viewer
    on_map: np.ndarray


@dataclass(frozen=True)
class Azimuthal(Radial):
    """Centred on any place, with north up. `front` points to where the central meridian meets the equator."""

    def forward(self, lat: Coordinate, lon: Coordinate, centre: Place) -> Coordinates:
        tilt = centre[0] / DEGREES
        turn = np.subtract(lon, centre[1]) / DEGREES
        north = np.sin(lat / DEGREES)
        cos_lat = np.cos(lat / DEGREES)
        front = cos_lat * np.cos(turn)
        east = cos_lat * np.sin(turn)
        up = np.cos(tilt) * north - np.sin(tilt) * front
        depth = np.sin(tilt) * north + np.cos(tilt) * front
        sine = np.maximum(np.sqrt(east * east + up * up), 1e-300)
        distance = DEGREES * np.arctan2(sine, depth)
        radius_by_sine = np.where(distance <= self.rim + 1e-9, self.radius_at(distance), np.nan) / sine
        return radius_by_sine * east, radius_by_sine * up

    def directions(self, x: Coordinate, y: Coordinate) -> Directions:
        """They do not depend on the centre. A point off the map gets that of the nearest on the rim."""
        table = self._circles
        radius = np.sqrt(x * x + y * y)
        rim_radius = table.radius[-1]
        pulled_in = rim_radius / np.maximum(radius, rim_radius)
        sine_by_radius = pulled_in * np.interp(radius, table.radius, table.sine_by_radius)
        depth = np.asarray(np.interp(radius, table.radius, table.cosine))
        return Directions(sine_by_radius * x, sine_by_radius * y, depth, on_map=radius <= rim_radius)

    def _locate(self, x: Coordinate, y: Coordinate, centre: Place) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        tilt = centre[0] / DEGREES
        east, up, depth, on_map = self.directions(x, y)
        front = np.cos(tilt) * depth - np.sin(tilt) * up
        north = np.sin(tilt) * depth + np.cos(tilt) * up
        lat = DEGREES * np.arctan2(north, np.sqrt(east * east + front * front))
        return lat, DEGREES * np.arctan2(east, front), on_map

    def _crs_options(self, centre: Place) -> dict[str, object]:
        return {"central_latitude": float(centre[0])}


@dataclass(frozen=True)
class Globe(Azimuthal):
    """It looks like a solid body, so it turns in place and is never cut to a region."""
