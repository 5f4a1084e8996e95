"""The lattice that resolves a field over a box."""

import math
from dataclasses import dataclass

from gravapp.engine.geodesy.region import Region

from .detail import Detail
from .lattice import Columns, Rows, round_count

# Along each side of the box, for its mean and its edges, however smooth the field.
_FEWEST_NODES = 256
# What is rough gets two nodes to its half wave if that takes no more than the first, and else one, up to the second.
_CHEAP_NODES = 20e6
_MOST_NODES = 400e6
# A parallel holds the orders up to the degree times its cosine, and then a tail that dies away.
_TAIL_ORDERS = 60
# Over this share of the shortest half wave, the mean of that wave is within 0.7 % of its value at the centre.
_NEGLIGIBLE_PIXEL = 1 / 8


@dataclass(frozen=True)
class Density:
    detail: Detail
    box: Region
    smooth_intervals: float  # from pole to pole
    rough_intervals: float
    resolves_field: bool

    @property
    def rows(self) -> Rows:
        fewest = _FEWEST_NODES * 180 / (self.box.north - self.box.south)
        return Rows(round_count(max(self.smooth_intervals, self.rough_intervals, fewest)))

    def gives_better_means(self, pixel_size: float) -> bool:
        """Than the values at the centres of pixels of so many degrees. The interpolant rounds off a kink."""
        if self.detail.is_smooth:
            return pixel_size > _NEGLIGIBLE_PIXEL * 180 / self.detail.degree
        return pixel_size > self.rows.step

    def columns(self, nearest_to_equator: float) -> Columns:
        """For the rows from this latitude towards the pole."""
        cos = math.cos(math.radians(nearest_to_equator))
        for_sums = 2 * min(self.smooth_intervals, self.smooth_intervals * cos + 2 * _TAIL_ORDERS)
        for_roughness = 2 * self.rough_intervals * min(1.0, 2 * cos + 0.1)
        fewest = _FEWEST_NODES * 360 / self.box.width
        return Columns.over(self.box.west, self.box.east, round_count(max(for_sums, for_roughness, fewest)))


def density_for(detail: Detail, box: Region) -> Density:
    """Four nodes to the shortest wave of the sums."""
    share_of_square = box.width * (box.north - box.south) / 180**2
    cheap_intervals = math.sqrt(_CHEAP_NODES / share_of_square)
    most_intervals = math.sqrt(_MOST_NODES / share_of_square)
    smooth_intervals = 2.0 * detail.degree
    rough_intervals = detail.rough_degree
    if 2 * rough_intervals <= cheap_intervals:
        rough_intervals *= 2
    return Density(
        detail,
        box,
        smooth_intervals=min(smooth_intervals, most_intervals),
        rough_intervals=min(rough_intervals, most_intervals),
        resolves_field=max(smooth_intervals, rough_intervals) <= most_intervals,
    )
