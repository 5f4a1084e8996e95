"""The tuned kernel on a grid: a band of rings at a time, first along the meridians and then along the rows."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import product

import numpy as np

from gravapp.engine.geodesy.places import Sites
from gravapp.engine.numerics.fourier import AXIS_TOLERANCE, LaneWriter
from gravapp.engine.numerics.simd import BUNDLE, BUNDLES, LANES, aligned_empty
from gravapp.engine.numerics.threads import Run, blocks, per_thread

from .combining import NORTH, SOUTH, Mixture, combine_rows
from .lumping import Orders, lump, lumped_bytes, lumped_shape, new_scratch
from .plan import Plan, Recipe
from .rings import complex_in_bundles, fill_last_group
from .thinning import thinning_for

# The lumped coefficients of a band take about this much.
_BAND_BYTES = 96 * 2**20
# Fewer would spend their time on preparing the columns, which each band does anew.
_FEWEST_RINGS_PER_BAND = 256
_TASKS_PER_THREAD = 4
# A task along the rows takes so many orders and columns, over all its rings: a millisecond or two.
_VALUES_PER_TASK = 150_000
# For the progress bar: a value along a row costs as much as this many coefficients.
_COST_OF_A_COLUMN = 20

_spare_memory: list[np.ndarray] = []


def evaluate_grid(
    plan: Plan, sites: Sites, run: Run, order_weights: np.ndarray | None = None, out: np.ndarray | None = None
) -> dict[str, np.ndarray]:
    """`order_weights[m]`, if given, multiplies the Fourier coefficient of order m along every row.

    `out`, if given, takes the results, as [recipe, row, column].
    """
    results = [np.empty(sites.shape) for _ in plan.recipes] if out is None else list(out)
    thinning = thinning_for(plan, sites)
    if thinning is None:
        _GridSum(plan, sites, order_weights, results, np.zeros(len(sites.radius))).sum_bands(run)
    else:
        summing, blending = run.split([thinning.summing_cost, thinning.blending_cost])
        summed = [np.empty(thinning.sites.shape) for _ in results]
        _GridSum(plan, thinning.sites, order_weights, summed, thinning.radius_rest).sum_bands(summing)
        thinning.fill(summed, results, blending)
    return {recipe.component: values for recipe, values in zip(plan.recipes, results, strict=True)}


class _GridSum:
    """The grid's rows as rings in groups of LANES. A band is a slice of the groups."""

    def __init__(
        self,
        plan: Plan,
        sites: Sites,
        order_weights: np.ndarray | None,
        results: list[np.ndarray],
        radius_rest: np.ndarray,
    ) -> None:
        self._plan = plan
        self._columns = len(sites.lon)
        self._results = dict(zip(plan.recipes, results, strict=True))

        row_of_ring, ring_of_row = _find_rings(sites)
        row_of_ring = fill_last_group(row_of_ring)
        self._sin = abs(sites.sin[row_of_ring])
        self._cos = sites.cos[row_of_ring]
        self._radius = sites.radius[row_of_ring]
        self._radius_rest = radius_rest[row_of_ring]
        self._reach = plan.reach(self._cos)
        self._lumped_orders = int(self._reach.max()) + 1

        place_of_row = (ring_of_row // BUNDLE, (sites.sin < 0).astype(np.intp), ring_of_row % BUNDLE)
        self._rows = np.full((len(self._reach) * BUNDLES, 2, BUNDLE), -1, np.int64)  # [bundle, north or south, lane]
        self._rows[place_of_row] = np.arange(len(ring_of_row))
        self._written_as = self._rows[place_of_row]  # another row, where a grid repeats a latitude

        self._writer = LaneWriter(sites.lon, plan.series.max_order + 1, order_weights)
        self._buffers = per_thread(partial(aligned_empty, 3, self._writer.plan.buffer_rows, BUNDLE))

    def sum_bands(self, run: Run) -> None:
        bands = self._bands()
        shares = run.split([self._reach[band].sum() + 1.0 for band in bands])
        with _working_memory(lumped_shape(bands[0].stop, self._lumped_orders, self._plan.set_count)) as lumped:
            for band, share in zip(bands, shares, strict=True):
                along_meridians, along_rows = share.split([self._plan.series.size, _COST_OF_A_COLUMN * self._columns])
                self._lump(band, lumped, along_meridians)
                self._write_rows(band, lumped, along_rows)
        self._copy_repeated_rows()

    def _bands(self) -> list[slice]:
        """Of about equal size, the first being the largest."""
        groups = len(self._reach)
        group_bytes = lumped_bytes(1, self._lumped_orders, self._plan.set_count)
        most_groups = max(_BAND_BYTES // group_bytes, _FEWEST_RINGS_PER_BAND // LANES)
        band_count = math.ceil(groups / most_groups)
        return blocks(groups, math.ceil(groups / band_count))

    def _copy_repeated_rows(self) -> None:
        repeated = np.flatnonzero(self._written_as != np.arange(len(self._written_as)))
        for values in self._results.values():
            values[repeated] = values[self._written_as[repeated]]

    def _places(self, band: slice) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Sine, cosine and radius of the band's rings."""
        in_band = slice(band.start * LANES, band.stop * LANES)
        return self._sin[in_band], self._cos[in_band], self._radius[in_band]

    def _lump(self, band: slice, lumped: np.ndarray, run: Run) -> None:
        plan = self._plan
        rings = plan.rings(*self._places(band), self._radius_rest[band.start * LANES : band.stop * LANES])
        scratch = per_thread(partial(new_scratch, plan.sets, rings))

        def lump_orders(span: range) -> None:
            lump(plan.coefficients, plan.sets, rings, Orders(span.start, span.stop, 0), scratch(), lumped)

        run.map(lump_orders, plan.order_ranges(rings, fewest_tasks=_TASKS_PER_THREAD * run.threads))

    def _write_rows(self, band: slice, lumped: np.ndarray, run: Run) -> None:
        rows = self._rows[band.start * BUNDLES : band.stop * BUNDLES]
        reach = np.repeat(self._reach[band], BUNDLES)
        weights = {recipe: self._weights(recipe, band) for recipe in self._plan.recipes}

        def write(task: tuple[slice, Recipe]) -> None:
            bundles, recipe = task
            mixture = Mixture(recipe.first_set, weights[recipe][bundles], reach[bundles])
            combine = partial(combine_rows, lumped[bundles], mixture, self._writer.plan, self._buffers())
            orders = int(mixture.reach.max()) + 1 + recipe.h
            self._writer.write(combine, orders, self._results[recipe], rows[bundles])

        bundles_in_use = int(np.count_nonzero(rows.max(axis=(1, 2)) >= 0))
        bundles_per_task = max(_VALUES_PER_TASK // (BUNDLE * (self._lumped_orders + self._columns)), BUNDLES)
        run.map(write, list(product(blocks(bundles_in_use, bundles_per_task), self._plan.recipes)))

    def _weights(self, recipe: Recipe, band: slice) -> np.ndarray:
        """Those of a Mixture."""
        sin, cos, radius = self._places(band)
        sides = [recipe.weights(self._plan.series, side * sin, cos, radius) for side in (NORTH, SOUTH)]
        return complex_in_bundles(np.stack(sides, axis=1).reshape(-1, len(sin)))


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
