"""What a grid writer is given."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.ellipsoid import Ellipsoid
from gravapp.engine.geodesy.spacing import mean_step, unevenness
from gravapp.engine.numerics.threads import Run
from gravapp.io.text.spreadsheet import one_line


@dataclass(frozen=True)
class Layout:
    """All of a grid but its values."""

    lats: np.ndarray
    lons: np.ndarray
    names: tuple[str, ...]
    metadata: dict[str, str]
    ellipsoid: Ellipsoid
    # In longitude and latitude, if the values are means over cells around the nodes.
    cell_size: tuple[float, float] | None = None

    @property
    def is_geodetic(self) -> bool:
        return self.metadata["latitude"] == "geodetic"

    @property
    def flattening(self) -> float:
        """Of the surface that the latitudes refer to: geocentric ones are those of a sphere."""
        return self.ellipsoid.flattening if self.is_geodetic else 0.0

    @property
    def western_limit(self) -> float:
        """The first longitude, from -180° up to 180°."""
        return float(self.lons[0] - 360 * ((self.lons[0] + 180) // 360))

    @property
    def lat_step(self) -> float:
        return mean_step(self.lats)

    @property
    def lon_step(self) -> float:
        return mean_step(self.lons)

    @property
    def is_evenly_spaced(self) -> bool:
        return _is_even(self.lats) and _is_even(self.lons)


def _is_even(axis: np.ndarray) -> bool:
    """To a fiftieth of a step, which allows for coordinates that were printed short."""
    return unevenness(axis) <= 0.02 * mean_step(axis)


def columns_for_proj(layout: Layout) -> int:
    """PROJ wraps a grid that goes round the globe by its count of columns, so they must make exactly 360°.

    One that starts at -180° needs no wrapping, and stays as it is.
    """
    count = len(layout.lons)
    in_a_turn = 360 / layout.lon_step
    if count < in_a_turn - 1e-6 or layout.western_limit == -180:
        return count
    if abs(in_a_turn - round(in_a_turn)) > 1e-6:
        raise InputError(
            f"PROJ would misplace a grid round the globe whose step of {layout.lon_step:.6g}° does not divide 360°; "
            "use one that does, or start the region at -180°"
        )
    return round(in_a_turn)


def header_text(text: str) -> str:
    """A user's text as a value in a header. Some readers take these marks anywhere in a line."""
    return re.sub(r"(?i)(begin|end)_of_head", r"\1 of head", one_line(text))


class Band(NamedTuple):
    """A run of rows. Bands come in the order of the layout's latitudes."""

    rows: slice
    values: dict[str, np.ndarray]  # in display units
    run: Run  # for writing them

    @property
    def row_count(self) -> int:
        return self.rows.stop - self.rows.start


Bands = Iterator[Band]
