"""One pass over an area, on a lattice that resolves the field: for its extremes, mean and RMS, and its pixel means.

The lattice depends on the field and the area alone. It comes in bands, each with its mirror image across the equator,
so the memory needed is that of one band.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from gravapp.engine.geodesy.raster import Raster
from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.angles import wrap_longitude
from gravapp.engine.numerics.threads import Run, blocks
from gravapp.engine.quantities.request import Request
from gravapp.engine.quantities.synthesis import evaluate

from .density import Density, density_for
from .detail import detail_of, ground_of, on_nodes
from .lattice import MARGIN, Columns, Patch, widened
from .peaks import Area, Peak, climb, promising_nodes
from .pixel_means import Pixels, PixelSums

_VALUES_PER_BAND = 2_400_000
_SHARING_NAMES = 3  # so many quantities take about the memory that the sums for one do
_FEWEST_RINGS = 36
_PEAKS_PER_PATCH = 24
_FINALISTS = 4
# As shares of the field's range: how far behind the best a peak of the interpolant may be, and still win in the field.
_SMOOTH_DOUBT = 0.005
_ROUGH_DOUBT = 0.08
_TOLERANCE = 5e-5
_ROUNDING = 1e-13  # as a share of the value
_DRAPING_TOLERANCE = 1e-5
# The interpolant of a smooth field has its peaks within this share of a step from the true ones.
_SMOOTH_REACH = 1 / 16


class Extreme(NamedTuple):
    value: float
    lat: float
    lon: float


class Summary(NamedTuple):
    """In SI units. Mean and RMS are weighted by area on the unit sphere of the grid's latitudes."""

    lowest: Extreme
    highest: Extreme
    mean: float
    rms: float
    is_exact: bool  # whether the lattice resolved the field, and both extremes settled


class Findings(NamedTuple):
    summary: Summary | None  # None where the quantity has no value at all
    means: list[np.ndarray]  # for each set of pixels


def survey(request: Request, area: Area, pixel_sets: Sequence[Pixels], run: Run) -> dict[str, Findings]:
    """The request's grid gives the surface, and its tolerance on the terrain; its nodes play no part."""
    area = replace(area, box=_covered_part(area.box, ground_of(request)))
    density = density_for(detail_of(request), area.box)
    tallies = [_Tally(name, area, pixel_sets) for name in request.names]
    sweeping, finishing = run.split([8, 1])
    for patch, rows, share in _patches(request, area.box, density, sweeping):
        cells = _cells_of(patch, rows, area)
        for tally, part in zip(tallies, share.split([1] * len(tallies)), strict=True):
            tally.add(patch, cells, part)
    findings = {}
    for tally, share in zip(tallies, finishing.split([1] * len(tallies)), strict=True):
        summary = tally.summary(replace(request, names=(tally.name,)), density, share.quiet())
        findings[tally.name] = Findings(summary, [sums.means() for sums in tally.pixel_sums])
        share.report(1.0)
    return findings


def _covered_part(box: Region, ground: Raster | None) -> Region:
    """A small terrain may be far too fine to sample all over a large box, where it gives no value anyway."""
    if ground is None or ground.is_whole:
        return box
    south = max(box.south, ground.lats[0] - ground.lat_step)
    north = min(box.north, ground.lats[-1] + ground.lat_step)
    if south < north:
        box = replace(box, south=south, north=north)
    width = float(np.ptp(ground.lons)) + 2 * ground.lon_step
    if box.width >= 360 > width:
        return replace(box, west=ground.lons[0] - ground.lon_step, east=ground.lons[-1] + ground.lon_step)
    if box.width + width > 360:  # they might overlap at both ends
        return box
    middle = (box.west + box.east) / 2
    middle += float(wrap_longitude((ground.lons[0] + ground.lons[-1]) / 2 - middle))
    west = max(box.west, middle - width / 2)
    east = min(box.east, middle + width / 2)
    return replace(box, west=west, east=east) if west < east else box


