"""Synthesising a grid straight to disk, band by band."""

import os
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np

from gravapp.engine.areas.cell_means import cell_means
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.places import Grid, with_terrain
from gravapp.engine.geodesy.region import Region
from gravapp.engine.geodesy.relief import Relief
from gravapp.engine.geodesy.spacing import mean_step
from gravapp.engine.models.model import GravityModel, resolution
from gravapp.engine.numerics.threads import Run, blocks
from gravapp.engine.quantities.request import Request
from gravapp.engine.quantities.settings import Settings
from gravapp.engine.quantities.synthesis import Evaluation
from gravapp.io.grids.export import GridFormat, check_format, format_of, level_metadata, write_bands
from gravapp.io.grids.layout import Band, Bands, Layout
from gravapp.io.text.spreadsheet import in_display_units, provenance

from .synthesise import run_synthesis, synthesis_request

_BAND_VALUES = 10_000_000
# Arrays alive per quantity while a band is computed, at the most, in a local frame.
_WORKING_ARRAYS = 8
# How many times as many arrays the Earth-fixed frame needs, whose components mix the local ones.
_EARTH_FIXED_FACTOR = 4
# Likewise on the terrain, where each array is also held at one more height.
_DRAPING_FACTOR = 2
# The samples within cells come in batches of a band's size over this, since the band of their means is held too.
_SHARE_FOR_SAMPLES = 2
# The time to write a band, with the time to compute it as 1.
_TEXT_WRITING_COST = 5
_BINARY_WRITING_COST = 0.2
_COST_OF_MEANS = 10  # against values at the nodes, at the least


def _size_label(byte_count: float) -> str:
    if byte_count >= 1e9:
        return f"{byte_count / 1e9:.1f} GB"
    return f"{max(byte_count / 1e6, 0.1):.1f} MB"


def _middles(edges: np.ndarray) -> np.ndarray:
    return np.asarray((edges[1:] + edges[:-1]) / 2)


