"""Summing on a grid whose height differs from node to node.

A row is summed quickly only at one height. So each row is summed at a few Chebyshev heights that span it, and
every node takes its value from the polynomial through them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.polynomial import chebyshev

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.ellipsoid import Ellipsoid
from gravapp.engine.geodesy.places import (
    Grid,
    Sites,
    Where,
    datum_of_heights,
    ellipsoidal_heights,
    geodetic_sites,
    locate,
    tolerance_of,
)
from gravapp.engine.numerics.angles import sincos
from gravapp.engine.numerics.jit import kernel
from gravapp.engine.numerics.simd import LANES
from gravapp.engine.numerics.threads import Run, blocks
from gravapp.engine.summation.levels import Levels, levels_for
from gravapp.engine.summation.series import Series
from gravapp.engine.summation.strength import Strength
from gravapp.engine.summation.tuned.rings import POLAR_COSINE

_ROUNDING = 1e-15
_VALUES_PER_BAND = 3_000_000
# Fewer would spend their time on preparing the coefficients, which each sum does anew.
_FEWEST_RINGS = 256
_VALUES_PER_TASK = 2**16
# What thinned rows cost, counted in summed ones. Below degree 600 or so, a row's cost lies elsewhere.
_ROWS_PER_HALF_WAVE = 1.15
_ROWS_BEYOND = 60
_FEWEST_TERMS_TO_THIN = 200_000

Tensor = dict[str, np.ndarray]
SumAt = Callable[[Sites, Run], Tensor]


@dataclass(frozen=True, eq=False)
class DrapedSites(Sites):
    """`sin`, `cos` and `radius` hold every row at several heights, one height after the other.

    So whatever follows from them alone, such as the normal field, is computed as on any grid, and `spread` takes it
    to the heights of the nodes.
    """

    ellipsoid: Ellipsoid
    row_lats: np.ndarray
    middle: np.ndarray  # of each row's heights
    half_span: np.ndarray
    position: np.ndarray  # of each node within its row's span, from -1 to 1
    tolerance: float  # the largest error, as a share of the RMS

    @property
    def shape(self) -> tuple[int, ...]:
        return self.position.shape

    @property
    def geodetic_latitude(self) -> np.ndarray:
        return np.resize(self.row_lats, len(self.sin))

    def spread(self, per_row: np.ndarray) -> np.ndarray:
        levels = per_row.reshape(-1, len(self.row_lats))
        changes = levels - levels[0]
        if not changes.any():
            return levels[0][:, None]
        to_coefficients = np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts1(len(levels)), len(levels) - 1))
        coefficients = np.einsum("kl,lr->rk", to_coefficients, changes, order="C")
        coefficients[:, 0] += levels[0]
        values = np.empty(self.shape)
        _chebyshev_sums(coefficients, self.position, values)
        return values

    def on_one_meridian(self) -> Sites:
        return Sites(sin=self.sin, cos=self.cos, radius=self.radius, lon=np.zeros(1), is_grid=True)

    def summed(self, series: Series, order: int, sum_at: SumAt, run: Run, *, thins_rows: bool) -> Tensor:
        """`sum_at` gives the series' derivatives, up to this order, on a grid with one height for each row.

        If it `thins_rows`, it sums fewer of them where they are dense and all at one height.
        """
        lowest = self.ellipsoid.semimajor_axis + float((self.middle - self.half_span).min())
        amplitudes = Strength.of(series).in_allowed_errors(order, self.tolerance, lowest, lowest)
        levels = levels_for(amplitudes, order, self.half_span / lowest)
        if levels is None:
            raise InputError(
                f"this terrain spans {2e-3 * self.half_span.max():.0f} km of height along one parallel, too much for "
                f"a grid at degree {series.nmax}; lower nmax, or use points"
            )
        if thins_rows:
            common = levels_for(amplitudes, order, self._common_span()[1] / lowest)
            if common is not None and self._gains_by_thinning(series, levels, common):
                return self._within_one_span()._in_bands(common, [np.arange(len(self.middle))], sum_at, run)
        return self._in_bands(levels, self._bands(), sum_at, run)

    def _gains_by_thinning(self, series: Series, separate: Levels, common: Levels) -> bool:
        """In a close view, a level or two more for all rows cost less than summing each of them."""
        lats = self.row_lats
        if series.size < _FEWEST_TERMS_TO_THIN or self.position.size > _VALUES_PER_BAND or separate.counts.max() == 1:
            return False
        ring_of_row = _rings(lats)
        _, one_row_each = np.unique(ring_of_row, return_index=True)
        polar_rings = np.count_nonzero(sincos(lats[one_row_each])[1] < POLAR_COSINE)
        thinned = _ROWS_PER_HALF_WAVE * series.nmax * np.ptp(abs(lats)) / 180 + _ROWS_BEYOND + polar_rings
        return bool(common.counts[0] * thinned < separate.counts[one_row_each].sum())

    def _common_span(self) -> tuple[np.ndarray, np.ndarray]:
        """The middle and the half span of all heights, once for each row."""
        lowest = (self.middle - self.half_span).min()
        highest = (self.middle + self.half_span).max()
        return np.full(len(self.middle), (highest + lowest) / 2), np.full(len(self.middle), (highest - lowest) / 2)

    def _within_one_span(self) -> "DrapedSites":
        """For summing only: `spread` needs the rows' own spans."""
        middle, half_span = self._common_span()
        position = self.position * (self.half_span / half_span)[:, None]
        position += ((self.middle - middle) / half_span)[:, None]
        return replace(self, middle=middle, half_span=half_span, position=position)

    def _in_bands(self, levels: Levels, bands: list[np.ndarray], sum_at: SumAt, run: Run) -> Tensor:
        tensor: Tensor = {}
        for rows, share in zip(bands, run.split([levels.counts[rows].sum() for rows in bands]), strict=True):
            self._sum_band(rows, Levels(levels.counts[rows], levels.bend[rows]), sum_at, tensor, share)
        return tensor

    def _bands(self) -> list[np.ndarray]:
        """Rows with their mirror images. One band at a time needs little memory, and finds it in the caches."""
        ring_of_row = _rings(self.row_lats)
        ring_count = int(ring_of_row.max()) + 1
        band_count = min(math.ceil(self.position.size / _VALUES_PER_BAND), max(ring_count // _FEWEST_RINGS, 1))
        rings_per_band = LANES * math.ceil(ring_count / band_count / LANES)
        return [
            np.flatnonzero(ring_of_row // rings_per_band == band) for band in np.unique(ring_of_row // rings_per_band)
        ]

    def _sum_band(self, rows: np.ndarray, levels: Levels, sum_at: SumAt, tensor: Tensor, run: Run) -> None:
        position = np.empty((len(rows), len(self.lon)))

        def bend(part: slice) -> None:
            position[part] = levels.bent(self.position[rows[part]], part)

        def add(level: int, chosen: np.ndarray, at_level: Tensor, part: slice) -> None:
            for component, values in at_level.items():
                _add_level(level, levels.counts, chosen[part], rows, position, values[part], tensor[component])

        run.quiet().map(bend, _tasks(position.shape))
        chosen_by_level = [np.flatnonzero(levels.counts > level) for level in range(levels.counts.max())]
        shares = run.split([len(chosen) for chosen in chosen_by_level])
        for level, (chosen, share) in enumerate(zip(chosen_by_level, shares, strict=True)):
            heights = self.middle[rows[chosen]] + self.half_span[rows[chosen]] * levels.height_position(level, chosen)
            sites = geodetic_sites(self.ellipsoid, self.row_lats[rows[chosen]], self.lon, heights, is_grid=True)
            at_level = sum_at(sites, share)
            for component in at_level.keys() - tensor.keys():
                tensor[component] = np.empty(self.shape)
            run.quiet().map(partial(add, level, chosen, at_level), _tasks(sites.shape))


def _rings(lats: np.ndarray) -> np.ndarray:
    """A number for each row, from the equator up, which mirror images share."""
    return np.unique(abs(lats).round(9), return_inverse=True)[1]


def _tasks(shape: tuple[int, ...]) -> list[slice]:
    rows, columns = shape
    return blocks(rows, max(_VALUES_PER_TASK // columns, 1))


def sites_of(where: Where, ellipsoid: Ellipsoid, run: Run) -> Sites:
    if isinstance(where, Grid) and datum_of_heights(where) != "ellipsoid":
        return drape(ellipsoid, where, ellipsoidal_heights(where), run)
    return locate(where, ellipsoid, run.quiet())


def drape(ellipsoid: Ellipsoid, grid: Grid, heights: np.ndarray, run: Run) -> DrapedSites:
    """The nodes of a geodetic grid at these heights. One without a height is put in the middle of its row."""
    lats = grid.lats
    # Mirror images get the same heights, because the kernel then sums both at the price of one.
    ring_of_row = _rings(lats)
    lowest = np.full(ring_of_row.max() + 1, np.nan)
    highest = lowest.copy()
    np.fmin.at(lowest, ring_of_row, np.fmin.reduce(heights, axis=1))
    np.fmax.at(highest, ring_of_row, np.fmax.reduce(heights, axis=1))
    middle = np.nan_to_num(highest + lowest)[ring_of_row] / 2
    half_span = np.nan_to_num(highest - lowest)[ring_of_row] / 2
    position = np.empty(heights.shape)

    def place(rows: slice) -> None:
        within = (heights[rows] - middle[rows, None]) / np.maximum(half_span[rows, None], np.finfo(float).tiny)
        position[rows] = np.where(np.isnan(within), 0.0, within)

    run.quiet().map(place, _tasks(heights.shape))
    nodes = chebyshev.chebpts1(_smooth_level_count(half_span.max() / ellipsoid.semimajor_axis))
    level_heights = (middle + half_span * nodes[:, None]).ravel()
    levels = geodetic_sites(ellipsoid, np.resize(lats, len(level_heights)), grid.lons, level_heights, is_grid=True)
    return DrapedSites(
        **vars(levels),
        ellipsoid=ellipsoid,
        row_lats=lats,
        middle=middle,
        half_span=half_span,
        position=position,
        tolerance=tolerance_of(grid),
    )


def _smooth_level_count(half_span: float) -> int:
    """For the normal field to within rounding, given a half span in radii."""
    ratio = min(max(2 * half_span, _ROUNDING), 0.5)
    return math.ceil(math.log(_ROUNDING) / math.log(ratio))


@kernel
def _add_level(
    level: int,
    counts: np.ndarray,
    chosen: np.ndarray,
    rows: np.ndarray,
    position: np.ndarray,
    values: np.ndarray,
    totals: np.ndarray,
) -> None:
    """Adds the values at one level, times Lagrange's polynomial for that level. Level 0 starts the totals.

    `values` are those of the `chosen` rows of a band, and `rows` says where the band's rows are in `totals`.
    """
    terms = np.empty(position.shape[1])
    for index in range(len(chosen)):
        row = chosen[index]
        x = position[row]
        total = totals[rows[row]]
        source = values[index]
        for column in range(len(x)):
            terms[column] = source[column]
        node = np.cos(np.pi * (level + 0.5) / counts[row])
        for other in range(counts[row]):
            if other != level:
                other_node = np.cos(np.pi * (other + 0.5) / counts[row])
                scale = 1 / (node - other_node)
                for column in range(len(x)):
                    terms[column] *= (x[column] - other_node) * scale
        for column in range(len(x)):
            total[column] = total[column] + terms[column] if level else terms[column]


@kernel
def _chebyshev_sums(coefficients: np.ndarray, position: np.ndarray, out: np.ndarray) -> None:
    """By Clenshaw's recursion, with each row's own coefficients."""
    last = np.empty(position.shape[1])
    older = np.empty(position.shape[1])
    for row in range(len(position)):
        x = position[row]
        for column in range(len(x)):
            last[column] = 0.0
            older[column] = 0.0
        for k in range(coefficients.shape[1] - 1, 0, -1):
            coefficient = coefficients[row, k]
            for column in range(len(x)):
                following = coefficient + 2 * x[column] * last[column] - older[column]
                older[column] = last[column]
                last[column] = following
        constant = coefficients[row, 0]
        values = out[row]
        for column in range(len(x)):
            values[column] = constant + (x[column] * last[column] - older[column])
