"""The named places that ship with the program: one file a body, with the most prominent first."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cache

import numpy as np

from gravapp.engine.geodesy.region import Region
from gravapp.io.resources import RESOURCES

PLACES = RESOURCES / "places"
_TEXT_COLUMNS = ("names", "kinds", "within", "aliases")
ALIAS_SEPARATOR = "|"


class Category(IntEnum):
    """How a name is set on a map."""

    COUNTRY = 0
    TOWN = 1
    SPOT = 2  # a summit, or anything else without an extent
    WATER = 3
    LANDFORM = 4


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """A table with a row for each place. Angles are in degrees, and longitudes count east."""

    names: list[str]
    kinds: list[str]  # such as "capital" or "crater"
    within: list[str]  # the country, or ""
    aliases: list[str]
    categories: np.ndarray
    lat: np.ndarray
    lon: np.ndarray
    size: np.ndarray  # across, as an arc
    prominence: np.ndarray  # the coarsest map that names it, in degrees per logical pixel
    limits: np.ndarray  # west, east, south and north; NaN where only a size is known

    def region(self, row: int) -> Region | None:
        if np.isnan(self.limits[row, 0]):
            return None
        return Region(*(float(limit) for limit in self.limits[row]))


@cache
def read_gazetteer(body: str) -> Gazetteer | None:
    """None for a body whose names are not bundled."""
    path = PLACES / f"{body}.npz"
    if not path.is_file():
        return None
    with np.load(path) as stored:
        names, kinds, within, aliases = (stored[column].tobytes().decode().split("\n") for column in _TEXT_COLUMNS)
        return Gazetteer(
            names=names,
            kinds=kinds,
            within=within,
            aliases=aliases,
            categories=stored["categories"],
            lat=stored["lat"].astype(float),
            lon=stored["lon"].astype(float),
            size=stored["size"].astype(float),
            prominence=stored["prominence"].astype(float),
            limits=stored["limits"].astype(float),
        )