def _patches(request: Request, box: Region, density: Density, run: Run) -> Iterator[tuple[Patch, range, Run]]:
    """Each with the rows that it answers for, and a share of the run to use it in."""
    bands = _bands(request, box, density)
    for band, share in zip(bands, run.split([max(map(len, band)) for band in bands]), strict=True):
        summing, *using = share.split([4, *(1 / len(band) for _ in band)])
        held = [widened(rows) for rows in band]
        lats = np.concatenate([density.rows.lats(rows) for rows in held])
        columns = density.columns(nearest_to_equator=float(abs(lats).min()))
        result = evaluate(on_nodes(request, lats, columns.lons), summing)
        start = 0
        for rows, held_rows, part in zip(band, held, using, strict=True):
            values = {name: array[start : start + len(held_rows)] for name, array in result.items()}
            yield Patch(density.rows, held_rows, columns, values), rows, part
            start += len(held_rows)


def _bands(request: Request, box: Region, density: Density) -> list[list[range]]:
    """One or two runs of rows each."""
    wanted = density.rows.between(box.south, box.north)
    equator = density.rows.last // 2
    nearest = max(wanted[0] - equator, equator - wanted[-1], 0)
    farthest = max(wanted[-1] - equator, equator - wanted[0])
    hemispheres = 2 if nearest == 0 else 1
    values_per_ring = hemispheres * len(density.columns(0.0).held) * math.ceil(len(request.names) / _SHARING_NAMES)
    ring_count = farthest + 1 - nearest
    band_count = math.ceil(ring_count / max(_VALUES_PER_BAND // values_per_ring, _FEWEST_RINGS))
    bands = []
    for rings in blocks(ring_count, math.ceil(ring_count / band_count)):
        first = nearest + rings.start
        last = nearest + rings.stop - 1
        runs = [(equator - last, equator - first), (equator + first, equator + last)]
        if first == 0:
            runs = [(equator - last, equator + last)]
        shown = [range(max(south, wanted.start), min(north + 1, wanted.stop)) for south, north in runs]
        bands.append([rows for rows in shown if rows])
    return bands


class _Cells(NamedTuple):
    """The nodes of a patch, each standing for its cell."""

    rows: slice  # those that the patch answers for
    region: Region | None  # their part of the box, unless they only touch it
    reach: Region  # the same and a row more, for peaks that lie between two patches
    lats: np.ndarray
    lons: np.ndarray
    heights: np.ndarray  # of the cells within the box, such that times `widths` they give areas
    widths: np.ndarray
    is_inside: np.ndarray


def _cells_of(patch: Patch, rows: range, area: Area) -> _Cells:
    box = area.box
    held = patch.held_rows
    edge_rows = (np.arange(held.start, held.stop + 1) - 0.5).clip(0, patch.rows.last)
    edges = patch.rows.lats(edge_rows).clip(box.south, box.north)
    # The difference of two sines, in a form that keeps its digits at the pole.
    middles = (edges[1:] + edges[:-1]) / 2
    heights = np.sin(np.radians(90 - abs(middles))) * np.sin(np.radians(np.diff(edges)) / 2)
    lons = _lons_in_box(patch.columns, box)
    half_step = patch.columns.step / 2
    widths = np.maximum(np.minimum(lons + half_step, box.east) - np.maximum(lons - half_step, box.west), 0)
    lats = patch.rows.lats(held)
    is_inside = (heights > 0)[:, None] & (widths > 0)
    if area.contains is not None:
        is_inside &= area.contains(lats[:, None], lons)
    own = slice(MARGIN, MARGIN + len(rows))
    region = None
    if edges[own.start] < edges[own.stop]:
        region = replace(box, south=edges[own.start], north=edges[own.stop])
    reach = replace(box, south=edges[own.start - 1], north=edges[own.stop + 1])
    return _Cells(own, region, reach, lats, lons, heights, widths, is_inside)


def _lons_in_box(columns: Columns, box: Region) -> np.ndarray:
    turns = round(((box.west + box.east) / 2 - columns.middle) / 360)
    return columns.lons + 360 * turns


class _Tally:
    """What has been found of one quantity so far."""

    def __init__(self, name: str, area: Area, pixel_sets: Sequence[Pixels]) -> None:
        self.name = name
        self.pixel_sums = [PixelSums(pixels, name) for pixels in pixel_sets]
        self._area = area
        self._moments = np.zeros(3)  # the integrals of 1, of the field and of its square
        self._peaks: list[Peak] = []

    def add(self, patch: Patch, cells: _Cells, run: Run) -> None:
        run.check()
        values = np.ascontiguousarray(patch.values[self.name])
        counts = cells.is_inside & np.isfinite(values)
        own = np.where(counts[cells.rows], values[cells.rows], 0.0)
        heights = cells.heights[cells.rows]
        with np.errstate(over="ignore", invalid="ignore"):
            for power, integrand in enumerate((counts[cells.rows], own, own * own)):
                self._moments[power] += heights @ np.einsum("ij,j->i", integrand, cells.widths)
        # All of a row on a pole is one place, which gives no hint of the meridian on which a peak beside it lies.
        counts[abs(cells.lats) == 90] = False
        self._add_peaks(patch, cells, values, counts)
        if cells.region is not None:
            for sums, share in zip(self.pixel_sums, run.split([1] * len(self.pixel_sums)), strict=True):
                sums.add(patch, cells.region, share)

    def _add_peaks(self, patch: Patch, cells: _Cells, values: np.ndarray, counts: np.ndarray) -> None:
        lat_step = patch.rows.step
        lon_step = patch.columns.step
        peaks = [
            Peak(sign, cells.lats[row], cells.lons[column], lat_step, lon_step, height=sign * values[row, column])
            for sign in (1, -1)
            for row, column in promising_nodes(values, counts, cells.rows, sign, _PEAKS_PER_PATCH)
        ]
        if peaks:
            tolerance = _tolerance([*peaks, *self._peaks])
            found = climb(peaks, partial(patch.on_grids, self.name), replace(self._area, box=cells.reach), tolerance)
            self._peaks += [replace(peak, lat_reach=lat_step, lon_reach=lon_step) for peak in found]

    def summary(self, request: Request, density: Density, run: Run) -> Summary | None:
        area, total, squares = self._moments
        if not area or {peak.sign for peak in self._peaks} != {1, -1}:
            return None
        tolerance = _tolerance(self._peaks)
        finalists = _finalists(self._peaks, is_smooth=density.detail.is_smooth)
        peaks = climb(finalists, partial(_synthesised, request, run), self._area, tolerance)
        is_confirmed = {peak.sign for peak in peaks} == {1, -1}
        lowest, highest = (_ranked(peaks if is_confirmed else self._peaks, sign)[0] for sign in (-1, 1))
        is_exact = is_confirmed and density.resolves_field and max(lowest.doubt, highest.doubt) <= tolerance
        return Summary(_extreme(lowest), _extreme(highest), total / area, math.sqrt(squares / area), is_exact)


def _ranked(peaks: list[Peak], sign: int) -> list[Peak]:
    return sorted((peak for peak in peaks if peak.sign == sign), key=lambda peak: -peak.height)


def _spread(peaks: list[Peak]) -> float:
    values = [peak.sign * peak.height for peak in peaks]
    return max(values) - min(values)


def _tolerance(peaks: list[Peak]) -> float:
    return max(_TOLERANCE * _spread(peaks), _ROUNDING * max(abs(peak.height) for peak in peaks))


def _finalists(peaks: list[Peak], is_smooth: bool) -> list[Peak]:
    """The best few of each sign, at distinct places."""
    doubt = _spread(peaks) * (_SMOOTH_DOUBT if is_smooth else _ROUGH_DOUBT)
    reach = _SMOOTH_REACH if is_smooth else 1.0
    finalists = []
    for sign in (1, -1):
        ranked = _ranked(peaks, sign)
        chosen: list[Peak] = []
        for peak in ranked:
            if peak.height < ranked[0].height - doubt or len(chosen) == _FINALISTS:
                break
            if not any(_coincide(peak, other) for other in chosen):
                chosen.append(peak)
        finalists += [Peak(sign, peak.lat, peak.lon, reach * peak.lat_reach, reach * peak.lon_reach) for peak in chosen]
    return finalists


def _coincide(first: Peak, second: Peak) -> bool:
    is_level = abs(first.lat - second.lat) < first.lat_reach / 2
    return is_level and bool(abs(wrap_longitude(first.lon - second.lon)) < first.lon_reach / 2)


def _synthesised(request: Request, run: Run, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    """All the small grids are cut from one, because a synthesis costs by its rows."""
    (values,) = evaluate(on_nodes(request, lats.ravel(), lons.ravel(), _DRAPING_TOLERANCE), run).values()
    each = np.arange(len(lats))
    return values.reshape(*lats.shape, *lons.shape)[each, :, each, :]


def _extreme(peak: Peak) -> Extreme:
    return Extreme(peak.sign * peak.height, peak.lat, float(wrap_longitude(peak.lon)))