@dataclass(frozen=True)
class GridExport:
    """A grid to be written. It may be far larger than the memory."""

    model: GravityModel
    names: tuple[str, ...]
    settings: Settings
    region: Region
    steps: tuple[float, float]  # in longitude and latitude, in degrees
    height: float = 0.0
    sphere: float | None = None  # a radius, in place of the height
    on_terrain: bool = False  # the height then counts from it
    open_terrain: Callable[[], Relief | None] = lambda: None  # None stands for the bundled one
    cell_means: bool = False  # over cells that tile the region, in place of the values at their corners

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.region.shape(*self.steps)
        if not self.cell_means:
            return rows, columns
        if min(rows, columns) < 2:
            raise InputError(f"no whole cell of this step fits into the region {self.region}; use a smaller step")
        return rows - 1, columns - 1

    def check(self, path: Path) -> None:
        """Refuses a grid that is too large, or that the format cannot hold."""
        check_format(path, self.names, self.shape, on_sphere=self.sphere is not None)

    def summary(self, path: Path) -> str:
        """What to know before starting."""
        self.check(path)
        rows, columns = self.shape
        on_disk = self._file_bytes(format_of(path))
        nodes_at_once = self._band_rows() * columns
        kind = "nodes"
        bound = ""
        if self.cell_means:  # the samples within them may fill a batch
            nodes_at_once = max(nodes_at_once, self._most_nodes() // _SHARE_FOR_SAMPLES)
            kind = "cells"
            bound = "up to "
        in_memory = 8 * nodes_at_once * (_WORKING_ARRAYS + 2 * len(self.names))
        highest_degree = self.settings.highest_degree(self.model)
        resolved_angle = 180 / max(highest_degree, 1)
        resolved_km = resolution(self.model.radius, highest_degree) / 1000
        return (
            f"{rows} × {columns} {kind}: about {_size_label(on_disk)} on disk and {bound}{_size_label(in_memory)} of "
            f"working memory. Degree {highest_degree} resolves {resolved_angle:.3g}° ({resolved_km:.1f} km)."
        )

    def write(self, path: Path, run: Run) -> Evaluation:
        """Returns the metadata, notes and warnings, without values."""
        self.check(path)
        grid_format = format_of(path)
        self._check_room(path, grid_format)
        lats, lons = self._axes()
        if grid_format.north_first:
            lats = lats[::-1]
        remarks = Evaluation({}, {})
        bands = self._bands(lats, lons, grid_format, remarks, run)
        # The header needs the first band's metadata.
        first = next(bands)
        layout = Layout(
            lats=lats,
            lons=lons,
            names=tuple(first.values),
            metadata=provenance(remarks) | level_metadata(self._grid(lats, lons)) | self._cell_metadata(),
            ellipsoid=self.settings.reference_ellipsoid(self.model),
            cell_size=self._cell_size() if self.cell_means else None,
        )
        bands = chain([first], bands)
        del first
        write_bands(path, layout, bands, run)
        return remarks

    def _axes(self) -> tuple[np.ndarray, np.ndarray]:
        lats, lons = self.region.axes(*self.steps)
        if self.cell_means:
            return _middles(lats), _middles(lons)
        return lats, lons

    def _cell_size(self) -> tuple[float, float]:
        """A step that was typed short, as 0.0833333° for 5′, is stretched to fit."""
        lats, lons = self.region.axes(*self.steps)
        return mean_step(lons), mean_step(lats)

    def _cell_metadata(self) -> dict[str, str]:
        if not self.cell_means:
            return {}
        lon_size, lat_size = self._cell_size()
        return {"cell_means": f"by area, over {lon_size:.12g} deg of longitude and {lat_size:.12g} deg of latitude"}

    def _values(self, grid: Grid, run: Run) -> Evaluation:
        if not self.cell_means:
            return run_synthesis(self.model, self.names, grid, self.settings, run)

        def synthesise(request: Request, share: Run) -> Evaluation:
            return run_synthesis(self.model, self.names, request.where, self.settings, share)

        request = synthesis_request(self.model, dict.fromkeys(self.names), grid, self.settings.checked(self.model))
        return cell_means(request, self._cell_size(), synthesise, self._most_nodes() // _SHARE_FOR_SAMPLES, run)

    def _grid(self, lats: np.ndarray, lons: np.ndarray) -> Grid:
        terrain = self.open_terrain()
        if self.sphere is not None:
            return with_terrain(Grid.spherical(lats, lons, self.sphere), terrain)
        if self.on_terrain:
            return Grid.on_terrain(lats, lons, self.height, terrain)
        return with_terrain(Grid.geodetic(lats, lons, self.height), terrain)

    def _bands(
        self, lats: np.ndarray, lons: np.ndarray, grid_format: GridFormat, remarks: Evaluation, run: Run
    ) -> Bands:
        """Computes each band when it is asked for, and keeps its metadata, notes and warnings in `remarks`."""
        parts = blocks(len(lats), self._band_rows())
        shares = run.split([rows.stop - rows.start for rows in parts])
        writing_cost = _TEXT_WRITING_COST if grid_format.is_text else _BINARY_WRITING_COST
        if self.cell_means:
            writing_cost /= _COST_OF_MEANS
        for rows, share in zip(parts, shares, strict=True):
            computing, writing = share.split([1, writing_cost])
            result = self._values(self._grid(lats[rows], lons), computing)
            remarks.metadata = result.metadata
            remarks.notes = result.notes
            remarks.warnings = result.warnings or remarks.warnings
            yield Band(rows, in_display_units(result), writing)

    def _band_rows(self) -> int:
        rows, columns = self.shape
        return min(rows, max(self._most_nodes() // columns, 1))

    def _most_nodes(self) -> int:
        arrays = len(self.names)
        if self.settings.frame == "ecef":
            arrays *= _EARTH_FIXED_FACTOR
        if self.on_terrain:
            arrays *= _DRAPING_FACTOR
        return _BAND_VALUES // arrays

    def _file_bytes(self, grid_format: GridFormat) -> int:
        rows, columns = self.shape
        values_per_node = len(self.names)
        if grid_format.lists_nodes:
            values_per_node += 1  # the two coordinates take about the room of one value
        return rows * columns * values_per_node * grid_format.bytes_per_value

    def _check_room(self, path: Path, grid_format: GridFormat) -> None:
        needed = self._file_bytes(grid_format)
        try:
            free = shutil.disk_usage(os.path.dirname(os.path.realpath(path))).free
        except OSError as error:
            raise InputError(f"{path}: cannot be written ({error.strerror})") from None
        if needed > free:
            raise InputError(f"{path}: needs {_size_label(needed)}, but {_size_label(free)} is free")
