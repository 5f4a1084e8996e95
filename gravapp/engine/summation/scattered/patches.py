"""One patch: its grid is summed a band of rings at a time, and each band adds its terms to the points near it.

So no row is summed twice, and the whole grid never exists. Each band has the heights and longitudes of its own points,
and only as many columns as its orders need. Its levels are sets of coefficients that share one recursion.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from gravapp.engine.numerics.threads import Run, blocks
from gravapp.engine.summation.series import Series
from gravapp.engine.summation.strength import last_felt_degree
from gravapp.engine.summation.tuned.grids import evaluate_grid
from gravapp.engine.summation.tuned.plan import Plan

from . import stencils
from .gathering import Columns, Coordinates, gather, new_scratch
from .job import Job
from .lattice import Lattice, Pass
from .layers import Layer, amplitudes_within, layer_for
from .shell import Scatter

_OVERSAMPLINGS = (1.25, 1.3, 1.4, 1.5, 1.6, 1.8, 2.0, 2.5, 3.0, 4.0, 6.0)
# Fewer would spend their time on preparing the coefficients, which each band does anew. More need
# more memory, in proportion to the planes of values.
_MOST_RINGS = 384
_FEWEST_RINGS = 128
# 256 MB of a band's values, and 96 MB of its lumped coefficients, which count by ring, order and set.
_MOST_VALUES = 2**25
_MOST_LUMPED = 3 * 2**20
_TASK_COST = 5e6


class _Band(NamedTuple):
    series: Series  # without the orders that have died away there
    passes: list[Pass]
    lats: np.ndarray
    lons: np.ndarray
    columns: Columns
    circle: int

    @property
    def ring_count(self) -> int:
        return max(each.rows.stop - each.rows.start for each in self.passes)


class PatchSum:
    def __init__(self, job: Job, scatter: Scatter, members: np.ndarray) -> None:
        self._job = job
        self._shell = scatter.shell
        self._points = Coordinates(scatter.lat, scatter.lon, scatter.height)

        is_all = len(members) == len(scatter.lat)
        lat = scatter.lat if is_all else scatter.lat[members]
        height = scatter.height if is_all else scatter.height[members]
        self.extremes = members[[lat.argmin(), lat.argmax(), height.argmin(), height.argmax()]]
        south, north = np.degrees(scatter.lat[self.extremes[:2]])
        lowest, highest = scatter.height[self.extremes[2:]]
        poleward = max(-south, north)

        felt_degree = last_felt_degree(amplitudes_within(job, self._shell, poleward, lowest, highest))
        self._series = job.series.to_degree(max(felt_degree, job.series.nmin))
        self._most_levels = layer_for(job, self._shell, self._series.nmax, poleward, lowest, highest).count
        bandwidth = self._shell.bandwidth(self._series.nmax + job.order, job.wave_error)
        share_of_rings = (poleward - max(south, -north, 0.0)) / 90
        oversampling = min(_OVERSAMPLINGS, key=partial(self._cost, bandwidth, share_of_rings, len(members)))
        self._lattice = Lattice(
            self._points,
            members,
            lat_range=(south, north),
            bandwidth=bandwidth,
            row_stencil=stencils.along_meridians(oversampling, job.wave_error),
            column_stencil=stencils.along_rows(job.wave_error),
        )

    def _cost(self, bandwidth: int, share_of_rings: float, point_count: int, oversampling: float) -> float:
        width = stencils.likely_width(oversampling, self._job.wave_error)
        all_rings = max(oversampling * bandwidth / 2, width)
        return sum(self._costs_of(min(share_of_rings * all_rings + width, all_rings), point_count, width))

    def _costs_of(self, ring_count: float, point_count: int, width: int) -> tuple[float, float]:
        """Of summing so many rings, and of interpolating at so many points."""
        costs = self._job.costs
        summing = ring_count * costs.rows(self._series.nmax, self._most_levels)
        return float(summing), float(point_count * costs.interpolated_point(self._most_levels, width))

    def _costs_of_band(self, band: _Band) -> tuple[float, float]:
        return self._costs_of(band.ring_count, sum(self._point_counts(band)), self._lattice.row_stencil.width)

    def _point_counts(self, band: _Band) -> list[int]:
        return [len(self._lattice.tiles.members(each.strips)) for each in band.passes]

    def add_to(self, out: np.ndarray, run: Run) -> None:
        """`out` is [component, point]."""
        bands = list(self._bands())
        for band, share in zip(bands, run.split([sum(self._costs_of_band(band)) for band in bands]), strict=True):
            self._sum_band(band, out, share)

    def _bands(self) -> Iterator[_Band]:
        """Those with points near them, from the equator up."""
        lattice = self._lattice
        planes = len(self._job.components) * self._most_levels
        usual_size = _MOST_RINGS if planes == 1 else _FEWEST_RINGS
        start = lattice.rings.start
        while start < lattice.rings.stop:
            series = self._series.to_order(self._highest_order(start))
            circle = lattice.circle(series.max_order)
            remaining = lattice.rings.stop - start
            size = remaining if remaining < usual_size + _FEWEST_RINGS else usual_size
            size = min(size, math.ceil(_MOST_VALUES / (2 * circle * len(self._job.components))))
            passes = lattice.passes(range(start, start + size))
            start += size
            if passes:
                columns, lons = lattice.columns(passes, circle)
                yield _Band(series, passes, lattice.lats(passes), lons, columns, circle)

    def _highest_order(self, ring: int) -> int:
        """From this ring to the pole. Higher ones have died away (Debye's decay)."""
        cos = math.cos(ring / self._lattice.ring_count * math.pi / 2)
        turning_order = (self._series.nmax + 1 + self._job.order) * cos
        return int(turning_order + 13 * np.cbrt(turning_order) + 14)

    def _batches(self, band: _Band, level_count: int) -> list[slice]:
        """Of levels that are summed together, as evenly as the memory allows."""
        values = len(band.lats) * len(band.lons) * len(self._job.components)
        lumped = band.ring_count * (band.series.max_order + 1) * self._job.costs.sets
        at_once = max(min(_MOST_VALUES // values, _MOST_LUMPED // lumped), 1)
        return blocks(level_count, math.ceil(level_count / math.ceil(level_count / at_once)))

    def _sum_band(self, band: _Band, out: np.ndarray, run: Run) -> None:
        job = self._job
        lowest, highest = self._lattice.tiles.height_range([each.strips for each in band.passes])
        layer = layer_for(job, self._shell, self._series.nmax, abs(band.lats).max(), lowest, highest)
        sites = self._shell.rows(band.lats, band.lons, layer.middle)
        log_scales = np.log1p(layer.above_middle() / (self._shell.radius + layer.middle))
        waves = np.arange(band.series.max_order + 1) * (2 * np.pi / band.circle)
        order_weights = stencils.sharpened(waves, self._lattice.column_stencil.oversampling)

        batches = self._batches(band, layer.count)
        for batch, share in zip(batches, run.split([batch.stop - batch.start for batch in batches]), strict=True):
            summing, interpolating = share.split(self._costs_of_band(band))
            planes = self._job.memory.array(len(job.components), batch.stop - batch.start, *sites.shape)
            plan = Plan(band.series, job.components, sites.radius, log_scales[batch].tolist())
            evaluate_grid(plan, sites, summing, order_weights, out=planes.reshape(-1, *sites.shape))
            for each, of_pass in zip(band.passes, interpolating.split(self._point_counts(band)), strict=True):
                self._interpolate(each, band.columns, layer, batch.start, planes, out, of_pass)

    def _interpolate(
        self,
        over: Pass,
        columns: Columns,
        layer: Layer,
        first_level: int,
        planes: np.ndarray,
        out: np.ndarray,
        run: Run,
    ) -> None:
        signs = np.ones(len(planes))
        if over.over_the_pole:  # where north and west point the other way
            columns = columns._replace(west=columns.west - 180, cut=columns.cut - 180)
            signs = np.array([(-1.0) ** len(component.rstrip("z")) for component in self._job.components])
        heights = layer.from_level(first_level)
        members = self._lattice.tiles.members(over.strips)

        def add(part: slice) -> None:
            positions = layer.positions(self._points.height, members[part])
            scratch = new_scratch(over.rows, heights)
            gather(self._points, members[part], positions, over.rows, columns, heights, planes, signs, scratch, out)

        point_cost = self._job.costs.interpolated_point(planes.shape[1], over.rows.stencil.width)
        run.map(add, blocks(len(members), int(_TASK_COST / point_cost)))
