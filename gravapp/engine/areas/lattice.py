"""Nodes that are fixed on the body, whatever the view, and a field's values on a patch of them.

Rows are evenly spaced, except next to the poles. A stencil there would need rows beyond the pole, where components
in local axes change sign. So the row t, counted from the pole, lies

    θ = b ln cosh(t/b)

steps from it. θ is even in t, so the rows beyond the pole are copies of those before it, for every quantity. Away
from the pole θ tends to t - b ln 2, and b makes that a whole number of steps.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gravapp.engine.numerics.jit import also_in_kernels, kernel

from .interpolation import TAPS, interpolate_grid, weight_table

# Nodes around an area, so that its stencils fit, also those of a search that starts on its edge.
MARGIN = TAPS // 2 + 2
_EXTRA_ROWS = 3  # at each pole
_BEND = _EXTRA_ROWS / math.log(2)
_UNBENT_BEYOND = 80  # steps from the pole
# Times a power of two, these suit the FFT, and hold the nodes of the usual terrains.
_ROUND_COUNTS = (90, 108, 120, 135, 144, 160)
_SHORTFALL = 0.98  # lets degree 2190 have the 2.5′ of degree 2160


def round_count(least: float) -> int:
    """An even number of intervals, at most a fifth more than `least`, and never below 180."""
    wanted = max(_SHORTFALL * least, 2 * _ROUND_COUNTS[0])
    power = 2 ** math.floor(math.log2(wanted / _ROUND_COUNTS[0]))
    counts = [count * power for count in (*_ROUND_COUNTS, 2 * _ROUND_COUNTS[0])]
    return int(next(count for count in counts if count >= wanted))


@also_in_kernels
def row_at(lat: float, intervals: int) -> float:
    """The fractional row of a lattice with so many intervals."""
    from_pole = max(90 - abs(lat), 0.0) * intervals / 180
    if from_pole > _UNBENT_BEYOND:
        from_pole += _EXTRA_ROWS
    else:
        from_pole += _BEND * math.log1p(math.sqrt(-math.expm1(-2 * from_pole / _BEND)))
    return from_pole if lat < 0 else intervals + 2 * _EXTRA_ROWS - from_pole


@dataclass(frozen=True)
class Rows:
    """Row 0 is the South Pole."""

    intervals: int  # of `step`, from pole to pole

    @property
    def step(self) -> float:
        return 180 / self.intervals

    @property
    def last(self) -> int:
        """The North Pole."""
        return self.intervals + 2 * _EXTRA_ROWS

    def lats(self, rows: np.ndarray | range) -> np.ndarray:
        """Of rows that may be fractional, or lie beyond a pole. Mirror images agree to the last bit."""
        from_equator = np.asarray(rows) - self.last / 2
        from_pole = abs(self.last / 2 - abs(from_equator))
        steps = from_pole - _EXTRA_ROWS + _BEND * np.log1p(np.exp(-2 * from_pole / _BEND))
        steps = np.where(from_pole == 0, 0.0, np.maximum(steps, 0.0))
        return np.asarray(np.sign(from_equator) * (90 - 180 * steps / self.intervals))

    def between(self, south: float, north: float) -> range:
        """The rows whose cells reach between these latitudes."""
        return range(round(row_at(south, self.intervals)), round(row_at(north, self.intervals)) + 1)


class Columns(NamedTuple):
    around: int  # so many would go round the body, with column 0 on the prime meridian
    held: range

    @classmethod
    def over(cls, west: float, east: float, around: int) -> "Columns":
        """With their margin."""
        turns = round((west + east) / 720)  # small longitudes stay evenly spaced to within rounding
        first = round((west / 360 - turns) * around)
        last = round((east / 360 - turns) * around)
        return cls(around, widened(range(first, last + 1)))

    @property
    def step(self) -> float:
        return 360 / self.around

    @property
    def lons(self) -> np.ndarray:
        return 360.0 * np.asarray(self.held) / self.around

    @property
    def middle(self) -> float:
        return self.step * (self.held[0] + self.held[-1]) / 2

    def covers(self, west: float, east: float) -> bool:
        """Whether the stencils of all these longitudes fit."""
        off_middle = abs(((west + east) / 2 - self.middle + 180) % 360 - 180)
        return off_middle + (east - west) / 2 <= self.step * (len(self.held) - 1 - TAPS) / 2


def widened(nodes: range, margin: int = MARGIN) -> range:
    return range(nodes.start - margin, nodes.stop + margin)


class Placement(NamedTuple):
    """Where a patch lies, for kernels."""

    intervals: int
    first_row: int
    middle_lon: float
    lon_step: float


@also_in_kernels
def column_at(lon: float, placement: Placement, column_count: int) -> float:
    east_of_middle = lon - placement.middle_lon
    east_of_middle -= 360 * math.floor(east_of_middle / 360 + 0.5)
    return east_of_middle / placement.lon_step + (column_count - 1) / 2


@dataclass(frozen=True, eq=False)
class Patch:
    rows: Rows
    held_rows: range
    columns: Columns
    values: Mapping[str, np.ndarray]  # [row, column]

    @property
    def placement(self) -> Placement:
        return Placement(self.rows.intervals, self.held_rows.start, self.columns.middle, self.columns.step)

    def on_grids(self, name: str, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
        """Interpolated on several grids, whose axes are the rows of `lats` and `lons`. It is [grid, lat, lon]."""
        values = np.empty((*lats.shape, lons.shape[1]))
        lats = np.ascontiguousarray(lats)
        lons = np.ascontiguousarray(lons)
        _on_grids(np.ascontiguousarray(self.values[name]), self.placement, weight_table(), lats, lons, values)
        return values


@kernel
def _on_grids(
    nodes: np.ndarray, placement: Placement, table: np.ndarray, lats: np.ndarray, lons: np.ndarray, out: np.ndarray
) -> None:
    rows = np.empty(lats.shape[1])
    columns = np.empty(lons.shape[1])
    for grid in range(len(lats)):
        for i in range(len(rows)):
            rows[i] = row_at(lats[grid, i], placement.intervals) - placement.first_row
        for j in range(len(columns)):
            columns[j] = column_at(lons[grid, j], placement, nodes.shape[1])
        interpolate_grid(nodes, table, rows, columns, out[grid])
