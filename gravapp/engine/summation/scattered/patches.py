"""One patch: its grid is summed a band of rings at a time, and each band adds its terms to the points near it.

So no row is summed twice, and the whole grid never exists. Each band has the heights and longitudes of its own points,
and only as many columns as its orders need. A stencil that runs over a pole comes down the opposite meridian, where
north and west point the other way.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from gravapp.engine.numerics.simd import aligned_empty
from gravapp.engine.numerics.threads import Run, blocks
from gravapp.engine.summation.levels import Levels, levels_for, node_of
from gravapp.engine.summation.strength import last_felt_degree
from gravapp.engine.summation.tuned.grids import evaluate_grid
from gravapp.engine.summation.tuned.plan import Plan

from . import stencils
from .gathering import Columns, Coordinates, Heights, Rows, gather, new_scratch
from .job import Job
from .shell import Scatter
from .stencils import WINDOW
from .tiles import Tiles

_OVERSAMPLINGS = (1.25, 1.3, 1.4, 1.5, 1.6, 1.8, 2.0, 2.5, 3.0, 4.0, 6.0)
# A band's values would best stay in the last cache, and at worst take 256 MB.
_USUAL_VALUES = 2**22
_MOST_VALUES = 2**25
# Fewer rings, counted at every level, would spend their time on preparing the coefficients.
_FEWEST_RINGS = 256
_RING_GROUP = 32
_TASK_COST = 5e6
_SHORTEST_CIRCLE = 32
_COLUMNS_BEYOND = WINDOW // 2 + 2


class TooManyLevels(Exception):
    """The heights span more than a polynomial can follow."""


class _Pass(NamedTuple):
    """The points of some strips, with the rows of a band in one hemisphere."""

    rows: Rows
    strips: slice
    over_the_pole: bool


@dataclass(frozen=True)
class _Layer:
    """The heights of a band."""

    middle: float
    half_span: float
    levels: Levels  # as those of a single row

    @property
    def count(self) -> int:
        return int(self.levels.counts[0])

    def heights(self) -> np.ndarray:
        return self.middle + self.half_span * self.levels.height_position(np.arange(self.count), np.zeros(1, int))

    def positions(self, heights: np.ndarray, members: np.ndarray) -> np.ndarray:
        if self.count == 1:
            return np.zeros(len(members))
        return self.levels.bent((heights[members] - self.middle) / self.half_span, slice(None))[0]

    def from_level(self, first: int) -> Heights:
        nodes = node_of(np.arange(self.count), self.count)
        differences = nodes[:, None] - nodes + np.eye(self.count)
        return Heights(nodes, scales=1 / differences.prod(axis=1), first=first)


class PatchSum:
    def __init__(self, job: Job, scatter: Scatter, members: np.ndarray) -> None:
        self._job = job
        self._shell = scatter.shell
        self._points = Coordinates(scatter.lat, scatter.lon, scatter.height)
        is_all = len(members) == len(scatter.lat)
        lat = scatter.lat if is_all else scatter.lat[members]
        height = scatter.height if is_all else scatter.height[members]
        south, north = lat.argmin(), lat.argmax()
        lowest, highest = height.argmin(), height.argmax()
        self.extremes = members[[south, north, lowest, highest]]

        self._lat_range = math.degrees(lat[south]), math.degrees(lat[north])
        poleward = max(map(abs, self._lat_range))
        amplitudes = self._amplitudes(poleward, height[lowest], height[highest])
        self._series = job.series.to_degree(max(last_felt_degree(amplitudes), job.series.nmin))
        self._most_levels = self._layer(poleward, height[lowest], height[highest]).count
        bandwidth = self._shell.bandwidth(self._series.nmax + job.order, job.wave_error)

        self._column_stencil = stencils.along_rows(job.wave_error)
        oversampling = min(_OVERSAMPLINGS, key=partial(self._cost, bandwidth, len(members)))
        self._row_stencil = stencils.along_meridians(oversampling, job.wave_error)
        self._rings = max(math.ceil(oversampling * bandwidth / 2), self._row_stencil.width)
        self._tiles = Tiles(self._points, members, self._rings)
        self._memory = np.empty(0)

    def _amplitudes(self, poleward: float, lowest: float, highest: float) -> np.ndarray:
        """In allowed errors, between these heights and up to this latitude.

        Towards the poles the ellipsoid dips into the series' sphere. A random series grows there, whereas the degrees
        of a real field cancel, and it is as strong as at the equator. Both must be served.
        """
        job = self._job
        floors = self._shell.rows(np.array([0.0, poleward]), np.zeros(1), lowest).radius
        rise = (self._shell.radius + highest) / (self._shell.radius + lowest)
        return np.max([job.strength.in_allowed_errors(job.order, job.tolerance, r, r * rise) for r in floors], axis=0)

    def _layer(self, poleward: float, lowest: float, highest: float) -> _Layer:
        half_span = float(self._shell.half_span(lowest, highest))
        amplitudes = self._amplitudes(poleward, lowest, highest)[: self._series.nmax + 1]
        levels = levels_for(amplitudes, self._job.order, np.array([half_span / (self._shell.radius + lowest)]))
        if levels is None:
            raise TooManyLevels
        return _Layer((lowest + highest) / 2, half_span, levels)

    def _cost(self, bandwidth: int, point_count: int, oversampling: float) -> float:
        costs = self._job.costs
        width = stencils.likely_width(oversampling, self._job.wave_error)
        rings = max(oversampling * bandwidth / 2, width)
        south, north = self._lat_range
        equatorward = max(south, -north, 0.0)
        summed = min(rings * (max(-south, north) - equatorward) / 90 + width, rings)
        on_grid = summed * self._most_levels * costs.row(self._series.nmax)
        return float(on_grid + point_count * costs.interpolated_point(self._most_levels, width))

    def add_to(self, out: np.ndarray, run: Run) -> None:
        """`out` is [component, point]."""
        bands = [passes for passes in map(self._passes, self._bands()) if passes]
        work = [self._work(passes) for passes in bands]
        for passes, share in zip(bands, run.split([sum(costs) for costs in work]), strict=True):
            self._sum_band(passes, out, share)

    def _work(self, passes: list[_Pass]) -> tuple[float, float]:
        """The costs of a band's grid and of its interpolation."""
        costs = self._job.costs
        rings = max(each.rows.stop - each.rows.start for each in passes)
        point_count = sum(len(self._tiles.members(each.strips)) for each in passes)
        on_grid = rings * self._most_levels * costs.row(self._series.nmax)
        return float(on_grid), point_count * float(costs.interpolated_point(self._most_levels, self._row_stencil.width))

    def _needed_rows(self) -> range:
        south, north = (math.floor(lat * self._rings / 90 - 0.5) for lat in self._lat_range)
        reach = self._row_stencil.width // 2 + 1
        return range(max(south + 1 - reach, -self._rings), min(north + 1 + reach, self._rings))

    def _bands(self) -> Iterator[range]:
        """Of rings, from the equator up."""
        rows = self._needed_rows()
        start = max(rows.start, -rows.stop, 0)
        stop = max(rows.stop, -rows.start)
        hemispheres = 2 if rows.start < 0 < rows.stop else 1
        arc = 360.0 if stop == self._rings else self._tiles.arc([self._tiles.strips_near(rows.start, rows.stop, 0)])[1]
        while start < stop:
            columns = self._circle(self._highest_order(start)) * arc / 360 + 2 * _COLUMNS_BEYOND
            values_per_ring = hemispheres * columns * len(self._job.components)  # at one level
            fewest = max(_FEWEST_RINGS / self._most_levels, 2 * self._row_stencil.width)
            usual = _USUAL_VALUES / values_per_ring / self._most_levels
            size = _RING_GROUP * math.ceil(max(usual, fewest) / _RING_GROUP)
            if stop - start < 1.5 * size:
                size = stop - start
            size = min(size, math.ceil(_MOST_VALUES / values_per_ring))
            yield range(start, min(start + size, stop))
            start += size

    def _passes(self, band: range) -> list[_Pass]:
        needed = self._needed_rows()
        width = self._row_stencil.width
        per_radian = self._rings / (np.pi / 2)
        passes = []
        first_index = 0
        for hemisphere, start, stop in ((-1, -band.stop, -band.start), (1, band.start, band.stop)):
            start = max(start, needed.start)
            stop = min(stop, needed.stop)
            strips = self._tiles.strips_near(start, stop, width)
            if start >= stop or not len(self._tiles.members(strips)):
                continue
            rows = Rows(per_radian, -0.5, start, stop, first_index, self._row_stencil)
            passes.append(_Pass(rows, strips, over_the_pole=False))
            first_index += stop - start

            # Seen over the pole, a point lies at ±180° less its latitude.
            mirror = hemisphere * 2 * self._rings
            strips = self._tiles.strips_near(mirror - stop, mirror - start, width)
            if len(self._tiles.members(strips)):
                passes.append(_Pass(rows._replace(per_radian=-per_radian, origin=mirror - 0.5), strips, True))
        return passes

    def _highest_order(self, ring: int) -> int:
        """From this ring to the pole. Higher ones have died away (Debye's decay)."""
        turning_order = (self._series.nmax + 1 + self._job.order) * math.cos(ring / self._rings * math.pi / 2)
        return min(int(turning_order + 13 * np.cbrt(turning_order) + 14), self._series.max_order)

    def _circle(self, highest_order: int) -> int:
        """The number of columns in a turn: twice a product of 2s, 3s and 5s, which the FFT likes."""
        least = max(2 * self._column_stencil.oversampling * highest_order, _SHORTEST_CIRCLE)
        odd_parts = [3**threes * 5**fives for threes, fives in product(range(4), range(3))]
        return min(odd * 2 ** max(math.ceil(math.log2(least / odd)), 2) for odd in odd_parts)

    def _columns(self, passes: list[_Pass], circle: int) -> tuple[Columns, np.ndarray]:
        """With their longitudes."""
        start, length = self._tiles.arc([each.strips for each in passes])
        if any(each.over_the_pole for each in passes):
            start, length = -180.0, 360.0
        step = 360 / circle
        west = math.floor((start - _COLUMNS_BEYOND * step) * 2**10) / 2**10
        coarse_step = round(step * 2**30) / 2**30
        columns = Columns(
            west=west,
            cut=start - step / 2,
            step=coarse_step,
            step_rest=(360 - circle * coarse_step) / circle,
            stencil=self._column_stencil,
        )
        count = math.ceil((start + length - west) / step) + _COLUMNS_BEYOND
        return columns, west + np.arange(count) * 360 / circle

    def _sum_band(self, passes: list[_Pass], out: np.ndarray, run: Run) -> None:
        job = self._job
        rows = np.concatenate([range(each.rows.start, each.rows.stop) for each in passes if not each.over_the_pole])
        lats = (rows + 0.5) * 90 / self._rings
        layer = self._layer(abs(lats).max(), *self._tiles.height_range([each.strips for each in passes]))
        series = self._series.to_order(self._highest_order(int(abs(rows + 0.5).min())))
        circle = self._circle(series.max_order)
        columns, lons = self._columns(passes, circle)
        waves = np.arange(series.max_order + 1) * (2 * np.pi / circle)
        order_weights = stencils.sharpened(waves, self._column_stencil.oversampling)

        plane_size = len(lats) * len(lons)
        batches = blocks(layer.count, _MOST_VALUES // (plane_size * len(job.components)))
        for batch, share in zip(batches, run.split([batch.stop - batch.start for batch in batches]), strict=True):
            summing, interpolating = share.split(self._work(passes))
            heights = layer.heights()[batch]
            sites = self._shell.rows(np.tile(lats, len(heights)), lons, np.repeat(heights, len(lats)))
            planes = self._planes(len(job.components), len(heights), len(lats), len(lons))
            plan = Plan(series, job.components, sites.radius)
            evaluate_grid(plan, sites, summing, order_weights, out=planes.reshape(-1, *sites.shape))
            shares = interpolating.split([len(self._tiles.members(each.strips)) for each in passes])
            for each, of_pass in zip(passes, shares, strict=True):
                self._interpolate(each, columns, layer, batch.start, planes, out, of_pass)

    def _planes(self, *shape: int) -> np.ndarray:
        """In the last band's memory, if that is large enough: fresh pages are slow."""
        size = math.prod(shape)
        if len(self._memory) < size:
            self._memory = np.empty(0)
            self._memory = aligned_empty(size + size // 4)
        return self._memory[:size].reshape(shape)

    def _interpolate(
        self,
        over: _Pass,
        columns: Columns,
        layer: _Layer,
        first_level: int,
        planes: np.ndarray,
        out: np.ndarray,
        run: Run,
    ) -> None:
        signs = np.ones(len(planes))
        if over.over_the_pole:
            columns = columns._replace(west=columns.west - 180, cut=columns.cut - 180)
            signs = np.array([(-1.0) ** len(component.rstrip("z")) for component in self._job.components])
        heights = layer.from_level(first_level)
        members = self._tiles.members(over.strips)

        def add(part: slice) -> None:
            positions = layer.positions(self._points.height, members[part])
            scratch = new_scratch(over.rows, heights)
            gather(self._points, members[part], positions, over.rows, columns, heights, planes, signs, scratch, out)

        point_cost = self._job.costs.interpolated_point(planes.shape[1], self._row_stencil.width)
        run.map(add, blocks(len(members), int(_TASK_COST / point_cost)))
