"""The rows and columns of a patch's grid, and which points reach into which of them.

Only the rows and longitudes near the points are there. A stencil that runs over a pole comes down the opposite
meridian, so the points beside a pole meet the last rows a second time.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from .gathering import Columns, Coordinates, Rows
from .stencils import WINDOW, Stencil
from .tiles import Tiles

_SHORTEST_CIRCLE = 32
_COLUMNS_BEYOND = WINDOW // 2 + 2


class Pass(NamedTuple):
    """The points of some strips, with the rows of a band in one hemisphere."""

    rows: Rows
    strips: slice
    over_the_pole: bool


class Lattice:
    """Each of its rings is a row in either hemisphere. They are numbered from the equator up."""

    def __init__(
        self,
        points: Coordinates,
        members: np.ndarray,
        lat_range: tuple[float, float],
        bandwidth: int,
        row_stencil: Stencil,
        column_stencil: Stencil,
    ) -> None:
        self.row_stencil = row_stencil
        self.column_stencil = column_stencil
        # No stencil may run over both poles.
        self.ring_count = max(math.ceil(row_stencil.oversampling * bandwidth / 2), row_stencil.width)
        self.tiles = Tiles(points, members, self.ring_count)

        south, north = (math.floor(lat * self.ring_count / 90 - 0.5) for lat in lat_range)
        reach = row_stencil.width // 2 + 1
        self._rows = range(max(south + 1 - reach, -self.ring_count), min(north + 1 + reach, self.ring_count))
        self.rings = range(max(self._rows.start, -self._rows.stop, 0), max(self._rows.stop, -self._rows.start))

    def passes(self, band: range) -> list[Pass]:
        """For these rings. There are none if no point is near."""
        width = self.row_stencil.width
        per_radian = self.ring_count / (np.pi / 2)
        passes = []
        first_index = 0
        for hemisphere, start, stop in ((-1, -band.stop, -band.start), (1, band.start, band.stop)):
            start = max(start, self._rows.start)
            stop = min(stop, self._rows.stop)
            strips = self.tiles.strips_near(start, stop, width)
            if start >= stop or not len(self.tiles.members(strips)):
                continue
            rows = Rows(per_radian, -0.5, start, stop, first_index, self.row_stencil)
            passes.append(Pass(rows, strips, over_the_pole=False))
            first_index += stop - start

            # Seen over the pole, a point lies at ±180° less its latitude.
            mirror = hemisphere * 2 * self.ring_count
            strips = self.tiles.strips_near(mirror - stop, mirror - start, width)
            if len(self.tiles.members(strips)):
                mirrored = rows._replace(per_radian=-per_radian, origin=mirror - 0.5)
                passes.append(Pass(mirrored, strips, over_the_pole=True))
        return passes

    def lats(self, passes: list[Pass]) -> np.ndarray:
        rows = np.concatenate([range(each.rows.start, each.rows.stop) for each in passes if not each.over_the_pole])
        return (rows + 0.5) * 90 / self.ring_count

    def circle(self, highest_order: int) -> int:
        """The number of columns in a turn: twice a product of 2s, 3s and 5s, which the FFT likes."""
        least = max(2 * self.column_stencil.oversampling * highest_order, _SHORTEST_CIRCLE)
        odd_parts = [3**threes * 5**fives for threes, fives in product(range(4), range(3))]
        return min(odd * 2 ** max(math.ceil(math.log2(least / odd)), 2) for odd in odd_parts)

    def columns(self, passes: list[Pass], circle: int) -> tuple[Columns, np.ndarray]:
        """With their longitudes."""
        start, length = self.tiles.arc([each.strips for each in passes])
        if any(each.over_the_pole for each in passes):
            length = 360.0
        step = 360 / circle
        west = math.floor((start - _COLUMNS_BEYOND * step) * 2**10) / 2**10
        coarse_step = round(step * 2**30) / 2**30
        columns = Columns(
            west=west,
            cut=start - step / 2,
            step=coarse_step,
            step_rest=(360 - circle * coarse_step) / circle,
            stencil=self.column_stencil,
        )
        count = math.ceil((start + length - west) / step) + _COLUMNS_BEYOND
        return columns, west + np.arange(count) * 360 / circle
