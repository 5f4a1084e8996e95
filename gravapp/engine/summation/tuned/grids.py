"""The tuned kernel on a grid: a band of rings at a time, first along the meridians and then along the rows."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import product

import numpy as np

from gravapp.engine.geodesy.places import Sites
from gravapp.engine.numerics.fourier import AXIS_TOLERANCE, LaneWriter
from gravapp.engine.numerics.simd import LANES, aligned_empty
from gravapp.engine.numerics.threads import Run, blocks

from .combining import combine_rows
from .lumping import LUMPED_ROWS, Orders, lump, new_scratch
from .plan import Plan, Recipe
from .rings import complex_in_lanes, fill_last_group

# The lumped coefficients of a band take about this much.
_BAND_BYTES = 96 * 2**20
# Fewer would spend their time on preparing the columns, which each band does anew.
_FEWEST_RINGS_PER_BAND = 256
_TASKS_PER_THREAD = 4
# For the progress bar: a value along a row costs as much as this many coefficients.
_COST_OF_A_COLUMN = 20
_NORTH = 1.0
_SOUTH = -1.0

_spare_memory: list[np.ndarray] = []


def evaluate_grid(
    plan: Plan, sites: Sites, run: Run, order_weights: np.ndarray | None = None, out: np.ndarray | None = None
) -> dict[str, np.ndarray]:
    """`order_weights[m]`, if given, multiplies the Fourier coefficient of order m along every row.

    `out`, if given, takes the results, as [recipe, row, column].
    """
    grid = _GridSum(plan, sites, order_weights, out)
    bands = grid.bands()
    shares = run.split([grid.reach[band].sum() + 1.0 for band in bands])
    with _working_memory((bands[0].stop, *grid.group_shape)) as lumped:
        for band, share in zip(bands, shares, strict=True):
            grid.sum_band(band, lumped, share)
    return grid.results


class _GridSum:
    """The grid's rows as rings in groups of LANES. A band is a slice of the groups."""

    def __init__(self, plan: Plan, sites: Sites, order_weights: np.ndarray | None, out: np.ndarray | None) -> None:
        self._plan = plan
        self._sites = sites
        arrays = [np.empty(sites.shape) for _ in plan.recipes] if out is None else list(out)
        self.results = {recipe.component: array for recipe, array in zip(plan.recipes, arrays, strict=True)}

        row_of_ring, self._ring_of_row = _find_rings(sites)
        row_of_ring = fill_last_group(row_of_ring)
        self._sin = abs(sites.sin[row_of_ring])
        self._cos = sites.cos[row_of_ring]
        self._radius = sites.radius[row_of_ring]
        self.reach = plan.reach(self._cos)
        self.group_shape = (int(self.reach.max()) + 1, plan.set_count, LUMPED_ROWS, LANES)

        rows_by_ring = np.argsort(self._ring_of_row, kind="stable")
        group_starts = np.searchsorted(self._ring_of_row[rows_by_ring], LANES * np.arange(1, len(self.reach)))
        self._rows_of_group = np.split(rows_by_ring, group_starts)

        self._orders = plan.series.max_order + 1
        self._writer = LaneWriter(sites.lon, self._orders, order_weights)
        self._weights = {}
        for recipe, hemisphere in product(plan.recipes, (_NORTH, _SOUTH)):
            weights = recipe.weights(plan.series, hemisphere * self._sin, self._cos, self._radius)
            self._weights[recipe, hemisphere] = complex_in_lanes(weights)

    def bands(self) -> list[slice]:
        """Of about equal size, the first being the largest."""
        groups = len(self.reach)
        group_bytes = 8 * math.prod(self.group_shape)
        most_groups = max(_BAND_BYTES // group_bytes, _FEWEST_RINGS_PER_BAND // LANES)
        band_count = math.ceil(groups / most_groups)
        return blocks(groups, math.ceil(groups / band_count))

    def sum_band(self, band: slice, lumped: np.ndarray, run: Run) -> None:
        plan = self._plan
        in_band = slice(band.start * LANES, band.stop * LANES)
        rings = plan.rings(self._sin[in_band], self._cos[in_band], self._radius[in_band])

        def lump_orders(span: range) -> None:
            orders = Orders(span.start, span.stop, first_in_output=0, resume=False)
            lump(plan.coefficients, plan.sets, rings, orders, new_scratch(plan.sets, rings), lumped)

        def write_rows(task: tuple[int, Recipe]) -> None:
            group, recipe = task
            self._write_rows(group, recipe, lumped[group - band.start, : self.reach[group] + 1])

        along_meridians, along_rows = run.split([plan.series.size, _COST_OF_A_COLUMN * len(self._sites.lon)])
        along_meridians.map(lump_orders, plan.order_ranges(rings, fewest_tasks=_TASKS_PER_THREAD * run.threads))
        along_rows.map(write_rows, list(product(range(band.start, band.stop), plan.recipes)))

    def _write_rows(self, group: int, recipe: Recipe, lumped: np.ndarray) -> None:
        """One component along the rows of one group, in both hemispheres."""
        spectra = self._writer.buffer()
        orders = min(self._orders, len(lumped) + recipe.h)
        all_rows = self._rows_of_group[group]
        is_south = self._sites.sin[all_rows] < 0
        for hemisphere, rows in ((_NORTH, all_rows[~is_south]), (_SOUTH, all_rows[is_south])):
            if len(rows) == 0:
                continue
            weights = self._weights[recipe, hemisphere][group]
            combine_rows(lumped, recipe.first_set, weights, hemisphere, orders, spectra)
            lanes = self._ring_of_row[rows] % LANES
            self._writer.write(spectra, orders, lanes, out=self.results[recipe.component], rows=rows)


def _find_rings(sites: Sites) -> tuple[np.ndarray, np.ndarray]:
    """A row for each distinct ring, from the equator up, and each row's ring. Mirror images share one."""
    angle = np.degrees(np.arctan2(abs(sites.sin), sites.cos))
    by_angle = np.argsort(angle, kind="stable")
    cos = sites.cos[by_angle]
    radius = sites.radius[by_angle]
    angle_differs = np.diff(angle[by_angle]) > AXIS_TOLERANCE
    cos_differs = abs(np.diff(cos)) > 1e-9 * cos[1:]  # near a pole it still tells apart what the angle cannot
    radius_differs = abs(np.diff(radius)) > 1e-15 * radius[1:]
    starts_ring = np.append(True, angle_differs | cos_differs | radius_differs)
    ring_of_row = np.empty(len(by_angle), np.int64)
    ring_of_row[by_angle] = np.cumsum(starts_ring) - 1
    return by_angle[starts_ring], ring_of_row


@contextmanager
def _working_memory(shape: tuple[int, ...]) -> Iterator[np.ndarray]:
    """The last call's, if it is large enough: fresh pages cost a tenth of a synthesis."""
    size = math.prod(shape)
    memory = np.empty(0)
    with suppress(IndexError):  # popping is atomic, so no two threads get the same memory
        memory = _spare_memory.pop()
    if len(memory) < size:
        memory = aligned_empty(size)
    yield memory[:size].reshape(shape)
    if memory.nbytes <= _BAND_BYTES:
        _spare_memory[:] = [memory]
